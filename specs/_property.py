"""What a property is: a concrete checker and a solver form of the same violation."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from seatproof.methods._errors import InputError
from seatproof.methods._logic import Truth
from seatproof.methods._numbers import Exact
from seatproof.methods._outcomes import Seats
from seatproof.methods._ranges import Interval
from seatproof.methods._registry import Family, Registry

from ._trial import ALL_LAMBDAS, Apportioner, Trial, Violation

if TYPE_CHECKING:
    from ._scene import Scene

Detail: TypeAlias = tuple[int, ...]
"""What a property needs fixed, besides the states and the house, for its query to be linear."""


class Property(ABC):
    """A property of methods. Subclass it, set `name`, and write `violations` and `violated`.

    Both are given an election and one of its outcomes, and say whether the property fails there.
    """

    name: str
    summary: str = ""

    symmetric: bool = False
    """Renumbering the states never turns a violation into none. The search then sorts them."""

    homogeneous: bool = False
    """It reads only the proportions of the votes, not their size. The search then fixes their total."""

    any_house: bool = False
    """`violated` accepts an unknown house, so that one query can cover every house size."""

    # The rest serves the built-in properties.
    _window: int = 0
    """Any violation shows in this many states, however many there are. 0 where it does not."""
    _two_elections: bool = False
    _takes_lambda: bool = False
    _scales_seats: bool = False
    _audited: bool = True
    _assumptions: tuple[str, ...] = ()
    _closes_without_ties: bool = True
    """Whether a query that leaves out ties still closes its case."""

    @abstractmethod
    def violations(self, trial: Trial) -> Iterable[Violation]:
        """The ways in which the trial breaks the property, by exact arithmetic."""

    @abstractmethod
    def violated(self, scene: Scene) -> Truth:
        """A formula that can be made true exactly when the scene breaks the property."""

    def meets_premise(self, trial: Trial) -> bool:
        """Whether the property says anything about the trial. Override it together with `premise`."""
        return True

    def premise(self, scene: Scene) -> Truth:
        return True

    @property
    def _parts(self) -> tuple[Property, ...]:
        return (self,)

    def _details(self, states: int, house: int, lambdas: Interval) -> Iterable[Detail]:
        return [()]

    def _details_given(self, seats: Seats, lambdas: Interval) -> Iterable[Detail]:
        """The details that are left to try once the first outcome is fixed."""
        return self._details(len(seats), sum(seats), lambdas)

    def __repr__(self) -> str:
        return f"<property {self.name}>"


def trials(
    prop: Property,
    apportioner: Apportioner,
    votes: tuple[Exact, ...],
    house: int,
    lambdas: Interval = ALL_LAMBDAS,
    other_votes: tuple[Exact, ...] | None = None,
) -> Iterator[Trial]:
    """One trial for each outcome of the election that could be judged differently."""
    if (found := apportioner.outcomes(votes, house)) is None:
        return
    alike = apportioner.method.anonymous and prop.symmetric
    kinds = list(zip(votes, other_votes or votes, strict=True)) if alike else None
    for seats in apportioner.each(found, kinds):
        yield Trial(votes, house, seats, prop.name, apportioner, lambdas, other_votes)


PROPERTIES: Registry[Property] = Registry("property")
P = TypeVar("P", bound=Property | type[Property])


def get_property(prop: str | Property) -> Property:
    """The property with this name, in any letter case. A property object passes through."""
    return prop if isinstance(prop, Property) else PROPERTIES.get(prop)


def register_property(prop: P, *, aliases: Iterable[str] = ()) -> P:
    """Make a property, or a property class (as a decorator), known by its name."""
    made = prop() if isinstance(prop, type) else prop
    if not isinstance(made, Property) or not getattr(made, "name", ""):
        raise InputError("register_property takes a Property, or a subclass of it, that has a name.")
    PROPERTIES.add(made.name, Family(lambda _: made, made.summary or "a property of your own"), aliases)
    return prop
