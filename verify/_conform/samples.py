"""Inputs that need no solver: the smallest elections, and those that Hypothesis draws."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from hypothesis import strategies as st

from .._drawing import elections, for_each
from .domain import Case, Domain

_SMALL_VOTES = {1: 2, 2: 6, 3: 4}
"""The largest vote of a small election, by its number of states."""
_SMALL_HOUSES = 6


def small_cases(domain: Domain, most: int) -> list[Case]:
    """Smallest first, so that a fault which shows here needs little shrinking. That matters for a hang."""
    cases = []
    for count in _SMALL_VOTES.keys() & domain.counts():
        low, high = domain.houses(count)
        for votes in product(range(_SMALL_VOTES[count] + 1), repeat=count):
            cases += [Case(votes, house) for house in range(low, min(high + 1, low + _SMALL_HOUSES))]
    kept = sorted(filter(domain.holds, cases), key=lambda case: case.size[1:])[:most]
    return sorted(kept, key=lambda case: case.size)


def scaled_to(votes: Sequence[int], total: int) -> tuple[int, ...]:
    """Positive votes in about these proportions, which add up to no more than a total of at least one each."""
    spare, before = total - len(votes), sum(votes)
    return tuple(1 + vote * spare // before for vote in votes)


@st.composite
def _cases(draw: st.DrawFn, domain: Domain, counts: list[int]) -> Case:
    count = draw(st.sampled_from(counts[:6]) | st.sampled_from(counts))
    low, high = domain.houses(count)
    high = min(high, low + draw(st.sampled_from([12, 40, 40, 700, 10**5, high])))
    most = min(domain.max_votes, draw(st.sampled_from([100, 10**6, 10**9, 10**15, domain.max_votes])))
    zeros = draw(st.integers(0, count - 1)) if domain.zero_votes and draw(st.booleans()) else 0
    running = min(count - zeros, domain.max_total)
    votes, house = draw(
        elections(min_states=running, max_states=running, min_house=low, max_house=high, max_votes=most)
    )
    if sum(votes) > domain.max_total:
        votes = list(scaled_to(votes, domain.max_total))
    while len(votes) < count:
        votes.insert(draw(st.integers(0, len(votes))), 0)
    return Case(tuple(votes), house)


def drawn_cases(domain: Domain, examples: int, seed: int) -> list[Case]:
    """Hypothesis only draws. Its shrinker stops by the clock, and would wait out every hang in full."""
    cases: list[Case] = []

    def keep(case: Case) -> None:
        cases.append(case)

    for_each(_cases(domain, domain.counts()), keep, examples, seed, shrink=False)
    return cases
