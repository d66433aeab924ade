"""What a method is. Each one is written twice: as exact Python and as solver constraints."""

from ._base import Election, Method, Outcomes, PairwiseMethod, get_method, register_method
from ._basics import FaultError, InputError, SeatproofError
from ._catalog import divisor_method
from ._quota_based import Pick, QuotaMethod
from ._terms import And, Formula, Implies, Not, Or, Sum, Term

__all__ = [
    "And",
    "Election",
    "FaultError",
    "Formula",
    "Implies",
    "InputError",
    "Method",
    "Not",
    "Or",
    "Outcomes",
    "PairwiseMethod",
    "Pick",
    "QuotaMethod",
    "SeatproofError",
    "Sum",
    "Term",
    "divisor_method",
    "get_method",
    "register_method",
]
