"""From a search to its verdict."""

from .answering import Interrupted, NotSaved, answer
from .scope import borrowed_names_in_words, bounds_in_words, scope_in_words, totals_in_words
from .summary import HAS_OUTCOMES, result_of
from .traced_scope import BONUS_PATHS, TracedScope, beyond_product
from .verdict import CheckResult, Counterexample, Verdict, nested_check
