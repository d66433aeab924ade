"""`prove` itself: the wrapper that pytest calls, and the report of a failure."""

from __future__ import annotations

import inspect
import os
import sys
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stderr, redirect_stdout, suppress
from functools import wraps
from threading import Lock
from traceback import format_exception_only
from typing import Any

from seatproof.methods._basics import InputError, TooSlow, deadline_after, patience, quoted, suggestion, time_left
from seatproof.specs._base import listed, some

from .._search import interruptible
from .._tracing import DRAWS, LOTS, forget_caches
from .._tracing.symbolic import explorer
from .inputs import DeclaredInputs, House, Votes
from .refuting import make_small, sample, try_suspects
from .running import RUN_SECONDS, Outcome, RealTest, Run
from .search import ProofSearch
from .verdicts import verdict_of

_ONE_AT_A_TIME = Lock()
"""A process has one explorer, and the models take the places of globals that all its threads share."""
_SECONDS_AFTER_A_TIMEOUT = 1
"""Even when tracing has used up the time, real runs get so long to find a failure."""


def prove(
    *misplaced: object, timeout: float | str | None = None, assume_exact: bool = False, **inputs: Votes | House
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Make a test pass only if it is proved for all the inputs, which are named as its parameters are.

    Otherwise it raises AssertionError, with a message that begins with `refuted:`, `unknown:` or `vacuous:`.
    `timeout` is in seconds. With `assume_exact`, floats count as real numbers.
    """
    if misplaced:
        raise InputError('`prove` takes its inputs by name, as in @prove(votes=Votes("2..4"), house=House("all")).')
    if not isinstance(assume_exact, bool):
        raise InputError(f"`assume_exact` is True or False, not {quoted(assume_exact)}.")
    scope = DeclaredInputs.read(inputs)
    deadline_after(timeout)  # It checks the value.

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        others = _other_parameters(function, list(inputs))
        verdicts: deque[str] = deque(maxlen=1)

        @wraps(function)
        def proof(*args: Any, **options: Any) -> None:
            __tracebackhide__ = True
            for name in options.keys() & inputs.keys():
                raise InputError(f"`prove` gives the test its {quoted(name)}, so it is called without.")
            fixtures = dict(zip(others.parameters, args, strict=False)) | options
            others.bind(*args, **options)  # A missing argument is the caller's mistake, and no failure of the test.
            error = _decide(RealTest(function, fixtures, scope), assume_exact, timeout, verdicts.append)
            if error is not None:
                raise error

        # pytest takes the fixtures from the signature, and its plugin the verdict from the other attribute.
        vars(proof).update(__signature__=others, _seatproof_verdicts=verdicts)
        return proof

    return decorate


def _other_parameters(function: Callable[..., None], names: list[str]) -> inspect.Signature:
    """The signature of a test without the parameters that `prove` fills in."""
    body = inspect.unwrap(function) if callable(function) else None
    is_deferred = (inspect.iscoroutinefunction, inspect.isgeneratorfunction, inspect.isasyncgenfunction)
    if not inspect.isfunction(body) or any(test(body) for test in is_deferred):
        raise InputError("`prove` goes on an ordinary function or method, without `async` or `yield`.")
    if hasattr(function, "_seatproof_verdicts"):
        raise InputError("A test takes one `prove`. Name all its inputs there.")
    signature = inspect.signature(function)
    for parameter in signature.parameters.values():
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.VAR_POSITIONAL):
            raise InputError(f"`prove` passes every argument by name, which {quoted(parameter.name)} does not allow.")
    for name in names:
        if name not in signature.parameters:
            hint = suggestion(name, signature.parameters)
            raise InputError(f"{body.__name__} has no parameter {quoted(name)}.{hint}")
    return signature.replace(parameters=[one for one in signature.parameters.values() if one.name not in names])


@contextmanager
def _searching() -> Iterator[None]:
    """What the thousands of runs of a test print is dropped, and nothing of them is kept afterwards."""
    with _ONE_AT_A_TIME, interruptible(), open(os.devnull, "w", encoding="utf-8", errors="replace") as nowhere:
        try:
            with redirect_stdout(nowhere), redirect_stderr(nowhere):
                yield
        finally:
            forget_caches()
            explorer.begin(0, exact=False)


def _search(test: RealTest, exact: bool, deadline: float | None) -> ProofSearch:
    """Trace the test, and then try it on real inputs."""
    search = ProofSearch(test, exact=exact, deadline=deadline)
    with _searching():
        search.run()
        left = None if deadline is None else 0.0
        with suppress(TimeoutError):
            left = time_left(deadline)
        with suppress(TooSlow), nullcontext() if left is None else patience(left + _SECONDS_AFTER_A_TIMEOUT):
            try_suspects(search)
            # Where floats count as real numbers, a sample that rounding makes fail does not contradict the traces.
            if not (exact and search.evidence.floats and not search.obstacle):
                sample(search)
            if test.failure:
                make_small(search)
    return search


def _decide(test: RealTest, exact: bool, timeout: object, report: Callable[[str], None]) -> BaseException | None:
    """What the test has to raise, or None if it is proved.

    `report` gets the verdict in one line, and after a proof a further line for each thing that it assumes.
    """
    __tracebackhide__ = True
    if LOTS.get() is not None:
        raise InputError("A test under `prove` cannot call another. Move what they share to a plain function.")
    error: BaseException | None = None
    if sys.flags.optimize:
        message = "unknown: Python runs with -O or PYTHONOPTIMIZE, which removes asserts. Run it without."
    else:
        search = _search(test, exact, deadline_after(timeout))
        if test.failure:
            message, error = _failure_report(search, test.failure)
        elif test.skipped and not test.passed:
            return test.skipped.error
        else:
            is_proved, message = verdict_of(search, timeout)
            if is_proved:
                report(message)
                return None
    message = message.replace(os.path.join(os.getcwd(), ""), "")
    report(message.partition("\n")[0])
    if error is None:
        return AssertionError(message)
    # With the real run's frames, pytest shows the line that failed, and --pdb stops there.
    refuted = AssertionError(message).with_traceback(error.__traceback__)
    refuted.__context__, refuted.__suppress_context__ = error, True
    return refuted


def _failure_report(search: ProofSearch, failure: Run) -> tuple[str, BaseException | None]:
    """The message for a failure, and the exception of one more real run, this time with its output."""
    test = search.test
    call = test.scope.call_in_words(failure.given)
    # Only a trace that went through shows that the test keeps no state. Without one, what has passed must pass again.
    if search.stopped and (
        search.traced.keeps_state
        or (test.passed and test.run(test.passed.given, test.passed.choices).outcome is Outcome.FAILED)
    ):
        return f"unknown: {search.obstacle}.\nIt failed for {call}, but earlier calls may be the cause.", None
    runs = (test.run(failure.given, failure.choices) for _ in range(DRAWS))
    again = None
    with suppress(TooSlow), patience(RUN_SECONDS):
        again = next((run for run in runs if run.outcome is Outcome.FAILED), None)
    if again is None or again.error is None:
        return f"unknown: it failed for {call}, but not when it was run again.", None
    if again.lots.unusual:
        call += f", if `apportion` breaks a tie with the seats {some(list(map(listed, again.lots.unusual)))}"
    text = str(again.error) if type(again.error) is AssertionError else "".join(format_exception_only(again.error))
    return f"refuted: it fails for {call}\n{text}".rstrip(), again.error
