"""Cheap constraints that often agree with a quotatone method. They only suggest votes, which are then replayed."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations
from math import isqrt

from .._base import Election, Seats
from .._divisor import Signposts
from .._terms import FALSE, And, Formula, Not, Or, Term
from .lattice import Lattice, plus

_LOOK_AHEAD, _SMALL_HOUSE = 8, 40


class _Neighbourhood(Lattice):
    """A lattice whose paths start next to the target, and whose look-ahead is cut off at the horizon."""

    def _start(self, node: Seats) -> Formula:
        """Within quota, and no seat can move to a stronger claim without making a later house overfull."""
        house, moves = sum(node), []
        for i, j in permutations(self.states, 2):
            if node[j]:
                room = self._quota_above(i, node[i], house) & ~self._quota_reaches(j, node[j], house)
                if (better := room & ~self._stronger(j, node[j] - 1, i, node[i])) is not FALSE:
                    moves.append(better & self._viable(plus(plus(node, i), j, -1)))
        upper = (self._quota_above(i, k - 1, house) for i, k in enumerate(node) if k)
        return And(self._viable(node), upper, Not(Or(moves)))

    def _horizon(self, house: int) -> int:
        return super()._horizon(house) if self.encoding.level else house + _LOOK_AHEAD

    def _blocked_far_ahead(self, node: Seats, i: int) -> Formula:
        return FALSE

    def _claim_atom(self, i: int, k: int, j: int, m: int) -> Formula:
        if not self.signposts.root:
            return super()._claim_atom(i, k, j, m)
        # Short rational stand-ins for the roots: the solver is several times faster with small coefficients.
        mine, theirs = (isqrt(10**6 * top // bottom) for top, bottom in map(self.signposts.power, (k, m)))
        votes = self.election.votes
        return votes[i] >= votes[j] * Fraction(mine, theirs).limit_denominator(2000) if theirs else And(not mine)


def looks_like_outcome(signposts: Signposts, election: Election, seats: Sequence[Term]) -> Formula:
    """A formula that is likely to hold where these constant seats are an outcome.

    It forgets the path, which is what makes the true constraints large, and asks only for the test of `_start`. Some
    real outcomes are one step past a node that passes it, so in a small house level 0 allows that step. The higher
    levels look further ahead instead.
    """
    near = election.encoding.once(_Neighbourhood, lambda: _Neighbourhood(signposts, election))
    back = 1 if election.size == near._first_house <= _SMALL_HOUSE and not election.encoding.level else 0
    return near.reached(tuple(int(seat.constant) for seat in seats), back)
