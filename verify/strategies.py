"""Hypothesis strategies for elections, for your own tests."""

from ._drawing import elections

__all__ = ["elections"]
