"""The one run that is under way: which votes it stands for, and the branches that it leaves for later.

Every decision splits the present cone into parts, follows one and queues the others. So the finished and the
queued cones always cover the scope, by construction. A queued cone is run from the start; it implies the earlier
answers by itself.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import gcd, inf
from traceback import walk_tb
from types import FrameType
from typing import Any, NamedTuple, NoReturn

from .cone import ABOVE, ANY, BELOW, ZERO, Cone, Form

MOST_FLOORS = 3
_MOST_BOUNDS = 250
_MOST_STEPS = 400_000
_MOST_CHOICES = 200

UNWATCHED = frozenset(
    """abc bisect collections _collections_abc contextlib copy copyreg dataclasses enum fractions functools heapq
    importlib _frozen_importlib _frozen_importlib_external numbers numpy operator types typing weakref _weakrefset
    """.split()  # noqa: SIM905
)
"""Libraries that run as they are. They keep no state that matters, and reach a number only through its operators."""
_OURS = ("seatproof.verify._tracing", "seatproof.verify._functions")


def is_watched(module: object) -> bool:
    return not isinstance(module, str) or not (module.partition(".")[0] in UNWATCHED or module.startswith(_OURS))


@contextmanager
def unobserved() -> Iterator[None]:
    """The code that runs in this block is not taken for part of the traced function."""
    tracer = sys.gettrace()
    sys.settrace(None)
    try:
        yield
    finally:
        sys.settrace(tracer)


class TracingStopped(BaseException):
    """The code did something that is not modelled. Catching this does not help it: `Explorer.stop_reason` remains."""


class Restart(BaseException):
    """The unknowns of this size need another coordinate, so its tracing starts again."""


class Branch(NamedTuple):
    cone: Cone
    known: dict[object, int]
    choices: tuple[int, ...]


@dataclass(eq=False, slots=True)
class Comparison:
    """A comparison of two numbers, as the sign of a form."""

    form: Form
    signs: int
    """Those that the form has on any whole votes at all."""
    rounding_decides: bool = False
    """Where the form is zero, rounding may give either sign."""
    sides: tuple[Any, ...] = ()
    """For a shaky one: the two numbers whose difference has the sign of the form."""


class Explorer:
    def __init__(self) -> None:
        self.ufunc: Callable[..., Any] | None = None
        self.outside: Callable[..., Any] = lambda function, *given: function(*given)
        """Calls a function of seatproof's own without tracing it."""
        self.begin(0, exact=False)

    def begin(
        self, states: int, *, exact: bool, affine: bool = False, floors: tuple[tuple[Form, int], ...] = ()
    ) -> None:
        """A new size. With `exact`, floats count as real numbers."""
        self.states, self.exact, self.affine, self.floors = states, exact, affine, floors
        self.width = states + 1 + MOST_FLOORS
        self.one = self.unit(states)
        self.limit: float = inf
        """The totals of votes below which the decisions are those of the real code."""
        self.limited_at = self.failed_at = self.stop_reason = ""
        self.floats = self.ambiguous = self.random = self.restarting = False
        self.steps = 0
        self.shared: dict[object, Any] = {}
        cone = Cone.positive(states + (1 + len(floors)) * affine, self.width, states + affine)
        for i in range(states if affine else 0):
            cone = cone.within(self.combined(1, self.unit(i), -1, self.one), ABOVE | ZERO)
        for place, (form, divisor) in enumerate(floors, states + 1):
            rest = self.combined(1, form, -divisor, self.unit(place))
            cone = cone.within(rest, ABOVE | ZERO).within(self.combined(1, rest, 1 - divisor, self.one), BELOW | ZERO)
        self.waiting = [Branch(cone, {}, ())]
        self.take()
        self.waiting = [Branch(cone, {}, ())]

    def take(self) -> None:
        self.cone, self.known, self._script = self.waiting.pop()
        self._made: tuple[int, ...] = ()
        self.seeded: dict[object, Any] = {}
        """The random generators that this run has seeded so far."""

    def unit(self, place: int) -> Form:
        return tuple(int(i == place) for i in range(self.width))

    @staticmethod
    def combined(a: int, x: Form, b: int, y: Form) -> Form:
        return tuple([a * p + b * q for p, q in zip(x, y, strict=True)])

    def norm(self, form: Form) -> float:
        """The form is at most this times the total of the votes."""
        named = zip(form[self.states + 1 :], self.floors, strict=False)
        rest = sum(abs(k) * self.norm(inner) / divisor for k, (inner, divisor) in named if k)
        return max(map(abs, form[: self.states]), default=0) + abs(form[self.states]) + rest

    def static_signs(self, form: Form) -> int:
        """What follows from every vote being whole and at least 1."""
        varying, least = form[: self.states] + form[self.states + 1 :], sum(form[: self.states + 1])
        rises, falls = max(varying) > 0, min(varying) < 0
        reached = least == 0 or (rises and least < 0) or (falls and least > 0)
        whole = not any(varying) or form[self.states] % gcd(*varying) == 0
        return ABOVE * (rises or least > 0) | BELOW * (falls or least < 0) | ZERO * (reached and whole)

    def place(self) -> str:
        """The line of the traced code that is running."""
        frame: FrameType | None = sys._getframe()
        while frame and not is_watched(frame.f_globals.get("__name__")):
            frame = frame.f_back
        return f"{frame.f_code.co_filename}, line {frame.f_lineno}" if frame else "the function"

    def place_of(self, error: BaseException) -> str:
        frames = [one for one in walk_tb(error.__traceback__) if is_watched(one[0].f_globals.get("__name__"))]
        return f"{frames[-1][0].f_code.co_filename}, line {frames[-1][1]}" if frames else "the function"

    def stop(self, what: str, place: str = "") -> NoReturn:
        self.stop_reason = self.stop_reason or f"{place or self.place()}: {what}"
        raise TracingStopped

    def hold_below(self, total: float) -> None:
        """Bound the total of the votes for a reason that comes from floats alone."""
        if not self.exact:
            self.always_hold_below(total)

    def always_hold_below(self, total: float) -> None:
        """Bound the total of the votes, in exact arithmetic too."""
        if total < self.limit:
            self.limit, self.limited_at = total, self.place()

    def step(self) -> None:
        self.steps += 1
        if self.steps > _MOST_STEPS:
            self.stop(f"it computes more than {_MOST_STEPS:,} different numbers")

    def restart(self, floor: tuple[Form, int] | None = None) -> NoReturn:
        if floor and len(self.floors) == MOST_FLOORS:
            self.stop(f"it rounds more than {MOST_FLOORS} numbers that grow with the votes")
        self.affine, self.floors, self.restarting = True, self.floors + (floor,) * bool(floor), True  # type: ignore[operator]
        raise Restart

    def need(self, form: Form) -> None:
        """A form with a constant needs a coordinate for it. Most code has none, and is quicker without."""
        if not self.affine and form[self.states]:
            self.restart()

    def decide(self, test: Comparison, wanted: int) -> bool:
        """Whether the comparison has one of the wanted signs, where what is known does not tell."""
        if self.stop_reason or self.restarting:
            raise TracingStopped
        self.need(test.form if test.signs not in (BELOW, ZERO, ABOVE) else self.unit(0))
        with unobserved():  # This is most of the work, and none of it is the traced code.
            return self._split(test, wanted)

    def _split(self, test: Comparison, wanted: int) -> bool:
        cone, known, form = self.cone, self.known, test.form
        values = cone.values(form)
        exact = test.signs if test.signs in (BELOW, ZERO, ABOVE) else cone.signs(values)
        rounding_decides = test.rounding_decides and exact & ZERO
        possible = known.get(test, ANY) & (ANY if rounding_decides else exact & test.signs)
        if not possible:
            raise Infeasible
        if not possible & wanted or not possible & ~wanted:
            known[test] = possible
            return bool(possible & wanted)
        if len(cone.bounds) > _MOST_BOUNDS:
            self.stop(f"one path takes more than {_MOST_BOUNDS} decisions, as when a loop searches for a divisor")
        self.ambiguous |= bool(rounding_decides)
        crossings = cone.crossings(values) if exact == ANY else []
        for side in (possible & ~wanted, possible & wanted):
            for signs in (BELOW, ABOVE) if side == BELOW | ABOVE else (side,):
                kept = (signs | ZERO if rounding_decides else signs) & exact
                part = cone if kept == exact else cone.cut(form, kept, values, crossings)
                self.waiting.append(Branch(part, {**known, test: signs}, self._longest()))
        self.cone, self.known, _ = self.waiting.pop()
        return True

    def insist(self, test: Comparison, signs: int) -> None:
        """Give up the part of the cone where a comparison that is not shaky has other signs, as no run gets there."""
        possible = self.cone.signs(self.cone.values(test.form))
        if not possible & signs:
            raise Infeasible
        if possible & ~signs:
            self.cone = self.cone.within(test.form, possible & signs)

    def _longest(self) -> tuple[int, ...]:
        return max(self._made, self._script, key=len)

    def choose(self, count: int) -> int:
        """Each of the numbers below `count`, on a path of its own."""
        if count > _MOST_CHOICES or len(self._made) > _MOST_CHOICES:
            self.stop(f"it has more than {_MOST_CHOICES} choices")
        if len(self._made) < len(self._script):
            chosen = self._script[len(self._made)]
        else:
            chosen = 0
            self.waiting += [Branch(self.cone, dict(self.known), (*self._made, other)) for other in range(1, count)]
        self._made += (chosen,)
        return chosen


class Infeasible(BaseException):
    """The path holds no whole votes."""


explorer = Explorer()
