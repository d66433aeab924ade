"""The parts that quota-based methods are made of, as plain descriptions."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, get_args

from .._basics import InputError, Interval, one_of, quoted, whole

Rounding: TypeAlias = Literal["down", "up", "nearest"]
By: TypeAlias = Literal["largest-remainder", "smallest-remainder", "largest", "smallest", "order"]

SHIFTS = Interval(0, 1, high_open=True)
"""The values of s that a shift quota may have."""


def parse_quota(text: str) -> Interval | None:
    """The s of the quota V / (H + s), or None for Droop's whole-number quota."""
    if text.startswith("shift-"):
        return Interval.parse(text.removeprefix("shift-"), "The shift s", SHIFTS)
    known = {"hare": Interval(0, 0), "hagenbach-bischoff": Interval(1, 1), "droop": None}
    return known[one_of(text, "quota", (*known, "shift-1/2"))]


def parse_order(items: list[str]) -> tuple[int, ...]:
    """Read a priority order, which lists each of the states 1 to n once."""
    order = tuple(whole(item, "A place in the priority order", 1) for item in items)
    if sorted(order) != list(range(1, len(order) + 1)):
        raise InputError(
            f"A priority order lists each of the states 1 to {len(order)} once, "
            f"as in 3,1,2; not {quoted(','.join(items))}."
        )
    return order


@dataclass(frozen=True)
class Pick:
    """Who gets the missing seats, or who gives up the excess ones."""

    by: By
    all_to_one: bool = False
    """The first state takes or gives all that it can before the next one does. Otherwise one each, in rounds."""
    only_rounded: bool = False
    """Only states that were rounded down gain; only states that were rounded up lose."""
    order: tuple[int, ...] = ()
    """For `by="order"`: states counted from 1. Those not listed follow, in input order."""

    def __post_init__(self) -> None:
        one_of(self.by, "way to pick states", get_args(By))
        if self.order:
            parse_order([str(place) for place in self.order])

    @classmethod
    def parse(cls, text: str, rounded: str) -> Pick:
        """Read `smallest+rounded-up`, `largest+all` or `order-3-1-2`. `rounded` is the word for `only_rounded`."""
        by, *options = (word.strip() for word in text.split("+"))
        order = parse_order(by.split("-")[1:]) if by.startswith("order-") else ()
        for option in options:
            one_of(option, "option", ("each", "all", rounded))
        if "each" in options and "all" in options:
            raise InputError(f"{quoted(text)} asks for both each and all. Choose one.")
        return cls("order" if order else by, "all" in options, rounded in options, order)  # type: ignore[arg-type]

    def text(self, rounded: str) -> str:
        """The text that `parse` reads as this pick."""
        options = [word for word, chosen in (("all", self.all_to_one), (rounded, self.only_rounded)) if chosen]
        return "+".join(["-".join([self.by, *map(str, self.order)]), *options])

    @property
    def shortest_order(self) -> tuple[int, ...]:
        """The order without the states at its end that would follow in those places anyway."""
        return self.order[: max((state for place, state in enumerate(self.order, 1) if state != place), default=0)]

    def places(self, count: int) -> list[int]:
        """Each state's place in the given order."""
        listed = {state - 1: place for place, state in enumerate(self.order)}
        return [listed.get(i, i) for i in range(count)]

    def among(self, states: list[int]) -> Pick:
        """The pick for these states alone, which keep the priorities that they have among themselves."""
        if self.by != "order" or (not self.order and states == sorted(states)):
            return self
        places = self.places(max(states, default=0) + 1)
        ranked = sorted(range(len(states)), key=lambda i: places[states[i]])
        return replace(self, order=tuple(i + 1 for i in ranked))
