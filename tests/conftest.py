import json
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from seatproof.methods._base.method import METHODS
from seatproof.specs._base.property import PROPERTIES
from seatproof.verify._cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process. A string is split at spaces; other arguments stay whole."""

    def run(line, *more):
        code = main([*line.split(), *map(str, more)])
        return Ran(code, *capsys.readouterr())

    return run


@pytest.fixture
def root():
    return Path(__file__).parent.parent


@pytest.fixture(autouse=True)
def own_registrations(monkeypatch):
    """What a test registers is gone after it."""
    monkeypatch.setattr("seatproof.verify._loading.files._MODULES", {})
    for registry in (METHODS, PROPERTIES):
        monkeypatch.setattr(registry, "families", dict(registry.families))
        monkeypatch.setattr(registry, "aliases", dict(registry.aliases))


@pytest.fixture
def without_sampler(monkeypatch):
    """No election is tried before a proof, so that the proof alone must get the verdict right."""
    monkeypatch.setattr("seatproof.verify._sampling.sampler.ENABLED", False)
