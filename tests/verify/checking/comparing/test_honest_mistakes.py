"""Mistakes of every kind, planted at random places in the scope. None may end in `proved`.

The numbers that place a mistake are held as text, so that the comparison cannot read them from the code.
Set SEATPROOF_SEEDS for a longer run.
"""

import importlib
import os
import subprocess
import time
from fractions import Fraction
from itertools import combinations, islice, permutations, product
from operator import eq, is_
from random import Random

import pytest
from effort import slow
from processes import SEATPROOF

from seatproof.methods import And, FaultError, Implies, Method, Or, PairwiseMethod, Pick, QuotaMethod, get_method
from seatproof.specs import Property
from seatproof.verify._check import check
from seatproof.verify._checking.comparing import own_code as _own_code
from seatproof.verify._checking.comparing import schedule as _schedule
from seatproof.verify._elections.apportioning import apportion
from seatproof.verify._search.solver import Session

HAMILTON, JEFFERSON, PRIORITY = map(get_method, ["hamilton", "jefferson", "priority"])
SEEDS = [0, 1, *map(slow, range(2, int(os.environ.get("SEATPROOF_SEEDS", "5"))))]
SCOPE = {"states": "2..3", "house": "1..7", "jobs": 1}


def hidden(number):
    text = str(number)
    return lambda: Fraction(text)


def method(outcomes, admits, base=Method, **attributes):
    hooks = {"outcomes": lambda _, *given: outcomes(*given), "admits": lambda _, *given: admits(*given)}
    return type("Mine", (base,), {"name": "mine", **hooks, **attributes})()


def prop(fails, violated, **attributes):
    def violations(_, trial):
        return [trial.violation("{0} is off.", [i]) for i in range(len(trial.seats)) if fails(trial, i)]

    def formula(_, scene):
        return Or(violated(scene, i) for i in range(len(scene.seats)))

    return type("Mine", (Property,), {"name": "mine", "violations": violations, "violated": formula, **attributes})()


def verdict(*question, **options):
    try:
        return check(*question, **{**SCOPE, **options}).verdict
    except FaultError:
        return "fault"


def place(random):
    """A test for one size of the scope."""
    states, house = hidden(random.randint(2, 3)), hidden(random.randint(3, 7))
    return lambda count, size: (count, size) == (states(), house())


def growth(houses):
    def fails(trial, i):
        return any(after[i] < trial.seats[i] for h in houses(trial.house) for after in trial.outcomes(house=h) or ())

    def violated(scene, i):
        return Or(scene.outcome(scene.election.at(h))[i] < scene.seats[i] for h in houses(scene.election.size))

    return prop(fails, violated)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow
def test_a_related_election_out_of_scope_hides_no_violation(seed):
    random = Random(seed)
    far = hidden(random.choice([-1, 1]) * random.randint(30, 90))
    found = check("hamilton", growth(lambda h: [h + int(far()), h + 1]), max_seats=random.randint(4, 9), **SCOPE)
    assert (found.verdict, found.counterexample.instances[0].house <= 3) == ("refuted", True)


@pytest.mark.slow
def test_a_related_election_out_of_scope_is_no_violation_either():
    assert verdict("webster", growth(lambda h: [h + 1, 3 * h]), max_seats=4, ties="exclude", states=2) == "proved"


def test_a_propertys_own_assertion_closes_nothing(monkeypatch):
    def violated(scene, i):
        scene.encoding.require(scene.election.size < hidden(40)())
        return scene.seats[i] > scene.election.quotas[i] + 1

    monkeypatch.setattr(_own_code.OwnCodeCheck, "compare_for", lambda *_: None)  # It would see the difference as well.
    mine = prop(lambda trial, i: trial.seats[i] > trial.quotas[i] + 1, violated)
    assert verdict("lqe", mine, states=3, house=40) == "refuted"
    never = prop(lambda trial, i: trial.house < 40 and trial.seats[i] > trial.quotas[i] + 1, violated)
    assert "`require`" in check("lqe", never, states=3, house=40, jobs=1).reason


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("slip", ["strict", "one size", "bound", "none"])
@pytest.mark.slow
def test_the_two_forms_of_a_property_differ(slip, seed):
    """Hamilton's method has the property in either form, so its own outcomes show no difference."""
    random = Random(seed)
    gap, there = hidden(1 + Fraction(random.randint(1, 90), 97)), place(random)

    def violated(scene, i):
        over = scene.seats[i] - scene.election.quotas[i]
        if slip == "one size" and there(len(scene.seats), scene.election.size):
            return False
        return over > gap() if slip == "strict" else over >= gap() + Fraction(slip == "bound", 10**6)

    mine = prop(lambda trial, i: trial.seats[i] - trial.quotas[i] >= gap(), violated)
    assert verdict("hamilton", mine) == ("proved" if slip == "none" else "fault")


def test_a_property_that_was_never_seen_to_fail_is_not_proved():
    result = check("hamilton", prop(lambda trial, i: trial.seats[i] < 0, lambda scene, i: scene.seats[i] < 0), **SCOPE)
    assert (result.verdict, "ever seen to fail" in result.reason) == ("unknown", True)


def test_a_false_declaration_of_a_property_is_never_used():
    def fails(trial, i):
        return trial.house == 6 and i == 0 and trial.votes[0] < trial.votes[1] and trial.seats[0] < 3

    def violated(scene, i):
        votes = scene.election.votes
        return len(votes) > 1 and And(scene.election.size == 6, i == 0, votes[0] < votes[1], scene.seats[0] < 3)

    assert (
        verdict("hamilton", prop(lambda t, i: len(t.votes) > 1 and fails(t, i), violated, symmetric=True)) == "refuted"
    )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("declaration", ["anonymous", "homogeneous", "keeps_quota"])
@pytest.mark.slow
def test_a_false_declaration(declaration, seed):
    """Both encodings agree. Only the solver can find the place."""
    random = Random(seed)
    there, total = place(random), hidden(random.randint(2, 10**12))
    other = {"anonymous": PRIORITY, "homogeneous": JEFFERSON, "keeps_quota": get_method("imperiali")}[declaration]

    def outcomes(votes, house):
        odd = there(len(votes), house) and (declaration != "homogeneous" or sum(votes) > total())
        return (other if odd else HAMILTON).outcomes(votes, house)

    def admits(e, seats):
        if not there(len(e), e.size):
            return HAMILTON.admits(e, seats)
        odd = And(declaration != "homogeneous" or e.total > total())
        return (odd & other.admits(e, seats)) | (~odd & HAMILTON.admits(e, seats))

    rules = {"max_seats": 7} if declaration == "keeps_quota" else {}
    with pytest.raises(FaultError, match=declaration):
        check(method(outcomes, admits, **{declaration: True}), "balance", **SCOPE, **rules)


def test_a_declaration_is_decided_for_related_elections_too():
    def chosen(house):
        return PRIORITY if house == hidden(9)() else HAMILTON

    mine = method(lambda v, h: chosen(h).outcomes(v, h), lambda e, s: chosen(e.size).admits(e, s), anonymous=True)
    with pytest.raises(FaultError, match=r"anonymous.* with house 9"):
        check(mine, "improving-proportionality", states=2, house=18, lambda_="1/2", jobs=1)


def swallowed(e, s, i, j):
    try:
        return len(e)
    except Exception:
        return 2


COUNTS = [
    lambda e, s, i, j: len(e),
    lambda e, s, i, j: len(s),
    lambda e, s, i, j: sum(1 for _ in e.votes),
    lambda e, s, i, j: len(e.quotas[1:]) + 1,
    swallowed,
]


def pairwise(count, most):
    def chosen(states):
        return JEFFERSON if states > most() else HAMILTON

    hooks = {
        "outcomes": lambda _, votes, house: chosen(len(votes)).outcomes(votes, house),
        "state_ok": lambda _, e, s, i: chosen(count(e, s, i, i)).state_ok(e, s, i),
        "pair_ok": lambda _, e, s, i, j: chosen(count(e, s, i, j)).pair_ok(e, s, i, j),
    }
    declared = {"name": "mine", "homogeneous": True, "anonymous": True, "any_house": "linear"}
    return type("Mine", (PairwiseMethod,), hooks | declared)()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_pairwise_test_that_counts_the_states_loses_only_the_proof_for_any_number(monkeypatch, seed):
    monkeypatch.setattr("seatproof.verify._search.question.STATES_HORIZON", 2)
    monkeypatch.setattr(_schedule, "FAR_HOUSE", 10)
    mine = pairwise(COUNTS[seed % len(COUNTS)], hidden(Random(seed).randint(60, 900)))
    result = check(mine, "quota", states="all", house="all", jobs=1)
    assert (result.verdict, result.closed) == ("unknown", (("2", "all"),))


def two_off_alike(are_alike):
    """Webster's method breaks this only with many states, and never on the smallest votes."""

    class Mine(Property):
        name = "mine"

        def violations(self, trial):
            gaps = [seats - quota for seats, quota in zip(trial.seats, trial.quotas, strict=True)]
            for a, b in combinations(gaps, 2):
                if min(abs(a), abs(b)) >= 1 and (a > 0) == (b > 0):
                    yield trial.violation("Two states break quota in the same direction.", [])

        def violated(self, scene):
            gaps = [seats - quota for seats, quota in zip(scene.seats, scene.election.quotas, strict=True)]
            pairs = combinations(gaps, 2)
            return Or(And((a >= 1) | (a <= -1), (b >= 1) | (b <= -1), are_alike(a > 0, b > 0)) for a, b in pairs)

    return Mine()


@pytest.mark.parametrize("are_alike", [eq, lambda a, b: ~(a != b)])
def test_two_formulas_are_equal_where_both_hold_or_neither(without_sampler, are_alike):
    result = check("jefferson", two_off_alike(are_alike), states=5, house=8, jobs=1)
    assert result.verdict == "refuted"


def test_a_property_whose_formula_is_right_only_on_constants(without_sampler):
    with pytest.raises(FaultError, match="found by the checker but not by the constraints"):
        check("webster", two_off_alike(is_), states=4, house=6, jobs=1)


def test_a_method_whose_formula_is_right_only_on_constant_votes(without_sampler):
    class Mine(Method):
        name = "mine"

        def outcomes(self, votes, house):
            return (JEFFERSON if house == 9 else HAMILTON).outcomes(votes, house)

        def admits(self, election, seats):
            is_nine = election.size == 9 and election.total.value is not None
            return (JEFFERSON if is_nine else HAMILTON).admits(election, seats)

    with pytest.raises(FaultError, match="with house 9"):
        check(Mine(), "quota", states=3, house=9, jobs=1)


class RestToCapital(Method):
    """The first state takes what rounding down leaves. Without that state, the last one does."""

    name = "mine"

    def __init__(self, taker=0, forgets=False):
        self.taker, self.forgets = taker, forgets

    def among(self, states):
        return RestToCapital(list(states).index(self.taker) if self.taker in states else len(states) - 1, self.forgets)

    def outcomes(self, votes, house):
        seats = [vote * house // sum(votes) for vote in votes]
        seats[self.taker] += house - sum(seats)
        return [seats]

    def admits(self, election, seats):
        taker = 0 if self.forgets else self.taker
        return And(seats[i] == election.encoding.floor(quota) for i, quota in enumerate(election.quotas) if i != taker)


def test_the_two_forms_of_each_variant_are_compared(without_sampler):
    scope = {"states": 3, "house": 1, "threshold": "5%", "jobs": 1}
    assert check(RestToCapital(), "adds-up", **scope).verdict == "proved"
    with pytest.raises(FaultError, match=r"the variant `method.among\(\[1, 2\]\)`"):
        check(RestToCapital(forgets=True), "same-as:parts:missing=order+all", **scope)


class KeepsASeat(Property):
    """Under a minimum of one seat it fails only against the house 0."""

    name, any_house = "mine", True

    def violations(self, trial):
        for smaller in trial.outcomes(house=trial.house - 10) or ():
            if any(before == 0 and now >= 2 for before, now in zip(smaller, trial.seats, strict=True)):
                yield trial.violation("A state has two seats, but none in a house of ten fewer.", [])

    def violated(self, scene):
        smaller = scene.outcome(scene.election.at(scene.election.house - 10))
        return Or((before == 0) & (now >= 2) for before, now in zip(smaller, scene.seats, strict=True))


def test_a_related_house_of_no_seats_counts_in_a_query_for_every_house(without_sampler):
    result = check("webster", KeepsASeat(), states=2, min_seats=1, jobs=1)
    assert (result.verdict, result.counterexample.house) == ("refuted", 10)


EDITED = """
from seatproof.methods import Method, get_method
HAMILTON = get_method("hamilton")
class Mine(Method):
    name = "mine"
    def outcomes(self, votes, house):
        return get_method("{exact}").outcomes(votes, house)
    def admits(self, election, seats):
        return HAMILTON.admits(election, seats)
"""


def test_a_method_is_compared_afresh_once_its_module_is_reloaded(without_sampler, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "edited_rule.py").write_text(EDITED.format(exact="hamilton"))
    module = importlib.import_module("edited_rule")
    assert check(module.Mine(), "quota", states=2, house=2, jobs=1).verdict == "proved"
    (tmp_path / "edited_rule.py").write_text(EDITED.format(exact="jefferson"))
    with pytest.raises(FaultError, match="disagree"):
        check(importlib.reload(module).Mine(), "quota", states=2, house=2, jobs=1)


def test_a_related_election_without_an_outcome_is_no_fault():
    class NeedsASeatEach(Method):
        name = "mine"

        def outcomes(self, votes, house):
            return JEFFERSON.outcomes(votes, house) if house >= len(votes) else []

        def admits(self, election, seats):
            return And(election.house >= len(election), JEFFERSON.admits(election, seats))

    result = check(NeedsASeatEach(), states=2, house="..4", jobs=1)
    assert result.verdict == "unknown" and "gives no outcome" in result.reason


def test_outcomes_are_equal_if_they_hold_the_same_seats():
    tie, same, other = (apportion(*call, 1).outcomes for call in (("hill", [1, 1]), ("lar", [2, 2]), ("lar", [2, 1])))
    assert tie == same != other


def test_a_method_whose_formula_is_right_only_on_a_constant_house(without_sampler):
    class Mine(Method):
        name, any_house = "mine", "linear"

        def outcomes(self, votes, house):
            return (JEFFERSON if house == 9 else HAMILTON).outcomes(votes, house)

        def admits(self, election, seats):
            return (JEFFERSON if election.house.value == 9 else HAMILTON).admits(election, seats)

    with pytest.raises(FaultError, match="with house 9"):
        check(Mine(), "quota", states=3, house="all", jobs=1)


def test_a_large_tie_that_the_exact_code_cuts_short(without_sampler):
    class Mine(Method):
        name = "mine"

        def outcomes(self, votes, house):
            return islice(HAMILTON.outcomes(votes, house), 100)

        def admits(self, election, seats):
            return HAMILTON.admits(election, seats)

    with pytest.raises(FaultError, match="votes 1,1,1,1,1,1,1,1,1 with house 4"):
        check(Mine(), "quota", states=9, house=4, jobs=1)


def test_related_seats_may_be_compared_with_the_first_quotas():
    class Mine(Property):
        name = "mine"

        def violations(self, trial):
            for seats in trial.outcomes(house=trial.house + 1) or ():
                if any(count >= quota + 2 for count, quota in zip(seats, trial.quotas, strict=True)):
                    yield trial.violation("One seat more puts a state two above its old quota.", [])

        def violated(self, scene):
            seats = scene.outcome(scene.election.at(scene.election.house + 1))
            return Or(count >= quota + 2 for count, quota in zip(seats, scene.election.quotas, strict=True))

    assert check("hamilton", Mine(), states=2, house="1..3", jobs=1).verdict == "proved"


def test_a_violation_in_a_house_outside_the_scope_is_no_fault():
    class Mine(Property):
        name, any_house = "mine", True

        def violations(self, trial):
            if trial.seats[0] >= 3:
                yield trial.violation("The first state has three seats.", [])

        def violated(self, scene):
            return scene.seats[0] >= 3

    assert check("jefferson", Mine(), states=2, house=1, jobs=1).verdict == "proved"


def test_a_priority_order_may_be_asked_about_no_states():
    assert get_method("priority:3,1,2").among([]).missing.order == ()


def test_a_subclass_with_a_priority_order_takes_a_threshold():
    class Mine(QuotaMethod):
        pass

    mine = Mine(name="mine", missing=Pick("order", order=(3, 1, 2)))
    assert check(mine, "balance", threshold="10%", states=4, house=1, jobs=1).verdict == "proved"


def test_a_pairwise_test_may_read_the_total():
    class MajorityTakesAll(PairwiseMethod):
        name, any_house, anonymous, homogeneous = "mine", "linear", True, True

        def outcomes(self, votes, house):
            every = (row for row in product(range(house + 1), repeat=len(votes)) if sum(row) == house)
            winners = [i for i, vote in enumerate(votes) if 2 * vote > sum(votes)]
            return [row for row in every if all(row[i] == house for i in winners)]

        def pair_ok(self, election, seats, i, j):
            return Implies(2 * election.votes[i] > election.total, seats[j] == 0)

    assert check(MajorityTakesAll(), "anonymity", states=2, house="1..3", jobs=1).verdict == "proved"


def test_a_pairwise_test_may_use_built_in_tests_and_is_compared_far_out():
    result = check(pairwise(lambda *_: 2, hidden(10**6)), "quota", states="all", house="all", jobs=1)
    (compared,) = result.compared
    assert (result.verdict, compared.most_votes, compared.every_size) == ("proved", 10**20, False)
    assert "declarations homogeneous and anonymous" in str(result)
    assert f"{compared.samples:,} samples" in " ".join(str(result).split())


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("slip", ["one size", "large votes", "far house", "many states"])
@pytest.mark.slow
def test_the_exact_code_differs(slip, seed):
    random = Random(seed)
    there, votes_from = place(random), hidden(10 ** random.randint(7, 19))
    house_from, states_from = hidden(random.randint(41, 999)), hidden(random.randint(6, 12))

    def outcomes(_, votes, house):
        odd = {
            "one size": there(len(votes), house),
            "large votes": max(votes) > votes_from(),
            "far house": house > house_from(),
            "many states": len(votes) > states_from(),
        }[slip]
        return get_method("adams" if odd else "jefferson").outcomes(votes, house)

    hooks = {"outcomes": outcomes, "pair_ok": lambda _, e, s, i, j: e.votes[i] * (s[j] + 1) >= e.votes[j] * s[i]}
    declared = {"name": "mine", "homogeneous": True, "anonymous": True, "any_house": "polynomial"}
    scope = {"far house": {"states": 2, "house": "all"}, "many states": {"states": "all", "house": "..3"}}
    assert verdict(type("Mine", (PairwiseMethod,), hooks | declared)(), "lower-quota", **scope.get(slip, {})) == "fault"


def hurdle(share, strict):
    def outcomes(votes, house):
        needed = share() * sum(votes)
        kept = [
            i for i, vote in enumerate(votes) if vote > needed or (vote == needed and not strict(len(votes), house))
        ]
        for found in JEFFERSON.outcomes([votes[i] for i in kept], house) if kept else ():
            yield [found[kept.index(i)] if i in kept else 0 for i in range(len(votes))]

    def admits(e, seats):
        passes, states = [one >= share() for one in e.shares], range(len(seats))
        pairs = (Implies(passes[j], JEFFERSON.pair_ok(e, seats, i, j)) for i, j in permutations(states, 2))
        return And((passes[i] | (seats[i] == 0) for i in states), pairs)

    return method(outcomes, admits, homogeneous=True, anonymous=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_encodings_differ_only_on_a_boundary(seed):
    share = hidden(Fraction(Random(seed).randint(1500, 3000), 9973))
    assert verdict(hurdle(share, lambda *_: True), "house-monotonicity") == "fault"


def test_the_same_rule_without_the_slip_is_proved_at_every_size():
    result = check(hurdle(hidden(Fraction(2000, 9973)), lambda *_: False), "house-monotonicity", **SCOPE)
    assert (result.verdict, result.compared[0].every_size) == ("proved", True)


def test_a_sample_that_the_solver_gave_up_on_is_no_pass(monkeypatch):
    def admits(e, seats):
        return HAMILTON.admits(e, seats) & (e.encoding.positive() > 0)

    monkeypatch.setattr(Session, "ask", lambda *_: "unknown")
    monkeypatch.setattr(_own_code.OwnCodeCheck, "_check_queries", lambda _: None)
    result = check(method(HAMILTON.outcomes, admits), "quota", states=2, house=2, jobs=1)
    assert (result.verdict, "gave up on a sample" in result.reason, result.closed) == ("unknown", True, ())


def test_code_that_is_slow_on_large_votes_is_compared_as_far_as_it_goes(monkeypatch):
    def outcomes(votes, house):
        while max(votes) > hidden(10**10)():
            time.sleep(0.01)
        return HAMILTON.outcomes(votes, house)

    monkeypatch.setattr(_schedule, "_SPARE_SECONDS", 1)
    result = check(method(outcomes, HAMILTON.admits), "quota", states=2, house=2, jobs=1)
    assert (result.verdict, result.compared[0].most_votes < 10**20) == ("proved", True)


@pytest.mark.parametrize(
    ("seats", "rules", "message"),
    [([3, 1], {}, "does not fill"), ([2.5, 2.5], {}, "whole seats"), ([5, 0], {"max_seats": 4}, "outside its limits")],
)
def test_every_exact_result_is_checked(seats, rules, message):
    with pytest.raises(FaultError, match=message):
        apportion(method(lambda *_: [seats], None, keeps_quota=True), [3, 2], 5, **rules)


@pytest.mark.parametrize("line", ["check rest-to-smallest --states 2 --house ..4", "crosscheck lar --examples 2"])
def test_nothing_is_left_in_the_working_directory(root, tmp_path, line):
    words = [*SEATPROOF, *line.split(), "--load", root / "examples" / "python_rules.py"]
    assert subprocess.run(words, cwd=tmp_path, capture_output=True).returncode == 0
    assert not list(tmp_path.iterdir())
