"""Running a search to its verdict: the sampler first, then the solver, then the checks that a `proved` must pass."""

from __future__ import annotations

from concurrent.futures import BrokenExecutor
from contextlib import closing
from dataclasses import replace
from typing import Any, Protocol

from seatproof.methods._base import Misbehaved
from seatproof.methods._basics import InputError, WholeRange, why_stopped

from .._loading import guarded
from .._search import (
    DEFAULT_HOUSE,
    BudgetedSearch,
    Decision,
    Search,
    Witness,
    interruptible,
    premise_witness,
)
from .._tracing import tracing
from .comparing import OwnCodeCheck
from .plain_code import review_verdict
from .refuting import Refuter
from .scope import how_to_go_further
from .summary import result_of
from .traced_scope import TracedScope
from .traced_search import TracedSearch
from .verdict import CheckResult, Verdict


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
    """A writer of evidence. It is given every decision that the verdict rests on, and at last the result."""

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
    search = _suited(search, default_states=default_states, default_house=default_house)
    question, search.keep = search.question, recorder.add if recorder else None
    choose_house = default_house and not question.method.traced
    interrupted, premise = False, None
    refuter = Refuter(search, default_states=default_states, default_house=default_house)
    own_code = OwnCodeCheck(question, search.deadline, search.progress)
    try:
        guard = guarded(search.deadline, (question.method, question.prop))
        with interruptible(), guard, tracing(question, search.pool.size), closing(own_code):
            refuter.before_proof()
            if question.has_own_code:
                search.compare_own_code = own_code.compare_for
                own_code.begin()
            _run(search, refuter, choose_house=choose_house)
            verdict, reason, premise = _conclude(search)
            if isinstance(search, TracedSearch):
                verdict, reason = review_verdict(search, refuter, verdict, reason)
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
    notes = _notes(search, refuter, verdict)
    if choose_house and result.verdict in ("proved", "vacuous"):
        notes += how_to_go_further(question, search.question)
    result = replace(result, _notes=tuple(notes))
    _save(search, recorder, result, premise)
    if interrupted:
        raise Interrupted(result)
    return result


def _suited(search: Search, *, default_states: bool, default_house: bool) -> Search:
    """The kind of search that suits the question. Two of them choose the bounds that the user left open."""
    if search.question.method.traced:
        return TracedSearch(**vars(search), scope=TracedScope(default_states, default_house))
    if default_house and not (search.exhaustive or search.question.has_own_code):
        return BudgetedSearch(**vars(search), default_states=default_states)
    return search


def _notes(search: Search, refuter: Refuter, verdict: Verdict) -> list[str]:
    """The remarks of the sampler and of tracing."""
    notes = [refuter.note] if refuter.note else []
    if isinstance(search, TracedSearch) and not (search.witness or search.left_open):
        notes += search.scope.notes(proved=verdict == "proved")
    return notes


def _save(search: Search, recorder: Recorder | None, result: CheckResult, premise: Witness | None) -> None:
    """Finish the evidence. Raises NotSaved if that or the resume file has failed."""
    try:
        if recorder:
            recorder.finish(result, search.witness or premise)
    except InputError as error:
        raise NotSaved(str(error), result) from None
    if search.resume_error:
        raise NotSaved(search.resume_error, result)


def _run(search: Search, refuter: Refuter, *, choose_house: bool) -> None:
    """With `choose_house`, the scope is every house where a proof covers that, and else the default range."""
    asked = search.question
    search.run(DEFAULT_HOUSE if choose_house else None)
    if isinstance(search, BudgetedSearch) and search.ran_out and not search.witness:
        refuter.after_narrowing()
    refuter.settle()
    if choose_house and search.question.scope != asked.scope and not (search.exhaustive or search.witness):
        search.look_beyond(asked.counts)


def _conclude(search: Search) -> tuple[Verdict, str, Witness | None]:
    """The verdict of a search that ran to its end, with its reason, and for a proof an election that meets the premise.

    This is the one place that says `proved`.
    """
    if search.witness:
        return "refuted", "", None
    if gap := _gap_in(search):
        return "unknown", gap, None
    premise = premise_witness(search)
    if premise == "vacuous":
        return "vacuous", "no election in the scope meets the premise of the property", None
    if premise == "unknown":
        return "unknown", "there is no counterexample, but no election was found that meets the premise", None
    return "proved", "", premise


def _gap_in(search: Search) -> str:
    """Which part of the scope the search has not closed. It is empty if there is none."""
    question = search.question
    if search.left_open:
        first = search.left_open[0]
        if question.method.traced:
            return first.reason
        return f"{len(search.left_open):,} open, the first ({first.obligation}) because {first.reason}"
    if search.covers_any_number:
        return ""
    if any(search.closed_houses(states) is not None for states in question.counts):
        return "no proof covers every house size, and the search found no counterexample"
    if question.states.high is None:
        why = f" ({search.why_not_any_number})" if search.why_not_any_number and question.has_own_code else ""
        searched = WholeRange(question.counts[0], question.counts[-1])
        advice = f"; `--states {searched}` asks only for the part that is proved"
        return f"no proof covers any number of states{why}, and the search found no counterexample{advice}"
    return ""
