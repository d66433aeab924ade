"""What a user's method declares about itself, as properties that the solver decides.

Each may use the ones above it to shorten its own query, and never those below.
"""

from __future__ import annotations

from itertools import pairwise

from seatproof.methods._base import Election
from seatproof.methods._terms import Formula

from .._base import Scene
from .fair_share import Quota
from .proportionality import Homogeneity
from .symmetry import Anonymity


class _Homogeneous(Homogeneity):
    """The declaration `homogeneous`. It is decided first, so it may not sort the states."""

    name = "declared homogeneous"
    symmetric = False

    def _rescaled(self, scene: Scene) -> Election:
        other = scene._rescaled()
        if not scene._any_house:
            other.shares = scene.election.shares  # Scaling keeps them, and the solver is quick on like terms.
        return other


class _Anonymous(Anonymity):
    """The declaration `anonymous`."""

    name = "declared anonymous"

    def violated(self, scene: Scene) -> Formula:
        if not scene.election.complete:
            return super().violated(scene)
        # The query covers every election of its size, and swaps of neighbours add up to every order.
        return self._broken_by(scene, pairwise(range(len(scene.seats))))


HOMOGENEOUS, ANONYMOUS, KEEPS_QUOTA = _Homogeneous(), _Anonymous(), Quota("declared keeps_quota")
DECLARED = {prop.name: prop for prop in (HOMOGENEOUS, ANONYMOUS, KEEPS_QUOTA)}
