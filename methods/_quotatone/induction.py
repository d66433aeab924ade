"""With few states, a quotatone method equals its capped method at every house. The proof is in docs/proofs.md.

It goes from one house to the next, and each lemma is about one such step. The house itself does not appear in it. An
apportionment is *capped* if it is an outcome of the capped method. A *best step* gives the next seat to a strongest
claim among the states whose seat keeps quota. `_STEPS` says in words what the four main lemmas claim.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import permutations

from .._base import Argument, Lemma, Seats
from .._divisor import Signposts
from .._terms import And, Encoding, Formula, Iff, Implies, Or, Sum, Term
from .capped import CappedMethod, in_quota
from .lattice import plus

_MOST_STATES = 4
_SEATS = range(-2, 2)
_HOUSES = (-1, 0, 1)


class _Around:
    """Any apportionment h of any house H, with those one seat away, at the houses H − 1, H and H + 1.

    Each of those is given by its `change` from h. `quota[i]` is state i's quota less its seats. `due[i][k]` is f(hᵢ +
    k) / pᵢ − H, the time at which a seat falls due: the earlier, the stronger the claim.
    """

    def __init__(self, encoding: Encoding, signposts: Signposts, count: int) -> None:
        self.states = range(count)
        self.share = [encoding.positive(1) for _ in self.states]
        self.quota = [encoding.real() for _ in self.states]
        self.due = [{k: encoding.real() for k in _SEATS} for _ in self.states]
        encoding.assume(Sum(self.share) == 1, Sum(self.quota) == 0)
        for share, quota, due in zip(self.share, self.quota, self.due, strict=True):
            encoding.assume(*(due[k] < due[k + 1] for k in _SEATS[:-1]))
            for k in _SEATS:
                signpost = k + signposts.offset(encoding)
                encoding.assume(*(_same_sign(due[k] - later, signpost - quota - share * later) for later in _HOUSES))

    def _gaps(self, change: Seats) -> list[Term]:
        """Each state's quota less its seats, after the change and at the house that it leads to."""
        return [self.quota[i] + self.share[i] * sum(change) - change[i] for i in self.states]

    def keeps_quota(self, change: Seats) -> Formula:
        return And((gap < 1) & (gap > -1) for gap in self._gaps(change))

    def capped(self, change: Seats) -> Formula:
        """The changed seats keep quota, and no next claim below quota is stronger than a last claim above quota."""
        gaps, due = self._gaps(change), self.due
        pairs = permutations(self.states, 2)
        in_turn = (Implies((gaps[i] < 0) & (gaps[j] > 0), due[i][change[i] - 1] <= due[j][change[j]]) for i, j in pairs)
        return And(self.keeps_quota(change), in_turn)

    def best_step(self, change: Seats, i: int) -> Formula:
        """A seat for i keeps quota, and no seat that does has a stronger claim."""
        keeps, due = [self.keeps_quota(plus(change, j)) for j in self.states], self.due
        return And(keeps[i], (Implies(keeps[j], due[i][change[i]] <= due[j][change[j]]) for j in self.states if j != i))


def _same_sign(a: Term, b: Term) -> Formula:
    return Iff(a >= 0, b >= 0) & Iff(a <= 0, b <= 0)


def _fails(signposts: Signposts, count: int, claim: Callable[[_Around, Seats], Formula], encoding: Encoding) -> None:
    """The negation of one of `_STEPS`: some capped apportionment of `count` states does not meet the claim."""
    around, here = _Around(encoding, signposts, count), (0,) * count
    encoding.assume(around.capped(here), ~claim(around, here))


def _stays_capped(around: _Around, here: Seats) -> Formula:
    return Implies(around.best_step(here, 0), around.capped(plus(here, 0)))  # The states are all alike.


def _goes_on(around: _Around, here: Seats) -> Formula:
    return Or(around.keeps_quota(plus(here, i)) for i in around.states)


def _is_reached(around: _Around, here: Seats) -> Formula:
    earlier = [plus(here, i, -1) for i in around.states]
    return Or(around.capped(before) & around.best_step(before, i) for i, before in enumerate(earlier))


def _eligible_keeps_quota(around: _Around, here: Seats) -> Formula:
    """An eligible state is below its next quota. If any state lacks a seat there, that house is tight, so it does."""
    gaps = [quota + share for quota, share in zip(around.quota, around.share, strict=True)]
    eligible = (gaps[0] > 0) & Implies(Or(gap >= 1 for gap in gaps), gaps[0] >= 1)
    return Implies(eligible, around.keeps_quota(plus(here, 0)))


_STEPS = {
    "the best step that keeps quota leads from capped to capped": _stays_capped,
    "from a capped apportionment, some step keeps quota": _goes_on,
    "a capped apportionment comes from a capped one by a best step": _is_reached,
    "from a capped apportionment, a step to an eligible state keeps quota": _eligible_keeps_quota,
}


def _due_misleads(encoding: Encoding) -> None:
    """With f the signpost, due = f / p − H has the signs that `_Around` gives it, and orders the claims p / f."""
    house, later, due, other_due = encoding.real(0), encoding.real(), encoding.real(), encoding.real()
    share, other = encoding.positive(1), encoding.positive(1)
    signpost, other_signpost = (due + house) * share, (other_due + house) * other
    ordered = Iff(due <= other_due, share * other_signpost >= other * signpost)
    encoding.assume(~(_same_sign(due - later, signpost - (house + later) * share) & ordered))


def _empty_house_differs(encoding: Encoding) -> None:
    """At house 0 every quota is 0, so only no seats keep it. And keeping quota never means fewer than no seats."""
    seats, quota = encoding.integer(), encoding.real(0)
    encoding.assume(in_quota(seats, quota), (seats < 0) | ((quota == 0) & (seats != 0)))


def _look_ahead_binds(count: int, encoding: Encoding) -> None:
    """State 0 takes a seat though it is not due by a tight house, and yet every lower quota is met there."""
    steps = encoding.integer(1)
    needs, gains = [encoding.integer() for _ in range(count)], [encoding.integer(0) for _ in range(count)]
    tight = Sum(encoding.maximum(need, 0) for need in needs) >= steps
    met = And(gain >= need for gain, need in zip(gains, needs, strict=True))
    encoding.assume(tight, needs[0] <= 0, gains[0] >= 1, Sum(gains) == steps, met)


def equal_to_capped(signposts: Signposts, states: int) -> Iterator[Argument]:
    """The argument that carries any property over from the capped method, if there are few enough states."""
    if states > _MOST_STATES:
        return
    # Fewer states too, for the properties that take some away.
    lemmas = [
        Lemma(f"with {count} states, {name}", partial(_fails, signposts, count, claim), linear=True)
        for count in range(states, 1, -1)
        for name, claim in _STEPS.items()
    ]
    lemmas += [
        Lemma("both methods start from no seats", _empty_house_differs, linear=True),
        Lemma("a step from which quota can be kept is eligible", partial(_look_ahead_binds, states), linear=True),
        Lemma("the signposts rise", signposts.fail_to_rise),
        Lemma(f"f(k) − k lies in {signposts.offsets}", signposts.leave_offsets),
        Lemma("the times at which seats fall due order the claims", _due_misleads),
    ]
    assumption = "induction on the house: what holds of no seats and of every step holds at every house"
    yield Argument(f"induction with {states} states", assumption, lemmas, CappedMethod("its capped method", signposts))
