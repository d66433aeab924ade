"""What the page and the pictures of an audit hold."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from seatproof.methods._base import ProvableMethod
from seatproof.methods._basics import InputError
from seatproof.specs._base import ProvableProperty, Violation, as_provable, count, shown_names, written

from .._output import Facts, Headline, Page, Table, command_line, first_of, markup, repeated, worked

if TYPE_CHECKING:
    from .._output.pictures import Pictures
    from .auditing import AuditResult

_MOST_FAILURES = 50
_LONGEST_VOTES = 100_000
"""Linux refuses a single argument that is much longer."""


def _overview(result: AuditResult) -> str:
    scope = f"{result._method.full_name}, the given votes of {count(len(result.votes), 'state')}, house {result._range}"
    rows = (
        ("scope", f"{scope}, ties included"),
        ("assumes", "nothing: every house was apportioned in exact arithmetic. Other votes are not covered."),
        *(("note", note) for note in result.notes),
    )
    summary = first_of(Table, result._blocks())
    failing = frozenset(place for place, row in enumerate(summary.rows) if row[1] != "0")
    return markup.facts(Facts(rows)) + markup.table(Table(summary.header, summary.rows, failing, summary.text_columns))


def _details(result: AuditResult) -> str:
    names, parts = shown_names(result.names), []
    failures: dict[str, list[tuple[int, Violation]]] = {}
    for house, violation in zip(result._at, result.violations, strict=True):
        failures.setdefault(violation.property, []).append((house, violation))
    for name, hits in failures.items():
        parts += [
            markup.tag("h2", f"{name} at house {hits[0][0]}, step by step"),
            worked(result._method, hits[0][1], names),
        ]
        if len(hits) > 1:
            rows = tuple((f"house {house}", one.explain(names)) for house, one in hits[:_MOST_FAILURES])
            which = "All" if len(rows) == len(hits) else f"The first {len(rows)} of the"
            parts.append(markup.folded(f"{which} {len(hits):,} houses that fail {name}", markup.facts(Facts(rows))))
    votes = Table(("", "votes"), tuple(zip(names, map(written, result.votes), strict=True)))
    return "".join(
        [*parts, markup.tag("h2", "The election"), markup.folded("The votes of each state", markup.table(votes))]
    )


def _audit_words(result: AuditResult, everything: bool) -> list[str]:
    votes = ",".join(map(written, result.votes))
    return [
        *("audit", result.method),
        *(["--votes", votes] if len(votes) <= _LONGEST_VOTES else ["YOUR-VOTES.csv"]),
        *("--house", result._range),
        *repeated("--property", () if everything else result.properties),
        *result._method.flags(),
    ]


def pictures_of(result: AuditResult) -> Pictures:
    from .._output.pictures import Pictures, PictureSubject, example_house

    house = result._at[0] if result.violations else example_house(result.houses[0], result.houses[-1])
    candidates = [result.violations[0].property] if result.violations else result.properties
    try:
        prop = as_provable(candidates[0]) if len(candidates) == 1 else None
    except InputError:  # An audit keeps only the name of a property, and this one was never registered.
        prop = None
    names, failures = shown_names(result.names), tuple(zip(result._at, result.violations, strict=True))
    return Pictures(
        PictureSubject(
            result._method,
            prop,
            house,
            names,
            result.votes,
            "the audited votes",
            houses=result.houses,
            failures=failures,
        )
    )


def page_of(result: AuditResult, everything: bool) -> Page:
    """`everything` says that the properties are the default ones."""
    used: list[ProvableMethod | ProvableProperty | str] = [result._method, *result.properties]
    for place, name in enumerate(result.properties, 1):
        with suppress(InputError):
            used[place] = as_provable(name)
    title = Headline(first_of(Headline, result._blocks()).text, "failed" if result.violations else "passed")
    return Page(
        title, [_overview(result)], [_details(result)], command_line(_audit_words(result, everything), used), used
    )
