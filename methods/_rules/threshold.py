"""A threshold picks the parties by their votes alone, and the method then runs on those. Some properties carry over."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from .._base import Argument, Lemma, ProvableMethod
from .._basics import Exact
from .._terms import Encoding, Iff, Implies

_KEPT = ("proportional-consistency", "house-monotonicity", "homogeneity", "anonymity", "balance", "concordance")
"""They change the house, or the scale or order of the votes, and do not measure seats against quotas."""


def _picks_otherwise(threshold: Exact, encoding: Encoding) -> None:
    """The negation of a lemma: scaling all votes does not change who passes, and a larger party passes too."""
    votes, total, factor = encoding.positive(), encoding.positive(), encoding.positive()
    passes = votes >= total * threshold
    scaled, more = votes * factor >= total * factor * threshold, votes + encoding.real(0) >= total * threshold
    encoding.assume(~(Iff(passes, scaled) & Implies(passes, more)))


def among_those_left(prop: str, threshold: Exact, method: ProvableMethod) -> Iterator[Argument]:
    """The argument that carries a property over from `method`, which is the same without the threshold."""
    if prop in _KEPT:
        lemma = Lemma("who passes depends on shares alone, and rises with them", partial(_picks_otherwise, threshold))
        assumption = "the same parties pass in every election that the property compares"
        yield Argument("the parties that pass the threshold", assumption, [lemma], method, fewer_states=True)
