"""`crosscheck`: both encodings of any method, on elections that Hypothesis draws."""

from .sampling import CrosscheckResult, crosscheck
