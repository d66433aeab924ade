"""Comparing the two forms of a method or property on samples."""

from .agreement import Sample, check_method, sweep
from .compared import Compared, rows_of
from .equality import equal_at, sizes_in_words
from .property_agreement import check_property
from .vouching import Voucher
