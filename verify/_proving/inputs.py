"""What a test takes: lists of votes and at most one house, and the sizes into which they are cut for tracing."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations, count, islice, pairwise, product
from math import prod
from typing import Any, NamedTuple, TypeAlias

from seatproof.methods._base import splits
from seatproof.methods._basics import InputError, LimitError, WholeRange, WholeRangeLike, quoted
from seatproof.specs._base import short

from .._sampling import Sample, scaled_to

Lengths: TypeAlias = tuple[int, ...]
"""The length of each list of votes."""
_COUNTS_WITHOUT_AN_END = 4
"""How far a count that has no end is searched."""
_MOST_VOTES, _MOST_LAYOUTS = 1000, 100_000


class Votes:
    """A list of `count` whole numbers with a positive sum. Each is positive too, unless `zeros` is set.

    `count` and `total`, which bounds the sum, are numbers or ranges such as "2..5".
    """

    def __init__(self, count: WholeRangeLike, zeros: bool = False, total: WholeRangeLike | None = None) -> None:
        if not isinstance(zeros, bool):
            raise InputError(f'`zeros` is True or False, not {quoted(zeros)}. A range is written as in Votes("2..5").')
        self._count, self._zeros = WholeRange.parse(count, "The count of `Votes`", first=2), zeros
        self._total = WholeRange.parse("all" if total is None else total, "The total of `Votes`")
        if (self._count.high or self._count.low) > _MOST_VOTES:
            raise LimitError(f"`Votes` has at most {_MOST_VOTES:,} numbers. Its first argument counts them.")

    def _layouts(self) -> int:
        """The number of its lengths that are searched, with each way to place zeros in them."""
        return sum(2**length - 1 if self._zeros else 1 for length in self._count.up_to(_COUNTS_WITHOUT_AN_END))

    def _holds(self, votes: Sequence[int]) -> bool:
        return len(votes) in self._count and min(votes) >= (0 if self._zeros else 1) and sum(votes) in self._total

    def _fitted(self, votes: tuple[int, ...]) -> tuple[int, ...]:
        """Votes in about these proportions, whose total is in the range if that can be done."""
        low, high = self._total.low, self._total.high
        if not any(votes):
            return votes
        factor = -(-low // sum(votes))
        if high is None or factor * sum(votes) <= high or high < len(votes):
            return tuple(vote * factor for vote in votes)
        scaled = [new if old else 0 for old, new in zip(votes, scaled_to(votes, high), strict=True)]
        scaled[scaled.index(max(scaled))] += high - sum(scaled)
        return tuple(scaled)

    def _in_words(self) -> str:
        words = f"{_range_in_words(self._count)} {'whole' if self._zeros else 'positive whole'} number"
        words += "" if self._count.high == 1 else "s"
        words += "" if self._total == WholeRange(1, None) else f" with a total of {_range_in_words(self._total)}"
        return words + (", zeros included, but not all zero" if self._zeros else "")


class House:
    """One whole number from a range, such as "..12", "all" or "0..". A range starts at 1 unless it says otherwise."""

    def __init__(self, range: WholeRangeLike) -> None:
        self._range = WholeRange.parse(range, "The range of `House`", least=0)


def _range_in_words(numbers: WholeRange) -> str:
    if numbers.high is None:
        return f"{short(numbers.low)} or more"
    return short(numbers.low) if numbers.low == numbers.high else f"{short(numbers.low)}..{short(numbers.high)}"


def _cut(votes: Sequence[Any], counts: Lengths) -> list[Sequence[Any]]:
    return [votes[start:stop] for start, stop in pairwise(accumulate(counts, initial=0))]


class Input(NamedTuple):
    """Real numbers for a test. A test without a `House` has the house 1, which it never sees."""

    votes: tuple[int, ...]
    """All its lists of votes, one after the other."""
    counts: Lengths
    house: int

    @property
    def size(self) -> tuple[int, int, int, tuple[int, ...]]:
        """What makes one input smaller than another: fewer votes, then a smaller house, then a smaller total."""
        return len(self.votes), self.house, sum(self.votes), self.votes


class VotesLayout(NamedTuple):
    """The lengths of the lists and the places of their zeros. The other places are the unknowns of one trace."""

    counts: Lengths
    zeros: tuple[int, ...] = ()

    @property
    def unknowns(self) -> int:
        """The tracer needs at least one, which a test without votes never sees."""
        return max(1, sum(self.counts) - len(self.zeros))

    def filled(self, unknowns: Sequence[Any]) -> tuple[Any, ...]:
        rest = iter(unknowns)
        return tuple(0 if place in self.zeros else next(rest) for place in range(sum(self.counts)))


@dataclass(frozen=True)
class DeclaredInputs:
    """All the inputs of a test, by the names of its parameters."""

    votes: Mapping[str, Votes]
    house_name: str | None
    houses: WholeRange

    @classmethod
    def read(cls, declared: Mapping[str, object]) -> DeclaredInputs:
        votes = {name: one for name, one in declared.items() if isinstance(one, Votes)}
        houses = {name: one._range for name, one in declared.items() if isinstance(one, House)}
        for name in declared.keys() - votes.keys() - houses.keys():
            raise InputError(f"`prove` takes a `Votes` or a `House` for {quoted(name)}, not {quoted(declared[name])}.")
        if len(houses) > 1:
            raise InputError("A test has at most one `House`. Use `parametrize` or a loop for the other number.")
        if not declared:
            raise InputError('`prove` needs inputs, as in @prove(votes=Votes("2..4"), house=House("all")).')
        if prod(one._layouts() for one in votes.values()) > _MOST_LAYOUTS:
            raise LimitError(
                "Each length of the lists, and each way to place their zeros, needs a trace of its own. "
                f"These are more than {_MOST_LAYOUTS:,}. Use shorter lists."
            )
        return cls(votes, *next(iter(houses.items()), (None, WholeRange(1, 1))))

    def __contains__(self, given: Input) -> bool:
        lists = zip(self.votes.values(), _cut(given.votes, given.counts), strict=True)
        return given.house in self.houses and all(declared._holds(votes) for declared, votes in lists)

    def arguments(self, votes: Sequence[Any], counts: Lengths, house: Any) -> dict[str, Any]:
        """What the test gets. Its lists are new, since it may change them."""
        arguments: dict[str, Any] = dict(zip(self.votes, map(list, _cut(votes, counts)), strict=True))
        return arguments if self.house_name is None else {**arguments, self.house_name: house}

    def call_in_words(self, given: Input) -> str:
        return ", ".join(f"{name}={value}" for name, value in self.arguments(*given).items())

    def in_words(self) -> list[str]:
        words = [f"{name}: {declared._in_words()}" for name, declared in self.votes.items()]
        return words if self.house_name is None else [*words, f"{self.house_name}: {_range_in_words(self.houses)}"]

    @property
    def totals(self) -> dict[str, WholeRange]:
        return {name: declared._total for name, declared in self.votes.items()}

    @property
    def has_zeros(self) -> bool:
        return any(declared._zeros for declared in self.votes.values())

    @property
    def endless_count(self) -> str | None:
        """The name of a list that may have any length."""
        return next((name for name, declared in self.votes.items() if declared._count.high is None), None)

    def all_counts(self) -> list[Lengths]:
        """The lengths that are searched, from the fewest votes up."""
        ranges = (declared._count.up_to(_COUNTS_WITHOUT_AN_END) for declared in self.votes.values())
        return sorted(product(*ranges), key=sum)

    def layouts(self, counts: Lengths) -> Iterator[VotesLayout]:
        """Each way to place zeros in lists of these lengths, from the most zeros down, since those are quickest."""
        ways = []
        for declared, places in zip(self.votes.values(), _cut(range(sum(counts)), counts), strict=True):
            empties = reversed(range(len(places) if declared._zeros else 1))
            ways.append([zeros for empty in empties for zeros in combinations(places, empty)])
        return (VotesLayout(counts, sum(zeros, ())) for zeros in product(*ways))

    def fitted(self, sample: Sample, counts: Lengths) -> Input:
        """The input nearest to a sample, with the totals that were declared. It may still lie outside the scope."""
        lists = zip(self.votes.values(), _cut(sample.votes, counts), strict=True)
        return Input(sum((declared._fitted(tuple(votes)) for declared, votes in lists), ()), counts, sample.house)

    def small_inputs(self, counts: Lengths, house: int, most: int) -> Iterator[Input]:
        """The inputs of one size by rising total, as far as so many candidates go."""
        length = sum(counts)
        if not length:
            yield Input((), (), house)
            return
        least = [0 if one._zeros else 1 for one, k in zip(self.votes.values(), counts, strict=True) for _ in range(k)]
        start = max(0, sum(total.low for total in self.totals.values()) - sum(least))
        extras = (extra for spare in count(start) for extra in splits(length, spare, None))
        for extra in islice(extras, most):
            if (given := Input(tuple(map(sum, zip(least, reversed(extra), strict=True))), counts, house)) in self:
                yield given
