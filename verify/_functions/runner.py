"""Calling the function in a process that can be killed, and is replaced when it hangs or dies."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from seatproof.methods._basics import InputError, quoted

from .subject import Subject
from .worker import Reply, call, serve

_LOAD_SECONDS = 30


class Runner:
    def __init__(self, subject: Subject, seconds: float, *, daemon: bool = False) -> None:
        self.subject, self.seconds, self._daemon, self._interrupted = subject, seconds, daemon, False
        self._process: Any = None
        self._pipe: Any = None

    def start(self, carried: tuple[str, ...] = ()) -> None:
        """Loading has a limit of its own, so that slow imports are not taken for a hang."""
        from loky.backend import get_context

        # An executor would hide how its process ended; loky's process does not run the caller's script again.
        context, seconds = get_context("loky"), max(_LOAD_SECONDS, self.seconds)
        self._pipe, theirs = context.Pipe()
        with theirs:
            process = context.Process(target=serve, args=(theirs, self.subject.packed()), daemon=self._daemon)
            process.start()
        self._process = process
        if self._interrupted:
            self.interrupt()
        loading = f"Loading {quoted(self.subject, 200)}"
        advice = "Keep work at the top of its file under `if __name__ == '__main__':`."
        try:
            if not self._pipe.poll(seconds):
                raise InputError(f"{loading} took more than {seconds:g} s. {advice}")
            refusal = self._pipe.recv()
        except (EOFError, OSError):
            raise InputError(f"{loading} {self._ending()}. {advice}") from None
        if refusal is not None:
            self.stop()
            if refusal.module is None or refusal.module in carried or refusal.module not in sys.modules:
                raise InputError(refusal.text)
            self.subject.carry(refusal.module)
            self.start((*carried, refusal.module))

    def ready(self) -> None:
        if self._process is None:
            self.start()

    def call(self, case: tuple[Sequence[int], int], seconds: float | None = None) -> Reply:
        reply: Reply = self.run(call, *case, seconds=seconds)
        return reply

    def run(self, task: Callable[..., Any], *arguments: Any, seconds: float | None = None) -> Any:
        """What task(function, beat, *arguments) gives in the process; a Reply if it is silent for too long, or dies."""
        self.ready()
        limit = seconds or self.seconds
        try:
            self._pipe.send((task, arguments, limit))
            while self._pipe.poll(limit):
                if (reply := self._pipe.recv()) is not None:
                    return reply
        except (EOFError, OSError):
            return Reply(None, "crash", self._ending())
        self.stop()
        return Reply(None, "hang", f"gave no answer within {limit:g} s")

    def _ending(self) -> str:
        code = self.stop()
        how = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit code {code}"
        return f"ended the interpreter ({how})"

    def interrupt(self) -> None:
        """From another thread: end the process, so that whoever waits for it gets a crash."""
        self._interrupted = True
        if (process := self._process) is not None:
            _kill(process)

    def stop(self) -> int:
        """End the process and whatever it started, and give its exit code."""
        process, self._process = self._process, None
        if process is None:
            return 0
        _kill(process)
        process.join()
        self._pipe.close()
        return int(process.exitcode or 0)


def _kill(process: Any) -> None:
    if hasattr(os, "killpg"):
        for kill in (os.killpg, os.kill):  # The group is not there until the process has got going.
            with suppress(ProcessLookupError, PermissionError):
                kill(process.pid, signal.SIGKILL)
    else:
        process.terminate()
