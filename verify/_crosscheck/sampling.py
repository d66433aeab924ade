"""Hypothesis looks for an election on which the exact code and the constraints disagree."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import Any

from hypothesis import strategies as st

from seatproof.methods._base import ProvableMethod
from seatproof.methods._basics import FaultError, LimitError, simplest

from .._checking.comparing import PinnedElection, check_method, check_property, sweep
from .._drawing import elections, for_each
from .._sampling import small_votes
from .._search import Question

_SWEPT = ((2, 5, 7), (3, 5, 5), (4, 4, 4))
"""States, last house and most votes."""


def _samples(method: ProvableMethod, deadline: float | None, **bounds: int) -> st.SearchStrategy[PinnedElection]:
    interval = method.parameter
    values: st.SearchStrategy[Any] = st.none()
    if interval is not None:
        twelfths = [simplest(interval.low + (interval.high - interval.low) * Fraction(k, 12)) for k in range(13)]
        values = st.sampled_from([value for value in twelfths if value in interval])
    # Where the scale matters, so do fractions of a vote.
    units = st.just(1) if method.homogeneous else st.sampled_from([1, 1, 1, 2, 10])

    def sample(election: tuple[list[int], int], value: Any, unit: int) -> PinnedElection:
        return PinnedElection(
            method, tuple(simplest(Fraction(v, unit)) for v in election[0]), election[1], value, deadline
        )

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


def compare_outcomes(method: ProvableMethod, examples: int, seed: int) -> int:
    # Random draws can miss a fault that needs several coincidences. The smallest elections hold most of them.
    for states, last_house, most in _SWEPT:
        for house in range(1, (min(last_house, 3) if method.costly and states > 3 else last_house) + 1):
            with suppress(LimitError):
                sweep(method, states, house, most if method.anonymous else most - 1, None)
    return _run(_samples(method, None, max_states=5, max_house=16), check_method, examples, seed)


def compare_property(question: Question, examples: int, seed: int, deadline: float | None = None) -> int:
    """The smallest elections, where the borderline cases of a property are densest, and then drawn ones."""
    interval = question.method.parameter
    for states, house in product((2, 3), range(1, 5)):
        for votes in (falling[::-1] for falling in small_votes(states, 6 - states, falling=True)):
            with suppress(LimitError):
                sample = PinnedElection(
                    question.method, votes, house, None if interval is None else interval.low, deadline
                )
                check_property(replace(question, tie_free=False), sample, (votes[0] + 1, *votes[1:]))
    return _compare_violations(question, examples, seed, deadline)


def _compare_violations(question: Question, examples: int, seed: int, deadline: float | None = None) -> int:
    @st.composite
    def pairs(draw: st.DrawFn) -> tuple[PinnedElection, tuple[int, ...], bool]:
        most = 6 if question.method.costly else 9
        sample = draw(_samples(question.method, deadline, min_states=2, max_states=4, max_house=most))
        other = tuple(max(1, int(vote) + draw(st.integers(-3, 3))) for vote in sample.votes)
        return sample, other, draw(st.booleans())

    def compare(drawn: tuple[PinnedElection, tuple[int, ...], bool]) -> None:
        check_property(replace(question, tie_free=drawn[2]), drawn[0], drawn[1])

    return _run(pairs(), compare, examples, seed)
