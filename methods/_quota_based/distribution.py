"""Dealing seats out, or taking them back, along a ranking with ties."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, islice
from typing import TypeAlias

from .._basics import Exact, LimitError

Deal: TypeAlias = list[tuple[Sequence[int], Sequence[int]]]
"""Pairs (states, amounts): the amounts go to those states in any order."""

_MOST_DEALS = 100_000


def _tiers(states: list[int], rank: Sequence[Exact]) -> Iterator[list[int]]:
    for _, tier in groupby(sorted(states, key=rank.__getitem__), key=rank.__getitem__):
        yield list(tier)


def one_each(amount: int, rank: Sequence[Exact], room: Mapping[int, int]) -> tuple[dict[int, int], list[Deal]]:
    """One to each state from the lowest rank on, round after round. Gives the sure amounts and the ties."""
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


def all_to_one(amount: int, rank: Sequence[Exact], room: Mapping[int, int]) -> tuple[dict[int, int], list[Deal]]:
    """As many as fit to the lowest rank, then on to the next. Gives the sure amounts and the ties."""
    sure: dict[int, int] = {}
    for tier in _tiers([i for i, space in room.items() if space], rank):
        if amount < (space := sum(room[i] for i in tier)):
            classes = defaultdict(list)
            for i in tier:
                classes[min(room[i], amount + 1)].append(i)
            deals = list(islice(_fill(amount, list(classes.items()), partial=True), _MOST_DEALS + 1))
            if len(deals) > _MOST_DEALS:
                raise LimitError(f"This tie has more than {_MOST_DEALS:,} kinds of outcome, too many to hold.")
            return sure, deals
        sure.update({i: room[i] for i in tier})
        amount -= space
    return sure, [[]]


def _fill(amount: int, classes: list[tuple[int, list[int]]], partial: bool) -> Iterator[Deal]:
    """The ways to fill some tied states up and at most one in part. States of a class have the same room."""
    if not amount:
        yield []
        return
    if sum(room * len(states) for room, states in classes) < amount:
        return
    (room, states), rest = classes[0], classes[1:]
    for full in range(min(len(states), amount // room), -1, -1):
        left = amount - full * room
        parts = range(min(room - 1, left) if partial and full < len(states) else 0, -1, -1)
        for part in parts if rest else [left] * (left in parts):
            amounts = ([room] * full + [part] + [0] * len(states))[: len(states)]
            for deal in _fill(left - part, rest, partial and not part):
                yield [(states, amounts), *deal]
