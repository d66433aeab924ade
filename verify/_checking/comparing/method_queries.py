"""Checking, for one election, that a method's constraints admit exactly the outcomes of its exact code.

The queries are built by the same scenes that `check` uses, for unknown votes. They are then *pinned*: told the votes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import combinations

from seatproof.methods._base import Election, ProvableMethod, Seats, election_text, is_outcome
from seatproof.methods._basics import Exact, FaultError, LimitError, simplest
from seatproof.methods._terms import FINEST, And, Encoding, Formula, Iff, Or, Sum, Term, Unsupported, equal, term
from seatproof.specs._base import as_provable
from seatproof.specs._properties import DEFAULT_PROPERTY

from ..._sampling import small_votes
from ..._search import Answer, AnyHouse, Case, Question, Refinement, any_house_scene, ask, fixed_scene
from .comparator import exact_outcomes, with_given_votes

SCALE_FACTORS = Fraction(1, 7), 1000, 10**12
"""A declaration of homogeneity is tried with the votes multiplied by each of these."""
_UNSPLIT_SIZE = 60
"""Above this for house × states², a method that is searched outcome by outcome is only checked that way."""


@dataclass(frozen=True)
class PinnedElection:
    """An election that queries are pinned to, with the value of the method's parameter where it has one."""

    method: ProvableMethod
    votes: tuple[Exact, ...]
    house: int
    parameter: Exact | None = None
    deadline: float | None = None

    @property
    def concrete(self) -> ProvableMethod:
        """The method at that value."""
        return self.method if self.parameter is None else self.method.at(self.parameter)

    @property
    def shares(self) -> list[Fraction]:
        return [Fraction(vote, sum(self.votes)) for vote in self.votes]

    def outcomes(self) -> set[Seats]:
        return set(exact_outcomes(self.concrete, self.votes, self.house))

    def reordered(self, order: Sequence[int]) -> PinnedElection:
        return replace(self, votes=tuple(self.votes[i] for i in order))

    def scaled(self, factor: Exact) -> PinnedElection:
        return replace(self, votes=tuple(simplest(vote * factor) for vote in self.votes))

    def fault(self, what: str) -> FaultError:
        name = " ".join([self.concrete.name, *self.method.flags()])
        return FaultError(f"The two encodings disagree. {name} on {election_text(self.votes, self.house)}: {what}.")

    def ask(self, encoding: Encoding, *facts: Formula, wanted: Sequence[Term] = ()) -> Answer:
        """Decide the encoding with these facts added, and without keeping them."""
        interval = self.method.parameter
        pins = [] if interval is None or self.parameter is None else [encoding.parameter(interval) == self.parameter]
        extra = And(facts, pins).text
        return ask(f"{encoding.script()}(assert {extra})\n", wanted, deadline=self.deadline, limited=True)

    def pin_loosely(self, election: Election, states: Sequence[int], scale_free: bool = True) -> Formula:
        """That an election with an unknown house has the votes of these states, and this house."""
        shares = [self.shares[i] for i in states]
        quotas = [share * self.house for share in shares]
        as_quotas = election.encoding.real_only and self.method.homogeneous and scale_free
        votes = quotas if as_quotas else [self.votes[i] for i in states]
        pins = equal(election.quotas, quotas), equal(election.shares, shares), equal(election.votes, votes)
        return And(pins, election.house == self.house)


@dataclass(frozen=True)
class _QueryForm:
    """One way in which a search states the method: once pinned, `admitted` should hold exactly for the outcomes."""

    name: str
    sample: PinnedElection
    encoding: Encoding
    pin: Callable[[PinnedElection], Formula]
    seats: Sequence[Term]
    admitted: Formula
    loose: bool = False
    """It may admit more than the outcomes by design, and so must only miss none."""


def _disagreement(form: _QueryForm) -> str | None:
    """How the form differs from the exact method on its election, if it does."""
    sample, exact = form.sample, form.sample.outcomes()
    if any(seat.value is not None for seat in form.seats):
        exact &= {tuple(int(seat.constant) for seat in form.seats)}
    is_listed = Or(equal(form.seats, seats) for seats in sorted(exact))

    def seats_where(*facts: Formula) -> Seats | None:
        answer = sample.ask(form.encoding, form.pin(sample), *facts, wanted=form.seats)
        if answer.status == "unknown":
            raise LimitError("the solver gave up")
        return tuple(int(answer.value(seat)) for seat in form.seats) if answer.status == "sat" else None

    loose = form.loose or (bool(form.encoding.open_ends) and seats_where(Or(form.encoding.open_ends)) is not None)
    # Where the form is exact, one outcome shows that it can be met at all, and the next query does the rest.
    for seats in sorted(exact)[: None if loose else 1]:
        if seats_where(equal(form.seats, seats), form.admitted) is None:
            return f"the exact method gives {seats}, which the constraints ({form.name}) do not admit"
    if loose or (wrong := seats_where(~Iff(form.admitted, is_listed))) is None:
        return None
    if wrong in exact:
        return f"the exact method gives {wrong}, which the constraints ({form.name}) can reject"
    return f"the constraints ({form.name}) admit {wrong}, which the exact method does not give"


def _fixed_form(
    sample: PinnedElection, part: str, level: int, outcome: Seats | None = None, house: int = 0, fixed: bool = False
) -> _QueryForm:
    """The method as the scene of one case of this property states it, at one level of refinement.

    With `outcome`, the case is one of a search that goes outcome by outcome. Then `fixed` judges that outcome alone,
    and `house` judges the related election with this other house.
    """
    question = Question(sample.method, as_provable(DEFAULT_PROPERTY))
    case = Case(part, len(sample.votes), sample.house, (), outcome)
    scene = fixed_scene(question, case, Refinement(level), sample.deadline)
    first, on_votes = scene.election, scene.election.total.value is None

    def pin(given: PinnedElection) -> Formula:
        return equal(first.votes, given.votes if on_votes else given.shares)

    election = first.at(house) if house else first
    seats = [term(k) for k in outcome] if outcome and fixed else election.seats()
    admitted, judged = is_outcome(sample.method, election, seats), replace(sample, house=election.size)
    return _QueryForm("on votes" if on_votes else "on shares", judged, scene.encoding, pin, seats, admitted)


def _fixed_forms(sample: PinnedElection) -> Iterator[Callable[[int], _QueryForm]]:
    """Each form with a fixed house that a search could build, as a function of the level of refinement."""
    method, count = sample.method, len(sample.votes)
    by_votes = sorted(range(count), key=lambda i: -sample.votes[i])
    ordered = sample.reordered(by_votes) if method.anonymous else sample
    if not method.splitting or sample.house * count * count <= _UNSPLIT_SIZE:
        yield partial(_fixed_form, ordered, DEFAULT_PROPERTY)
        if method.homogeneous:  # This property's scene leaves the total of the votes open.
            yield partial(_fixed_form, ordered, "homogeneity")
    if method.splitting and (seats := min(sample.outcomes(), default=None)):
        order = sorted(by_votes, key=lambda i: -seats[i])
        form = partial(_fixed_form, sample.reordered(order), DEFAULT_PROPERTY, outcome=tuple(seats[i] for i in order))
        yield from (form, partial(form, fixed=True), partial(form, house=2 * sample.house // 3 or 2))


def _any_house_forms(sample: PinnedElection) -> Iterator[_QueryForm]:
    """Each form with an unknown house: of the whole election, and where windows are used, pair by pair."""
    method, states = sample.method, range(len(sample.votes))
    # Anonymity leaves the states unsorted, so the sample fits as it is.
    question = Question(method, as_provable("anonymity"))
    for kind in method.forms:
        obligation = AnyHouse("anonymity", len(states), kind, True, question.house)
        scene = any_house_scene(question, obligation, sample.deadline)
        election, seats, encoding = scene.election, scene.seats, scene.encoding
        try:
            admitted = {"any house": scene._admits(method, election, seats)}
        except Unsupported as error:
            raise sample.fault(f"it declares any_house, but {error}") from None
        if method.anonymous and (method.pairwise or method.summarised) and len(states) > 1:
            views = {pair: election.view(pair) for pair in combinations(states, 2)}
            # A pair knows only that the total is no less than its own votes, so that is pinned too.
            encoding.assume(*(view.total == election.total for view in views.values()))
            pairs = (is_outcome(method, view, [seats[i] for i in pair]) for pair, view in views.items())
            with suppress(Unsupported):  # Its tests look beyond their states, so no proof goes pair by pair.
                admitted["pair by pair"] = And(Sum(seats) == election.house, pairs)
        # Over the reals, only the solver's word that the seats are whole is missing; the pins supply it.
        whole = And(Or(seat == k for k in range(sample.house + 1)) for seat in seats) if encoding.real_only else And()
        pins = sample.pin_loosely(election, states) & whole
        for name, formula in admitted.items():
            loose = encoding.approximate or method.summarised
            yield _QueryForm(f"{name}, {kind}", sample, encoding, lambda _: pins, seats, formula, loose)  # noqa: B023


def _check_declarations(sample: PinnedElection) -> None:
    """Raise FaultError if the exact code contradicts what the method declares, on this election."""
    method, exact, count = sample.method, sample.outcomes(), len(sample.votes)
    for seats in exact:
        gaps = (abs(k - share * sample.house) for k, share in zip(seats, sample.shares, strict=True))
        if method.keeps_quota and max(gaps) >= 1:
            raise sample.fault(f"it declares keeps_quota, but gives {seats}")
    for factor in SCALE_FACTORS:
        if method.homogeneous and sample.scaled(factor).outcomes() != exact:
            raise sample.fault(f"it declares homogeneous, but multiplying the votes by {factor} changes the outcome")
    for order in ([*range(1, count), 0], range(count)[::-1]):
        reordered = {tuple(seats[i] for i in order) for seats in exact}
        if method.anonymous and sample.reordered(order).outcomes() != reordered:
            raise sample.fault("it declares anonymous, but the order of the states changes the outcome")


def check_given(sample: PinnedElection) -> None:
    """Raise FaultError if the constraints, with the votes filled in, admit other seats than the exact method gives."""
    election = with_given_votes(sample.votes, sample.house, sample.deadline)
    seats = election.seats()
    admitted = is_outcome(sample.concrete, election, seats)
    if problem := _disagreement(
        _QueryForm("on given votes", sample, election.encoding, lambda _: And(), seats, admitted)
    ):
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
    if problem := next(filter(None, map(_disagreement, _any_house_forms(sample))), None):
        raise sample.fault(problem)


def sweep(method: ProvableMethod, states: int, house: int, most: int, deadline: float | None) -> None:
    """Compare the encodings on every election of this size with votes up to `most`, in one query."""
    value = None if method.parameter is None else method.parameter.low
    every = small_votes(states, most, falling=method.anonymous)
    samples = [PinnedElection(method, votes, house, value, deadline) for votes in every]
    form = next(_fixed_forms(samples[0]))(1)
    encoding, which = form.encoding, form.encoding.integer(0, len(samples) - 1)
    admitted, wrong = encoding.named(form.admitted), []
    for place, sample in enumerate(samples):
        is_listed = Or(equal(form.seats, seats) for seats in sorted(sample.outcomes()))
        wrong.append(And(which == place, form.pin(sample), ~Iff(admitted, is_listed)))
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
