"""Turning plain Python into constraints, by following every path that the votes can take through it."""

from .matching import Match, Matcher, bounded_sizes
from .method import MethodLike, TracedMethod, method_of, names_a_function, tracer_of, tracing
from .paths import TraceRequest
from .regions import SURE_TOTAL, Trace
from .tracer import Tracer
