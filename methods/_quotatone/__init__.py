"""Quotatone methods, which go seat by seat within quota."""

from .method import QuotatoneMethod
