"""`conform`: existing code against a method."""

from .result import ConformResult
from .run import assert_conforms, conform
