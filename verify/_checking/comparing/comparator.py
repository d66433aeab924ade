"""Comparing the two forms of a user's method or property at one size of election.

With every vote given, a formula mostly folds to true or false, so a sample is cheap. The solver places the samples.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from random import Random
from typing import Literal

from seatproof.methods._base import Election, Misbehaved, Outcomes, ProvableMethod, Seats, solve
from seatproof.methods._basics import Exact, LimitError, RulesError, Votes, in_lowest_terms, simplest
from seatproof.methods._terms import FALSE, TRUE, Encoding, Formula, Sketch, Term, Unsupported

from ..._sampling import aimed_votes, uneven_votes
from ..._search import Session
from .boundaries import Freedom, Recording
from .constants import constants_in

MOST_VOTES = 10**20
FEW_STATES = 8
"""With more states, votes are kept apart: a tie among many has more outcomes than a user's code can list."""

Depth = Literal["glance", "boundaries", "deep"]
"""Random votes only; also the boundaries near them; also those of every apportionment and scale."""


class Undecided(Exception):
    """The solver gave up on a sample."""


class _GivenVotes(Sketch):
    """For given votes. A root is so close that no votes of a sample can fall between it and the true one."""

    root_digits = 300


@dataclass
class Tally:
    samples: int = 0
    on_boundaries: int = 0
    violations: int = 0
    most_votes: Exact = 0
    sites: set[Hashable] = field(default_factory=set)


def exact_outcomes(method: ProvableMethod, votes: Sequence[Exact], house: int) -> Outcomes:
    try:
        return solve(method, votes, house)
    except (RulesError, Misbehaved):  # Whether a function's failure lies within the scope is for the search to say.
        return Outcomes([])


def moved(seats: Sequence[int], random: Random) -> Seats:
    """One seat goes from one state to another."""
    giver = random.choice([i for i, k in enumerate(seats) if k] or [0])
    taker = random.choice([i for i in range(len(seats)) if i != giver] or [giver])
    return tuple(k - (i == giver) + (i == taker) for i, k in enumerate(seats))


class Comparator(ABC):
    """Raises FaultError on the first sample where the two forms differ."""

    def __init__(self, code: object, method: ProvableMethod, deadline: float | None) -> None:
        self.name: str = getattr(code, "name", "")
        self.constants, self.deadline, self.session = constants_in(code), deadline, Session(deadline)
        self.most_votes, self._idle = MOST_VOTES, Counter[Hashable]()
        self._whole_method = self.method = method
        self.random, self.tally = Random(), Tally()

    def visit(self, states: int, house: int, depth: Depth, most_votes: int | None = None) -> Tally:
        self.random, self.tally = Random(f"{states} {house} {depth} {most_votes}"), Tally()
        if values := self._whole_method.parameter:
            part = Fraction(self.random.randrange(1, 12), 12)
            self.method = self._whole_method.at(simplest(values.low + (values.high - values.low) * part))
        start = tuple(uneven_votes(self.random, states, most_votes or self._magnitude()))
        self._sample(start, house)
        if depth != "glance" and states <= FEW_STATES:
            for votes in self._aimed(states, house, depth == "deep"):
                self._sample(votes, house)
            for freedom in self._freedoms(depth):
                with suppress(Unsupported, LimitError):  # No boundary is found, which the counts show.
                    self._on_boundaries(Recording(self.deadline), start, house, freedom, depth == "deep")
        return self.tally

    def _magnitude(self) -> int:
        return min(self.most_votes, int(10 ** self.random.choice([3, 6, 9, 12, 16, 20, 20])))

    def _aimed(self, states: int, house: int, every_constant: bool) -> Iterator[Votes]:
        random = self.random
        for _ in range(2):
            yield tuple(aimed_votes(random, states, house, self._magnitude()))
        marks = [mark for mark in self.constants if mark <= self.most_votes]
        for mark in random.sample(marks, min(len(marks), 20 if every_constant else 1)):
            rest, place = uneven_votes(random, states, 1000), random.randrange(states)
            others = sum(rest) - rest[place]
            if mark < 1:  # As one state's share.
                at = [[mark * others if i == place else vote * (1 - mark) for i, vote in enumerate(rest)]]
            else:  # As one state's votes, and as the total.
                at = [[Fraction(vote * mark, unit) for vote in rest] for unit in (rest[place], sum(rest))]
            yield from (tuple(map(simplest, votes)) for votes in at if min(votes) > 0)

    def around(self, votes: Sequence[Exact]) -> Iterator[Votes]:
        """The point, and one on either side of whichever boundary it lies on."""
        if self.scale_free:
            whole = in_lowest_terms(votes)
            yield tuple(whole)
            factor = max(1, min(self.most_votes, 10**6 * max(whole)) // max(whole))
            votes = [vote * factor for vote in whole]
        else:
            yield tuple(votes)
        unit = 1 if self.scale_free and min(votes) > 10**4 else Fraction(min(votes), 10**8)
        step = [unit * k for k in self.random.sample(range(1, 99), len(votes))]
        for sign in (1, -1):
            yield tuple(simplest(vote + sign * part) for vote, part in zip(votes, step, strict=True))

    def count(self, votes: Votes, *, on_boundary: bool = False, violation: bool = False) -> None:
        tally = self.tally
        tally.samples, tally.most_votes = tally.samples + 1, max(tally.most_votes, *votes)
        tally.on_boundaries += on_boundary
        tally.violations += violation

    def holds(self, encoding: Encoding, made: Formula) -> bool:
        """Whether the formula can be true."""
        if made is FALSE or (made is TRUE and not encoding.narrowed):
            return made is TRUE
        self.session.load(encoding.script())
        if (answer := self.session.ask(made.text)) == "unknown":
            raise Undecided
        return answer != "unsat"

    def points(self, recording: Recording, made: Formula, wanted: Iterable[Term], deep: bool) -> list[list[Exact]]:
        self.tally.sites.update(mark.site for mark in recording.marks)
        return recording.points(made, list(wanted), self.session, self.random, None if deep else self._idle)

    def _freedoms(self, depth: Depth) -> tuple[Freedom, ...]:
        if self.scale_free:
            return ("shares",)
        return ("shares", "scale", "all") if depth == "deep" else ("shares", "scale")

    @property
    @abstractmethod
    def scale_free(self) -> bool:
        """The formula is known not to read the size of the votes."""

    @abstractmethod
    def _sample(self, votes: Votes, house: int) -> None: ...

    @abstractmethod
    def _on_boundaries(self, recording: Recording, start: Votes, house: int, freedom: Freedom, deep: bool) -> None: ...


def some_of(found: Outcomes, random: Random, most: int = 3) -> list[Seats]:
    first = list(islice(found, most + 1))
    return first if len(first) <= most else [found.draw(random) for _ in range(most)]


def with_given_votes(votes: Votes, house: int, deadline: float | None) -> Election:
    return Election(_GivenVotes(deadline), votes, house)
