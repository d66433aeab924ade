"""The built-in properties."""

from __future__ import annotations

from seatproof.methods._basics import Family, one_of

from .._base import PROPERTIES, Property
from .coherence import Coherence, Elimination, NewStates
from .fair_share import Balance, Concordance, Majority, Quota
from .improvement import ImprovingProportionality
from .monotonicity import HouseMonotonicity, PopulationMonotonicity
from .proportionality import Homogeneity, Proportional, ProportionalConsistency, WeakProportionality
from .symmetry import Anonymity

DEFAULT_PROPERTY = ProportionalConsistency.name


def _add(prop: Property, *aliases: str) -> None:
    PROPERTIES.add(prop.name, Family(lambda _: prop, prop.summary, built_in=True), aliases)


def _improving(text: str) -> Property:
    if one_of(text or "max", "distance", ("max", "sum")) == "max":
        return ImprovingProportionality()
    return ImprovingProportionality(f"{ImprovingProportionality.name}:sum", summed=True)


_add(ProportionalConsistency())
_add(Homogeneity())
_add(WeakProportionality())
_add(Proportional())
_add(Quota())
_add(Quota("lower-quota", "no state gets less than its quota rounded down", (-1,)))
_add(Quota("upper-quota", "no state gets more than its quota rounded up", (1,)))
_add(HouseMonotonicity(), "alabama", "alabama-paradox")
_add(PopulationMonotonicity(), "population-paradox")
_add(NewStates(), "new-states-paradox")
_add(Coherence(), "uniformity")
_add(Elimination(), "elimination-paradox")
_add(Concordance())
_add(Balance())
_add(Anonymity())
_add(Majority())
PROPERTIES.add(
    ImprovingProportionality.name,
    Family(_improving, f"{ImprovingProportionality.summary}; max or sum", "sum", optional=True, built_in=True),
)
