"""Fair shares under seat limits: which states are held at a limit, and how much the rest share."""

from __future__ import annotations

from collections.abc import Sequence

from .._basics import Exact
from .provable import Limits


def held_at_limits(votes: Sequence[Exact], house: int, limits: Limits) -> dict[int, int]:
    """The states whose share of what the others leave is outside their limits, each with that limit."""
    held: dict[int, int] = {}
    free = list(range(len(votes)))
    while free:
        total = sum(votes[i] for i in free)
        under = {i: low for i in free if votes[i] * house < (low := limits[i][0]) * total}
        over = {i: high for i in free if (high := limits[i][1]) is not None and votes[i] * house > high * total}
        if not under and not over:
            break
        # Holding both sides could be wrong: the others' shares move, and may bring one side back inside.
        # They move away from the side that is out by more, so that side is safe to hold.
        balance = sum(seats * total - votes[i] * house for i, seats in (under | over).items())
        newly_held = (under if balance >= 0 else {}) | (over if balance <= 0 else {})
        held |= newly_held
        house -= sum(newly_held.values())
        free = [i for i in free if i not in newly_held]
    return held
