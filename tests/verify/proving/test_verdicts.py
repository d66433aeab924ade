"""The four verdicts of `@prove`, with the sampler off, so that tracing alone must get them right."""

import random
import re
import time
from decimal import Decimal

import pytest
from proofs import largest_remainders, seat_by_seat, verdict, verdict_for

from seatproof.methods import InputError
from seatproof.verify import House, Votes, assume, check, prove

pytestmark = pytest.mark.usefixtures("without_sampler")


def adds_up(weights, cents):
    assert sum(largest_remainders(weights, cents)) == cents


def test_a_proof_for_every_house_states_its_scope():
    shown = verdict_for(adds_up, weights=Votes("1..3", zeros=True), cents=House("0.."))
    scope = "weights: 1..3 whole numbers, zeros included, but not all zero; cents: 0 or more"
    assert re.match(rf"proved for {scope} \(\d+ paths\)\n", shown)


def test_floats_bound_the_scope_unless_they_are_taken_as_exact():
    def near(votes, house):
        assert int(votes[0] / sum(votes) * house) <= house

    inputs = {"votes": Votes(2), "house": House("all")}
    assert re.search(r"sum\(votes\) × house up to 10\^1\d, because of floats", verdict_for(near, **inputs))
    assert "house: 1 or more; assuming exact arithmetic" in verdict_for(near, **inputs, assume_exact=True)
    assert re.search(r"sum\(votes\) up to 10\^1\d", verdict_for(near, votes=Votes(2), house=House(3)))


@pytest.mark.parametrize("house", [2, "all"])
def test_a_declared_total_beyond_the_reach_of_floats_is_not_proved(house):
    def below_one(votes, house):
        assert votes[0] / sum(votes) < 1  # The real float is 1.0 for 10^17 and 1.

    shown = verdict_for(below_one, votes=Votes(2, total=f"..{10**20}"), house=House(house))
    assert shown.startswith("unknown: rounding at")


def test_an_error_of_rounding_is_found_on_real_floats():
    def exact(votes, house):
        assert int(votes[0] / sum(votes) * house) == votes[0] * house // sum(votes)

    inputs = {"votes": Votes(2), "house": House(49)}
    assert verdict_for(exact, **inputs).startswith("refuted: it fails for votes=[1, 48], house=49")
    assert verdict_for(exact, **inputs, assume_exact=True).startswith("proved")


def test_decimals_are_traced():
    def whole_cents(weights, cents):
        first = (Decimal(cents) * weights[0] / sum(weights)).quantize(Decimal(1), "ROUND_DOWN")
        assert 0 <= first <= cents

    shown = verdict_for(whole_cents, weights=Votes(2), cents=House("all"))
    assert re.match(r"proved for .* × cents up to 10\^2\d, because of Decimals", shown)


def with_ints(votes, house):
    first = house * votes[0] // sum(votes)
    return [first, house - first]


def with_floats(votes, house):
    first = int(house * votes[0] / sum(votes))
    return [first, house - first]


def with_decimals(votes, house):
    first = int(Decimal(house) * votes[0] / sum(votes))
    return [first, house - first]


def with_a_lot(votes, house):
    return random.choice([[house, 0], [0, house]])


@pytest.mark.parametrize(
    ("function", "exact", "words"),
    [
        (with_ints, False, ["tracing models Python", "order of a set"]),
        (with_floats, False, ["tracing models Python", "order of a set", "IEEE"]),
        (with_floats, True, ["tracing models Python", "order of a set", "floats are taken for real"]),
        (with_decimals, False, ["tracing models Python", "order of a set", "by the context", "IEEE"]),
        (with_decimals, True, ["tracing models Python", "order of a set", "Decimals and floats are taken for real"]),
        (with_a_lot, False, ["tracing models Python", "order of a set", "every random choice"]),
    ],
)
def test_a_proof_states_the_assumptions_that_check_does(function, exact, words):
    def is_whole(votes, house):
        assert sum(function(votes, house)) == house

    shown, *assumed = verdict_for(is_whole, votes=Votes(2), house=House(3), assume_exact=exact).split("\nassumes: ")
    assert shown.startswith("proved")
    assert all(word in text for word, text in zip(words, assumed, strict=True))
    assert assumed == list(check(function, "adds-up", states=2, house=3, assume_exact=exact).assumptions)


def test_a_failure_has_the_names_of_the_test_and_the_smallest_input():
    def monotone(shares, pot):
        before, after = largest_remainders(shares, pot), largest_remainders(shares, pot + 1)
        assert all(old <= new for old, new in zip(before, after, strict=True))

    shown = verdict_for(monotone, shares=Votes("2..4"), pot=House("..9"))
    assert shown.startswith("refuted: it fails for shares=[1, 3, 3], pot=3\n")


@pytest.mark.parametrize("house", ["all", "..3"])
def test_a_needle_is_found(house):
    def rare(votes, house):
        assert house < 3 or 1_000_003 * votes[0] != 999_983 * votes[1]

    shown = verdict_for(rare, votes=Votes(2), house=House(house))
    assert shown.startswith("refuted: it fails for votes=[999983, 1000003], house=3")


def test_a_failure_in_a_large_house_is_the_first_one():
    def small(cents):
        assert cents // 7 < 123_456

    assert verdict_for(small, cents=House("all")).startswith(f"refuted: it fails for cents={7 * 123_456}\n")
    assert verdict_for(small, cents=House(f"..{7 * 123_456 - 1}")).startswith("proved")


@pytest.mark.parametrize(
    ("inputs", "start"),
    [
        ({"votes": Votes(2), "house": House("all")}, "proved"),
        ({"votes": Votes(2), "house": House("0..")}, "refuted: it fails for votes=[1, 1], house=0\nZeroDivisionError"),
        ({"votes": Votes(2, zeros=True), "house": House("all")}, "refuted: it fails for votes=[1, 0], house=1\nZero"),
        ({"votes": Votes("1..2"), "house": House(5)}, "refuted: it fails for votes=[1], house=5\nIndexError"),
    ],
)
def test_any_exception_is_a_failure(inputs, start):
    def divides(votes, house):
        assert votes[1] // votes[1] == house // house

    assert verdict_for(divides, **inputs).startswith(start)


@pytest.mark.parametrize("end", [SystemExit, StopIteration, pytest.fail.Exception])
def test_other_ways_to_fail(end):
    def ends(votes):
        if votes[0] > 2 * votes[1]:
            if end is pytest.fail.Exception:
                pytest.fail("too large")
            raise end

    assert verdict_for(ends, votes=Votes(2)).startswith("refuted: it fails for votes=[3, 1]")


def test_a_message_that_shows_the_votes_does_not_hide_the_failure():
    def worded(votes):
        if votes[0] > 500 * votes[1]:
            raise ValueError(f"{votes} are lopsided")

    assert verdict_for(worded, votes=Votes(2)).endswith("votes=[501, 1]\nValueError: [501, 1] are lopsided")


@pytest.mark.parametrize("house", [1, "all"])
@pytest.mark.parametrize(("total", "start"), [("..10", "proved"), (10, "proved"), ("..11", "refuted"), (99, "refuted")])
def test_the_total_bounds_the_inputs(house, total, start):
    def balanced(votes, house):
        assert votes[0] <= 9 * votes[1]

    if (house, start) == ("all", "proved"):
        start = "unknown: for every `house` at once, a traced path fails for votes="
    assert verdict_for(balanced, votes=Votes(2, total=total), house=House(house)).startswith(start)


def test_percentages_get_a_proof_for_every_house():
    assert verdict_for(adds_up, weights=Votes(3, total=100), cents=House("all")).startswith("proved")


@pytest.mark.parametrize(("house", "start"), [("5..", "proved"), ("4..", "refuted"), ("5..9", "proved")])
def test_the_first_house_bounds_the_inputs(house, start):
    def enough(house):
        assert house // 5 > 0

    assert verdict_for(enough, house=House(house)).startswith(start)


def fills(votes, house):
    assert sum(seat_by_seat(votes, house)) == house


def test_an_endless_range_names_the_line_and_a_bound_that_works():
    shown = verdict_for(fills, votes=Votes(2), house=House("all"))
    assert re.match(r"unknown: for every `house` at once, tracing stops at \S*proofs.py, line \d+: ", shown)
    bound = re.search(r'Try a bound, such as House\("(.*)"\)', shown)[1]
    assert f"Covered: it holds for len(votes) = 2 and house {bound}." in shown
    assert "\nassumes: the result is the same in every process" in shown
    assert verdict_for(fills, votes=Votes(2), house=House(bound)).startswith("proved")


def test_an_endless_count_is_not_proved():
    shown = verdict_for(adds_up, weights=Votes("2.."), cents=House(1))
    assert shown.startswith('unknown: each length of `weights` needs a proof of its own. Try a bound, such as Votes("2')


def test_what_is_not_modelled_is_unknown():
    def hashed(votes):
        assert len(set(votes)) <= 2

    shown = verdict_for(hashed, votes=Votes(2))
    assert re.match(
        r"unknown: tracing stops at .*test_verdicts.py, line \d+: it takes the hash.*\nCovered: noth", shown
    )


def test_the_time_limit_gives_unknown():
    start = time.monotonic()
    shown = verdict_for(fills, votes=Votes(6), house=House("..40"), timeout=0.3)
    assert shown.startswith("unknown: the time limit of 0.3 s ran out.\nCovered: ")
    assert time.monotonic() - start < 30


def test_assume_leaves_inputs_out():
    def ordered(votes):
        assume(votes[0] > votes[1])
        assert largest_remainders(votes, 1) == [1, 0]

    assert re.match(r"proved for .*; where its assumptions hold", verdict_for(ordered, votes=Votes(2)))


@pytest.mark.parametrize("house", ["..3", "all"])
def test_assumptions_that_only_fractions_meet_are_vacuous(house):
    def halves(votes, house):
        assume(2 * house == 3)
        assert votes[0] < 0

    shown = verdict_for(halves, votes=Votes(2), house=House(house))
    assert shown.startswith("vacuous: `assume` leaves out every input.\nCovered: votes: 2")


def test_a_scope_without_inputs_is_vacuous():
    assert verdict_for(adds_up, weights=Votes(3, total="..2"), cents=House(1)).startswith("vacuous: there is no such")


def in_a_branch(votes):
    assert votes[0] > 0
    if votes[0] > sum(votes):
        assert votes[1] < 0  # Never.


def in_a_loop(votes):
    for vote in votes[2:]:
        assert vote > 0  # Never.


def after_a_return(votes):
    if votes[0] > 0:
        return
    assert votes[1] > 0  # Never.


def in_dead_code(votes):
    if False:
        assert votes[1] > 0  # Never.


def in_a_function_that_is_not_called(votes):
    def check():
        assert votes[1] > 0  # Never.


def after_what_raises(votes):
    with pytest.raises(IndexError):
        votes[2] += 1
        assert votes[2] > 0  # Never.


def in_a_handler(votes):
    try:
        assert votes[0] > 0
    except ValueError:
        assert votes[1] > 0  # Never.


def between_whole_numbers(votes):
    if 0 < 2 * (votes[0] - votes[1]) < 2:
        assert votes[1] > 0  # Never.


UNREACHED = [in_a_branch, in_a_loop, after_a_return, in_dead_code, in_a_function_that_is_not_called]
UNREACHED += [after_what_raises, in_a_handler, between_whole_numbers]


@pytest.mark.parametrize("body", UNREACHED)
def test_an_assert_that_no_input_reaches_is_vacuous(body):
    line = re.match(r"vacuous: no input reaches the assert at .*, line (\d+)\.", verdict_for(body, votes=Votes(2)))[1]
    with open(__file__, encoding="utf-8") as file:
        assert file.readlines()[int(line) - 1].endswith("# Never.\n")


def test_an_assert_that_only_one_size_reaches_counts():
    assert verdict_for(in_a_loop, votes=Votes("2..3")).startswith("proved")


def test_an_assert_that_only_other_totals_or_houses_reach_is_no_proof():
    def lopsided(votes, house):
        if votes[0] > 20 * votes[1]:
            assert house > 0

    def large(votes, house):
        if house > 1000:
            assert votes[0] > 0

    shown = verdict_for(lopsided, votes=Votes(2, total="..10"), house=House("all"))
    assert shown.startswith("unknown: no input fails, but none was found that reaches the assert")
    assert verdict_for(large, votes=Votes(2), house=House("..1000")).startswith("vacuous")
    assert verdict_for(large, votes=Votes(2), house=House("..1001")).startswith("proved")


def test_a_test_without_source_still_has_its_asserts_checked():
    made = {}
    exec("def body(votes):\n    if votes[0] < 0:\n        assert votes[1]\n", made)
    assert verdict_for(made["body"], votes=Votes(2)).startswith("vacuous: no input reaches the assert")


def test_skipping_some_inputs_is_no_proof_and_skipping_all_is_a_skip():
    def some(votes):
        if votes[0] > votes[1]:
            pytest.skip("not these")

    def every(votes):
        pytest.skip("none")

    assert verdict_for(some, votes=Votes(2)).startswith("unknown: it skips some of its inputs")
    with pytest.raises(pytest.skip.Exception, match="none"):
        verdict_for(every, votes=Votes(2))


def test_other_arguments_are_passed_on():
    @prove(votes=Votes(2))
    def scaled(factor, votes, *, more=0):
        assert votes[0] * factor + more > votes[0]

    assert verdict(scaled, 2).startswith("proved")
    assert verdict(scaled, factor=1).startswith("refuted")
    assert verdict(scaled, 1, more=1).startswith("proved")
    with pytest.raises(TypeError, match="factor"):
        scaled()
    with pytest.raises(InputError, match="gives the test its 'votes'"):
        scaled(2, votes=[1, 2])


async def awaiting(votes):
    pass


def yielding(votes):
    yield


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: prove(adds_up), "by name"),
        (lambda: prove(), "needs inputs"),
        (lambda: prove(votes=3), "a `Votes` or a `House`"),
        (lambda: prove(a=House(1), b=House(1)), "at most one `House`"),
        (lambda: prove(votes=Votes(2), timeout=-1), "seconds"),
        (lambda: prove(votes=Votes(2), assume_exact="no"), "True or False"),
        (lambda: prove(weight=Votes(2))(adds_up), "no parameter 'weight'.*weights"),
        (lambda: prove(votes=Votes(2))(awaiting), "ordinary function"),
        (lambda: prove(votes=Votes(2))(yielding), "ordinary function"),
        (lambda: prove(votes=Votes(2))(lambda votes, /: None), "by name"),
        (lambda: prove(cents=House(1))(prove(weights=Votes(2))(adds_up)), "one `prove`"),
        (lambda: prove(votes=Votes(2))(lambda votes: votes[0] > votes[1])(), "Use `assert`"),
        (lambda: prove(votes=Votes(40, zeros=True)), "Use shorter lists"),
        (lambda: Votes("1..1000000"), "first argument counts them"),
        (lambda: Votes(0), "count of `Votes`"),
        (lambda: Votes(2, 5), "True or False"),
        (lambda: Votes(2, total="much"), "total of `Votes`"),
        (lambda: House("-3..3"), "range of `House`"),
        (lambda: House("5..3"), "range of `House`"),
        (lambda: assume(False), "no such test is running"),
    ],
)
def test_bad_input_gets_a_message(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
