"""What is asked of a plain function before any property: that it gives seats at all."""

from __future__ import annotations

from collections.abc import Iterable

from seatproof.methods._base import Misbehaved

from .._base import Instance, ProvableProperty, Scene, Trial, Violation


class _ReturnsSeats(ProvableProperty):
    """The property that a function fills the house with whole seats.

    Its query only makes the method examine one size. A failure there is raised as Misbehaved.
    """

    name = "returns-seats"

    def violations(self, trial: Trial) -> Iterable[Violation]:
        return ()

    def violated(self, scene: Scene) -> bool:
        scene._method.plain.examine(scene.encoding, len(scene.election), scene.election.size)
        return False

    premise = violated


RETURNS_SEATS = _ReturnsSeats()


def failure_of(error: Misbehaved) -> Violation:
    """The function's failure as a violation of that property."""
    seats = error.seats if len(error.seats) == len(error.votes) else (0,) * len(error.votes)
    sentence = str(error).replace("{", "{{").replace("}", "}}")
    return Violation(RETURNS_SEATS.name, (Instance(error.votes, error.house, seats, 0),), (), sentence)
