"""Real runs after the tracing: samples in search of a failure, and making a failing input small."""

from __future__ import annotations

from contextlib import suppress

from seatproof.methods._basics import TooSlow

from .._sampling import FAR, FAR_IF_SLOW, MOST_TOTAL, Bounds, Budget, Sample, Sampler, shrink
from .inputs import Input, Lengths
from .search import FIRST_HOUSES, ProofSearch

_WORK, _WORK_OF_A_RUN = 200_000, 300
_MOST_LENGTHS = 8
_SMALL_INPUTS, _SMALL_INPUTS_OF_OTHER_SIZES = 2000, 40


def try_suspects(search: ProofSearch) -> None:
    """Run the inputs of the paths on which tracing stopped, and the smallest ones, which the sampler may not reach."""
    test, scope = search.test, search.scope
    smallest = scope.small_inputs(scope.all_counts()[0], scope.houses.low, _SMALL_INPUTS_OF_OTHER_SIZES)
    with suppress(TooSlow):
        for given in sorted({*search.suspects, *smallest}, key=lambda given: given.size) if search.suspects else ():
            if (test.failure and test.failure.given.size <= given.size) or test.fails(given):
                return


def sample(search: ProofSearch) -> None:
    """Try the test on samples, within the bounds that floats have set. This can only take a proof away."""
    all_counts = search.scope.all_counts()
    chosen = all_counts[:: -(-len(all_counts) // _MOST_LENGTHS)]
    for counts in chosen:
        if not (search.test.failure or search.test.hung_on):
            _sample_lengths(search, counts, Budget(_WORK // len(chosen)))


def _sample_lengths(search: ProofSearch, counts: Lengths, budget: Budget) -> None:
    scope, evidence, length = search.scope, search.evidence, max(1, sum(counts))
    is_quick = search.at_once and not search.why_house_by_house
    first = max(1, scope.houses.low)
    last = first + (FAR if is_quick else FAR_IF_SLOW).house
    last = last if scope.houses.high is None else min(last, scope.houses.high)

    def failure(drawn: Sample) -> bool | None:
        budget.spend(_WORK_OF_A_RUN + length * (0 if is_quick else min(drawn.house, FAR_IF_SLOW.house)))
        given = scope.fitted(drawn if last else drawn._replace(house=0), counts)
        return search.test.fails(given) or None

    houses = {length: range(first, max(first, last) + 1)}
    most_total = min(MOST_TOTAL, evidence.total_limit or MOST_TOTAL) if not search.obstacle else MOST_TOTAL
    most_product = None if search.obstacle else evidence.product_limit
    bounds = Bounds(houses, most_total, zero_votes=scope.has_zeros, max_product=most_product)
    # A test has no outcomes, between which the sampler could look for boundaries.
    Sampler(bounds, budget, failure, solve=lambda _votes, _house: None).first_failure()


def make_small(search: ProofSearch) -> None:
    """Look for a smaller input than the one that has failed. The test keeps the smallest."""
    test, scope = search.test, search.scope

    def is_smaller_failure(given: Input) -> bool:
        return test.failure is not None and given.size < test.failure.given.size and test.fails(given)

    def fails(drawn: Sample) -> bool:
        same_length = (counts for counts in [found.counts, *scope.all_counts()] if sum(counts) == len(drawn.votes))
        counts = next(same_length, None)
        return counts is not None and is_smaller_failure(Input(drawn.votes, counts, drawn.house))

    assert test.failure
    with suppress(TooSlow):
        # Tracing has dealt with the smaller sizes that it has closed.
        for counts in scope.all_counts():
            if (closed := search.closed_to.get(counts, scope.houses.low - 1)) is not None:
                for house in range(closed + 1, closed + 1 + FIRST_HOUSES):
                    any(map(is_smaller_failure, scope.small_inputs(counts, house, _SMALL_INPUTS_OF_OTHER_SIZES)))
        found = test.failure.given
        if found.votes:
            shrink(Sample(found.votes, found.house), fails)
        found = test.failure.given
        any(map(is_smaller_failure, scope.small_inputs(found.counts, found.house, _SMALL_INPUTS)))
