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
"""The small elections that are all compared, as (states, last house, most votes)."""


def _pinned_elections(method: ProvableMethod, **bounds: int) -> st.SearchStrategy[PinnedElection]:
    """Elections for this method, each with a value of its parameter if it has one."""
    interval = method.parameter
    values: st.SearchStrategy[Any] = st.none()
    if interval is not None:
        twelfths = [simplest(interval.low + (interval.high - interval.low) * Fraction(k, 12)) for k in range(13)]
        values = st.sampled_from([value for value in twelfths if value in interval])
    # Where the scale matters, so do fractions of a vote.
    units = st.just(1) if method.homogeneous else st.sampled_from([1, 1, 1, 2, 10])

    def sample(election: tuple[list[int], int], value: Any, unit: int) -> PinnedElection:
        return PinnedElection(method, tuple(simplest(Fraction(v, unit)) for v in election[0]), election[1], value)

    # A quotatone method looks ahead about as far as one over the smallest share.
    return st.builds(sample, elections(max_votes=300 if method.costly else 10**6, **bounds), values, units)


def _run(strategy: st.SearchStrategy[Any], compare: Callable[[Any], None], examples: int, seed: int) -> int:
    """The number of examples that were compared. Raises the fault of the smallest example that has one."""
    compared, errors = 0, list[FaultError | TimeoutError]()

    def agree(example: Any) -> None:
        nonlocal compared
        if errors and isinstance(errors[-1], TimeoutError):  # The user's code hangs, and shrinking would wait for it.
            return
        try:
            with suppress(LimitError):  # The example was not compared, so it is not counted.
                compare(example)
                compared += 1
        except (FaultError, TimeoutError) as error:
            errors.append(error)
            raise

    try:
        for_each(strategy, agree, examples, seed, shrink=True)
    except Exception:
        # Hypothesis may wrap the error in one of its own.
        if not errors:
            raise
        raise errors[-1] from None
    if 2 * compared < min(examples, 10):
        raise LimitError(f"Only {compared} elections could be compared: the solver gave up on the others.")
    return compared


def compare_outcomes(method: ProvableMethod, examples: int, seed: int) -> int:
    """Compare a method's two forms on the smallest elections, and then on drawn ones. Gives the number drawn."""
    # Random draws can miss a fault that needs several coincidences. The smallest elections hold most of them.
    for states, last_house, most in _SWEPT:
        for house in range(1, (min(last_house, 3) if method.costly and states > 3 else last_house) + 1):
            with suppress(LimitError):
                sweep(method, states, house, most if method.anonymous else most - 1, None)
    return _run(_pinned_elections(method, max_states=5, max_house=16), check_method, examples, seed)


def compare_property(question: Question, examples: int, seed: int) -> int:
    """The smallest elections, where the borderline cases of a property are densest, and then drawn ones."""
    interval = question.method.parameter
    for states, house in product((2, 3), range(1, 5)):
        for votes in (falling[::-1] for falling in small_votes(states, 6 - states, falling=True)):
            with suppress(LimitError):
                sample = PinnedElection(question.method, votes, house, None if interval is None else interval.low)
                check_property(replace(question, tie_free=False), sample, (votes[0] + 1, *votes[1:]))

    @st.composite
    def pairs(draw: st.DrawFn) -> tuple[PinnedElection, tuple[int, ...], bool]:
        most = 6 if question.method.costly else 9
        sample = draw(_pinned_elections(question.method, min_states=2, max_states=4, max_house=most))
        other = tuple(max(1, int(vote) + draw(st.integers(-3, 3))) for vote in sample.votes)
        return sample, other, draw(st.booleans())

    def compare(drawn: tuple[PinnedElection, tuple[int, ...], bool]) -> None:
        check_property(replace(question, tie_free=drawn[2]), drawn[0], drawn[1])

    return _run(pairs(), compare, examples, seed)
