"""`audit`: which properties fail for given votes, over a range of house sizes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from seatproof.methods._base import Misbehaved, ProvableMethod, solve
from seatproof.methods._basics import Exact, InputError, LimitError, RulesError, WholeRange, WholeRangeLike
from seatproof.specs._base import (
    PROPERTIES,
    Apportioner,
    Property,
    ProvableProperty,
    Violation,
    as_provable,
    count,
    first_violation,
    number,
    some,
    trials,
)
from seatproof.specs._properties import failure_of

from .._loading import guarded
from .._output import SCHEMA, Block, Facts, Headline, Page, Paragraph, Result, Table, violation_json
from .._tracing import MethodLike
from .audit_page import page_of, pictures_of
from .ballots import Ballots, SeatLimit, VotesLike

if TYPE_CHECKING:
    from .._output.pictures import Pictures

MOST_HOUSES = 100_000
_MOST_CELLS = 20_000_000
_SHOWN = 12


@dataclass(frozen=True)
class AuditResult(Result):
    names: tuple[str, ...]
    votes: tuple[Exact, ...]
    houses: range
    properties: tuple[str, ...]
    violations: tuple[Violation, ...]
    """At most one for each property and house, by property and then by house."""
    notes: tuple[str, ...]
    """What was examined only in part, or skipped."""
    _method: ProvableMethod = field(repr=False)
    _at: tuple[int, ...] = field(repr=False)
    """The audited house of each violation."""

    @property
    def method(self) -> str:
        return self._method.name

    @property
    def _status(self) -> str:
        return "failed" if self.violations else "passed"

    @property
    def _range(self) -> str:
        return str(WholeRange(self.houses[0], self.houses[-1]))

    @cached_property
    def _called(self) -> list[str]:
        """Names for a sentence, where a bare number would read as a count."""
        return [f"state {name}" if name.isdigit() else name for name in self.names]

    def to_json(self) -> dict[str, Any]:
        return {
            "schema": SCHEMA,
            "method": self.method,
            "rules": self._method.rules(),
            "house": self._range,
            "names": list(self.names),
            "votes": [number(vote) for vote in self.votes],
            "properties": list(self.properties),
            "violations": [
                {
                    **violation_json(one, self._called),
                    "house": house,
                    "names": [self.names[i] for i in one.states],
                }
                for one, house in zip(self.violations, self._at, strict=True)
            ],
            "notes": list(self.notes),
        }

    def _page(self) -> Page:
        return page_of(self, self.properties == tuple(prop.name for prop in _chosen(None)))

    def _pictures(self) -> Pictures:
        return pictures_of(self)

    def _blocks(self) -> list[Block]:
        found: dict[str, list[tuple[int, Violation]]] = {name: [] for name in self.properties}
        for house, violation in zip(self._at, self.violations, strict=True):
            found.setdefault(violation.property, []).append((house, violation))
        summary = count(len(self.violations), "violation") if self.violations else "no violation"
        rows = tuple(
            (name, str(len(hits)), some(list({self.names[i]: 0 for _, one in hits for i in one.states}), 4))
            for name, hits in found.items()
        )
        blocks: list[Block] = [
            Headline(f"{self.method} on these votes, house {self._range}: {summary}"),
            Table(("property", "houses that fail", "states hit"), rows, text_columns=frozenset({0, 2})),
        ]
        shown = len(self.violations) if len(self.properties) == 1 else _SHOWN
        for name, hits in found.items():
            if hits:
                lines = [(f"house {house}", one.explain(self._called)) for house, one in hits[:shown]]
                more = [("…", f"{len(hits) - shown} more; --property {name} lists them all")] * (len(hits) > shown)
                blocks += [Headline(name), Facts((*lines, *more))]
        return blocks + [Paragraph(f"Note: {note.rstrip('.')}.") for note in self.notes]


def _chosen(given: str | Property | Sequence[str | Property] | None) -> list[ProvableProperty]:
    if not given:
        names = (name for name, family in PROPERTIES.families.items() if family.optional or not family.example)
        return [prop for name in names if (prop := as_provable(name, proving=False)).audited]
    chosen = [as_provable(one, proving=False) for one in ([given] if isinstance(given, str | Property) else given)]
    for prop in chosen:
        if prop.two_elections:
            raise InputError(f"{prop.name} compares two elections, so an audit cannot show it. Use `check`.")
    return list({part.name: part for prop in chosen for part in prop.parts}.values())


def audit(
    method: MethodLike,
    votes: VotesLike,
    house: WholeRangeLike,
    *,
    property: str | Property | Sequence[str | Property] | None = None,
    threshold: object = None,
    exempt: Sequence[object] = (),
    min_seats: SeatLimit = None,
    max_seats: SeatLimit = None,
    progress: Callable[[str], None] | None = None,
) -> AuditResult:
    """Try properties on one election, for each house of a range. The default is all that one election can show."""
    ballots, sizes = Ballots.read(votes), WholeRange.parse(house, "The house")
    ruled, chosen = ballots.ruled(method, threshold, exempt, min_seats, max_seats), _chosen(property)
    if sizes.high is None:
        raise InputError(
            "An audit needs a range of houses with an end, such as 50..1000. For every house, use `check`."
        )
    if sizes.high - sizes.low >= MOST_HOUSES or (sizes.high - sizes.low + 1) * len(ballots.votes) > _MOST_CELLS:
        raise LimitError(
            f"An audit takes at most {MOST_HOUSES:,} houses, and {_MOST_CELLS:,} for houses times parties."
        )

    # A party without votes is not in the election, so it is set aside and put back for the report.
    running = [i for i, vote in enumerate(ballots.votes) if vote or ruled.is_function]
    positive = tuple(ballots.votes[i] for i in running)
    apportioner = Apportioner(ruled.among(running), set_aside=frozenset(range(len(ballots.votes))) - {*running})
    found: dict[str, list[tuple[int, Violation]]] = {prop.name: [] for prop in chosen}
    houses, impossible = sizes.up_to(0), []
    with guarded():
        for size in houses:
            if progress:
                progress(f"house {size}")
            for prop in chosen:
                try:
                    first = first_violation(prop, trials(prop, apportioner, positive, size))
                    first = first and _with_empty_parties(first, running, apportioner)
                except Misbehaved as error:
                    first = failure_of(error)
                if first and size not in dict(found.setdefault(first.property, [])[-1:]):
                    found[first.property].append((size, first))
            with suppress(Misbehaved):
                impossible += [size] * (apportioner.outcomes(positive, size) is None)
    if len(impossible) == len(houses):
        solve(ruled, ballots.votes, houses[0])
        raise RulesError("The rules cannot be met for any of these houses.")
    notes = sorted(apportioner.shortened)
    if impossible:
        notes.append(
            f"the rules cannot be met for house {some([str(size) for size in impossible])}; those were skipped"
        )
    hits = [hit for hits in found.values() for hit in hits]
    violations, at = tuple(one for _, one in hits), tuple(size for size, _ in hits)
    return AuditResult(
        ballots.names, ballots.votes, houses, tuple(prop.name for prop in chosen), violations, tuple(notes), ruled, at
    )


def _with_empty_parties(violation: Violation, running: list[int], apportioner: Apportioner) -> Violation:
    if not apportioner.set_aside:
        return violation
    widened = apportioner.widened
    instances = tuple(
        replace(one, votes=widened(one.votes), seats=widened(one.seats))
        if one.states is None
        else replace(one, states=tuple(running[i] for i in one.states))
        for one in violation.instances
    )
    demanded = violation.demanded
    if demanded is not None and instances[-1].states is None:
        demanded = widened(demanded)
    return replace(
        violation, instances=instances, states=tuple(running[i] for i in violation.states), demanded=demanded
    )
