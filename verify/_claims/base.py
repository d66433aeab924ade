"""What every kind of claim has: its common keys, its time limit and its result."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from time import monotonic
from typing import Any, ClassVar

from seatproof.methods._base import Misbehaved, ProvableMethod
from seatproof.methods._basics import (
    deadline_after,
    why_stopped,
)

from .._checking import HAS_OUTCOMES, CheckResult, Verdict
from .._loading import guarded
from .._search import interruptible
from .._tracing import DECIMAL_CONTEXT, EVERY_CHOICE_COUNTS, NAMES, SAME_IN_EVERY_PROCESS
from .result import ClaimResult

COMMON_KEYS = frozenset({"name", "group", "expect", "timeout"})
RULE_KEYS = ("threshold", "min_seats", "max_seats")


def about_the_code(assumptions: Sequence[str], *, written_twice: bool) -> str:
    """The words that limit a proof about a user's code. A report of claims does not list what every proof trusts."""
    limits = [f", where {text}" for text in (NAMES, DECIMAL_CONTEXT, EVERY_CHOICE_COUNTS) if text in assumptions]
    limits += [f", if {text}" for text in (SAME_IN_EVERY_PROCESS, HAS_OUTCOMES) if text in assumptions]
    if written_twice:
        limits.append(", if the two forms of your code agree, as they did on samples")
    return "".join(limits)


class Claim(ABC):
    """One [[claim]] table of a file. A subclass validates its keys when it is made, and decides it later."""

    subject: ClassVar[str]
    """What a claim of this kind is about, for messages."""
    keys: ClassVar[frozenset[str]]
    """The keys that it may have, beside the common ones."""
    needs: ClassVar[tuple[str, ...]]
    """The keys that it must have."""
    marks: ClassVar[frozenset[str] | None]
    """The keys by which a claim of this kind is recognised. None for the kind that is left."""
    used: Sequence[object] = ()
    """The methods that it runs by itself, and not through another command."""

    def __init__(self, fields: Mapping[str, Any], name: str) -> None:
        self.name: str = fields.get("name", name)
        self.group: str = fields.get("group", "")
        self.expected: str = fields.get("expect", "proved")
        self.timeout: Any = fields.get("timeout")

    def decide(self, jobs: int | None = None, timeout: Any = None) -> ClaimResult:
        """The verdict on the claim. `timeout` applies where the claim has none of its own."""
        limit = timeout if self.timeout is None else self.timeout
        start, deadline = monotonic(), deadline_after(limit)
        try:
            with interruptible(), guarded(deadline, self.used):
                result = self._decide(jobs, limit, deadline)
        except TimeoutError as error:
            result = self._result("unknown", "", why_stopped(error, limit))
        except Misbehaved as error:
            result = self._result("refuted", "", str(error))
        return replace(result, seconds=monotonic() - start)

    def _rules_in_words(self, method: ProvableMethod) -> str:
        """The threshold and the seat limits, to follow the claim's name, unless that has them."""
        rules = " ".join(method.flags())
        return "" if rules in self.name else f", under {rules}"

    def _result(
        self, verdict: Verdict, scope: str, detail: str = "", check: CheckResult | None = None, bounds: str = ""
    ) -> ClaimResult:
        return ClaimResult(self.name, self.group, self.expected, verdict, scope, detail, check, 0.0, bounds)

    @abstractmethod
    def _decide(self, jobs: int | None, timeout: Any, deadline: float | None) -> ClaimResult: ...
