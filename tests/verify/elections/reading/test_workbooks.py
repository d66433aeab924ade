"""xlsx, xls and ods."""

import datetime
import sys
from fractions import Fraction

import pytest

every_kind = pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
TABLE = [["name", "votes"], ["A", 40], ["B", 7]]
CENSUS = [
    ["Department of Figures"],
    ["Table 1. POPULATION AND REPRESENTATIVES BY STATE: 2020"],
    ["STATE", "APPORTIONMENT POPULATION \n(APRIL 1, 2020)", "REPRESENTATIVES \n2020 CENSUS2", "CHANGE"],
    ["Ash", 5030053, 7, 0],
    ["Elm", 736081, 1, -1],
    ["Oak", 7158923, 9, 1],
    ["TOTAL APPORTIONMENT POPULATION1", 12925057, 17],
    ["Footnotes:\n     1 Includes those living overseas."],
]


@every_kind
def test_a_census_table_needs_no_flags(votes, workbook, kind):
    assert votes(workbook(kind, Table=CENSUS)) == {"Ash": 5030053, "Elm": 736081, "Oak": 7158923}


@every_kind
def test_a_stored_number_is_its_shortest_decimal(read, workbook, kind):
    content = workbook(kind, S=[["A", 0.1], ["B", 1.234], ["C", 567], ["D", 1e22], ["E", "2,5"]])
    assert read(content).votes == (Fraction("0.1"), Fraction("1.234"), 567, 10**22, Fraction("2.5"))


@every_kind
def test_rows_and_columns_are_numbered_as_on_screen(refusal, workbook, kind):
    content = workbook(kind, S=[[None], [None, "name", "votes"], [None, "A", 4], [None, "B", "x"]])
    assert "row 4 ('B'), column 3 ('votes')" in refusal(content)


@every_kind
def test_choosing_a_sheet(read, refusal, workbook, kind):
    table = read(workbook(kind, About=[["Read me"], ["Version", 2]], Empty=[], Data=TABLE))
    assert table.votes == (40, 7)
    assert "sheet 'Data'" in table.notes[1]
    both = workbook(kind, Old=CENSUS, New=TABLE)
    assert "--sheet from 'Old' and 'New'" in refusal(both)
    assert read(both, sheet="new").votes == read(both, sheet="2").votes == (40, 7)
    assert "Did you mean 'New'?" in refusal(both, sheet="Newer")


@pytest.mark.parametrize("value", [True, datetime.date(2020, 1, 2), "#N/A", "=1+2"])
def test_values_that_are_no_votes(refusal, workbook, value):
    assert "row 4 ('C')" in refusal(workbook("xlsx", S=[*TABLE, ["C", value]]))


@every_kind
def test_an_empty_or_damaged_workbook(refusal, workbook, kind):
    assert "is empty" in refusal(workbook(kind, S=[]))
    assert "damaged" in refusal(workbook(kind, S=TABLE)[:700])


def test_without_the_extra(refusal, workbook, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert "extra `sheets`" in refusal(workbook("xlsx", S=TABLE))
