"""Replaying a solver's model on the exact method, and reducing it to small whole votes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count, islice, product
from math import ceil, floor

from seatproof.methods._base import Misbehaved
from seatproof.methods._basics import Exact, LimitError, Votes, in_lowest_terms, time_left
from seatproof.specs._base import Apportioner, ProvableProperty, Violation, trials
from seatproof.specs._properties import failure_of

from .question import Question


@dataclass(frozen=True)
class Witness:
    """An election that breaks a property or, without a violation, meets its premise."""

    parameter: Exact | None
    house: int
    votes: tuple[Votes, ...]
    """One vector, or two for a property that compares unrelated elections."""
    violation: Violation | None = None

    @classmethod
    def of_failure(cls, error: Misbehaved) -> Witness:
        return cls(None, error.house, (error.votes,), failure_of(error))

    @property
    def whole(self) -> bool:
        return all(vote.denominator == 1 for vector in self.votes for vote in vector)

    @property
    def tied(self) -> bool:
        return self.violation is not None and any(one.outcome_count > 1 for one in self.violation.instances)


@dataclass(frozen=True)
class Replay:
    """Judges votes at one house by the exact method and the exact property alone."""

    question: Question
    prop: ProvableProperty
    house: int
    parameter: Exact | None = None
    premise: bool = False
    deadline: float | None = None

    def apportioner(self) -> Apportioner:
        question = self.question
        method = question.method if self.parameter is None else question.method.at(self.parameter)
        return Apportioner(method, question.tie_free, question.total is not None)

    def _in_scope(self, votes: Votes) -> bool:
        total = self.question.total
        return total is None or (all(vote.denominator == 1 for vote in votes) and int(sum(votes)) in total)

    def enlarged(self, votes: Sequence[Votes]) -> list[Votes]:
        """The least multiples that reach the scope's totals."""
        least = self.question.total.low if self.question.total else 0
        return [tuple(vote * max(1, -(-least // sum(row))) for vote in row) for row in votes]

    def __call__(self, votes: Sequence[Votes], apportioner: Apportioner | None = None) -> Witness | None:
        time_left(self.deadline)
        if not all(map(self._in_scope, votes)):
            return None
        found = Witness(self.parameter, self.house, tuple(votes))
        other = votes[1] if len(votes) > 1 else None
        apportioner = apportioner or self.apportioner()
        try:
            for trial in trials(self.prop, apportioner, votes[0], self.house, self.question.lambdas, other):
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
        question = self.question
        for judge in (self,) if question.tie_free else (replace(self, question=replace(question, tie_free=True)), self):
            others = islice(
                _other_scales(votes), 400 if question.method.traced else 0 if question.method.homogeneous else None
            )
            for candidate in chain(map(self.enlarged, roundings(votes)), others):
                if found := judge(candidate):
                    return judge._descend(found)
        return self._descend(replayed) if replayed and replayed.whole and question.total else replayed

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


def roundings(votes: Sequence[Votes]) -> Iterator[list[Votes]]:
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
    """Where the scale of the votes matters: whole votes beside these, their multiples, and then the smallest ones of
    all.
    """
    size, flat = len(votes[0]), [vote for vector in votes for vote in vector]
    beside = product(*({max(1, floor(vote)), ceil(vote)} for vote in flat))
    multiples = (tuple(vote * k for vote in in_lowest_terms(flat)) for k in count(2))
    smallest = (one for top in range(1, 50) for one in product(range(top, 0, -1), repeat=len(flat)) if top in one)
    for candidate in chain(islice(beside, 256), islice(multiples, 100), islice(smallest, 3000)):
        yield [candidate[start : start + size] for start in range(0, len(flat), size)]
