"""The scenes that queries are built in: one for a fixed house, and those for every house."""

from .any_house import AnyHouseScene, LinearScene, LooseElection, PolynomialScene, reduction_lemmas
from .fixed_house import FixedScene, scalings
