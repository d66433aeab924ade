"""The kinds of claim, and how each is decided. `seats.py` and `conformance.py` hold two more."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from seatproof.methods._basics import (
    InputError,
    one_of,
)
from seatproof.methods._terms import TRUE, And, Encoding
from seatproof.specs._base import get_property, some, written
from seatproof.specs._properties import DEFAULT_PROPERTY, STATEMENTS, Implication, Variables

from .._check import check
from .._checking import bounds_in_words
from .._impossible import GridQuestion, impossible
from .._search import Question, ask
from .._tracing import as_checked, method_of
from .base import RULE_KEYS, Claim, about_the_code
from .conformance import ConformanceClaim
from .result import ClaimResult
from .seats import SeatsClaim

_SCOPE = ("states", "house", "lambda", "ties", "total")


class PropertyClaim(Claim):
    """A method has a property, as `check` decides it."""

    subject = "a property"
    keys = frozenset({"method", "property", "assume_exact", "call_timeout", "zero_votes", *_SCOPE, *RULE_KEYS})
    needs = ("method", "expect")
    marks = None

    def __init__(self, fields: Mapping[str, Any]) -> None:
        for key in ("assume_exact", "zero_votes"):
            if not isinstance(fields.get(key, False), bool):
                raise InputError(f"`{key}` is true or false.")
        scope = {key.replace("lambda", "lambda_"): fields[key] for key in _SCOPE if key in fields}
        rules = {key: fields[key] for key in (*RULE_KEYS, "zero_votes") if key in fields}
        self._options, exact = scope | rules, fields.get("assume_exact", False)
        # Looked up now, as a later file may register something else under the same name.
        self._method = method_of(fields["method"], assume_exact=exact, call_timeout=fields.get("call_timeout"))
        ruled = as_checked(self._method, own_rules=False, **rules)  # No function is called before its claim is run.
        self._question = Question.read(ruled, fields.get("property", DEFAULT_PROPERTY), **scope)
        name = " ".join([self._method.name, *self._question.method.flags(), self._question.prop.name])
        super().__init__(fields, name)

    def _decide(self, jobs: int | None, timeout: Any, deadline: float | None) -> ClaimResult:
        result = check(self._method, self._question.prop, **self._options, timeout=timeout, jobs=jobs)
        detail = result.reason
        if counterexample := result.counterexample:
            votes = ",".join(map(written, counterexample.instances[0].votes))
            detail = f"votes {votes}. {counterexample.violation.explain()}"
        bounds = bounds_in_words(result._question) + self._rules_in_words(result._question.method)
        bounds += about_the_code(result.assumptions, written_twice=result._question.has_own_code)
        return self._result(result.verdict, result._scope_text, detail, result, bounds)


class StatementClaim(Claim):
    """One of the paper's statements holds. Each of its cases is a premise and a conclusion."""

    subject = "a statement"
    keys = marks = frozenset({"statement"})
    needs = ("statement",)

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._statement = STATEMENTS[one_of(fields["statement"], "statement", tuple(STATEMENTS))]
        super().__init__(fields, fields["statement"])

    def _instance(
        self, case: Callable[[Variables], Implication], broken: bool, deadline: float | None
    ) -> tuple[str, str]:
        """Look for values that meet the premise and, with `broken`, fail the conclusion.

        It returns "sat" and the values in words, or else "unsat" or "unknown" and no words. Values count only once
        they are confirmed in exact arithmetic.
        """
        for real_only in (True, False) if self._statement.polynomial else (False,):
            unknowns = Variables(Encoding(level=1, real_only=real_only))
            premise, conclusion = case(unknowns)
            unknowns.encoding.assume(premise, not broken or ~conclusion)
            answer = ask(unknowns.encoding.script(), list(unknowns.made.values()), deadline=deadline, limited=True)
            if answer.status == "unsat":
                return "unsat", ""
            values = {name: answer.value(unknown) for name, unknown in unknowns.made.items() if answer.status == "sat"}
            if values and all(value.denominator == 1 for name, value in values.items() if unknowns.made[name].whole):
                premise, conclusion = case(Variables(Encoding(), values))
                if And(premise, not broken or ~conclusion) is TRUE:
                    return "sat", ", ".join(f"{name} = {value}" for name, value in values.items())
        return "unknown", ""

    def _decide(self, jobs: int | None, timeout: Any, deadline: float | None) -> ClaimResult:
        scope = self._statement.scope
        # First look for a counterexample. If no case has one, look for values that meet a premise.
        for broken in (True, False):
            statuses = set()
            for case in self._statement.cases:
                status, values = self._instance(case, broken, deadline)
                if status == "sat" and broken:
                    return self._result("refuted", scope, values)
                if status == "sat":
                    return self._result("proved", scope, bounds=self._statement.bounds)
                statuses.add(status)
            if "unknown" in statuses:
                return self._result("unknown", scope, "the solver gave up")
        return self._result("vacuous", scope, "nothing meets the premise")


class ImpossibilityClaim(Claim):
    """No method has all these properties, as `impossible` decides it."""

    subject = "all methods"
    keys = frozenset({"impossible", "states", "house", "max_votes"})
    needs = ("impossible", "states", "house")
    marks = frozenset({"impossible"})

    def __init__(self, fields: Mapping[str, Any]) -> None:
        if not isinstance(names := fields["impossible"], list) or not all(isinstance(name, str) for name in names):
            raise InputError('`impossible` is a list of properties, as in impossible = ["quota", "coherence"].')
        self._props = [get_property(name) for name in names]
        self._options: dict[str, Any] = {key: fields.get(key) for key in self.keys - self.marks}
        GridQuestion.read(self._props, **self._options)
        super().__init__(fields, f"no method has {some([prop.name for prop in self._props], 20)}")

    def _decide(self, jobs: int | None, timeout: Any, deadline: float | None) -> ClaimResult:
        result = impossible(*self._props, **self._options, timeout=timeout, jobs=jobs)
        needed = (f"votes {','.join(map(str, votes))} with house {house}" for votes, house in result.elections)
        detail = f"{result.method} has them all" if result.method else result.reason or "; ".join(needed)
        groups = ", where a group of the states gets what any election with its votes gets"
        return self._result(result.verdict, result._scope, detail, bounds=groups if result._assumes_of_groups else "")


KINDS = (ImpossibilityClaim, StatementClaim, ConformanceClaim, SeatsClaim, PropertyClaim)
"""A claim is of the first kind whose `marks` it has."""
