"""Quotatone methods, which go seat by seat within quota."""

from .capped import CappedMethod
from .method import QuotatoneMethod
