"""Two plain functions, and the questions about them as contracts for CrossHair."""

from itertools import permutations


def hamilton(votes, house):
    total = sum(votes)
    seats = [vote * house // total for vote in votes]
    for i in sorted(range(len(votes)), key=lambda i: -(votes[i] * house % total))[: house - sum(seats)]:
        seats[i] += 1
    return seats


def dhondt(votes, house):
    seats = [0] * len(votes)
    for _ in range(house):
        seats[max(range(len(votes)), key=lambda i: votes[i] / (seats[i] + 1))] += 1
    return seats


def keeps_quota(a: int, b: int, c: int) -> bool:
    """
    pre: a > 0 and b > 0 and c > 0
    post: _
    """
    return all(
        abs(k * (a + b + c) - 4 * vote) < a + b + c for k, vote in zip(hamilton([a, b, c], 4), (a, b, c), strict=True)
    )


def house_monotone(a: int, b: int, c: int, house: int) -> bool:
    """
    pre: a > 0 and b > 0 and c > 0 and 1 <= house <= 12
    post: _
    """
    return all(k <= m for k, m in zip(hamilton([a, b, c], house), hamilton([a, b, c], house + 1), strict=True))


def is_hamilton(a: int, b: int, c: int, house: int) -> bool:
    """
    pre: a > 0 and b > 0 and c > 0 and 1 <= house <= 12
    post: _
    """
    gaps = [vote * house - k * (a + b + c) for vote, k in zip((a, b, c), hamilton([a, b, c], house), strict=True)]
    return all(x - y <= a + b + c for x, y in permutations(gaps, 2))


def is_dhondt(a: int, b: int, c: int, house: int) -> bool:
    """
    pre: a > 0 and b > 0 and c > 0 and a + b + c <= 10**14 and 1 <= house <= 12
    post: _
    """
    pairs = permutations(zip((a, b, c), dhondt([a, b, c], house), strict=True), 2)
    return all(v * (m + 1) >= w * k for (v, k), (w, m) in pairs)
