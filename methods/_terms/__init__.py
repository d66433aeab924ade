"""The constraint language: numbers and formulas that write SMT-LIB."""

from .encoding import FINEST, Encoding, Sketch, Unsupported, Use, WholeVotes, split_root
from .logic import FALSE, TRUE, And, Formula, Iff, Implies, Not, Or, Truth, formula, guarded
from .terms import Number, Ratio, Sum, Term, equal, literal, ratio, term
