"""The sizes at which one comparator is run: all that a verdict rests on, and a fixed spread of larger ones."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import product
from time import monotonic

from seatproof.methods._basics import InputError, TooSlow, WholeRange, patience, time_left

from ..._sampling import MOST_TOTAL
from ..._search import pickled_for_worker
from .comparator import FEW_STATES, Comparator, Depth, Tally
from .compared import Compared
from .equality import Equality
from .property_comparator import PropertyComparator

FAR_HOUSE, FAR_STATES = 1000, 50
"""How far the comparison goes into a range without an end."""

_FARTHEST_HOUSE, _FARTHEST_STATES = 10**6, 200
"""How far it follows a number that stands in the user's code."""
_MOST_SIZES = 5000
"""A bounded scope with more sizes is treated as an open one, and the verdict says so."""
_NEEDED_SECONDS, _SPARE_SECONDS = 60, 3
"""The time for one size that the verdict rests on, and for one that only widens the comparison."""
_WIDENING_SECONDS = 15
"""What all the sizes that only widen the comparison may take together."""
_DEEP_SIZE = 300
"""Up to this for house × states², the solver may move the seats as well."""

Visits = dict[tuple[int, int, Depth, int | None], Tally]
"""What each visit counted, by its states, house, depth and most votes. A visit compares one size."""


@dataclass
class _Memory:
    """What earlier checks of the same code have established, so that it need not be compared again."""

    visits: Visits = field(default_factory=dict)
    equalities: dict[tuple[WholeRange, WholeRange], Equality] = field(default_factory=dict)
    without_outcome: list[set[int]] = field(default_factory=list)
    """For each check of a method, its `houses_without_outcome`. A visit that is not repeated would not show them."""
    variants: dict[object, _Memory] = field(default_factory=dict)
    """The same for each variant of a method, by the calls that make it."""


_MEMORIES: ContextVar[dict[bytes, _Memory] | None] = ContextVar("memories", default=None)


@contextmanager
def comparing_once() -> Iterator[None]:
    """Let the checks of one command share their comparisons, as a claims file or a table asks about a method often.

    Nothing is kept for longer. A module may be edited and loaded again, and a pickle has only the names of its classes.
    """
    token = _MEMORIES.set({} if (outer := _MEMORIES.get()) is None else outer)
    try:
        yield
    finally:
        _MEMORIES.reset(token)


def memory_of(subject: object) -> _Memory:
    if (memories := _MEMORIES.get()) is not None:
        with suppress(InputError):  # It cannot be pickled, and so not be recognised.
            return memories.setdefault(pickled_for_worker(subject), _Memory())
    return _Memory()


class Schedule:
    """The visits of one comparator. Its methods give a sentence where a size that is needed could not be compared."""

    def __init__(self, comparator: Comparator, memory: _Memory, progress: Callable[[str], None] | None) -> None:
        self.comparator, self.memory, self.progress = comparator, memory, progress
        self.visits: Visits = {}
        self.sites: set[object] = set()
        """The places in the user's formula at which a comparison has been seen."""
        self.every_size = True
        self._widened: set[tuple[WholeRange, WholeRange]] = set()

    def for_variant(self, key: object, comparator: Comparator) -> Schedule:
        """The schedule for a variant of this one's method, which is taken to cope with the same votes."""
        comparator.most_votes = self.comparator.most_votes
        return Schedule(comparator, self.memory.variants.setdefault(key, _Memory()), self.progress)

    def visit(self, states: int, house: int, depth: Depth, seconds: float, votes: int | None = None) -> bool:
        """Compare one size, and say whether that ended in time.

        If the formula makes a comparison here that it made at no earlier size, the size also gets a deep visit.
        """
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
        for votes in (10**3, 10**6, 10**9, 10**12, 10**16, MOST_TOTAL):
            if not all(self.visit(states, 5, "glance", _SPARE_SECONDS, votes) for states in (2, 3)):
                break
            comparator.most_votes = votes
        for states, house in ((1, 3), (2, 1), (2, 2), (2, 7), (3, 2), (3, 6), (2, 24), (4, 5)):
            self.visit(states, house, "deep", _SPARE_SECONDS)

    def need(self, sizes: Iterable[tuple[int, int]]) -> str | None:
        """Compare each of these sizes."""
        for states, house in sizes:
            done = self.visit(states, house, "boundaries", _NEEDED_SECONDS)
            if not done or not self.visits[states, house, "boundaries", None].samples:
                how = "could not be compared" if done else "are too slow to compare"
                return f"the two forms of {self.comparator.name} {how} with {states} states and house {house}"
        return None

    def cover(self, states: WholeRange, houses: WholeRange) -> str | None:
        """Compare every size of these ranges if there are not too many, and else a spread of them."""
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

    def compared(self, proved_equal: str = "") -> Compared:
        """How far the comparison went, for the verdict."""
        sizes = {size[:2] for size, tally in self.visits.items() if tally.samples}
        states, houses = (WholeRange(min(column), max(column), 0) for column in zip(*sizes or [(0, 0)], strict=True))
        tallies = self.visits.values()
        return Compared(
            self.comparator.name,
            str(states),
            str(houses),
            len(sizes),
            self.every_size,
            int(min(self.comparator.most_votes, max((tally.most_votes for tally in tallies), default=0))),
            sum(tally.samples for tally in tallies),
            sum(tally.on_boundaries for tally in tallies),
            sum(tally.violations for tally in tallies) if isinstance(self.comparator, PropertyComparator) else None,
            proved_equal,
        )


def _rising(numbers: range, first: int, factor: float) -> Iterator[int]:
    """The first few, then ever larger steps, and the last."""
    yield from numbers[:first]
    number = numbers[:first][-1]
    while number < numbers[-1]:
        yield (number := min(int(number * factor) + 1, numbers[-1]))
