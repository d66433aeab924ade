"""What became of each claim of a file, as text, JSON, JUnit XML and a page."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any
from xml.etree import ElementTree

from seatproof.methods._basics import printable
from seatproof.specs._base import count

from .._checking import CheckResult, Verdict, nested_check
from .._output import SCHEMA, Block, Facts, Headline, Page, Paragraph, Result, command_line, markup


@dataclass(frozen=True)
class ClaimResult:
    """The verdict on one claim, beside the verdict that was expected."""

    name: str
    group: str
    expected: str
    verdict: Verdict
    scope: str
    detail: str
    """The counterexample, or why there is no decision."""
    check: CheckResult | None
    seconds: float = field(compare=False)
    _bounds: str = ""
    """The limits of a proof, in words that can follow the claim's name."""

    @property
    def _headline(self) -> str:
        return self.name + self._bounds if self.verdict == "proved" else self.name

    @property
    def _facts(self) -> tuple[tuple[str, str], ...]:
        return tuple((label, text) for label, text in (("scope", self.scope), ("found", self.detail)) if text)

    @property
    def passed(self) -> bool:
        return self.verdict == self.expected

    @property
    def _message(self) -> str:
        return printable(f"expected {self.expected}, got {self.verdict}: {self.detail or self.scope}")

    def _html(self) -> str:
        """A section that can be unfolded. That of a failed claim is open from the start."""
        body = nested_check(self.check) if self.check else markup.facts(Facts(self._facts))
        summary = f"{markup.badge(self.verdict)} {markup.text(self._headline)}"
        if self.passed:
            return f"<details><summary>{summary} {markup.tag('small', 'as expected')}</summary>{body}</details>"
        remark = markup.tag("strong", f"FAILED, expected {self.expected}")
        return f"<details open><summary>{summary} {remark}</summary>{body}</details>"


@dataclass(frozen=True)
class ClaimsResult(Result):
    """The result of `run` and `paper`. `groups` has a sentence for each group of claims."""

    file: str
    claims: tuple[ClaimResult, ...]
    groups: Mapping[str, str]

    @property
    def passed(self) -> bool:
        return all(claim.passed for claim in self.claims)

    @property
    def _status(self) -> str:
        """The file fails if a claim came out the other way. A claim that is undecided or vacuous leaves it open."""
        if any(claim.verdict in ("proved", "refuted") and not claim.passed for claim in self.claims):
            return "failed"
        return "passed" if self.passed else "unknown"

    def to_json(self) -> dict[str, Any]:
        keys = "name", "group", "expected", "verdict", "passed", "scope", "detail"
        claims = [
            {key: getattr(claim, key) for key in keys}
            | {"headline": claim._headline, "check": claim.check and claim.check.to_json()}
            for claim in self.claims
        ]
        return {
            "schema": SCHEMA,
            "file": self.file,
            "passed": self.passed,
            "groups": dict(self.groups),
            "claims": claims,
        }

    def to_junit(self) -> str:
        """JUnit XML, one test case a claim."""
        failures, name = sum(not claim.passed for claim in self.claims), printable(self.file)
        root = ElementTree.Element("testsuites")
        suite = ElementTree.SubElement(
            root, "testsuite", name=name, tests=str(len(self.claims)), failures=str(failures), errors="0"
        )
        for claim in self.claims:
            about = {"name": printable(claim.name), "classname": printable(claim.group) or name}
            case = ElementTree.SubElement(suite, "testcase", about, time=f"{claim.seconds:.3f}")
            if not claim.passed:
                failure = ElementTree.SubElement(case, "failure", message=claim._message)
                failure.text = str(claim.check or claim._message)
        ElementTree.indent(root)
        return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, encoding="unicode") + "\n"

    @property
    def _headline(self) -> Headline:
        tally = f"{sum(claim.passed for claim in self.claims)} of {count(len(self.claims), 'claim')}"
        return Headline(f"{tally} came out as expected", "passed" if self.passed else "failed")

    def _page(self) -> Page:
        parts = [markup.tag("p", f"The claims of {self.file}. Open one for its scope, assumptions and counterexample.")]
        for group, claims in groupby(self.claims, lambda claim: claim.group):
            if group:
                parts.append(markup.tag("h2", group))
            if about := self.groups.get(group):
                parts.append(markup.tag("p", about))
            parts += [claim._html() for claim in claims]
        shipped = self.file == "paper.claims.toml" and not os.path.exists(self.file)
        used = [code for claim in self.claims if claim.check for code in claim.check._used]
        return Page(self._headline, parts, (), command_line(["paper"] if shipped else ["run", self.file], used), used)

    def _blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for group, claims in groupby(self.claims, lambda claim: claim.group):
            if group:
                blocks.append(Paragraph(f"{group}. {self.groups.get(group, '')}".strip()))
            rows: list[tuple[str, str]] = []
            for claim in claims:
                failure = "" if claim.passed else f"FAILED, expected {claim.expected}: "
                rows.append((claim.verdict, failure + claim._headline))
                rows += [("", f"{label}: {text}") for label, text in claim._facts]
            blocks.append(Facts(tuple(rows)))
        return [*blocks, self._headline]
