"""A property with code of a user's in it, as the search gets to see it."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from seatproof.methods._base import is_own
from seatproof.methods._basics import users_call
from seatproof.methods._terms import Formula, Truth, formula, guarded

from .property import Property, ProvableProperty, get_property
from .scene import Scene
from .trial import Trial, Violation


class OwnProperty(ProvableProperty):
    """The wrapper around a user's `Property`, which limits the time of each call.

    For proving, it leaves `symmetric` and `homogeneous` off, whatever the code declares. A violation may bring in
    unknowns, so it cannot be negated, and the solver could not decide those two.
    """

    def __init__(self, code: Property, proving: bool) -> None:
        self.code, self.name, self.summary, self.any_house = code, code.name, code.summary, code.any_house
        self.symmetric = code.symmetric and not proving
        self.homogeneous = code.homogeneous and not proving

    def violations(self, trial: Trial) -> Iterator[Violation]:
        size = len(trial.votes) * trial.house
        with users_call(self.name, size):
            remaining = iter(self.code.violations(trial))
        while True:
            # The limit ends before each `yield`, as the caller may take its time or never come back.
            with users_call(self.name, size):
                violation = next(remaining, None)
            if violation is None:
                return
            yield violation

    def meets_premise(self, trial: Trial) -> bool:
        with users_call(self.name, len(trial.votes) * trial.house):
            return self.code.meets_premise(trial)

    def violated(self, scene: Scene) -> Formula:
        return self._in_scope(scene, self.code.violated)

    def premise(self, scene: Scene) -> Formula:
        return self._in_scope(scene, self.code.premise)

    def _in_scope(self, scene: Scene, build: Callable[[Scene], Truth]) -> Formula:
        """The user's formula, in which nothing said of the seats of an election that is out of scope counts.

        That matches the checker, which skips such an election.
        """
        with users_call(self.name, len(scene.seats) * int(scene.election.house.value or 0)):
            built = formula(build(scene))
        return guarded(built, scene.encoding.guards_of) if scene.encoding.guards else built


def as_provable(property_or_name: str | Property, *, proving: bool = True) -> ProvableProperty:
    """The property as the engines need it, with a user's code wrapped. Every property reaches them through here."""
    prop = get_property(property_or_name)
    return prop if isinstance(prop, ProvableProperty) and not is_own(prop) else OwnProperty(prop, proving)
