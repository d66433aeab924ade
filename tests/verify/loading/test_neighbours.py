"""Two folders with like-named modules: each method gets its own, whichever folder was loaded last."""

import sys

import pytest

from seatproof.verify import apportion, check, load

RULE = """
from seatproof.methods import Method
{at_the_top}

class Mine(Method):
    name = "mine"

    def outcomes(self, votes, house):
        {inside}
        return [[house if state == taker.PLACE else 0 for state in range(len(votes))]]
"""
WAYS = {
    "a module that is imported on a call": ("taker.py", "", "import taker"),
    "a package": ("taker/__init__.py", "import taker", ""),
    "a module of a package": ("law/taker.py", "from law import taker", ""),
    "a module of a package, on a call": ("law/taker.py", "", "from law import taker"),
}


@pytest.fixture(autouse=True)
def own_imports(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    for name in ("taker", "law", "law.taker"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize("way", WAYS)
def test_each_method_gets_its_own_neighbour(tmp_path, without_sampler, way):
    neighbour, at_the_top, inside = WAYS[way]
    for place, folder in enumerate([tmp_path / "a", tmp_path / "b"]):
        (folder / neighbour).parent.mkdir(parents=True)
        (folder / neighbour).write_text(f"PLACE = {place}")
        (folder / "rule.py").write_text(RULE.format(at_the_top=at_the_top, inside=inside))
    first, second = (load(tmp_path / folder / "rule.py").Mine() for folder in "ab")
    assert [apportion(method, [1, 2], 1).seats for method in (first, second, first)] == [(1, 0), (0, 1), (1, 0)]
    verdicts = [check(method, "same-as:priority", states=2, house=1, jobs=1).verdict for method in (first, second)]
    assert verdicts == ["proved", "refuted"]
