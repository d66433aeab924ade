"""`run` and `paper`: decide the claims of a file, and compare each with what was expected."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib.resources import as_file, files
from itertools import groupby
from time import monotonic
from typing import Any
from xml.etree import ElementTree

from seatproof.methods._basics import InputError, printable, quoted
from seatproof.specs._base import count

from .._checking import CheckResult, Verdict
from .._output import SCHEMA, Block, Facts, Headline, Page, Paragraph, Result
from .file import read_claims
from .kinds import Claim
from .page import page_of


@dataclass(frozen=True)
class ClaimResult:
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

    @property
    def _headline(self) -> str:
        return self.name + self._bounds * (self.verdict == "proved")

    @property
    def passed(self) -> bool:
        return self.verdict == self.expected

    @property
    def _message(self) -> str:
        return printable(f"expected {self.expected}, got {self.verdict}: {self.detail or self.scope}")


def decide_claim(claim: Claim, jobs: int | None = None, timeout: object = None) -> ClaimResult:
    start = monotonic()
    found = claim.decide(jobs, timeout)
    seconds = monotonic() - start
    return ClaimResult(
        claim.name,
        claim.group,
        claim.expected,
        found.verdict,
        found.scope,
        found.detail,
        found.check,
        seconds,
        found.bounds,
    )


@dataclass(frozen=True)
class ClaimsResult(Result):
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
        claims = [
            {
                **{
                    key: getattr(claim, key)
                    for key in ("name", "group", "expected", "verdict", "passed", "scope", "detail")
                },
                "check": claim.check and claim.check.to_json(),
            }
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
            about = {
                "name": printable(claim.name),
                "classname": printable(claim.group) or name,
                "time": f"{claim.seconds:.3f}",
            }
            case = ElementTree.SubElement(suite, "testcase", about)
            if not claim.passed:
                ElementTree.SubElement(case, "failure", message=claim._message).text = str(
                    claim.check or claim._message
                )
        ElementTree.indent(root)
        return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, encoding="unicode") + "\n"

    def _page(self) -> Page:
        return page_of(self)

    def _blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for group, claims in groupby(self.claims, lambda claim: claim.group):
            if group:
                blocks.append(Paragraph(f"{group}. {self.groups.get(group, '')}".strip()))
            rows: list[tuple[str, str]] = []
            for claim in claims:
                rows.append(
                    (
                        claim.verdict,
                        f"FAILED, expected {claim.expected}: " * (not claim.passed) + claim._headline,
                    )
                )
                rows += [
                    ("", f"{label}: {text}")
                    for label, text in (("scope", claim.scope), ("found", claim.detail))
                    if text
                ]
            blocks.append(Facts(tuple(rows)))
        good = sum(claim.passed for claim in self.claims)
        return [
            *blocks,
            Headline(
                f"{good} of {count(len(self.claims), 'claim')} came out as expected",
                "passed" if self.passed else "failed",
            ),
        ]


def run(
    file: str | os.PathLike[str],
    *,
    timeout: float | str | None = None,
    jobs: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> ClaimsResult:
    """Decide every claim of a TOML file. `timeout` is for each claim that has none of its own."""
    read, results = read_claims(file), []
    for position, claim in enumerate(read.claims, 1):
        if progress:
            progress(f"claim {position} of {len(read.claims)}")
        try:
            results.append(decide_claim(claim, jobs, timeout))
        except InputError as error:
            raise InputError(f"{printable(str(file))}, claim {position} ({quoted(claim.name)}): {error}") from None
    return ClaimsResult(str(file), tuple(results), read.groups)


def paper(*, jobs: int | None = None, progress: Callable[[str], None] | None = None) -> ClaimsResult:
    """Check the propositions and lemmas of Jones, McCune and Wilson, arXiv:2311.06969."""
    with as_file(files("seatproof.specs") / "paper.claims.toml") as path:
        result = run(path, jobs=jobs, progress=progress)
    return ClaimsResult(path.name, result.claims, result.groups)
