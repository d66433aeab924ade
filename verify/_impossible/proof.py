"""A proof that a person can follow, found and replayed by enumeration: no solver takes part."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from seatproof.methods._basics import FaultError, time_left

from .unknown import Choice, Clause, Poll, Space, polls_of


@dataclass(frozen=True, eq=False)
class Step:
    """The method allows a choice, or does not; with no choice, there is a contradiction."""

    choice: Choice | None
    allowed: bool
    reason: Clause | Poll | tuple[Step, ...] | None
    """A property, or that an election needs an outcome, or steps from the opposite to a contradiction, or nothing."""
    premises: tuple[Step, ...] = ()


Known: TypeAlias = Mapping[Choice, Step]
_Rule: TypeAlias = tuple[Clause | Poll, Sequence[Choice], Sequence[Choice]]
"""The reason why a method that allows all of the first choices allows one of the second."""
Possible: TypeAlias = dict[Poll, tuple[list[Choice], list[str]]]
"""By election: its choices that no property rules out on its own, and the properties that rule out the rest."""


class Prover:
    def __init__(self, space: Space, clauses: Sequence[Clause]) -> None:
        self._space = space
        # One that needs a choice that it is given always holds, as when handing a seat back restores the first outcome.
        telling = (clause for clause in clauses if set(clause.given).isdisjoint(clause.needed))
        shortest_first = sorted(telling, key=lambda clause: len(clause.given) + len(clause.needed))
        polls = dict.fromkeys(choice.poll for clause in clauses for choice in (*clause.given, *clause.needed))
        self.choices = {poll: space.choices(poll) for poll in polls}
        self._rules: list[_Rule] = [(clause, clause.given, clause.needed) for clause in shortest_first]
        self._rules += [(poll, (), every) for poll, every in self.choices.items()]

    def _next(self, known: Known) -> Iterator[Step]:
        """What follows in one step. Choices are ruled out before any is ruled in."""
        later = []
        for reason, given, needed in self._rules:
            literals = {**dict.fromkeys(given, False), **dict.fromkeys(needed, True)}
            if any(choice in known and known[choice].allowed == value for choice, value in literals.items()):
                continue
            unknown = [choice for choice in literals if choice not in known]
            premises = tuple(known[choice] for choice in literals if choice in known)
            if not unknown:
                yield Step(None, False, reason, premises)
            elif len(unknown) == 1 and not literals[unknown[0]]:
                yield Step(unknown[0], False, reason, premises)
            elif len(unknown) == 1:
                later.append((unknown[0], reason, premises))
        for choice, reason, premises in later[:1]:
            yield Step(choice, True, reason, premises)

    def refute(self, start: Known) -> list[Step]:
        """Steps to a contradiction; only those that it needs."""
        known, steps = dict(start), list[Step]()
        while True:
            time_left(self._space.deadline)
            before = len(steps)
            for step in self._next(known):
                if step.choice is None:
                    return _needed([*steps, step])
                if step.choice not in known:
                    known[step.choice] = step
                    steps.append(step)
            if len(steps) > before:
                continue
            unsettled = (
                every for every in self.choices.values() if not any(c in known and known[c].allowed for c in every)
            )
            fewest = min(([c for c in every if c not in known] for every in unsettled), key=self._rank, default=None)
            if not fewest:
                raise FaultError("The solver found no method on some elections, but enumeration finds one.")
            supposed = Step(fewest[0], True, None)
            inner = self.refute({**known, fewest[0]: supposed})
            outer = tuple(one for step in inner for one in step.premises if one is not supposed and one not in inner)
            if not any(supposed in step.premises for step in inner):
                return _needed([*steps, *inner])
            known[fewest[0]] = Step(fewest[0], False, (supposed, *inner), outer)
            steps.append(known[fewest[0]])

    def _rank(self, choices: Sequence[Choice]) -> tuple[int, int]:
        return len(choices), -len(choices[0].votes) if choices else 0


def _needed(steps: Sequence[Step]) -> list[Step]:
    wanted, kept = {steps[-1]}, []
    for step in reversed(steps):
        if step in wanted:
            wanted.update(step.premises)
            kept.append(step)
    return kept[::-1]


def flattened(steps: Sequence[Step], depth: int = 0) -> Iterator[tuple[int, Step]]:
    for step in steps:
        if isinstance(step.reason, tuple) and isinstance(step.reason[0], Step):
            yield from flattened(step.reason, depth + 1)
        yield depth, step


def proved(space: Space, clauses: Sequence[Clause]) -> tuple[list[Step], Possible]:
    """The steps of the proof, and its elections. Showing them runs no checker again."""
    steps = Prover(space, clauses).refute({})
    used = {step.reason for _, step in flattened(steps) if isinstance(step.reason, Clause)}
    for clause in used:
        if not space.holds(clause):
            raise FaultError(
                f"The exact checker of {clause.prop.name} does not confirm a step, at votes {clause.given[0].votes}."
            )
    possible: Possible = {}
    for poll in sorted(polls_of(used), key=lambda poll: (-len(poll[0]), -poll[1], poll[0])):
        bars = {choice: space.bar(choice) for choice in space.choices(poll)}
        possible[poll] = [one for one in bars if not bars[one]], sorted({bar.name for bar in bars.values() if bar})
    return steps, possible
