"""What a method is. Each one is written twice: as exact Python and as solver constraints."""

from ._catalog import divisor_method
from ._election import Election
from ._errors import FaultError, InputError, SeatproofError
from ._logic import And, Formula, Implies, Not, Or
from ._method import Method, PairwiseMethod, get_method, register_method
from ._outcomes import Outcomes
from ._parts import Pick
from ._quota_based import QuotaMethod
from ._terms import Sum, Term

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
