from pathlib import Path

import pytest


@pytest.fixture
def named():
    """FILE.py:FUNCTION for one of the sample implementations."""
    return lambda name: f"{Path(__file__).with_name('implementations.py')}:{name}"
