"""What lets a few states tell that an election has a tie."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import permutations

from seatproof.methods._base import is_outcome
from seatproof.methods._terms import Formula, Or

from .._base import ProvableProperty, Scene, Trial, Violation
from .._scenes import LooseElection


class _TiesSpread(ProvableProperty):
    """If two states do not object to moving a seat between them, no third state does."""

    name = "a tie of two states is a tie of all"
    homogeneous = any_house = True
    window = 3

    def violations(self, trial: Trial) -> Iterable[Violation]:
        return ()

    def violated(self, scene: Scene) -> Formula:
        election, seats = scene.election, scene.seats
        assert isinstance(election, LooseElection)
        broken = []
        for i, j in permutations(range(len(seats)), 2):
            moved, pair = [k + (place == i) - (place == j) for place, k in enumerate(seats)], (min(i, j), max(i, j))
            broken.append(
                is_outcome(scene._method, election.view(pair), [moved[k] for k in pair])
                & scene.rejects(election, moved)
            )
        return Or(broken)


TIES_SPREAD = _TiesSpread()
