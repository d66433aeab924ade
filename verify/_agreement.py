"""For one election: do a method's constraints admit exactly the outcomes of its exact code?

The queries are built by the same scenes that `check` uses, with the votes pinned afterwards.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, islice

from seatproof.methods import And, Election, FaultError, Formula, Method, Or, Term
from seatproof.methods._encoding import FINEST, Encoding, Unsupported
from seatproof.methods._errors import LimitError, RulesError
from seatproof.methods._method import is_outcome, solve
from seatproof.methods._numbers import Exact, simplest
from seatproof.methods._outcomes import Seats
from seatproof.methods._terms import Sum, term
from seatproof.specs import get_property
from seatproof.specs._catalog import DEFAULT_PROPERTY

from ._obligations import AnyHouse, Case, Refinement, any_house_scene, fixed_scene, parameter_of
from ._question import EVERY_HOUSE, Question
from ._solver import Answer, ask

_UNSPLIT_HOUSE = 8
"""Above this, a method that is searched outcome by outcome is only checked that way."""


def equal(terms: Sequence[Term], values: Sequence[Exact]) -> Formula:
    return And(one == value for one, value in zip(terms, values, strict=True))


@dataclass(frozen=True)
class Sample:
    """An election, with the value of the method's parameter where it has one."""

    method: Method
    votes: tuple[Exact, ...]
    house: int
    parameter: Exact | None = None
    deadline: float | None = None

    @property
    def concrete(self) -> Method:
        return self.method if self.parameter is None else self.method._at(self.parameter)

    @property
    def shares(self) -> list[Fraction]:
        return [Fraction(vote, sum(self.votes)) for vote in self.votes]

    def outcomes(self) -> set[Seats]:
        try:
            return set(solve(self.concrete, self.votes, self.house))
        except RulesError:
            return set()

    def reordered(self, order: Sequence[int]) -> Sample:
        return replace(self, votes=tuple(self.votes[i] for i in order))

    def fault(self, what: str) -> FaultError:
        name = " ".join([self.concrete.name, *self.method._flags()])
        return FaultError(f"{name} on votes {','.join(map(str, self.votes))} with house {self.house}: {what}.")

    def ask(self, encoding: Encoding, *facts: Formula, wanted: Sequence[Term] = ()) -> Answer:
        """Decide the encoding with these facts added, without keeping them."""
        pins = [
            encoding.parameter(one) == self.parameter
            for one in [self.method._parameter]
            if one and self.parameter is not None
        ]
        extra = And(facts, pins).text
        return ask(f"{encoding.script()}(assert {extra})\n", wanted, deadline=self.deadline, limited=True)

    def pin_loosely(self, election: Election, states: Sequence[int]) -> Formula:
        """Tie an election with an unknown house to these states of the sample."""
        shares = [self.shares[i] for i in states]
        quotas = [share * self.house for share in shares]
        as_quotas = election.encoding.real_only and self.method.homogeneous
        votes = quotas if as_quotas else [self.votes[i] for i in states]
        pins = equal(election.quotas, quotas), equal(election.shares, shares), equal(election.votes, votes)
        return And(pins, election.house == self.house)


@dataclass(frozen=True)
class _Form:
    """`seats` is an outcome of the sample exactly when `admitted` holds, given `pins`."""

    name: str
    sample: Sample
    encoding: Encoding
    pins: Formula
    seats: Sequence[Term]
    admitted: Formula
    loose: bool = False
    """It may admit more by design."""


def _disagreement(form: _Form) -> str | None:
    sample, exact = form.sample, form.sample.outcomes()
    if any(seat.value is not None for seat in form.seats):
        exact &= {tuple(int(seat.constant) for seat in form.seats)}
    listed = Or(equal(form.seats, seats) for seats in sorted(exact))

    def found(*facts: Formula) -> Seats | None:
        answer = sample.ask(form.encoding, form.pins, *facts, wanted=form.seats)
        if answer.status == "unknown":
            raise LimitError("the solver gave up")
        return tuple(int(answer.value(seat)) for seat in form.seats) if answer.status == "sat" else None

    for seats in sorted(exact)[:3] if not form.loose else sorted(exact):
        if found(equal(form.seats, seats), form.admitted) is None:
            return f"the exact method gives {seats}, which the constraints ({form.name}) do not admit"
    if form.loose or (form.encoding.open_ends and found(Or(form.encoding.open_ends)) is not None):
        return None if form.loose else _disagreement(replace(form, loose=True))
    if (extra := found(form.admitted, ~listed)) is not None:
        return f"the constraints ({form.name}) admit {extra}, which the exact method does not give"
    if (missing := found(~form.admitted, listed)) is not None:
        return f"the exact method gives {missing}, which the constraints ({form.name}) can reject"
    return None


def _fixed_forms(sample: Sample) -> Iterator[Callable[[int], _Form]]:
    method, count = sample.method, len(sample.votes)
    question = Question(method, get_property(DEFAULT_PROPERTY), EVERY_HOUSE, EVERY_HOUSE)

    def form(
        part: str, one: Sample, outcome: Seats | None = None, house: int = 0, fixed: Seats = ()
    ) -> Callable[[int], _Form]:
        def make(level: int) -> _Form:
            scene = fixed_scene(question, Case(part, count, one.house, (), outcome), Refinement(level), one.deadline)
            parameter_of(question, scene.encoding)
            first = scene.election
            pins = equal(first.votes, one.votes if first.total.value is None else one.shares)
            election = first.at(house) if house else first
            seats = [term(k) for k in fixed] if fixed else election.seats()
            name = "on votes" if first.total.value is None else "on shares"
            judged = replace(one, house=election.size)
            return _Form(name, judged, scene.encoding, pins, seats, is_outcome(method, election, seats))

        return make

    by_votes = sorted(range(count), key=lambda i: -sample.votes[i])
    ordered = sample.reordered(by_votes) if method.anonymous else sample
    if not method._split_by_outcome or sample.house <= _UNSPLIT_HOUSE:
        yield form(DEFAULT_PROPERTY, ordered)
        if method.homogeneous:
            yield form("homogeneity", ordered)
    for seats in sorted(sample.outcomes())[:2] if method._split_by_outcome else ():
        order = sorted(by_votes, key=lambda i: -seats[i])
        one, outcome = sample.reordered(order), tuple(seats[i] for i in order)
        yield form(DEFAULT_PROPERTY, one, outcome)
        yield form(DEFAULT_PROPERTY, one, outcome, fixed=outcome)
        yield form(DEFAULT_PROPERTY, one, outcome, house=2 * sample.house // 3 or 2)


def _any_house_forms(sample: Sample) -> Iterator[_Form]:
    method, states = sample.method, range(len(sample.votes))
    # Anonymity leaves the states unsorted, so the sample fits as it is.
    question = Question(method, get_property("anonymity"), EVERY_HOUSE, EVERY_HOUSE)
    for kind in method._forms:
        scene = any_house_scene(question, AnyHouse("anonymity", len(states), kind, True, EVERY_HOUSE), sample.deadline)
        election, seats, encoding = scene.election, scene.seats, scene.encoding
        try:
            admitted = {"any house": scene._admits(method, election, seats)}
            if method.anonymous and (method._pairwise or method._split_by_outcome) and len(states) > 1:
                pairs = (
                    is_outcome(method, election.view(pair), [seats[i] for i in pair])
                    for pair in combinations(states, 2)
                )
                admitted["pair by pair"] = And(Sum(seats) == election.house, pairs)
        except Unsupported as error:
            raise sample.fault(f"it declares any_house, but {error}") from None
        # Over the reals, only the solver's word that the seats are whole is missing; the pins supply it.
        whole = And(Or(seat == k for k in range(sample.house + 1)) for seat in seats) if encoding.real_only else And()
        pins = sample.pin_loosely(election, states) & whole
        for name, formula in admitted.items():
            loose = encoding.approximate or method._split_by_outcome
            yield _Form(f"{name}, {kind}", sample, encoding, pins, seats, formula, loose)


def _check_declarations(sample: Sample) -> None:
    method, exact, count = sample.method, sample.outcomes(), len(sample.votes)
    for seats in exact:
        if len(seats) != count or sum(seats) != sample.house or any(type(k) is not int or k < 0 for k in seats):
            raise sample.fault(f"the exact method gives {seats}, which does not fill the house with whole seats")
        if method.keeps_quota and any(
            abs(k - p * sample.house) >= 1 for k, p in zip(seats, sample.shares, strict=True)
        ):
            raise sample.fault(f"it declares keeps_quota, but gives {seats}")
    for factor in (Fraction(1, 7), 1000, 10**12) if method.homogeneous else ():
        if replace(sample, votes=tuple(simplest(vote * factor) for vote in sample.votes)).outcomes() != exact:
            raise sample.fault(f"it declares homogeneous, but multiplying the votes by {factor} changes the outcome")
    for order in ([*range(1, count), 0], range(count)[::-1]) if method.anonymous else ():
        if sample.reordered(order).outcomes() != {tuple(seats[i] for i in order) for seats in exact}:
            raise sample.fault("it declares anonymous, but the order of the states changes the outcome")


def check_method(sample: Sample) -> None:
    """Raise FaultError if the two encodings disagree on the sample, or a declaration is false there."""
    _check_declarations(sample)
    for make in _fixed_forms(sample):
        for level in range(FINEST + 1):
            form = make(level)
            if (problem := _disagreement(form)) is None:
                break
            if not form.encoding.approximate or level == FINEST:
                raise form.sample.fault(problem)
    for problem in islice(filter(None, map(_disagreement, _any_house_forms(sample))), 1):
        raise sample.fault(problem)
