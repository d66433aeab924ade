"""What the pictures of a check or an audit are about: a method, a property, a house and some votes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from seatproof.methods import InputError, Method
from seatproof.methods._numbers import Exact
from seatproof.methods._ranges import Interval
from seatproof.specs import Property, Violation, get_property
from seatproof.specs._trial import ALL_LAMBDAS, Apportioner

from .._audit import AuditResult
from .._verdict import CheckResult
from .._witness import Replay, Votes

_EXAMPLE_HOUSE = 6
"""Where nothing fails, and so no house stands out: small enough to label, and with factors for λ."""
_EXAMPLE_VOTES = (500, 300, 200)


def numbered(states: int) -> tuple[str, ...]:
    return tuple(f"state {i + 1}" for i in range(states))


def shown_names(names: Sequence[str]) -> tuple[str, ...]:
    """Bare numbers, as `--votes` gives, would be taken for seats."""
    return numbered(len(names)) if all(name == str(i) for i, name in enumerate(names, 1)) else tuple(names)


def full_name(method: Method) -> str:
    return " ".join([method.name, *method._flags()])


@dataclass(frozen=True)
class Subject:
    method: Method
    prop: Property | None
    """None where an audit singles out no property."""
    house: int
    names: tuple[str, ...]
    votes: Votes
    role: str
    """What the votes are, for a legend. Empty where they are only an example."""
    other_votes: Votes | None = None
    lambdas: Interval = ALL_LAMBDAS
    tie_free: bool = False

    def violation(self, votes: Sequence[Exact], house: int, apportioner: Apportioner | None = None) -> Violation | None:
        """Judged by the very code that replays a counterexample."""
        if self.prop is None:
            return None
        elections = [tuple(votes)] if self.other_votes is None else [tuple(votes), self.other_votes]
        found = Replay(self.method, self.prop, house, self.lambdas, self.tie_free)(elections, apportioner)
        return found.violation if found else None


def _example_house(low: int, high: int | None) -> int:
    return max(low, min(_EXAMPLE_HOUSE, high or _EXAMPLE_HOUSE))


def of_check(result: CheckResult) -> Subject | None:
    question, found = result._question, result.counterexample
    method, two = question.method, question.prop._two_elections
    if found:
        method, house, votes, role = found._method, found.house, found.instances[0].votes, "counterexample"
        other = found.instances[-1].votes
    elif result.verdict == "proved" and 3 in question.states:
        house = _example_house(question.house.low, question.house.high)
        votes, other, role = _EXAMPLE_VOTES, _EXAMPLE_VOTES, ""
        if values := method._parameter:
            method = method._at(Fraction(values.low + values.high, 2))
    else:
        return None
    names, second = numbered(len(votes)), other if two else None
    return Subject(method, question.prop, house, names, votes, role, second, question.lambdas, question.tie_free)


def of_audit(result: AuditResult) -> Subject:
    house = result._at[0] if result.violations else _example_house(result.houses[0], result.houses[-1])
    candidates = [result.violations[0].property] if result.violations else result.properties
    try:
        prop = get_property(candidates[0]) if len(candidates) == 1 else None
    except InputError:  # An audit keeps only the name of a property, and this one was never registered.
        prop = None
    return Subject(result._method, prop, house, shown_names(result.names), result.votes, "the audited votes")
