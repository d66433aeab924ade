"""Deciding one obligation: ask, replay, and tighten the query while its models do not replay."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import islice, pairwise, permutations
from typing import Literal

from seatproof.methods._base import Misbehaved, Seats
from seatproof.methods._basics import FaultError, Interval, Votes
from seatproof.methods._terms import FINEST, Unsupported, Use
from seatproof.specs._base import MOST_TIED, Apportioner
from seatproof.specs._scenes import scalings

from .obligations import Case, Lead, Obligation, Query, Refinement, about, build, parameter_of
from .question import Question
from .solver import ask
from .witness import Replay, Witness

_MOST_ROUNDS = 12


@dataclass(frozen=True)
class Decision:
    obligation: Obligation | Lead
    status: Literal["closed", "found", "open", "unsupported"]
    refinement: Refinement = Refinement()  # noqa: RUF009  Frozen, so sharing it is safe.
    digest: str = ""
    script: str = ""
    witness: Witness | None = None
    reason: str = ""
    reused: bool = False
    uses: frozenset[Use] = frozenset()
    limit: int | None = None
    """It is closed only for totals of votes up to this."""


def decide(
    question: Question,
    obligation: Obligation | Lead,
    *,
    known: Mapping[str, Refinement] | None = None,
    keep_script: bool = False,
    deadline: float | None = None,
) -> Decision:
    """`known` holds the digests of queries that were closed earlier, each with how to build it again."""

    def ended(status: Literal["closed", "found"], query: Query, refinement: Refinement) -> Decision:
        script = query.script if keep_script else ""
        uses, limit = frozenset(query.encoding.uses), query.encoding.limit
        return Decision(obligation, status, refinement, query.digest, script, uses=uses, limit=limit)

    try:
        if isinstance(obligation, Lead):
            return _follow(question, obligation, known or {}, deadline)
        question = about(question, obligation)
        for refinement in dict.fromkeys(one for one in (known or {}).values() if one.covers(question, obligation)):
            query = build(question, obligation, refinement, deadline)
            if query.digest in (known or {}):
                return replace(ended("closed", query, refinement), reused=True)
        if isinstance(obligation, Case) and obligation.outcome and not obligation.premise:
            query = build(question, obligation, refinement := Refinement(rough=True), deadline)
            if ask(query.script, deadline=deadline).status == "unsat":
                return ended("closed", query, refinement)
        refinement = Refinement()
        for _ in range(_MOST_ROUNDS):
            query = build(question, obligation, refinement, deadline)
            if not isinstance(obligation, Case):
                if (status := ask(query.script, deadline=deadline, limited=True).status) == "unsat":
                    return ended("closed", query, refinement)
                return Decision(obligation, "open", reason=status)
            result = _round(question, obligation, query, refinement, deadline)
            if result is None and not refinement.covers(question, obligation):
                return Decision(obligation, "open", reason="this property cannot be proved with ties excluded")
            if result is None and query.encoding.narrowed:
                return Decision(obligation, "open", reason=query.encoding.narrowed)
            if result is None:
                return ended("closed", query, refinement)
            if isinstance(result, Witness):
                return replace(ended("found", query, refinement), witness=result)
            if isinstance(result, str):
                return Decision(obligation, "open", reason=result)
            refinement = result
    except Misbehaved as error:
        return Decision(obligation, "found", witness=Witness.of_failure(error))
    except Unsupported as error:
        return Decision(obligation, "unsupported", reason=str(error))
    return Decision(obligation, "open", reason="the solver's models kept failing to replay")


def _model(
    question: Question, case: Case, query: Query, deadline: float | None
) -> tuple[Replay, list[Votes]] | Literal["unsat", "unknown"]:
    """The votes that the solver offers, with the judge that can replay them."""
    elections, parameter = query.elections, parameter_of(question, query.encoding)
    wanted = [vote for one in elections for vote in one.votes] + parameter
    answer = ask(query.script, wanted, deadline=deadline)
    if answer.status != "sat":
        return answer.status
    value, part = answer.value(parameter[0]) if parameter else None, question.part(case.part)
    replay = Replay(question, part, case.house, value, case.premise, deadline)
    return replay, [tuple(map(answer.value, one.votes)) for one in elections]


def _follow(question: Question, lead: Lead, known: Mapping[str, Refinement], deadline: float | None) -> Decision:
    assert lead.case.outcome is not None
    scale = next(iter(scalings(lead.case.outcome, question.lambdas)))  # Every known failure is at the largest.
    imitated = replace(question, method=question.method.approximation(), lambdas=Interval(scale, scale))
    for level in (0, 1):
        query = build(imitated, lead.case, Refinement(level), deadline)
        model = "unsat" if query.digest in known else _model(question, lead.case, query, deadline)
        if isinstance(model, str):
            return Decision(
                lead, "closed" if model == "unsat" else "open", digest=query.digest, reused=query.digest in known
            )
        replay, votes = model
        if witness := (replayed := replay(votes)) and replay.smallest(votes, replayed):
            return Decision(lead, "found", witness=witness)
    return Decision(lead, "open")


def _round(
    question: Question, case: Case, query: Query, refinement: Refinement, deadline: float | None
) -> Witness | Refinement | str | None:
    """None if the case is closed; else a replayed witness, a tighter query to try, or why it stays open."""
    model = _model(question, case, query, deadline)
    if isinstance(model, str):
        return None if model == "unsat" else "the solver gave up"
    replay, votes = model
    apportioner = replay.apportioner()
    witness = replay(votes, apportioner)
    if witness is None and (moves := tie_moves(apportioner, case.states) - set(refinement.moves)):
        return replace(refinement, moves=refinement.moves + tuple(sorted(moves)))
    # A model at the edge of a loose bound may fail where its neighbours replay; a tighter query is cheaper first.
    if (witness or refinement.level or question.total) and (witness := replay.smallest(votes, witness)):
        return witness
    if replay.excuses:
        raise Unsupported(replay.excuses[-1])
    if query.encoding.approximate and refinement.level < FINEST:
        return replace(refinement, level=refinement.level + 1)
    if query.encoding.approximate or query.encoding.nonlinear or apportioner.shortened or question.method.traced:
        return query.encoding.narrowed or "the solver's models did not replay"
    raise FaultError(
        f"The constraints and the exact code disagree on {question.method.name} ({case}): the solver offers votes "
        f"{' and '.join(','.join(map(str, vector)) for vector in votes)}, which do not replay."
    )


def tie_moves(apportioner: Apportioner, states: int) -> set[Seats]:
    """Differences that lead from each outcome of the ties just met to another one."""
    moves: set[Seats] = set()
    for tie in apportioner.ties_met:
        outcomes = list(islice(tie, MOST_TIED))
        for a, b in pairwise([*outcomes, outcomes[0]]):
            moves.add(tuple(y - x for x, y in zip(a, b, strict=True)))
    if moves:
        # Most ties are about one seat, so those moves are added all at once.
        moves |= {tuple((k == i) - (k == j) for k in range(states)) for i, j in permutations(range(states), 2)}
    return moves
