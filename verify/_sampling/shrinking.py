"""From a failing election to a small one that still fails. What it means to fail is up to the caller."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice

from .bounds import Sample

_MOST_ROUNDS = 20
_MOST_PAIRS = 70


def shrink(start: Sample, fails: Callable[[Sample], bool]) -> Sample:
    """A sample that no step makes smaller. It is the last one for which `fails` was true."""
    best = start
    for _ in range(_MOST_ROUNDS):
        before = best
        while smaller := next((one for one in _bold_steps(best) if one.bulk < best.bulk and fails(one)), None):
            best = smaller
        # States that lose the same number of votes keep their difference, and often their tie.
        together = [tuple(range(len(best.votes))), *_pairs(len(best.votes))]
        votes = lower_votes(best.votes, lambda votes: fails(Sample(votes, best.house)), together)  # noqa: B023
        best = Sample(votes, best.house)
        if best == before:
            break
    return best


def lower_votes(
    votes: tuple[int, ...], fails: Callable[[tuple[int, ...]], bool], together: Sequence[Sequence[int]] = ()
) -> tuple[int, ...]:
    """Lower one vote at a time, or all that are equal to it, or a group of `together`, by ever smaller steps."""
    for _ in range(_MOST_ROUNDS):
        before = votes
        for group in [*together, *([i] for i in range(len(votes)))]:
            step = min(votes[i] for i in group) // 2
            while step >= 1:
                with_equals = [i for i, vote in enumerate(votes) if any(vote == votes[j] for j in group)]
                candidates = dict.fromkeys(_lowered(votes, states, step) for states in (group, with_equals))
                if lower := next(filter(fails, candidates), None):
                    votes, step = lower, min(step, min(lower[i] for i in group) // 2)
                else:
                    step //= 2
        if votes == before:
            break
    return votes


def _lowered(votes: tuple[int, ...], states: Sequence[int], step: int) -> tuple[int, ...]:
    return tuple(vote - step if i in states else vote for i, vote in enumerate(votes))


def _pairs(states: int) -> list[tuple[int, int]]:
    return list(islice(combinations(range(states), 2), _MOST_PAIRS))


def _bold_steps(sample: Sample) -> Iterator[Sample]:
    """The boldest come first: a candidate that passes is cheap, and one that fails may cost a new process."""
    votes, house = sample
    states = range(len(votes))
    all_but_one = [[j for j in states if j != i] for i in states if len(votes) > 1]
    for kept in [*_pairs(len(votes)), *all_but_one]:
        part = tuple(votes[i] for i in kept)
        due = sum(part) * house // sum(votes)
        yield from (Sample(part, size) for size in (due, due + 1, house))
    for i, j in _pairs(len(votes)):  # Merging two states keeps the quotas of the others.
        yield Sample(tuple(votes[k] + votes[j] if k == i else votes[k] for k in states if k != j), house)
    for size in _below(house):
        yield Sample(votes, size)
    largest = max(votes)
    for top in _below(largest):
        yield Sample(tuple(max(min(vote, 1), (2 * vote * top + largest) // (2 * largest)) for vote in votes), house)
    for i in states:
        yield Sample(_lowered(votes, [i], votes[i]), house)
    yield Sample(tuple(sorted(votes)), house)


def _below(number: int) -> list[int]:
    """Positive numbers below this one, rising: the first few, powers of two, and then ever closer to it."""
    bits = range(number.bit_length())
    steps = {*range(1, 13), *(1 << bit for bit in bits), *(number - (number >> bit) for bit in bits)}
    return sorted(step for step in steps if 0 < step < number)
