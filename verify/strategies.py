"""Hypothesis strategies for elections, aimed at the places where apportionment code goes wrong."""

from __future__ import annotations

from hypothesis import strategies as st

from seatproof.methods import InputError

__all__ = ["elections"]


@st.composite
def _on_a_grid(draw: st.DrawFn, states: int, house: int) -> list[int]:
    """Quotas that are whole, or halves, thirds and so on: equal remainders and borderline roundings."""
    parts = draw(st.sampled_from([2, 1, 2, 3, 4, 6, 10]))
    random = draw(st.randoms(use_true_random=True))  # Hypothesis's own draws crowd the seats into one state.
    votes = [0] * states
    for _ in range(min(house, 4 * states)):
        votes[random.randrange(states)] += parts
    for _ in range(states):
        votes[random.randrange(states)] += random.randint(0, house - sum(votes) // parts) * parts
    votes[0] += parts * house - sum(votes)
    # Every quota is whole now. Moving parts of a seat leaves the total, and so the other quotas, as they are.
    for i in [i for i in range(states) if not votes[i]] + random.sample(range(states), random.randint(0, states)):
        giver = random.choice([j for j in range(states) if votes[j] > 1] or [i])
        amount = min(random.randint(1, max(1, parts - 1)), votes[giver] - 1)
        votes[giver], votes[i] = votes[giver] - amount * (giver != i), votes[i] + amount * (giver != i)
    return votes


@st.composite
def _on_signposts(draw: st.DrawFn, states: int, house: int) -> list[int]:
    """Votes in proportion to signposts of one of the classic rules, so that claims tie."""
    seats = st.integers(0, 2 * house // states + 1)
    step, start = draw(st.sampled_from([(1, 1), (2, 1), (3, 1), (5, 2)]))
    # Hill's √2 and √72 are as 1 to 6; Dean's 4/3, 12/5 and 24/7 are as 35, 63 and 90.
    special = st.sampled_from([1, 6, 35, 63, 90])
    entry = draw(st.sampled_from([seats.map(lambda k: step * k + start)] * 3 + [special]))
    return draw(st.lists(entry, min_size=states, max_size=states))


@st.composite
def _votes(draw: st.DrawFn, states: int, house: int, most: int) -> list[int]:
    def each(entry: st.SearchStrategy[int]) -> st.SearchStrategy[list[int]]:
        return st.lists(entry, min_size=states, max_size=states)

    votes = draw(
        st.one_of(
            _on_a_grid(states, house),
            _on_signposts(states, house),
            each(st.integers(1, 12)),
            each(st.integers(1, most)),
            each(st.integers(1, 3) | st.integers(most // 2 + 1, most)),  # Tiny states beside large ones.
            st.lists(st.integers(1, 50), min_size=1, max_size=2).flatmap(lambda few: each(st.sampled_from(few))),
        )
    )
    if draw(st.integers(0, 3)) == 3:  # The same proportions at another scale, and perhaps one vote off.
        factor = draw(st.integers(1, max(1, most // max(votes))))
        votes = [vote * factor for vote in votes]
        votes[draw(st.integers(0, states - 1))] += draw(st.integers(-1, 1))
    return [min(max(vote, 1), most) for vote in votes]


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
