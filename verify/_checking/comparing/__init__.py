"""Comparing the two forms of a method or property on samples."""

from .agreement import Sample, check_method, sweep
from .aimed import aimed_votes
from .compared import Compared
from .property_agreement import check_property
from .vouching import Voucher
