"""Running the traced code with models in place of libraries.

Python's trace function reports each piece of code as it is first entered. At that moment the globals that it names are
*admitted*: replaced by their models and watched for state, as `reachable.py` describes. So this also covers the modules
that the function imports. The code is also searched for the few things that a stand-in cannot notice. Two of them
have to be watched as they run, which `identity.py` and `by_name.py` explain.
"""

import builtins
import dis
import gc
import re
import sys
import warnings
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import partial
from types import CodeType, FrameType
from typing import Any, NamedTuple, Self

from seatproof.methods._basics import TooSlow

from .by_name import ComparisonByName, comparisons_by_name
from .identity import IdentityTest, identity_tests
from .models import ASSERT_HELPERS, context_watched
from .operands import is_text_for_a_decimal
from .reachable import Reachable
from .restoring import ABSENT, restore_global
from .symbolic import explorer, is_watched, module_of, unobserved

_QUIET_ERRORS = (TypeError, AttributeError, NotImplementedError, DeprecationWarning, TooSlow)
"""A stand-in or a time limit may raise these where a real run would not. So code that catches one is not trusted."""
_WAYS_AROUND_THE_WATCH = ("__globals__", "f_globals", "__builtins__", "__class__", "__subclasses__")
"""These attributes lead to values that have not been admitted, or tell a stand-in from a number."""


class _Watch(NamedTuple):
    """What is watched while a piece of code runs. Holding the `code` keeps its id its own."""

    code: CodeType
    catches: bool = False
    """It can catch an exception."""
    tests: Mapping[int, IdentityTest | ComparisonByName] = {}
    """Each `is` that may compare numbers, and each comparison that is called by its name, by their offsets."""
    exits: frozenset[int] = frozenset()
    """Where it has such a test: the offsets at which it returns or yields."""
    marks: Mapping[int, int] = {}
    """Its entry in `Instrumentation.marks`."""
    reraises: frozenset[int] = frozenset()
    """The offsets that raise an exception again. The frame then seems to end where that was first raised."""


def _is_trusted(code: CodeType, module: str) -> bool:
    """Whether this is generated code, or that of Python, of seatproof or of pytest's exceptions.

    Such code uses `is` only on objects that are no numbers, and the models may call it without admitting it.
    """
    if code.co_filename == "<string>" and (code.co_name.startswith("__") or module.startswith("namedtuple_")):
        return True
    return module == "_pytest.outcomes" or module.partition(".")[0] in {*sys.stdlib_module_names, "seatproof"}


class Instrumentation(ExitStack):
    """A context in which the traced function can be run, once for each path. Its exit puts everything back."""

    def __init__(self, start: str) -> None:
        """`start` is the file and line of the function."""
        super().__init__()
        self.reachable = Reachable(start, self.callback)
        self._caught_at = ""
        """Where this run met an error that a stand-in may have caused."""
        self._watches: dict[int, _Watch] = {}
        """For each piece of code that has been prepared, by its id."""
        self._last_step: tuple[int, int] = 0, 0
        """The id of the frame and the offset of the last instruction that Python reported."""
        self._admitted_globals: set[tuple[int, str]] = set()
        self._namespaces: set[int] = set()
        """The ids of the globals of the modules whose code has been entered."""
        self.marks: Mapping[int, Mapping[int, int]] = {}
        """For pieces of code, by their ids: a number for some of their offsets."""
        self.reached: set[int] = set()
        """The numbers of the marked instructions that the current run has come to."""
        self._real_import = builtins.__import__

    def __enter__(self) -> Self:
        self.callback(setattr, builtins, "__import__", self._real_import)
        builtins.__import__ = self._import  # type: ignore[assignment]
        # A number's method that is fetched with `getattr` gives NotImplemented for a stand-in.
        # Before Python 3.14, that counts as true.
        self.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("error", "NotImplemented should not be used")
        explorer.outside, explorer.is_text_for_a_decimal = self.reachable.call_outside, is_text_for_a_decimal
        explorer.real_behind = self.reachable.real_behind
        self.reachable.state.watch(self.enter_context(context_watched()), name="decimal.getcontext()")
        return self

    def __exit__(self, *details: Any) -> None:
        try:
            self.reachable.state.restore()  # The saved contents hold models, so this comes before their removal.
        finally:
            super().__exit__(*details)

    def _prepare(self, frame: FrameType) -> _Watch:
        """Admit all the globals that this code names, and say what is to be watched as it runs."""
        code, namespace = frame.f_code, frame.f_globals
        if not is_watched(module := module_of(namespace)):
            return _Watch(code)
        self._namespaces.add(id(namespace))
        trusted = _is_trusted(code, module)
        if not (trusted or self.reachable.has_admitted(code)):
            place = f"{code.co_filename}, line {code.co_firstlineno}"
            explorer.stop(f"it reaches `{code.co_name}` in a way that is not watched for state", place)
        for step in (steps := list(dis.get_instructions(code))):
            place = f"{code.co_filename}, line {step.positions and step.positions.lineno}"
            if step.opcode in dis.hasname and not re.search("ATTR|METHOD|IMPORT", step.opname):
                self._admit_global(namespace, step.argval, place)
            elif trusted:
                continue
            elif re.search("ATTR|METHOD", step.opname) and step.argval in _WAYS_AROUND_THE_WATCH:
                explorer.stop(f"it uses `{step.argval}`", place)
        exits = (step.offset for step in steps if step.opname in ("RETURN_VALUE", "RETURN_CONST", "YIELD_VALUE"))
        tests = {} if trusted else identity_tests(code) | comparisons_by_name(code)
        marks, reraises = self.marks.get(id(code), {}), (step.offset for step in steps if step.opname == "RERAISE")
        return _Watch(code, bool(code.co_exceptiontable), tests, frozenset(exits), marks, frozenset(reraises))

    def _admit_global(self, namespace: dict[str, Any], name: str, place: str) -> None:
        if (id(namespace), name) in self._admitted_globals:
            return
        self._admitted_globals.add((id(namespace), name))
        reachable = self.reachable
        reachable.state.place, reachable.state.name = place, name
        if name in ASSERT_HELPERS:
            self.callback(namespace.__setitem__, name, namespace[name])
            namespace[name] = ASSERT_HELPERS[name]
        elif name in namespace:
            reachable.replace(namespace[name], partial(namespace.__setitem__, name))
        elif (model := reachable.admit(real := getattr(builtins, name, None))) is not real:
            self.callback(namespace.pop, name, None)
            namespace[name] = model  # A global hides the built-in from this module only.
        reachable.state.watch(lambda: [namespace.get(name, ABSENT)], partial(restore_global, namespace, name))

    def _on_call(self, frame: FrameType, _event: str, _argument: Any) -> Any:
        """The trace function, which Python calls for each new frame. Most frames need no further watching."""
        try:
            watch = self._watches[id(frame.f_code)]
        except KeyError:
            watch = self._watches[id(frame.f_code)] = self._prepare(frame)
        if watch.tests or watch.marks:
            frame.f_trace, frame.f_trace_lines, frame.f_trace_opcodes = self._on_step, False, True
            self._last_step = id(frame), frame.f_lasti  # A generator that is closed ends where it stands.
            sys.settrace(self._on_call)  # Python 3.12 begins to report instructions only now.
            return self._on_step
        if not watch.catches:
            return None
        frame.f_trace_lines = False
        return self._on_event

    def _on_event(self, frame: FrameType, event: str, argument: Any) -> Any:
        if event == "exception" and issubclass(argument[0], _QUIET_ERRORS) and not self._caught_at:
            self._caught_at = f"{frame.f_code.co_filename}, line {frame.f_lineno}"
        return self._on_event

    def _on_step(self, frame: FrameType, event: str, argument: Any) -> Any:
        """The trace function of code with an `is` or a mark, which Python also calls before each instruction."""
        watch, offset = self._watches[id(frame.f_code)], frame.f_lasti
        if event == "return":
            last_frame, last = self._last_step
            is_reported = last_frame == id(frame) and (last == offset or last in watch.reraises)
            if watch.tests and offset in watch.exits and not is_reported:
                explorer.stop("it compares with `is`, and this Python did not report the instructions around that")
            return self._on_step
        self._last_step = id(frame), offset
        if offset in watch.marks:
            self.reached.add(watch.marks[offset])
        if event == "exception" and watch.catches:
            self._on_event(frame, event, argument)
        elif (test := watch.tests.get(offset)) and not test.is_followed(frame, has_caches=self.reachable.has_caches):
            explorer.stop(test.problem)
        return self._on_step

    def _import(self, name: str, namespace: Any = None, *rest: Any, **options: Any) -> Any:
        """An import inside the traced code gets the module with its models in place."""
        with unobserved():
            module = self._real_import(name, namespace, *rest, **options)
            return self.reachable.admit(module) if id(namespace) in self._namespaces else module

    def run(self, call: Callable[[], Any]) -> Any:
        """Make one run of the function, with the trace function in place."""
        self._caught_at, self.reached, before = "", set(), sys.gettrace()
        collecting = gc.isenabled()
        try:
            gc.disable()  # A collection would run destructors that have nothing to do with the function.
            sys.settrace(self._on_call)
            result = call()
            if sys.gettrace() is None:  # Python drops a trace function that raises, as it does when the stack is full.
                explorer.stop("it catches an error that ended the watch over its code", self.reachable.state.place)
            if self._caught_at:
                explorer.stop("it catches an error that may come from tracing itself", self._caught_at)
            return result
        finally:
            sys.settrace(before)
            if collecting:
                gc.enable()
