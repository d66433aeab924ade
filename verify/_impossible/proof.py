"""A proof that a person can follow, found and replayed by enumeration: no solver takes part."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from seatproof.methods._basics import FaultError, time_left

from .unknown import Choice, Clause, GridElection, Requirements, elections_of


@dataclass(frozen=True, eq=False)
class ProofStep:
    """The conclusion that the method allows a choice, or that it does not. With no choice, it is a contradiction."""

    choice: Choice | None
    allowed: bool
    reason: Clause | GridElection | None
    """The clause that is applied, or the election that needs an outcome. None for a supposition and its denial."""
    premises: tuple[ProofStep, ...] = ()
    subproof: tuple[ProofStep, ...] = ()
    """For the denial of a supposition: the steps from that supposition to a contradiction."""


Known: TypeAlias = Mapping[Choice, ProofStep]
_Rule: TypeAlias = tuple[Clause | GridElection, Sequence[Choice], Sequence[Choice]]
"""The reason why a method that allows all of the first choices allows one of the second."""
ChoicesLeft: TypeAlias = dict[GridElection, tuple[list[Choice], list[str]]]
"""By election: its choices that no property rules out on its own, and the properties that rule out the rest."""


class _Enumerator:
    """A small solver that keeps its reasons: it applies clauses, and supposes a choice when none applies."""

    def __init__(self, requirements: Requirements, clauses: Sequence[Clause]) -> None:
        self._requirements = requirements
        # A clause that needs a choice that it is given always holds, as when handing a seat back undoes a change.
        telling = (clause for clause in clauses if set(clause.given).isdisjoint(clause.needed))
        shortest_first = sorted(telling, key=lambda clause: len(clause.given) + len(clause.needed))
        elections = dict.fromkeys(choice.election for clause in clauses for choice in (*clause.given, *clause.needed))
        self.choices = {election: requirements.choices(election) for election in elections}
        self._rules: list[_Rule] = [(clause, clause.given, clause.needed) for clause in shortest_first]
        self._rules += [(election, (), every) for election, every in self.choices.items()]

    def _next(self, known: Known) -> Iterator[ProofStep]:
        """What follows in one step. Choices are ruled out before any is ruled in."""
        allowed = None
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
                allowed = allowed or ProofStep(unknown[0], True, reason, premises)
        if allowed:
            yield allowed

    def refute(self, start: Known) -> list[ProofStep]:
        """The steps from what is known to a contradiction, without those that the contradiction does not need."""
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
            # Nothing more follows. Suppose a choice of the election that has the fewest left, and refute that.
            unsettled = (
                every for every in self.choices.values() if not any(c in known and known[c].allowed for c in every)
            )
            fewest = min(([c for c in every if c not in known] for every in unsettled), key=self._rank, default=None)
            if not fewest:
                raise FaultError("The solver found no method on some elections, but enumeration finds one.")
            supposed = ProofStep(fewest[0], True, None)
            inner = self.refute({**known, fewest[0]: supposed})
            outer = tuple(
                premise
                for step in inner
                for premise in step.premises
                if premise is not supposed and premise not in inner
            )
            if not any(supposed in step.premises for step in inner):
                return _needed([*steps, *inner])
            known[fewest[0]] = ProofStep(fewest[0], False, None, outer, subproof=(supposed, *inner))
            steps.append(known[fewest[0]])

    def _rank(self, choices: Sequence[Choice]) -> tuple[int, int]:
        """The election with the fewest choices comes first, and among equals the one with the most states."""
        return len(choices), -len(choices[0].votes) if choices else 0


def _needed(steps: Sequence[ProofStep]) -> list[ProofStep]:
    """The last step, and the earlier ones on which it rests."""
    wanted, kept = {steps[-1]}, []
    for step in reversed(steps):
        if step in wanted:
            wanted.update(step.premises)
            kept.append(step)
    return kept[::-1]


def flattened(steps: Sequence[ProofStep], depth: int = 0) -> Iterator[tuple[int, ProofStep]]:
    """The steps in reading order, each with the number of suppositions under which it stands."""
    for step in steps:
        yield from flattened(step.subproof, depth + 1)
        yield depth, step


def clauses_of(steps: Sequence[ProofStep]) -> set[Clause]:
    return {step.reason for _, step in flattened(steps) if isinstance(step.reason, Clause)}


def proved(requirements: Requirements, clauses: Sequence[Clause]) -> tuple[list[ProofStep], ChoicesLeft]:
    """The steps of the proof, and its elections. Showing them runs no checker again."""
    steps = _Enumerator(requirements, clauses).refute({})
    used = clauses_of(steps)
    for clause in used:
        if not requirements.holds(clause):
            raise FaultError(
                f"The exact checker of {clause.prop.name} does not confirm a step, at votes {clause.given[0].votes}."
            )
    possible: ChoicesLeft = {}
    for election in sorted(elections_of(used), key=lambda election: (-len(election[0]), -election[1], election[0])):
        ruled_out = {choice: requirements.ruled_out_by(choice) for choice in requirements.choices(election)}
        possible[election] = (
            [kept for kept in ruled_out if not ruled_out[kept]],
            sorted({broken.name for broken in ruled_out.values() if broken}),
        )
    return steps, possible
