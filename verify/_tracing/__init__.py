"""Turning plain Python into constraints, by following every path that the votes can take through it.

docs/tracer.md explains how. `paths.py` traces one size, on the numbers of `symbolic/` and with the libraries of
`models/`, which `instrumenting.py` puts in place. `regions.py` holds the result. `method.py` uses it to check
properties, and `matching.py` to compare the code with a method.
"""

from .assumptions import (
    DECIMAL_CONTEXT,
    EVERY_CHOICE_COUNTS,
    MODELS,
    NAMES,
    SAME_IN_EVERY_PROCESS,
    about_rounding_and_chance,
    about_surroundings,
)
from .caches import forget_caches
from .instrumenting import Instrumentation
from .lots import LOTS, Lots
from .matching import Match, Matcher, bounded_sizes
from .method import TracedMethod, tracer_of
from .paths import DRAWS, is_tie, run_each_path, safe_limit
from .points import contains, election_in, least_elections
from .preparing import MethodLike, as_checked, method_of, tracing
from .regions import SURE_TOTAL, Trace
from .request import MOST_PATHS, TraceRequest
from .tracer import Tracer
