"""The quotatone method as constraints: for each apportionment, a formula that says some path reaches it.

A *node* is an apportionment of some house, and a step gives one state a seat. All tied paths are in the formula at
once, so it can be negated. With the seats fixed at each node, every comparison is linear in the votes. The election's
*box* bounds each share, and comparisons that it decides become constants, which drops most nodes.

The constraints do not look for the first tight house, as the exact code does. They call a later house T *overfull* for
the seats h if Σ max(hᵢ, ⌊quota of i at T⌋) > T, and a node *viable* if no house is. A state is in L exactly when its
seat leads to a viable node. Houses are examined up to a *horizon*; `_blocked_far_ahead` covers those beyond.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import chain, combinations, product
from math import gcd

from .._base import Election, Seats
from .._divisor import Signposts
from .._terms import FALSE, TRUE, And, Formula, Not, Or, Unsupported, term

MOST_STATES = 12


class Lattice:
    """The formulas for the nodes of one election's votes. Each is built when it is first needed, and then shared."""

    def __init__(self, signposts: Signposts, election: Election) -> None:
        if len(election) > MOST_STATES:
            raise Unsupported(f"the quotatone constraints take at most {MOST_STATES} states")
        self.signposts, self.election, self.encoding = signposts, election, election.encoding
        self.states = range(len(election))
        self.box = [(Fraction(low), Fraction(high)) for low, high in election.box]
        # The box in whole numbers, for speed: the numerator and denominator of the low end, then of the high end.
        self._ends = [(*low.as_integer_ratio(), *high.as_integer_ratio()) for low, high in self.box]
        self._reached = {(0,) * len(election): TRUE}

        self._first_house = election.size
        self._starts_at_zero = signposts.power(0)[0] == 0 if signposts.shifts is None else signposts.shifts.low == 0
        # A house can be overfull only with two states ahead of their lower quotas, since one alone would be
        # over its upper quota; and if one state alone is short, it is short already.
        groups = (ahead for count in range(2, len(election) - 1) for ahead in combinations(self.states, count))
        self._splits = [self._split(ahead) for ahead in groups]
        self._short: dict[tuple[tuple[int, ...], int, int, int], Formula] = {}
        # Many nodes ask for the same formulas, so these methods are called through caches of this lattice's own.
        self._step, self._is_eligible = cache(self._takes_seat), cache(self._eligible)
        self._share, self._quota_reaches = cache(self._share_atom), cache(self._quota_at_least)
        self._viable = cache(self._is_viable)
        self._floors_reach = cache(self._floors_sum_to)
        self._stronger = cache(self._claim_atom)

    def _split(self, ahead: tuple[int, ...]) -> tuple[int, tuple[int, ...], tuple[int, ...], int, int]:
        """A group of states as a bit mask and as a tuple, the other states, and the group's least share as a ratio."""
        rest = tuple(i for i in self.states if i not in ahead)
        least_share = max(sum(self.box[i][0] for i in ahead), 1 - sum(self.box[i][1] for i in rest))
        return sum(1 << i for i in ahead), ahead, rest, *least_share.as_integer_ratio()

    def nodes(self, house: int) -> Iterator[Seats]:
        """The apportionments of a house that the box leaves within quota."""
        spans = [
            range(house * low // low_unit, min(house, -(-house * high // high_unit)) + 1)
            for low, low_unit, high, high_unit in self._ends
        ]
        for first in product(*spans[:-1]):
            self.encoding.tick()
            if (last := house - sum(first)) in spans[-1]:
                yield (*first, last)

    def _in_box(self, node: Seats) -> bool:
        """Whether the node keeps quota for some shares within the bounds of the box."""
        house = sum(node)
        return all(
            k >= 0 and (k + 1) * low_unit > house * low and (k - 1) * high_unit < house * high
            for k, (low, low_unit, high, high_unit) in zip(node, self._ends, strict=True)
        )

    def reached(self, target: Seats, back: int | None = None) -> Formula:
        """Some path leads here. Only the nodes below the target are built.

        With `back`, a path may start that many steps earlier from any node, which admits too much.
        """
        known = self._reached if back is None else dict(self._reached)
        pruning = all(target[i] >= target[j] for i, j in self.election.in_order)
        # First the nodes are collected from the target down, a house at a time. Their formulas are then built upwards.
        layers = [[target] if self._in_box(target) and target not in known else []]
        while layers[-1] and len(layers) - 1 != back:
            self.encoding.tick()
            below = dict.fromkeys(plus(node, i, -1) for node in layers[-1] for i in self.states)
            new = (node for node in below if node not in known and self._in_box(node))
            layers.append([node for node in new if not pruning or self._in_order(node)])
        known.update({node: self._start(node) for node in layers.pop()})
        for node in chain.from_iterable(reversed(layers)):
            self.encoding.tick()
            earlier = ((before, i) for i in self.states if known.get(before := plus(node, i, -1), FALSE) is not FALSE)
            known[node] = self.encoding.named(Or(known[before] & self._step(before, i) for before, i in earlier))
        return known.get(target, FALSE)

    def _start(self, node: Seats) -> Formula:
        """What is asked of a node at which a shortened path starts."""
        return self._viable(node)

    def _in_order(self, node: Seats) -> bool:
        """Whether the node's seats are in the order that the query gives to the votes.

        Of two states with equal seats, the one with more votes is eligible if the other is, and has the better claim.
        Equal votes can swap places. So a node in the order of the votes is reached through such nodes, if at all. Only
        infinite claims to a first seat ignore the votes.
        """
        return all(node[i] >= node[j] or (not node[i] and self._starts_at_zero) for i, j in self.election.in_order)

    def _takes_seat(self, node: Seats, i: int) -> Formula:
        """State i is eligible at the node, and no eligible state has a stronger claim."""
        if (eligible := self._is_eligible(node, i)) is FALSE:
            return FALSE
        rivals = ((j, self._stronger(i, node[i], j, node[j])) for j in self.states if j != i)
        return self.encoding.named(
            And(eligible, (beaten | ~self._is_eligible(node, j) for j, beaten in rivals if beaten is not TRUE))
        )

    def _eligible(self, node: Seats, i: int) -> Formula:
        """i ∈ U ∩ L. State i is in L exactly when giving it the seat leaves no later house overfull."""
        upper = self._quota_above(i, node[i], sum(node) + 1)
        if upper is FALSE or (viable := self._viable(plus(node, i))) is FALSE:
            return FALSE
        return self.encoding.named(And(upper, viable, Not(self._blocked_far_ahead(node, i))))

    def _is_viable(self, node: Seats) -> Formula:
        """Σ max(h, ⌊quota at T⌋) ≤ T for every house T from this one to the horizon."""
        house = sum(node)
        lower = And([Not(self._quota_reaches(i, node[i] + 1, house)) for i in self.states])
        if lower is FALSE:
            return FALSE
        overfull = []
        if self._splits:
            may_lead = sum(1 << i for i in self.states if self._quota_reaches(i, node[i], house + 1) is not TRUE)
            horizon = self._horizon(house)
            for group, ahead, rest, share, unit in self._splits:
                if group & may_lead == group:
                    held = sum([node[i] for i in ahead])
                    # The rest need at most T·(1 − share), so an overfull T has T·share ≤ held − 1.
                    last = min(horizon, (held - 1) * unit // share) if share else horizon
                    if last > house:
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
        """The last house that the look-ahead examines. It is the same for many houses, and doubles with each level."""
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
        if all(still_ahead is FALSE for still_ahead in ahead):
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

    def _quota_at_least(self, i: int, seats: int, house: int) -> Formula:
        """The quota of state i at this house is at least `seats`."""
        low, low_unit, high, high_unit = self._ends[i]
        if house * low >= seats * low_unit:
            return TRUE
        if house * high < seats * high_unit:
            return FALSE
        common = gcd(seats, house)
        return self._share(i, seats // common, house // common, False)

    def _quota_above(self, i: int, seats: int, house: int) -> Formula:
        """The quota of state i at this house is above `seats`."""
        low, low_unit, high, high_unit = self._ends[i]
        if seats == 0 or house * low > seats * low_unit:
            return TRUE
        if house * high <= seats * high_unit:
            return FALSE
        common = gcd(seats, house)
        return self._share(i, seats // common, house // common, True)

    def _share_atom(self, i: int, seats: int, house: int, strictly: bool) -> Formula:
        """The share of state i is at least seats / house or, with `strictly`, above it."""
        share, limit = self.election.shares[i], Fraction(seats, house)
        return share > limit if strictly else share >= limit

    def _claim_atom(self, i: int, k: int, j: int, m: int) -> Formula:
        """The formula vᵢ / f(k) ≥ vⱼ / f(m), which is a constant where the box decides it."""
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


def plus(node: Seats, i: int, change: int = 1) -> Seats:
    """The node with `change` more seats for state i."""
    return (*node[:i], node[i] + change, *node[i + 1 :])


def lattice_of(signposts: Signposts, election: Election) -> Lattice:
    """The query's lattice for these votes. All their houses share it."""
    key = (signposts, election.box, *(vote.text() for vote in election.votes))
    return election.encoding.once(key, lambda: Lattice(signposts, election))
