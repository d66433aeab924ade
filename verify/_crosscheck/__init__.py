"""`crosscheck`: both encodings of any method, on elections that Hypothesis draws."""

from .run import CrosscheckResult, crosscheck
