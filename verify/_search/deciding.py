"""Deciding one obligation: ask the solver, replay its model, and tighten the query while the models do not replay.

A *model* is the solver's example of a violation. To *replay* it is to run the exact method and the exact property on
its votes. A query may admit more than the truth, so a model that fails to replay is no fault if the query was loose.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise, permutations
from typing import Literal

from seatproof.methods._base import Misbehaved, ProvableMethod, Seats
from seatproof.methods._basics import Exact, FaultError, Interval, Votes
from seatproof.methods._rules import RuledMethod
from seatproof.methods._terms import FINEST, Term, Unsupported, Use
from seatproof.specs._base import MOST_TIED, Apportioner
from seatproof.specs._properties import moved
from seatproof.specs._scenes import scalings

from .obligations import AnyHouse, Case, Lead, Obligation, Query, Refinement, about, build, parameter_of
from .question import Question
from .solver import ONE_CASE, PATIENT, Answer, ask, for_every_house
from .witness import Replay, Witness

_MOST_ROUNDS = 12
_STEPS_A_CHARACTER = 12
"""Building a query and reading it take about as long as this many of the solver's steps for each of its characters."""


@dataclass(frozen=True)
class Decision:
    """What became of one obligation."""

    obligation: Obligation | Lead
    status: Literal["closed", "found", "open", "unsupported"]
    """Its query is unsatisfiable; it gave a witness; it stayed undecided; or it cannot be stated or counted."""
    refinement: Refinement = Refinement()  # noqa: RUF009  Frozen, so sharing it is safe.
    digest: str = ""
    script: str = ""
    """The query in SMT-LIB, where evidence is being written."""
    witness: Witness | None = None
    reason: str = ""
    reused: bool = False
    """The resume file had closed it already."""
    uses: frozenset[Use] = frozenset()
    """The sizes of election for which the query called on a user's method."""
    limit: int | None = None
    """It is closed only for totals of votes up to this."""
    work: int = 0
    """For a case of a `brief` question: the work that it took, in the solver's steps."""
    cut_short: bool = False
    """It is open only because the question is `brief`."""


@dataclass
class _Meter:
    """It puts the queries of one case to the solver, and adds up their work."""

    brief: bool
    deadline: float | None
    work: int = 0

    def ask(self, query: Query, wanted: Sequence[Term] = ()) -> Answer:
        answer = ask(query.script, wanted, deadline=self.deadline, limited=self.brief and ONE_CASE)
        self.work += answer.steps + _STEPS_A_CHARACTER * len(query.script)
        return answer


def decide(
    question: Question,
    obligation: Obligation | Lead,
    known: Mapping[str, Refinement] | None = None,
    keep_script: bool = False,
    deadline: float | None = None,
) -> Decision:
    """`known` holds the digests of queries that were closed earlier, each with how to build it again."""
    try:
        if isinstance(obligation, Lead):
            return _follow(question, obligation, known or {}, deadline)
        decision = _decide(about(question, obligation), obligation, known or {}, deadline)
    except Misbehaved as error:
        if _is_kept_from_the_code(question.method, error.votes):
            reason = "it fails on votes below the threshold, and tracing cannot leave those out"
            return Decision(obligation, "unsupported", reason=reason)
        return Decision(obligation, "found", witness=Witness.of_failure(error))
    except Unsupported as error:
        return Decision(obligation, "unsupported", reason=str(error))
    return decision if keep_script else replace(decision, script="")


def _is_kept_from_the_code(method: ProvableMethod, votes: Sequence[Exact]) -> bool:
    """Whether a threshold around a user's code never lets it see these votes. Its traces cover them nonetheless."""
    if not isinstance(method, RuledMethod) or method.exempt or method.own_thresholds:
        return False
    return min(votes) < method.threshold * sum(votes)


def _closed(obligation: Obligation, query: Query, refinement: Refinement) -> Decision:
    uses, limit = frozenset(query.encoding.uses), query.encoding.limit
    return Decision(obligation, "closed", refinement, query.digest, query.script, uses=uses, limit=limit)


def _decide(
    question: Question, obligation: Obligation, known: Mapping[str, Refinement], deadline: float | None
) -> Decision:
    # Only the digest of today's query vouches for an earlier answer, so each recorded query is built again.
    for refinement in dict.fromkeys(known.values()):
        if refinement.covers(question, obligation):
            query = build(question, obligation, refinement, deadline)
            if query.digest in known:
                return replace(_closed(obligation, query, refinement), reused=True)
    if isinstance(obligation, Case):
        meter = _Meter(question.brief, deadline)
        return replace(_decide_case(question, obligation, meter), work=meter.work)
    if isinstance(obligation, AnyHouse) and question.method.traced:
        return _decide_traced(question, obligation, deadline)
    # A model of any other obligation is no election, so there is nothing to replay.
    query = build(question, obligation, Refinement(), deadline)
    if query.encoding.narrowed:
        raise Unsupported(query.encoding.narrowed)
    # Nothing can take the place of a lemma, and a user's polynomial constraints have no linear form to go by.
    patient = query.scene is None or (question.has_own_code and not question.brief)
    products = query.encoding.exact_products
    limit = PATIENT if patient else for_every_house(len(query.script), products, brief=question.brief)
    status = ask(query.script, deadline=deadline, limited=limit).status
    return (
        _closed(obligation, query, Refinement()) if status == "unsat" else Decision(obligation, "open", reason=status)
    )


def _decide_traced(question: Question, obligation: AnyHouse, deadline: float | None) -> Decision:
    """A query about traced code in every house: first on the hulls of its regions, and then on their paths.

    Its models give quotas and a house. They are often real violations, at a house that no case would reach.
    """
    for refinement in (Refinement(0), Refinement(1)):
        query = build(question, obligation, refinement, deadline)
        if query.encoding.narrowed:
            raise Unsupported(query.encoding.narrowed)
        elections = query.elections
        wanted = [elections[0].house, *(quota for election in elections for quota in election.quotas)]
        answer = ask(query.script, wanted, deadline=deadline, limited=True)
        if answer.status == "unsat":
            return _closed(obligation, query, refinement)
        if answer.status == "sat":
            house, votes = int(answer.value(wanted[0])), [tuple(map(answer.value, one.quotas)) for one in elections]
            replay = Replay(question, question.part(obligation.part), house, deadline=deadline)
            if witness := replay.smallest_or_failure(votes):
                return Decision(obligation, "found", refinement, witness=witness)
    return Decision(obligation, "open", reason=answer.status)


def _decide_case(question: Question, case: Case, meter: _Meter) -> Decision:
    if case.outcome and not case.premise:  # Most cases of one outcome close on a far shorter query.
        query = build(question, case, refinement := Refinement(rough=True), meter.deadline)
        if meter.ask(query).status == "unsat" and not query.encoding.narrowed:
            return _closed(case, query, refinement)
    refinement = Refinement()
    for _ in range(_MOST_ROUNDS):
        query = build(question, case, refinement, meter.deadline)
        result = _round(question, case, query, refinement, meter)
        if isinstance(result, Decision):
            return result
        refinement = result
    return Decision(case, "open", reason="the solver's models kept failing to replay")


def _model(
    question: Question, case: Case, query: Query, meter: _Meter
) -> tuple[Replay, list[Votes]] | Literal["unsat", "unknown"]:
    """The votes that the solver offers, with the judge that can replay them."""
    elections, parameter = query.elections, parameter_of(question, query.encoding)
    wanted = [vote for one in elections for vote in one.votes] + parameter
    answer = meter.ask(query, wanted)
    if answer.status != "sat":
        return answer.status
    value, part = answer.value(parameter[0]) if parameter else None, question.part(case.part)
    replay = Replay(question, part, case.house, value, case.premise, meter.deadline)
    return replay, [tuple(map(answer.value, one.votes)) for one in elections]


def _follow(question: Question, lead: Lead, known: Mapping[str, Refinement], deadline: float | None) -> Decision:
    """Put a promising case to the method's cheap approximation, and replay its votes on the real method."""
    assert lead.case.outcome is not None
    scale = next(iter(scalings(lead.case.outcome, question.lambdas)))  # Every known failure is at the largest.
    imitated = replace(question, method=question.method.plain.approximation(), lambdas=Interval(scale, scale))
    for level in (0, 1):
        query = build(imitated, lead.case, Refinement(level), deadline)
        reused = query.digest in known
        model = "unsat" if reused else _model(question, lead.case, query, _Meter(False, deadline))
        if isinstance(model, str):
            return Decision(lead, "closed" if model == "unsat" else "open", digest=query.digest, reused=reused)
        replay, votes = model
        if witness := (replayed := replay(votes)) and replay.smallest(votes, replayed):
            return Decision(lead, "found", witness=witness)
    return Decision(lead, "open")


def _round(
    question: Question, case: Case, query: Query, refinement: Refinement, meter: _Meter
) -> Decision | Refinement:
    """Ask one query of a case. That decides the case, or gives a tighter query to try next."""
    model = _model(question, case, query, meter)
    if model == "unknown":
        return Decision(case, "open", reason="the solver gave up", cut_short=question.brief)
    if model == "unsat":
        # A query that left some elections out may find a witness, but it closes nothing.
        if not refinement.covers(question, case):
            return Decision(case, "open", reason="this property cannot be proved with ties excluded")
        if query.encoding.narrowed:
            return Decision(case, "open", reason=query.encoding.narrowed)
        return _closed(case, query, refinement)
    replay, votes = model
    apportioner = replay.apportioner()
    witness = replay(votes, apportioner)
    if witness is None and (moves := tie_moves(apportioner, case.states) - set(refinement.moves)):
        return replace(refinement, moves=refinement.moves + tuple(sorted(moves)))
    # A model at the edge of a loose bound may fail where its neighbours replay; a tighter query is cheaper first.
    if (witness or refinement.level or question.total) and (witness := replay.smallest(votes, witness)):
        return Decision(case, "found", refinement, query.digest, query.script, witness)
    if replay.excuses:
        raise Unsupported(replay.excuses[-1])
    if query.encoding.approximate and refinement.level < FINEST:
        return replace(refinement, level=refinement.level + 1)
    return _without_replay(question, case, query, votes, shortened=bool(apportioner.shortened))


def _without_replay(question: Question, case: Case, query: Query, votes: list[Votes], *, shortened: bool) -> Decision:
    """A case whose tightest query has a model that does not replay. That is a fault, unless the query is loose."""
    if question.method.plain.is_partial:  # Its constraints do not tell a rejection from an election without an outcome.
        return Decision(case, "open", reason="the method gives no outcome for an election that the query looks at")
    if query.encoding.approximate or query.encoding.nonlinear or shortened or question.method.traced:
        return Decision(case, "open", reason=query.encoding.narrowed or "the solver's models did not replay")
    raise FaultError(
        f"The constraints and the exact code disagree on {question.method.name} ({case}): the solver offers votes "
        f"{' and '.join(','.join(map(str, vector)) for vector in votes)}, which do not replay."
    )


def tie_moves(apportioner: Apportioner, states: int) -> set[Seats]:
    """The differences that lead from each outcome of the ties just met to another one.

    With ties excluded, a query is told that no two outcomes differ by one of these, which shuts out such ties.
    """
    moves: set[Seats] = set()
    for tie in apportioner.ties_met:
        outcomes = list(islice(tie, MOST_TIED))
        for a, b in pairwise([*outcomes, outcomes[0]]):
            moves.add(tuple(y - x for x, y in zip(a, b, strict=True)))
    if moves:
        # Most ties are about one seat, so those moves are added all at once.
        moves |= {tuple(moved([0] * states, i, j)) for i, j in permutations(range(states), 2)}
    return moves
