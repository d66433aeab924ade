"""Distributing some seats, to be given or taken back, along a ranking with ties.

Both functions are given the `amount` of seats, each state's `rank` (the lowest comes first), and the `room` of each
state that takes part, which is the most that it can take. They return the amounts that are sure, and the ways in which
a tie can share the rest.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, islice
from typing import TypeAlias

from .._basics import Exact, LimitError

Sharing: TypeAlias = list[tuple[Sequence[int], Sequence[int]]]
"""One way to settle a tie, as pairs (states, amounts): the amounts go to those states in any order."""

_MOST_SHARINGS = 100_000


def _tiers(states: list[int], rank: Sequence[Exact]) -> Iterator[list[int]]:
    """The states in groups of equal rank, from the lowest rank on."""
    for _, tier in groupby(sorted(states, key=rank.__getitem__), key=rank.__getitem__):
        yield list(tier)


def one_each(amount: int, rank: Sequence[Exact], room: Mapping[int, int]) -> tuple[dict[int, int], list[Sharing]]:
    """One seat to each state from the lowest rank on, round after round."""
    sure: dict[int, int] = {}
    active = [i for i, space in room.items() if space]
    while amount >= len(active) > 0:
        rounds = min(amount // len(active), *(room[i] - sure.get(i, 0) for i in active))
        amount -= rounds * len(active)
        sure.update({i: sure.get(i, 0) + rounds for i in active})
        active = [i for i in active if sure[i] < room[i]]
    for tier in _tiers(active, rank):
        if amount < len(tier):
            return sure, [[(tier, [1] * amount + [0] * (len(tier) - amount))]]
        sure.update({i: sure.get(i, 0) + 1 for i in tier})
        amount -= len(tier)
    return sure, [[]]


def all_to_one(amount: int, rank: Sequence[Exact], room: Mapping[int, int]) -> tuple[dict[int, int], list[Sharing]]:
    """As many seats as fit to the state of lowest rank, then on to the next."""
    sure: dict[int, int] = {}
    for tier in _tiers([i for i, space in room.items() if space], rank):
        if amount < (space := sum(room[i] for i in tier)):
            classes = defaultdict(list)
            for i in tier:
                classes[min(room[i], amount + 1)].append(i)
            sharings = list(islice(_fill(amount, list(classes.items()), partial=True), _MOST_SHARINGS + 1))
            if len(sharings) > _MOST_SHARINGS:
                raise LimitError(f"This tie has more than {_MOST_SHARINGS:,} kinds of outcome, too many to hold.")
            return sure, sharings
        sure.update({i: room[i] for i in tier})
        amount -= space
    return sure, [[]]


def _fill(amount: int, classes: list[tuple[int, list[int]]], partial: bool) -> Iterator[Sharing]:
    """The ways to fill some tied states up and, with `partial`, at most one in part.

    Each class is a room, and the tied states that have that room.
    """
    if not amount:
        yield []
        return
    if sum(room * len(states) for room, states in classes) < amount:
        return
    (room, states), rest = classes[0], classes[1:]
    for full in range(min(len(states), amount // room), -1, -1):
        left = amount - full * room
        parts = range(min(room - 1, left) if partial and full < len(states) else 0, -1, -1)
        if not rest:  # The last class has to take all that is left.
            parts = range(left, left + 1) if left in parts else range(0)
        for part in parts:
            amounts = ([room] * full + [part] + [0] * len(states))[: len(states)]
            for sharing in _fill(left - part, rest, partial and not part):
                yield [(states, amounts), *sharing]
