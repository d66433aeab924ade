"""An unknown method, for the exact checkers of properties to run on.

A *choice* is an election with one way to fill its house. A method is the set of the choices that it allows. A checker
can learn of it only by asking about choices, so its answers form a tree, and each path to a violation is a clause.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple, TypeAlias

from seatproof.methods._base import Outcomes, ProvableMethod, Seats, splits
from seatproof.methods._basics import Exact, InputError, time_left
from seatproof.methods._terms import Unsupported
from seatproof.specs._base import Apportioner, Instance, OwnProperty, ProvableProperty, Trial

Whole: TypeAlias = tuple[int, ...]
Poll: TypeAlias = tuple[Whole, int]
"""An election: votes and house."""

_MOST_RUNS = 20_000
_MOST_STATES_FOR_TREES = 3


class Choice(NamedTuple):
    votes: Whole
    seats: Seats

    @property
    def poll(self) -> Poll:
        return self.votes, sum(self.seats)


class Clause(NamedTuple):
    """A method with the property that allows all of `given` allows one of `needed`. It judges the first given."""

    prop: ProvableProperty
    given: tuple[Choice, ...]
    needed: tuple[Choice, ...]
    other_votes: Whole | None = None

    @property
    def polls(self) -> set[Poll]:
        return {choice.poll for choice in (*self.given, *self.needed)}


def polls_of(clauses: Iterable[Clause]) -> set[Poll]:
    return {poll for clause in clauses for poll in clause.polls}


Tree: TypeAlias = "bool | tuple[Choice, Tree, Tree]"
"""Whether there is a violation; or a choice, with what follows if it is allowed and if it is not."""


class _Stop(BaseException):
    """It passes through a checker, whatever that catches."""


class _Undecided(_Stop):
    def __init__(self, choice: Choice) -> None:
        self.choice = choice


class _Empty(_Stop):
    """An election has no outcome, so this path belongs to no method."""


class _OffGrid(_Stop):
    """Nothing is known of the election, so no violation is."""


class _ReadsAll(_Stop):
    pass


@lru_cache(maxsize=8)
def fillings(states: int, house: int) -> tuple[Seats, ...]:
    return tuple(splits(states, house, None))


class _Method(ProvableMethod):
    name = "the method"

    def outcomes(self, votes: Sequence[Exact], house: int) -> Outcomes:
        raise Unsupported("it is unknown")


class _Asked(Outcomes):
    def __init__(self, run: _Run, votes: Whole, house: int) -> None:
        self._run, self._votes, self._house = run, votes, house

    def __contains__(self, seats: Sequence[int]) -> bool:
        fits = len(seats) == len(self._votes) and sum(seats) == self._house and min(seats) >= 0
        return fits and self._run.allows(self._run.space.choice(self._votes, tuple(seats)))

    def __iter__(self) -> Iterator[Seats]:
        run, every = self._run, fillings(len(self._votes), self._house)
        if run.asked is not None:
            raise _ReadsAll
        if run.built_in:  # The order does not matter to it, and to begin with those that are known spares questions.
            every = tuple(sorted(every, key=lambda seats: not run.known.get(run.space.choice(self._votes, seats))))
        empty = True
        for seats in every:
            if seats in self:
                empty = False
                yield seats
        if empty:
            raise _Empty

    @property
    def first(self) -> Seats:
        if (asked := self._run.asked) is None:
            return next(iter(self))
        # A built-in checker reads this only to word a violation.
        every = splits(len(self._votes), self._house, None)
        left = (one for one in every if self._run.space.choice(self._votes, one) not in asked)
        return next(left, (self._house, *[0] * (len(self._votes) - 1)))

    @property
    def count(self) -> int:
        return len(list(self))

    @property
    def unique(self) -> bool:
        return self.count == 1

    def spread(self) -> list[tuple[int, int]]:
        return Outcomes.of(list(self)).spread()


class _Run(Apportioner):
    """One run of a checker. With `asked`, a choice that is not known counts as not allowed, and is listed there."""

    def __init__(
        self, space: Space, known: Mapping[Choice, bool], built_in: bool, asked: list[Choice] | None = None
    ) -> None:
        super().__init__(_Method())
        self.space, self.known, self.built_in, self.asked = space, known, built_in, asked
        self.barred: Callable[[Choice], bool] = lambda _: False
        self.related: list[Poll] = []

    def outcomes(self, votes: tuple[Exact, ...], house: int, states: tuple[int, ...] | None = None) -> Outcomes | None:
        if house < 0 or not votes:
            return None
        space, whole = self.space, tuple(map(int, votes))
        within = len(votes) <= space.states and house <= 2 * space.house and sum(votes) <= space.total
        if within and whole == votes and min(whole) >= 1 and (states is None or space.by_votes_alone):
            if len(votes) == 1 or not house:
                return Outcomes.of(splits(len(votes), house, None))
            self.related.append(space.poll(whole, house))
            if space.only is None or self.related[-1] in space.only:
                return _Asked(self, whole, house)
        if self.built_in:  # It skips an election that is out of scope. Other code might count that against it.
            return None
        raise _OffGrid

    def each(self, outcomes: Outcomes, kinds: Sequence[object] | None = None) -> Iterator[Seats]:
        return iter(outcomes)

    def allows(self, choice: Choice) -> bool:
        if choice in self.known:
            return self.known[choice]
        if self.asked is not None:
            self.asked.append(choice)
        elif not self.barred(choice):
            raise _Undecided(choice)
        return False


class _Trial(Trial):
    def instance(
        self,
        seats: Sequence[int],
        *,
        votes: Sequence[Exact] | None = None,
        house: int | None = None,
        states: Sequence[int] | None = None,
    ) -> Instance:
        """Without the count of its outcomes, which would ask about all of them."""
        used, size, part = self._changed(votes, house, states)
        return Instance(used, size, tuple(seats), 1, part)


@dataclass
class Space:
    """The properties are demanded of every election with up to `states` states and `house` seats."""

    props: Sequence[ProvableProperty]
    anonymous: bool
    """Anonymity is one of them. Choices that differ only in the order of the states are then one choice."""
    states: int
    house: int
    total: int
    """Related elections with more votes are left out, so that they come to an end."""
    deadline: float | None
    by_votes_alone: bool = True
    """A group of states, or the states after a merger, are an election like any other. If not, they are left out."""
    only: Collection[Poll] | None = None
    """If given, all other elections are left out."""
    _bars: dict[Choice, ProvableProperty | None] = field(default_factory=dict)

    def choice(self, votes: Whole, seats: Seats) -> Choice:
        if self.anonymous and sum(seats) <= self.house:
            return Choice(*zip(*sorted(zip(votes, seats, strict=True), reverse=True), strict=True))
        return Choice(votes, seats)

    def poll(self, votes: Whole, house: int) -> Poll:
        return tuple(sorted(votes, reverse=True)) if self.anonymous and house <= self.house else votes, house

    def choices(self, poll: Poll) -> list[Choice]:
        return list(dict.fromkeys(self.choice(poll[0], seats) for seats in fillings(len(poll[0]), poll[1])))

    def _forms(self, prop: ProvableProperty, choice: Choice) -> Iterable[Choice]:
        """The orders of the states that the choice stands for, where the property may tell them apart."""
        if prop.symmetric or not self.anonymous:
            return [choice]
        orders = dict.fromkeys(permutations(zip(*choice, strict=True)))
        return [Choice(*zip(*order, strict=True)) for order in orders]

    def _violations(
        self, prop: ProvableProperty, at: Choice, run: _Run, other: Whole | None = None
    ) -> Iterator[object]:
        return iter(prop.violations(_Trial(at.votes, sum(at.seats), at.seats, prop.name, run, _other_votes=other)))

    def bar(self, choice: Choice) -> ProvableProperty | None:
        """A property that rules the choice out whatever else the method allows."""
        if choice not in self._bars:
            self._bars[choice] = None
            props = [prop for prop in self.props if not prop.two_elections and sum(choice.seats) <= self.house]
            for prop, form in ((one, form) for one in props for form in self._forms(one, choice)):
                try:
                    if any(self._violations(prop, form, _Run(self, {choice: True}, False))):
                        self._bars[choice] = prop
                        break
                except _Stop:
                    continue
        return self._bars[choice]

    def tree(
        self,
        prop: ProvableProperty,
        at: Choice,
        known: Mapping[Choice, bool],
        barred: Callable[[Choice], bool],
        other: Whole | None = None,
    ) -> Tree:
        """The checker's verdict for every way to answer its questions."""
        answers, runs = dict(known), iter(range(_MOST_RUNS))

        def grow() -> Tree:
            time_left(self.deadline)
            if next(runs, None) is None:
                raise RecursionError
            run = _Run(self, answers, not isinstance(prop, OwnProperty))
            run.barred = barred
            try:
                return any(self._violations(prop, at, run, other))
            except _Empty:
                return True
            except _OffGrid:
                return False
            except _Undecided as open_question:
                choice = open_question.choice
            answers[choice] = True
            if_allowed = grow()
            answers[choice] = False
            if_not = grow()
            del answers[choice]
            return if_allowed if if_allowed == if_not else (choice, if_allowed, if_not)

        try:
            return grow()
        except RecursionError:
            raise InputError(
                f"The property {prop.name} cannot be used here: it reads too many outcomes of related elections. "
                "Name a property that rules most of them out, such as quota, or take fewer states and seats."
            ) from None

    def clauses(self, at: Choice, *, in_turn: bool = True) -> list[Clause]:
        """What the properties of one election demand of a method that allows this choice."""
        time_left(self.deadline)
        if bar := self.bar(at):
            return [Clause(bar, (at,), ())]
        found: list[Clause] = []
        for prop in self.props if sum(at.seats) <= self.house else ():
            for form in () if prop.two_elections else self._forms(prop, at):
                own = isinstance(prop, OwnProperty)
                found += self._from_tree(prop, form) if own else self._demands(prop, form, in_turn)
        return list(dict.fromkeys(found))

    def _demands(self, prop: ProvableProperty, form: Choice, in_turn: bool) -> list[Clause]:
        """In one run. Where a built-in checker only looks choices up, each violation is for want of the latest ones.

        Any other needs a tree for each related election, as a built-in checker judges those one at a time. A proof
        never rests on either: `holds` replays each clause that it uses.
        """
        at, asked, found = self.choice(*form), list[Choice](), []
        run = _Run(self, {at: True}, True, asked)
        run.in_turn = in_turn
        with suppress(_ReadsAll, IndexError):  # The second: there was no outcome left to word it with.
            for _ in self._violations(prop, form, run):
                found.append(Clause(prop, (at,), tuple(dict.fromkeys(asked))))
                asked.clear()
            # With more states, trees take too long for a whole grid. Fewer clauses can only cost a theorem.
            if not asked or (self.only is None and len(at.votes) > _MOST_STATES_FOR_TREES):
                return found
        # With every election left out, the checker gets to the end, and has then named all that it relates to this one.
        run = _Run(replace(self, only=()), {}, True)
        list(self._violations(prop, form, run))
        related = [poll for poll in dict.fromkeys(run.related) if self.only is None or poll in self.only]
        return [clause for poll in related for clause in replace(self, only={at.poll, poll})._from_tree(prop, form)]

    def _from_tree(self, prop: ProvableProperty, form: Choice) -> list[Clause]:
        at = self.choice(*form)
        skipped: dict[Choice, None] = {}

        def barred(choice: Choice) -> bool:
            if found := self.bar(choice) is not None:
                skipped[choice] = None
            return found

        def paths(tree: Tree, given: tuple[Choice, ...], needed: tuple[Choice, ...]) -> Iterator[Clause]:
            if tree is True:
                yield Clause(prop, given, needed)
            elif tree is not False:
                choice, if_allowed, if_not = tree
                # Where one answer is a violation outright, the clauses of the other need not mention it.
                yield from paths(
                    if_allowed, (*given, choice) if if_allowed is True or if_not is not True else given, needed
                )
                yield from paths(
                    if_not, given, (*needed, choice) if if_not is True or if_allowed is not True else needed
                )

        found = list(paths(self.tree(prop, form, {at: True}, barred), (at,), ()))
        # The tree took barred choices as not allowed, so its clauses must list them.
        return [clause._replace(needed=(*clause.needed, *skipped)) for clause in found]

    def holds(self, clause: Clause) -> bool:
        """By the exact checker alone: every method that breaks the clause breaks its property."""
        known = dict.fromkeys(clause.given, True) | dict.fromkeys(clause.needed, False)
        space = self if isinstance(clause.prop, OwnProperty) else replace(self, only=clause.polls)
        trees = (
            space.tree(clause.prop, form, known, lambda choice: self.bar(choice) is not None, clause.other_votes)
            for form in self._forms(clause.prop, clause.given[0])
        )
        return any(tree is True for tree in trees)
