"""A property with code of a user's in it, as the search gets to see it."""

from __future__ import annotations

from collections.abc import Iterable

from seatproof.methods._base import is_own
from seatproof.methods._terms import Formula, Truth, formula, guarded

from .property import Property, ProvableProperty, get_property
from .scene import Scene
from .trial import Trial, Violation


class OwnProperty(ProvableProperty):
    """For proving, it leaves `symmetric` and `homogeneous` off, whatever the code declares.

    A violation may bring in unknowns, so it cannot be negated, and the solver could not decide those two.
    """

    def __init__(self, code: Property, proving: bool) -> None:
        self.code, self.name, self.summary, self.any_house = code, code.name, code.summary, code.any_house
        self.symmetric = code.symmetric and not proving

    def violations(self, trial: Trial) -> Iterable[Violation]:
        return self.code.violations(trial)

    def meets_premise(self, trial: Trial) -> bool:
        return self.code.meets_premise(trial)

    def violated(self, scene: Scene) -> Formula:
        return _in_scope(scene, self.code.violated(scene))

    def premise(self, scene: Scene) -> Formula:
        return _in_scope(scene, self.code.premise(scene))


def _in_scope(scene: Scene, made: Truth) -> Formula:
    """The checker skips a related election that is out of scope, so nothing said of its seats counts here either."""
    return guarded(formula(made), scene.encoding.guards_of) if scene.encoding.guards else formula(made)


def watched(given: str | Property, *, proving: bool = True) -> ProvableProperty:
    """Every property reaches the engines through here."""
    prop = get_property(given)
    return prop if isinstance(prop, ProvableProperty) and not is_own(prop) else OwnProperty(prop, proving)
