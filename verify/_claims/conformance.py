"""The claim that a function conforms to a method."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from seatproof.methods._base import OwnMethod
from seatproof.methods._basics import InputError, quoted, seconds_of
from seatproof.methods._rules import with_rules

from .._conform import Domain, conform, ranges_of_a_proof
from .._functions import Subject
from .base import RULE_KEYS, Claim, about_the_code
from .result import ClaimResult

_BOUNDS = ("max_votes", "max_total", "zero_votes", "house_at_least_states", "ties")
_OPTIONS = ("states", "house", "assume_exact", "call_timeout", *_BOUNDS, *RULE_KEYS)


class ConformanceClaim(Claim):
    """A function always gives one of a method's outcomes, as `conform --prove` decides it."""

    subject = "conformance"
    keys = frozenset({"method", "conforms_to", *_OPTIONS})
    needs = ("method", "conforms_to")
    marks = frozenset({"conforms_to"})

    def __init__(self, fields: Mapping[str, Any]) -> None:
        if not isinstance(function := fields["method"], Subject):
            raise InputError(
                f'with `conforms_to`, `method` is a function, as in "seats.py:split", and not {quoted(function)}. '
                'Two methods are compared by property = "same-as:METHOD".'
            )
        for key in ("assume_exact", "zero_votes", "house_at_least_states"):
            if not isinstance(fields.get(key, False), bool):
                raise InputError(f"`{key}` is true or false.")
        if "call_timeout" in fields:
            seconds_of(fields["call_timeout"])
        # Looked up now, as a later file may register something else under the same name.
        self._function, self._method = function, with_rules(fields["conforms_to"])
        self._options = {key: fields[key] for key in _OPTIONS if key in fields}
        ruled = with_rules(self._method, **{key: fields[key] for key in RULE_KEYS if key in fields})
        states, _, houses = ranges_of_a_proof(fields.get("states"), fields.get("house"))
        Domain.read(ruled, states=states, house=houses, **{key: fields[key] for key in _BOUNDS if key in fields})
        super().__init__(fields, f"{function} conforms to {ruled.full_name}")

    def _decide(self, jobs: int | None, timeout: Any, deadline: float | None) -> ClaimResult:
        result = conform(self._function, self._method, **self._options, prove=True, timeout=timeout, jobs=jobs)
        if found := result.failure:
            election = f"votes {','.join(map(str, found.votes))} with house {found.house}"
            return self._result("refuted", "", f"{election}: it {found.message}; right is {found._right_in_words}")
        if result.reason:
            return self._result("unknown", "", result.reason)
        assumptions, is_own = result._proof.assumptions if result._proof else (), isinstance(self._method, OwnMethod)
        scope = result._scope_in_words + self._rules_in_words(result._domain.method)
        scope += about_the_code(assumptions, written_twice=is_own)
        return self._result("proved", scope, bounds=f" for {scope}")
