"""`crosscheck`: do the exact code and the constraints agree? On samples, or with `prove` for all whole votes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from seatproof.methods._base import Method, ProvableMethod
from seatproof.methods._basics import InputError, WholeRange, WholeRangeLike, whole
from seatproof.methods._rules import with_rules
from seatproof.specs._base import Property, ProvableProperty, as_provable

from .._checking import totals_in_words
from .._checking.comparing import OwnCodeCheck, comparing_once
from .._listing import example_methods
from .._loading import guarded
from .._output import SCHEMA, Block, Headline, Paragraph, Result, Table
from .._search import Question
from .._tracing import method_of
from .proving import EqualityProof, prove_equal
from .sampling import compare_outcomes, compare_property

DEFAULT_EXAMPLES = 25


@dataclass(frozen=True)
class CrosscheckResult(Result):
    """Agreement on samples. A disagreement is raised as FaultError instead."""

    agreed: tuple[tuple[str, str | None, int], ...]
    """Triples (method, property or None, number of elections compared)."""
    proofs: tuple[EqualityProof, ...] = ()

    @property
    def verdict(self) -> str:
        if not self.proofs:
            return "passed"
        return "unknown" if any(proof.reason for proof in self.proofs) else "proved"

    def to_json(self) -> dict[str, Any]:
        rows = [{"method": method, "property": prop, "elections": count} for method, prop, count in self.agreed]
        return {"schema": SCHEMA, "verdict": self.verdict, "agreed": rows, "proofs": [vars(one) for one in self.proofs]}

    def _blocks(self) -> list[Block]:
        rows = tuple((method, prop or "outcomes", str(count)) for method, prop, count in self.agreed)
        sampled: list[Block] = [
            Table(("method", "compared", "elections"), rows, text_columns=frozenset({0, 1})),
            Paragraph("This is a test on samples, not a proof."),
        ]
        if not self.proofs:
            return [Headline("the exact code and the constraints agree on every election tried", "passed"), *sampled]
        proved = tuple(
            (one.method, one.sizes or "none", totals_in_words(WholeRange.parse(one.total, "A total")), f"{one.paths:,}")
            for one in self.proofs
        )
        return [
            Headline("the exact code and the constraints are equal for whole votes, at these sizes", self.verdict),
            Table(("method", "proved equal", "on", "paths"), proved, text_columns=frozenset({0, 1, 2})),
            *(Paragraph(f"{one.method} is open, as {one.reason}.") for one in self.proofs if one.reason),
            *(
                Paragraph(f"For {one.method}, it assumes that {text}.")
                for one in self.proofs
                for text in one.assumptions
            ),
            *(sampled if rows else []),
        ]


@comparing_once()
def crosscheck(
    *methods: str | Method,
    properties: Sequence[str | Property] = (),
    examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    threshold: object = None,
    min_seats: int | str | None = None,
    max_seats: int | str | None = None,
    prove: bool = False,
    states: WholeRangeLike | None = None,
    house: WholeRangeLike | None = None,
    progress: Callable[[str], None] | None = None,
) -> CrosscheckResult:
    """Compare both encodings of these methods (default: all), and of these properties under them.

    Raises FaultError, with the smallest input found, where they disagree; so a test can simply call it.
    """
    rules = {"threshold": threshold, "min_seats": min_seats, "max_seats": max_seats}
    chosen = [with_rules(method_of(method), **rules) for method in methods or example_methods()]  # type: ignore[arg-type]
    wanted = [as_provable(one) for one in ([properties] if isinstance(properties, str) else properties)]
    count = whole(examples, "The number of examples", 1)
    agreed: list[tuple[str, str | None, int]] = []
    if not prove and (states, house) != (None, None):
        raise InputError("--states and --house set the scope of --prove. Add it, or leave them out.")
    if methods and (single := next((method for method in chosen if method.traced), None)):
        raise InputError(f"{single.name} is written only once, so there is nothing to compare. Use `conform`.")
    chosen = [method for method in chosen if not method.traced]
    proofs: list[EqualityProof] = []
    for method in chosen:
        with guarded(used=[method, *wanted]):
            if prove:
                proofs.append(prove_equal(method, states, house, progress))
            if progress:
                progress(method.name)
            if not prove:
                agreed.append((method.name, None, compare_outcomes(method, count, seed)))
            _compare_own_code(method, wanted, progress)
            for prop in wanted:
                agreed.append((method.name, prop.name, compare_property(Question(method, prop), count, seed)))
    return CrosscheckResult(tuple(agreed), tuple(proofs))


def _compare_own_code(
    method: ProvableMethod, properties: Sequence[ProvableProperty], progress: Callable[[str], None] | None
) -> None:
    """A user's code also gets the samples of a proof for every size. Without a property, any built-in one will do."""
    for prop in properties or [as_provable("quota")]:
        OwnCodeCheck(Question(method, prop), None, progress).everywhere()
