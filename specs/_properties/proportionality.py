"""Balinski and Young's three conditions for a proportional method.

F(v, H) is the set of a method's outcomes for the votes v and the house H, and q is the quotas.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from seatproof.methods._base import Election, Outcomes, Seats
from seatproof.methods._basics import Interval, simplest
from seatproof.methods._terms import And, Formula, Or, Unsupported

from .._base import Conjunction, Detail, ProvableProperty, Scene, Trial, Violation, count, differing
from .._scenes import scalings

_MOST_LAMBDAS = 10_000


class ProportionalConsistency(ProvableProperty):
    """If h is in F(v, H), λ < 1 and every λhᵢ is whole, then λh is in F(v, λH). A detail is the smaller house λH."""

    name = "proportional-consistency"
    summary = "if h is an outcome for H and λh is whole, then λh is an outcome for λH"
    symmetric = homogeneous = any_house = takes_lambda = scales_seats = True
    window = 2

    def _smaller(self, trial: Trial) -> Iterator[tuple[Fraction, Outcomes]]:
        """Each λ for which λh is whole and the house λH is in scope, with the outcomes for that house."""
        scales = iter(scalings(trial.seats, trial._lambdas))
        for scale in islice(scales, _MOST_LAMBDAS):
            if (outcomes := trial.outcomes(house=int(trial.house * scale))) is not None:
                yield scale, outcomes
        if next(scales, None):
            trial._apportioner.shortened.add(f"only the {_MOST_LAMBDAS:,} largest λ of a house were examined")

    def meets_premise(self, trial: Trial) -> bool:
        return any(self._smaller(trial))

    def violations(self, trial: Trial) -> Iterator[Violation]:
        for scale, outcomes in self._smaller(trial):
            demanded, house = [int(k * scale) for k in trial.seats], int(trial.house * scale)
            if demanded not in outcomes:
                affected = differing(outcomes.first, demanded)
                i = affected[0]
                sentence = (
                    f"the seats for a house of {trial.house} scale by λ = {scale} to whole numbers, so in a house "
                    f"of {house} {{0}} should get {count(demanded[i])}, but it gets {outcomes.first[i]}."
                )
                violation = trial.violation(
                    sentence, affected, trial.instance(outcomes.first, house=house), demanded=demanded
                )
                yield replace(violation, lambda_=scale)

    def premise(self, scene: Scene) -> Formula:
        return Or(whole & scene._in_scope(smaller) for whole, smaller, _ in scene._scaled_down())

    def violated(self, scene: Scene) -> Formula:
        return Or(whole & scene.rejects(smaller, seats) for whole, smaller, seats in scene._scaled_down())

    def details(self, states: int, house: int, lambdas: Interval) -> Iterable[Detail]:
        return ((int(house * scale),) for scale in scalings((house,), lambdas))

    def details_given(self, seats: Seats, lambdas: Interval) -> Iterable[Detail]:
        return [()] if any(scalings(seats, lambdas)) else []


class WeakProportionality(ProvableProperty):
    """If every qᵢ is whole, then q is the only outcome in F(v, H)."""

    name = "weak-proportionality"
    summary = "whole quotas are the only outcome"
    symmetric = homogeneous = any_house = True
    window = 2

    def meets_premise(self, trial: Trial) -> bool:
        total = sum(trial.votes)
        return all(vote * trial.house % total == 0 for vote in trial.votes)

    def violations(self, trial: Trial) -> Iterator[Violation]:
        if self.meets_premise(trial) and (affected := differing(trial.seats, quotas := [int(q) for q in trial.quotas])):
            i = affected[0]
            sentence = f"every quota is whole, but {{0}} gets {count(trial.seats[i])} for a quota of {quotas[i]}."
            yield trial.violation(sentence, affected, demanded=quotas)

    def premise(self, scene: Scene) -> Formula:
        return And(quota == k for quota, k in zip(scene.election.quotas, scene.election.seats(), strict=True))

    def violated(self, scene: Scene) -> Formula:
        # Both add up to the house, so where they differ, one state is above and another below.
        gaps = [seat - quota for seat, quota in zip(scene.seats, scene.election.quotas, strict=True)]
        return self.premise(scene) & Or(gap >= 1 for gap in gaps) & Or(gap <= -1 for gap in gaps)


class Homogeneity(ProvableProperty):
    """F(v, H) = F(λv, H) for every λ > 0. A detail is the numerator and the denominator of λ."""

    name = "homogeneity"
    summary = "multiplying every vote by the same factor changes nothing"
    any_house = symmetric = True
    window = 2
    assumptions = ("with a fixed house, the factors 2 and 1/2 stand for all factors",)
    closes_without_ties = False  # A band of ties could hide a change that no single doubling crosses.

    def violations(self, trial: Trial) -> Iterator[Violation]:
        for factor in (2, Fraction(1, 2)):
            votes = [simplest(vote * factor) for vote in trial.votes]
            if trial._passes_quick_test(trial.seats, votes):
                continue
            if (outcomes := trial.outcomes(votes=votes)) is not None and trial.seats not in outcomes:
                affected = differing(outcomes.first, trial.seats)
                sentence = (
                    f"with every vote multiplied by {factor}, {{0}} gets {count(outcomes.first[affected[0]])} "
                    f"instead of {trial.seats[affected[0]]}."
                )
                yield trial.violation(
                    sentence, affected, trial.instance(outcomes.first, votes=votes), demanded=trial.seats
                )

    def _rescaled(self, scene: Scene) -> Election:
        return scene._rescaled()

    def violated(self, scene: Scene) -> Formula:
        changed = scene.rejects(self._rescaled(scene), scene.seats)
        # Along a ray of votes, an outcome holds on intervals that cannot pile up near zero, and a pattern that
        # doubling preserves would have to. That needs linear constraints, or only bounded whole numbers.
        encoding = scene.encoding
        unbounded = any(atom.whole and None in (atom.low, atom.high) for atom in encoding.atoms)
        if not scene._any_house and encoding.has_products and unbounded:
            raise Unsupported("the factor 2 does not stand for all factors in nonlinear integer constraints")
        return changed

    def details(self, states: int, house: int, lambdas: Interval) -> Iterable[Detail]:
        return [(2, 1), (1, 2)]


class Proportional(Conjunction):
    name = "proportional"
    summary = "homogeneity, weak proportionality and proportional consistency together"
    symmetric = takes_lambda = True
    audited = False

    @property
    def parts(self) -> tuple[ProvableProperty, ...]:
        return Homogeneity(), WeakProportionality(), ProportionalConsistency()
