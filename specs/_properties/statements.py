"""The paper's statements that are about numbers or about all methods at once, and not about one method.

Each is a function from unknowns to a pair (premise, conclusion). Given constants in place of the unknowns, the same
function evaluates itself exactly, which is how a counterexample is replayed.

As in the paper, q is a quota, k and h are seats, and [q] is q rounded to the nearest whole number. A name that ends in
`as-printed` is the statement as the paper has it, where a corrected form stands beside it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from seatproof.methods._basics import Exact
from seatproof.methods._terms import And, Encoding, Formula, Iff, Implies, Not, Or, Sum, Term, term


@dataclass
class Variables:
    """The named unknowns of one statement, collected in `made`. With `given`, each is that constant instead."""

    encoding: Encoding
    given: Mapping[str, Exact] | None = None
    made: dict[str, Term] = field(default_factory=dict)

    def real(self, name: str) -> Term:
        return self.made.setdefault(name, term(self.given[name]) if self.given else self.encoding.real())

    def whole(self, name: str, most: int | None = None) -> Term:
        """A whole number that is not negative."""
        return self.made.setdefault(name, term(self.given[name]) if self.given else self.encoding.integer(0, most))


Implication: TypeAlias = tuple[Formula, Formula]


@dataclass(frozen=True)
class Statement:
    """A statement holds if, in each of its cases, the premise implies the conclusion."""

    scope: str
    """What the cases cover, in words."""
    cases: Sequence[Callable[[Variables], Implication]]
    bounds: str = ""
    """The words that follow `proved` where the scope is bounded."""
    polynomial: bool = True


def _scaled_state(x: Variables, tag: str = "") -> tuple[Term, Term, Term, Term, Formula]:
    """One state's k, q, λk and λq, and the premise that 0 < λ < 1, that λk is whole and that q is positive.

    The quota is written as k + e.
    """
    scale, k, g, e = x.made.get("λ"), x.whole(f"k{tag}"), x.whole(f"λk{tag}"), x.real(f"(q − k){tag}")
    scale = x.real("λ") if scale is None else scale
    return k, k + e, g, g + scale * e, And(scale > 0, scale < 1, g == scale * k, k + e > 0)


def _lemma_1_floors(x: Variables) -> Implication:
    """If ⌊q⌋ = k then ⌊λq⌋ = λk, and if ⌈q⌉ = k then ⌈λq⌉ = λk."""
    k, q, g, small, premise = _scaled_state(x)
    floor, ceil = x.encoding.floor, x.encoding.ceil
    return premise, Implies(floor(q) == k, floor(small) == g) & Implies(ceil(q) == k, ceil(small) == g)


def _between(before: Term, after: Term) -> Formula:
    """`after` lies from 0 to `before`, whichever sign that has."""
    upwards = Implies(before >= 0, (after >= 0) & (after <= before))
    return upwards & Implies(before <= 0, (after <= 0) & (after >= before))


def _lemma_1_between(x: Variables) -> Implication:
    """[λq] − λk lies from 0 to [q] − k."""
    k, q, g, small, premise = _scaled_state(x)
    return premise, _between(x.encoding.nearest(q) - k, x.encoding.nearest(small) - g)


def _lemma_1_bound(x: Variables, bound: Callable[[Term, Term], Formula]) -> Implication:
    """If [q] = k ± t, and λ and t meet the bound, then [λq] = λk."""
    k, q, g, small, premise = _scaled_state(x)
    t, before = x.whole("t"), x.encoding.nearest(q) - k
    return And(premise, k > 0, (before == t) | (before == -t), bound(x.made["λ"], t)), x.encoding.nearest(small) == g


def _lemma_2(x: Variables) -> Implication:
    """If k is q rounded up or down, then q is whole exactly when λq is."""
    k, q, g, small, premise = _scaled_state(x)
    low, small_low = x.encoding.floor(q), x.encoding.floor(small)
    keeps_quota = (k == low) | (k == x.encoding.ceil(q))
    # The second half says a little more, and gives the solver the case split that it needs.
    return premise & keeps_quota, Iff(low == q, small_low == small) & ((small_low == g) | (small_low == g - 1))


def _roundings(x: Variables, states: int) -> tuple[list[Term], list[Term], Formula]:
    """[q] − h and [λq] − λh for each state, and the premise that the quotas add up to the seats."""
    rows = [_scaled_state(x, str(i + 1)) for i in range(states)]
    before = [x.encoding.nearest(q) - k for k, q, _, _, _ in rows]
    after = [x.encoding.nearest(small) - g for _, _, g, small, _ in rows]
    return before, after, And(Sum(q - k for k, q, _, _, _ in rows) == 0, (row[4] for row in rows))


def _lemma_3_sums(x: Variables, states: int, one_way: bool) -> Implication:
    """Σ[λq] − λH lies from 0 to Σ[q] − H. With `one_way`, the method corrects all roundings in the same direction."""
    before, after, premise = _roundings(x, states)
    if not one_way:
        return premise & (Sum(before) != 0), _between(Sum(before), Sum(after))
    premise &= And(gap >= 0 for gap in before) | And(gap <= 0 for gap in before)
    return premise, And(map(_between, before, after), _between(Sum(before), Sum(after)))


def _lemma_3_bound(x: Variables, states: int, bound: Callable[[Term, Term], Formula], each: bool = True) -> Implication:
    """If every |[q] − h| is at most k, and λ and k meet the bound, then Σ[λq] = λH. With `each`, [λq] = λh too."""
    before, after, premise = _roundings(x, states)
    k = x.whole("largest gap")
    premise &= And(bound(x.made["λ"], k), ((gap <= k) & (gap >= -k) for gap in before))
    return premise, And(Sum(after) == 0, (gap == 0 for gap in after if each))


def _shifted_quota(x: Variables, corrected: bool) -> Implication:
    """The shifted quota for λH is λ times that for H, plus (1 − λ)·s·p if `corrected`."""
    scale, house, small, s, p = x.real("λ"), x.whole("H"), x.whole("λH"), x.real("s"), x.real("p")
    premise = And(scale > 0, scale < 1, house > 0, small == scale * house, s >= 0, s < 1, p > 0, p < 1)
    rest = (1 - scale) * s * p if corrected else 0
    return premise, (small + s) * p == scale * (house + s) * p + rest


def _example_shares(x: Variables, denominator: int) -> Implication:
    """The figures of the paper's example, over this denominator, add up to 1."""
    total = x.real("sum of the shares")
    parts = map(Fraction, ["14.375", "9.35", "5.425", "5.425", "5.425"])
    return total * denominator == sum(parts), total == 1


def _shares(x: Variables, states: int) -> tuple[list[Term], Formula]:
    shares = [x.real(f"p{i + 1}") for i in range(states)]
    return shares, And(Sum(shares) == 1, (share > 0 for share in shares))


def _keeps_quota(seats: Sequence[Term], shares: Sequence[Term], house: int) -> Formula:
    near = ((k < p * house + 1) & (k > p * house - 1) for k, p in zip(seats, shares, strict=True))
    return And(Sum(seats) == house, near)


def _proposition_2(x: Variables, states: int, house: int, smaller: int) -> Implication:
    """Under quota, the smaller outcome is λh exactly when the same states are rounded down in both houses.

    Any two apportionments that keep quota stand for the outcomes of any method that does.
    """
    shares, premise = _shares(x, states)
    large, small, scaled = ([x.whole(f"{name}{i + 1}", house) for i in range(states)] for name in ("h", "h′", "λh"))
    premise &= _keeps_quota(large, shares, house) & _keeps_quota(small, shares, smaller)
    premise &= And(g * house == h * smaller for g, h in zip(scaled, large, strict=True))
    same_sets = And(Iff(h <= p * house, g <= p * smaller) for h, g, p in zip(large, small, shares, strict=True))
    return premise, Iff(And(a == b for a, b in zip(small, scaled, strict=True)), same_sets)


def _proposition_10(x: Variables, states: int, last: int) -> Implication:
    """A house-monotone method keeps quota exactly when each seat goes to a state in L ∩ U.

    Any chain of apportionments up to the last house stands for any such method.
    """
    shares, premise = _shares(x, states)
    # Counts are written as sums of cases, which the solver handles far better here than whole unknowns.
    ite, path = x.encoding.ite, [[term(0)] * states]
    for m in range(1, last + 1):
        taker = x.whole(f"state that gets seat {m}", states - 1)
        path.append([seats + ite(taker == i, 1, 0) for i, seats in enumerate(path[-1])])
    lower = [[Sum(ite(p * m >= k, 1, 0) for k in range(1, m + 1)) for p in shares] for m in range(last + 1)]
    premise &= And(a >= b for a, b in pairwise(shares))  # The statement treats all states alike.
    eligible = []
    for m in range(last):
        before, after = path[m], path[m + 1]
        eligible.append(Or((after[i] > before[i]) & (before[i] < shares[i] * (m + 1)) for i in range(states)))
        earlier: list[Formula] = []
        for alpha in range(1, last - m + 1):
            needs = [lower[m + alpha][i] - before[i] for i in range(states)]
            tight = Sum(x.encoding.maximum(need, 0) for need in needs) >= alpha
            in_l = Or((after[i] > before[i]) & (needs[i] >= 1) for i in range(states))
            eligible.append(Implies(tight & Not(Or(earlier)), in_l))
            earlier.append(tight)
    return premise, Iff(And(_keeps_quota(path[m], shares, m) for m in range(1, last + 1)), And(eligible))


def _printed(scale: Term, t: Term) -> Formula:
    """The bound as the paper prints it, λ ≤ 2t + 1."""
    return scale <= t * 2 + 1


def _reciprocal(scale: Term, t: Term) -> Formula:
    """The corrected bound, λ ≤ 1 / (2t + 1)."""
    return scale * (t * 2 + 1) <= 1


_ONE = "one state, every quota, every λ"
_FEW = range(2, 5)


def _for_few_states(case: Callable[..., Implication], **options: object) -> Statement:
    cases = [partial(case, states=n, **options) for n in _FEW]
    return Statement("2..4 states, every house size, every λ", cases, " for 2..4 states")


STATEMENTS = {
    "lemma-1-floors": Statement(_ONE, [_lemma_1_floors]),
    "lemma-1-between": Statement(_ONE, [_lemma_1_between]),
    "lemma-1-bound-as-printed": Statement(_ONE, [partial(_lemma_1_bound, bound=_printed)]),
    "lemma-1-bound": Statement(_ONE, [partial(_lemma_1_bound, bound=_reciprocal)]),
    "lemma-1-wider-bound": Statement(_ONE, [partial(_lemma_1_bound, bound=lambda scale, t: scale * t * 2 <= 1)]),
    "lemma-1-nearest": Statement(_ONE, [partial(_lemma_1_bound, bound=lambda _, t: t == 0)]),
    "lemma-2": Statement(_ONE, [_lemma_2]),
    "lemma-3-exact": _for_few_states(_lemma_3_bound, bound=lambda _, k: k == 0),
    "lemma-3-sums": _for_few_states(_lemma_3_sums, one_way=True),
    "lemma-3-sums-any-method": _for_few_states(_lemma_3_sums, one_way=False),
    "lemma-3-bound": _for_few_states(_lemma_3_bound, bound=_reciprocal),
    "lemma-3-bound-as-printed": _for_few_states(_lemma_3_bound, bound=_printed, each=False),
    "shifted-quota-as-printed": Statement("every H, λ, s and share", [partial(_shifted_quota, corrected=False)]),
    "shifted-quota": Statement("every H, λ, s and share", [partial(_shifted_quota, corrected=True)]),
    "example-shares-as-printed": Statement("the example's figures", [partial(_example_shares, denominator=75)]),
    "example-shares": Statement("the example's figures", [partial(_example_shares, denominator=40)]),
    "proposition-2": Statement(
        "any method that keeps quota, 2..4 states, house 1..12, every λ",
        [partial(_proposition_2, states=n, house=h, smaller=g) for n in _FEW for h in range(13) for g in range(1, h)],
        bounds=" for 2..4 states and house 1..12",
        polynomial=False,
    ),
    "proposition-10": Statement(
        "any house-monotone method, 2..4 states, houses and look-ahead up to 7",
        [partial(_proposition_10, states=n, last=7) for n in _FEW],
        bounds=" for 2..4 states and houses and look-ahead up to 7",
        polynomial=False,
    ),
}
