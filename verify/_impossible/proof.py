"""A proof that a person can follow, found and replayed by enumeration: no solver takes part."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from seatproof.methods._basics import FaultError, time_left

from .unknown import Choice, Clause, GridElection, Requirements, elections_of


@dataclass(frozen=True, eq=False)
class ProofStep:
    """The method allows a choice, or does not; with no choice, there is a contradiction."""

    choice: Choice | None
    allowed: bool
    reason: Clause | GridElection | tuple[ProofStep, ...] | None
    """A property, or that an election needs an outcome, or steps from the opposite to a contradiction, or nothing."""
    premises: tuple[ProofStep, ...] = ()


Known: TypeAlias = Mapping[Choice, ProofStep]
_Rule: TypeAlias = tuple[Clause | GridElection, Sequence[Choice], Sequence[Choice]]
"""The reason why a method that allows all of the first choices allows one of the second."""
Remaining: TypeAlias = dict[GridElection, tuple[list[Choice], list[str]]]
"""By election: its choices that no property rules out on its own, and the properties that rule out the rest."""


class _Enumerator:
    def __init__(self, requirements: Requirements, clauses: Sequence[Clause]) -> None:
        self._requirements = requirements
        # One that needs a choice that it is given always holds, as when handing a seat back restores the first outcome.
        telling = (clause for clause in clauses if set(clause.given).isdisjoint(clause.needed))
        shortest_first = sorted(telling, key=lambda clause: len(clause.given) + len(clause.needed))
        elections = dict.fromkeys(choice.election for clause in clauses for choice in (*clause.given, *clause.needed))
        self.choices = {election: requirements.choices(election) for election in elections}
        self._rules: list[_Rule] = [(clause, clause.given, clause.needed) for clause in shortest_first]
        self._rules += [(election, (), every) for election, every in self.choices.items()]

    def _next(self, known: Known) -> Iterator[ProofStep]:
        """What follows in one step. Choices are ruled out before any is ruled in."""
        later = []
        for reason, given, needed in self._rules:
            literals = {**dict.fromkeys(given, False), **dict.fromkeys(needed, True)}
            if any(choice in known and known[choice].allowed == value for choice, value in literals.items()):
                continue
            unknown = [choice for choice in literals if choice not in known]
            premises = tuple(known[choice] for choice in literals if choice in known)
            if not unknown:
                yield ProofStep(None, False, reason, premises)
            elif len(unknown) == 1 and not literals[unknown[0]]:
                yield ProofStep(unknown[0], False, reason, premises)
            elif len(unknown) == 1:
                later.append((unknown[0], reason, premises))
        for choice, reason, premises in later[:1]:
            yield ProofStep(choice, True, reason, premises)

    def refute(self, start: Known) -> list[ProofStep]:
        """Steps to a contradiction; only those that it needs."""
        known, steps = dict(start), list[ProofStep]()
        while True:
            time_left(self._requirements.deadline)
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
            supposed = ProofStep(fewest[0], True, None)
            inner = self.refute({**known, fewest[0]: supposed})
            outer = tuple(one for step in inner for one in step.premises if one is not supposed and one not in inner)
            if not any(supposed in step.premises for step in inner):
                return _needed([*steps, *inner])
            known[fewest[0]] = ProofStep(fewest[0], False, (supposed, *inner), outer)
            steps.append(known[fewest[0]])

    def _rank(self, choices: Sequence[Choice]) -> tuple[int, int]:
        return len(choices), -len(choices[0].votes) if choices else 0


def _needed(steps: Sequence[ProofStep]) -> list[ProofStep]:
    wanted, kept = {steps[-1]}, []
    for step in reversed(steps):
        if step in wanted:
            wanted.update(step.premises)
            kept.append(step)
    return kept[::-1]


def flattened(steps: Sequence[ProofStep], depth: int = 0) -> Iterator[tuple[int, ProofStep]]:
    for step in steps:
        if isinstance(step.reason, tuple) and isinstance(step.reason[0], ProofStep):
            yield from flattened(step.reason, depth + 1)
        yield depth, step


def proved(requirements: Requirements, clauses: Sequence[Clause]) -> tuple[list[ProofStep], Remaining]:
    """The steps of the proof, and its elections. Showing them runs no checker again."""
    steps = _Enumerator(requirements, clauses).refute({})
    used = {step.reason for _, step in flattened(steps) if isinstance(step.reason, Clause)}
    for clause in used:
        if not requirements.holds(clause):
            raise FaultError(
                f"The exact checker of {clause.prop.name} does not confirm a step, at votes {clause.given[0].votes}."
            )
    possible: Remaining = {}
    for election in sorted(elections_of(used), key=lambda election: (-len(election[0]), -election[1], election[0])):
        ruled_out = {choice: requirements.ruled_out_by(choice) for choice in requirements.choices(election)}
        possible[election] = (
            [one for one in ruled_out if not ruled_out[one]],
            sorted({broken.name for broken in ruled_out.values() if broken}),
        )
    return steps, possible
