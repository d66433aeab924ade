"""For one election: do a method's constraints admit exactly the outcomes of its exact code?

The queries are built by the same scenes that `check` uses, with the votes pinned afterwards.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import combinations, islice

from seatproof.methods._base import Election, ProvableMethod, Seats, is_outcome, solve
from seatproof.methods._basics import Exact, FaultError, LimitError, RulesError, simplest
from seatproof.methods._terms import FINEST, And, Encoding, Formula, Iff, Or, Sum, Term, Unsupported, equal, term
from seatproof.specs._base import as_provable
from seatproof.specs._properties import DEFAULT_PROPERTY

from ..._sampling import small_votes
from ..._search import (
    EVERY_HOUSE,
    Answer,
    AnyHouse,
    Case,
    Question,
    Refinement,
    any_house_scene,
    ask,
    fixed_scene,
    parameter_of,
)
from .comparator import with_given_votes

_UNSPLIT_SIZE = 60
"""Above this for house × states², a method that is searched outcome by outcome is only checked that way."""


@dataclass(frozen=True)
class PinnedElection:
    """An election, with the value of the method's parameter where it has one."""

    method: ProvableMethod
    votes: tuple[Exact, ...]
    house: int
    parameter: Exact | None = None
    deadline: float | None = None

    @property
    def concrete(self) -> ProvableMethod:
        return self.method if self.parameter is None else self.method.at(self.parameter)

    @property
    def shares(self) -> list[Fraction]:
        return [Fraction(vote, sum(self.votes)) for vote in self.votes]

    def outcomes(self) -> set[Seats]:
        try:
            return set(solve(self.concrete, self.votes, self.house))
        except RulesError:
            return set()

    def reordered(self, order: Sequence[int]) -> PinnedElection:
        return replace(self, votes=tuple(self.votes[i] for i in order))

    def fault(self, what: str) -> FaultError:
        name = " ".join([self.concrete.name, *self.method.flags()])
        election = f"votes {','.join(map(str, self.votes))} with house {self.house}"
        return FaultError(f"The two encodings disagree. {name} on {election}: {what}.")

    def ask(self, encoding: Encoding, *facts: Formula, wanted: Sequence[Term] = ()) -> Answer:
        """Decide the encoding with these facts added, and without keeping them."""
        interval = self.method.parameter
        pins = [] if interval is None or self.parameter is None else [encoding.parameter(interval) == self.parameter]
        extra = And(facts, pins).text
        return ask(f"{encoding.script()}(assert {extra})\n", wanted, deadline=self.deadline, limited=True)

    def pin_loosely(self, election: Election, states: Sequence[int], scale_free: bool = True) -> Formula:
        """Tie an election with an unknown house to these states of the sample."""
        shares = [self.shares[i] for i in states]
        quotas = [share * self.house for share in shares]
        as_quotas = election.encoding.real_only and self.method.homogeneous and scale_free
        votes = quotas if as_quotas else [self.votes[i] for i in states]
        pins = equal(election.quotas, quotas), equal(election.shares, shares), equal(election.votes, votes)
        return And(pins, election.house == self.house)


@dataclass(frozen=True)
class _Form:
    """`seats` is an outcome of the sample exactly when `admitted` holds, once the sample is pinned."""

    name: str
    sample: PinnedElection
    encoding: Encoding
    pin: Callable[[PinnedElection], Formula]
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
        answer = sample.ask(form.encoding, form.pin(sample), *facts, wanted=form.seats)
        if answer.status == "unknown":
            raise LimitError("the solver gave up")
        return tuple(int(answer.value(seat)) for seat in form.seats) if answer.status == "sat" else None

    loose = form.loose or (bool(form.encoding.open_ends) and found(Or(form.encoding.open_ends)) is not None)
    # Where the form is exact, one outcome shows that it can be met at all, and the next query does the rest.
    for seats in sorted(exact)[: None if loose else 1]:
        if found(equal(form.seats, seats), form.admitted) is None:
            return f"the exact method gives {seats}, which the constraints ({form.name}) do not admit"
    if loose or (odd := found(~Iff(form.admitted, listed))) is None:
        return None
    if odd in exact:
        return f"the exact method gives {odd}, which the constraints ({form.name}) can reject"
    return f"the constraints ({form.name}) admit {odd}, which the exact method does not give"


def _fixed_forms(sample: PinnedElection) -> Iterator[Callable[[int], _Form]]:
    method, count = sample.method, len(sample.votes)
    question = Question(method, as_provable(DEFAULT_PROPERTY), EVERY_HOUSE, EVERY_HOUSE)

    def form(
        part: str, one: PinnedElection, outcome: Seats | None = None, house: int = 0, fixed: Seats = ()
    ) -> Callable[[int], _Form]:
        def make(level: int) -> _Form:
            scene = fixed_scene(question, Case(part, count, one.house, (), outcome), Refinement(level), one.deadline)
            parameter_of(question, scene.encoding)
            first = scene.election

            def pin(given: PinnedElection) -> Formula:
                return equal(first.votes, given.votes if first.total.value is None else given.shares)

            election = first.at(house) if house else first
            seats = [term(k) for k in fixed] if fixed else election.seats()
            name = "on votes" if first.total.value is None else "on shares"
            judged = replace(one, house=election.size)
            return _Form(name, judged, scene.encoding, pin, seats, is_outcome(method, election, seats))

        return make

    by_votes = sorted(range(count), key=lambda i: -sample.votes[i])
    ordered = sample.reordered(by_votes) if method.anonymous else sample
    if not method.splitting or sample.house * count * count <= _UNSPLIT_SIZE:
        yield form(DEFAULT_PROPERTY, ordered)
        if method.homogeneous:
            yield form("homogeneity", ordered)
    for seats in sorted(sample.outcomes())[:1] if method.splitting else ():
        order = sorted(by_votes, key=lambda i: -seats[i])
        one, outcome = sample.reordered(order), tuple(seats[i] for i in order)
        yield form(DEFAULT_PROPERTY, one, outcome)
        yield form(DEFAULT_PROPERTY, one, outcome, fixed=outcome)
        yield form(DEFAULT_PROPERTY, one, outcome, house=2 * sample.house // 3 or 2)


def _constant(pins: Formula, _: PinnedElection) -> Formula:
    return pins


def _any_house_forms(sample: PinnedElection) -> Iterator[_Form]:
    method, states = sample.method, range(len(sample.votes))
    # Anonymity leaves the states unsorted, so the sample fits as it is.
    question = Question(method, as_provable("anonymity"), EVERY_HOUSE, EVERY_HOUSE)
    for kind in method.forms:
        scene = any_house_scene(question, AnyHouse("anonymity", len(states), kind, True, EVERY_HOUSE), sample.deadline)
        election, seats, encoding = scene.election, scene.seats, scene.encoding
        try:
            admitted = {"any house": scene._admits(method, election, seats)}
        except Unsupported as error:
            raise sample.fault(f"it declares any_house, but {error}") from None
        if method.anonymous and (method.pairwise or method.summarised) and len(states) > 1:
            pairs = (
                is_outcome(method, election.view(pair), [seats[i] for i in pair]) for pair in combinations(states, 2)
            )
            with suppress(Unsupported):  # Its tests look beyond their states, so no proof goes pair by pair.
                admitted["pair by pair"] = And(Sum(seats) == election.house, pairs)
        # Over the reals, only the solver's word that the seats are whole is missing; the pins supply it.
        whole = And(Or(seat == k for k in range(sample.house + 1)) for seat in seats) if encoding.real_only else And()
        pins = sample.pin_loosely(election, states) & whole
        for name, formula in admitted.items():
            loose = encoding.approximate or method.summarised
            yield _Form(f"{name}, {kind}", sample, encoding, partial(_constant, pins), seats, formula, loose)


def _check_declarations(sample: PinnedElection) -> None:
    method, exact, count = sample.method, sample.outcomes(), len(sample.votes)
    for seats in exact:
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


def check_given(sample: PinnedElection) -> None:
    """Raise FaultError if the constraints, with the votes filled in, admit other seats than the exact method gives."""
    election = with_given_votes(sample.votes, sample.house, sample.deadline)
    seats = election.seats()
    admitted = is_outcome(sample.concrete, election, seats)
    if problem := _disagreement(_Form("on given votes", sample, election.encoding, lambda _: And(), seats, admitted)):
        raise sample.fault(problem)


def check_method(sample: PinnedElection) -> None:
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


def sweep(method: ProvableMethod, states: int, house: int, most: int, deadline: float | None) -> None:
    """Compare the encodings on every election of this size with votes up to `most`, in one query."""
    values = [None] if method.parameter is None else [method.parameter.low]
    every = small_votes(states, most, falling=method.anonymous)
    samples = [PinnedElection(method, votes, house, value, deadline) for votes in every for value in values]
    form = next(_fixed_forms(samples[0]))(1)
    encoding, which = form.encoding, form.encoding.integer(0, len(samples) - 1)
    admitted, wrong = encoding.named(form.admitted), []
    for place, sample in enumerate(samples):
        listed = Or(equal(form.seats, seats) for seats in sorted(sample.outcomes()))
        wrong.append(And(which == place, form.pin(sample), ~Iff(admitted, listed)))
    suspects: list[int] = []
    while len(suspects) < 3:
        unseen = Or(wrong), And(which != place for place in suspects)
        answer = samples[0].ask(encoding, *unseen, wanted=[which])
        if answer.status != "sat":
            return
        while answer.status == "sat":  # The samples run from small to large, and the smallest is the one to show.
            first = int(answer.value(which))
            answer = samples[0].ask(encoding, *unseen, which < first, wanted=[which])
        suspects.append(first)
        check_method(samples[suspects[-1]])  # It raises, unless the query was merely loose there.
