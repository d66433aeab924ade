"""`crosscheck`: Hypothesis looks for an election on which the exact code and the constraints disagree."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations_with_replacement, product
from typing import Any

from hypothesis import strategies as st

from seatproof.methods._base import Method, ProvableMethod
from seatproof.methods._basics import FaultError, LimitError, WholeRange, simplest, whole
from seatproof.methods._rules import with_rules
from seatproof.specs._base import Property, watched

from .._checking.comparing import Sample, Voucher, check_method, check_property, sweep
from .._drawing import elections, for_each
from .._listing import example_methods
from .._loading import user_errors
from .._output import SCHEMA, Block, Headline, Paragraph, Result, Table
from .._search import EVERY_HOUSE, Question

DEFAULT_EXAMPLES = 25
_SWEPT = ((2, 5, 7), (3, 5, 5), (4, 4, 4))
"""States, last house and most votes."""


@dataclass(frozen=True)
class CrosscheckResult(Result):
    """Agreement on samples. A disagreement is raised as FaultError instead."""

    agreed: tuple[tuple[str, str | None, int], ...]
    """Triples (method, property or None, number of elections compared)."""

    def to_json(self) -> dict[str, Any]:
        rows = [{"method": method, "property": prop, "elections": count} for method, prop, count in self.agreed]
        return {"schema": SCHEMA, "agreed": rows}

    def _blocks(self) -> list[Block]:
        rows = tuple((method, prop or "outcomes", str(count)) for method, prop, count in self.agreed)
        return [
            Headline("the exact code and the constraints agree on every election tried", "passed"),
            Table(("method", "compared", "elections"), rows, text_columns=frozenset({0, 1})),
            Paragraph("This is a test on samples, not a proof."),
        ]


def _samples(method: ProvableMethod, deadline: float | None, **bounds: int) -> st.SearchStrategy[Sample]:
    interval = method.parameter
    values: st.SearchStrategy[Any] = st.none()
    if interval is not None:
        twelfths = [simplest(interval.low + (interval.high - interval.low) * Fraction(k, 12)) for k in range(13)]
        values = st.sampled_from([value for value in twelfths if value in interval])
    # Where the scale matters, so do fractions of a vote.
    units = st.just(1) if method.homogeneous else st.sampled_from([1, 1, 1, 2, 10])

    def sample(election: tuple[list[int], int], value: Any, unit: int) -> Sample:
        return Sample(method, tuple(simplest(Fraction(v, unit)) for v in election[0]), election[1], value, deadline)

    # A quotatone method looks ahead about as far as one over the smallest share.
    return st.builds(sample, elections(max_votes=300 if method.costly else 10**6, **bounds), values, units)


def _run(strategy: st.SearchStrategy[Any], compare: Callable[[Any], None], examples: int, seed: int) -> int:
    compared, faults, stopped = 0, list[FaultError](), list[TimeoutError]()

    def agree(example: Any) -> None:
        nonlocal compared
        try:
            if not stopped:
                compare(example)
                compared += 1
        except LimitError:
            pass  # Not compared, so not counted.
        except FaultError as fault:
            faults.append(fault)
            raise
        except TimeoutError as timeout:
            stopped.append(timeout)

    try:
        for_each(strategy, agree, examples, seed, shrink=True)
    except Exception:
        if not faults:
            raise
    if faults:
        raise faults[-1]
    if stopped:
        raise TimeoutError
    if 2 * compared < min(examples, 10):
        raise LimitError(f"Only {compared} elections could be compared: the solver gave up on the others.")
    return compared


def _compare_outcomes(
    method: ProvableMethod, examples: int, seed: int, deadline: float | None = None, **bounds: int
) -> int:
    if not bounds:
        # Random draws can miss a fault that needs several coincidences. The smallest elections hold most of them.
        for states, last_house, most in _SWEPT:
            for house in range(1, (min(last_house, 3) if method.costly and states > 3 else last_house) + 1):
                with suppress(LimitError):
                    sweep(method, states, house, most if method.anonymous else most - 1, deadline)
    sizes = {"max_states": 5, "max_house": 16} | bounds
    return _run(_samples(method, deadline, **sizes), check_method, examples, seed)


def _compare_property(question: Question, examples: int, seed: int, deadline: float | None = None) -> int:
    """The smallest elections, where the borderline cases of a property are densest, and then drawn ones."""
    interval = question.method.parameter
    for states, house in product((2, 3), range(1, 5)):
        for votes in combinations_with_replacement(range(1, 7 - states), states):
            with suppress(LimitError):
                sample = Sample(question.method, votes, house, None if interval is None else interval.low, deadline)
                check_property(replace(question, tie_free=False), sample, (votes[0] + 1, *votes[1:]))
    return _compare_violations(question, examples, seed, deadline)


def _compare_violations(question: Question, examples: int, seed: int, deadline: float | None = None) -> int:
    @st.composite
    def pairs(draw: st.DrawFn) -> tuple[Sample, tuple[int, ...], bool]:
        most = 6 if question.method.costly else 9
        sample = draw(_samples(question.method, deadline, min_states=2, max_states=4, max_house=most))
        other = tuple(max(1, int(vote) + draw(st.integers(-3, 3))) for vote in sample.votes)
        return sample, other, draw(st.booleans())

    def compare(drawn: tuple[Sample, tuple[int, ...], bool]) -> None:
        check_property(replace(question, tie_free=drawn[2]), drawn[0], drawn[1])

    return _run(pairs(), compare, examples, seed)


def crosscheck(
    *methods: str | Method,
    properties: Sequence[str | Property] = (),
    examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    threshold: object = None,
    min_seats: int | str | None = None,
    max_seats: int | str | None = None,
    progress: Callable[[str], None] | None = None,
) -> CrosscheckResult:
    """Compare both encodings of these methods (default: all), and of these properties under them.

    Raises FaultError, with the smallest input found, where they disagree; so a test can simply call it.
    """
    rules = {"threshold": threshold, "min_seats": min_seats, "max_seats": max_seats}
    chosen = [with_rules(method, **rules) for method in methods or example_methods()]  # type: ignore[arg-type]
    wanted = [watched(one) for one in ([properties] if isinstance(properties, str) else properties)]
    count = whole(examples, "The number of examples", 1)
    agreed: list[tuple[str, str | None, int]] = []
    with user_errors():
        for method in chosen:
            if progress:
                progress(method.name)
            agreed.append((method.name, None, _compare_outcomes(method, count, seed)))
            for prop in wanted or [watched("quota")]:
                question = Question(method, prop, WholeRange(2, None), EVERY_HOUSE)
                if question.has_own_code:
                    Voucher(question, None, progress).everywhere()
            for prop in wanted:
                question = Question(method, prop, WholeRange(2, None), EVERY_HOUSE)
                agreed.append((method.name, prop.name, _compare_property(question, count, seed)))
    return CrosscheckResult(tuple(agreed))
