"""What a proof by tracing takes for granted, in the words that its verdict prints."""

from collections.abc import Sequence

from .regions import Trace

MODELS = "tracing models Python as it is; a point of every path was replayed on the real code"
SAME_IN_EVERY_PROCESS = (
    "the result is the same in every process, so it does not depend on the order of a set, an object's address, "
    "the environment, or a lot drawn on import"
)
NAMES = "the states are named A, B, C and so on, in their order"
DECIMAL_CONTEXT = "Decimals are rounded by the context that was in force for this check"
EVERY_CHOICE_COUNTS = "every random choice counts as an outcome"
_ROUNDING = "floats are IEEE doubles; within that bound, rounding matters only at ties, and both ways count"


def about_surroundings(traces: Sequence[Trace], exact: bool) -> list[str]:
    """What may differ in another process that runs the same code. No trace shows whether that matters."""
    if not exact and any(trace.decimals for trace in traces):
        return [SAME_IN_EVERY_PROCESS, DECIMAL_CONTEXT]
    return [SAME_IN_EVERY_PROCESS]


def about_rounding_and_chance(traces: Sequence[Trace], exact: bool) -> list[str]:
    """How the traces have read inexact numbers and random choices, if the code has any."""
    assumed = []
    decimals = any(trace.decimals for trace in traces)
    if exact:
        assumed.append(
            f"{'Decimals and floats' if decimals else 'floats'} are taken for real numbers, which they are not"
        )
    elif decimals:
        assumed.append(f"any {_ROUNDING}")
    elif any(trace.floats for trace in traces):
        assumed.append(_ROUNDING)
    if any(trace.random for trace in traces):
        assumed.append(EVERY_CHOICE_COUNTS)
    return assumed
