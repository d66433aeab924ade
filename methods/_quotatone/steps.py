"""What holds of every single step of a quotatone method, and so of every house, with any number of states.

A function here that is named after a failure is the negation of a lemma: it asserts that failure, and the solver must
find it impossible. The lemmas are put in words at the end of the file. method.py explains *due*, *tight* and
*eligible*, and docs/proofs.md says why the lemmas are enough.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from .._base import Argument, Lemma
from .._divisor import Signposts
from .._terms import And, Encoding, Formula, Iff, Implies, Not, Sum, Term
from .capped import in_quota


class _State(NamedTuple):
    """All that a step reads of one state, at the next house and at one further on."""

    votes: Term
    seats: Term
    signpost: Term
    lower_quota: Term

    @classmethod
    def unknown(cls, encoding: Encoding) -> _State:
        return cls(encoding.positive(), encoding.integer(0), encoding.real(0), encoding.integer(0))

    def has_lower_quota(self, total: Term, house: Term) -> Formula:
        """`lower_quota` is the state's quota at this house, rounded down."""
        return (self.lower_quota * total <= house * self.votes) & (house * self.votes < (self.lower_quota + 1) * total)

    def has_room(self, total: Term, house: Term) -> Formula:
        """The state is below its quota at this house."""
        return self.seats * total < house * self.votes

    @property
    def is_due(self) -> Formula:
        return self.lower_quota > self.seats

    def need(self, encoding: Encoding) -> Term:
        """The seats that the state lacks to its lower quota."""
        return encoding.maximum(self.lower_quota - self.seats, 0)

    def outranks(self, other: _State) -> Formula:
        return self.votes * other.signpost > other.votes * self.signpost


def _takes_the_seat(
    encoding: Encoding, pair: Sequence[_State], i: int, total: Term, house: Term, slack: Term
) -> Formula:
    """State i of the pair is eligible, and the other is not eligible with a stronger claim.

    `slack` is what the needs of all the other states leave of the seats up to the later house.
    """
    tight = Sum(state.need(encoding) for state in pair) >= slack
    eligible = [state.has_room(total, house) & Implies(tight, state.is_due) for state in pair]
    return eligible[i] & ~(eligible[1 - i] & pair[1 - i].outranks(pair[i]))


def _order_matters(encoding: Encoding) -> None:
    a, b = _State.unknown(encoding), _State.unknown(encoding)
    rest = encoding.positive(), encoding.integer(1), encoding.integer()
    encoding.assume(~Iff(_takes_the_seat(encoding, (a, b), 0, *rest), _takes_the_seat(encoding, (b, a), 1, *rest)))


def _scale_matters(encoding: Encoding) -> None:
    a, b = _State.unknown(encoding), _State.unknown(encoding)
    total, house, factor = encoding.positive(), encoding.integer(1), encoding.positive()
    large, other = (state._replace(votes=state.votes * factor) for state in (a, b))
    same = (
        Iff(test(a, total, house), test(large, total * factor, house))
        for test in (_State.has_room, _State.has_lower_quota)
    )
    encoding.assume(~And(same, Iff(a.outranks(b), large.outranks(other))))


def _no_state_has_room(encoding: Encoding) -> None:
    """One more state without room, added to a sum over such states. Over all states, the sum would be H ≥ H + 1."""
    state, total, house = _State.unknown(encoding), encoding.positive(), encoding.integer(1)
    votes, seats = encoding.real(0), encoding.real(0)
    encoding.assume(seats * total >= house * votes, ~state.has_room(total, house))
    encoding.assume((seats + state.seats) * total < house * (votes + state.votes))


def _no_due_state_has_room(encoding: Encoding) -> None:
    """The same for the needs of the states that are due, α seats on. Over them all, the sum would be below α."""
    state, total, house = _State.unknown(encoding), encoding.positive(), encoding.integer(1)
    votes, needs, further = encoding.real(0), encoding.real(0), encoding.real(0)
    encoding.assume(
        needs * total <= further * votes, ~state.has_room(total, house), state.has_lower_quota(total, house + further)
    )
    encoding.assume((needs + state.lower_quota - state.seats) * total > further * (votes + state.votes))


def _smaller_state_draws_ahead(encoding: Encoding) -> None:
    small, total, house, later = _State.unknown(encoding), encoding.positive(), encoding.integer(1), encoding.integer(1)
    large = small._replace(votes=small.votes + encoding.positive())
    due = [state.votes * later >= (state.seats + 1) * total for state in (small, large)]
    as_eligible = Implies(small.has_room(total, house), large.has_room(total, house)) & Implies(*due)
    encoding.assume(small.signpost > 0, ~(as_eligible & large.outranks(small)))


def _starts_at_zero(signposts: Signposts, encoding: Encoding) -> None:
    encoding.assume(signposts.is_zero(encoding, encoding.integer(0)))


def _a_step_breaks_quota(encoding: Encoding) -> None:
    """One state, before and after a step. That it then lacks no seat to its lower quota is the invariant at α = 0."""
    seats, gain = encoding.integer(0), encoding.integer(0, 1)
    before = encoding.real(0)
    after = before + encoding.positive(1)
    encoding.assume(in_quota(seats, before), (gain == 0) | (after > seats), Not(after >= seats + gain + 1))
    encoding.assume(Not(in_quota(seats + gain, after)))


def _too_many_lack_at_first(encoding: Encoding) -> None:
    """One more state, added to a sum of lower quotas at the house α. Over all states, the sum would be above α."""
    needs, quotas, quota = encoding.integer(0), encoding.real(0), encoding.real(0)
    encoding.assume(needs <= quotas, needs + encoding.floor(quota) > quotas + quota)


def _too_many_lack_after_a_step(encoding: Encoding) -> None:
    """A state takes a seat at the house H, after which H + α is only α − 1 seats away.

    `others` is what the other states lack there. If H + α is tight, the state is due by the first tight house. That is
    no later, so the state's quota there is no larger.
    """
    alpha, others, seats = encoding.integer(1), encoding.integer(0), encoding.integer(0)
    earlier_quota = encoding.real(0)
    lower_quota = encoding.floor(earlier_quota + encoding.real(0))
    before, after = (others + encoding.maximum(lower_quota - held, 0) for held in (seats, seats + 1))
    encoding.assume(before <= alpha, Implies(before >= alpha, earlier_quota >= seats + 1), after > alpha - 1)


# Balinski and Young's invariant: the seats that the states lack to their lower quotas at H + α never exceed α.
QUOTA_LEMMAS = (
    Lemma("a step to an eligible state keeps quota", _a_step_breaks_quota),
    Lemma("at first, at most α seats are lacking at the house α", _too_many_lack_at_first, linear=True),
    Lemma("after a step, at most α seats are still lacking α houses on", _too_many_lack_after_a_step, linear=True),
)


def step_by_step(signposts: Signposts, prop: str) -> Iterator[Argument]:
    """The proof by induction on the steps for the property of this name, if it has one."""
    lemmas = {
        "anonymity": [Lemma("a step does not read the order of the states", _order_matters)],
        "homogeneity": [Lemma("a step reads only the proportions of the votes", _scale_matters)],
        "house-monotonicity": [
            Lemma("some state is below its next quota", _no_state_has_room),
            Lemma("so is some state that is due by a tight house", _no_due_state_has_room),
        ],
        "concordance": [
            Lemma("no claim is infinite", partial(_starts_at_zero, signposts)),
            Lemma("of two states with equal seats, the smaller never gets the next", _smaller_state_draws_ahead),
        ],
    }
    if prop in lemmas:
        yield Argument("induction on the steps", "what holds of every step holds at every house", lemmas[prop])
