"""What the page of a claims file holds."""

from __future__ import annotations

import os
from itertools import groupby
from typing import TYPE_CHECKING

from .._checking import nested_check
from .._output import Facts, Headline, Page, command_line, first_of, markup

if TYPE_CHECKING:
    from .claims import ClaimResult, ClaimsResult


def _claim(claim: ClaimResult) -> str:
    if claim.check:
        body = nested_check(claim.check)
    else:
        body = markup.facts(Facts(tuple(row for row in (("scope", claim.scope), ("found", claim.detail)) if row[1])))
    remark = "as expected" if claim.passed else f"FAILED, expected {claim.expected}"
    return (
        f"<details{'' if claim.passed else ' open'}><summary>{markup.badge(claim.verdict)} "
        f"{markup.text(claim._headline)} {markup.tag('small' if claim.passed else 'strong', remark)}"
        f"</summary>{body}</details>"
    )


def page_of(result: ClaimsResult) -> Page:
    parts = [markup.tag("p", f"The claims of {result.file}. Open one for its scope, assumptions and counterexample.")]
    for group, claims in groupby(result.claims, lambda claim: claim.group):
        if group:
            parts.append(markup.tag("h2", group))
        if about := result.groups.get(group):
            parts.append(markup.tag("p", about))
        parts += map(_claim, claims)
    shipped = result.file == "paper.claims.toml" and not os.path.exists(result.file)
    used = [one for claim in result.claims if claim.check for one in claim.check._used]
    command = command_line(["paper"] if shipped else ["run", result.file], used)
    return Page(first_of(Headline, result._blocks()), parts, (), command, used)
