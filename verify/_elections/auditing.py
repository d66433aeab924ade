"""`audit`: which properties fail for given votes, over a range of house sizes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from seatproof.methods._base import Misbehaved, solve
from seatproof.methods._basics import InputError, LimitError, RulesError, WholeRange, WholeRangeLike
from seatproof.specs._base import (
    Apportioner,
    Property,
    ProvableProperty,
    Violation,
    as_provable,
    first_violation,
    shown_names,
    some,
    trials,
)
from seatproof.specs._properties import failure_of

from .._loading import guarded
from .._tracing import MethodLike
from .audit_result import AuditResult, audited_by_default
from .ballots import Ballots, SeatLimit, VotesLike, replaced_names, unmet_minimums
from .thresholds import OwnThresholds

MOST_HOUSES = 100_000
_MOST_CELLS = 20_000_000


def _chosen(asked: str | Property | Sequence[str | Property] | None) -> list[ProvableProperty]:
    """The properties to audit. One that is made of several is audited part by part."""
    if not asked:
        return audited_by_default()
    chosen = [
        as_provable(choice, proving=False) for choice in ([asked] if isinstance(asked, str | Property) else asked)
    ]
    for prop in chosen:
        if prop.two_elections:
            raise InputError(f"{prop.name} compares two elections, so an audit cannot show it. Use `check`.")
    return list({part.name: part for prop in chosen for part in prop.parts}.values())


def _houses(sizes: WholeRange, parties: int) -> range:
    """The houses of the range, provided that an audit can go through them."""
    if sizes.high is None:
        raise InputError(
            "An audit needs a range of houses with an end, such as 50..1000. For every house, use `check`."
        )
    if sizes.high - sizes.low >= MOST_HOUSES or (sizes.high - sizes.low + 1) * parties > _MOST_CELLS:
        raise LimitError(
            f"An audit takes at most {MOST_HOUSES:,} houses, and {_MOST_CELLS:,} for houses times parties."
        )
    return sizes.up_to(0)


def audit(
    method: MethodLike,
    votes: VotesLike,
    house: WholeRangeLike,
    *,
    property: str | Property | Sequence[str | Property] | None = None,
    threshold: object = None,
    threshold_for: OwnThresholds = None,
    exempt: Sequence[object] = (),
    min_seats: SeatLimit = None,
    max_seats: SeatLimit = None,
    progress: Callable[[str], None] | None = None,
) -> AuditResult:
    """Try properties on one election, for each house of a range. The default is all that one election can show."""
    ballots, sizes = Ballots.read(votes), WholeRange.parse(house, "The house")
    ruled = ballots.ruled(method, threshold, exempt, min_seats, max_seats, threshold_for=threshold_for)
    chosen, houses = _chosen(property), _houses(sizes, len(ballots.votes))

    # A party without votes is not in the election, so it is set aside and put back for the report.
    running = [i for i, vote in enumerate(ballots.votes) if vote or ruled.is_function]
    positive = tuple(ballots.votes[i] for i in running)
    apportioner = Apportioner(ruled.among(running), set_aside=frozenset(range(len(ballots.votes))) - {*running})
    failures: dict[str, dict[int, Violation]] = {prop.name: {} for prop in chosen}
    names, skipped = tuple(failures), []
    with guarded(used=[ruled, *chosen]):
        for size in houses:
            if progress:
                progress(f"house {size}")
            for prop in chosen:
                try:
                    first = first_violation(prop, trials(prop, apportioner, positive, size))
                    first = first and _with_empty_parties(first, running, apportioner)
                except Misbehaved as error:
                    first = failure_of(error)
                if first:  # A method that misbehaves does so for every property, and is reported once.
                    failures.setdefault(first.property, {}).setdefault(size, first)
            with suppress(Misbehaved):
                if apportioner.outcomes(positive, size) is None:
                    skipped.append(str(size))
    if len(skipped) == len(houses):
        solve(ruled, ballots.votes, houses[0])  # This raises the error that names the rule, where there is one.
        raise RulesError("The rules cannot be met for any of these houses.")
    notes = sorted(apportioner.shortened) + unmet_minimums(ruled, shown_names(ballots.names), ballots.votes)
    notes += replaced_names(ruled, ballots.names)
    if skipped:
        notes.append(f"the rules cannot be met for house {some(skipped)}; those were skipped")
    violations = tuple(violation for by_house in failures.values() for violation in by_house.values())
    at = tuple(size for by_house in failures.values() for size in by_house)
    return AuditResult(ballots.names, ballots.votes, houses, names, violations, tuple(notes), ruled, at)


def _with_empty_parties(violation: Violation, running: list[int], apportioner: Apportioner) -> Violation:
    """The violation, with the parties that were set aside back in their places."""
    if not apportioner.set_aside:
        return violation
    widened = apportioner.widened
    instances = tuple(
        replace(instance, votes=widened(instance.votes), seats=widened(instance.seats))
        if instance.states is None
        else replace(instance, states=tuple(running[i] for i in instance.states))
        for instance in violation.instances
    )
    demanded = violation.demanded
    if demanded is not None and instances[-1].states is None:
        demanded = widened(demanded)
    states = tuple(running[i] for i in violation.states)
    return replace(violation, instances=instances, states=states, demanded=demanded)
