"""`impossible`: grids of rising size, and the built-in methods, until one of them answers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement, product
from math import comb
from time import monotonic
from typing import Any

from seatproof.methods._base import ProvableMethod, get_method
from seatproof.methods._basics import (
    InputError,
    LimitError,
    WholeRange,
    WholeRangeLike,
    deadline_after,
    time_left,
    whole,
    why_stopped,
)
from seatproof.specs._base import Property, ProvableProperty, as_provable
from seatproof.specs._properties import Anonymity, Comparison

from .._check import check
from .._checking import CheckResult, Interrupted
from .._loading import guarded
from .._search import interruptible
from .grid import MOST_CHOICES, Grid
from .proof import clauses_of, proved
from .result import ImpossibleResult
from .retelling import retold
from .unknown import GridElection, Requirements

_KNOWN = (
    *("webster", "hamilton", "jefferson", "adams", "hill", "dean", "quota", "quotatone:webster", "quotatone:hill"),
    *("capped:webster", "hagenbach-bischoff", "lar", "lqe"),
)
_DEFAULT_VOTES = 16
_MOST_FILLINGS = 200_000
_BEFORE_KNOWN = 4000
"""Elections, after which the built-in methods get their turn."""


@dataclass(frozen=True)
class GridQuestion:
    """What `impossible` is asked: the properties, and the largest grid to search.

    The grid up to `top` has every election whose states have 1 to `top` votes. An `ordered` grid has only the elections
    whose votes are in falling order.
    """

    props: tuple[ProvableProperty, ...]
    states: int
    houses: WholeRange
    max_votes: int

    @classmethod
    def read(
        cls, properties: Sequence[str | Property], states: int | str, house: WholeRangeLike, max_votes: int | str | None
    ) -> GridQuestion:
        # If `symmetric` is declared wrongly, that only costs clauses.
        props = tuple(
            {prop.name: prop for prop in (as_provable(asked, proving=False) for asked in properties)}.values()
        )
        if not props:
            raise InputError("Name at least one property.")
        houses, count = WholeRange.parse(house, "The house"), whole(states, "The number of states", 2)
        if houses.high is None:
            raise InputError("A grid needs a range of houses with an end, such as 7 or ..10.")
        if count > 20 or comb(houses.high + count - 1, count - 1) > _MOST_FILLINGS:
            raise LimitError(
                f"{count:,} states can fill a house of {houses.high:,} in more than {_MOST_FILLINGS:,} ways, "
                "or are more than 20. Take fewer states or seats."
            )
        question = cls(
            props, count, houses, _DEFAULT_VOTES if max_votes is None else whole(max_votes, "--max-votes", 1)
        )
        fitting = next(
            (top for top in range(min(question.max_votes, 1000), 0, -1) if question.fits(top, ordered=True)), 0
        )
        if fitting < question.max_votes and (max_votes is not None or not fitting):
            raise LimitError(
                f"That grid has {question.size(question.max_votes, ordered=True):,} elections, too many for 1 GB. "
                + (f"Pass --max-votes {fitting} or less." if fitting else "Take fewer states or seats.")
            )
        return replace(question, max_votes=fitting)

    @property
    def numbered(self) -> list[ProvableMethod]:
        """The methods of comparisons that know states by number, and so may treat groups with equal votes unalike."""
        return [prop.other for prop in self.props if isinstance(prop, Comparison) and any(prop.other.orders or ())]

    def size(self, top: int, *, ordered: bool) -> int:
        each = comb(top + self.states - 1, self.states) if ordered else top**self.states
        return int(each * len(self.houses.up_to(0)))

    def fits(self, top: int, *, ordered: bool) -> bool:
        """Whether the grid's choices near the quotas are few enough for the memory."""
        return self.size(top, ordered=ordered) * comb(self.states, self.states // 2) <= MOST_CHOICES

    def elections(self, top: int, *, ordered: bool) -> Iterator[GridElection]:
        votes = range(top, 0, -1)
        every = combinations_with_replacement(votes, self.states) if ordered else product(votes, repeat=self.states)
        return product(every, self.houses.up_to(0))

    def levels(self, *, ordered: bool) -> Iterator[int]:
        """The values of `top` to try.

        Each grid but the last is at least twice as large as the one before, so the solver's runs add up to little more
        than the last one.
        """
        tops, last = [top for top in range(1, self.max_votes + 1) if self.fits(top, ordered=ordered)], 0
        for top in tops:
            if top == tops[-1] or self.size(top, ordered=ordered) >= 2 * last:
                last = self.size(top, ordered=ordered)
                yield top

    def stages(self, *, anonymous: bool) -> list[tuple[int, bool] | None]:
        """The grids to try in turn, as `top` and `ordered`. None marks the turn of the known methods.

        The ordered grids come first. Without anonymity they are only a part of the grid, so the full ones follow.
        """
        tops = list(self.levels(ordered=True))
        stages: list[tuple[int, bool] | None] = [(top, True) for top in tops]
        stages.insert(sum(self.size(top, ordered=True) <= _BEFORE_KNOWN for top in tops), None)
        return stages if anonymous else [*stages, *((top, False) for top in self.levels(ordered=False))]


def _known_method(question: GridQuestion, requirements: Requirements, jobs: int | None) -> tuple[CheckResult, ...]:
    """The checks that prove all the properties for one known method, or none. They get half of the time left."""
    order, left = list(question.props), time_left(requirements.deadline)
    deadline = None if left is None else monotonic() + left / 2
    scope: dict[str, Any] = {
        "states": WholeRange(2, requirements.states),
        "house": WholeRange(1, requirements.house),
        "jobs": jobs,
    }
    with suppress(TimeoutError):
        for method in [*question.numbered, *map(get_method, _KNOWN)]:
            results = {}
            for prop in list(order):
                results[prop] = check(method, getattr(prop, "code", prop), **scope, timeout=time_left(deadline))
                if results[prop].verdict not in ("proved", "vacuous"):
                    order.insert(0, order.pop(order.index(prop)))  # The next method is likely to fail it too.
                    break
            else:
                return tuple(results[prop] for prop in question.props)
    return ()


def impossible(
    *properties: str | Property,
    states: int | str,
    house: WholeRangeLike,
    max_votes: int | str | None = None,
    timeout: float | str | None = None,
    jobs: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> ImpossibleResult:
    """Prove that no method has all the properties for up to this many states and seats, or name one that does.

    The grid has the elections of exactly `states` states, with each house of `house` and whole votes up to `max_votes`,
    and those that the properties relate them to.
    """
    question = GridQuestion.read(properties, states, house, max_votes)
    parts = [part for prop in question.props for part in prop.parts]
    anonymous, last = any(type(part) is Anonymity for part in parts), question.houses.up_to(0)[-1]
    demanded = [part for part in parts if type(part) is not Anonymity]
    total, deadline = question.states * question.max_votes, deadline_after(timeout)
    requirements = Requirements(
        demanded, anonymous, question.states, last, total, deadline, by_votes_alone=not question.numbered
    )
    names = tuple(prop.name for prop in question.props)
    result = ImpossibleResult("unknown", names, question.states, str(question.houses), 0, "", (), requirements)
    grid, top = Grid(requirements), 0

    def report() -> None:
        if progress and not len(grid) % 50:
            progress(f"votes up to {top}: {len(grid):,} elections")

    try:
        with interruptible(), guarded(deadline, question.props):
            for stage in question.stages(anonymous=anonymous):
                if stage is None:
                    if checks := _known_method(question, requirements, jobs):
                        return replace(result, verdict="refuted", checks=checks)
                    continue
                top, ordered = stage
                grid.add(question.elections(top, ordered=ordered), report)
                if clauses := grid.obstacle():
                    steps, possible = proved(requirements, clauses)
                    told = {clause: retold(requirements, clause) for clause in clauses_of(steps)}
                    return replace(result, verdict="proved", _steps=steps, _remaining=possible, _retold=told)
                whole_grid = anonymous or not ordered
                result = replace(result, searched=top) if whole_grid else replace(result, _in_order=top)
    except TimeoutError as error:
        return replace(result, reason=why_stopped(error, timeout))
    except LimitError as error:
        return replace(result, reason=str(error))
    except KeyboardInterrupt:
        raise Interrupted(replace(result, reason="interrupted")) from None
    return replace(result, reason="the grid has a method, and no built-in method is proved to have them all")
