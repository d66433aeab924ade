"""Rules made of built-in parts, or from a formula, are not compared when a check starts. They are compared here."""

from itertools import product
from random import Random

import pytest

from seatproof.methods import get_method
from seatproof.methods._basics.errors import LimitError
from seatproof.methods._rules.ruled import with_rules
from seatproof.verify._checking.comparing.method_comparator import MethodComparator
from seatproof.verify._checking.comparing.method_queries import PinnedElection, check_method
from seatproof.verify._checking.comparing.property_queries import check_property
from seatproof.verify._sampling import aimed_votes
from seatproof.verify._search.question import Question

QUOTAS = ["hare", "shift-1/3", "hagenbach-bischoff", "droop"]
WHO = ["largest", "smallest", "largest-remainder", "smallest-remainder", "order", "order-2-3-1"]


def picks(rounded):
    return ["".join(words) for words in product(WHO, ["", "+all"], ["", f"+{rounded}"])]


def composed(quota, rounding, random):
    """Every way to add seats and every way to remove them, paired at random."""
    gains, losses = picks("rounded-down"), picks("rounded-up")
    if quota not in QUOTAS[:2]:
        gains, losses = ([one for one in side if "rounded" not in one] for side in (gains, losses))
    random.shuffle(losses)
    return [
        get_method(f"parts:quota={quota},rounding={rounding},missing={a},excess={b}")
        for a, b in zip(gains, losses, strict=True)
    ]


def sample(method, random, most_states=4):
    states, house = random.randint(2, most_states), random.randint(1, 9)
    return PinnedElection(method, tuple(aimed_votes(random, states, house, 50)), house)


@pytest.mark.parametrize(("quota", "rounding"), list(product(QUOTAS, ["down", "up", "nearest"])))
@pytest.mark.slow
def test_every_part(quota, rounding):
    random = Random(quota + rounding)
    methods = composed(quota, rounding, random)
    compared = 0
    for method in methods:
        comparator = MethodComparator(method, None)
        for _ in range(12):
            one = sample(method, random, 5)
            comparator._sample(one.votes, one.house)
        compared += comparator.tally.samples
    assert compared == 12 * len(methods)
    # Every kind of query, and the proofs for every house, for some of them.
    for method in random.sample(methods, 3):
        check_method(one := sample(method, random, 3))
        check_property(
            Question.read(method, random.choice(["quota", "house-monotonicity", "proportional-consistency"])),
            one,
            one.votes,
        )
        check_method(sample(with_rules(method, min_seats=1, max_seats=4), random, 3))


@pytest.mark.parametrize(
    "shape",
    [
        "k + {a}/{d}",
        "(k*k + {a}*k/{d} + k/2)/(k + 1/2)",
        "sqrt(k*(k + {a}/{d}))",
        "k + {a}/(k + {d})",
        "sqrt((k + {a}/{d})*(k + 1))",
    ],
)
def test_formulas(shape):
    random, compared = Random(shape), 0
    for _ in range(4):
        d = random.randint(3, 12)
        try:
            method = get_method("divisor:" + shape.format(a=random.randint(1, d - 1), d=d))
            check_method(sample(method, random, 3))
        except LimitError:
            continue
        compared += MethodComparator(method, None).visit(3, random.randint(1, 12), "boundaries").samples
    assert compared > 20
