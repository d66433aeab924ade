"""A clause as its checker sees it, so that a reader need not find the states or put them in order.

A clause holds its choices in their standard form, which under anonymity is sorted. Here the checker runs once more, on
a method that allows the given choices and no others. That only words a step: `Requirements.holds` is what confirms it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from seatproof.methods._base import Outcomes, Seats, splits
from seatproof.methods._basics import Exact
from seatproof.specs._base import Instance, OwnProperty, Trial, Violation

from .unknown import CheckerRun, Choice, Clause, GridVotes, Requirements, Stop, UnknownOutcomes


@dataclass(frozen=True)
class Retold:
    """The choices of a clause, each with the states in the places that they have in the paradox."""

    given: tuple[Instance, ...]
    needed: dict[Choice, Instance] = field(default_factory=dict)
    violation: Violation | None = None
    """What the given choices amount to without a needed one, where the checker can say so from those alone."""
    example: Violation | None = None
    """Where the clause stands for a paradox with every outcome but the needed ones: one of those paradoxes."""


def as_listed(choice: Choice) -> Instance:
    return Instance(choice.votes, sum(choice.seats), choice.seats)


def choice_of(requirements: Requirements, instance: Instance) -> Choice:
    return requirements.choice(tuple(map(int, instance.votes)), instance.seats)


class _WatchedRun(CheckerRun):
    """A run that notes each choice that it denies, as the checker asked about it."""

    def __init__(self, requirements: Requirements, clause: Clause) -> None:
        built_in = not isinstance(clause.prop, OwnProperty)
        narrowed = replace(requirements, only=clause.elections) if built_in else requirements
        super().__init__(narrowed, dict.fromkeys(clause.given, True), built_in)
        self.is_ruled_out = lambda _: True
        self.denied: dict[Choice, Instance] = {}
        self.made_up = False
        """The checker has worded a violation with an outcome that the clause says nothing of."""

    def outcomes(self, votes: tuple[Exact, ...], house: int, states: tuple[int, ...] | None = None) -> Outcomes | None:
        outcomes = super().outcomes(votes, house, states)
        return _WatchedOutcomes(self, votes, house, states) if isinstance(outcomes, UnknownOutcomes) else outcomes


class _WatchedOutcomes(UnknownOutcomes):
    _run: _WatchedRun

    def __init__(self, run: _WatchedRun, votes: Sequence[Exact], house: int, states: tuple[int, ...] | None) -> None:
        super().__init__(run, tuple(map(int, votes)), house)
        self._states = states

    def __contains__(self, seats: Sequence[int]) -> bool:
        allowed = super().__contains__(seats)
        if not allowed and len(seats) == len(self._votes) and sum(seats) == self._house and min(seats) >= 0:
            instance = Instance(self._votes, self._house, tuple(seats), states=self._states)
            self._run.denied.setdefault(choice_of(self._run.requirements, instance), instance)
        return allowed

    @property
    def first(self) -> Seats:
        if not self._run.built_in:
            return super().first
        self._run.made_up = True
        every = splits(len(self._votes), self._house, None)
        left = (seats for seats in every if self._run.requirements.choice(self._votes, seats) not in self._run.denied)
        return next(left, (self._house, *[0] * (len(self._votes) - 1)))


def _tellings(requirements: Requirements, clause: Clause, form: Choice, other: GridVotes | None) -> Iterator[Retold]:
    """The checker's violations for this order of the states that rest on this clause, and not on another."""
    run = _WatchedRun(requirements, clause)
    trial = Trial(form.votes, sum(form.seats), form.seats, clause.prop.name, run, _other_votes=other)
    with suppress(Stop, IndexError):  # The second: there was no outcome left to word it with.
        for violation in clause.prop.violations(trial):
            if all(choice in clause.needed or requirements.ruled_out_by(choice) for choice in run.denied):
                shown = {choice_of(requirements, instance) for instance in violation.instances}
                if not run.made_up and shown == set(clause.given):
                    yield Retold(violation.instances, dict(run.denied), violation)
                elif len(clause.given) == 1:
                    yield Retold((as_listed(form),), dict(run.denied))
            if not run.built_in:  # Only a built-in checker is known to judge each violation on its own.
                return
            run.denied, run.made_up = {}, False


def _first_telling(requirements: Requirements, clause: Clause) -> Retold | None:
    forms = requirements.forms(clause.prop, clause.given[0])
    return next((told for form in forms for told in _tellings(requirements, clause, form, clause.other_votes)), None)


def _example(requirements: Requirements, clause: Clause) -> Violation | None:
    """A paradox that arises if the election of the needed choices has some other outcome."""
    for election in dict.fromkeys(choice.election for choice in clause.needed):
        for other in requirements.choices(election):
            if other not in (*clause.given, *clause.needed) and not requirements.ruled_out_by(other):
                told = _first_telling(requirements, clause._replace(given=(*clause.given, other)))
                if told:
                    return told.violation
    return None


def retold(requirements: Requirements, clause: Clause) -> Retold:
    """The clause as its checker sees it, or else as it stands."""
    if (told := _first_telling(requirements, clause)) is None:
        return Retold(tuple(map(as_listed, clause.given)), example=_example(requirements, clause))
    if not (requirements.anonymous and clause.other_votes and told.violation):
        return told
    # The states are numbered anew, so that the election which needs a further outcome stands as it is listed.
    first, later = told.given
    order = sorted(range(len(later.votes)), key=lambda i: (later.votes[i], later.seats[i]), reverse=True)
    form = Choice(tuple(int(first.votes[i]) for i in order), tuple(first.seats[i] for i in order))
    listed = choice_of(requirements, later)
    again = _tellings(requirements, clause, form, listed.votes)
    return next((other for other in again if other.given[-1].seats == listed.seats), told)
