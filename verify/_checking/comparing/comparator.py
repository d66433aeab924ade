"""What the comparators of methods and of properties share: choosing samples at one size, and judging a formula.

With every vote given, a formula mostly folds to true or false, so a sample is cheap. The solver places samples. It also
judges a few *pinned* ones, whose votes and seats are unknowns with one possible value each. Code can build another
formula from unknowns than from constants, and only that one goes into a proof.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from random import Random
from typing import Literal

from seatproof.methods._base import Election, Misbehaved, Outcomes, ProvableMethod, Seats, solve
from seatproof.methods._basics import Exact, LimitError, RulesError, Votes, in_lowest_terms, simplest
from seatproof.methods._terms import FALSE, TRUE, Encoding, Formula, Sketch, Term, Unsupported
from seatproof.specs._properties import moved

from ..._sampling import MOST_TOTAL, aimed_votes, uneven_votes
from ..._search import Session
from .boundaries import Freedom, Recording
from .constants import constants_in

FEW_STATES = 8
"""With more states, votes are kept apart: a tie among many has more outcomes than a user's code can list."""

_PINNED_SAMPLES = 2
"""How many samples of a visit are repeated as pinned ones, unless it is only a glance."""

Depth = Literal["glance", "boundaries", "deep"]
"""How closely one size is looked at. A glance takes random votes only. The next depth adds aimed votes, and the
boundaries of one apportionment. A deep visit lets the solver choose the seats and the scale of the votes too."""


class SolverGaveUp(Exception):
    """The solver gave up on a sample."""


class _GivenVotes(Sketch):
    """An encoding for votes that are all known.

    It takes square roots so exactly that no votes of a sample can fall between a root and the true one.
    """

    root_digits = 300


@dataclass
class Tally:
    """What one visit has compared."""

    samples: int = 0
    on_boundaries: int = 0
    violations: int = 0
    most_votes: Exact = 0
    sites: set[Hashable] = field(default_factory=set)
    """The places in the user's formula at which it compared two numbers."""


def exact_outcomes(method: ProvableMethod, votes: Sequence[Exact], house: int) -> Outcomes:
    """The outcomes of the exact code, or none if it has none for this election."""
    try:
        return solve(method, votes, house)
    except (RulesError, Misbehaved):  # Whether a function's failure lies within the scope is for the search to say.
        return Outcomes([])


def randomly_moved(seats: Sequence[int], random: Random) -> Seats:
    """These seats, with one of them gone from a random state to another."""
    giver = random.choice([i for i, k in enumerate(seats) if k] or [0])
    taker = random.choice([i for i in range(len(seats)) if i != giver] or [giver])
    return tuple(moved(seats, taker, giver))


class Comparator(ABC):
    """It compares the two forms of one method or property, and raises FaultError where they differ."""

    def __init__(self, code: object, method: ProvableMethod, deadline: float | None) -> None:
        self.name: str = getattr(code, "name", "")
        self._takes_any_house = bool(getattr(code, "any_house", False))
        """Its proofs may have an unknown house, and so every other pinned sample has one."""
        self.constants, self.deadline, self.session = constants_in(code), deadline, Session(deadline)
        self.most_votes, self._undeciding = MOST_TOTAL, Counter[Hashable]()
        self._method_range = self.method = method
        self.random, self.tally, self._pins_left = Random(), Tally(), 0

    def visit(self, states: int, house: int, depth: Depth, most_votes: int | None = None) -> Tally:
        """Compare one size, on samples that are seeded by the arguments, and give what was counted."""
        self.random, self.tally = Random(f"{states} {house} {depth} {most_votes}"), Tally()
        self._pins_left = _PINNED_SAMPLES if depth != "glance" and states <= FEW_STATES else 0
        if values := self._method_range.parameter:
            part = Fraction(self.random.randrange(1, 12), 12)
            self.method = self._method_range.at(simplest(values.low + (values.high - values.low) * part))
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
        """A random limit for the votes of a sample."""
        return min(self.most_votes, int(10 ** self.random.choice([3, 6, 9, 12, 16, 20, 20])))

    def _aimed(self, states: int, house: int, every_constant: bool) -> Iterator[Votes]:
        """Votes that are aimed at ties, and votes that hold a number which stands in the user's code."""
        random = self.random
        for _ in range(2):
            yield tuple(aimed_votes(random, states, house, self._magnitude()))
        constants = [constant for constant in self.constants if constant <= self.most_votes]
        for constant in random.sample(constants, min(len(constants), 20 if every_constant else 1)):
            start, place = uneven_votes(random, states, 1000), random.randrange(states)
            others = sum(start) - start[place]
            if constant < 1:  # It becomes one state's share.
                rows = [[constant * others if i == place else vote * (1 - constant) for i, vote in enumerate(start)]]
            else:  # It becomes one state's votes, and then the total.
                rows = [[Fraction(vote * constant, unit) for vote in start] for unit in (start[place], sum(start))]
            yield from (tuple(map(simplest, votes)) for votes in rows if min(votes) > 0)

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
        """Note one more sample that was compared."""
        tally = self.tally
        tally.samples, tally.most_votes = tally.samples + 1, max(tally.most_votes, *votes)
        tally.on_boundaries += on_boundary
        tally.violations += violation

    def holds(self, encoding: Encoding, formula: Formula) -> bool:
        """Whether the formula can be true."""
        if formula is FALSE or (formula is TRUE and not encoding.narrowed):
            return formula is TRUE
        self.session.load(encoding.script())
        if (answer := self.session.ask(formula.text)) == "unknown":
            raise SolverGaveUp
        return answer != "unsat"

    def when_pinned(
        self, build: Callable[[Election, Sequence[Term]], Formula], votes: Votes, house: int, seats: Seats
    ) -> bool | None:
        """Whether the formula can be true if it is built from unknowns with these values.

        It is None if the visit has had its pinned samples, or if the solver cannot tell.
        """
        if not self._pins_left:
            return None
        self._pins_left -= 1
        encoding = _GivenVotes(self.deadline)
        size = encoding.integer(house, house) if self._takes_any_house and self._pins_left % 2 else house
        election = Election(encoding, [encoding.real(vote, vote) for vote in votes], size)
        try:
            formula = build(election, [encoding.integer(count, count) for count in seats])
        except Unsupported:
            return None
        if encoding.approximate or encoding.open_ends:
            return None
        self.session.load(encoding.script(), brief=True)
        return None if (answer := self.session.ask(formula.text)) == "unknown" else answer != "unsat"

    def points(self, recording: Recording, formula: Formula, wanted: Iterable[Term], deep: bool) -> list[list[Exact]]:
        """Values of the wanted terms on the boundaries of the comparisons that the formula made."""
        self.tally.sites.update(comparison.site for comparison in recording.comparisons)
        return recording.points(formula, list(wanted), self.session, self.random, None if deep else self._undeciding)

    def _freedoms(self, depth: Depth) -> tuple[Freedom, ...]:
        if self.scale_free:
            return ("shares",)
        return ("shares", "scale", "all") if depth == "deep" else ("shares", "scale")

    @property
    @abstractmethod
    def scale_free(self) -> bool:
        """Whether the formula is known to read only the proportions of the votes."""

    @abstractmethod
    def _sample(self, votes: Votes, house: int) -> None:
        """Compare the two forms on one election."""

    @abstractmethod
    def _on_boundaries(self, recording: Recording, start: Votes, house: int, freedom: Freedom, deep: bool) -> None:
        """Compare them on and beside the boundaries that the solver finds near the votes of `start`."""


def some_of(found: Outcomes, random: Random, most: int = 3) -> list[Seats]:
    """All the outcomes if they are few, and else a random choice of them."""
    first = list(islice(found, most + 1))
    return first if len(first) <= most else [found.draw(random) for _ in range(most)]


def with_given_votes(votes: Votes, house: int, deadline: float | None) -> Election:
    return Election(_GivenVotes(deadline), votes, house)
