"""Two ways to compute one number may count as the same float only if they always give the same float.

Each family holds spellings of one number. The real libraries show which two of them can differ. For those, the tracer
must follow both answers of `==`, or stop.
"""

import math
import sys
from itertools import combinations
from random import Random

import pytest
from traced_values import function_of, is_traced_truly, paths_of

from seatproof.verify._tracing.symbolic import explorer

FIRST = ["s = a / t", "q = np.array([s, s])", "p = a * a / 6", "n = a * 12345678901", "r = [s, b / t, c / t] * 3"]
FAMILIES = {
    "square": "s * s; s ** 2; s ** 2.0; pow(s, 2); math.pow(s, 2); (q ** 2)[0]; np.power(q, 2)[0]; q[0] ** 2",
    "root": """p ** 0.5; p ** Fraction(1, 2); math.sqrt(p); math.pow(p, 0.5); np.sqrt(p); (np.array([p]) ** 0.5)[0]
        np.power(p, 0.5); np.float64(p) ** 0.5""",
    "inverse": "1 / s; s ** -1; math.pow(s, -1); (q ** -1)[0]; (1 / q)[0]; q[0] ** -1; np.power(q, -1.0)[0]",
    "quotient": """n / t; float(n) / t; (np.array([n]) / t)[0]; np.int64(n) / t; (np.array([n], dtype=object) / t)[0]
        float(Fraction(n, t)); np.divide(n, t)""",
    "sum": """sum(r); math.fsum(r); np.sum(r); np.cumsum(r)[-1]; np.array([r, r]).sum(axis=1)[0]
        np.array(list([x, x] for x in r)).sum(axis=0)[0]; np.array(r, dtype=object).sum()""",
}
if hasattr(math, "sumprod"):
    FAMILIES["sum of products"] = "s * 3 + b / t * 7; math.sumprod([s, b / t], [3.0, 7.0])"


@pytest.mark.parametrize("factor", [2003, 2003 * 2011, 1000003])
@pytest.mark.parametrize("under_the_root", [2, 2017])
def test_roots_with_a_rational_ratio_can_be_equal(factor, under_the_root):
    paths = paths_of(function_of([f"z = {under_the_root} * a**2 == {under_the_root * factor**2} * b**2"]))
    assert "too large" in explorer.stop_reason or [bool, True] in [result[-1] for _, result in paths]


@pytest.mark.parametrize(
    "line",
    ["z = Decimal(str(a))", "z = a**2 * 0.0", "z = 0.0 / a**2", "import pytest; z = a + 1 == pytest.approx(a, abs=1)"],
)
def test_what_fails_on_very_large_votes_bounds_the_total(line):
    sys.set_int_max_str_digits(sys.int_info.default_max_str_digits)  # A test of the command line may have lifted it.
    with pytest.raises((OverflowError, ValueError)):
        function_of([line])([10**5000, 1, 1])
    assert paths_of(function_of([line])) and explorer.limit < 1e101


def test_floor_division_of_floats_is_followed_only_as_far_as_it_is_exact():
    vote = 905796817996717
    assert vote * 5 // 1.5 != vote * 10 // 3
    assert paths_of(function_of(["z = a * 5 // 1.5"])) and 10**13 < explorer.limit < vote


def test_the_square_of_a_difference_may_be_zero():
    function = function_of(["z = 1 / (20 + a / t - 20) ** 2"])
    with pytest.raises(ZeroDivisionError):
        function([1, 10**15 - 2, 1])
    assert paths_of(function) and explorer.limit < 10**15


def test_a_sum_adds_a_list_before_the_generator_changes_it():
    lines = ["row = [0]", "z = sum((row.__setitem__(0, vote) or row for vote in v), [])"]
    assert is_traced_truly(lines)


def test_an_int_among_objects_is_compared_exactly():
    function = function_of(["w = np.array([a * 10**10 + 1], dtype=object)", "z = bool((w == w.astype(float))[0])"])
    assert not function([900777, 1, 1])[-1]
    assert [bool, False] in [result[-1] for _, result in paths_of(function)]


def test_a_view_in_another_shape_is_not_taken_for_its_array():
    assert not paths_of(function_of(["z = np.array(np.array(v), ndmin=2, copy=None)"]))


@pytest.mark.parametrize("family", FAMILIES)
def test_floats_that_can_differ_are_not_taken_for_the_same(family):
    spellings = [text.strip() for text in FAMILIES[family].replace("\n", ";").split(";")]
    real, chance = function_of([*FIRST, f"z = [{', '.join(spellings)}]"]), Random(0)
    rows = [real([chance.randint(1, 10**7) for _ in range(3)])[-1] for _ in range(6000)]
    differing = [(i, j) for i, j in combinations(range(len(spellings)), 2) if any(row[i] != row[j] for row in rows)]
    if not differing:
        pytest.skip("this platform rounds them all alike")
    for i, j in differing:
        paths = paths_of(function_of([*FIRST, f"z = bool({spellings[i]} == {spellings[j]})"]))
        assert not paths or [bool, False] in [result[-1] for _, result in paths], (spellings[i], spellings[j])
