"""The set of tied apportionments, held compactly.

A tie of n states for k seats has "n choose k" outcomes, far too many to list. So the set is held as a few blocks, each
of which says which states may exchange which seats.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import comb
from random import Random
from typing import TypeAlias

Seats: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class TieBlock:
    """A set of apportionments: `base` plus some extra seats, which may be shuffled within each group of states.

    With the base (2, 2, 5) and the one group ((0, 1), (1, 0)), it holds (3, 2, 5) and (2, 3, 5).
    """

    base: Seats
    groups: tuple[tuple[tuple[int, ...], tuple[int, ...]], ...] = ()
    """Pairs (states, their extras from large to small)."""

    def count(self) -> int:
        """The number of apportionments: a multinomial coefficient for each group, multiplied together."""
        total = 1
        for states, extras in self.groups:
            free = len(states)
            for times in Counter(extras).values():
                total *= comb(free, times)
                free -= times
        return total

    def holds(self, seats: Sequence[int]) -> bool:
        if not self.groups or len(seats) != len(self.base):
            return tuple(seats) == self.base
        gaps = [a - b for a, b in zip(seats, self.base, strict=True)]
        for states, extras in self.groups:
            if sorted((gaps[i] for i in states), reverse=True) != list(extras):
                return False
            for i in states:
                gaps[i] = 0
        return not any(gaps)

    def arranged(self, orders: Iterable[Sequence[int]]) -> Seats:
        """The base plus the extras, given for each group in the order of its states."""
        seats = list(self.base)
        for (states, _), order in zip(self.groups, orders, strict=True):
            for i, extra in zip(states, order, strict=True):
                seats[i] += extra
        return tuple(seats)

    def __iter__(self) -> Iterator[Seats]:
        orders = [list(extras) for _, extras in self.groups]
        while True:
            yield self.arranged(orders)
            if not any(_next_order(order) for order in reversed(orders)):
                return


def _next_order(items: list[int]) -> bool:
    """Step to the next arrangement in falling lexicographic order; after the last, start again."""
    pivot = len(items) - 2
    while pivot >= 0 and items[pivot] <= items[pivot + 1]:
        pivot -= 1
    if pivot >= 0:
        other = len(items) - 1
        while items[other] >= items[pivot]:
            other -= 1
        items[pivot], items[other] = items[other], items[pivot]
    items[pivot + 1 :] = reversed(items[pivot + 1 :])
    return pivot >= 0


def tied_block(base: Sequence[int], groups: Iterable[tuple[Sequence[int], Sequence[int]]]) -> TieBlock:
    """A block in which groups that leave no choice have been folded into the base."""
    seats, kept = list(base), []
    for states, extras in groups:
        if len(set(extras)) > 1:
            kept.append((tuple(sorted(states)), tuple(sorted(extras, reverse=True))))
        else:
            for i, extra in zip(states, extras, strict=True):
                seats[i] += extra
    return TieBlock(tuple(seats), tuple(kept))


class Outcomes:
    """All the apportionments that a method allows. Iterate over it, or test `seats in outcomes`."""

    def __init__(self, blocks: Iterable[TieBlock]) -> None:
        self._blocks = tuple(blocks)  # Disjoint, so that counting and drawing need no search.

    @classmethod
    def of(cls, outcomes: Iterable[Sequence[int]]) -> Outcomes:
        """The set of these apportionments. An `Outcomes` passes through."""
        if isinstance(outcomes, Outcomes):
            return outcomes
        return cls(TieBlock(seats) for seats in sorted({tuple(seats) for seats in outcomes}, reverse=True))

    @property
    def count(self) -> int:
        """The number of outcomes, which can be too large for `len`."""
        return sum(block.count() for block in self._blocks)

    @property
    def unique(self) -> bool:
        return len(self._blocks) == 1 and not self._blocks[0].groups

    @property
    def first(self) -> Seats:
        return next(iter(self))

    def __iter__(self) -> Iterator[Seats]:
        for block in self._blocks:
            yield from block

    def __contains__(self, seats: Sequence[int]) -> bool:
        return any(block.holds(seats) for block in self._blocks)

    def __eq__(self, other: object) -> bool:
        """Whether the other has the same apportionments."""
        if not isinstance(other, Outcomes):
            return NotImplemented
        return self is other or (self.count == other.count and all(seats in other for seats in self))

    def __hash__(self) -> int:
        return hash(self.count)

    def __repr__(self) -> str:
        return f"Outcomes({self.first}{'' if self.unique else f' and {self.count - 1} more'})"

    def spread(self) -> list[tuple[int, int]]:
        """The fewest and the most seats of each state."""
        lows = [block.arranged([e[-1]] * len(e) for _, e in block.groups) for block in self._blocks]
        highs = [block.arranged([e[0]] * len(e) for _, e in block.groups) for block in self._blocks]
        return [(min(seats), max(seats)) for seats in zip(*lows, *highs, strict=True)]

    def draw(self, random: Random) -> Seats:
        """One outcome, each with the same chance."""
        ticket = random.randrange(self.count)
        for block in self._blocks:
            if (ticket := ticket - block.count()) < 0:
                break
        return block.arranged(random.sample(extras, len(extras)) for _, extras in block.groups)

    def _up_to_symmetry(self, kinds: Sequence[Hashable]) -> Iterator[Seats]:
        """Every outcome, but only one of those that differ by a shuffle of states of the same kind."""
        for block in self._blocks:
            mixed = [len({(kinds[i], block.base[i]) for i in states}) > 1 for states, _ in block.groups]
            base = block.arranged(
                [0] * len(extras) if varies else extras for (_, extras), varies in zip(block.groups, mixed, strict=True)
            )
            yield from TieBlock(base, tuple(g for g, varies in zip(block.groups, mixed, strict=True) if varies))

    def _placed(self, states: Sequence[int], others: Sequence[int]) -> Outcomes:
        """These outcomes as those of `states` in a larger election, where the rest have `others`."""
        blocks = []
        for block in self._blocks:
            base = list(others)
            for i, seats in zip(states, block.base, strict=True):
                base[i] = seats
            groups = tuple((tuple(states[i] for i in group), extras) for group, extras in block.groups)
            blocks.append(TieBlock(tuple(base), groups))
        return Outcomes(blocks)


def splits(states: int, total: int, most: int | None) -> Iterator[Seats]:
    """Every way to write the total as a sum of one whole number for each state.

    With `most`, only those in falling order whose first number is at most that.
    """
    if total == 0 or states == 1:
        yield (total,) + (0,) * (states - 1)
        return
    top, bottom = (total, 0) if most is None else (min(most, total), -(-total // states))
    for first in range(top, bottom - 1, -1):
        for rest in splits(states - 1, total - first, None if most is None else first):
            yield (first, *rest)


def seat_by_seat(start: Seats, house: int, takers: Callable[[Seats], Iterable[int]]) -> Outcomes:
    """Every way to fill the house from `start`, where each next seat goes to any state that `takers` names."""
    layer = [start]
    for _ in range(house - sum(start)):
        layer = sorted({(*seats[:i], seats[i] + 1, *seats[i + 1 :]) for seats in layer for i in takers(seats)})
    return Outcomes.of(layer)
