"""Short adapters around apportionment functions from PyPI, each as function(votes, house) -> seats.

They need: pip install votelib voting apportionment largest-remainder iteround
"""

import apportionment.methods
import iteround
import voting.apportionment
from largest_remainder import LargestRemainder
from rich._ratio import ratio_distribute
from votelib.evaluate import core, proportional


def _votelib(evaluator, votes, house):
    """votelib leaves tied seats to a group. Here they go to its first members."""
    result = evaluator.evaluate(dict(enumerate(votes)), house)
    seats = [result.get(i, 0) for i in range(len(votes))]
    for group, count in result.items():
        for i in sorted(group)[:count] if isinstance(group, core.Tie) else ():
            seats[i] += 1
    return seats


def votelib_hamilton(votes, house):
    return _votelib(proportional.LargestRemainder("hare"), votes, house)


def votelib_dhondt(votes, house):
    return _votelib(proportional.HighestAverages("d_hondt"), votes, house)


def voting_hamilton(votes, house):
    return voting.apportionment.hamilton(votes, house)


def voting_dhondt(votes, house):
    return voting.apportionment.dhondt(votes, house)


def apportionment_hamilton(votes, house):
    return apportionment.methods.compute("hamilton", votes, house)


def apportionment_dhondt(votes, house):
    return apportionment.methods.compute("dhondt", votes, house)


def largest_remainder_hamilton(votes, house):
    return LargestRemainder.round(votes, house)


def iteround_hamilton(votes, house):
    return iteround.saferound([vote * house / sum(votes) for vote in votes], 0)


def rich_ratios(votes, house):
    return ratio_distribute(house, votes)
