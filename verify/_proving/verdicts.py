"""The verdict on a test that has not failed, in words."""

from __future__ import annotations

from seatproof.specs._base import count, short, some

from .._tracing import MODELS, about_rounding_and_chance, about_surroundings
from .inputs import Lengths
from .running import Outcome
from .search import ProofSearch


def _bounds(search: ProofSearch) -> list[str]:
    """The bounds that floats or other inexact numbers set, unless the declared inputs all lie within them."""
    scope, evidence = search.scope, search.evidence
    total = " + ".join(f"sum({name})" for name in scope.votes)
    factors = [f"({total})" if len(scope.votes) > 1 else total, scope.house_name]
    has_last_total = all(totals.high for totals in scope.totals.values())
    bounds = []
    if evidence.product_limit and not (has_last_total and scope.houses.high):
        bounds.append(f"{' × '.join(filter(None, factors))} up to {short(evidence.product_limit)}")
    if evidence.total_limit and not has_last_total:
        bounds.append(f"{total} up to {short(evidence.total_limit)}")
    if bounds and evidence.floats and not search.exact:
        numbers = "Decimals" if any(trace.decimals for trace in evidence.traces) else "floats"
        bounds[-1] += f", because of {numbers}"
    return [*bounds, "assuming exact arithmetic"] if search.exact and evidence.floats else bounds


def _scope(search: ProofSearch) -> str:
    assumed = ["where its assumptions hold"] if Outcome.EXCLUDED in search.evidence.traced else []
    return "; ".join([*search.scope.in_words(), *_bounds(search), *assumed])


def _assumptions(search: ProofSearch) -> str:
    """A further line for each thing that the traces take for granted, as `check` words it."""
    traces, exact = search.evidence.traces, search.exact and search.evidence.floats
    assumed = [MODELS, *about_surroundings(traces, exact), *about_rounding_and_chance(traces, exact)]
    return "".join(f"\nassumes: {text}" for text in assumed)


def _covered(search: ProofSearch) -> str:
    """The sizes that are closed, and the real runs."""
    scope, sizes = search.scope, []

    def lengths(counts: Lengths) -> list[str]:
        return [f"len({name}) = {length}" for name, length in zip(scope.votes, counts, strict=True)]

    for counts, last in search.closed_to.items():
        if last is None or last >= scope.houses.low:
            houses = [f"{scope.house_name} {scope.houses.low}..{'' if last is None else last}"]
            sizes.append(" and ".join([*lengths(counts), *(houses if scope.house_name else ())]))
    proved = f"it holds for {'; '.join([*sizes, *_bounds(search)])}" if sizes else "nothing is proved"
    tried = f"No failure was found in real runs on {count(len(search.test.tried), 'input')}"
    return f"Covered: {proved}. {tried}.{_assumptions(search) if sizes else ''}"


def _why_open(search: ProofSearch, timeout: object) -> str:
    """Why some size of the scope is not closed. It is empty if all are."""
    scope = search.scope
    if search.stopped and search.stopped.out_of_time:
        return f"the time limit of {timeout} s ran out"
    if search.test.hung_on:
        return f"the test gives no answer for {scope.call_in_words(search.test.hung_on)}"
    if search.obstacle:
        return search.obstacle
    if lasts := [last for last in search.closed_to.values() if last is not None and last != scope.houses.high]:
        bound = f'House("{scope.houses.low}..{min(lasts)}")'
        return f"for every `{scope.house_name}` at once, {search.why_house_by_house}. Try a bound, such as {bound}"
    if name := scope.endless_count:
        lengths = [counts[list(scope.votes).index(name)] for counts in search.closed_to]
        bound = f'Votes("{min(lengths)}..{max(lengths)}")'
        return f"each length of `{name}` needs a proof of its own. Try a bound, such as {bound}"
    if search.test.skipped or Outcome.SKIPPED in search.evidence.traced:
        return "it skips some of its inputs. Leave them out with `assume`"
    return ""


def verdict_of(search: ProofSearch, timeout: object) -> tuple[bool, str]:
    """Whether the test is proved, and the message, which begins with the verdict."""
    evidence = search.evidence
    if reason := _why_open(search, timeout):
        return False, f"unknown: {reason}.\n{_covered(search)}"

    def asserts_outside(reached: set[int | Outcome]) -> str:
        lines = [str(one.start[0]) for place, one in enumerate(search.traced.asserts) if place not in reached]
        return f"the assert at {search.traced.file}, line {some(lines)}" if lines else ""

    if Outcome.PASSED not in evidence.traced:
        what = "`assume` leaves out every input" if evidence.traced else "there is no such input"
        return False, f"vacuous: {what}.\nCovered: {_scope(search)}."
    if missed := asserts_outside(evidence.traced):
        return False, f"vacuous: no input reaches {missed}.\nCovered: {_scope(search)}."
    if (missed := asserts_outside(evidence.confirmed)) or Outcome.PASSED not in evidence.confirmed:
        reason = f"no input fails, but none was found that reaches {missed or 'the end of the test'}"
        return False, f"unknown: {reason}.\n{_covered(search)}"
    return True, f"proved for {_scope(search)} ({count(evidence.paths, 'path')}){_assumptions(search)}"
