"""Hamilton's method as a user would write it, for tests that plant a fault around it."""


def hamilton(votes, house):
    total = sum(votes)
    seats = [vote * house // total for vote in votes]
    for i in sorted(range(len(votes)), key=lambda i: -(votes[i] * house % total))[: house - sum(seats)]:
        seats[i] += 1
    return seats
