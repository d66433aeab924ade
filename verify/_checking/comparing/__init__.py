"""Comparing the two forms of a method or property: its exact code, and its formula for the solver.

A proof is about the formula. It says something about the exact code only as far as the two agree. `own_code.py` chooses
the sizes at which a user's code is compared, and each size is compared in up to three ways:

- the comparators fill given votes into the formula, which is cheap enough for thousands of samples;
- the `*_queries` modules pin votes in the very queries that a search builds, which also tests how those are built;
- `equality.py` traces the exact code, and so proves the two forms equal at small sizes.
"""

from .compared import Compared, rows_of
from .equality import Coverage, equal_at, runs_of, sizes_in_words
from .method_queries import PinnedElection, check_given, check_method, sweep
from .own_code import OwnCodeCheck
from .property_queries import check_property
from .schedule import comparing_once
