"""Calling the function in a process that can be killed, and is replaced when it hangs or dies."""

from __future__ import annotations

import os
import signal
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from seatproof.methods._basics import InputError, quoted

from .subject import Subject
from .worker import Reply, serve

_LOAD_SECONDS = 30


class Runner:
    def __init__(self, subject: Subject, seconds: float) -> None:
        self.subject, self.seconds = subject, seconds
        self._process: Any = None
        self._pipe: Any = None

    def start(self) -> None:
        """Loading has a limit of its own, so that slow imports are not taken for a hang."""
        from loky.backend import get_context

        # An executor would hide how its process ended; loky's process does not run the caller's script again.
        context, seconds = get_context("loky"), max(_LOAD_SECONDS, self.seconds)
        self._pipe, theirs = context.Pipe()
        with theirs:
            process = context.Process(target=serve, args=(theirs, self.subject.packed()))
            process.start()
        self._process = process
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
            if refusal.module is None or not self.subject.carry(refusal.module):
                raise InputError(refusal.text)
            self.start()

    def call(self, case: tuple[Sequence[int], int], seconds: float | None = None) -> Reply:
        if self._process is None:
            self.start()
        limit = seconds or self.seconds
        try:
            self._pipe.send((*case, limit))
            if self._pipe.poll(limit):
                reply: Reply = self._pipe.recv()
                return reply
        except (EOFError, OSError):
            return Reply(None, "crash", self._ending())
        self.stop()
        return Reply(None, "hang", f"gave no answer within {limit:g} s")

    def _ending(self) -> str:
        code = self.stop()
        how = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit code {code}"
        return f"ended the interpreter ({how})"

    def stop(self) -> int:
        """End the process and whatever it started, and give its exit code."""
        process, self._process = self._process, None
        if process is None:
            return 0
        if hasattr(os, "killpg"):
            for kill in (os.killpg, os.kill):  # The group is not there until the process has got going.
                with suppress(ProcessLookupError, PermissionError):
                    kill(process.pid, signal.SIGKILL)
        else:
            process.terminate()
        process.join()
        self._pipe.close()
        return int(process.exitcode or 0)
