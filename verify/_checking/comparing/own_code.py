"""Which sizes the two forms of a user's code are compared at: all that a verdict rests on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from itertools import product
from time import monotonic

from seatproof.methods._base import OwnMethod
from seatproof.methods._basics import InputError, LimitError, TooSlow, WholeRange, patience, time_left
from seatproof.methods._terms import Unsupported, Use
from seatproof.specs._base import OwnProperty

from ..._search import AnyHouse, Case, Obligation, Question, pickled_for_worker
from .comparator import FEW_STATES, MOST_VOTES, Comparator, Depth, Tally, Undecided
from .compared import Compared
from .equality import Equality
from .method_comparator import MethodComparator
from .method_queries import PinnedElection, check_method, sweep
from .property_comparator import PropertyComparator
from .property_queries import check_declarations, check_property

FAR_HOUSE, FAR_STATES = 1000, 50
"""How far the comparison goes into a range without an end."""

_FARTHEST_HOUSE, _FARTHEST_STATES = 10**6, 200
"""And how far it follows a number that stands in the code."""
_MOST_SIZES = 5000
"""A bounded scope with more sizes is treated as an open one, and the verdict says so."""
_NEEDED_SECONDS, _SPARE_SECONDS = 60, 3
"""Patience with a size that the verdict rests on, and with one that only widens the comparison."""
_WIDENING_SECONDS = 15
"""What all the sizes that only widen the comparison may take together."""
_DEEP_SIZE = 300
"""Up to this for house × states², the solver may move the seats as well."""
_THROUGH_QUERIES = [(1,), (1, 1), (2, 1), (1, 1, 1), (3, 2, 1), (1, 6, 2, 2)]
"""Votes that go through every kind of query, at two houses each. That is too dear to do for all small votes."""

Visits = dict[tuple[int, int, Depth, int | None], Tally]


@dataclass
class _Memory:
    visits: Visits = field(default_factory=dict)
    equalities: dict[tuple[WholeRange, WholeRange], Equality] = field(default_factory=dict)


@lru_cache(maxsize=16)
def _remembered(pickled: bytes) -> _Memory:
    """A claims file or a table asks about one method many times. Its pickle, code included, identifies it."""
    return _Memory()


class _Schedule:
    """The visits of one comparator."""

    def __init__(self, comparator: Comparator, subject: object, progress: Callable[[str], None] | None) -> None:
        self.comparator, self.progress = comparator, progress
        self.visits: Visits = {}
        try:
            self.memory = _remembered(pickled_for_worker(subject))
        except InputError:
            self.memory = _Memory()
        self.sites: set[object] = set()
        self.every_size = True
        self._widened: set[tuple[WholeRange, WholeRange]] = set()

    def visit(self, states: int, house: int, depth: Depth, seconds: float, votes: int | None = None) -> bool:
        """Whether it ended in time. A comparison that the code makes at no earlier size gets a deep look."""
        if (key := (states, house, depth, votes)) in self.visits:
            return True
        if self.progress:
            self.progress(f"comparing the two forms of {self.comparator.name}: {states} states, house {house}")
        try:
            with patience(min(seconds, time_left(self.comparator.deadline) or seconds)):
                tally = self.memory.visits.get(key) or self.comparator.visit(*key)
        except TooSlow:
            time_left(self.comparator.deadline)
            return False
        self.visits[key] = self.memory.visits[key] = tally
        new, self.sites = tally.sites - self.sites, self.sites | tally.sites
        if new and depth == "boundaries" and house * states * states <= _DEEP_SIZE:
            self.visit(states, house, "deep", _SPARE_SECONDS)
        return True

    def begin(self) -> None:
        """Find how large the votes can be, for code that counts up to them, and look closely at small sizes."""
        comparator = self.comparator
        for votes in (10**3, 10**6, 10**9, 10**12, 10**16, MOST_VOTES):
            if not all(self.visit(states, 5, "glance", _SPARE_SECONDS, votes) for states in (2, 3)):
                break
            comparator.most_votes = votes
        for states, house in ((1, 3), (2, 1), (2, 2), (2, 7), (3, 2), (3, 6), (2, 24), (4, 5)):
            self.visit(states, house, "deep", _SPARE_SECONDS)

    def need(self, sizes: Iterable[tuple[int, int]]) -> str | None:
        for states, house in sizes:
            done = self.visit(states, house, "boundaries", _NEEDED_SECONDS)
            if not done or not self.visits[states, house, "boundaries", None].samples:
                how = "could not be compared" if done else "are too slow to compare"
                return f"the two forms of {self.comparator.name} {how} with {states} states and house {house}"
        return None

    def cover(self, states: WholeRange, houses: WholeRange) -> str | None:
        """Every size if there are not too many; else a few for sure, and as many more as the code is quick enough."""
        if (states, houses) in self._widened:
            return None
        self._widened.add((states, houses))
        counts, sizes = states.up_to(FAR_STATES), houses.up_to(max(FAR_HOUSE, houses.low + 100))
        if None not in (states.high, houses.high) and len(counts) * len(sizes) <= _MOST_SIZES:
            return self.need(product(counts, sizes))
        self.every_size, until = False, monotonic() + _WIDENING_SECONDS
        for size in self._spread(states, houses, counts, sizes):
            if monotonic() > until or not self.visit(*size, _SPARE_SECONDS):
                break
        seen = (size[:2] for size, tally in self.visits.items() if tally.samples)
        return None if any(n in states and h in houses for n, h in seen) else self.need([(states.low, houses.low)])

    def _spread(
        self, states: WholeRange, houses: WholeRange, counts: range, sizes: range
    ) -> list[tuple[int, int, Depth]]:
        """The sizes that stand for a range too large to visit whole, from the cheapest to the dearest."""
        marks = {int(mark) + step for mark in self.comparator.constants if mark > 1 for step in (-1, 0, 1)}
        few = [count for count in counts[:4] if count <= FEW_STATES]
        many = {*_rising(counts, 8, 1.6), *(count for count in marks if count in states and count <= _FARTHEST_STATES)}
        marked = [house for house in marks if house in houses and house <= _FARTHEST_HOUSE]
        chosen = set(product(few, [*_rising(sizes, 6, 2), *marked]))
        for count in many - set(few):
            for house in (2, count + 1, 3 * count + 2) if count <= 12 else (20 * count,):
                chosen.add((count, min(max(house, sizes[0]), sizes[-1])))
        visits: list[tuple[int, int, Depth]] = [(count, house, "boundaries") for count, house in chosen]
        visits += [(count, house, "glance") for count in few[:1] for house in (*sizes[:300], *sizes[300:FAR_HOUSE:7])]
        return sorted(visits, key=lambda visit: (visit[0] * visit[1], visit))

    def compared(self) -> Compared:
        sizes = {size[:2] for size, tally in self.visits.items() if tally.samples}
        states, houses = (WholeRange(min(one), max(one), 0) for one in zip(*sizes or [(0, 0)], strict=True))
        tallies = self.visits.values()
        return Compared(
            self.comparator.name,
            str(states),
            str(houses),
            len(sizes),
            self.every_size,
            int(min(self.comparator.most_votes, max((one.most_votes for one in tallies), default=0))),
            sum(one.samples for one in tallies),
            sum(one.on_boundaries for one in tallies),
            sum(one.violations for one in tallies) if isinstance(self.comparator, PropertyComparator) else None,
        )


def _rising(numbers: range, first: int, factor: float) -> Iterator[int]:
    """The first few, then ever larger steps, and the last."""
    yield from numbers[:first]
    number = numbers[:first][-1]
    while number < numbers[-1]:
        yield (number := min(int(number * factor) + 1, numbers[-1]))


class OwnCodeCheck:
    """Compares whatever is the user's in a question. Any disagreement is raised as FaultError."""

    def __init__(self, question: Question, deadline: float | None, progress: Callable[[str], None] | None) -> None:
        self._question, self._deadline = question, deadline
        method, prop = question.method.plain, question.prop
        self._method = self._prop = None
        if isinstance(method, OwnMethod):
            self._method = _Schedule(MethodComparator(method, deadline), method, progress)
        if isinstance(prop, OwnProperty):
            self._prop = _Schedule(
                PropertyComparator(prop, question.method, deadline), (prop, question.method), progress
            )
        self._schedules = [schedule for schedule in (self._method, self._prop) if schedule]
        self._undecided, self._scope = "", (question.states, question.house)
        self._equality: Equality | None = None

    def begin(self) -> None:
        if not all(schedule.memory.visits for schedule in self._schedules):
            self._smallest()
        if self._method and isinstance(method := self._question.method.plain, OwnMethod):
            self._equality = self._method.memory.equalities.get(self._scope) or Equality(method, self._question)
        for schedule in self._schedules:
            self._decided(schedule.begin)

    def _smallest(self) -> None:
        """The smallest elections hold most coincidences. They go through every kind of query that a search builds."""
        question, method = self._question, self._question.method.plain
        value = None if method.parameter is None else method.parameter.low
        # These repeat, through the solver, what the visits decide by arithmetic; so giving up here costs nothing.
        for votes, house in zip(_THROUGH_QUERIES * 2, (2, 1, 2, 2, 4, 5, 1, 3, 1, 4, 3, 2), strict=True):
            with suppress(LimitError, Unsupported):
                if self._method:
                    check_method(PinnedElection(method, votes, house, value, self._deadline))
                if isinstance(question.prop, OwnProperty) and len(votes) > 1 and not method.traced:
                    sample = PinnedElection(question.method, votes, house, value, self._deadline)
                    check_declarations(OwnProperty(question.prop.code, proving=False), sample)
                    check_property(question.with_ties(), sample, votes)
        for states, house in product((2, 3), (1, 2, 3, 4)) if self._method else ():
            with suppress(LimitError, Unsupported):
                sweep(method, states, house, 4, self._deadline)

    def everywhere(self) -> None:
        """All that a proof for any number of states and every house would get."""
        with closing(self):
            self.begin()
            for schedule in self._schedules:
                if gap := self._decided(partial(schedule.cover, self._question.states, self._question.house)):
                    raise LimitError(f"{gap[0].upper()}{gap[1:]}.")
            self.prove_equal()

    def _decided(self, compare: Callable[[], str | None]) -> str | None:
        try:
            return self._undecided or compare()
        except Undecided:
            self._undecided = "the solver gave up on a sample that compares the two forms of your code"
        except Unsupported as error:
            self._undecided = f"the two forms of your code could not be compared: {error}"
        return self._undecided

    def __call__(self, obligation: Obligation, uses: frozenset[Use]) -> str | None:
        """Compare at the sizes that a closed obligation speaks of. Says why, if that could not be done."""
        return self._decided(lambda: next(filter(None, self._gaps(obligation, uses)), None))

    def _gaps(self, obligation: Obligation, uses: frozenset[Use]) -> Iterator[str | None]:
        question = self._question
        if self._prop and isinstance(obligation, Case):
            yield self._prop.need([(obligation.states, obligation.house)])
        if self._prop and isinstance(obligation, AnyHouse):
            yield self._prop.cover(WholeRange(obligation.states, obligation.states), obligation.house)
        if not self._method:
            return
        yield self._method.need(sorted({(use.states, use.house) for use in uses if use.states and use.house}))
        # A built-in property relates an election to those with fewer states or seats, or with one seat more.
        last = obligation.house.high if isinstance(obligation, AnyHouse) and not self._prop else None
        for count in sorted({use.states or 0 for use in uses if use.house is None}):
            counts = WholeRange(count, count) if count else question.states
            if isinstance(obligation, AnyHouse):
                yield self._method.cover(counts, obligation.house)
            yield self._method.cover(
                WholeRange(count or 2, counts.high and max(counts.high, count or 2)), WholeRange(1, last and last + 1)
            )

    def doubt(self) -> str | None:
        """Why there can be no proof, though every query is closed."""
        if self._prop and not self._prop.compared().violations:
            return (
                f"neither form of {self._prop.comparator.name} was ever seen to fail, on any seats, "
                "so nothing shows that the two say the same"
            )
        return self._undecided or None

    def prove_equal(self) -> None:
        """As far as tracing has got."""
        if self._method and self._equality and not self._equality.proved:
            self._decided(partial(self._equality.prove, self._deadline))
            self._method.memory.equalities[self._scope] = self._equality

    def close(self) -> None:
        if self._equality:
            self._equality.close()

    def compared(self) -> tuple[Compared, ...]:
        proved = self._equality.proved if self._equality else ""
        return tuple(
            replace(schedule.compared(), proved_equal=proved * (schedule is self._method))
            for schedule in self._schedules
        )
