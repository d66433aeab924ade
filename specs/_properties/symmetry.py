"""Anonymity: the order of the input does not matter."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import TypeVar

from seatproof.methods._terms import Formula, Or

from .._base import ProvableProperty, Scene, Trial, Violation, count, differing

T = TypeVar("T")

_ALL_SWAPS = 12
_FEW_SWAPS = 6


def swapped(items: Sequence[T], i: int, j: int) -> list[T]:
    changed = list(items)
    changed[i], changed[j] = changed[j], changed[i]
    return changed


class Anonymity(ProvableProperty):
    """Permuting the votes permutes the outcomes in the same way. Swaps of two states add up to every permutation."""

    name = "anonymity"
    summary = "two states that swap places in the input take their seats with them"
    homogeneous = any_house = True
    window = 4  # The two that swap, and the pair that objects.

    def _swaps(self, trial: Trial) -> Iterable[tuple[int, int]]:
        size = len(trial.votes)
        if size <= _ALL_SWAPS:
            return combinations(range(size), 2)
        note = f"anonymity tried only {_FEW_SWAPS} swaps, as there are more than {_ALL_SWAPS} states"
        trial._apportioner.shortened.add(note)
        return ((i, size - 1 - i) for i in range(_FEW_SWAPS))

    def violations(self, trial: Trial) -> Iterator[Violation]:
        for i, j in self._swaps(trial):
            votes, demanded = swapped(trial.votes, i, j), swapped(trial.seats, i, j)
            if trial._passes_quick_test(demanded, votes):
                continue
            if (outcomes := trial.outcomes(votes=votes)) is not None and demanded not in outcomes:
                after = swapped(outcomes.first, i, j)
                affected = differing(after, trial.seats)
                lines = trial._apportioner.positions(len(votes))
                sentence = (
                    f"when lines {lines[i] + 1} and {lines[j] + 1} of the input swap places, {{0}} gets "
                    f"{count(after[affected[0]])} instead of {trial.seats[affected[0]]}."
                )
                yield trial.violation(
                    sentence, affected, trial.instance(outcomes.first, votes=votes), demanded=demanded
                )

    def violated(self, scene: Scene) -> Formula:
        return self._broken_by(scene, combinations(range(len(scene.seats)), 2))

    def _broken_by(self, scene: Scene, swaps: Iterable[tuple[int, int]]) -> Formula:
        """For one of these swaps, the swapped seats are no outcome of the swapped votes."""
        election, states = scene.election, range(len(scene.seats))
        return Or(
            scene.rejects(election.among(swapped(states, i, j), election.house), swapped(scene.seats, i, j))
            for i, j in swaps
        )
