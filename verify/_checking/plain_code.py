"""What a check does besides, where the method is plain Python."""

from __future__ import annotations

from dataclasses import replace

from seatproof.methods._base import ProvableMethod
from seatproof.methods._rules import RuledMethod

from .._search import Search
from .._tracing import TracedMethod, tracing


def grounds_of_tracing(method: ProvableMethod) -> tuple[list[str], list[str]]:
    plain = method.plain
    traces = plain.tracer.finished if isinstance(plain, TracedMethod) else []
    assumptions = ["tracing models Python as it is; a point of every path was replayed on the real code"]
    if plain.assumes_exact:
        assumptions.append("floats are taken for real numbers, which they are not")
    elif any(trace.floats for trace in traces):
        assumptions.append(
            "floats are IEEE doubles; up to that total, rounding matters only at ties, and both ways count"
        )
    assumptions += ["every random choice counts as an outcome"] * any(trace.random for trace in traces)
    return ["following every path through the code, at each size"], assumptions


def retry_in_exact_arithmetic(search: Search, reason: str) -> str:
    """After `unknown`: see whether floats are all that stands in the way. Gives the reason with what was learnt."""
    question, method = search.question, search.question.method.plain
    assert isinstance(method, TracedMethod)
    if not search.left_open:
        return reason
    if not method.assumes_exact and any(trace.floats for trace in method.tracer.finished):
        plain = replace(method, tracer=method.tracer.exactly())
        exact = replace(question.method, base=plain) if isinstance(question.method, RuledMethod) else plain
        again = Search(replace(question, method=exact), search.pool, search.deadline, progress=search.progress)
        with tracing(again.question, search.pool.size):
            again.run()
        search.witness = again.witness
        if not (again.witness or again.left_open):
            return f"{reason}. The claim holds in exact arithmetic; --assume-exact accepts that"
    return reason if search.witness else f"{reason}. Sampling found no counterexample"
