"""Comparing the two forms of a method or property on samples."""

from .compared import Compared, rows_of
from .equality import equal_at, sizes_in_words
from .method_queries import PinnedElection, check_method, sweep
from .own_code import OwnCodeCheck
from .property_queries import check_property
