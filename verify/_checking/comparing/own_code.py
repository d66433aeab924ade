"""Comparing the two forms of a user's method or property, at every size that a verdict rests on."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from seatproof.methods._base import OwnMethod
from seatproof.methods._basics import FaultError, LimitError, WholeRange
from seatproof.methods._terms import Unsupported, Use
from seatproof.specs._base import OwnProperty

from ..._search import AnyHouse, Case, Obligation, Question
from .comparator import SolverGaveUp
from .compared import Compared
from .equality import Equality
from .method_comparator import MethodComparator
from .method_queries import PinnedElection, check_method, sweep
from .property_comparator import PropertyComparator
from .property_queries import check_declarations, check_property
from .schedule import Schedule, memory_of

_PINNED = {(1,): (2, 1), (1, 1): (1, 3), (2, 1): (2, 1), (1, 1, 1): (2, 4), (3, 2, 1): (4, 3), (1, 6, 2, 2): (5, 2)}
"""Votes that go through every kind of query, each with its houses. That is too dear to do for all small votes."""


class OwnCodeCheck:
    """It compares whatever is the user's in a question, and does nothing if all is built in.

    A disagreement is raised as FaultError. A size that could not be compared gives a *gap*: a sentence that says so,
    and keeps the obligation at hand from counting as closed.
    """

    def __init__(self, question: Question, deadline: float | None, progress: Callable[[str], None] | None) -> None:
        self._question, self._deadline = question, deadline
        method, prop = question.method, question.prop
        self._method = self._prop = None
        if isinstance(method.plain, OwnMethod):
            self._method = Schedule(MethodComparator(method.plain, deadline), memory_of(method.plain), progress)
            method.plain.houses_without_outcome.update(*self._method.memory.without_outcome)
            self._method.memory.without_outcome.append(method.plain.houses_without_outcome)
        if isinstance(prop, OwnProperty):
            self._prop = Schedule(PropertyComparator(prop, method, deadline), memory_of((prop, method)), progress)
        self._schedules = [schedule for schedule in (self._method, self._prop) if schedule]
        self._variants: dict[object, Schedule] = {}
        self._scope = question.states, question.house
        self._equality: Equality | None = None
        self._lasting_gap = ""
        """A gap that no other size would be spared, such as a solver that gives up."""

    def begin(self) -> None:
        """Compare small sizes before the search starts, and start tracing for the proof of equality."""
        if not all(schedule.memory.visits for schedule in self._schedules):
            self._check_queries()
        if self._method and isinstance(method := self._question.method.plain, OwnMethod):
            self._equality = self._method.memory.equalities.get(self._scope) or Equality(method, self._question)
        for schedule in self._schedules:
            self._gap_of(schedule.begin)

    def _check_queries(self) -> None:
        """The smallest elections hold most coincidences. They go through every kind of query that a search builds."""
        question, method = self._question, self._question.method.plain
        value = None if method.parameter is None else method.parameter.low
        # These repeat, through the solver, what the comparators decide by arithmetic; so giving up here costs nothing.
        for votes, house in ((votes, house) for votes, houses in _PINNED.items() for house in houses):
            with suppress(LimitError, Unsupported):
                if self._method:
                    check_method(PinnedElection(method, votes, house, value, self._deadline))
                if isinstance(question.prop, OwnProperty) and len(votes) > 1 and not method.traced:
                    election = PinnedElection(question.method, votes, house, value, self._deadline)
                    check_declarations(OwnProperty(question.prop.code, proving=False), election)
                    check_property(replace(question, tie_free=False), election, votes)
        if self._method:
            for states, house in product((2, 3), (1, 2, 3, 4)):
                with suppress(LimitError, Unsupported):
                    sweep(method, states, house, 4, self._deadline)

    def everywhere(self) -> None:
        """Compare all that a proof for any number of states and every house would need. A gap is a LimitError."""
        with closing(self):
            self.begin()
            for schedule in self._schedules:
                if gap := self._gap_of(partial(schedule.cover, *self._scope)):
                    raise LimitError(f"{gap[0].upper()}{gap[1:]}.")
            self.prove_equal()

    def _gap_of(self, compare: Callable[[], str | None]) -> str | None:
        try:
            return self._lasting_gap or compare()
        except SolverGaveUp:
            self._lasting_gap = "the solver gave up on a sample that compares the two forms of your code"
        except Unsupported as error:
            self._lasting_gap = f"the two forms of your code could not be compared: {error}"
        return self._lasting_gap

    def compare_for(self, obligation: Obligation, uses: frozenset[Use]) -> str | None:
        """Compare at the sizes that a closed obligation speaks of, and give the first gap if there is one.

        `uses` are the sizes of election for which the obligation's query called the method's `admits`.
        """
        return self._gap_of(lambda: self._compare_property(obligation) or self._compare_method(obligation, uses))

    def _compare_property(self, obligation: Obligation) -> str | None:
        if self._prop and isinstance(obligation, Case):
            return self._prop.need([(obligation.states, obligation.house)])
        if self._prop and isinstance(obligation, AnyHouse):
            return self._prop.cover(WholeRange(obligation.states, obligation.states), obligation.house)
        return None

    def _compare_method(self, obligation: Obligation, uses: frozenset[Use]) -> str | None:
        if not (schedule := self._method):
            return None
        for made_by in sorted({use.made_by for use in uses}, key=repr):
            its_uses = frozenset(use for use in uses if use.made_by == made_by)
            try:
                if gap := self._compare_uses(self._variant(schedule, made_by), obligation, its_uses):
                    return gap
            except FaultError as fault:
                calls = "".join(f".{name}({list(argument)})" for name, argument in made_by)
                raise FaultError(f"{fault} That is so for the variant `method{calls}`." if calls else fault) from None
        return None

    def _variant(self, schedule: Schedule, made_by: tuple[tuple[str, Any], ...]) -> Schedule:
        """The schedule for what these calls make of the method. A variant has its own two forms, which may differ."""
        if made_by and made_by not in self._variants:
            method = self._question.method.plain
            for name, argument in made_by:
                method = getattr(method, name)(argument)
            self._variants[made_by] = schedule.for_variant(made_by, MethodComparator(method, self._deadline))
        return self._variants.get(made_by, schedule)

    def _compare_uses(self, schedule: Schedule, obligation: Obligation, uses: frozenset[Use]) -> str | None:
        fixed = sorted({(use.states, use.house) for use in uses if use.states and use.house})
        gaps = (schedule.cover(*ranges) for ranges in self._open_ranges(obligation, uses))
        return schedule.need(fixed) or next(filter(None, gaps), None)

    def _open_ranges(self, obligation: Obligation, uses: frozenset[Use]) -> Iterator[tuple[WholeRange, WholeRange]]:
        """The states and houses behind each use of the method with an unknown house."""
        # A built-in property relates an election to those with fewer states or seats, or with one seat more.
        # A user's property may relate it to any house.
        last = obligation.house.high if isinstance(obligation, AnyHouse) and not self._prop else None
        for count in sorted({use.states or 0 for use in uses if use.house is None}):
            # A count of 0 is a window, which stands for any number of states.
            counts, fewest = WholeRange(count, count) if count else self._question.states, count or 2
            if isinstance(obligation, AnyHouse):
                yield counts, obligation.house
            yield WholeRange(fewest, counts.high and max(counts.high, fewest)), WholeRange(1, last and last + 1)

    def doubt(self) -> str | None:
        """Why there can be no proof, though every query is closed."""
        if self._prop and not self._prop.compared().violations:
            return (
                f"neither form of {self._prop.comparator.name} was ever seen to fail, on any seats, "
                "so nothing shows that the two say the same"
            )
        return self._lasting_gap or None

    def prove_equal(self) -> None:
        """Prove the two forms of the method equal at the sizes that have been traced by now."""
        if self._method and self._equality and not self._equality.proved:
            self._gap_of(partial(self._equality.prove, self._deadline))
            self._method.memory.equalities[self._scope] = self._equality

    def close(self) -> None:
        if self._equality:
            self._equality.close()

    def compared(self) -> tuple[Compared, ...]:
        proved = self._equality.proved if self._equality else ""
        return tuple(schedule.compared(proved if schedule is self._method else "") for schedule in self._schedules)
