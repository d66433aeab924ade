"""Parts of a scope that a proof could pass over without a word. Each proof must be right without the sampler."""

import importlib
import random
import sys
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from types import ModuleType

import pytest
from plain_hamilton import hamilton

from seatproof.methods import And, FaultError, InputError, Method, Or, QuotaMethod, get_method
from seatproof.specs import Property
from seatproof.verify import check, conform, crosscheck, load, recheck, run, table
from seatproof.verify._functions.settings import settings_now
from seatproof.verify._tracing import method_of

pytestmark = pytest.mark.usefixtures("without_sampler")
SMALL = {"states": 2, "house": "..4", "jobs": 1}


class WholeQuotasOnly(Method):
    name = "whole-quotas-only"

    def outcomes(self, votes, house):
        seats = [vote * house // sum(votes) for vote in votes]
        return [seats] if sum(seats) == house else []


class WholeQuotasTwice(WholeQuotasOnly):
    def admits(self, election, seats):
        return And(k == quota for k, quota in zip(seats, election.quotas, strict=True))


@pytest.mark.parametrize("method", [WholeQuotasOnly, WholeQuotasTwice])
def test_a_method_without_an_outcome_for_some_votes_says_so_in_its_headline(method):
    result = check(method(), "quota", **SMALL)
    assert str(result).splitlines()[0].endswith("but only where it gives an outcome")
    assert any("no outcome" in text for text in result.assumptions)


def test_state_is_seen_although_tracing_starts_again():
    divisors = []

    def function(votes, house):
        if len(divisors) < house:
            divisors.append(2 * len(divisors) + 1)
        seats, large = [0] * len(votes), sum(votes) > 10**6  # This comparison makes tracing start again.
        for _ in range(house):
            claims = [Fraction(vote * (1 + large), divisors[k]) for vote, k in zip(votes, seats, strict=True)]
            seats[claims.index(max(claims))] += 1
        return seats

    assert check(function, "house-monotonicity", **SMALL).verdict != "proved"


def test_a_proof_names_only_the_states_that_a_priority_order_allows():
    def function(votes, house):
        return next(iter(get_method("priority:3,1,2").outcomes(votes, house)))

    result = conform(function, "priority:3,1,2", prove=True, states="2..4", house=1, jobs=1)
    assert (result.verdict, result.to_json()["scope"]["states"]) == ("proved", "3")
    assert "for 3 states" in str(result)


def needs_enough_votes(votes, house):
    if sum(votes) < house:
        raise ValueError("fewer votes than seats")
    return hamilton(votes, house)


@pytest.mark.parametrize(("prop", "rules"), [("concordance", {"threshold": "30%"}), ("coherence", {})])
def test_a_failure_below_the_given_totals_counts_where_a_smaller_election_leads_there(monkeypatch, prop, rules):
    assert check(needs_enough_votes, "concordance", total="4..", **SMALL).verdict == "proved"
    assert check(needs_enough_votes, prop, total="4..", **rules, **SMALL).verdict == "unknown"
    if rules:
        monkeypatch.setattr("seatproof.verify._sampling.sampler.ENABLED", True)
        assert check(needs_enough_votes, prop, total="4..", **rules, **SMALL).verdict == "refuted"


def all_to_largest(votes, house):
    return [house if i == votes.index(max(votes)) else 0 for i in range(len(votes))]


class Largest(Method):
    """All seats go to a largest state, but to a smallest one where `exact_flips` or `formula_flips` says so."""

    name, homogeneous = "largest", True
    exact_flips = formula_flips = False

    def outcomes(self, votes, house):
        best = min(votes) if self.exact_flips and 5000 <= sum(votes) <= 5100 else max(votes)
        return [[house if j == i else 0 for j in range(len(votes))] for i, vote in enumerate(votes) if vote == best]

    def admits(self, election, seats):
        votes, flips = election.votes, And(self.formula_flips, election.total >= 5000, election.total <= 5100)
        return Or(
            And(k == election.house, ((flips & (mine <= other)) | (~flips & (mine >= other)) for other in votes))
            for k, mine in zip(seats, votes, strict=True)
        )


@pytest.mark.parametrize(("formula_flips", "message"), [(True, "declares homogeneous"), (False, "disagree")])
def test_conformance_to_a_users_method_examines_that_method(formula_flips, message):
    assert conform(all_to_largest, Largest(), prove=True, **SMALL).verdict == "proved"
    method = Largest()
    method.exact_flips, method.formula_flips = True, formula_flips
    with pytest.raises(FaultError, match=message):
        conform(all_to_largest, method, prove=True, **SMALL)


def test_two_forms_are_not_proved_equal_on_the_strength_of_a_declaration(monkeypatch):
    monkeypatch.setattr("seatproof.verify._crosscheck.run._compare_own_code", lambda *_: None)
    method = Largest()
    method.formula_flips = True
    with pytest.raises(FaultError, match="disagree"):
        crosscheck(method, prove=True, states=2, house=1)


def test_squares_of_floats_bound_the_total():
    def function(votes, house):
        first = float(votes[0]) ** 2 >= float(votes[1]) ** 2 * 2.0
        return [house, 0] if first else [0, house]

    def of_ints(votes, house):
        return [house, 0] if votes[0] ** 2 / 2 > 0 else [0, house]

    for one in (function, of_ints):
        result = check(one, "house-monotonicity", states=2, house=1, jobs=1)
        assert result.verdict == "unknown" or result.scope.total != "all"


def test_a_fair_lot_that_cannot_be_followed_is_not_refuted(monkeypatch):
    def function(votes, house):
        largest = [i for i, vote in enumerate(votes) if vote == max(votes)]
        winner = largest[int(random.random() * len(largest))]
        return [house if i == winner else 0 for i in range(len(votes))]

    monkeypatch.setattr("seatproof.verify._sampling.sampler.ENABLED", True)
    assert check(function, "anonymity", states=2, house=1, jobs=1).verdict == "unknown"


class Cloning(Property):
    name = "cloning"

    def violations(self, trial):
        for seats in trial.outcomes(states=[0] * len(trial.votes)) or ():
            if seats[0] > trial.seats[0] + 1:
                yield trial.violation("{0} gains two seats among copies of itself.", [0])

    def violated(self, scene):
        election = scene.election
        return scene.outcome(election.among([0] * len(election), election.house))[0] > scene.seats[0] + 1


def test_a_related_election_may_hold_a_state_twice():
    assert check("hamilton", Cloning(), **SMALL).verdict == "refuted"


def test_a_failure_of_a_group_counts_although_the_whole_election_has_none():
    def function(votes, house):
        if sum(votes) < 3:
            raise ValueError("too few votes")
        return [1, 1, 1] if len(votes) == 3 else hamilton([1] * len(votes), house)

    assert check(function, "new-states", states=3, house=3, total="50..60", jobs=1).verdict == "unknown"


LOTS = """
import math, random, time

def own_generator(votes, house):
    winner = random.Random().choice(range(len(votes)))
    return [house if i == winner else 0 for i in range(len(votes))]

def rounded_by_chance(votes, house, draw=lambda: random.random()):
    first = math.floor(votes[0] * house / sum(votes) + draw())
    return [first, house - first]

def rounded_by_own_chance(votes, house):
    return rounded_by_chance(votes, house, lambda: random.Random().random())

def rarely(votes, house):
    return [2, 0] if math.log(votes[0]) and time.time() and random.Random().random() > 1e-12 else [1, 1]

def untraceable(votes, house):
    return [int(str(house)) * (math.log(votes[0]) > 0), open(__file__).close() or 0]
"""


@pytest.mark.parametrize(
    ("function", "claim", "verdict"),
    [
        ("own_generator", 'votes = [1, 1, 1, 1, 1, 1]\nstate = "1"\nat_most = 0', "refuted"),
        ("rounded_by_chance", "votes = [10000001, 9999999]\nseats = [1, 1]", "unknown"),
        ("rounded_by_own_chance", "votes = [10000001, 9999999]\nseats = [1, 1]", "unknown"),
        ("untraceable", "votes = [5, 1]\nseats = [2, 0]", "proved"),
    ],
)
def test_a_claim_on_given_votes_is_not_proved_from_draws(tmp_path, function, claim, verdict):
    (tmp_path / "lots.py").write_text(LOTS)
    (tmp_path / "c.toml").write_text(f'version = 1\n[[claim]]\nmethod = "lots.py:{function}"\nhouse = 2\n{claim}\n')
    assert run(tmp_path / "c.toml").claims[0].verdict == verdict


def test_a_table_shows_every_limit_of_a_proof(root):
    methods = [f"{root / 'examples' / 'seats.py'}:split", WholeQuotasOnly()]
    matrix = table(methods, ["quota"], states=2, house=2, jobs=1)
    for text in ("total up to 10^", "only where it gives an outcome"):
        assert text in " ".join(map(str, matrix.cells)) and text in matrix.to_csv()


@pytest.mark.parametrize("method", ["shift-quota:0..1/2", "capped:stationary:0..1"])
def test_minimums_may_fill_the_house_and_leave_a_party_nothing(tmp_path, method):
    claim = f'method = "{method}"\nvotes = [9, 8, 4]\nhouse = 1\nmin_seats = [1, 0, 0]\nseats = [1, 0, 0]\n'
    (tmp_path / "c.toml").write_text(f"version = 1\n[[claim]]\n{claim}")
    assert run(tmp_path / "c.toml").claims[0].verdict == "proved"


class LastTwo(Property):
    name = "last-two"

    def violations(self, trial):
        if len(trial.votes) == 3:
            for seats in trial.outcomes(states=[1, 2]) or ():
                if seats[1] < trial.seats[2]:
                    yield trial.violation("{0} loses a seat.", [2])

    def violated(self, scene):
        election = scene.election
        return len(election) == 3 and scene.outcome(election.among([1, 2], election.house), [1, 2])[1] < scene.seats[2]


def test_a_group_keeps_its_places_in_a_priority_order():
    assert check("priority:3,1,2", LastTwo(), states=3, house=1, jobs=1).verdict == "proved"


class RankedOnce(Method):
    """It keeps the ranking of the first votes that it meets."""

    name = "ranked-once"

    def __init__(self):
        self.first = []

    def outcomes(self, votes, house):
        if not self.first:
            self.first.append(votes.index(max(votes)))
        return [[house if i == self.first[0] else 0 for i in range(len(votes))]]


def test_a_method_is_traced_as_it_was_before_seatproof_called_it():
    method = method_of(RankedOnce())
    assert method.outcomes([2, 1], 1).first == (1, 0)
    assert check(method, "same-as:priority:1,2", states=2, house=1, jobs=1).verdict == "unknown"


CACHES = """
from fractions import Fraction
from functools import cache

STEP = 2

@cache
def claim(vote, seats):
    return Fraction(vote, STEP * seats + 1)

def filled_while_loading(votes, house):
    seats = [0] * len(votes)
    for _ in range(house):
        seats[max(range(len(votes)), key=lambda i: claim(votes[i], seats[i]))] += 1
    return seats

filled_while_loading([7300, 2700], 2)
STEP = 1

@cache
def is_large(vote):
    return vote * 2 >= is_large.total

def with_an_attribute(votes, house):
    is_large.total = sum(votes)
    return [house, 0] if is_large(votes[0]) else [0, house]
"""


@pytest.mark.parametrize(("function", "house"), [("filled_while_loading", 2), ("with_an_attribute", 1)])
def test_what_a_cache_keeps_besides_its_own_results_is_state(tmp_path, function, house):
    (tmp_path / "cached.py").write_text(CACHES)
    options = {"states": 2, "house": house, "examples": 5, "boundaries": 0, "jobs": 1}
    assert conform(f"{tmp_path / 'cached.py'}:{function}", "jefferson", prove=True, **options).verdict != "proved"


@pytest.mark.parametrize("house", [1, "all"])
def test_a_users_call_of_assume_closes_nothing(monkeypatch, house):
    class Assuming(Method):
        name, any_house = "assuming", "linear"

        def outcomes(self, votes, house):
            return get_method("hamilton").outcomes(votes, house)

        def admits(self, election, seats):
            if len(election) == 2:
                election.encoding.assume(election.votes[0] * 3003 != election.votes[1] * 7429)
            return get_method("hamilton").admits(election, seats)

    monkeypatch.setattr("seatproof.verify._search.question.HOUSE_HORIZON", 2)
    result = check(Assuming(), "quota", states=2, house=house, jobs=1)
    assert (result.verdict, "`assume`" in result.reason) == ("unknown", True)


def test_a_claim_that_rests_on_real_calls_says_so(tmp_path):
    (tmp_path / "lots.py").write_text(LOTS)
    claim = 'method = "lots.py:rarely"\nhouse = 2\nvotes = [5, 1]\nseats = [2, 0]'
    (tmp_path / "c.toml").write_text(f"version = 1\n[[claim]]\n{claim}\n")
    assert "in each of 100 calls" in " ".join(str(run(tmp_path / "c.toml")).split())


DRAWN_ON_LOADING = """
import random, time
from plain_hamilton import hamilton
{top}
def function(votes, house):
    return hamilton(votes, house) if LOT >= 0 else None
"""


@pytest.mark.parametrize(
    ("top", "verdict"),
    [
        ("LOT = int(random.random() < 1e-12)", "unknown"),
        ("LOT = random.SystemRandom().random()", "unknown"),
        ("random.seed(1); LOT = random.random()", "proved"),
        ("LOT, STARTED = 1, time.time_ns()", "proved"),
    ],
)
def test_a_lot_that_is_drawn_on_loading_is_no_constant(tmp_path, top, verdict):
    (tmp_path / "drawn.py").write_text(DRAWN_ON_LOADING.format(top=top))
    assert check(f"{tmp_path / 'drawn.py'}:function", "quota", states=2, house=1, jobs=1).verdict == verdict


def test_a_comparison_that_is_called_by_name_stops_tracing():
    def function(votes, house):
        return hamilton(votes, house) if all(map((10**6).__ge__, votes)) else [house, 0]

    assert check(function, "quota", states=2, house=2, jobs=1).verdict == "unknown"


def test_a_stand_in_has_no_attributes_of_its_own():
    def function(votes, house):
        try:
            votes[0].__dict__  # noqa: B018
        except AttributeError:
            return [house, 0] if votes[1] == 1000 * votes[0] else hamilton(votes, house)
        return hamilton(votes, house)

    assert check(function, "quota", states=2, house=2, jobs=1).verdict != "proved"


SETTINGS = """
from array import array
from collections import deque
from fractions import Fraction
from functools import partial
import collections, decimal, math, operator, rich.text

class Rule:
    step = 1

class Slotted:
    __slots__ = ("step",)

STEP, OPTIONS = 1, Rule()
SLOTTED, ARRAY, QUEUE, PARTIAL = Slotted(), array("i", [1]), deque([1]), partial(max, 1)
SLOTTED.step = 1
PICK, NUMBER, LIBRARY, KEY, CONTEXT = max, Fraction, math, operator.itemgetter(0), decimal.Context(prec=9)
OF_A_LIBRARY, COUNTS = rich.text.Text("a"), collections.defaultdict(int)
OPTIONS_BY_NAME = type("Options", (dict,), {})()

def default(step=1):
    return step

def allocate(votes, house):
    step, seats = max(STEP, OPTIONS.step, Rule.step), [0] * len(votes)
    for _ in range(house):
        seats[max(range(len(votes)), key=lambda i: Fraction(votes[i], step * seats[i] + 1))] += 1
    return seats
"""


@pytest.mark.parametrize("setting", ["STEP", "OPTIONS.step", "Rule.step"])
def test_a_setting_that_was_changed_after_import_is_part_of_the_function(tmp_path, monkeypatch, setting):
    (tmp_path / "configurable.py").write_text(SETTINGS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(sys.modules, "configurable", module := importlib.import_module("configurable"))
    monkeypatch.setattr(f"configurable.{setting}", 2)
    scope = {"states": 2, "house": 2, "jobs": 1}
    assert conform(module.allocate, "webster", prove=True, **scope).verdict == "proved"
    assert conform(lambda *given: module.allocate(*given), "jefferson", prove=True, **scope).verdict == "failed"


def test_a_callable_is_checked_as_it_was_imported_though_its_file_has_changed(tmp_path, monkeypatch):
    (tmp_path / "repaired.py").write_text("def split(votes, house):\n    return [house - 1, 0]")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(sys.modules, "repaired", module := importlib.import_module("repaired"))
    (tmp_path / "repaired.py").write_text("def split(votes, house):\n    return [house, 0]")
    assert check(module.split, "adds-up", states=2, house=1, jobs=1).verdict == "refuted"


@pytest.mark.parametrize(
    "change",
    [
        *("SLOTTED.step = 2", "ARRAY[0] = 2", "QUEUE[0] = 2", "default.__defaults__ = (2,)"),
        *("PARTIAL = partial(max, 2)", "PARTIAL = partial(min, 1)", "PICK = min", "NUMBER = float", "QUEUE = [1]"),
        *("LIBRARY = operator", "KEY = operator.itemgetter(1)", "CONTEXT.prec = 2", "COUNTS.default_factory = float"),
        *("OF_A_LIBRARY.justify = 'left'", "Rule.__lt__ = default", "OPTIONS_BY_NAME[1] = 2"),
    ],
)
def test_a_change_to_any_kind_of_setting_is_seen(monkeypatch, change):
    monkeypatch.setitem(sys.modules, "configured", module := ModuleType("configured"))
    exec(SETTINGS, vars(module))
    before = settings_now(module.allocate)["configured"]
    assert settings_now(module.allocate)["configured"] == before
    exec(change, vars(module))
    assert settings_now(module.allocate)["configured"] != before


def test_a_changed_module_that_is_imported_only_by_the_call_is_refused(tmp_path, monkeypatch):
    (tmp_path / "late.py").write_text(SETTINGS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(sys.modules, "late", importlib.import_module("late"))
    monkeypatch.setattr("late.STEP", 2)

    def function(votes, house):
        import late

        return late.allocate(votes, house)

    with pytest.raises(InputError, match="has changed"):
        conform(function, "jefferson", prove=True, states=2, house=2, jobs=1)


def test_a_method_that_draws_lots_is_no_fault_and_proves_no_claim(tmp_path, monkeypatch):
    (tmp_path / "lot.py").write_text(
        "import random\nfrom seatproof.methods import Method, register_method\n"
        "@register_method\nclass Lot(Method):\n    name = 'lot'\n    def outcomes(self, votes, house):\n"
        "        winner = random.choice([i for i, vote in enumerate(votes) if vote == max(votes)])\n"
        "        return [[house if i == winner else 0 for i in range(len(votes))]]"
    )
    claim = 'method = "lot"\nvotes = [1, 1]\nhouse = 1\nseats = [1, 0]\n'
    (tmp_path / "c.toml").write_text(f'version = 1\nload = ["lot.py"]\n[[claim]]\n{claim}')
    assert run(tmp_path / "c.toml").claims[0].verdict == "unknown"
    monkeypatch.setattr("seatproof.verify._sampling.sampler.ENABLED", True)
    assert check("lot", "anonymity", states=2, house=1, jobs=1).verdict == "proved"


@pytest.mark.parametrize("reads", ["step()", "cached_step()"])
def test_a_setting_in_another_module_is_sent_along_or_refused(tmp_path, monkeypatch, reads):
    helpers = "from functools import cache\nSTEPS = {1}\nstep = lambda: max(STEPS)\n"
    if "cached" in reads:  # A cache travels by name, so its module is imported afresh.
        helpers += "@cache\ndef cached_step(): return step()"
    (tmp_path / "own_steps.py").write_text(helpers)
    source = SETTINGS.replace("max(STEP, OPTIONS.step, Rule.step)", f"own_steps.{reads}")
    (tmp_path / "own_top.py").write_text(f"import own_steps\n{source}")
    monkeypatch.syspath_prepend(tmp_path)
    try:
        module = importlib.import_module("own_top")
        module.own_steps.STEPS.add(2)
        with pytest.raises(InputError, match="has changed") if "cached" in reads else nullcontext():
            assert conform(module.allocate, "jefferson", prove=True, states=2, house=2, jobs=1).verdict == "failed"
    finally:
        del sys.modules["own_top"], sys.modules["own_steps"]


def test_a_cell_of_a_table_has_the_bound_on_total_times_house():
    def split(votes, house):
        seats = [int(vote * house / sum(votes)) for vote in votes]
        return [house - sum(seats[1:]), *seats[1:]]

    matrix = table([split], ["lower-quota"], states=2, house="all", jobs=1)
    assert str(matrix.cells[0]) == "yes: n=2, whole votes with total × house up to 10^15"
    assert "rests on the assumptions" in " ".join(str(matrix).split())
    assert "assuming that the result is the same in every process" in matrix.to_csv()


def test_a_claim_on_given_votes_names_its_rules(tmp_path):
    claim = "method = 'webster'\nvotes = [60, 31, 9]\nhouse = 10\nthreshold = '10%'\nseats = [7, 3, 0]"
    (tmp_path / "claims.toml").write_text(f"version = 1\n[[claim]]\n{claim}")
    result = run(tmp_path / "claims.toml")
    assert "for the given votes, under --threshold 1/10" in str(result)
    assert result.claims[0].scope.startswith("webster --threshold 1/10, votes")


def test_a_claim_about_code_that_is_written_twice_says_that_it_was_sampled(tmp_path, root):
    claim = "method = 'rest-to-smallest'\nproperty = 'quota'\nstates = 2\nhouse = 1\nexpect = 'proved'"
    loads = f"load = [{str(root / 'examples' / 'python_rules.py')!r}]"
    (tmp_path / "claims.toml").write_text(f"version = 1\n{loads}\n[[claim]]\n{claim}")
    result = run(tmp_path / "claims.toml", jobs=1)
    assert result.passed and "as they did on samples" in " ".join(str(result).split())
    assert result.to_json()["claims"][0]["headline"].endswith("as they did on samples")


def test_a_proof_of_equality_says_what_it_assumes_of_a_users_code(root):
    load(root / "examples" / "python_rules.py")
    result = crosscheck("rest-to-smallest", prove=True, states=2, house=1)
    assert result.verdict == "proved" and "it assumes that the result is the same in every process" in str(result)


def test_each_claim_says_that_the_method_has_no_outcome_for_some_elections(tmp_path, without_sampler):
    (tmp_path / "rule.py").write_text(
        "from seatproof.methods import Method, register_method\n@register_method\nclass Mine(Method):\n"
        "    name = 'mine'\n    def outcomes(self, votes, house):\n"
        "        return [[house] + [0] * (len(votes) - 1)] if house < 3 else []\n"
        "    def admits(self, election, seats):\n"
        "        return (seats[0] == election.house) & (election.house < 3)\n"
    )
    claim = "[[claim]]\nmethod = 'mine'\nproperty = 'adds-up'\nstates = 2\nhouse = '1..3'\nexpect = 'proved'\n"
    (tmp_path / "claims.toml").write_text(f"version = 1\nload = ['rule.py']\n{claim * 3}")
    claims = run(tmp_path / "claims.toml", jobs=1).to_json()["claims"]
    assert ["only where it gives an outcome" in claim["headline"] for claim in claims] == [True] * 3


@pytest.mark.parametrize(
    "keys", ["method = 'hamilton'\nproperty = 'balance'\nexpect = 'proved'", "method = 'f.py:f'\nconforms_to = 'lar'"]
)
def test_a_claim_with_a_name_of_its_own_names_its_rules(tmp_path, keys):
    (tmp_path / "f.py").write_text("def f(votes, house):\n    return [1, 0] if votes[0] > votes[1] else [0, 1]")
    claim = f"name = 'mine'\n{keys}\nstates = 2\nhouse = 1\nthreshold = '40%'"
    (tmp_path / "claims.toml").write_text(f"version = 1\n[[claim]]\n{claim}")
    assert "under --threshold 2/5" in run(tmp_path / "claims.toml", jobs=1).to_json()["claims"][0]["headline"]


def test_a_claim_over_a_range_of_parameters_compares_a_users_two_forms(tmp_path):
    (tmp_path / "rule.py").write_text(
        "from seatproof.methods import QuotaMethod, register_method\n"
        "class Bonus(QuotaMethod):\n    def outcomes(self, votes, house):\n"
        "        return [(8, 2) if seats == (7, 3) else seats for seats in super().outcomes(votes, house)]\n"
        "register_method(Bonus(name='bonus', quota='shift-0..1'))\n"
    )
    claim = "method = 'bonus'\nvotes = [64, 36]\nhouse = 10\nstate = '1'\nat_most = 7"
    (tmp_path / "claims.toml").write_text(f"version = 1\nload = ['rule.py']\n[[claim]]\n{claim}")
    with pytest.raises(FaultError, match="disagree"):
        run(tmp_path / "claims.toml", jobs=1)


def test_a_table_says_where_votes_must_be_whole():
    assert str(table("droop", "quota", states=2, house="..4", jobs=1).cells[0]) == "yes: n=2 H=1..4, whole votes"


def test_a_changed_copy_of_a_method_does_not_pass_for_the_original():
    unnamed = replace(QuotaMethod(), rounding="up")
    assert get_method(unnamed.name) == unnamed
    changed, small = replace(get_method("hamilton"), rounding="up"), {"states": 2, "house": 2, "jobs": 1}
    for method in changed, replace(changed, name="Hare-Niemeyer"):
        assert f"with your own {method.name} and not" in str(check(method, "quota", **small))
        assert "with your own" in str(table([method], "quota", **small).cells[0])
    (cell,) = table([get_method("hamilton"), "hamilton"], "quota", **small).cells
    assert "your own" not in str(cell)
    with pytest.raises(InputError, match="Two different entries"):
        table(["hamilton", changed], "quota", **small)


def test_a_property_with_a_built_in_name_does_not_pass_for_that():
    class Mine(Property):
        name = "quota"

        def violations(self, trial):
            if any(seats <= quota - 1 for seats, quota in zip(trial.seats, trial.quotas, strict=True)):
                yield trial.violation("a state is below its lower quota.", [])

        def violated(self, scene):
            return Or(seats <= quota - 1 for seats, quota in zip(scene.seats, scene.election.quotas, strict=True))

    assert "with your own quota and not" in str(check("jefferson", Mine(), states=3, house="..4", jobs=1))


def test_evidence_for_all_real_votes_is_not_confirmed_by_tracing(tmp_path):
    source = (
        "from seatproof.methods import Method, register_method\n@register_method\nclass Mine(Method):\n"
        "    name = 'mine'\n    def outcomes(self, votes, house):\n"
        "        return [[house] + [0] * (len(votes) - 1)]\n"
    )
    admits = "    def admits(self, election, seats):\n        return seats[0] == election.house\n"
    (tmp_path / "rule.py").write_text(source + admits)
    load(tmp_path / "rule.py")
    result = check("mine", "house-monotonicity", states=2, house=1, evidence=tmp_path / "proof", jobs=1)
    assert result.verdict == "proved"
    (tmp_path / "rule.py").write_text(source)
    load(tmp_path / "rule.py")
    assert recheck(tmp_path / "proof", jobs=1).status == "unknown"
