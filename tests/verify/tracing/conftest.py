from pathlib import Path

import pytest


@pytest.fixture
def plain():
    return lambda name: f"{Path(__file__).with_name('plain.py')}:{name}"


@pytest.fixture
def split(root):
    return f"{root / 'examples' / 'seats.py'}:split"
