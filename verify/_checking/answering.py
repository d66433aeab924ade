"""From a search to a verdict."""

from __future__ import annotations

from concurrent.futures import BrokenExecutor
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any, Protocol

from seatproof.methods._base import Misbehaved, OwnMethod
from seatproof.methods._basics import InputError, WholeRange, round_down, why_stopped
from seatproof.specs._base import OwnProperty, some

from .._loading import guarded
from .._search import (
    DEFAULT_HOUSE,
    EVERY_HOUSE,
    AnyHouse,
    Case,
    Decision,
    Question,
    Search,
    Witness,
    along,
    interruptible,
    premise_witness,
)
from .._tracing import TracedMethod, tracing
from .comparing import Compared, OwnCodeCheck
from .plain_code import grounds_of_tracing, retry_in_exact_arithmetic
from .refuting import Refuter
from .verdict import CheckResult, Counterexample, Verdict


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `result` is what the function would return, and says how far it got."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result


class NotSaved(InputError):
    """The evidence or the resume file could not be written. `result` has the verdict all the same."""

    def __init__(self, message: str, result: CheckResult) -> None:
        super().__init__(message)
        self.result = result


class Recorder(Protocol):
    """Gets all that a verdict rests on."""

    def add(self, decision: Decision) -> None: ...

    def finish(self, result: CheckResult, witness: Witness | None) -> None: ...


def answer(
    search: Search,
    recorder: Recorder | None,
    *,
    default_states: bool = False,
    default_house: bool = False,
    timeout: object = None,
) -> CheckResult:
    """Run a search to its verdict. The two flags say which ranges the user left open, so that they may be changed."""
    question, search.keep = search.question, recorder.add if recorder else None
    interrupted, premise = False, None
    refuter = Refuter(search, default_states=default_states, default_house=default_house)
    own_code = OwnCodeCheck(question, search.deadline, search.progress)
    try:
        with interruptible(), tracing(question, search.pool.size), closing(own_code), guarded(search.deadline):
            refuter.before_proof()
            if question.has_own_code:
                search.compare_own_code = own_code
                own_code.begin()
            _search_all(search, refuter, default_house and not question.method.traced)
            verdict, reason, premise = _conclude(search)
            if question.method.traced:
                verdict, reason = _after_tracing(search, refuter, verdict, reason)
            if verdict in ("proved", "vacuous"):
                own_code.prove_equal()
            if verdict == "proved" and (doubt := own_code.doubt()):
                verdict, reason = "unknown", doubt
    except Misbehaved as error:
        verdict, reason, search.witness = "refuted", "", Witness.of_failure(error)
    except (TimeoutError, KeyboardInterrupt) as error:
        verdict, reason, interrupted = "unknown", why_stopped(error, timeout), isinstance(error, KeyboardInterrupt)
        refuter.adopt()
    except BrokenExecutor as error:
        verdict, reason = "unknown", f"the workers were lost: {error}"
        refuter.adopt()
    result = result_of(search, verdict, reason, default_house, own_code.compared())
    try:
        if recorder:
            recorder.finish(result, search.witness or premise)
    except InputError as error:
        raise NotSaved(str(error), result) from None
    if search.unsaved:
        raise NotSaved(search.unsaved, result)
    if interrupted:
        raise Interrupted(result)
    return result


def _search_all(search: Search, refuter: Refuter, choose_house: bool) -> None:
    """With `choose_house`, the range is every house where a proof covers that, and else the default one."""
    search.run(partial(_default_scope, search) if choose_house else None)
    refuter.settle()
    if choose_house and search.question.house != EVERY_HOUSE and not (search.exhaustive or search.witness):
        search.look_beyond()


def _after_tracing(search: Search, refuter: Refuter, verdict: Verdict, reason: str) -> tuple[Verdict, str]:
    """The verdict about traced code, once large votes have been tried and a counterexample has been repeated."""
    method = search.question.method.plain
    assert isinstance(method, TracedMethod)
    if (
        search.witness
        and any(trace.problem for trace in method.tracer.finished)
        and not refuter.repeats(search.witness)
    ):
        verdict, search.witness = "unknown", None
    elif not search.witness:
        refuter.after_tracing(proved=verdict != "unknown")
        refuter.settle()
    if search.witness:
        return "refuted", reason if verdict == "unknown" else ""
    if refuter.unrepeatable and (verdict == "unknown" or not method.tracer.random):
        return "unknown", "; ".join(filter(None, [reason, refuter.unrepeatable]))
    return verdict, retry_in_exact_arithmetic(search, reason) if verdict == "unknown" else reason


def _default_scope(search: Search, states: int) -> Question:
    """Every house, unless no proof for every house applies to these states."""
    if all((part.name, states) in search.failed for part in search.remaining(states)):
        return search.question
    return search.question.with_house(DEFAULT_HOUSE)


def _conclude(search: Search) -> tuple[Verdict, str, Witness | None]:
    question = search.question
    if search.witness:
        return "refuted", "", None
    if search.left_open:
        first = search.left_open[0]
        return (
            "unknown",
            first.reason
            if question.method.traced
            else f"{len(search.left_open):,} open, the first ({first.obligation}) because {first.reason}",
            None,
        )
    if not search.covers_any_number:
        if any(search.closed_houses(states) is not None for states in question.counts):
            return "unknown", "no proof covers every house size, and the search found no counterexample", None
        if question.states.high is None:
            why = f" ({search.not_any_number})" if search.not_any_number and question.has_own_code else ""
            return "unknown", f"no proof covers any number of states{why}, and the search found no counterexample", None
    premise = premise_witness(search)
    if premise == "vacuous":
        return "vacuous", "no election in the scope meets the premise of the property", None
    if premise == "unknown":
        return "unknown", "there is no counterexample, but no election was found that meets the premise", None
    return "proved", "", premise


def _closed(search: Search) -> tuple[tuple[str, str], ...]:
    question = search.question
    if search.covers_any_number:
        return ((str(question.states), str(question.house)),)
    pairs = []
    for reached, group in groupby(question.counts, search.closed_houses):
        counts = list(group)
        if reached is None or reached >= question.house.low:
            houses = question.house if reached is None else WholeRange(question.house.low, reached)
            pairs.append((str(WholeRange(counts[0], counts[-1])), str(houses)))
    return tuple(pairs)


def _is_minimal(search: Search, witness: Witness) -> bool:
    states = len(witness.votes[0])
    fewer = all(search.closed_houses(count) is None for count in range(search.question.states.low, states))
    return fewer and search.closed_to.get(states, search.question.house.low - 1) >= witness.house - 1


def result_of(
    search: Search, verdict: Verdict, reason: str, default_house: bool = False, compared: tuple[Compared, ...] = ()
) -> CheckResult:
    witness, found = search.witness, None
    if search.limit is not None and not search.question.total_given:
        totals = WholeRange(1, round_down(search.limit))
        shown = witness.violation.instances if witness and witness.violation else ()
        if not all(int(sum(one.votes)) in totals for one in shown):
            search.closed_to.clear()  # The scope must hold the witness, and nothing is closed for all of that scope.
        else:
            search.question = replace(search.question, total=totals)
    if witness and witness.violation:
        if default_house and search.question.house == EVERY_HOUSE and not _is_minimal(search, witness):
            # Smaller numbers of states were closed only so far, so that is the scope to report.
            search.question = search.question.with_house(WholeRange(1, max(witness.house, search.question.houses[-1])))
        method = search.question.method
        minimal = _is_minimal(search, witness)
        found = Counterexample(
            witness.violation,
            witness.house,
            minimal,
            method if witness.parameter is None else method.at(witness.parameter),
        )
        verdict, reason = "refuted", "" if minimal else reason or "smaller cases were left open"
    strategies, assumptions = _grounds(search)
    return CheckResult(
        verdict,
        found,
        _closed(search),
        reason,
        strategies,
        assumptions,
        search.question,
        search.queries,
        search.reused,
        compared,
    )


def _grounds(search: Search) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """How the closed part was closed, and what that leaves to the arguments in the documentation."""
    method, parts = search.question.method, search.question.prop.parts
    strategies, assumptions = list[str](), ["the constraints match the exact method, as cross-checked on samples"]
    if method.traced:
        strategies, assumptions = grounds_of_tracing(method)
    for (name, _), proof in search.any_house.items():
        part = f" ({name})" if len(parts) > 1 else ""
        arguments = along(method, max((one.route for one in proof if not isinstance(one, Case)), key=len))
        strategies += [f"{one.name}, for every house{part}" for one in arguments]
        assumptions += [one.assumption for one in arguments if one.assumption]
        if (query := next((one for one in proof if isinstance(one, AnyHouse)), None)) and not query.complete:
            strategies.append(f"an argument on {query.states} states that covers any number and every house{part}")
            assumptions.append("a violation among any number of states shows in a few of them")
        elif query:
            strategies.append(f"one query for each number of states that covers every house{part}")
    if search.closed_to:
        strategies.append("one query for each case of the scope")
        assumptions += [text for part in parts for text in part.assumptions]
        if method.splitting:
            assumptions.append(method.splitting.assumption)
    if isinstance(search.question.prop, OwnProperty):
        assumptions.append("the property's formula matches its checker, as compared on samples")
    if search.declared:
        strategies.append(f"queries that establish the declarations {some(list(search.declared))} at each size used")
    if not (method.traced or isinstance(method.plain, OwnMethod)):
        if method.homogeneous and any(part.homogeneous for part in parts):
            assumptions.append("homogeneity: only the proportions of the votes matter")
        if method.anonymous and any(part.symmetric for part in parts):
            assumptions.append("anonymity: the states may be sorted")
    return tuple(dict.fromkeys(strategies)), tuple(dict.fromkeys(assumptions))
