"""An unknown method, for the exact checkers of properties to run on.

A *choice* is an election with one way to fill its house. A method is the set of the choices that it allows. A *checker*
is the exact code that finds a property's violations. It can learn of the method only by asking whether choices are
allowed, so its questions form a tree, and each path to a violation is a *clause*: a rule that every method with the
property obeys.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice, permutations
from typing import NamedTuple, NoReturn, TypeAlias

from seatproof.methods._base import Outcomes, ProvableMethod, Seats, splits
from seatproof.methods._basics import Exact, InputError, time_left
from seatproof.methods._terms import Unsupported
from seatproof.specs._base import Apportioner, Instance, OwnProperty, ProvableProperty, Trial

GridVotes: TypeAlias = tuple[int, ...]
GridElection: TypeAlias = tuple[GridVotes, int]
"""An election: votes and house."""

_MOST_RUNS = 20_000
_MOST_STATES_FOR_TREES = 3


class Choice(NamedTuple):
    """An election together with one outcome. The house is the sum of the seats."""

    votes: GridVotes
    seats: Seats

    @property
    def election(self) -> GridElection:
        return self.votes, sum(self.seats)


class Clause(NamedTuple):
    """A rule: a method with the property that allows every choice of `given` also allows one of `needed`.

    The first choice of `given` is the one that the checker judges. `other_votes` is the second election of a property
    that compares two.
    """

    prop: ProvableProperty
    given: tuple[Choice, ...]
    needed: tuple[Choice, ...]
    other_votes: GridVotes | None = None

    @property
    def elections(self) -> set[GridElection]:
        return {choice.election for choice in (*self.given, *self.needed)}


def elections_of(clauses: Iterable[Clause]) -> set[GridElection]:
    return {election for clause in clauses for election in clause.elections}


Tree: TypeAlias = "bool | tuple[Choice, Tree, Tree]"
"""Whether there is a violation; or a choice, with what follows if it is allowed and if it is not."""


class Stop(BaseException):
    """A signal that ends a checker's run. It is no `Exception`, so that the checker's own handlers let it pass."""


class _Undecided(Stop):
    """The checker asked about a choice for which the run has no answer yet."""

    def __init__(self, choice: Choice) -> None:
        self.choice = choice


class _Empty(Stop):
    """An election has no outcome, so this path belongs to no method."""


class _OffGrid(Stop):
    """The checker asked about an election that is left out, so no violation can be claimed."""


class _ReadsAll(Stop):
    """The checker goes through all outcomes of an election, so a single run cannot tell what it demands."""


@lru_cache(maxsize=8)
def fillings(states: int, house: int) -> tuple[Seats, ...]:
    """Every way to share the house among the states."""
    return tuple(splits(states, house, None))


class _UnknownMethod(ProvableMethod):
    """A placeholder. Checkers get the unknown method's outcomes from `CheckerRun`, and never from here."""

    name = "the method"

    def outcomes(self, votes: Sequence[Exact], house: int) -> Outcomes:
        raise Unsupported("it is unknown")


class UnknownOutcomes(Outcomes):
    """The unknown method's outcomes for one election. Every look at them is a question to the run."""

    def __init__(self, run: CheckerRun, votes: GridVotes, house: int) -> None:
        self._run, self._votes, self._house = run, votes, house

    def __contains__(self, seats: Sequence[int]) -> bool:
        fits = len(seats) == len(self._votes) and sum(seats) == self._house and min(seats) >= 0
        return fits and self._run.allows(self._run.requirements.choice(self._votes, tuple(seats)))

    def __iter__(self) -> Iterator[Seats]:
        run, every = self._run, fillings(len(self._votes), self._house)
        if run.asked is not None:
            run.stop(_ReadsAll())
        if run.built_in:  # The order does not matter to it, and to begin with those that are known spares questions.
            every = tuple(
                sorted(every, key=lambda seats: not run.known.get(run.requirements.choice(self._votes, seats)))
            )
        empty = True
        for seats in every:
            if seats in self:
                empty = False
                yield seats
        if empty:
            run.stop(_Empty())

    @property
    def first(self) -> Seats:
        if (asked := self._run.asked) is None:
            return next(iter(self))
        # A built-in checker reads this only to word a violation.
        every = splits(len(self._votes), self._house, None)
        left = (seats for seats in every if self._run.requirements.choice(self._votes, seats) not in asked)
        return next(left, (self._house, *[0] * (len(self._votes) - 1)))

    @property
    def count(self) -> int:
        return len(list(self))

    @property
    def unique(self) -> bool:
        return self.count == 1

    def spread(self) -> list[tuple[int, int]]:
        return Outcomes.of(list(self)).spread()


class _CountedWhenRead(Instance):
    """An instance for a user's checker, which may read `outcome_count` to leave ties aside."""

    def __init__(
        self, run: CheckerRun, seats: Seats, votes: tuple[Exact, ...], house: int, states: tuple[int, ...] | None
    ) -> None:
        vars(self).update(votes=votes, house=house, seats=seats, states=states, run=run)

    @property
    def outcome_count(self) -> int:
        return int(vars(self)["run"].outcomes(self.votes, self.house, self.states).count)


class CheckerRun(Apportioner):
    """One run of a checker, which answers the checker's questions from the choices that are `known`.

    A question about any other choice stops the run with `_Undecided`, unless `is_ruled_out` settles it. If a list
    `asked` is given, such a choice counts as not allowed instead, and is appended to the list. `related` collects the
    elections that the checker has looked at.
    """

    def __init__(
        self,
        requirements: Requirements,
        known: Mapping[Choice, bool],
        built_in: bool,
        asked: list[Choice] | None = None,
    ) -> None:
        super().__init__(_UnknownMethod())
        self.requirements, self.known, self.built_in, self.asked = requirements, known, built_in, asked
        self.is_ruled_out: Callable[[Choice], bool] = lambda _: False
        self.related: list[GridElection] = []
        self.signal: Stop | None = None

    def outcomes(self, votes: tuple[Exact, ...], house: int, states: tuple[int, ...] | None = None) -> Outcomes | None:
        if house < 0 or not votes:
            return None
        requirements, whole = self.requirements, tuple(map(int, votes))
        within = (
            len(votes) <= requirements.states and house <= 2 * requirements.house and sum(votes) <= requirements.total
        )
        if within and whole == votes and min(whole) >= 1 and (states is None or requirements.by_votes_alone):
            if len(votes) == 1 or not house:
                return Outcomes.of(splits(len(votes), house, None))
            self.related.append(requirements.election(whole, house))
            if requirements.only is None or self.related[-1] in requirements.only:
                return UnknownOutcomes(self, whole, house)
        if self.built_in:  # It skips an election that is out of scope. Other code might count that against it.
            return None
        self.stop(_OffGrid())

    def stop(self, signal: Stop) -> NoReturn:
        """End the checker's run. The first signal is kept, since a bare `except:` in a checker would swallow it."""
        self.signal = self.signal or signal
        raise self.signal

    def each(self, outcomes: Outcomes, kinds: Sequence[object] | None = None) -> Iterator[Seats]:
        return iter(outcomes)

    def instance(self, seats: Seats, votes: tuple[Exact, ...], house: int, states: tuple[int, ...] | None) -> Instance:
        """An instance with no true count of its outcomes yet, since counting would ask about all of them."""
        if self.built_in:  # It never reads the count.
            return Instance(votes, house, seats, 1, states)
        return _CountedWhenRead(self, seats, votes, house, states)

    def allows(self, choice: Choice) -> bool:
        if choice in self.known:
            return self.known[choice]
        if self.asked is not None:
            self.asked.append(choice)
        elif not self.is_ruled_out(choice):
            self.stop(_Undecided(choice))
        return False


@dataclass
class Requirements:
    """The properties that are demanded of every election with up to `states` states and `house` seats."""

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
    only: Collection[GridElection] | None = None
    """If given, all other elections are left out."""
    _ruled_out: dict[Choice, ProvableProperty | None] = field(default_factory=dict)

    def choice(self, votes: GridVotes, seats: Seats) -> Choice:
        """The choice in its standard form, which under anonymity has the states in falling order."""
        if self.anonymous and sum(seats) <= self.house:
            return Choice(*zip(*sorted(zip(votes, seats, strict=True), reverse=True), strict=True))
        return Choice(votes, seats)

    def election(self, votes: GridVotes, house: int) -> GridElection:
        """The election in its standard form, as for `choice`."""
        return tuple(sorted(votes, reverse=True)) if self.anonymous and house <= self.house else votes, house

    def choices(self, election: GridElection) -> list[Choice]:
        return list(dict.fromkeys(self.choice(election[0], seats) for seats in fillings(len(election[0]), election[1])))

    def forms(self, prop: ProvableProperty, choice: Choice) -> Iterable[Choice]:
        """The orders of the states that the choice stands for, where the property may tell them apart."""
        if prop.symmetric or not self.anonymous:
            return [choice]
        orders = dict.fromkeys(permutations(zip(*choice, strict=True)))
        return [Choice(*zip(*order, strict=True)) for order in orders]

    def _checks(self, choice: Choice) -> Iterator[tuple[ProvableProperty, Choice]]:
        """Each property of one election with each form of the choice. Nothing is demanded of a larger house."""
        if sum(choice.seats) <= self.house:
            for prop in self.props:
                if not prop.two_elections:
                    yield from ((prop, form) for form in self.forms(prop, choice))

    def _violations(
        self, prop: ProvableProperty, at: Choice, run: CheckerRun, other: GridVotes | None = None
    ) -> Iterator[object]:
        trial = Trial(at.votes, sum(at.seats), at.seats, prop.name, run, _other_votes=other)
        if not isinstance(prop, OwnProperty):
            return iter(prop.violations(trial))
        try:
            # A user's checker may count on its premise, and report what lies outside.
            return iter(list(islice(prop.violations(trial), 1)) if prop.meets_premise(trial) else ())
        finally:
            if run.signal:
                raise run.signal

    def ruled_out_by(self, choice: Choice) -> ProvableProperty | None:
        """A property that rules the choice out outright, that is, whatever else the method allows."""
        if choice not in self._ruled_out:
            self._ruled_out[choice] = None
            for prop, form in self._checks(choice):
                with suppress(Stop):
                    if any(self._violations(prop, form, CheckerRun(self, {choice: True}, built_in=False))):
                        self._ruled_out[choice] = prop
                        break
        return self._ruled_out[choice]

    def tree(
        self,
        prop: ProvableProperty,
        at: Choice,
        known: Mapping[Choice, bool],
        is_ruled_out: Callable[[Choice], bool],
        other: GridVotes | None = None,
    ) -> Tree:
        """The checker's verdict for every way to answer its questions."""
        answers, runs = dict(known), iter(range(_MOST_RUNS))

        def grow() -> Tree:
            time_left(self.deadline)
            if next(runs, None) is None:
                raise RecursionError
            run = CheckerRun(self, answers, not isinstance(prop, OwnProperty))
            run.is_ruled_out = is_ruled_out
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
        if broken := self.ruled_out_by(at):
            return [Clause(broken, (at,), ())]
        clauses: list[Clause] = []
        for prop, form in self._checks(at):
            own = isinstance(prop, OwnProperty)
            clauses += self._from_tree(prop, form) if own else self._demands(prop, form, in_turn)
        return list(dict.fromkeys(clauses))

    def _demands(self, prop: ProvableProperty, form: Choice, in_turn: bool) -> list[Clause]:
        """The clauses of a built-in property for one choice, from a single run of its checker where possible.

        If the checker only looks choices up, each violation that it reports is for want of the choices that it has just
        asked about. Any other checker needs a tree for each related election, as a built-in checker judges those one at
        a time. A proof rests on neither assumption: `holds` replays each clause that the proof uses.
        """
        at, asked, clauses = self.choice(*form), list[Choice](), []
        run = CheckerRun(self, {at: True}, True, asked)
        run.in_turn = in_turn
        with suppress(_ReadsAll, IndexError):  # The second: there was no outcome left to word it with.
            for _ in self._violations(prop, form, run):
                clauses.append(Clause(prop, (at,), tuple(dict.fromkeys(asked))))
                asked.clear()
            # With more states, trees take too long for a whole grid. Fewer clauses can only cost a theorem.
            if not asked or (self.only is None and len(at.votes) > _MOST_STATES_FOR_TREES):
                return clauses
        # With every election left out, the checker gets to the end, and has then named all that it relates to this one.
        run = CheckerRun(replace(self, only=()), {}, True)
        list(self._violations(prop, form, run))
        related = [election for election in dict.fromkeys(run.related) if self.only is None or election in self.only]
        return [
            clause
            for election in related
            for clause in replace(self, only={at.election, election})._from_tree(prop, form)
        ]

    def _from_tree(self, prop: ProvableProperty, form: Choice) -> list[Clause]:
        """A clause for each path of the checker's tree that ends in a violation."""
        at = self.choice(*form)
        skipped: dict[Choice, None] = {}

        def is_ruled_out(choice: Choice) -> bool:
            if self.ruled_out_by(choice) is not None:
                skipped[choice] = None
            return choice in skipped

        def paths(tree: Tree, given: tuple[Choice, ...], needed: tuple[Choice, ...]) -> Iterator[Clause]:
            if tree is True:
                yield Clause(prop, given, needed)
            elif tree is not False:
                choice, if_allowed, if_not = tree
                # Where one answer is a violation outright, the clauses of the other need not mention it.
                skip_given = if_not is True and if_allowed is not True
                skip_needed = if_allowed is True and if_not is not True
                yield from paths(if_allowed, given if skip_given else (*given, choice), needed)
                yield from paths(if_not, given, needed if skip_needed else (*needed, choice))

        clauses = list(paths(self.tree(prop, form, {at: True}, is_ruled_out), (at,), ()))
        # The tree took the choices that are ruled out outright as not allowed, so its clauses must list them.
        return [clause._replace(needed=(*clause.needed, *skipped)) for clause in clauses]

    def holds(self, clause: Clause) -> bool:
        """Whether the exact checker alone confirms that every method that breaks the clause breaks its property."""
        known = dict.fromkeys(clause.given, True) | dict.fromkeys(clause.needed, False)
        requirements = self if isinstance(clause.prop, OwnProperty) else replace(self, only=clause.elections)
        trees = (
            requirements.tree(
                clause.prop, form, known, lambda choice: self.ruled_out_by(choice) is not None, clause.other_votes
            )
            for form in self.forms(clause.prop, clause.given[0])
        )
        return any(tree is True for tree in trees)
