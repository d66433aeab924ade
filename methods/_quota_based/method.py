"""Quota-based methods: round each quota, then add the missing seats or remove the excess ones.

With V votes in all and H seats, a state's quota is v·(H + s) / V. The shift s is 0 for Hare's quota and 1 for
Hagenbach-Bischoff's. Droop's quota is v / (⌊V / (H + 1)⌋ + 1). A state's *remainder* is its quota less its rounded
quota, and so is negative if it was rounded up.

The exact code hands the seats out along a ranking. The constraints say of each pair that neither was served out of
turn.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import get_args

from .._base import Argument, Election, Lemma, Limits, Outcomes, ProvableMethod, ProvablePairwise, tied_block
from .._basics import Exact, InputError, Interval, in_lowest_terms, one_of
from .._terms import And, Encoding, Formula, Iff, Implies, Not, Ratio, Sum, Term, formula, ratio
from .distribution import all_to_one, one_each
from .parts import Pick, Rounding, parse_quota

_LARGEST_REMAINDER = Pick("largest-remainder")
_SMALLEST_REMAINDER = Pick("smallest-remainder")


@dataclass(frozen=True, repr=False, kw_only=True)
class QuotaMethod(ProvablePairwise):
    """A method made of a quota, a rounding, and two rules that settle the difference from the house.

    `quota` is "hare", "droop", "hagenbach-bischoff" or "shift-S". The defaults give Hamilton's method.
    """

    name: str = ""
    quota: str = "hare"
    rounding: Rounding = "down"
    missing: Pick = _LARGEST_REMAINDER
    excess: Pick = _SMALLEST_REMAINDER
    _limits: Limits | None = None
    _any_quotas: bool = False
    """The constraints take any positive numbers that rise with the votes for Droop's quotas. Only proofs set it."""

    def __post_init__(self) -> None:
        one_of(self.rounding, "rounding", get_args(Rounding))
        if not self._close and (self.missing.only_rounded or self.excess.only_rounded):
            raise InputError(
                f"With the {self.quota} quota there may be too few states that were rounded down or up. "
                "Leave that option out, or use the hare or a shift quota."
            )
        shift = self._shift
        self._derive(
            # `dataclasses.replace` hands on a name that spells out the old parts.
            name=self.name if self.name and not self.name.startswith("parts:") else self._spelled_out(),
            homogeneous=shift is not None,
            whole_votes=shift is None,
            anonymous="order" not in (self.missing.by, self.excess.by) and self._limits is None,
            any_house=None if shift is None and not self._any_quotas else "linear",
            parameter=None if shift is None or shift.point is not None else shift,
        )

    def _spelled_out(self) -> str:
        """The name under which `get_method` makes this method from its parts."""
        missing, excess = self.missing.text("rounded-down"), self.excess.text("rounded-up")
        return f"parts:quota={self.quota},rounding={self.rounding},missing={missing},excess={excess}"

    @cached_property
    def _shift(self) -> Interval | None:
        """The shift s of the quota, or None for Droop's."""
        return parse_quota(self.quota)

    @property
    def _close(self) -> bool:
        """The quotas add up to at least H and less than H + 1."""
        return self._shift is not None and self._shift.point != 1

    @property
    def _one_seat_over(self) -> bool:
        """The quotas add up to exactly H + 1, and are rounded down without limits.

        If all are whole, there is one seat too many. Otherwise fewer seats are missing than there are remainders.
        """
        return self.quota == "hagenbach-bischoff" and self.rounding == "down" and not self._limits

    # Exact.

    def _scaled_quotas(self, votes: Sequence[Exact], house: int) -> tuple[Sequence[Exact], Exact]:
        """The quotas as numerators over one denominator."""
        if self._shift is None:
            return votes, sum(votes) // (house + 1) + 1
        whole, size = in_lowest_terms(votes), house + self._shift.low
        return [vote * size.numerator for vote in whole], sum(whole) * size.denominator

    def _initial_seats(self, quotas: Sequence[Exact], unit: Exact) -> list[int]:
        """Each quota / unit, rounded and then brought within the state's limits."""
        if self.rounding == "nearest":
            seats = [(2 * quota + unit) // (2 * unit) for quota in quotas]
        else:
            seats = [quota // unit if self.rounding == "down" else -(-quota // unit) for quota in quotas]

        for i, (low, high) in enumerate(self._limits or ()):
            seats[i] = max(low, seats[i] if high is None else min(seats[i], high))
        return seats

    def _room(self, seats: Sequence[int], gap: int) -> dict[int, int]:
        """The most seats that each state may gain, if `gap` are missing, and otherwise the most that it may lose."""
        limits = self._limits or ((0, None),) * len(seats)
        if gap > 0:
            return {i: gap if high is None else high - seats[i] for i, (_, high) in enumerate(limits)}
        return {i: seats[i] - low for i, (low, _) in enumerate(limits)}

    def outcomes(self, votes: Sequence[Exact], house: int) -> Outcomes:
        quotas, unit = self._scaled_quotas(votes, house)
        seats = self._initial_seats(quotas, unit)
        remainders = [quota - k * unit for quota, k in zip(quotas, seats, strict=True)]

        gap = house - sum(seats)
        pick, sign = (self.missing, 1) if gap > 0 else (self.excess, -1)
        room = self._room(seats, gap)
        if pick.only_rounded:
            room = {i: space for i, space in room.items() if sign * remainders[i] > 0}
        measure = remainders if "remainder" in pick.by else quotas
        if pick.by == "order":
            measure = pick.places(len(seats))
        rank = [-size for size in measure] if pick.by.startswith("largest") else measure
        sure, ties = (all_to_one if pick.all_to_one else one_each)(abs(gap), rank, room)
        for i, amount in sure.items():
            seats[i] += sign * amount
        signed = ([(states, [sign * amount for amount in amounts]) for states, amounts in tie] for tie in ties)
        return Outcomes(tied_block(seats, groups) for groups in signed)

    # Constraints.

    def _rounded(self, election: Election, state: int) -> tuple[Term, Term]:
        """The state's rounded quota and remainder."""
        election, state = election._behind(state)
        encoding = election.encoding

        def define() -> list[tuple[Term, Term]]:
            round_off = {"down": encoding.floor, "up": encoding.ceil, "nearest": encoding.nearest}[self.rounding]
            rounded = []
            for i, quota in enumerate(self._quotas(election)):
                start = round_off(quota)
                if self._limits:
                    low, high = self._limits[i]
                    start = encoding.maximum(low, start if high is None else encoding.minimum(start, high))
                rounded.append((start, quota - start))
            return rounded

        return encoding.once((self.quota, self.rounding, self._limits, election), define)[state]

    def _quotas(self, election: Election) -> Sequence[Term]:
        """Each state's quota, as this method defines it."""
        encoding = election.encoding
        if self._any_quotas:
            quotas = [encoding.rising("quota", vote) for vote in election.votes]
            encoding.assume(*(quota > 0 for quota in quotas))
            return quotas
        if self._shift is None:
            unit = encoding.floor(election.total / (election.size + 1)) + 1
            return [ratio(vote, unit, (0, election.size + 1)) for vote in election.votes]
        if self._shift.point == 0:
            return election.quotas
        s = encoding.parameter(self._shift)
        extras = [_times(s, share) for share in election.shares]
        if election.complete and s.value is None:
            encoding.assume(Sum(extras) == s)  # True of the products, and lost where they are relaxed.
        return [quota + extra for quota, extra in zip(election.quotas, extras, strict=True)]

    def _sides(self) -> list[tuple[Pick, int]]:
        """The adjustments that can happen, each with its sign.

        Quotas that add up to less than H + 1 cannot round down to more than H, nor can H or more round up to less.
        """
        gains, losses = (self.missing, 1), (self.excess, -1)
        if not self._close or self.rounding == "nearest":
            return [gains, losses]
        return [gains] if self.rounding == "down" else [losses]

    def _deviation(self, election: Election, seats: Sequence[Term], i: int) -> Term | None:
        """Quota less seats, where the method is Hamilton's and the house is fixed; else None.

        Its outcomes are those in which no two deviations are more than 1 apart: they add up to 0, so each is then
        within 1, and a state that was rounded up has a remainder no smaller than one that was not. That needs no
        floors.
        """
        plain = (self.quota, self.rounding, self.missing, self._limits) == ("hare", "down", _LARGEST_REMAINDER, None)
        return election.quotas[i] - seats[i] if plain and election.house.value is not None else None

    def _has_room(self, seats: Sequence[Term], i: int, sign: int) -> Formula:
        """The state's limits let it gain a seat, for the sign 1, or lose one, for -1."""
        low, high = self._limits[i] if self._limits else (0, None)
        return seats[i] > low if sign < 0 else formula(high is None or seats[i] < high)

    def state_ok(self, election: Election, seats: Sequence[Term], i: int) -> Formula:
        """The state is within its limits, and differs from its rounded quota only in a way that the method allows."""
        if (gap := self._deviation(election, seats, i)) is not None:
            return (gap < 1) & (gap > -1)
        start, remainder = self._rounded(election, i)
        low, high = self._limits[i] if self._limits else (0, None)
        facts = [seats[i] >= low, formula(high is None or seats[i] <= high)]
        picks = {sign: pick for pick, sign in self._sides()}
        for sign in (1, -1):
            change, pick = (seats[i] - start) * sign, picks.get(sign)
            if pick is None:
                facts.append(change <= 0)
                continue
            if pick.only_rounded:
                facts.append(Implies(change > 0, remainder * sign > 0))
            if self._close and not pick.all_to_one:
                # Each state that was rounded the other way accounts for less than a seat: one round is enough.
                facts.append(change <= 1)
        if self._one_seat_over:
            facts.append(Implies(seats[i] < start, (remainder == 0) & (seats[i] >= start - 1)))
            if self.missing == _LARGEST_REMAINDER:
                facts.append(Implies(seats[i] > start, (remainder > 0) & (seats[i] <= start + 1)))
        return And(facts)

    def pair_ok(self, election: Election, seats: Sequence[Term], i: int, j: int) -> Formula:
        """If i was adjusted and j could have been instead, or once more, then it was i's turn."""
        if (gap := self._deviation(election, seats, i)) is not None:
            return gap - 1 <= election.quotas[j] - seats[j]
        (start_i, _), (start_j, remainder_j) = self._rounded(election, i), self._rounded(election, j)
        change_i, change_j = seats[i] - start_i, seats[j] - start_j
        facts = [Not((change_i > 0) & (change_j < 0))]
        if self._one_seat_over:  # This follows from the sum of the quotas, which a window does not know.
            facts.append(Implies(change_i < 0, (change_j == 0) & (remainder_j == 0)))
        for pick, sign in self._sides():
            a, b = change_i * sign, change_j * sign
            first = self._comes_first(pick, election, i, j)
            if pick.all_to_one:
                in_turn = first & Implies(b > 0, ~self._has_room(seats, i, sign))
            else:
                in_turn = (a <= b + 1) & Implies(a > b, first)
            waiting = self._has_room(seats, j, sign) & (not pick.only_rounded or remainder_j * sign > 0)
            facts.append(Implies((a > 0) & waiting, in_turn))
        return And(facts)

    def _comes_first(self, pick: Pick, election: Election, i: int, j: int) -> Formula:
        """The pick may serve state i before state j. In a tie, either may come first."""
        if pick.by == "order":
            places = pick.places(len(election))
            return formula(places[i] < places[j])
        a, b = (self._rounded(election, k)[1] if "remainder" in pick.by else election.votes[k] for k in (i, j))
        return a >= b if pick.by.startswith("largest") else a <= b

    @property
    def orders(self) -> set[tuple[int, ...]] | None:
        return None if self._limits else {pick.shortest_order for pick, _ in self._sides() if pick.by == "order"}

    def arguments(self, prop: str, states: int | None) -> Iterator[Argument]:
        if self._shift is None and not self._any_quotas and prop in ("concordance", "balance", "anonymity"):
            lemma = Lemma("for one total and house, quotas are positive and rise with the votes", _quotas_fall)
            yield Argument("any quota in place of Droop's", "", [lemma], replace(self, _any_quotas=True))

    def among(self, states: Sequence[int]) -> ProvableMethod:
        missing, excess = self.missing.among(list(states)), self.excess.among(list(states))
        if (missing, excess) == (self.missing, self.excess):
            return self
        name = f"priority:{','.join(map(str, missing.order))}" if self.name.partition(":")[0] == "priority" else ""
        return replace(self, name=name, missing=missing, excess=excess)

    def at(self, value: Exact) -> ProvableMethod:
        name = f"shift-quota:{value}" if self.name.startswith("shift-quota:") else ""
        return replace(self, name=name, quota=f"shift-{value}")

    def within(self, limits: Limits) -> ProvableMethod:
        return replace(self, _limits=limits)

    def check_states(self, count: int) -> None:
        for pick in (self.missing, self.excess):
            if pick.order and len(pick.order) != count:
                raise InputError(
                    f"The priority order lists {len(pick.order)} states, but there are {count}. List each once."
                )


def _times(shift: Term, share: Term) -> Term:
    """The product, multiplied out. A merged state's is then the sum of two others, also where products are relaxed."""
    if isinstance(share, Ratio) or len(share.parts) < 2:
        return shift * share
    return Sum(shift * Term({atom: 1}) * factor for atom, factor in share.parts.items()) + shift * share.constant


def _quotas_fall(encoding: Encoding) -> None:
    """The negation of a lemma: votes divided by one unit of at least 1 are positive, and keep their order."""
    unit, quota, other = encoding.real(1), encoding.real(), encoding.real()
    encoding.assume(quota * unit > 0, ~((quota > 0) & Iff(quota * unit >= other * unit, quota >= other)))
