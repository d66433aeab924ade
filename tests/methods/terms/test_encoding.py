"""Every helper must admit the true value; the exact ones must admit nothing else."""

from fractions import Fraction
from itertools import product
from math import ceil, floor, isqrt

import pytest

from seatproof.methods import And, Election, Or
from seatproof.methods._terms.encoding import Encoding, Unsupported
from seatproof.methods._terms.terms import ratio
from seatproof.verify._search.solver import ask

VALUES = [Fraction(k, 4) for k in (0, 1, 2, 4, 6, 11)]


def possible(encoding, *facts):
    extra = And(*facts).text
    return ask(f"{encoding.script()}(assert {extra})").status == "sat"


@pytest.mark.parametrize(
    ("symbolic", "concrete"),
    [
        (lambda e, x, n: e.floor(x + n), lambda x, n: floor(x + n)),
        (lambda e, x, n: e.ceil(x - n * 2), lambda x, n: ceil(x - n * 2)),
        (lambda e, x, n: e.nearest(x), lambda x, n: floor(x + Fraction(1, 2))),
        (lambda e, x, n: (n * 2 - 1) * x, lambda x, n: (n * 2 - 1) * x),
        (lambda e, x, n: e.maximum(x, n) - e.minimum(x, 1), lambda x, n: max(x, n) - min(x, 1)),
        (lambda e, x, n: e.select(n - 1, lambda k: k * k), lambda x, n: (n - 1) ** 2),
        (lambda e, x, n: e.ite(n * 2 < 3, x, 7), lambda x, n: x if n * 2 < 3 else 7),
        (lambda e, x, n: e.floor(ratio(x, x + 1, (0, 1)) * 6 - n), lambda x, n: floor(x / (x + 1) * 6 - n)),
        (lambda e, x, n: e.maximum(ratio(x, x + 1, (0, 1)) * 3, n), lambda x, n: max(x / (x + 1) * 3, n)),
    ],
)
def test_exact_helpers(symbolic, concrete):
    encoding = Encoding()
    x, n = encoding.real(0, 3), encoding.integer(0, 3)
    result = symbolic(encoding, x, n)
    points = [(And(x == a, n == b), concrete(a, b)) for a, b in product(VALUES, range(4))]
    assert all(possible(encoding, pin) for pin, _ in points)
    assert not possible(encoding, Or(pin & (result != value) for pin, value in points))


def test_relaxed_products_admit_the_truth_and_tighten():
    for level, loose in ((0, True), (1, False)):
        encoding = Encoding(level=level)
        s, x, y = encoding.real(0, 3), encoding.real(0, 3), encoding.real(0, 3)
        first, second = s * x, s * y
        for a, b in product(VALUES, repeat=2):
            assert possible(encoding, s == a, x == b, y == 1, first == a * b, second == a)
        assert possible(encoding, s == 1, x == 1, first != 1) == loose


def test_roots_are_bracketed_and_exact_ties_survive():
    encoding = Encoding()
    x = encoding.positive()
    root = encoding.times_root(x, 2)
    below = Fraction(isqrt(2 * 10**80), 10**40)
    assert possible(encoding, x == 1, root == below)
    assert not possible(encoding, x == 1, (root < Fraction(1413, 1000)) | (root > Fraction(1416, 1000)))
    assert not possible(encoding, encoding.times_root(x, 72) != encoding.times_root(x * 6, 2))


def test_votes_that_could_be_negative_are_refused():
    encoding = Encoding()
    with pytest.raises(Unsupported):
        Election(encoding, [encoding.positive() - 1, encoding.positive()], 3)


def test_python_logic_cannot_drop_a_constraint():
    x = Encoding().real()
    with pytest.raises(TypeError, match="no truth value"):
        _ = 0 < x < 1
    with pytest.raises(TypeError, match="not float"):
        _ = x * 0.1
