"""Numbers are exact, and one with two readings is never guessed."""

from fractions import Fraction

import pytest


def column(*cells):
    return "name;votes\n" + "".join(f"P{at};{cell}\n" for at, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *((f"1{sign}234{sign}567", 1234567) for sign in ",. '’_\u00a0\u202f\u2009"),
        ("12,34,567", 1234567),
        ("1,234.5", Fraction("1234.5")),
        ("1.234,5", Fraction("1234.5")),
        ("1 234,567", Fraction("1234.567")),
        ("0,125", Fraction(1, 8)),
        ("1234.567", Fraction("1234.567")),
        (".5", Fraction(1, 2)),
        ("12.0", 12),
        ("1.5E+3", 1500),
        ("1,5e3", 1500),
        ("1/3", Fraction(1, 3)),
        ("+12", 12),
        ("'12", 12),
        ("１２，３４５．５", Fraction("12345.5")),
        ("١٢٣", 123),
        ("123*", 123),
        ("123²", 123),
        ("123[4]", 123),
        ("123 (a)", 123),
        ("9" * 100, 10**100 - 1),
    ],
)
def test_spellings(read, cell, value):
    found = read(column(cell, "7")).votes
    assert found == (value, 7)
    assert type(found[0]) is type(value)


@pytest.mark.parametrize("cell", ["", "n/a", "NaN", "inf", "-", "#DIV/0!", "about 5", "1 23", "1,2,3", "10⁶", "(5)"])
@pytest.mark.parametrize("row", [0, 1, 2])
def test_a_cell_that_is_no_number_stops(refusal, cell, row):
    cells = ["5", "7", "9"]
    cells[row] = cell
    message = refusal(column(*cells))
    assert f"row {row + 2} ('P{row}')" in message
    assert f"--exclude 'P{row}'" in message


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("5", "-3"), "negative"),
        (("5", "−3"), "negative"),
        (("0", "0"), "Every vote"),
        (("1/0", "2"), "divides by zero"),
        (("1,5", "2.5"), "opposite ways"),
        (("45%", "55"), "percentages"),
        (("1,234", "5.678"), "two readings"),
    ],
)
def test_columns_that_make_no_election(refusal, cells, expected):
    assert expected in refusal(column(*cells))


@pytest.mark.parametrize(("sign", "other"), [".,", ",."])
def test_three_digits_after_a_sign(read, refusal, sign, other):
    doubtful = f"1{sign}234"
    assert "--decimal" in refusal(column(doubtful, "567"))
    assert read(column(doubtful, "567"), decimal=other).votes == (1234, 567)
    assert read(column(doubtful, "567"), decimal=sign).votes == (Fraction("1.234"), 567)
    assert read(column(doubtful, f"2{sign}5")).votes == (Fraction("1.234"), Fraction("2.5"))
    assert read(column(doubtful, f"2{sign}000{sign}000")).votes == (1234, 2000000)


def test_a_doubt_that_leaves_the_shares_alone_is_only_noted(read):
    table = read(column("1.234", "0", "5.678"))
    assert table.votes == (1234, 0, 5678)
    assert "--decimal" in table.notes[1]


def test_another_column_shows_the_decimal_mark(read):
    assert read("Partei;Stimmen;%\nA;1.234;68,5\nB;567;31,5\n").votes == (1234, 567)


def test_the_flag_must_fit(refusal):
    assert "does not fit --decimal" in refusal(column("1,5", "2"), decimal=".")


def test_decimal_commas_are_not_separators(votes):
    assert votes("A;1,5\nB;2,5\nSource: Office, 2020\n") == {"A": Fraction(3, 2), "B": Fraction(5, 2)}


def test_percentages(read):
    table = read(column("45,5 %", "30%", "0"))
    assert table.votes == (Fraction("45.5"), 30, 0)
    assert "add up to about 76" in table.notes[1]


def test_an_excluded_row_may_hold_anything(votes):
    assert votes(column("1e999999", "n/a", "3"), exclude=["P0", "P1"]) == {"P2": 3}
