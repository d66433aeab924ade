"""The details in which a model could differ from its library: aliasing, dtypes, overflow, errors and seeds."""

import functools
import random
import secrets
from fractions import Fraction
from types import FunctionType

import numpy as np
import pytest
from traced_values import function_of, is_traced_truly, paths_of

from seatproof.verify import apportion, check, conform
from seatproof.verify._tracing.paths import TraceRequest, every_choice, trace
from seatproof.verify._tracing.symbolic import explorer

pytestmark = pytest.mark.usefixtures("without_sampler")

ARRAYS = ["w = np.array(v)", "q = w * 2 / t", "m = np.array([v, v[::-1]])"]

FOLLOWED = """
    x = str(round((a - b) / t / 10, 1)); y = math.copysign(1, round((a - b) / t / 100, 1))
    x = np.asarray(w); x[0] = b
    x = np.asarray(w, float); x[0] = b
    x = np.array(w); x[0] = b
    x = np.array(w, copy=False); x[0] = b
    x = w.astype(int, copy=False); x += 1
    x = w.astype(int); x += 1
    x = np.float64(q); x *= 2
    x = np.round(w); x -= a
    x = np.flip(w); x[0] = t
    x = m.transpose(); x[0] = t; y = w.repeat(2); y[0] = t
    x = m.T.ravel(); x[0] = t
    x = (m.T * 2).T.ravel(); y = m.T.copy(); y.ravel()[0] = t; z = np.copy(m.T); z.ravel()[0] = t
    x = m[0]; x += m[1]; m[:, 0] = 5
    x = w[0]; y = x; x += b
    x = np.array(a); y = x; x += b
    w[1:] += w[:-1]
    w[[0, 0]] += a
    np.add(w, w, out=w); np.floor(q, out=q)
    w[0] = q[1]; q[0] = Fraction(a, t); m[0] = [a, True, 2.5]
    m.sort(axis=0); x = np.sort(m, axis=None)
    x = np.floor(w); y = np.rint(w); z = np.where(w > b, w, 0.5); u = np.maximum(w, 2.5)
    x = np.array(v, dtype=object); y = x.sum(); z = np.floor(x * 2 / t); u = x[0]
    x = np.array([Fraction(a, t), 1]); y = x.max(); z = x.astype(float)
    x = np.array([a, 0.5]); y = np.array([a, 0.5], dtype=object); z = np.concatenate([w, q])
    x = np.zeros_like(q, dtype=np.int8); y = np.full_like(w, 2.5); z = np.count_nonzero(m > b, axis=1, keepdims=True)
    x = math.sqrt(w[0] * w[0]); y = math.floor(w[0]); z = round(q[0]); u = round(q[0], 1); s = int(w[0])
    x = Fraction(a, t) - np.int64(1); y = Fraction(int(w[0]), t); z = Fraction(q[0])
    x = w**2 * 1000; y = x[0] > x[1]
    x = (w * 2**40).sum(); y = np.cumsum(w * 2**41); z = np.outer(w, [2**42])
    x = a**-1 == 1 / a; y = math.fsum(q) == sum(q); z = (a * 7) % (t / 3) == a * 7 - (a * 7 // (t / 3)) * (t / 3)
    x = a - 0 * (t / 3) > b
    x = 0.0 / a**2; y = 0 / a**2; z = 0 / Fraction(a) ** 2; u = 0 * (a / t) ** 2
    x = q - np.floor(q) < 0; y = (q[0] - q[1]) / 3 > 0; z = q[0] - 1 == 0
    x = 1 / ((a / 3 + b) - a / 3)
    x = Fraction(a, t).denominator == 1; y = a.numerator; z = (a / t * 2).is_integer()
    x = np.zeros(3); x += w
    x = np.zeros(3); y = x[1:]; x[1] = a / t; x[2] = w[0]; z = y.argmax()
    x = np.zeros(3, dtype=int); x[0] = a; x[1] = q[0]; y = x * 2**30
    x = np.ones((2, 3)); x[0] = v; x[1, :] = w; y = np.zeros(3, int); y[x[0].argmax()] += 1
    x = np.zeros_like(m.T); x[0] = a; x.ravel()[1] = b; y = np.full(2, -1.5); y[0] = q[0]
    x = np.zeros(3); x[0] = 1.5; y = x.mean(); z = np.dot(x, x)
    x = np.unique(v); y = len(np.unique(q)); z = np.unique([a, b, 3])
    x = np.unique(m, return_index=True, return_inverse=True, return_counts=True); y = np.unique(w[0])
    x = np.unique(q - np.floor(q), return_counts=True)
    x = [np.issubdtype(one.dtype, kind) for one in (w, q, w[0]) for kind in (np.integer, np.floating, np.number, int)]
"""

STOPPED = """
    x = Fraction(w[0], t)
    x = Fraction(a, np.int64(3))
    x = Fraction(np.int64(2), 3) * a
    x = Fraction(2, 3) * a; y = Fraction(np.int64(2), 3) * a
    x = Fraction(a, t) < np.int64(1)
    x = np.array([w[0], Fraction(1, 2)])
    x = [0] * w[0]
    x = np.array(v, dtype=np.int32)
    x = w * np.float32(0.5)
    x = np.array([a, 2**62]) * 4
    x = np.array([a, math.nan]).max()
    x = np.array([a, math.inf]) - math.inf
    x = np.array(collections.deque(v))
    x = np.array(v, ndmin=2)
    x = w.sum(dtype=float)
    x = w.sum(keepdims=True)
    x = np.add(w, 1, where=w > b, out=w)
    x = np.add(w, 1, w)
    x = np.add.reduce(w)
    x = np.ma.sum(w)
    x = np.round(w, -1)
    x = w**-1
    x = w // (w - a)
    w /= 2
    w.shape = (3, 1)
    x = np.zeros(3, np.int32); x[0] = a
    x = np.arange(3); x[0] = a
    x = np.zeros(3); x[0] = a; y = x.mean()
    x = np.unique(m, axis=0)
    x = np.unique(np.array([a, b * 1.0], dtype=object))
    x = np.full_like(w, a)
    x = np.sort(a=w)
    x = math.fmod(a, 0)
    x = round(a, 2.0)
    x = a * a * math.inf
    x = sum([a / t, math.inf])
    x = math.isclose(a, b, rel_tol=-1)
    x = math.copysign(1, -(a / t - a / t))
    x = math.copysign(1, 0.0 * (a - b))
    x = math.copysign(1, float((decimal.Decimal(a - b) / t / 100).to_integral_value()))
    x = a / t * 3 - 1; y = 1 / x if x != 0 else 0
    x = np.random.choice(3, p=w / t * 2)
    x = np.random.choice(3, p=[0.5, 0.6, -0.1])
    x = np.random.choice(3, 3, replace=False, p=[0.5, 0.5, 0])
    x = np.random.choice(3, (2, 2))
    x = np.random.default_rng().choice(m, axis=1)
    x = np.random.permutation(v)
    x = random.choices(v, [1, -1, 1])
    x = random.choices(v, cum_weights=[1, 1, 2])
    x = random.sample(v, 2, counts=[2, 1, 1])
    x = random.random(); y = random.random(); z = x < y < 0.5 < x
    x = random.Random(a).random()
    x = np.random.default_rng([1, t]).random()
    random.seed(t)
    x = random.randrange(2**32) % 2
    x = random.choice(range(1000))
    x = np.random.RandomState(random.getrandbits(33))
    x = np.random.default_rng(random.randint(-1, 10**9))
    x = np.random.default_rng(random.random())
    np.random.seed(w)
    np.random.default_rng(1).shuffle(m)
"""

SEEDED = """
    x = random.Random(4).choice(v)
    x = random.Random("lot").randrange(100)
    random.seed(4); random.shuffle(v); x = random.random()
    x = random.Random(); y = x.randrange; x.seed(4); z = y(1000); x = y = None
    np.random.seed(4); x = np.random.permutation(9); y = np.random.rand()
    x = np.random.default_rng(4).choice(100)
    x = np.random.default_rng(seed=[1, 2]).integers(100, size=2)
    x = np.random.RandomState(4).randint(100)
"""


def programs(table):
    return [line.strip() for line in table.strip().splitlines()]


@pytest.mark.parametrize("line", programs(FOLLOWED))
def test_a_detail_is_followed(line):
    assert is_traced_truly([*ARRAYS, line])


@pytest.mark.parametrize("line", programs(STOPPED))
def test_a_call_that_no_model_is_written_for_stops_the_tracing(line):
    assert not paths_of(function_of([*ARRAYS, "try:", f"    {line}", "except BaseException:", "    pass"]))
    assert explorer.stop_reason


@pytest.mark.parametrize("line", programs(SEEDED))
def test_a_generator_that_the_function_seeds_is_the_real_one(line):
    assert is_traced_truly([line], count=0)
    assert (len(paths_of(function_of([line]))), explorer.random, explorer.ambiguous) == (1, False, False)


@pytest.mark.parametrize(
    "line",
    [
        "x = np.array(v) * 5",
        "x = np.array(v)**2",
        "x = np.int64(a) * a * 6",
        "x = np.array([a * a])",
        "x = np.zeros_like(v)",
    ],
)
def test_numpys_ints_do_not_overflow_within_the_limit_of_exact_arithmetic(line):
    assert is_traced_truly([line], exact=True)
    assert 10**9 < explorer.limit <= 2**63


def test_a_default_int_of_32_bits_stops_the_tracing(monkeypatch):
    """NumPy 1 on Windows has one, and so has any NumPy on a 32-bit platform."""
    real = np.array

    def narrow(*given):
        made = real(*given)
        return made.astype(np.int32) if made.dtype == np.int64 else made

    assert is_traced_truly(["x = np.array(v) * 3"])
    as_numpys_own = FunctionType(narrow.__code__, {"__name__": "numpy", "np": np}, closure=narrow.__closure__)
    monkeypatch.setattr(np, "array", functools.wraps(real)(as_numpys_own))
    assert not is_traced_truly(["x = np.array(v) * 3"])
    assert "int32" in explorer.stop_reason


def _rest_to_largest(seats, rests, house):
    for state in sorted(range(len(seats)), key=lambda state: -rests[state])[: house - sum(seats)]:
        seats[state] += 1
    return seats


def test_fractions_of_numpys_ints_are_not_proved():
    def hamilton(votes, house):
        quotas = [Fraction(vote * house, np.sum(votes)) for vote in np.array(votes)]
        return _rest_to_largest([quota // 1 for quota in quotas], [quota % 1 for quota in quotas], house)

    with np.errstate(over="ignore"):
        assert any(hamilton([1, k * 10**9], 3) != [0, 3] for k in range(1, 9))
    assert conform(hamilton, "hamilton", prove=True, states=2, house=3, jobs=1).verdict != "proved"
    assert "overflow" in trace(hamilton, lambda: None, TraceRequest(2, 3)).problem


def test_assuming_exact_arithmetic_leaves_the_bound_on_squares_of_numpys_ints():
    def hill(votes, house):
        (a, b), seats = np.array(votes), [1, 1]
        for _ in range(house - 2):
            seats[int(b**2 * seats[0] * (seats[0] + 1) > a**2 * seats[1] * (seats[1] + 1))] += 1
        return seats

    with np.errstate(over="ignore"):
        assert hill([1, 2**31], 3) == [2, 1]
    result = check(hill, "concordance", states=2, house=3, assume_exact=True, jobs=1)
    assert (result.verdict, result.scope.total) == ("proved", f"1..{10**9}")


def test_zero_times_a_rounded_quota_is_exact():
    def hamilton(votes, house):
        quota = sum(votes) / house
        seats = [int(vote / quota) for vote in votes]
        return _rest_to_largest(seats, [vote - k * quota for vote, k in zip(votes, seats, strict=True)], house)

    assert conform(hamilton, "hamilton", prove=True, states="2..3", house="..3", jobs=1).verdict == "proved"


def _rest_by_lot(nudge):
    def split(votes, house):
        quotas = np.array(votes) * (house / sum(votes))
        seats = np.floor(quotas + nudge if nudge else quotas).astype(int)
        if left := house - seats.sum():
            seats[np.random.choice(len(votes), left, replace=False, p=(quotas - seats) / left)] += 1
        return seats

    return split


def test_a_chance_that_rounding_makes_negative_is_not_proved_and_its_exception_is_shown():
    split = _rest_by_lot(1e-9)
    assert check(split, "lower-quota", states=3, house=2, jobs=1).verdict != "proved"
    (reply,) = every_choice(split, lambda: None, (49, 20, 29), 2).replies
    assert (reply.seats, reply.error) == (None, "ValueError")
    with pytest.raises(Exception, match="non-negative"):
        apportion(split, [49, 20, 29], 2)


def test_remainders_as_chances_are_traced():
    assert not trace(_rest_by_lot(0), lambda: None, TraceRequest(2, 2)).obstacle


def test_only_real_answers_count_where_the_models_do_not_give_the_real_one(monkeypatch):
    def split(votes, house):
        first = random.choice([0, 1])
        return [first, house - first]

    # With this fault, the model's only answer is an IndexError.
    monkeypatch.setattr("seatproof.verify._tracing.models.of_random._below", lambda count: count)
    random.seed(0)
    assert {reply.seats for reply in every_choice(split, lambda: None, (1, 1), 1).replies} == {(1, 0), (0, 1)}


def _dhondt_by_lot(generator_for):
    def split(votes, house):
        generator, seats = generator_for(house), [0] * len(votes)
        for _ in range(house):
            claims = [Fraction(vote, k + 1) for vote, k in zip(votes, seats, strict=True)]
            seats[generator.choice([state for state, claim in enumerate(claims) if claim == max(claims)])] += 1
        return seats

    return split


def test_a_lot_is_a_tie_only_if_nothing_has_seeded_it():
    scope = {"states": 3, "house": "..5", "jobs": 1}
    assert check(_dhondt_by_lot(lambda house: random.Random(house)), "house-monotonicity", **scope).verdict == "refuted"
    assert check(_dhondt_by_lot(lambda house: random), "house-monotonicity", **scope).verdict == "proved"


@pytest.mark.parametrize("kept", [random.Random(1), np.random.default_rng(1), np.random.RandomState(1)])
def test_a_generator_that_is_kept_between_calls_may_go_any_way_but_makes_no_ties(kept):
    found = trace(_dhondt_by_lot(lambda house: kept), lambda: None, TraceRequest(2, 1))
    assert (found.obstacle, found.random, found.ambiguous) == ("", True, True)


def test_with_a_kept_generator_only_what_holds_for_every_choice_is_proved():
    kept = random.Random(1)
    split, scope = _dhondt_by_lot(lambda house: kept), {"states": 2, "house": 1, "jobs": 1}
    assert check(split, "lower-quota", **scope).verdict == "proved"
    result = check(split, "anonymity", **scope)
    assert (result.verdict, "kept between calls" in result.reason) == ("unknown", True)


@pytest.mark.parametrize(
    "generator_for",
    [
        lambda house: random.Random(random.randrange(2**32)),
        lambda house: random.Random(secrets.randbits(64) + house),
        lambda house: random.Random(random.random()),
        lambda house: random.seed(seed := random.randint(1, 10**6)) or print("seed", seed) or random,
        lambda house: np.random.default_rng(np.random.default_rng().integers(2**63)),
        lambda house: np.random.RandomState(np.random.randint(0, 2**31)),
    ],
)
def test_a_generator_with_a_drawn_seed_may_go_any_way_but_makes_no_ties(generator_for):
    found = trace(_dhondt_by_lot(generator_for), lambda: None, TraceRequest(2, 1))
    assert (found.obstacle, found.random, found.ambiguous) == ("", True, True)
    assert all(((1, 1), 1) in region.points for region in found.regions.values())


def test_with_a_drawn_seed_what_holds_for_every_choice_is_proved():
    split = _dhondt_by_lot(lambda house: random.Random(random.getrandbits(32)))
    assert check(split, "lower-quota", states=2, house="..2", jobs=1).verdict == "proved"


@pytest.mark.parametrize(
    ("first", "second", "stops"), [("s", "s", True), ("s + 1", "1 + s", True), ("s", "s + 1", False)]
)
def test_one_drawn_seed_for_two_generators_stops_the_tracing(first, second, stops):
    compared = f"x = random.Random({first}).random() < random.Random({second}).random()"
    paths_of(function_of(["s = random.getrandbits(32)", compared]))
    assert ("two generators" in explorer.stop_reason) == stops


def test_choices_that_a_seed_may_never_give_are_not_listed_as_answers():
    def split(votes, house):
        generator = random.Random(random.getrandbits(32))
        first = generator.randrange(2)
        return [first, house - first]

    random.seed(0)
    choices = every_choice(split, lambda: None, (1, 1), 1)
    assert not choices.complete and all(reply.by_chance for reply in choices.replies)


def test_a_seed_that_is_left_for_the_next_call_makes_no_ties():
    paths_of(function_of(["x = random.choice(v)", "random.seed(1)"]))
    assert (explorer.stop_reason, explorer.ambiguous) == ("", True)


def test_a_generator_of_the_users_own_class_stops_the_tracing():
    class Loaded(random.Random):
        def choice(self, items):
            return items[0]

    kept = Loaded()
    assert "own class" in trace(_dhondt_by_lot(lambda house: kept), lambda: None, TraceRequest(2, 1)).problem
