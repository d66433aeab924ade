"""Thresholds and seat limits, around any method."""

from .ruled import RuledMethod, with_rules
