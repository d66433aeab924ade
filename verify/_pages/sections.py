"""The body of the page for each kind of result."""

from __future__ import annotations

from itertools import groupby

from seatproof.specs import Violation
from seatproof.specs._wording import count

from .._audit import AuditResult
from .._claims import ClaimResult, ClaimsResult
from .._explain import written
from .._matrix import LEGEND, Matrix
from .._report import Facts, Headline, Table, labelled
from .._verdict import CheckResult
from . import markup
from .markup import tag, text
from .reproduce import instructions
from .steps import worked
from .subject import full_name, numbered, shown_names

_MOST_FAILURES = 50


def title_of(result: CheckResult | AuditResult | ClaimsResult) -> Headline:
    return next(block for block in result._blocks() if isinstance(block, Headline))


def check_body(result: CheckResult, level: int = 2) -> str:
    found, summary = result.counterexample, result._question.prop.summary
    rows = [("property", summary)] if summary else []
    rows += next(block for block in result._blocks() if isinstance(block, Facts)).rows
    if result.verdict != "proved":
        # The terminal leaves these out, but a page is read by people who did not run the command.
        grounds = [*result.assumptions]
        if found:
            smaller = [f"for ruling out smaller ones: {'; '.join(grounds)}"] if result.strategies else []
            grounds = ["for the counterexample: nothing, as it was replayed in exact arithmetic", *smaller]
        rows += labelled("assumes", grounds)
    body = markup.facts(Facts(tuple(rows)))
    if found:
        names = numbered(len(found.instances[0].votes))
        body += tag(f"h{level}", "The counterexample, step by step") + worked(found._method, found.violation, names)
    return body


def _nested_check(result: CheckResult) -> str:
    return check_body(result, 3) + tag("h3", "Reproduce it") + instructions(result, result._command)


def audit_overview(result: AuditResult) -> str:
    scope = (
        f"{full_name(result._method)}, the given votes of {count(len(result.votes), 'state')}, house {result._range}"
    )
    rows = (
        ("scope", f"{scope}, ties included"),
        ("assumes", "nothing: every house was apportioned in exact arithmetic. Other votes are not covered."),
        *(("note", note) for note in result.notes),
    )
    summary = next(block for block in result._blocks() if isinstance(block, Table))
    failing = frozenset(place for place, row in enumerate(summary.rows) if row[1] != "0")
    return markup.facts(Facts(rows)) + markup.table(Table(summary.header, summary.rows, failing, summary.text_columns))


def audit_details(result: AuditResult) -> str:
    names, parts = shown_names(result.names), []
    failures: dict[str, list[tuple[int, Violation]]] = {}
    for house, violation in zip(result._at, result.violations, strict=True):
        failures.setdefault(violation.property, []).append((house, violation))
    for name, hits in failures.items():
        parts += [tag("h2", f"{name} at house {hits[0][0]}, step by step"), worked(result._method, hits[0][1], names)]
        if len(hits) > 1:
            rows = tuple((f"house {house}", one.explain(names)) for house, one in hits[:_MOST_FAILURES])
            which = "All" if len(rows) == len(hits) else f"The first {len(rows)} of the"
            parts.append(markup.folded(f"{which} {len(hits):,} houses that fail {name}", markup.facts(Facts(rows))))
    votes = Table(("", "votes"), tuple(zip(names, map(written, result.votes), strict=True)))
    return "".join([*parts, tag("h2", "The election"), markup.folded("The votes of each state", markup.table(votes))])


def matrix_body(matrix: Matrix) -> str:
    """Each cell links to a panel that the style sheet shows while it is the target of the address."""
    rows, panels = [], []
    for row, method in enumerate(matrix.methods, 1):
        cells = []
        for column, name in enumerate(matrix.properties, 1):
            cell, place = matrix.cell(method, name), f"cell-{row}-{column}"
            answer, _, bounds = str(cell).partition(": ")
            link = f'<a href="#{place}">{tag("b", answer)} {tag("small", bounds)}</a>'
            cells.append(f"<td class={cell.result.verdict}>{link}</td>")
            # No element is called "closed", so the link hides the panel without scrolling the matrix.
            panels.append(
                f'<section class=panel id="{place}"><a class=backdrop href="#closed" tabindex=-1 aria-hidden=true></a>'
                f'<div><a class=close href="#closed">Close</a>'
                f"{markup.headline(title_of(cell.result), 2)}{_nested_check(cell.result)}</div></section>"
            )
        rows.append(f"<tr><th scope=row>{text(method)}</th>{''.join(cells)}</tr>")
    header = "".join(f"<th scope=col>{text(name)}</th>" for name in ("method", *matrix.properties))
    return (
        f"{tag('p', 'Open a cell for its counterexample, or for the scope and assumptions of its proof.')}"
        f'<div class="scroll matrix"><table><thead><tr>{header}</tr></thead><tbody>{"".join(rows)}</tbody></table>'
        f"</div>{tag('p', LEGEND)}" + "\n".join(panels)
    )


def _claim(claim: ClaimResult) -> str:
    if claim.check:
        body = _nested_check(claim.check)
    else:
        body = markup.facts(Facts(tuple(row for row in (("scope", claim.scope), ("found", claim.detail)) if row[1])))
    remark = "as expected" if claim.passed else f"FAILED, expected {claim.expected}"
    return (
        f"<details{'' if claim.passed else ' open'}><summary>{markup.badge(claim.verdict)} {text(claim._headline)} "
        f"{tag('small' if claim.passed else 'strong', remark)}</summary>{body}</details>"
    )


def claims_body(result: ClaimsResult) -> str:
    parts = [tag("p", f"The claims of {result.file}. Open one for its scope, assumptions and counterexample.")]
    for group, claims in groupby(result.claims, lambda claim: claim.group):
        if group:
            parts.append(tag("h2", group))
        if about := result.groups.get(group):
            parts.append(tag("p", about))
        parts += map(_claim, claims)
    return "\n".join(parts)
