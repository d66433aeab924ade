"""What lets a few states tell that an election has a tie."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import permutations

from seatproof.methods._base import moved
from seatproof.methods._terms import Formula, Or

from .._base import ProvableProperty, Scene, Trial, Violation
from .._scenes import AnyHouseScene


class _TiesSpread(ProvableProperty):
    """If two states do not object to moving a seat between them, no third state does.

    A proof that excludes ties needs this of a window. It is only ever put to the solver, so its checker finds nothing.
    """

    name = "a tie of two states is a tie of all"
    homogeneous = any_house = True
    window = 3

    def violations(self, trial: Trial) -> Iterable[Violation]:
        return ()

    def violated(self, scene: Scene) -> Formula:
        assert isinstance(scene, AnyHouseScene)
        moves = ((i, j, moved(scene.seats, i, j)) for i, j in permutations(range(len(scene.seats)), 2))
        return Or(scene.pair_accepts(seats, i, j) & scene.rejects(scene.election, seats) for i, j, seats in moves)


TIES_SPREAD = _TiesSpread()
