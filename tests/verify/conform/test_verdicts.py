"""Right code passes, planted faults are caught, and the printed test tells the two apart."""

import runpy
from pathlib import Path

import pytest

from seatproof.verify import assert_conforms, conform

CODE = runpy.run_path(str(Path(__file__).with_name("implementations.py")))
QUICK = {"examples": 20, "boundaries": 8}


def run_pasted(result):
    """Run the test as it is printed."""
    text, names = str(result), {}
    exec(text[text.index("def test_") :], names)
    (test,) = (value for name, value in names.items() if name.startswith("test_"))
    test()


@pytest.mark.parametrize("name", ["hamilton_first", "hamilton_last", "webster_first", "webster_last", "hill"])
def test_right_code_passes_whatever_its_tie_break(named, name):
    result = assert_conforms(named(name), name.partition("_")[0], **QUICK)
    assert result.ties > 0 and all(result.sources.values())
    assert f"{result.cases} cases" in str(result) and "not a proof" in str(result) and "proved" not in str(result)


@pytest.mark.parametrize(
    ("name", "method", "right", "largest"),
    [
        ("by_position", "hamilton", "hamilton_first", 3),
        ("rounded_remainders", "hamilton", "hamilton_first", 10**7),
        ("double_remainders", "hamilton", "hamilton_first", 10**18),
        ("wrong_total_on_ties", "hamilton", "hamilton_first", 2),
        ("wrong_first_divisor", "webster", "webster_first", 10),
        ("double_hill", "hill", "hill", 10**17),
    ],
)
def test_a_planted_fault_is_caught_and_shrunk(named, name, method, right, largest):
    result = conform(named(name), method, examples=60, boundaries=20)
    found = result.failure
    votes = list(found.votes)
    assert (result.exit_code, found.kind) == (1, "wrong") and len(votes) <= 3 and sum(votes) <= largest
    assert tuple(CODE[name](votes, found.house)) == found.returned not in found.expected
    assert tuple(CODE[right](votes, found.house)) in found.expected
    with pytest.raises(AssertionError):
        run_pasted(result)


def test_large_houses_expose_floats_at_modest_totals(named):
    bounds = {"max_total": 10**10, "examples": 1, "boundaries": 25, "states": 2}
    assert conform(named("double_quotas"), "hamilton", house="..100", ties="exclude", **bounds).passed
    assert not conform(named("double_quotas"), "hamilton", house="1e8..1e9", ties="exclude", **bounds).passed


@pytest.mark.parametrize(("fault", "kind"), [("wrong_total_on_ties", "wrong"), ("hang_on_ties", "hang")])
def test_the_pasted_case_fails_until_the_code_is_repaired(tmp_path, fault, kind):
    file, source = tmp_path / "it's here.py", Path(CODE["__file__"]).read_text()
    file.write_text(f"{source}\nsplit = {fault}")
    result = conform(f"{file}:split", "hamilton", call_timeout=0.4, max_seats=5)
    assert (result.failure.kind, result.failure.votes, result.failure.house) == (kind, (1, 1), 1)
    with pytest.raises(AssertionError):
        run_pasted(result)
    file.write_text(f"{source}\nsplit = hamilton_last")
    run_pasted(result)


def test_a_seed_fixes_the_inputs(tmp_path):
    def inputs(seed, log):
        def recorded(votes, house):
            with log.open("a") as file:
                print(votes, house, file=file)
            return CODE["hamilton_first"](votes, house)

        assert_conforms(recorded, "hamilton", seed=seed, examples=10, boundaries=4)
        return log.read_text()

    assert inputs(1, tmp_path / "a") == inputs(1, tmp_path / "b") != inputs(2, tmp_path / "c")


def test_the_helper_raises_with_the_report():
    with pytest.raises(AssertionError, match=r"(?s)does not conform to hamilton.*add up to 0"):
        assert_conforms(lambda votes, house: [0] * len(votes), "hamilton")
