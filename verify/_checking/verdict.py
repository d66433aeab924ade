"""The result of `check`."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from seatproof.methods._base import ProvableMethod
from seatproof.methods._basics import WholeRange
from seatproof.specs._base import Instance, Violation, short, some

from .._loading import load_flags
from .._output import (
    SCHEMA,
    Block,
    Facts,
    Headline,
    Page,
    Result,
    Used,
    command,
    labelled,
    replay_commands,
    violation_blocks,
    violation_json,
)
from .._search import Question, Scope
from .comparing import Compared, rows_of
from .page import page_of, pictures_of

if TYPE_CHECKING:
    from .._output.pictures import Pictures

Verdict: TypeAlias = Literal["proved", "refuted", "unknown", "vacuous"]


@dataclass(frozen=True)
class Counterexample:
    """A violation that has been replayed on the exact method."""

    violation: Violation
    house: int
    """The house by which it falls within the scope."""
    minimal: bool
    """Everything smaller in the scope (fewer states, then a smaller house) was closed."""
    _method: ProvableMethod = field(repr=False, compare=False)

    @property
    def method(self) -> str:
        """The method that fails: where the question had a range of parameters, one value of it."""
        return self._method.name

    @property
    def instances(self) -> tuple[Instance, ...]:
        return self.violation.instances

    @property
    def lambda_(self) -> Fraction | None:
        return self.violation.lambda_

    def to_json(self) -> dict[str, Any]:
        replay = list(replay_commands(self._method, self.violation))
        return {
            "minimal": self.minimal,
            "method": self.method,
            **violation_json(self.violation),
            "replay": replay,
        }


def totals_in_words(total: WholeRange | None) -> str:
    if total is None or total == WholeRange(1, None):
        return f"all positive {'whole ' * bool(total)}votes"
    return (
        f"whole votes with a total {f'up to {short(total.high)}' if total.low == 1 and total.high else f'of {total}'}"
    )


def bounds_in_words(question: Question) -> str:
    """Everything that limits a proof, to follow its statement. Empty where nothing does."""
    scope = question.scope
    bounds = [f"{scope.states} state{'s' * (scope.states != '1')}"] * (not question.states.holds(WholeRange(2, None)))
    bounds += [f"house {scope.house}"] * (scope.house != "all") + [f"λ {scope.lambda_}"] * (scope.lambda_ != "all")
    bounds += [] if scope.total in (None, "all") else [totals_in_words(question.total)]
    words = [f"for {some(bounds)}"] * bool(bounds) + ["without ties"] * question.tie_free
    words += ["on whole votes"] * (scope.total == "all") + [
        "assuming exact arithmetic"
    ] * question.method.plain.assumes_exact
    return f" {', '.join(words)}" if words else ""


def scope_in_words(question: Question) -> str:
    scope, rules = question.scope, " ".join(question.method.flags())
    words = [
        "any number of states" if scope.states == "all" else f"{scope.states} state{'s' * (scope.states != '1')}",
        "every house size" if scope.house == "all" else f"house {scope.house}",
        *(["every λ" if scope.lambda_ == "all" else f"λ {scope.lambda_}"] if question.prop.takes_lambda else []),
    ]
    return ", ".join(
        [*words, totals_in_words(question.total), f"ties {scope.ties}d", *([f"under {rules}"] if rules else [])]
    )


@dataclass(frozen=True)
class CheckResult(Result):
    verdict: Verdict
    counterexample: Counterexample | None
    closed: tuple[tuple[str, str], ...]
    """The parts of the scope without a counterexample, as pairs of ranges (states, house)."""
    reason: str
    """Why the verdict is `unknown` or `vacuous`, or why a counterexample is not known to be minimal."""
    strategies: tuple[str, ...]
    assumptions: tuple[str, ...]
    """What the verdict takes from the documentation's arguments and not from the solver."""
    _question: Question = field(repr=False, compare=False)
    queries: int = field(default=0, compare=False)
    reused: int = field(default=0, compare=False)
    """How many of the queries a resume file had closed already."""
    compared: tuple[Compared, ...] = field(default=(), compare=False)

    @property
    def scope(self) -> Scope:
        return self._question.scope

    @property
    def method(self) -> str:
        return self._question.method.name

    @property
    def _scope_text(self) -> str:
        return scope_in_words(self._question)

    @property
    def _command(self) -> str:
        """The command line that asks this question again."""
        scope, prop = self.scope, self._question.prop
        words = [prop.name, "--states", scope.states, "--house", scope.house]
        words += ["--lambda", scope.lambda_] * (scope.lambda_ != "all") + ["--ties", "exclude"] * (
            scope.ties == "exclude"
        )
        words += ["--total", str(scope.total)] * self._question.total_given
        words += ["--assume-exact"] * self._question.method.plain.assumes_exact
        own = load_flags(prop)
        return command(
            "check", self._question.method, *words, *(own if own != load_flags(self._question.method) else [])
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "schema": SCHEMA,
            "method": self.method,
            "rules": self._question.method.rules(),
            "property": self.property,
            "verdict": self.verdict,
            "scope": self.scope.to_json(),
            "counterexample": self.counterexample and self.counterexample.to_json(),
            "closed": [{"states": states, "house": house} for states, house in self.closed],
            "reason": self.reason or None,
            "strategies": list(self.strategies),
            "assumptions": list(self.assumptions),
            "compared": [vars(one) for one in self.compared],
        }

    @property
    def _used(self) -> Used:
        return self._question.method, self._question.prop

    def _page(self) -> Page:
        return page_of(self)

    def _pictures(self) -> Pictures:
        return pictures_of(self)

    def _blocks(self) -> list[Block]:
        subject = self._question.method.full_name
        verb = {"proved": "satisfies", "refuted": "fails"}.get(self.verdict, "against")
        facts = [("scope", self._scope_text)]
        found = self.counterexample
        if found:
            size = "the smallest in the scope" if found.minimal else "smaller ones may exist"
            whose = f"{found.method}, " if found.method != self.method else ""
            facts.append(("found", f"{whose}{len(found.instances[0].votes)} states, house {found.house}: {size}"))
        if self.reason:
            facts.append(("why", self.reason))
        if self.verdict == "unknown" or (found and not found.minimal):
            facts.append(("closed", "; ".join(f"states {n}, house {h}" for n, h in self.closed) or "nothing"))
        if self.verdict == "proved":
            facts += labelled("by", self.strategies) + labelled("assumes", self.assumptions)
        if self.verdict != "refuted" or (found and found.minimal):
            facts += rows_of(self.compared)
        if found and not found.instances[0].outcome_count:
            verb = "gives no seats, and so fails"
        bounds = bounds_in_words(self._question) if self.verdict == "proved" else ""
        blocks: list[Block] = [
            Headline(f"{subject} {verb} {self.property}{bounds}", self.verdict),
            Facts(tuple(facts)),
        ]
        return blocks + (violation_blocks(found._method, found.violation) if found else [])

    @property
    def property(self) -> str:  # Last, since from here on the name means this and not the decorator.
        return self._question.prop.name
