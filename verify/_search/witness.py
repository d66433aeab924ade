"""Replaying a solver's model on the exact method, and reducing it to small whole votes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, product
from math import ceil, floor

from seatproof.methods._base import ProvableMethod
from seatproof.methods._basics import Exact, Interval, LimitError, Votes, in_lowest_terms, time_left
from seatproof.specs._base import Apportioner, ProvableProperty, Violation, trials


@dataclass(frozen=True)
class Witness:
    """An election that breaks a property or, without a violation, meets its premise."""

    parameter: Exact | None
    house: int
    votes: tuple[Votes, ...]
    """One vector, or two for a property that compares unrelated elections."""
    violation: Violation | None = None

    @property
    def whole(self) -> bool:
        return all(vote.denominator == 1 for vector in self.votes for vote in vector)

    @property
    def tied(self) -> bool:
        return self.violation is not None and any(one.outcome_count > 1 for one in self.violation.instances)


@dataclass(frozen=True)
class Replay:
    """Judges votes at one house by the exact method and the exact property alone."""

    method: ProvableMethod
    prop: ProvableProperty
    house: int
    lambdas: Interval
    tie_free: bool
    parameter: Exact | None = None
    premise: bool = False
    deadline: float | None = None

    def apportioner(self) -> Apportioner:
        method = self.method if self.parameter is None else self.method.at(self.parameter)
        return Apportioner(method, self.tie_free)

    def __call__(self, votes: Sequence[Votes], apportioner: Apportioner | None = None) -> Witness | None:
        time_left(self.deadline)
        found = Witness(self.parameter, self.house, tuple(votes))
        other = votes[1] if len(votes) > 1 else None
        apportioner = apportioner or self.apportioner()
        try:
            for trial in trials(self.prop, apportioner, votes[0], self.house, self.lambdas, other):
                if self.premise:
                    if self.prop.meets_premise(trial):
                        return found
                elif violation := next(iter(self.prop.violations(trial)), None):
                    return replace(found, violation=violation)
        except LimitError as error:
            apportioner.shortened.add(str(error))  # What cannot be replayed is never shown.
        return None

    def smallest(self, votes: Sequence[Votes], replayed: Witness | None) -> Witness | None:
        """A witness with small whole votes near these, without ties if one turns up."""
        for judge in (self,) if self.tie_free else (replace(self, tie_free=True), self):
            for candidate in chain(_roundings(votes), () if self.method.homogeneous else _other_scales(votes)):
                if found := judge(candidate):
                    return judge._descend(found)
        return replayed

    def _descend(self, found: Witness) -> Witness:
        """Lower one vote at a time, or all the votes that are equal, while the violation lasts."""
        for _ in range(20):
            start = found
            for row, vector in enumerate(start.votes):
                for i in range(len(vector)):
                    step = found.votes[row][i] // 2
                    while step >= 1:
                        lower = next(filter(None, map(self, _lowered(found.votes, row, i, step))), None)
                        found, step = (lower, min(step, lower.votes[row][i] // 2)) if lower else (found, step // 2)
            if found is start:
                break
        return self([tuple(in_lowest_terms(vector)) for vector in found.votes]) or found


def _lowered(votes: Sequence[Votes], row: int, i: int, step: int) -> Iterator[list[Votes]]:
    vector = votes[row]
    for together in {False, vector.count(vector[i]) > 1}:
        new = tuple(v - step if j == i or (together and v == vector[i]) else v for j, v in enumerate(vector))
        yield [new if place == row else old for place, old in enumerate(votes)]


def _roundings(votes: Sequence[Votes]) -> Iterator[list[Votes]]:
    """The votes rounded ever more finely, and at last in exact proportion."""
    whole = in_lowest_terms([vote for vector in votes for vote in vector])
    size, largest, top = len(votes[0]), max(whole), 1
    while True:
        rounded = [max(1, (2 * vote * top + largest) // (2 * largest)) for vote in whole]
        yield [tuple(rounded[start : start + size]) for start in range(0, len(whole), size)]
        if top == largest:
            return
        top = min(largest, top + 1 + top // 150 if top < 5000 else 2 * top)


def _other_scales(votes: Sequence[Votes]) -> Iterator[list[Votes]]:
    """Where the scale of the votes matters: whole votes beside these, and then the smallest ones of all."""
    size, flat = len(votes[0]), [vote for vector in votes for vote in vector]
    beside = product(*({max(1, floor(vote)), ceil(vote)} for vote in flat))
    smallest = (one for top in range(1, 50) for one in product(range(top, 0, -1), repeat=len(flat)) if top in one)
    for candidate in chain(islice(beside, 256), islice(smallest, 3000)):
        yield [candidate[start : start + size] for start in range(0, len(flat), size)]
