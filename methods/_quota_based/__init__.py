"""Quota-based methods and the parts that they are made of."""

from .method import QuotaMethod
from .parts import SHIFTS, Pick, parse_order
