"""A method and a property written in Python. Use them with `--load examples/python_rules.py`."""

from fractions import Fraction

from seatproof.methods import And, Method, Or, register_method
from seatproof.specs import Property, register_property


@register_method
class RestToSmallest(Method):
    name = "rest-to-smallest"
    summary = "round down; all the rest to the smallest state"
    homogeneous = anonymous = True
    any_house = "linear"

    def outcomes(self, votes, house):
        seats = [int(Fraction(vote * house, sum(votes))) for vote in votes]
        for i, vote in enumerate(votes):
            if vote == min(votes):
                yield [k + (house - sum(seats)) * (j == i) for j, k in enumerate(seats)]

    def admits(self, election, seats):
        votes, floors = election.votes, [election.encoding.floor(quota) for quota in election.quotas]
        states = range(len(votes))
        return Or(And((votes[i] <= votes[j]) & (seats[j] == floors[j]) for j in states if j != i) for i in states)


@register_property
class WithinTwoSeats(Property):
    name = "within-two-seats"
    summary = "no state is two seats or more away from its quota"
    symmetric = homogeneous = any_house = True

    def violations(self, trial):
        for i, quota in enumerate(trial.quotas):
            if abs(trial.seats[i] - quota) >= 2:
                yield trial.violation("{0} is two seats or more away from its quota.", [i])

    def violated(self, scene):
        gaps = [seats - quota for seats, quota in zip(scene.seats, scene.election.quotas, strict=True)]
        return Or((gap >= 2) | (gap <= -2) for gap in gaps)
