"""Cases that `make test` runs at a small size, and `make test-slow` in full."""

import pytest


def slow(*values):
    """One case of a parametrized test, left to `make test-slow`."""
    return pytest.param(*values, marks=pytest.mark.slow)
