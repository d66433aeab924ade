"""The quotatone method as constraints: for each apportionment, a formula that says some path reaches it.

All tied paths are in the formula at once, so it can be negated. With the seats fixed at each node, every
atom is linear in the votes. Atoms that the election's box decides are folded, which drops most nodes.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import gcd

from .._base import Election, Seats
from .._divisor import Signposts
from .._terms import FALSE, TRUE, And, Formula, Not, Or, Unsupported, term

MOST_STATES = 12


class Lattice:
    def __init__(self, signposts: Signposts, election: Election) -> None:
        if len(election) > MOST_STATES:
            raise Unsupported(f"the quotatone constraints take at most {MOST_STATES} states")
        self.signposts, self.election, self.encoding = signposts, election, election.encoding
        self.states = range(len(election))
        self.box = [(Fraction(low), Fraction(high)) for low, high in election.box]
        self._ends = [(*low.as_integer_ratio(), *high.as_integer_ratio()) for low, high in self.box]
        self._layers: list[dict[Seats, Formula]] = [{(0,) * len(election): TRUE}]
        self._first_house = election.size
        # A house can be overfull only with two states ahead of their lower quotas, since one alone would be
        # over its upper quota; and if one state alone is short, it is short already.
        self._splits = [
            (ahead, tuple(i for i in self.states if i not in ahead), self._least_share(ahead))
            for count in range(2, len(election) - 1)
            for ahead in combinations(self.states, count)
        ]
        self._short: dict[tuple[tuple[int, ...], int, int, int], Formula] = {}
        self._share = cache(self._share_atom)
        self._viable = cache(self._is_viable)
        self._floors_reach = cache(self._floors_sum_to)
        self._stronger = cache(self._claim_atom)

    def _least_share(self, states: tuple[int, ...]) -> Fraction:
        others = sum(self.box[i][1] for i in self.states if i not in states)
        return Fraction(max(sum(self.box[i][0] for i in states), 1 - others))

    def layer(self, house: int) -> dict[Seats, Formula]:
        """The apportionments of a house that the box leaves possible, each with its condition."""
        while len(self._layers) <= house:
            ways: defaultdict[Seats, list[Formula]] = defaultdict(list)
            for node, reached in self._layers[-1].items():
                self.encoding.tick()
                eligible = [self._eligible(node, i) for i in self.states]
                live = [i for i in self.states if eligible[i] is not FALSE]
                for i in live:
                    rivals = [Or(Not(eligible[j]), self._stronger(i, node[i], j, node[j])) for j in live if j != i]
                    if (step := And(reached, eligible[i], rivals)) is not FALSE:
                        ways[_plus(node, i)].append(step)
            self._layers.append({node: self.encoding.named(Or(steps)) for node, steps in ways.items()})
        return self._layers[house]

    def _eligible(self, node: Seats, i: int) -> Formula:
        """i ∈ U ∩ L. State i is in L exactly when giving it the seat leaves no later house overfull."""
        upper = self._quota_above(i, node[i], sum(node) + 1)
        if upper is FALSE or (viable := self._viable(_plus(node, i))) is FALSE:
            return FALSE
        return And(upper, viable, Not(self._blocked_far_ahead(node, i)))

    def _is_viable(self, node: Seats) -> Formula:
        """Σ max(h, ⌊quota at T⌋) ≤ T for every house T from this one to the horizon."""
        house = sum(node)
        lower = And([Not(self._quota_reaches(i, node[i] + 1, house)) for i in self.states])
        if lower is FALSE:
            return FALSE
        overfull = []
        if self._splits:
            may_lead = [self._quota_reaches(i, node[i], house + 1) is not TRUE for i in self.states]
            for ahead, rest, share in self._splits:
                if all(may_lead[i] for i in ahead):
                    held = sum(node[i] for i in ahead)
                    # The rest need at most T·(1 − share), so an overfull T has T·share ≤ held − 1.
                    last = min(self._horizon(house), (held - 1) // share) if share else self._horizon(house)
                    overfull.append(self._falls_short(rest, held, house + 1, last))
        return self.encoding.named(And(lower, Not(Or(overfull))))

    def _falls_short(self, rest: tuple[int, ...], held: int, first: int, last: int) -> Formula:
        """At some house from first to last, the lower quotas of `rest` exceed what `held` seats leave."""
        house = first
        while house <= last and (rest, held, house, last) not in self._short:
            self.encoding.tick()
            house += 1
        result = self._short.get((rest, held, house, last), FALSE)
        for future in range(house - 1, first - 1, -1):
            result = self.encoding.named(Or(self._floors_reach(rest, future, future - held + 1), result))
            self._short[rest, held, future, last] = result
        return result

    def _floors_sum_to(self, states: tuple[int, ...], house: int, amount: int) -> Formula:
        """Σ ⌊quota⌋ ≥ amount over these states."""
        i, others = states[0], states[1:]
        if not others:
            return self._quota_reaches(i, amount, house)
        low, low_unit, high, high_unit = self._ends[i]
        most_of_others = sum(house * self._ends[j][2] // self._ends[j][3] for j in others)
        least, most = house * low // low_unit, house * high // high_unit
        options = range(max(least, amount - most_of_others), min(most, max(least, amount)) + 1)
        return self.encoding.named(
            Or(And(self._quota_reaches(i, k, house), self._floors_reach(others, house, amount - k)) for k in options)
        )

    def _horizon(self, house: int) -> int:
        base = 2 * self._first_house + 8
        return base * -(-(house + 4) // base) << self.encoding.level

    def _blocked_far_ahead(self, node: Seats, i: int) -> Formula:
        """Whether a house past the horizon keeps i out of L: unknown, but only possible for tiny states.

        It takes i's deadline to lie past the horizon, another state to be still ahead there, and a state in U
        with an earlier deadline than i. For if all of U could wait past a tight house, the states that cannot
        would be above their quotas now, and so could not fill it.
        """
        if not self._splits:
            return FALSE
        house = sum(node) + 1
        beyond = self._horizon(house) + 1
        if (waits := Not(self._quota_reaches(i, node[i] + 1, beyond))) is FALSE:
            return FALSE
        others = [j for j in self.states if j != i]
        ahead = [Not(self._quota_reaches(j, node[j], beyond)) for j in others]
        if all(one is FALSE for one in ahead):
            return FALSE
        votes = self.election.votes
        sooner = [
            self._quota_above(j, node[j], house) & (votes[j] * (node[i] + 1) > votes[i] * (node[j] + 1)) for j in others
        ]
        possible = self.encoding.named(And(waits, Or(ahead), Or(sooner)))
        self.encoding.approximate = True
        self.encoding.open_ends.append(possible)
        # The truth depends only on the shares and their seats. A reordered or rescaled copy of the
        # election gets the same unknown; otherwise the two could be made to differ.
        marks = [((self.election.shares[j] >= Fraction(1, 2)).text, node[j]) for j in self.states]
        symbolic = all(vote.value is None for vote in votes)
        key = ("far", beyond, marks[i], *sorted(marks)) if symbolic else (self, node, i)
        return possible & self.encoding.once(key, self.encoding.boolean)

    def _quota_reaches(self, i: int, seats: int, house: int) -> Formula:
        low, low_unit, high, high_unit = self._ends[i]
        if house * low >= seats * low_unit:
            return TRUE
        if house * high < seats * high_unit:
            return FALSE
        common = gcd(seats, house)
        return self._share(i, seats // common, house // common, False)

    def _quota_above(self, i: int, seats: int, house: int) -> Formula:
        low, low_unit, high, high_unit = self._ends[i]
        if seats == 0 or house * low > seats * low_unit:
            return TRUE
        if house * high <= seats * high_unit:
            return FALSE
        common = gcd(seats, house)
        return self._share(i, seats // common, house // common, True)

    def _share_atom(self, i: int, seats: int, house: int, strictly: bool) -> Formula:
        share, limit = self.election.shares[i], Fraction(seats, house)
        return share > limit if strictly else share >= limit

    def _claim_atom(self, i: int, k: int, j: int, m: int) -> Formula:
        """v_i / f(k) ≥ v_j / f(m)."""
        if self.signposts.shifts is None:
            (k_top, k_bottom), (m_top, m_bottom) = self.signposts.power(k), self.signposts.power(m)
            degree, mine, theirs = self.signposts.degree, self._ends[i], self._ends[j]
            left, right = m_top * k_bottom, k_top * m_bottom
            if (mine[0] * theirs[3]) ** degree * left >= (theirs[2] * mine[1]) ** degree * right:
                return TRUE
            if (mine[2] * theirs[1]) ** degree * left < (theirs[0] * mine[3]) ** degree * right:
                return FALSE
        votes = self.election.votes
        return self.signposts.claim_at_least(self.encoding, votes[i], term(k), votes[j], term(m))


def _plus(node: Seats, i: int) -> Seats:
    return (*node[:i], node[i] + 1, *node[i + 1 :])
