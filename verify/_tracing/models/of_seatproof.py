"""Models for the built-in methods, whose quick code would look at the votes in ways that cannot be traced."""

from collections.abc import Sequence
from typing import Any

from seatproof.methods._base import get_method
from seatproof.methods._basics import in_lowest_terms
from seatproof.methods._divisor import DivisorMethod
from seatproof.methods._quotatone import QuotatoneMethod

from ..symbolic import explorer, is_symbolic


def _in_proportion(numbers: Sequence[Any]) -> list[Any]:
    """The model of `in_lowest_terms`. Its callers need only the proportions, so stand-ins can stay as they are."""
    return list(numbers) if any(map(is_symbolic, numbers)) else in_lowest_terms(numbers)


MODELS: dict[Any, Any] = {
    get_method: lambda name: explorer.outside(get_method, name),
    in_lowest_terms: _in_proportion,
    DivisorMethod.outcomes: DivisorMethod.by_definition,
    QuotatoneMethod.outcomes: QuotatoneMethod.by_definition,
}
