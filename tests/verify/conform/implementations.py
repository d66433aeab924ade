"""Functions to test, right and wrong. None of them uses seatproof."""

from fractions import Fraction


def _largest_remainders(votes, house, key):
    total = sum(votes)
    seats = [vote * house // total for vote in votes]
    ranking = sorted(range(len(votes)), key=lambda i: key(votes[i] * house % total, total, i), reverse=True)
    for i in ranking[: house - sum(seats)]:
        seats[i] += 1
    return seats


def _highest_claims(votes, house, claim, order=list):
    seats = [0] * len(votes)
    claims = [claim(vote, 0) for vote in votes]
    for _ in range(house):
        i = max(order(range(len(votes))), key=claims.__getitem__)
        seats[i] += 1
        claims[i] = claim(votes[i], seats[i])
    return seats


def hamilton_first(votes, house):
    return _largest_remainders(votes, house, lambda rest, total, i: (rest, -i))


def hamilton_last(votes, house):
    return _largest_remainders(votes, house, lambda rest, total, i: (rest, i))


def webster_first(votes, house):
    return _highest_claims(votes, house, lambda vote, k: Fraction(vote, 2 * k + 1))


def webster_last(votes, house):
    return _highest_claims(votes, house, lambda vote, k: Fraction(vote, 2 * k + 1), reversed)


def hill(votes, house):
    return _highest_claims(votes, house, lambda vote, k: Fraction(vote * vote, k * (k + 1)) if k else float("inf"))


def by_position(votes, house):
    return _largest_remainders(votes, house, lambda rest, total, i: -i)


def rounded_remainders(votes, house):
    return _largest_remainders(votes, house, lambda rest, total, i: round(Fraction(rest, total), 6))


def double_remainders(votes, house):
    return _largest_remainders(votes, house, lambda rest, total, i: rest / total)


def double_quotas(votes, house):
    return _largest_remainders(votes, house, lambda rest, total, i: votes[i] * house / total % 1)


def double_hill(votes, house):
    return _highest_claims(votes, house, lambda vote, k: vote / (k * (k + 1)) ** 0.5 if k else float("inf"))


def wrong_total_on_ties(votes, house):
    return list(map(max, hamilton_first(votes, house), hamilton_last(votes, house)))


def hang_on_ties(votes, house):
    while hamilton_first(votes, house) != hamilton_last(votes, house):
        pass
    return hamilton_first(votes, house)


def wrong_first_divisor(votes, house):
    return _highest_claims(votes, house, lambda vote, k: vote / Fraction(2 * k + 1 if k else "1.4"))
