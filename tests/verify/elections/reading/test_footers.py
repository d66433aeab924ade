"""Figures below the parties never win seats, in any language, and a dominant party is still a party."""

from itertools import permutations
from random import Random

import pytest

from seatproof.methods import InputError

HEADER = "Party,Votes\n"
VOTES = {"Alpha": 5210, "Beta": 3120, "Gamma": 1470}
FOOTERS = [
    {"Polling stations": 37, "Ballots received": 9950, "Valid votes": 9800, "Invalid votes": 150},
    {"Majority": 2090, "Turnout": 9800},
    {"Kjörsókn": 9800, "Meirihluti": 2090},
    {"Meirihluti": 2090},
    {"Választók": 14003},
    {"Választók": 14003, "Meirihluti": 2090},
    {"Szavazók": 9951, "Rontott": 2000},
    {"Választók": 14003, "Szavazók": 9951},
    {"Szavazók": 9950, "Rontott": 150},
    {"Érvényes": 9800, "Rontott": 150, "Szavazók": 9950},
    {"Rontott": 150, "Érvényes": 9800, "Mandátum": 10},
    {"Totale validi": 9800, "Bianche": 100, "Nulle": 50, "Totale non validi": 150, "Totale": 9950},
]


def table(*parts):
    return HEADER + "".join(f"{name},{count}\n" for part in parts for name, count in part.items())


@pytest.mark.parametrize("footer", FOOTERS)
@pytest.mark.parametrize("order", [("Alpha", "Beta", "Gamma"), ("Beta", "Gamma", "Alpha")])
def test_a_footer_is_left_out_or_the_advice_leaves_it_out(votes, advised, footer, order):
    content = table({name: VOTES[name] for name in order}, footer)
    assert advised(votes, content, "footer|exclude") == VOTES
    assert votes(content, footer=next(iter(footer))) == VOTES


@pytest.mark.parametrize("footer", FOOTERS[:3])
def test_a_footer_that_its_sums_account_for_needs_no_flag(read, footer):
    found = read(table(VOTES, footer))
    assert (found.names, "a footer" in found.notes[-1]) == (tuple(VOTES), True)


@pytest.mark.parametrize("footer", [one for one in FOOTERS if len(one) > 1])
def test_excluding_one_row_of_a_footer_lets_no_other_in(votes, footer):
    for name in footer:
        try:
            assert votes(table(VOTES, footer), exclude=[name]) == VOTES
        except InputError as error:
            assert "--keep" in str(error)


@pytest.mark.parametrize("largest", [9000, 60_000])
def test_a_dominant_party(votes, largest):
    for counts in permutations([largest, 1201, 803, 2410]):
        parties = dict(zip("ABCD", counts, strict=True))
        assert votes(table(parties)) == parties


def test_a_row_of_any_name_that_breaks_a_sorted_list_near_its_total(refusal):
    assert "--exclude 'Xyz'" in refusal(table(VOTES, {"Xyz": 14003}))
    assert "--footer 'Xyz'" in refusal(table(VOTES, {"Xyz": 9951, "Zyx": 2000}))
    assert "--exclude 'Xyz'" in refusal(table(VOTES, {"Delta": 700, "Epsilon": 31, "Xyz": 36001}))


def test_a_count_of_voters_in_a_village(refusal):
    assert "--footer 'Turnout'" in refusal(table({"A": 3, "B": 44, "Turnout": 58, "Electorate": 94}))


def test_a_large_row_in_an_unsorted_list_gets_only_a_note(read):
    found = read(table({"Beta": 3120, "Gamma": 1470, "Alpha": 5210, "Xyz": 9951}))
    assert (len(found.names), "5 ('Xyz') for seats, though more than" in found.notes[-1]) == (4, True)


SPREADS = {
    "four digits": lambda random: random.randrange(1000, 10_000),
    "even": lambda random: random.randrange(1000, 1_000_000),
    "over two powers of ten": lambda random: int(10 ** random.uniform(3, 5)),
    "over four powers of ten": lambda random: int(10 ** random.uniform(3, 7)),
    "long tail": lambda random: int(1000 * random.paretovariate(1)),
}


@pytest.mark.parametrize("spread", SPREADS)
@pytest.mark.parametrize("count", [1000, 10_000])
@pytest.mark.slow
def test_at_most_three_clean_tables_in_a_thousand_stop(votes, spread, count):
    random, stops = Random(count), 0
    for _ in range(count):
        counts = [SPREADS[spread](random) for _ in range(random.randint(3, 50))]
        if random.random() < 0.25:
            counts.sort(reverse=random.random() < 0.5)
        parties = {f"Region {at}": size for at, size in enumerate(counts)}
        try:
            assert votes(table(parties)) == parties
        except InputError:
            stops += 1
    assert stops * 1000 <= 3 * count


def test_keep_reads_on_past_a_sum(votes, refusal):
    content = table({"A": 5211, "B": 3120, "A and B": 8331, "C": 1470, "D": 902})
    assert "--keep 'C'" in refusal(content, exclude=["A and B"])
    assert list(votes(content, exclude=["A and B"], keep=["C"])) == list("ABCD")
