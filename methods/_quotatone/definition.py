"""One step of a quotatone method as its definition has it, in plain arithmetic that can be traced."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, count

from .._base import Seats
from .._basics import Exact
from .._divisor import Signposts


def takers(signposts: Signposts, votes: Sequence[Exact], seats: Seats) -> list[int]:
    """The states that may take the next seat: those in L ∩ U with the strongest claim.

    U is the states that are below their next quota, and L is those that are due by the first tight house. method.py
    defines these terms.
    """
    house, total, states = sum(seats), sum(votes), range(len(votes))
    upper = [i for i in states if seats[i] * total < (house + 1) * votes[i]]
    leaders = signposts.strongest(votes, seats, upper)
    for future in count(house + 1):
        needs = [future * votes[i] // total - seats[i] for i in states]
        if sum(need for need in needs if need > 0) >= future - house:
            return signposts.strongest(votes, seats, [i for i in upper if needs[i] > 0])
        # A later tight house matters only while a leader is not yet due. The states that are not due then must
        # together hold their quotas, which only grow. Without this the look-ahead would have no end.
        waiting = [i for i in states if needs[i] <= 0]
        groups = (group for size in range(1, len(waiting) + 1) for group in combinations(waiting, size))
        if not any(
            sum(seats[i] for i in group) * total > future * sum(votes[i] for i in group)
            for group in groups
            if any(i in leaders for i in group)
        ):
            break
    return leaders
