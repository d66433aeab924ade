"""Code that asks a number for an attribute gets the answer that the real number gives, or the tracing stops."""

import operator
from fractions import Fraction

import numpy as np
import pytest
from traced_values import function_of, is_traced_truly, paths_of

from seatproof.verify import conform
from seatproof.verify._tracing.paths import run_each_path
from seatproof.verify._tracing.symbolic import Symbol, explorer

REAL = {
    "a": 1,
    "a / t": 0.5,
    "Fraction(a, t)": Fraction(1, 2),
    "a * a": 1,
    "Fraction(a, t).numerator": 1,
    "random.random()": 0.5,
    "np.array(v)": np.array([1]),
    "np.array(v)[0]": np.int64(1),
}
"""An expression for each class of stand-in, with a real value of the class that it stands for."""
NAMES = ["value", "kind", "name", "base", "cells", "low", "real", "numerator", "__index__", "__dict__", "__len__"]


@pytest.mark.parametrize("expression", REAL)
def test_hasattr_and_getattr_answer_as_on_the_real_thing(expression):
    lacking = [name for name in NAMES if not hasattr(REAL[expression], name)]
    assert is_traced_truly([f"x = [hasattr({expression}, name) for name in {NAMES}]"], count=2)
    assert is_traced_truly([f"x = [getattr({expression}, name, 7) for name in {lacking}]"], count=2)


@pytest.mark.parametrize("expression", REAL)
def test_a_stand_in_has_no_attribute_whose_name_is_a_plain_word(expression):
    explorer.begin(3, exact=False)
    votes = [Symbol.for_vote(state) for state in range(3)]
    ((*_, stand_in),) = run_each_path(function_of([f"x = {expression}"]), votes, operator.call)
    names = {*dir(type(stand_in)), *object.__getstate__(stand_in)}
    assert "__add__" in names
    assert {name for name in names if "_" not in name} <= set(dir(REAL[expression]))


@pytest.mark.parametrize("line", ["x = getattr(a, '__class__')", "x = getattr(np.array(v), '__index__', None)"])
def test_an_attribute_that_a_stand_in_cannot_give_stops_the_tracing(line):
    assert not paths_of(function_of([line]))
    assert "reads `__" in explorer.stop_reason


def by_hasattr(vote):
    return hasattr(vote, "kind")


def by_getattr(vote):
    return getattr(vote, "value", None) is not None


def by_trying(vote):
    try:
        return bool(vote.kind)
    except AttributeError:
        return False


@pytest.mark.parametrize(
    ("is_record", "verdict"), [(by_hasattr, "failed"), (by_getattr, "failed"), (by_trying, "unknown")]
)
def test_a_rare_fault_is_not_hidden_by_a_branch_for_records(without_sampler, is_record, verdict):
    def split(votes, house):
        a, b = votes
        return [1, 0] if a >= b and (is_record(a) or a != 977 * b) else [0, 1]

    scope = {"states": 2, "house": 1, "examples": 1, "boundaries": 0, "jobs": 1}
    assert conform(split, "jefferson", prove=True, **scope).verdict == verdict
