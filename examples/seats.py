"""Hamilton's method as it is often written. Floats make it wrong for very large votes; `conform` finds where."""


def split(votes, house):
    quotas = [vote / sum(votes) * house for vote in votes]
    seats = [int(quota) for quota in quotas]
    by_remainder = sorted(range(len(votes)), key=lambda i: seats[i] - quotas[i])
    for i in by_remainder[: house - sum(seats)]:
        seats[i] += 1
    return seats
