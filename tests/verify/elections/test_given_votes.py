import csv
import io
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from math import floor

import numpy
import pandas
import pytest

from seatproof.methods import InputError
from seatproof.verify import apportion, audit, read_votes


@pytest.fixture
def census(root):
    return root / "examples" / "elections" / "us_house_2020.csv"


@pytest.mark.parametrize(
    "votes",
    [
        [0.1, 0.2, 0.3],
        ("0.1", Decimal("0.2"), Fraction(3, 10)),
        {"a": 0.1, "b": 0.2, "c": 0.3},
        numpy.array([0.1, 0.2, 0.3]),
        numpy.array([0.1, 0.2, 0.3], dtype="float32"),
        pandas.Series([0.1, 0.2, 0.3], index=list("abc"), dtype="float32"),
        "0.1, 1/5, 3e-1",
    ],
)
def test_a_float_is_its_shortest_decimal(votes):
    assert apportion("hamilton", votes, numpy.int64(3)).votes == (Fraction(1, 10), Fraction(1, 5), Fraction(3, 10))


def test_numpy_integers_do_not_overflow():
    assert apportion("hill", numpy.array([2**62, 2**62]), 10**6).seats == (500_000, 500_000)


@pytest.mark.parametrize(
    "votes",
    [
        [float("nan"), 1],
        [float("inf")],
        [True, 1],
        [None],
        [[1, 2]],
        {1, 2},
        5,
        pandas.DataFrame({"a": [1]}),
        pandas.Series([1, 2], index=["a", "a"]),
    ],
)
def test_values_that_are_not_votes(votes):
    with pytest.raises(InputError):
        apportion("hamilton", votes, 3)


@pytest.mark.parametrize(("name", "rounds"), [("jefferson", floor), ("webster", lambda q: floor(q + Fraction(1, 2)))])
def test_the_range_of_divisors_is_exact(name, rounds):
    votes = [5030, 736, 7158, 3013]
    shown = apportion(name, votes, 25).to_json()
    low, high, tiny = Fraction(shown["divisors"]["low"]), Fraction(shown["divisors"]["high"]), Fraction(1, 10**9)
    fits = [[rounds(vote / x) for vote in votes] == shown["seats"] for x in (low - tiny, low + tiny, high, high + tiny)]
    assert fits == [False, True, True, False]


def test_ties_are_put_in_words(cli):
    assert (
        "Tie: party 1, party 2 and party 3 have equal claims to 2 seats"
        in cli("apportion webster --votes 4,4,4 --house 2").out
    )
    assert "infinite claim" in " ".join(cli("apportion adams --votes 9,2,1 --house 2").out.split())
    assert "drawn by lot with seed 7" in " ".join(cli("apportion webster --votes 4,4,4 --house 2 --lot 7").out.split())


@pytest.mark.parametrize(("name", "votes", "house"), [("webster", [4, 4, 4], 2), ("quotatone:adams", [3, 3, 2, 1], 2)])
def test_a_lot_is_fair_and_repeatable(name, votes, house):
    outcomes = set(apportion(name, votes, house).outcomes)
    drawn = Counter(apportion(name, votes, house, lot=seed).seats for seed in range(400 * len(outcomes)))
    assert set(drawn) == outcomes
    assert all(330 < times < 470 for times in drawn.values())
    assert apportion(name, votes, house, lot=5) == apportion(name, votes, house, lot="5")


def test_methods_side_by_side(cli):
    ran = cli("apportion jefferson --votes 10,1 --house 2 --also adams --csv")
    assert ran.out.splitlines() == ["name,votes,quota,jefferson,adams", "1,10,1.818181,2,1", "2,1,0.181818,0,1"]
    assert cli("apportion jefferson --votes 10,1 --house 2 --also adams --json").json["also"][0]["seats"] == [1, 1]


def test_names_stay_text(cli, tmp_path):
    names = ["=1+1", "@x", "-A", "[red]b[/red]", "\x1b[2Jc", "007", "{0}"]
    with (tmp_path / "votes.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("name", "votes"), *zip(names, [600, 601, 202, 11, 17, 29, 131], strict=True)])
    text = (
        cli("apportion webster --house 9", tmp_path / "votes.csv").out
        + cli("audit lqe --house ..30", tmp_path / "votes.csv").out
    )
    assert "[red]b[/red]" in text
    assert "\x1b" not in text
    rows = list(csv.reader(io.StringIO(cli("apportion webster --house 9", tmp_path / "votes.csv", "--csv").out)))
    assert [row[0] for row in rows[1:]] == ["'=1+1", "'@x", "'-A", "[red]b[/red]", "\\x1b[2Jc", "'007", "{0}"]


def test_csv_shows_a_tie_and_never_overwrites_the_input(cli, tmp_path):
    file = tmp_path / "votes.csv"
    file.write_text("name,votes\na,1\nb,1\n")
    ran = cli("apportion webster --house 1", file, "--csv")
    assert ran.out.splitlines()[1] == "a,1,0.5,1,0,1"
    assert "Tie" in ran.err
    assert cli("apportion webster --house 1", file, "--csv", file).code == 2
    assert file.read_text() == "name,votes\na,1\nb,1\n"


def test_maximums_from_a_column(cli, tmp_path):
    (tmp_path / "votes.csv").write_text("name,votes,candidates\na,90,2\nb,10,\n")
    assert cli("apportion webster --house 5 --json --max-seats-column candidates", tmp_path / "votes.csv").json[
        "seats"
    ] == [2, 3]


def test_the_nine_alabama_paradoxes(cli, census):
    ran = cli("audit hamilton --house 400..500 --json", census)
    found = [one for one in ran.json["violations"] if one["property"] == "house-monotonicity"]
    assert (ran.code, len(found)) == (1, 9)
    assert (found[0]["names"], [one["house"] for one in found[0]["instances"]]) == (["Connecticut"], [414, 415])


def test_hill_is_consistent_on_the_census(census):
    result = audit("hill", read_votes(census), range(50, 1001), property="proportional-consistency")
    assert (result.exit_code, result.violations, result.notes) == (0, (), ())


def test_an_audit_finds_inconsistency_and_keeps_the_place_of_an_empty_party():
    (found,) = audit("nis", [10, 0, 9, 2, 2, 2], "..7", property="proportional-consistency").violations
    assert [one.seats for one in found.instances] == [(3, 0, 3, 0, 0, 0), (3, 0, 1, 0, 0, 0)]
    assert (found.demanded, found.states) == ((2, 0, 2, 0, 0, 0), (2, 0))


def test_an_audit_of_a_large_tie_and_of_a_cut_off_one():
    assert audit("webster", [7] * 60, 30, property=["quota", "house-monotonicity"]).notes == ()
    assert "only the first 1,000" in audit("adams", range(1, 41), 20, property="upper-quota").notes[0]


def test_an_audit_says_which_houses_the_rules_exclude():
    assert "house 1 and 2" in audit("webster", [5, 3, 2], "..6", min_seats=1).notes[0]
    with pytest.raises(InputError, match="takes 3 seats"):
        audit("webster", [5, 3, 2], "..2", min_seats=1)


@pytest.mark.parametrize(
    ("method", "votes", "house", "prop", "words"),
    [
        ("priority", "0,7,3", 5, "anonymity", "lines 2 and 3 of the input"),
        ("priority", "7,0,0,3", 5, "anonymity", "lines 1 and 4 of the input"),
        ("priority", "1,0,1", 1, "same-as:hamilton", "also allows (0, 0, 1),"),
        ("hamilton", "0,1,3,1", 2, "coherence:full", "but (0, 0, 2, 0) is no outcome"),
    ],
)
def test_an_audits_sentences_count_the_parties_without_votes(method, votes, house, prop, words):
    (violation,) = audit(method, votes, house, property=prop).violations
    assert words in violation.explain()


def test_an_audit_keeps_the_order_of_the_other_method_where_a_party_has_no_votes():
    assert not audit("priority:3,1,2", "0,7,3", 5, property="same-as:priority:3,1,2").violations
    assert audit("priority", "0,7,3", 5, property="same-as:priority:3,1,2").violations
