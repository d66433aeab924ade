import pytest

from seatproof.methods import InputError, divisor_method, get_method, register_method
from seatproof.verify import apportion


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("D'Hondt", "jefferson"),
        ("d’hondt", "jefferson"),
        ("Sainte-Laguë", "webster"),
        ("HUNTINGTON-HILL", "hill"),
        ("Largest remainder", "hamilton"),
        ("hare_niemeyer", "hamilton"),
        ("Quotatone:DHondt", "quotatone:jefferson"),
        ("quotatone:stationary:0.25", "quotatone:stationary:1/4"),
        ("shift-quota:0..1", "shift-quota:0..1"),
        ("divisor:k + 2/5", "divisor:k+2/5"),
    ],
)
def test_spellings(given, name):
    assert get_method(given).name == name
    assert get_method(name) == get_method(given)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("hamiltn", "Did you mean 'hamilton'"),
        ("hamilton:1", "takes no parameter"),
        ("stationary", "needs a parameter"),
        ("stationary:3/2", "out of range"),
        ("stationary:1..0", "empty range"),
        ("stationary:1/0", "divides by zero"),
        ("shift-quota:1", "below 1"),
        ("divisor:1,2=7/2", "must lie from 2 to 3"),
        ("divisor:1,2=2", "only one of the two ends"),
        ("divisor:1,2=5/2,2=3", "given twice"),
        ("divisor:1,2", "k=f"),
        ("priority:1,1,2", "once"),
        ("quotatone:hamilton", "not one"),
        ("modified-sainte-lague:3", "out of range"),
        ("parts:rounding=neerest", "Did you mean 'nearest'"),
        ("parts:missing=largest+rounded-up", "Unknown option"),
        ("parts:quota=droop,missing=largest+rounded-down", "too few states"),
    ],
)
def test_bad_names(given, message):
    with pytest.raises(InputError, match=message):
        get_method(given)


@pytest.mark.parametrize(
    ("formula", "twin"),
    [
        ("k + 2/5", "stationary:2/5"),
        ("k + 0.1", "stationary:1/10"),
        ("(2*k + 1) / 2", "webster"),
        ("sqrt(k^2 + k)", "hill"),
        ("sqrt(k) * sqrt(k + 1)", "hill"),
        ("2*k*(k+1) / (2*k+1)", "dean"),
        ("-(-k - 1)", "jefferson"),
    ],
)
def test_formulas(formula, twin):
    for house in range(1, 40):
        votes = [101, 57, 33, 6, 1]
        assert set(apportion(divisor_method(formula), votes, house).outcomes) == set(
            apportion(twin, votes, house).outcomes
        )


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("2*k + 1", r"f\(1\) is not from 1 to 2"),
        ("k + k/1000", r"f\(1001\) is not from"),
        ("k + 1/(k-3)", "divides by zero at k = 3"),
        ("sqrt(k - 1)", "negative"),
        ("k + sqrt(2)/2", "not allowed"),
        ("k**9**9**9", "not allowed"),
        ("((((9**12)**12)**12)**12)**12 + k", "digits"),
        ("k + 1e999999999", "digits"),
        ("k +", "cannot be read"),
        ("k.__class__", "not allowed"),
    ],
)
def test_bad_formulas(formula, message):
    with pytest.raises(InputError, match=message):
        divisor_method(formula)


def test_a_formula_is_never_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="not allowed"):
        divisor_method("k + len(str(open('made', 'w')))")
    assert not list(tmp_path.iterdir())


def test_a_built_in_name_cannot_be_taken():
    with pytest.raises(InputError, match="built-in"):
        register_method(divisor_method("k + 1", name="Sainte-Lague"))
