"""The state of the tracing: the votes that the current run stands for, and the branches that wait for a run.

Every decision splits the current cone into parts, follows one part and queues the others. So the finished and the
queued cones cover every real run on whole votes, by construction: a part is dropped only where no such run gets there.
For a queued cone the function is run again from its start. The earlier decisions then go the same way as before,
because the cone and its known signs imply their answers.

`unknowns.py` says what the forms and cones are about, and docs/tracer.md has a worked example.

There is one `explorer` in a process. It is a global since the operators of a number take no argument for it.
"""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import gcd, inf
from traceback import walk_stack, walk_tb
from typing import Any, NamedTuple, NoReturn

from .cone import ABOVE, ANY, BELOW, ZERO, Bound, Cone, Form, combined, dot
from .unknowns import Floor, Unknowns

_STDLIB = os.path.dirname(os.__file__)
_MOST_STEPS = 6
"""How often a path may compare the unknown house with yet another number. More is a sign of a loop over the seats."""
_MOST_BOUNDS = 250
"""The decisions of one path. More are a sign of a loop that depends on the votes."""
_MOST_SYMBOLS = 400_000
"""The different numbers that the function may compute at one size, all of which are kept in memory."""
MOST_CHOICES = 200
"""The options of one random choice, and also the choices of one path."""

SIZE_OF_VOTES = "it reads the size of the votes, and not only their proportions"

_UNWATCHED = frozenset(
    """abc bisect collections _collections_abc contextlib copy copyreg dataclasses enum fractions functools heapq
    importlib _frozen_importlib _frozen_importlib_external numbers numpy operator reprlib types typing weakref
    _weakrefset
    """.split()  # noqa: SIM905
)
"""These libraries run as they are. They keep no state that matters, and reach a number only through its operators."""
_OURS = tuple(f"seatproof.verify.{part}" for part in ("_tracing", "_functions", "_proving", "_elections.traced"))


def module_of(namespace: dict[str, Any]) -> str:
    """The name of the module with these globals. A user's own numbers.py, say, must not pass for Python's."""
    name, file = str(namespace.get("__name__")), namespace.get("__file__")
    is_borrowed = name.partition(".")[0] in sys.stdlib_module_names and file and not str(file).startswith(_STDLIB)
    return f"the user's {name}" if is_borrowed else name


def is_watched(module: object) -> bool:
    """Whether the code of the module with this name counts as part of the traced function."""
    return not isinstance(module, str) or not (module.partition(".")[0] in _UNWATCHED or module.startswith(_OURS))


@contextmanager
def unobserved() -> Iterator[None]:
    """The code that runs in this block is not taken for part of the traced function."""
    trace_function = sys.gettrace()
    sys.settrace(None)
    try:
        yield
    finally:
        sys.settrace(trace_function)


@contextmanager
def only_as_modelled(name: str) -> Iterator[None]:
    """Stop the tracing at any exception in a model, which the traced code could otherwise take for the library's own.

    A model's signature therefore lists all the arguments that it accepts. Where the library itself refuses the call,
    running the real function on a point of the path shows that.
    """
    try:
        yield
    except Exception as error:
        explorer.stop(f"this call of `{name}` is not modelled ({error})")


class TracingStopped(BaseException):
    """The code did something that is not modelled. Catching this does not help it, as `stop_reason` stays set."""


class Restart(BaseException):
    """The cones of this size need another coordinate, so its tracing starts again."""


class Infeasible(BaseException):
    """No real run on whole votes takes the current path, so it is dropped."""


class Branch(NamedTuple):
    """A path that waits for its run: its votes, the answers known on it, and the choices that it starts with."""

    cone: Cone
    known: dict[object, int]
    choices: tuple[int, ...]


@dataclass(eq=False, slots=True)
class SignTest:
    """A comparison of two numbers, reduced to the sign of a form. A path keeps one answer for each such object."""

    form: Form
    """It is empty where the comparison has none. Tracing then stops, unless `signs` settle the answer."""
    signs: int
    """The signs that the form can have on any whole votes at all."""
    rounding_decides: bool = False
    """The form can be zero, and where it is, rounding may give the computed difference any sign."""
    sides: tuple[Any, ...] = ()
    """Where rounding decides and neither is a constant: the two numbers whose difference has the sign of the form."""


def _sides(possible: int, wanted: int) -> list[int]:
    """The possible signs, in a group for each branch, with wanted ones last."""
    sides: list[int] = []
    for side in filter(None, (possible & ~wanted, possible & wanted)):
        # The two sides of `!=` are not convex together, so each is a branch of its own.
        sides += (BELOW, ABOVE) if side == BELOW | ABOVE else (side,)
    return sides


class Explorer(Unknowns):
    """It explores the paths of one function at one size, depth first. `begin` starts a size, and `enter` a path."""

    def __init__(self) -> None:
        self.ufunc: Callable[..., Any] | None = None
        """The model of NumPy's ufuncs, once the traced code has reached NumPy."""
        self.outside: Callable[..., Any] = lambda function, *args: function(*args)
        """This calls a function of seatproof's own without tracing it."""
        self.real_behind: Callable[[Any], Any] = lambda value: value
        """The object in whose place the traced code got this one. For anything else, it is the value itself."""
        self.is_text_for_a_decimal: Callable[[Any, object], bool] = lambda _frame, _number: False
        """Whether a frame that asks for the text of a stand-in is at `Decimal(str(number))`."""
        self._serial, self._blamed = 0, ""
        self.begin(0, exact=False)

    def begin(self, states: int, *, exact: bool, affine: bool = False, any_house: bool = False) -> None:
        """Forget all paths, and queue one that holds all positive votes of this many states.

        With `exact`, floats count as real numbers. `declare` explains the other options.
        """
        self.declare(states, affine=affine, any_house=any_house)
        self.exact, self.needs_constant = exact, affine
        self.limit: float = inf
        """The decisions are those of the real code while the total of the votes is below this. In a trace for every
        house, that total is multiplied by the house."""
        self.limited_at = self.failed_at = self.stop_reason = ""
        """The line that set the limit, the last line that raised an exception, and why the tracing has stopped."""
        self.floats = self.ambiguous = self.random = False
        """Whether the code computes in floats, whether rounding decides some path, and whether chance does."""
        self.decimals = False
        """The code computes in Decimals. They are rounded too, so `floats` is then set as well."""
        self.has_drawn = False
        """The code has called a generator that it did not seed, whether or not that decided anything."""
        self.names: set[str] = set()
        """The global variables that the code reads."""
        self.made_arrays = self.wraps_arrays = False
        """Whether the code has made an array such as `numpy.zeros`, and whether those can take stand-ins."""
        self.restarting = False
        """`Restart` has been raised. This stays set even if the traced code catches it."""
        self.paths, self._last_serial = 0, self._serial + _MOST_SYMBOLS
        self.shared: dict[object, Any] = {}
        """What all paths of this size share: constants, comparisons, and how the shared random generators are used."""
        self.waiting = [Branch(self.all_votes(), {}, ())]
        self.enter(self.waiting[0])  # This only sets the attributes. The branch stays queued for the first run.

    def begin_again(self) -> None:
        """Forget all paths after a `Restart`, and keep what that has asked for."""
        wraps_arrays = self.wraps_arrays
        self.begin(self.states, exact=self.exact, affine=self.needs_constant, any_house=self.any_house)
        self.wraps_arrays = wraps_arrays

    def enter(self, branch: Branch) -> None:
        """Make this branch the current path, before the function is run for it."""
        self.cone, self.known, self._planned_choices = branch
        """`known` is what this path has settled: the signs that each comparison may still have, and the result of each
        rounding that was made on it, under the serial of the rounded number.
        It also counts the steps through an unknown house."""
        self._choices: tuple[int, ...] = ()
        self.seeded: dict[object, Any] = {}
        """The random generators that this run has seeded so far."""
        self.drawn_seeds: list[object] = []
        """The random numbers that this run has used as seeds."""

    def place(self, error: BaseException | None = None) -> str:
        """The file and line of the traced code that is running, or else that raised this error."""
        if self._blamed:
            return self._blamed
        frames = walk_stack(sys._getframe()) if error is None else reversed(list(walk_tb(error.__traceback__)))
        for frame, line in frames:
            if is_watched(frame.f_globals.get("__name__")):
                return f"{frame.f_code.co_filename}, line {line}"
        return "the function"

    @contextmanager
    def blaming_the_caller(self) -> Iterator[None]:
        """In this block, messages name the line that is running now, and no line of the code that it calls."""
        with unobserved():
            before, self._blamed = self._blamed, self.place()
        try:
            yield
        finally:
            self._blamed = before

    def stop(self, what: str, place: str = "") -> NoReturn:
        """End the tracing of this size, whose verdict is then `unknown`. The first reason is the one that is kept."""
        self.stop_reason = self.stop_reason or f"{place or self.place()}: {what}"
        raise TracingStopped

    def limit_total(self, total: float, *, even_if_exact: bool = False) -> None:
        """Let the trace hold only for totals of votes below this one.

        Where floats count as real numbers, their limits are ignored. A limit with another cause sets `even_if_exact`.
        """
        if total < self.limit and (even_if_exact or not self.exact):
            self.limit, self.limited_at = total, self.place()

    def new_serial(self) -> int:
        """A number for a new symbol, which no other symbol in this process has had."""
        self._serial += 1
        if self._serial > self._last_serial:
            self.stop(f"it computes more than {_MOST_SYMBOLS:,} different numbers")
        return self._serial

    def require_constant(self) -> None:
        """Have this size traced again if its cones have no coordinate for the constant. Most code needs none."""
        if not self.affine:
            self.needs_constant = self.restarting = True
            raise Restart

    def name_floor(self, floor: Floor) -> Form:
        """The form of the unknown that stands for this floor."""
        self.require_constant()
        if floor not in self.floors:
            if len(self.floors) == self.most_floors:
                self.stop(f"it rounds more than {self.most_floors} numbers that grow with the votes or the house")
            self.floors.append(floor)
        return self.unit(self.states + 1 + self.floors.index(floor))

    def restart_with_wrapped_arrays(self) -> None:
        """Restart if C code that asks a stand-in for its number may be writing it into an array of ordinary numbers.

        Such arrays stay real until then, as all of NumPy works on a real one, and quickly.
        """
        if self.made_arrays and not self.wraps_arrays:
            self.wraps_arrays = self.restarting = True
            raise Restart

    def require_coordinates(self, form: Form) -> None:
        """See to it that the current cone has every coordinate that occurs in the form."""
        if form[self.states]:
            self.require_constant()
        if self.floors:
            with unobserved():
                self.cone = self.with_floors(self.cone, form)

    def decide(self, comparison: SignTest, wanted: int) -> bool:
        """Whether the comparison has one of the wanted signs. If it can go both ways, the path forks here."""
        if self.stop_reason or self.restarting:  # The traced code has caught the exception that said so.
            raise TracingStopped
        if not comparison.form:
            self.stop(SIZE_OF_VOTES)
        self.require_coordinates(comparison.form)
        with unobserved():  # This is most of the work, and none of it is the traced code.
            # With a given house every form is whole. One without a constant is left alone, so that it does not get one.
            is_whole = self.is_whole(comparison.form) if self.any_house else bool(comparison.form[self.states])
            if is_whole and not comparison.rounding_decides:
                return self._split_whole(comparison, wanted)
            return self._split(comparison, wanted)

    def _split(self, comparison: SignTest, wanted: int) -> bool:
        cone, known, form = self.cone, self.known, comparison.form
        values = cone.values(form)
        exact_signs = cone.signs(values)
        rounding_decides = comparison.rounding_decides and bool(exact_signs & ZERO)
        # A sign is possible if this path has not ruled it out, and if votes of the cone and whole votes can give it.
        # Where the cone holds a tie that rounding decides, the computed sign can be any.
        possible = known.get(comparison, ANY) & (ANY if rounding_decides else exact_signs & comparison.signs)
        if not possible:
            raise Infeasible
        if not possible & wanted or not possible & ~wanted:
            known[comparison] = possible
            return bool(possible & wanted)
        self.ambiguous |= rounding_decides
        crossings = cone.crossings(values) if exact_signs == ANY else []
        parts = {}
        for signs in _sides(possible, wanted):
            # Where rounding decides, the votes that tie exactly belong to every branch.
            kept = (signs | ZERO if rounding_decides else signs) & exact_signs
            parts[signs] = cone if kept == exact_signs else cone.cut(form, kept, values, crossings)
        return self._fork(comparison, wanted, parts)

    def _split_whole(self, comparison: SignTest, wanted: int) -> bool:
        """`_split` for a whole number such as the seats left over. No part holds values between two whole numbers.

        A cone knows nothing else of what is whole. Without this it would make paths for half a seat.
        """
        cone, form = self.cone, comparison.form
        sides = _sides(self.known.get(comparison, ANY) & comparison.signs, wanted)
        parts = {signs: part for signs in sides if (part := cone.part(*self._tightened(form, signs))) is not None}
        if not parts:
            raise Infeasible
        # A ray without a constant is a direction in which the votes of the path go on for ever.
        if self.any_house and len(parts) > 1 and any(dot(form, ray) for ray in cone.rays if not ray[self.states]):
            number = form[: self.states], form[self.states + 1 :]
            self.known[number] = self.known.get(number, 0) + 1
            if self.known[number] > _MOST_STEPS:
                self.stop("it goes through the house seat by seat")
        return self._fork(comparison, wanted, parts)

    def _tightened(self, form: Form, signs: int) -> Bound:
        """The same condition on a whole form, but with the nearest value that it can have as the bound."""
        step = gcd(*form[: self.states], *form[self.states + 1 :])
        lowest_natural = form[self.states] % step
        if signs & ABOVE:
            nearest = lowest_natural if lowest_natural or signs & ZERO else step
        else:
            nearest = 0 if signs & ZERO and not lowest_natural else lowest_natural - step
        return combined(1, form, -nearest, self.one), signs | ZERO

    def _fork(self, comparison: SignTest, wanted: int, parts: dict[int, Cone]) -> bool:
        """Queue a branch for each of these signs of the comparison, and let this run go on in the last."""
        if len(self.cone.bounds) > _MOST_BOUNDS:
            self.stop(f"one path takes more than {_MOST_BOUNDS} decisions, as when a loop searches for a divisor")
        # The branches must repeat the random choices made so far, and any that were planned and are still to come.
        choices = max(self._choices, self._planned_choices, key=len)
        self.waiting += [Branch(part, {**self.known, comparison: signs}, choices) for signs, part in parts.items()]
        self.cone, self.known, _ = self.waiting.pop()
        return bool(self.known[comparison] & wanted)

    def choose_part(self, key: object, parts: Callable[[], dict[Any, Cone]]) -> Any:
        """One of some results, each of which is possible in its own part of the cone, and gets a path there.

        The parts must cover the cone, and may overlap. `key` must tell this choice from the others of a run.
        """
        if key not in self.known:
            choices = max(self._choices, self._planned_choices, key=len)
            self.waiting += [Branch(part, {**self.known, key: result}, choices) for result, part in parts().items()]
            self.cone, self.known, _ = self.waiting.pop()
        return self.known[key]

    def restrict(self, form: Form, signs: int) -> None:
        """Drop the part of the cone where the form has other signs. The caller knows that no real run gets there."""
        if (part := self.with_floors(self.cone, form).part(form, signs)) is None:
            raise Infeasible
        self.cone = part

    def choose(self, count: int) -> int:
        """A number below `count`, for a choice that the votes do not decide. Each number gets a path of its own."""
        if count > MOST_CHOICES or len(self._choices) > MOST_CHOICES:
            self.stop(f"it has more than {MOST_CHOICES} choices")
        if len(self._choices) < len(self._planned_choices):
            chosen = self._planned_choices[len(self._choices)]
        else:
            chosen = 0
            self.waiting += [Branch(self.cone, dict(self.known), (*self._choices, other)) for other in range(1, count)]
        self._choices += (chosen,)
        return chosen


explorer = Explorer()
