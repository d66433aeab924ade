"""Theorems about every method: found, minimal, replayed, and never claimed where a method exists."""

import re
from itertools import combinations, product

import oracles
import pytest

from seatproof.methods import FaultError, InputError
from seatproof.methods._base import ProvableMethod, splits
from seatproof.methods._basics import RulesError
from seatproof.specs import Property, get_property, register_property
from seatproof.specs._base import Apportioner, as_provable, first_violation, trials
from seatproof.verify import Interrupted, catalog, check, impossible, run
from seatproof.verify._impossible import proof, search, unknown


class Leader(Property):
    name = "leader-takes-all"

    def violations(self, trial):
        if max(trial.seats) < trial.house:
            yield trial.violation("nobody has every seat.", [0])

    def violated(self, scene):
        raise AssertionError("only the exact form is used")


class NeverGains(Leader):
    name = "never-gains"

    def violations(self, trial):
        larger = trial.outcomes(house=trial.house + 1)
        if larger is not None and any(seats[0] > trial.seats[0] for seats in larger):
            yield trial.violation("{0} gains.", [0])


class EqualUnlessTied(Leader):
    name = "equal-unless-tied"

    def violations(self, trial):
        is_tied = trial.instance(trial.seats).outcome_count > 1
        if not is_tied and trial.votes[0] == trial.votes[1] and trial.seats[0] != trial.seats[1]:
            yield trial.violation("equal votes get different seats.", [])


class SeatsEveryone(Leader):
    name = "seats-everyone"

    def meets_premise(self, trial):
        return trial.house >= len(trial.votes)

    def violations(self, trial):
        if 0 in trial.seats:
            yield trial.violation("a state has no seat.", [])


class CatchesEverything(Leader):
    name = "catches-everything"

    def violations(self, trial):
        if (larger := trial.outcomes(house=trial.house + 1)) is not None:
            try:
                next(row for row in larger if all(map(int.__ge__, row, trial.seats)))
            except BaseException:
                yield trial.violation("each outcome of the next house takes a seat away.", [])


@pytest.mark.parametrize("prop", [EqualUnlessTied, SeatsEveryone, CatchesEverything])
def test_a_property_that_adams_has_is_not_impossible(prop, monkeypatch):
    monkeypatch.setattr(search, "_KNOWN", ())
    assert impossible(prop(), states=2, house="..3", max_votes=4, jobs=1).verdict == "unknown"


def test_a_claim_says_that_states_in_another_order_count_as_any_election(tmp_path, monkeypatch):
    class Reversal(Leader):
        name = "reversal"

        def violations(self, trial):
            backwards = trial.outcomes(states=range(len(trial.votes))[::-1])
            if backwards is not None and trial.seats[::-1] not in backwards:
                yield trial.violation("listed backwards, the states get other seats.", [])

    monkeypatch.setattr(search, "_KNOWN", ())
    register_property(Reversal)
    claim = "impossible = ['reversal', 'same-as:priority']\nstates = 2\nhouse = 1"
    (tmp_path / "claims.toml").write_text(f"version = 1\n[[claim]]\n{claim}")
    (claim,) = run(tmp_path / "claims.toml", jobs=1).to_json()["claims"]
    assert claim["verdict"] == "proved" and "what any election with its votes gets" in claim["headline"]


class CountsTies(Leader):
    name = "counts-ties"

    def violations(self, trial):
        if trial.outcomes().count % 7 == 0:
            yield trial.violation("seven outcomes.", [0])


@pytest.fixture
def grid_alone(monkeypatch):
    monkeypatch.setattr(search, "_KNOWN", ())


def test_quota_and_coherence_against_brute_force(cli, tmp_path):
    ran = cli("impossible quota coherence --states 5 --house 5 --json --html", tmp_path / "proof.html")
    elections = [(tuple(one["votes"]), one["house"]) for one in ran.json["elections"]]
    assert (ran.code, "contradiction" in (tmp_path / "proof.html").read_text(encoding="utf-8")) == (0, True)

    def in_quota(votes, house):
        ends = [{vote * house // sum(votes), -(-vote * house // sum(votes))} for vote in votes]
        return [seats for seats in product(*ends) if sum(seats) == house]

    def survives(votes, seats, among):
        for mask in product((0, 1), repeat=len(votes)):
            part, kept = (tuple(x for x, stays in zip(row, mask, strict=True) if stays) for row in (votes, seats))
            listed = part != votes and (part, sum(kept)) in among
            if listed and not (kept in in_quota(part, sum(kept)) and survives(part, kept, among)):
                return False
        return True

    def has_a_method(among):
        return all(any(survives(votes, seats, among) for seats in in_quota(votes, house)) for votes, house in among)

    assert not has_a_method(elections)
    assert all(has_a_method([election for election in elections if election != gone]) for gone in elections)


class Table(ProvableMethod):
    """A method that has the listed outcomes, and leaves every other election of several states out of scope."""

    name = "table"

    def __init__(self, rows):
        self.rows = rows

    def outcomes(self, votes, house):
        if len(votes) == 1:
            return [(house,)]
        if (tuple(votes), house) not in self.rows:
            raise RulesError("it is not listed")
        return self.rows[tuple(votes), house]


def obeys(rows, props, largest_house):
    apportioner = Apportioner(Table(rows))
    for prop, (votes, house) in product(props, rows):
        others = [other for other, _ in rows if len(other) == len(votes)] if prop.two_elections else [None]
        for other in others if house <= largest_house else ():
            if first_violation(prop, trials(prop, apportioner, votes, house, other_votes=other)):
                return False
    return True


def some_table_obeys(elections, props, largest_house, rows=None):
    """It tries every set of outcomes for each election in turn. No clause and no solver takes part."""
    if not elections:
        return True
    (votes, house), *rest = elections
    every = list(splits(len(votes), house, None))
    ties = (tie for size in range(1, len(every) + 1) for tie in combinations(every, size))
    tables = ({**(rows or {}), (votes, house): tie} for tie in ties)
    return any(obeys(one, props, largest_house) and some_table_obeys(rest, props, largest_house, one) for one in tables)


@pytest.mark.parametrize(
    ("props", "states", "house"),
    [
        (("same-as:adams", "superadditivity"), 3, 3),
        (("same-as:adams", "near-quota", "coherence"), 3, 3),
        (("same-as:hamilton", "superadditivity"), 3, 2),
        (("same-as:jefferson", "subadditivity"), 3, 2),
        (("same-as:hamilton", "coherence"), 3, 3),
        (("same-as:hamilton", "coherence:full"), 3, 2),
        (("same-as:hamilton", "house-monotonicity"), 3, 4),
        (("same-as:sml", "population-monotonicity"), 2, 1),
        (("same-as:adams", "improving-proportionality"), 2, 2),
        (("quota", "superadditivity", "subadditivity", "majority", "same-as:priority"), 3, 2),
        ((NeverGains(), "quota"), 2, 3),
    ],
    ids=str,
)
def test_no_election_can_be_left_out(grid_alone, props, states, house):
    result = impossible(*props, states=states, house=f"..{house}", max_votes=6)
    elections, parts = list(result.elections), [part for prop in props for part in as_provable(prop).parts]
    assert result.verdict == "proved"
    assert not some_table_obeys(elections, parts, house)
    for gone in elections:
        assert some_table_obeys([election for election in elections if election != gone], parts, house), gone


def test_a_method_that_knows_states_by_number_is_not_ruled_out_by_its_groups(cli, without_sampler):
    ran = cli("impossible same-as:priority:3,1,2 coherence --states 3 --house 1 --jobs 1 --json")
    assert (ran.code, ran.json["method"]) == (1, "priority:3,1,2")
    for prop in ran.json["properties"]:
        assert check("priority:3,1,2", prop, states="2..3", house=1, jobs=1).verdict == "proved"


@pytest.mark.slow
def test_a_step_shows_the_paradox_in_its_own_order():
    names = "quota", "population-monotonicity", "concordance", "anonymity"
    result = impossible(*names, states=4, house=7, max_votes=16, jobs=1)
    assert result.elections == (((8, 4, 1, 1), 7), ((15, 2, 2, 2), 7))
    assert result.proof[1].startswith(
        "From (5,1,0,1) in E2 to (4,2,1,0) in E1: state 1 grows against state 3, from 15:2 to 8:1, yet falls from 5"
    )
    assert result.proof[1].endswith("So not (5,1,0,1) in E2, which by anonymity is (5,1,1,0) in E2.")


@pytest.mark.parametrize("more", [(), ("anonymity",)])
def test_a_step_about_a_group_names_its_states(grid_alone, more):
    result = impossible("same-as:hamilton", "coherence", *more, states=3, house="..3", max_votes=6)
    pattern = r"\(([\d,]+)\) in E(\d+) needs \(([\d,]+)\) in E(\d+) for states (\d) and (\d)"
    steps = re.findall(pattern, " ".join(result.proof))
    assert steps
    for seats, whole, kept, part, *states in steps:
        group, (votes, _) = [int(state) - 1 for state in states], result.elections[int(whole) - 1]
        assert [seats.split(",")[i] for i in group] == kept.split(",")
        assert tuple(votes[i] for i in group) == result.elections[int(part) - 1][0]


def test_a_theorem_says_what_it_assumes(grid_alone):
    covers = impossible("same-as:hamilton", "coherence", states=3, house=3).covers
    for words in ("any election with those votes", "up to 3 states and 3 seats", "ties included", "threshold"):
        assert words in covers
    result = impossible("same-as:priority:3,1,2", "concordance", states=2, house=1)
    assert (result.verdict, "Nothing is assumed of a group" in result.covers) == ("proved", True)
    assert impossible("same-as:priority:3,1,2", "coherence", states=3, house=1, max_votes=3).verdict == "refuted"


class Impatient(Leader):
    name = "impatient"

    def violations(self, trial):
        if max(trial.votes) > 2:
            raise KeyboardInterrupt
        return ()


def test_ctrl_c_reports_how_far_it_got(cli):
    register_property(Impatient)
    ran = cli("impossible impatient anonymity --states 2 --house 1 --json")
    assert (ran.code, ran.json["verdict"], ran.json["reason"], ran.json["searched"]) == (3, "unknown", "interrupted", 2)
    with pytest.raises(KeyboardInterrupt) as stopped:
        impossible("impatient", "anonymity", states=2, house=1)
    assert isinstance(stopped.value, Interrupted)
    assert "votes up to 2" in str(stopped.value.result)


def test_showing_a_theorem_runs_no_code_of_the_users(grid_alone, monkeypatch):
    result = impossible(Leader(), "quota", states=2, house=2, max_votes=1)
    monkeypatch.setattr(unknown.Requirements, "ruled_out_by", None)
    assert (result.to_json()["elections"][0]["outcomes"], "no outcome" in str(result)) == ([], True)


@pytest.mark.parametrize(
    "names",
    [
        "quota population-monotonicity concordance anonymity balance",
        "quota population-monotonicity:absolute coherence:full house-monotonicity proportional",
        "near-quota stability quota elimination new-states same-as:webster majorized-by:jefferson",
    ],
)
def test_no_grid_rules_out_what_websters_method_has(grid_alone, names):
    result = impossible(*names.split(), states=3, house="..4", max_votes=4)
    assert (result.verdict, result.searched, result.exit_code) == ("unknown", 4, 3)


def test_every_property_can_be_used(grid_alone):
    for entry in catalog().properties:
        assert impossible(entry.name, states=2, house=2, max_votes=2).verdict == "unknown", entry.name


def test_nothing_is_assumed_that_is_not_named(grid_alone):
    options = {"states": 2, "house": 1, "max_votes": 2}
    assert impossible("same-as:priority", **options).verdict == "unknown"
    assert impossible("same-as:priority", "anonymity", **options).elections == (((1, 1), 1),)
    assert len(oracles.outcomes("priority", (1, 1), 1)) == 1


def test_properties_of_the_users(grid_alone):
    options = {"states": 2, "house": "..2", "max_votes": 2}
    assert impossible(Leader(), **options).verdict == impossible(NeverGains(), **options).verdict == "unknown"
    assert impossible(Leader(), "quota", **options).elections == (((1, 1), 2),)
    assert "never-gains" in " ".join(impossible(NeverGains(), "quota", states=2, house="..3", max_votes=2).proof)
    with pytest.raises(InputError, match="counts-ties cannot be used"):
        impossible(CountsTies(), states=4, house=6, max_votes=1)


def test_an_election_off_the_grid_counts_against_nobody(grid_alone):
    class FarOut(Leader):
        def violations(self, trial):
            if not trial.outcomes(house=100 * trial.house):
                yield trial.violation("there is none.", [0])

    assert impossible(FarOut(), states=2, house=1, max_votes=1).verdict == "unknown"


def test_a_wrong_clause_does_not_survive_the_replay(grid_alone, monkeypatch):
    monkeypatch.setattr(
        unknown.Requirements, "_demands", lambda _, prop, at, in_turn: [unknown.Clause(prop, (at,), ())]
    )
    with pytest.raises(FaultError, match="does not confirm"):
        impossible("coherence", states=3, house=2, max_votes=2)


def test_a_clause_that_needs_what_it_is_given_says_nothing():
    quota = get_property("quota")
    requirements, one = unknown.Requirements([quota], False, 2, 1, 2, None), unknown.Choice((1, 1), (1, 0))
    clauses = [unknown.Clause(quota, (one,), (one,)), unknown.Clause(quota, (one,), ())]
    with pytest.raises(FaultError, match="enumeration finds one"):
        proof._Enumerator(requirements, clauses).refute({})


def test_an_empty_premise_is_not_shown_as_proved():
    result = impossible("proportional-consistency", states=2, house=1, max_votes=2, jobs=1)
    assert (result.verdict, "vacuous" in str(result), "proved" in str(result)) == ("refuted", True, False)


def test_limits(cli):
    ran = cli("impossible quota --states 6 --house 7 --max-votes 1000")
    assert (ran.code, "1,409,840,590,658,500 elections" in ran.err) == (2, True)
    ran = cli("impossible quota house-monotonicity proportional-consistency --states 5 --house ..14 --timeout 0.3")
    assert (ran.code, "time limit" in ran.out) == (3, True)


def test_a_claim(tmp_path):
    claim = '[[claim]]\nimpossible = ["quota", "{}"]\nstates = 3\nhouse = 3\nmax_votes = 3\n'
    (tmp_path / "c.toml").write_text("version = 1\n" + claim.format("same-as:imperiali") + claim.format("coherence"))
    assert [(one.verdict, one.detail[:7]) for one in run(tmp_path / "c.toml", jobs=1).claims] == [
        ("proved", "votes 2"),
        ("refuted", "webster"),
    ]
