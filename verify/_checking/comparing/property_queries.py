"""Checking, for one election, that the search's queries find a violation exactly when the property's checker does."""

from __future__ import annotations

from dataclasses import replace
from itertools import permutations

from seatproof.methods._base import Seats
from seatproof.methods._basics import LimitError, Votes, WholeRange
from seatproof.methods._terms import FINEST, And, Formula, Or, Unsupported, equal
from seatproof.specs._base import ALL_LAMBDAS, Apportioner, Property, trials

from ..._search import AnyHouse, Case, Query, Question, Refinement, build, cases, decide, proofs, tie_moves
from .method_queries import SCALE_FACTORS, PinnedElection


def check_property(question: Question, sample: PinnedElection, other: Votes) -> None:
    """Raise FaultError on a disagreement. `other` is for properties that compare two elections."""
    for part in question.prop.parts:
        asked = replace(question, prop=part)
        apportioner = Apportioner(sample.concrete, question.tie_free)
        second = other if part.two_elections else None
        every = list(trials(part, apportioner, sample.votes, sample.house, question.lambdas, second))
        violating = [trial.seats for trial in every if list(part.violations(trial))]
        meeting = [trial.seats for trial in every if part.meets_premise(trial)]
        moves = tuple(sorted(tie_moves(apportioner, len(sample.votes))))
        also = f" (second election: {','.join(map(str, other))})" if second else ""
        if not set(violating) <= set(meeting):
            raise sample.fault(f"{part.name} is violated where its premise is not met{also}")
        check_declarations(part, sample, second)
        for premise, expected in ((False, bool(violating)), (True, bool(meeting))):
            if _solver_finds(asked, sample, other, moves, premise, expected) != expected:
                sides = ("checker", "constraints") if expected else ("constraints", "checker")
                what = "the premise of" if premise else "a violation of"
                raise sample.fault(f"{what} {part.name} is found by the {sides[0]} but not by the {sides[1]}{also}")
        for seats in violating[:1]:
            _check_proofs(asked, sample, seats)


def check_declarations(prop: Property, sample: PinnedElection, other: Votes | None = None) -> None:
    """Raise FaultError if the checker contradicts what the property declares, on this election."""

    def fails(votes: Votes, second: Votes | None) -> bool:
        every = trials(prop, Apportioner(sample.concrete), votes, sample.house, ALL_LAMBDAS, second)
        return any(list(prop.violations(trial)) for trial in every)

    method, violated = sample.method, fails(sample.votes, other)
    for factor in SCALE_FACTORS:
        if prop.homogeneous and method.homogeneous and fails(sample.scaled(factor).votes, other) != violated:
            raise sample.fault(f"{prop.name} declares homogeneous, but multiplying the votes by {factor} matters")
    if prop.symmetric and method.anonymous and fails(sample.votes[::-1], other and other[::-1]) != violated:
        raise sample.fault(f"{prop.name} declares symmetric, but the order of the states matters")


def _pins(question: Question, query: Query, sample: PinnedElection, other: Votes) -> Formula:
    """That the query's votes are the sample's, in any order that the search may have sorted it into."""
    first, *second = query.elections
    states = range(len(sample.votes))
    orders = permutations(states) if question.method.anonymous and question.prop.symmetric else [tuple(states)]
    given = sample.votes if first.total.value is None else sample.shares
    scale = query.encoding.positive() if second and question.method.homogeneous and question.prop.homogeneous else 1
    return Or(
        And(
            equal(first.votes, [given[i] for i in order]),
            (vote == scale * other[i] for election in second for vote, i in zip(election.votes, order, strict=True)),
        )
        for order in orders
    )


def _solver_finds(
    question: Question, sample: PinnedElection, other: Votes, moves: tuple[Seats, ...], premise: bool, expected: bool
) -> bool:
    """Whether some case of this size has a model with the sample's votes: a violation, or with `premise` the premise.

    A model that the checker has not `expected` may be due to a loose query, which is then tightened.
    """

    def could_be(case: Case) -> bool:
        """Skips outcomes that are not within a seat of the quotas, which the case itself rules out."""
        pairs = zip(sorted(case.outcome or ()), sorted(sample.shares), strict=False)
        return all(abs(seats - share * sample.house) <= 1 for seats, share in pairs)

    for case in filter(could_be, cases(question, [question.prop], len(sample.votes), sample.house)):
        for level in range(FINEST + 1):
            query = build(question, replace(case, premise=premise), Refinement(level, moves), sample.deadline)
            encoding = query.encoding
            pins = _pins(question, query, sample, other)
            status = sample.ask(encoding, pins).status
            if status == "unsat":
                break
            if status == "unknown" or (
                not expected and sample.ask(encoding, pins, Or(encoding.open_ends)).status != "unsat"
            ):
                raise LimitError("the query is not exact here")
            if expected or not encoding.approximate or level == FINEST:
                return True
    return False


def _check_proofs(question: Question, sample: PinnedElection, seats: Seats) -> None:
    """A real violation must show in every proof for every house, or that proof could close wrongly."""
    if sample.house not in question.house:  # The queries hold only the houses that were asked about.
        question = question.with_house(WholeRange(1, None))
    count = len(sample.votes)
    for states in (None, count):
        for obligations in proofs(question, question.prop, states):
            queries = [one for one in obligations if isinstance(one, AnyHouse) and one.part == question.prop.name]
            queries = [one for one in queries if not one.route]  # Another method's queries: the lemmas decide.
            try:
                if any(_shows(question, sample, seats, one) for one in queries):
                    continue
            except Unsupported:
                continue
            # The query may rest on a lemma that is false for this method. Then the proof fails there instead.
            if all(decide(question, one).status == "closed" for one in obligations if one not in queries):
                raise sample.fault(
                    f"{seats} violates {question.prop.name}, but the query ({(queries or obligations)[0]}) misses it"
                )


def _shows(question: Question, sample: PinnedElection, seats: Seats, obligation: AnyHouse) -> bool:
    """Whether a query for every house has a model in which its states are some of the sample's, with these seats."""
    query = build(question, obligation, Refinement(), sample.deadline)
    scene = query.scene
    assert scene is not None
    views = [
        sample.pin_loosely(scene.election, states, question.prop.homogeneous)
        & equal(scene.seats, [seats[i] for i in states])
        for states in permutations(range(len(seats)), obligation.states)
    ]
    return sample.ask(query.encoding, Or(views)).status != "unsat"
