"""A total never becomes a party, and a party never vanishes as a total without a word."""

import pytest

HEADER = "name,votes\n"
BODY = "A,4521\nB,812\nC,937\n"
VOTES = {"A": 4521, "B": 812, "C": 937}


@pytest.mark.parametrize("label", ["Total", "TOTAL VOTES1", "Grand total:", "Sum", "Insgesamt", "Итого", "合計", ""])
@pytest.mark.parametrize("order", ["{body}{total}", "{total}{body}"])
def test_a_total_that_adds_up_is_left_out_and_announced(read, label, order):
    table = read(HEADER + order.format(body=BODY, total=f"{label},6270\n"))
    assert table.names == tuple(VOTES)
    assert "a total of other rows" in table.notes[1]


@pytest.mark.parametrize(
    "rows",
    [
        "A,4521\nB,812\nSubtotal,5333\nC,937\nSubtotal,937\nTotal,6270\n",
        "Total North,5333\nA,4521\nB,812\nTotal South,937\nC,937\n",
        BODY + "Total,6270\nTotal,12540\n",
        BODY + "Total,\n",
    ],
)
def test_subtotals_and_totals_without_a_number(votes, rows):
    assert votes(HEADER + rows) == VOTES


def test_a_label_in_another_column(votes):
    assert votes("no,name,votes\n1,A,4\n2,B,7\nTotal,,11\n") == {"A": 4, "B": 7}


def test_rounded_percentages(read):
    assert read(HEADER + "A,33.3%\nB,33.3%\nC,33.3%\nTotal,100%\n").names == ("A", "B", "C")


@pytest.mark.parametrize(("name", "count"), [("Total", 700), ("Total Recall", 9000), ("Norway", 6270)])
def test_one_sign_of_a_total_leaves_it_to_the_user(votes, refusal, name, count):
    content = f"{HEADER}{BODY}{name},{count}\n"
    message = refusal(content)
    assert f"--exclude '{name}'" in message and f"--keep '{name}'" in message
    assert votes(content, exclude=[name]) == VOTES
    assert votes(content, keep=[name]) == {**VOTES, name: count}


def test_keep_overrules_both_signs(votes):
    assert votes(f"{HEADER}{BODY}Total,6270\n", keep=["Total"]) == {**VOTES, "Total": 6270}


def test_a_total_may_count_an_excluded_row(votes, refusal):
    assert votes(f"{HEADER}{BODY}Blank,30\nTotal,6300\n", exclude=["Blank"]) == VOTES
    assert "'Norway'" in refusal(f"{HEADER}{BODY}Blank,30\nNorway,6300\n", exclude=["Blank"])


def test_a_sum_of_round_numbers_is_chance(read, refusal):
    table = read(HEADER + "A,5000\nB,3000\nC,2000\n")
    assert table.votes == (5000, 3000, 2000)
    assert "equals the sum" in table.notes[1]
    assert "--keep 'All'" in refusal(HEADER + "B,3000\nC,2000\nAll,5000\n")


def test_unlabelled_subtotals(refusal):
    rows = "A,452107\nB,81233\nNorth,533340\nC,93701\nD,70001\nSouth,163702\n"
    assert "Row 4 ('North') equals the sum of rows 2 to 3" in refusal(HEADER + rows)


def test_real_parties_whose_names_mean_together(read):
    names = ("Ensemble", "Razem", "Navarra Suma", "Sumar")
    assert read(HEADER + "".join(f"{name},{700 + at}\n" for at, name in enumerate(names))).names == names


def test_figures_below_the_total(votes, refusal):
    content = f"{HEADER}{BODY}Total,6270\nSeats to fill,12\n"
    assert "Row 6 ('Seats to fill') stands below the total" in refusal(content)
    assert votes(content, exclude=["Seats to fill"]) == VOTES


def test_a_spoilt_cell_is_blamed_before_the_total(refusal):
    assert "row 2 ('A')" in refusal(HEADER + "A,n/a\nB,812\nTotal,5333\n")
