"""Running the traced code with models in place of libraries.

Python's trace function reports each piece of code as it is first entered. The globals that it names are admitted at
that moment, so this also covers the modules that the function imports. Everything is put back afterwards.
"""

from __future__ import annotations

import builtins
import dis
import gc
import re
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import pairwise
from types import CodeType, FrameType
from typing import Any

from .reachable import ABSENT, Reachable
from .symbolic import explorer, is_watched, unobserved

_QUIET_ERRORS = (TypeError, AttributeError, NotImplementedError)
"""A stand-in may raise these where a real number would not."""


def _may_be_a_number(operand: dis.Instruction, space: dict[str, Any]) -> bool:
    """Whether the last operand of an `is` may be a number, and not a marker such as None or `Mode.UP`.

    Each Python has instructions of its own, so this goes by their families. Any other may load anything.
    """
    if "CONST" in operand.opname:
        return bool(re.match(r"-?\d", operand.argrepr))
    if "GLOBAL" in operand.opname:
        return type(space.get(operand.argval)) in (int, float, Fraction)
    return not ("ATTR" in operand.opname and operand.argval[:1].isupper())


class Instrumentation:
    """A context in which the traced function can be run, once for each path."""

    def __init__(self) -> None:
        self.reachable = Reachable()
        self.caught = ""
        """Where this run met an error that a stand-in may have caused."""
        self._codes: dict[int, tuple[CodeType, bool]] = {}
        self._names: set[tuple[int, str]] = set()
        self._spaces: set[int] = set()
        self._import = builtins.__import__

    def _enter(self, frame: FrameType) -> bool:
        """Prepare all that this code names. Gives whether it can catch an exception."""
        code, space = frame.f_code, frame.f_globals
        module = str(space.get("__name__"))
        if not is_watched(module):
            return False
        self._spaces.add(id(space))
        # Generated code, the standard library and seatproof's own use `is` only on objects that are no numbers.
        trusted = module.partition(".")[0] in {*sys.stdlib_module_names, "seatproof"}
        trusted |= code.co_filename == "<string>" and code.co_name.startswith("__")
        for before, one in pairwise(dis.get_instructions(code)):  # The first only sets up the frame.
            place = f"{code.co_filename}, line {one.positions and one.positions.lineno}"
            if one.opcode in dis.hasname and not re.search("ATTR|METHOD|IMPORT", one.opname):
                self._global(space, one.argval, place)
            elif trusted:
                continue
            elif one.opname == "IS_OP" and (one.is_jump_target or _may_be_a_number(before, space)):
                explorer.stop("it compares with `is`, which tells equal numbers apart", place)
            elif "ATTR" in one.opname and one.argval in ("__globals__", "f_globals", "__builtins__", "__class__"):
                explorer.stop(f"it uses `{one.argval}`", place)
        return bool(code.co_exceptiontable)

    def _global(self, space: dict[str, Any], name: str, place: str) -> None:
        if (id(space), name) in self._names:
            return
        self._names.add((id(space), name))
        reachable = self.reachable
        reachable.state.where = place, name
        if name in space:
            reachable.replace(space[name], partial(space.__setitem__, name))
        elif (model := reachable.admit(real := getattr(builtins, name, None))) is not real:
            space[name] = model  # A global hides the built-in from this module only.
            reachable.undo.append(partial(space.__delitem__, name))
        reachable.state.watch(lambda: [space.get(name, ABSENT)])

    def _on_call(self, frame: FrameType, _event: str, _argument: Any) -> Any:
        try:
            catches = self._codes[id(frame.f_code)][1]
        except KeyError:
            catches = self._enter(frame)
            self._codes[id(frame.f_code)] = frame.f_code, catches  # While the code is held, no other gets its id.
        if not catches:
            return None
        frame.f_trace_lines = False
        return self._on_event

    def _on_event(self, frame: FrameType, event: str, argument: Any) -> Any:
        if event == "exception" and issubclass(argument[0], _QUIET_ERRORS) and not self.caught:
            self.caught = f"{frame.f_code.co_filename}, line {frame.f_lineno}"
        return self._on_event

    def _imported(self, name: str, space: Any = None, *rest: Any, **options: Any) -> Any:
        with unobserved():
            module = self._import(name, space, *rest, **options)
            return self.reachable.admit(module) if id(space) in self._spaces else module

    def run(self, call: Callable[[], Any]) -> Any:
        self.caught, before = "", sys.gettrace()
        collecting = gc.isenabled()
        gc.disable()  # A collection would run destructors that have nothing to do with the function.
        sys.settrace(self._on_call)
        try:
            result = call()
            if sys.gettrace() is None:  # Python drops a trace function that raises, as it does when the stack is full.
                explorer.stop("it catches an error that ended the watch over its code", self.reachable.state.where[0])
            return result
        finally:
            sys.settrace(before)
            if collecting:
                gc.enable()

    def __enter__(self) -> Instrumentation:
        explorer.outside = self.reachable.call_outside
        builtins.__import__ = self._imported  # type: ignore[assignment]
        return self

    def __exit__(self, *_: object) -> None:
        builtins.__import__ = self._import
        for undo in reversed(self.reachable.undo):
            undo()
