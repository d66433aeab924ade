"""From a search to its verdict."""

from .answering import Interrupted, NotSaved, answer, result_of
from .page import nested_check
from .verdict import CheckResult, Counterexample, Verdict, bounds_in_words, scope_in_words, totals_in_words
