"""Divisor methods and their signposts."""

from .formula import signposts_from
from .method import DivisorMethod, DivisorRange
from .signposts import SignpostMethod, Signposts
