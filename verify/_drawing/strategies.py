"""Hypothesis strategies for elections, aimed at the places where apportionment code goes wrong."""

from __future__ import annotations

from hypothesis import strategies as st

from seatproof.methods._basics import InputError

from .._sampling import aimed_votes


@st.composite
def _votes(draw: st.DrawFn, states: int, house: int, most: int) -> list[int]:
    # Hypothesis's own lists shrink well, and often repeat a value. They seldom meet an exact condition, so
    # most elections are built to meet one.
    if not draw(st.sampled_from([False, True, True, True, True])):
        return draw(st.lists(st.integers(1, min(12, most)) | st.integers(1, most), min_size=states, max_size=states))
    random = draw(st.randoms(use_true_random=True))
    random.seed(f"{random.random()} {states} {house}")  # Hypothesis likes to reuse a seed with other sizes.
    return aimed_votes(random, states, house, most)


@st.composite
def _elections(draw: st.DrawFn, states: tuple[int, int], houses: tuple[int, int], most: int) -> tuple[list[int], int]:
    count = draw(st.integers(*states))
    few = st.integers(houses[0], max(houses[0], min(houses[1], count)))
    house = draw(
        st.one_of(st.integers(*houses), st.integers(*houses), few) if draw(st.booleans()) else st.integers(*houses)
    )
    return draw(_votes(count, house, most)), house


def elections(
    *,
    min_states: int = 1,
    max_states: int = 6,
    min_house: int = 1,
    max_house: int = 30,
    max_votes: int = 10**6,
) -> st.SearchStrategy[tuple[list[int], int]]:
    """Pairs (votes, house) with positive whole votes.

    They favour ties, whole and half quotas, equal and tiny states, and houses with fewer seats than states.
    """
    if not (1 <= min_states <= max_states and 1 <= min_house <= max_house and max_votes >= 1):
        raise InputError("Every bound of elections() is at least 1, and no minimum is above its maximum.")
    return _elections((min_states, max_states), (min_house, max_house), max_votes)
