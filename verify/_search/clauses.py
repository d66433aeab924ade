"""Propositional problems, for Z3's SAT solver."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

from seatproof.methods._basics import time_left

from .solver import Cores

T = TypeVar("T", bound=Hashable)


class Clauses:
    """A set of clauses, in which any hashable value can be a variable."""

    def __init__(self, deadline: float | None) -> None:
        self._deadline, self._numbers = deadline, dict[Hashable, int]()
        self._lines: list[str] = []
        self._restricted: set[int] = set()

    def _number(self, variable: Hashable) -> int:
        return self._numbers.setdefault(variable, len(self._numbers))

    def add(self, given: Iterable[Hashable], needed: Iterable[Hashable]) -> None:
        """Add the clause that if all of `given` hold, one of `needed` does."""
        if not len(self._lines) % 4096:
            time_left(self._deadline)
        self._restricted.update(numbers := list(map(self._number, given)))
        literals = [*(f"(not x{number})" for number in numbers), *(f"x{self._number(one)}" for one in needed)]
        self._lines.append(f"(assert (or {' '.join(literals)}))")

    def restricts(self, variable: Hashable) -> bool:
        """Whether making this variable true has consequences: some clause has it among its `given`."""
        return self._numbers.get(variable) in self._restricted

    def smallest_core(self, assumed: Sequence[T]) -> list[T] | None:
        """Some of these that cannot hold together, though they can without any one. None if all can.

        The earlier ones are the first to be dropped.
        """
        by_name = {f"x{self._number(one)}": one for one in assumed}
        declared = "".join(f"(declare-const x{number} Bool)" for number in range(len(self._numbers)))
        cores = Cores(declared + "".join(self._lines), self._deadline)
        if (core := cores.among(list(by_name))) is None:
            return None
        for name in list(core):
            if name in core and (smaller := cores.among([other for other in core if other != name])) is not None:
                core = smaller
        return [by_name[name] for name in core]
