"""What a finished search amounts to: the parts that it closed, how it closed them, and what that assumes."""

from __future__ import annotations

from itertools import groupby
from math import inf

from seatproof.methods._base import OwnMethod
from seatproof.methods._basics import WholeRange
from seatproof.specs._base import OwnProperty, some

from .._search import EVERY_HOUSE, TRACED_STATES, AnyHouse, Case, Search, Witness, along
from .._tracing import MODELS, TracedMethod, about_rounding_and_chance
from .comparing import Compared
from .traced_search import TracedSearch
from .verdict import CheckResult, Counterexample, Verdict

HAS_OUTCOMES = "the method gives each election an outcome, as it did on samples"
"""An election without one is out of scope, and no query asks whether there is any."""


def result_of(
    search: Search, verdict: Verdict, reason: str, default_house: bool = False, compared: tuple[Compared, ...] = ()
) -> CheckResult:
    """The result of a search. If that has a witness, the verdict is `refuted`, whatever else happened."""
    witness, counterexample = search.witness, None
    if witness and default_house and search.question.house == EVERY_HOUSE and not _is_minimal(search, witness):
        # Smaller numbers of states were closed only so far, so that is the scope to report.
        search.question = search.question.with_house(WholeRange(1, max(witness.house, search.question.houses[-1])))
    _limit_the_total(search)
    if witness and witness.violation:
        method, minimal = search.question.method, _is_minimal(search, witness)
        failing = method if witness.parameter is None else method.at(witness.parameter)
        counterexample = Counterexample(witness.violation, witness.house, minimal, failing)
        verdict, reason = "refuted", "" if minimal else reason or "smaller cases were left open"
    closed, grounds = _closed(search), _grounds(search)
    return CheckResult(
        verdict, counterexample, closed, reason, *grounds, search.question, search.queries, search.reused, compared
    )


def _limit_the_total(search: Search) -> None:
    """Put the total of votes up to which floats were accounted for into the scope, unless the user gave one."""
    limited, violation = search.limited_question(), search.witness and search.witness.violation
    if limited is search.question:
        return
    sizes = [(int(sum(instance.votes)), instance.house) for instance in violation.instances] if violation else []
    if all(
        limited.total and total in limited.total and total * house <= (limited.product or inf) for total, house in sizes
    ):
        search.question = limited
    else:  # The scope must hold the witness, and nothing is closed for all of that scope.
        search.closed_to.clear()
        search.any_house.clear()


def _closed(search: Search) -> tuple[tuple[str, str], ...]:
    """The parts of the scope that have no counterexample, as pairs of ranges (states, house)."""
    question = search.question
    if search.covers_any_number:
        return ((str(question.states), str(question.house)),)
    pairs = []
    for reached, group in groupby(question.counts, search.closed_houses):
        counts = list(group)
        if reached is None or reached >= question.house.low:
            houses = question.house if reached is None else WholeRange(question.house.low, reached)
            pairs.append((str(WholeRange(counts[0], counts[-1])), str(houses)))
    if isinstance(search, TracedSearch) and search.scope.further and not search.witness:
        pairs.append((str(TRACED_STATES), str(search.scope.further)))
    return tuple(pairs)


def _is_minimal(search: Search, witness: Witness) -> bool:
    """Whether all that has fewer states, or as many states and a smaller house, was closed."""
    states = len(witness.votes[0])
    fewer = all(search.closed_houses(count) is None for count in range(search.question.states.low, states))
    return fewer and search.closed_to.get(states, search.question.house.low - 1) >= witness.house - 1


def _grounds(search: Search) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The strategies that closed the closed part, and the assumptions that they leave to the documentation."""
    method, parts = search.question.method, search.question.prop.parts
    strategies, assumptions = list[str](), ["the constraints match the exact method, as cross-checked on samples"]
    if isinstance(search, TracedSearch):
        strategies, assumptions = _strategies_of_tracing(search), _assumptions_of_tracing(search.code)
    if method.plain.is_partial:
        assumptions.append("the method gives no outcome for some elections, and those are left out")
    elif isinstance(method.plain, OwnMethod):
        assumptions.append(HAS_OUTCOMES)
    _add_proofs_for_every_house(search, strategies, assumptions)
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


def _add_proofs_for_every_house(search: Search, strategies: list[str], assumptions: list[str]) -> None:
    for (name, _), proof in search.any_house.items():
        part = f" ({name})" if len(search.question.prop.parts) > 1 else ""
        route = max((obligation.route for obligation in proof if not isinstance(obligation, Case)), key=len)
        arguments = along(search.question.method, route)
        strategies += [f"{argument.name}, for every house{part}" for argument in arguments]
        assumptions += [argument.assumption for argument in arguments if argument.assumption]
        query = next((obligation for obligation in proof if isinstance(obligation, AnyHouse)), None)
        if query and query.complete:
            strategies.append(f"one query for each number of states that covers every house{part}")
        elif query:
            strategies.append(f"an argument on {query.states} states that covers any number and every house{part}")
            assumptions.append("a violation among any number of states shows in a few of them")


def _strategies_of_tracing(search: TracedSearch) -> list[str]:
    strategies = []
    if search.any_house:
        strategies.append("following every path through the code, with an unknown house")
    if search.closed_to or not strategies:
        strategies.append("following every path through the code, at each size")
    return strategies


def _assumptions_of_tracing(method: TracedMethod) -> list[str]:
    assumptions = [MODELS, *method.tracer.assumptions]
    if method.tracer.rules:
        assumptions.append("the function applies the rules itself; elections that cannot meet them are left out")
    return assumptions + about_rounding_and_chance(method.tracer.finished, method.assumes_exact)
