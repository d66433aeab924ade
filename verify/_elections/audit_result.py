"""The result of `audit`, as text, JSON, a page and pictures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

from seatproof.methods._base import ProvableMethod
from seatproof.methods._basics import Exact, InputError, WholeRange
from seatproof.specs._base import (
    PROPERTIES,
    ProvableProperty,
    Violation,
    as_provable,
    count,
    number,
    shown_names,
    some,
    written,
)

from .._output import (
    SCHEMA,
    Block,
    Facts,
    Headline,
    Page,
    Paragraph,
    Result,
    Table,
    Used,
    command_line,
    markup,
    repeated,
    violation_json,
    worked,
)

if TYPE_CHECKING:
    from .._output.pictures import Pictures

_MOST_IN_TEXT, _MOST_ON_PAGE = 12, 50
"""How many failing houses of one property are explained."""
_LONGEST_VOTES = 100_000
"""Linux refuses a single argument that is much longer."""


def audited_by_default() -> list[ProvableProperty]:
    """The registered properties that need no parameter, and that are meant for audits."""
    names = (name for name, family in PROPERTIES.families.items() if family.optional or not family.example)
    return [prop for name in names if (prop := as_provable(name, proving=False)).audited]


def _registered(name: str) -> ProvableProperty | None:
    """The property of that name. An audit keeps only names, and a user's property may never have been registered."""
    try:
        return as_provable(name)
    except InputError:
        return None


@dataclass(frozen=True)
class AuditResult(Result):
    """The violations that given votes show, over a range of houses."""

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
        violations = [
            {**violation_json(violation, self._called), "house": house, "names": self._hit(violation)}
            for house, violation in zip(self._at, self.violations, strict=True)
        ]
        return {
            "schema": SCHEMA,
            "method": self.method,
            "rules": self._method.rules(),
            "house": self._range,
            "names": list(self.names),
            "votes": [number(vote) for vote in self.votes],
            "properties": list(self.properties),
            "violations": violations,
            "notes": list(self.notes),
        }

    def _hit(self, violation: Violation) -> list[str]:
        return [self.names[i] for i in violation.states]

    @cached_property
    def _failures(self) -> dict[str, dict[int, Violation]]:
        """The violations, by property and house. A property that holds has no entry."""
        failures: dict[str, dict[int, Violation]] = {}
        for house, violation in zip(self._at, self.violations, strict=True):
            failures.setdefault(violation.property, {})[house] = violation
        return failures

    def _explained(self, name: str, names: Sequence[str], most: int) -> list[tuple[str, str]]:
        """A row of facts for each of the first houses at which the property fails."""
        failures = islice(self._failures[name].items(), most)
        return [(f"house {house}", violation.explain(names)) for house, violation in failures]

    @property
    def _title(self) -> str:
        summary = count(len(self.violations), "violation") if self.violations else "no violation"
        return f"{self.method} on these votes, house {self._range}: {summary}"

    def _summary(self) -> Table:
        """A row for each property, in which those that fail are marked."""
        rows = []
        for name in dict.fromkeys([*self.properties, *self._failures]):
            violations = self._failures.get(name, {}).values()
            states = dict.fromkeys(state for violation in violations for state in self._hit(violation))
            rows.append((name, str(len(violations)), some(list(states), 4)))
        failing = frozenset(place for place, row in enumerate(rows) if row[0] in self._failures)
        return Table(("property", "houses that fail", "states hit"), tuple(rows), failing, frozenset({0, 2}))

    def _failure_blocks(self, prefix: str = "") -> Iterator[Block]:
        """A headline and the explained violations for each property that fails."""
        shown = len(self.violations) if len(self.properties) == 1 else _MOST_IN_TEXT
        for name, houses in self._failures.items():
            rows = self._explained(name, self._called, shown)
            if len(houses) > shown:
                rows.append(("…", f"{len(houses) - shown} more; --property {name} lists them all"))
            yield from (Headline(prefix + name), Facts(tuple(rows)))

    def _blocks(self) -> list[Block]:
        notes = [Paragraph(f"Note: {note.rstrip('.')}.") for note in self.notes]
        return [Headline(self._title), replace(self._summary(), marked=frozenset()), *self._failure_blocks(), *notes]

    def _page(self) -> Page:
        scope = f"{self._method.full_name}, the given votes of {count(len(self.votes), 'state')}, house {self._range}"
        facts = (
            ("scope", f"{scope}, ties included"),
            ("assumes", "nothing: every house was apportioned in exact arithmetic. Other votes are not covered."),
            *(("note", note) for note in self.notes),
        )
        overview = markup.facts(Facts(facts)) + markup.table(self._summary())
        used: Used = [self._method, *(_registered(name) or name for name in self.properties)]
        command = command_line(self._command_words(), used)
        return Page(Headline(self._title, self._status), [overview], ["".join(self._details())], command, used)

    def _details(self) -> Iterator[str]:
        """The page below its pictures: each property's first violation step by step, the others, and the votes."""
        names = shown_names(self.names)
        for name, failures in self._failures.items():
            yield markup.tag("h2", f"{name} at house {min(failures)}, step by step")
            yield worked(self._method, failures[min(failures)], names)
            if len(failures) > 1:
                facts = markup.facts(Facts(tuple(self._explained(name, names, _MOST_ON_PAGE))))
                which = "All" if len(failures) <= _MOST_ON_PAGE else f"The first {_MOST_ON_PAGE} of the"
                yield markup.folded(f"{which} {len(failures):,} houses that fail {name}", facts)
        votes = Table(("", "votes"), tuple(zip(names, map(written, self.votes), strict=True)))
        yield markup.tag("h2", "The election") + markup.folded("The votes of each state", markup.table(votes))

    def _command_words(self) -> list[str]:
        votes = ",".join(map(written, self.votes))
        source = ["--votes", votes] if len(votes) <= _LONGEST_VOTES else ["YOUR-VOTES.csv"]
        by_default = self.properties == tuple(prop.name for prop in audited_by_default())
        properties = repeated("--property", () if by_default else self.properties)
        return ["audit", self.method, *source, "--house", self._range, *properties, *self._method.flags()]

    def _pictures(self) -> Pictures:
        from .._output.pictures import Pictures, PictureSubject, example_house

        house = self._at[0] if self.violations else example_house(self.houses[0], self.houses[-1])
        candidates = [self.violations[0].property] if self.violations else self.properties
        prop = _registered(candidates[0]) if len(candidates) == 1 else None
        subject = PictureSubject(self._method, prop, house, shown_names(self.names), self.votes, "the audited votes")
        failures = tuple(zip(self._at, self.violations, strict=True))
        return Pictures(replace(subject, houses=self.houses, failures=failures))
