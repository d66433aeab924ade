"""The clauses of a grid of elections, and a smallest part of it that no method satisfies.

A *grid* is all elections with whole votes up to some limit. `unknown.py` explains choices and clauses.

A property that compares two elections, such as population monotonicity, would need a clause for every two choices.
Instead the choices are grouped into *nodes*: those in which two states have the same votes and the same seats. A
*paradox* is a node in which the first state has outgrown the second since an earlier node, and yet has fewer seats
while the second has more. A method that allows choices of both nodes must also allow the later choice with one seat
handed back to the first state.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, permutations, product
from typing import TypeAlias

from seatproof.methods._basics import LimitError, time_left
from seatproof.specs._base import ProvableProperty
from seatproof.specs._properties import moved

from .._search import Clauses
from .unknown import Choice, Clause, GridElection, Requirements, elections_of

_Pair: TypeAlias = tuple[int, int]
_Node: TypeAlias = tuple[tuple[int, ...], _Pair, _Pair]
"""What can be compared (the size, and without anonymity the places), then two states' seats and their votes."""
_NodeEntry: TypeAlias = tuple[Choice, int, int]
"""A choice that belongs to a node, and the places of the node's two states in it."""

MOST_CHOICES = 250_000
"""With their clauses, under 1 GB."""
_ROUNDS = 4
"""After so many rounds of opening single elections, all are opened."""


def _near_quota(election: GridElection) -> Iterator[tuple[int, ...]]:
    """The outcomes in which every state gets its quota, rounded down or up."""
    votes, house = election
    total = sum(votes)
    floors = [vote * house // total for vote in votes]
    for rounded_up in combinations([i for i, vote in enumerate(votes) if vote * house % total], house - sum(floors)):
        yield tuple(floor + 1 if i in rounded_up else floor for i, floor in enumerate(floors))


class Grid:
    """The elections that have been added so far, with their clauses.

    Each election starts by offering only the choices near its quotas. That assumes nothing: an election that stands in
    the way of a method is *opened*, which offers all its choices, before it counts.
    """

    def __init__(self, requirements: Requirements, *, in_turn: bool = True) -> None:
        self.requirements, self._in_turn = requirements, in_turn
        self._offered: dict[GridElection, list[Choice]] = {}
        self._opened: set[GridElection] = set()
        self._clauses: dict[Choice, list[Clause]] = {}
        self._pairwise = [prop for prop in requirements.props if prop.two_elections]
        self._nodes: dict[_Node, list[_NodeEntry]] = defaultdict(list)
        self._partners: dict[tuple[ProvableProperty, _Pair], set[_Pair]] = defaultdict(set)
        """The pairs of votes that each pair has grown from."""
        self._back: dict[_NodeEntry, Choice] = {}
        self._pairs: set[_Pair] = set()

    def __len__(self) -> int:
        return len(self._offered)

    def add(self, elections: Iterable[GridElection], report: Callable[[], None]) -> None:
        for election in elections:
            if election not in self._offered:
                report()
                self._offered[election] = list(
                    dict.fromkeys(self.requirements.choice(election[0], seats) for seats in _near_quota(election))
                )
                self._explore(self._offered[election])

    def _open(self, elections: Iterable[GridElection]) -> bool:
        """Offer all choices of these elections, and say whether a new one is not ruled out outright."""
        more = False
        for election in sorted(set(elections) - self._opened):
            self._opened.add(election)
            before, self._offered[election] = set(self._offered.get(election, ())), self.requirements.choices(election)
            self._explore(self._offered[election])
            more |= any(
                choice not in before and not self.requirements.ruled_out_by(choice)
                for choice in self._offered[election]
            )
        return more

    def _explore(self, choices: Iterable[Choice]) -> None:
        """Collect the clauses and nodes of these choices, and of every choice that those clauses mention."""
        waiting = list(choices)
        while waiting:
            if (choice := waiting.pop()) in self._clauses:
                continue
            if len(self._clauses) >= MOST_CHOICES:
                raise LimitError("the grid outgrew 1 GB")
            self._clauses[choice] = clauses = self.requirements.clauses(choice, in_turn=self._in_turn)
            waiting += [other for clause in clauses for other in (*clause.given, *clause.needed)]
            if (
                self._pairwise
                and not self.requirements.ruled_out_by(choice)
                and (house := sum(choice.seats)) <= self.requirements.house
            ):
                votes, seats = choice
                for i, j in permutations(range(len(votes)), 2):
                    slot = (len(votes), house) if self.requirements.anonymous else (len(votes), house, i, j)
                    self._nodes[slot, (seats[i], seats[j]), (votes[i], votes[j])].append((choice, i, j))

    def _paradoxes(self) -> Iterator[tuple[ProvableProperty, _Node, list[_Node]]]:
        """Each node, with those from which its first state has grown and lost a seat, and its second gained one.

        There are few nodes, however many elections share them, and that keeps the clauses linear in the grid.
        """
        votes_by_seats: dict[tuple[int, ...], dict[_Pair, set[_Pair]]] = defaultdict(lambda: defaultdict(set))
        for slot, seats, votes in self._nodes:
            votes_by_seats[slot][seats].add(votes)
        fresh = {votes for _, _, votes in self._nodes} - self._pairs
        self._pairs |= fresh
        for prop, (one, other) in product(self._pairwise, product(fresh, self._pairs)):
            for old, new in ((one, other), (other, one)):
                if prop.outgrows(old, new):
                    self._partners[prop, new].add(old)
        for prop, (slot, seats, votes) in product(self._pairwise, list(self._nodes)):
            time_left(self.requirements.deadline)
            earlier = [
                (slot, before, old)
                for before, pairs in votes_by_seats[slot].items()
                if before[0] > seats[0] and before[1] < seats[1]
                for old in pairs & self._partners[prop, votes]
            ]
            if earlier:
                yield prop, (slot, seats, votes), earlier

    def _handed_back(self, entry: _NodeEntry) -> Choice:
        """The entry's choice, with one seat moved from its second state to its first."""
        if entry not in self._back:
            choice, i, j = entry
            self._back[entry] = self.requirements.choice(choice.votes, tuple(moved(choice.seats, i, j)))
        return self._back[entry]

    def _all_paradoxes(self) -> list[tuple[ProvableProperty, _Node, list[_Node]]]:
        """The paradoxes, collected until handing seats back brings in no further choice."""
        while True:
            paradoxes, entries = list(self._paradoxes()), sum(map(len, self._nodes.values()))
            self._explore([self._handed_back(entry) for _, node, _ in paradoxes for entry in self._nodes[node]])
            if entries == sum(map(len, self._nodes.values())):
                return paradoxes

    def _blocking(self) -> list[GridElection] | None:
        """Elections that cannot all have one of the choices offered; None if the grid has a method."""
        paradoxes, solver = self._all_paradoxes(), Clauses(self.requirements.deadline)
        for clauses in self._clauses.values():
            for clause in clauses:
                solver.add(clause.given, clause.needed)
        for node in {node for _, _, earlier in paradoxes for node in earlier}:
            for choice, _, _ in self._nodes[node]:
                solver.add([choice], [node])
        for prop, node, earlier in paradoxes:
            for earlier_node in earlier:
                solver.add([earlier_node], [(prop.name, node)])
            for entry in self._nodes[node]:
                solver.add([(prop.name, node), entry[0]], [self._handed_back(entry)])
        # An election with a choice that no clause speaks against is never in the way.
        elections = [election for election, choices in self._offered.items() if all(map(solver.restricts, choices))]
        for election in elections:
            solver.add([election], self._offered[election])
        return solver.smallest_core(elections)

    def obstacle(self) -> list[Clause] | None:
        """The clauses of a minimal set of elections that no method satisfies; None if the grid has a method."""
        rounds = 0
        while (core := self._blocking()) is not None:
            rounds += 1
            if not self._open(core):
                return self._shrunk(core)
            if rounds == _ROUNDS:
                self._open(list(self._offered))
        return None

    def _shrunk(self, core: Sequence[GridElection]) -> list[Clause]:
        """The solver's core is minimal only among the clauses so far, so each election is also left out in turn."""
        clauses = _conflict(self.requirements, core)
        for election in sorted(elections_of(clauses), key=_largest_first):
            rest = elections_of(clauses) - {election}
            clauses = _conflict(replace(self.requirements, only=rest), sorted(rest)) or clauses
        return clauses

    def clauses_from(self, elections: Iterable[GridElection]) -> list[Clause]:
        """Every clause that the choices of these elections can bring with them."""
        self._open(elections)
        pairs = list(self._pair_clauses())
        return [*(clause for some in self._clauses.values() for clause in some), *pairs]

    def _pair_clauses(self) -> Iterator[Clause]:
        """The paradoxes, written out as a clause for every two choices. Only a small grid can afford that."""
        for prop, node, earlier in self._all_paradoxes():
            for entry in self._nodes[node]:
                later, i, j = entry
                for first, a, b in (entry for one in earlier for entry in self._nodes[one]):
                    # The later election, with its two states in the places that they have in the first.
                    rest = (vote for k, vote in enumerate(later.votes) if k not in (i, j))
                    placed = {a: later.votes[i], b: later.votes[j]}
                    votes = tuple(placed[k] if k in placed else next(rest) for k in range(len(later.votes)))
                    yield Clause(prop, (first, later), (self._handed_back(entry),), votes)


def _largest_first(election: GridElection) -> tuple[int, int, GridElection]:
    return -len(election[0]), -sum(election[0]), election


def _conflict(requirements: Requirements, start: Sequence[GridElection]) -> list[Clause]:
    """The clauses of some elections that no method satisfies, among these and the related ones; none if one does."""
    clauses, solver = Grid(requirements, in_turn=False).clauses_from(start), Clauses(requirements.deadline)
    elections = sorted(elections_of(clauses), key=_largest_first)
    for election in elections:
        solver.add([election], choices := requirements.choices(election))
        clauses += [
            Clause(broken, (choice,), ()) for choice in choices if (broken := requirements.ruled_out_by(choice))
        ]
    for clause in clauses:
        solver.add([*clause.elections, *clause.given], clause.needed)
    kept = set(solver.smallest_core(elections) or ())
    return [clause for clause in dict.fromkeys(clauses) if clause.elections <= kept]
