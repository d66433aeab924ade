"""Figures from Jones, McCune and Wilson (arXiv:2311.06969), published elections, and treacherous inputs."""

import csv
import re
import shlex
from math import comb
from pathlib import Path

import pytest

from seatproof.verify import apportion, read_votes

ELECTIONS = Path(__file__).parents[2] / "examples" / "elections"
EIGHT = [1000, 965, 965, 965, 965, 965, 625, 550]
FIVE = ["14.375", "9.35", "5.425", "5.425", "5.425"]
ELEVEN = [48569, 41012, 8200, 1115, 1095]
TWELVE = [57535, 56825, 4027, 3318, 3295]


@pytest.mark.parametrize(
    ("method", "votes", "house", "seats"),
    [
        ("divisor:1,15=31/2,9=19/2,3=7/2", [46, 25, 10], 27, (16, 8, 3)),
        ("divisor:1,14=29/2,8=17/2,2=5/2", [46, 25, 10], 27, (15, 9, 3)),
        ("divisor:1,14=29/2,8=17/2,2=5/2", [46, 25, 10], 18, (11, 5, 2)),
        ("nis", EIGHT, 70, (10, 10, 10, 10, 10, 10, 5, 5)),
        ("nis", EIGHT, 28, (4, 4, 4, 4, 4, 4, 3, 1)),
        ("nis", FIVE, 40, (15, 10, 5, 5, 5)),
        ("nis", FIVE, 32, (13, 7, 4, 4, 4)),
        ("nis", [15, 11, 7, 6, 5], 22, (8, 6, 4, 2, 2)),
        ("nis", [15, 11, 7, 6, 5], 11, (4, 3, 2, 2, 0)),
        ("nis", [10, 9, 2, 2, 2], 6, (3, 3, 0, 0, 0)),
        ("nis", [10, 9, 2, 2, 2], 4, (3, 1, 0, 0, 0)),
        ("quota", [309, 265, 77, 38], 14, (6, 6, 2, 0)),
        ("quota", [309, 265, 77, 38], 7, (4, 3, 0, 0)),
        *((m, ELEVEN, 40, (20, 16, 4, 0, 0)) for m in ("quota", "quotatone:webster")),
        *((m, ELEVEN, 30, (15, 13, 2, 0, 0)) for m in ("quota", "quotatone:webster")),
        *((f"quotatone:{m}", TWELVE, 175, (80, 80, 5, 5, 5)) for m in ("adams", "webster", "hill")),
        *((f"quotatone:{m}", TWELVE, 140, (64, 63, 5, 4, 4)) for m in ("adams", "webster", "hill")),
        ("adams", [10, 1], 2, (1, 1)),
        ("jefferson", [250, 0, 100], 3, (2, 0, 1)),
        ("hamilton", [23.5, 24.5], 200, (98, 102)),
        ("hamilton", [1, 2], 7 * 10**15, (2333333333333333, 4666666666666667)),
        ("priority:3,1,2", [1, 1, 1], 2, (1, 0, 1)),
        ("priority:3,2,1", [1, 1, 0], 1, (0, 1, 0)),
        ("droop", [5, 1], 2, (2, 0)),
    ],
)
def test_the_only_outcome(method, votes, house, seats):
    assert list(apportion(method, votes, house).outcomes) == [seats]


@pytest.mark.parametrize(
    ("method", "votes", "house", "count"),
    [
        ("webster", [4, 4, 4], 2, 3),
        ("hamilton", [5, 15, 30, 5, 45], 50, 6),
        ("hill", [1, 6], 10, 2),
        ("adams", [100, 10, 1], 1, 3),
        ("hagenbach-bischoff", [2, 1], 2, 2),
        *((name, [7] * 60, 30, comb(60, 30)) for name in ("webster", "hill", "hamilton", "nis", "suq", "quota")),
    ],
)
def test_ties(method, votes, house, count):
    shown = apportion(method, votes, house).to_json()
    assert shown["outcome_count"] == count
    assert len({tuple(seats) for seats in shown["outcomes"]}) == min(count, 1000)
    assert {sum(seats) for seats in shown["outcomes"]} == {house}


def test_ties_in_early_rounds_count():
    found = set(apportion("quota", [720, 720, 120, 120], 8).outcomes)
    assert found == {(4, 3, 1, 0), (4, 3, 0, 1), (3, 4, 1, 0), (3, 4, 0, 1)}


@pytest.mark.parametrize("table", sorted(path.name for path in ELECTIONS.glob("*.csv")))
def test_published_seats(cli, table):
    options = re.search(rf"`{table}` \| `(.*?)`", (ELECTIONS / "README.md").read_text(encoding="utf-8"))[1]
    method, *rest = shlex.split(options)
    shown = cli("apportion --json", method, ELECTIONS / table, *rest).json
    with (ELECTIONS / table).open(encoding="utf-8") as file:
        assert shown["outcomes"] == [[int(row["seats"]) for row in csv.DictReader(file)]]


def test_fifty_tied_first_seats_do_not_explode():
    result = apportion("quotatone:hill", read_votes(ELECTIONS / "us_house_2020.csv"), 435)
    assert result.outcome_count == 1
    assert all(abs(seats - quota) < 1 for seats, quota in zip(result.seats, result.quotas, strict=True))
