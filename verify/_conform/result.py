"""What `conform` found, as JSON and as text."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

from .._functions import Kind
from .._output import SCHEMA, Block, Commands, Facts, Headline, Paragraph, Result
from .domain import Domain
from .pasted import MOST_LISTED

_SOURCES = {
    "small": "small",
    "hypothesis": "from Hypothesis",
    "boundary": "on or beside a boundary, from Z3",
    "given": "given",
}


@dataclass(frozen=True)
class Finding:
    """A shrunk input on which the function fails."""

    kind: Kind
    votes: tuple[int, ...]
    house: int
    returned: tuple[int, ...] | None
    message: str
    expected: tuple[tuple[int, ...], ...]
    """The right answers, up to 1,000 of them."""
    expected_count: int
    repeats: bool
    """It also fails as the first call of a fresh process."""
    pytest: str


@dataclass(frozen=True)
class ConformResult(Result):
    function: str
    seed: int
    sources: Mapping[str, int]
    """The number of different inputs tried before any shrinking, by where they came from."""
    ties: int
    """How many of them have more than one right answer."""
    failure: Finding | None
    _domain: Domain

    @property
    def method(self) -> str:
        return self._domain.method.name

    @property
    def cases(self) -> int:
        return sum(self.sources.values())

    @property
    def passed(self) -> bool:
        return self.failure is None

    @property
    def verdict(self) -> Literal["passed", "failed"]:
        return "passed" if self.passed else "failed"

    @property
    def exit_code(self) -> int:
        return 0 if self.passed else 1

    def to_json(self) -> dict[str, Any]:
        domain, found = self._domain, self.failure
        scope = {
            "states": str(domain.states),
            "house": str(domain.house),
            "max_votes": domain.max_votes,
            "max_total": domain.max_total,
            "zero_votes": domain.zero_votes,
            "house_at_least_states": domain.house_at_least_states,
            "ties": "include" if domain.ties else "exclude",
            "rules": domain.method.flags(),
        }
        failure = found and vars(found) | {
            "votes": list(found.votes),
            "returned": None if found.returned is None else list(found.returned),
            "expected": list(map(list, found.expected)),
        }
        return {
            "schema": SCHEMA,
            "function": self.function,
            "method": self.method,
            "verdict": self.verdict,
            "scope": None if "given" in self.sources else scope,
            "seed": self.seed,
            "cases": self.cases,
            "sources": dict(self.sources),
            "tied_cases": self.ties,
            "failure": failure,
        }

    def _blocks(self) -> list[Block]:
        method = self._domain.method.full_name
        if self.failure is None:
            cases = f"{self.cases:,} case{'s' * (self.cases != 1)}"
            notes = ["This is a test on samples, not a proof."]
            if self.sources.get("boundary") == 0:
                notes.append("No input came from a boundary, so errors of rounding may have gone unseen.")
            headline = Headline(f"{self.function} agrees with {method} on {cases}", "passed")
            return [headline, Facts(self._tried()), Paragraph(" ".join(notes))]
        found = self.failure
        right = " or ".join(str(list(seats)) for seats in islice(found.expected, MOST_LISTED))
        if found.expected_count > MOST_LISTED:
            right += f", or one of {found.expected_count - MOST_LISTED:,} more"
        rows = ("votes", str(list(found.votes))), ("house", str(found.house)), ("it", found.message), ("right", right)
        # With `def` as the caption, the code starts at the margin and can be pasted as it stands.
        first, *body = found.pytest.splitlines()
        return [
            Headline(f"{self.function} does not conform to {method}", "failed"),
            Facts(rows),
            *map(Paragraph, _notes(found)),
            Facts(self._tried()),
            Paragraph("As a pytest case:"),
            Commands(first, tuple(line[2:] for line in body)),
        ]

    def _tried(self) -> tuple[tuple[str, str], ...]:
        domain = self._domain
        sources = "; ".join(f"{count:,} {_SOURCES[source]}" for source, count in self.sources.items())
        tried = ("tried", f"{sources}; {self.ties:,} of them tied")
        if "given" in self.sources:
            return (tried,)
        scope = [
            f"states {domain.states}",
            f"house {domain.house}" + " and at least the states" * domain.house_at_least_states,
            f"votes {0 if domain.zero_votes else 1}..{_short(domain.max_votes)}",
            f"total up to {_short(domain.max_total)}",
            f"ties {'included' if domain.ties else 'excluded'}",
        ]
        return tried, ("scope", ", ".join(scope)), ("seed", str(self.seed))


def _short(number: int) -> str:
    digits = len(str(number)) - 1
    return f"10^{digits}" if digits > 5 and number == 10**digits else str(number)


def _notes(found: Finding) -> list[str]:
    notes = []
    if found.returned is not None and len(found.returned) != len(found.votes):
        notes.append(f"The answer has length {len(found.returned)}, and the votes have length {len(found.votes)}.")
    elif found.returned is not None and sum(found.returned) != found.house:
        notes.append(f"The seats add up to {sum(found.returned)}, not {found.house}.")
    if found.kind == "hang":
        notes.append("If the function is only slow, raise --call-timeout or narrow --house.")
    if not found.repeats:
        notes.append(
            "This input passed when it was tried again in a fresh process, so the test below may pass too. "
            "The function depends on earlier calls, on chance or on time."
        )
    return notes
