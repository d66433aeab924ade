"""Calling the function in a process that can be killed, and is replaced when it hangs or dies."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from time import monotonic
from typing import Any

from seatproof.methods._basics import InputError, NeedsAdapter, printable, quoted

from .._loading import Reaper
from .settings import Settings, are_alike
from .subject import Subject
from .worker import Imported, Reply, adapter_arguments, answers_by_name, call_watching_chance, serve

_LOAD_SECONDS = 30
_WARM_UP_FACTOR, _MOST_WARM_UPS = 4, 3
"""A few calls may take so many times the limit, as a function may import or compile something on first use."""
_ORDINARY_ELECTIONS = (((5, 3, 2), 10), ((7, 3), 4), ((61, 23, 11, 5), 25))
_SIGNS_OF_OTHER_ARGUMENTS = ("TypeError", "AttributeError")


class Runner:
    """A function in a process of its own. A call that takes longer than `seconds` is a hang."""

    def __init__(self, subject: Subject, seconds: float) -> None:
        self.subject, self.seconds = subject, seconds
        self._process: Any = None
        self._pipe: Any = None
        self._interrupted = self._has_hung = self._seems_callable = False
        self._warm_ups = 0
        self.called_by_name = False
        """Its latest task has given the function a dict."""
        self.settings: Settings = {}
        """What its latest process has found in the user's modules."""

    def start(self, carried: tuple[str, ...] = ()) -> None:
        """Start the process. Loading has a limit of its own, so that slow imports are not taken for a hang.

        If the process cannot import a module as this one has it, it is started again with that module sent as code.
        `carried` names the modules for which that has been tried.
        """
        from loky.backend import get_context

        # An executor would hide how its process ended; loky's process does not run the caller's script again.
        context, seconds = get_context("loky"), max(_LOAD_SECONDS, self.seconds)
        source, self._reaper = self.subject.packed(), Reaper()
        self._pipe, theirs = context.Pipe()
        with theirs:
            arguments = theirs, source, self.subject.contexts, self._reaper.folder
            process = context.Process(target=serve, args=arguments, daemon=True)
            process.start()
        self._process, self._warm_ups = process, 0
        if self._interrupted:
            self.interrupt()
        loading = f"Loading {quoted(self.subject, 200)}"
        advice = "Keep work at the top of its file under `if __name__ == '__main__':`."
        try:
            if not self._pipe.poll(seconds):
                raise InputError(f"{loading} took more than {seconds:g} s. {advice}")
            loaded = self._pipe.recv()
        except (EOFError, OSError):
            raise InputError(f"{loading} {self._ending()}. {advice}") from None
        if isinstance(loaded, Imported):
            self.settings = loaded.settings
            if loaded.by_name:
                self.subject.by_name = True
            if not (module := self._changed_module()):
                return
            # A changed module must not be imported afresh through another, so all of the user's go with it.
            refusal, needed = _has_changed(module), list(self.subject.settings())
        else:
            module, refusal, needed = loaded.module, InputError(loaded.text), [loaded.module]
        self.close()
        if module in carried or module not in sys.modules:
            raise refusal
        for name in needed:
            self.subject.carry(name)
        self.start((*carried, module))

    def _changed_module(self) -> str:
        """A module in which the process has found other settings than the caller has. It is empty if there is none."""
        expected = self.subject.settings()
        return next((name for name, one in self.settings.items() if not are_alike(expected.get(name, one), one)), "")

    def differences(self, other: Runner) -> set[str]:
        """The variables of the user's modules that have other values here than in the other's process."""
        return {
            name
            for module, values in self.settings.items()
            for name, text in values.items()
            if other.settings.get(module, {}).get(name, text) != text
        }

    def ready(self) -> None:
        if self._process is None:
            self.start()

    def call(self, case: tuple[Sequence[int], int], seconds: float | None = None) -> Reply:
        """The function's reply to (votes, house). Raises InputError if it cannot be called in that way at all."""
        reply: Reply = (
            self._call_warm(case) if seconds is None else self.run(call_watching_chance, *case, seconds=seconds)
        )
        self._has_hung |= reply.kind == "hang"
        if reply.seats is not None:
            self._seems_callable, self.subject.by_name = True, bool(self.subject.by_name)
        elif reply.kind in ("exception", "malformed") and not self._seems_callable:
            if not self.called_by_name and self.finds_it_takes_names():
                return self.call(case, seconds)
            if self._always_fails_like(reply):
                raise self._needs_adapter(reply.text)
        return reply

    def finds_it_takes_names(self) -> bool:
        """After a failure: whether the function wants a dict of names. If so, it is called with one from now on.

        That is so if no ordinary election gives seats as a list, and one does as a dict.
        """
        if self.subject.by_name is None:
            as_list = (self.run(call_watching_chance, *case, as_it_is=True) for case in _ORDINARY_ELECTIONS)
            as_dict = (self.run(answers_by_name, *case, as_it_is=True) is True for case in _ORDINARY_ELECTIONS)
            by_name = all(reply.kind in ("exception", "malformed") for reply in as_list) and any(as_dict)
            self.subject.by_name = self.subject.by_name or by_name
            self.close()  # These calls must leave no state behind.
        return bool(self.subject.by_name)

    def _always_fails_like(self, reply: Reply) -> bool:
        """Whether this failure is a sign of other arguments or results, and every ordinary election shows it too."""
        if not (reply.other_shape or reply.error in _SIGNS_OF_OTHER_ARGUMENTS):
            return False
        others = (self.run(call_watching_chance, *case) for case in _ORDINARY_ELECTIONS)
        self._seems_callable = not all(
            (one.error, one.other_shape) == (reply.error, reply.other_shape) for one in others
        )
        return not self._seems_callable

    def _needs_adapter(self, what: str) -> NeedsAdapter:
        arguments = self.run(adapter_arguments, *_ORDINARY_ELECTIONS[0], as_it_is=True)
        call = printable(f"{self.subject.name}({arguments if isinstance(arguments, str) else '...'})")
        return NeedsAdapter(
            f"{quoted(self.subject, 200)} cannot be used as function(votes, house), which takes a list or a dict of "
            f"ints and an int, and returns the seats in the same form: it {what}. Name an adapter like this one:\n"
            f"def adapter(votes, house):\n"
            f"    return {call}"
        )

    def _call_warm(self, case: tuple[Sequence[int], int]) -> Reply:
        """A call that is late but ends is made again, and only the second one has to be in time."""
        self.ready()
        if not self._has_hung and self._warm_ups < _MOST_WARM_UPS:
            start = monotonic()
            first: Reply = self.run(call_watching_chance, *case, seconds=_WARM_UP_FACTOR * self.seconds)
            if first.kind == "hang":
                return _hang(self.seconds)
            if monotonic() - start <= self.seconds:
                return first
            self._warm_ups += 1
        second: Reply = self.run(call_watching_chance, *case)
        return second

    def run(
        self, task: Callable[..., Any], *arguments: Any, seconds: float | None = None, as_it_is: bool = False
    ) -> Any:
        """What task(function, beat, *arguments) gives in the process; a Reply if it is silent for too long, or dies.

        A function that takes names is given to the task as one that takes a list, unless `as_it_is` is set.
        """
        self.ready()
        limit, self.called_by_name = seconds or self.seconds, bool(self.subject.by_name) and not as_it_is
        try:
            self._pipe.send((task, arguments, limit, self.called_by_name))
            while self._pipe.poll(limit):
                if isinstance(reply := self._pipe.recv(), Imported):
                    self.settings = self.settings | reply.settings
                    if module := self._changed_module():
                        raise _has_changed(module)
                elif reply is not None:
                    return reply
        except (EOFError, OSError):
            return Reply(None, "crash", self._ending())
        except BaseException:
            self.close()  # Or its late answer would be taken for that of the next task.
            raise
        self.close()
        return _hang(limit)

    def _ending(self) -> str:
        code = self.close()
        how = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit code {code}"
        return f"ended the interpreter ({how})"

    def interrupt(self) -> None:
        """From another thread: end the process, so that whoever waits for it gets a crash."""
        self._interrupted = True
        if (process := self._process) is not None:
            _kill(process)

    def close(self) -> int:
        """End the process and whatever it started, and give its exit code."""
        process, self._process = self._process, None
        if process is None:
            return 0
        _kill(process)
        process.join()
        self._pipe.close()
        self._reaper.dismiss()
        return int(process.exitcode or 0)


def _has_changed(module: str) -> InputError:
    return InputError(
        f"The module {quoted(module)} has changed since its import. "
        "Make the change in a file, and name the function as FILE.py:FUNCTION."
    )


def _hang(seconds: float) -> Reply:
    return Reply(None, "hang", f"gave no answer within {seconds:g} s")


def _kill(process: Any) -> None:
    if hasattr(os, "killpg"):
        for kill in (os.killpg, os.kill):  # The group is not there until the process has got going.
            with suppress(ProcessLookupError, PermissionError):
                kill(process.pid, signal.SIGKILL)
    else:
        process.terminate()
