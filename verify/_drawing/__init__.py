"""Drawing elections with Hypothesis."""

from .running import for_each
from .strategies import elections
