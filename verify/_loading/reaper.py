"""Ending child processes when their parent is killed.

A child cannot do that itself, as cvc5 or a user's function may hold the interpreter lock for as long as it runs. So a
small process waits for the end of a pipe from the parent, which comes on any system and however the parent dies.
"""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
import tempfile

_PROGRAM = """
import os, shutil, signal, sys
sys.stdin.read()
os.rename(sys.argv[1], folder := sys.argv[1] + "-ended")
for name in os.listdir(folder):
    try:
        os.kill(int(name), getattr(signal, "SIGKILL", signal.SIGTERM))
    except OSError:
        pass
shutil.rmtree(folder)
"""


class Reaper:
    """It kills the children that have called `enlist` with its `folder`, unless it is dismissed first."""

    def __init__(self) -> None:
        from multiprocessing import current_process

        # Python forbids a worker of `multiprocessing.Pool` to have children, lest they be orphaned. Ours cannot be.
        if current_process().daemon:
            current_process().daemon = False
        self.folder = tempfile.mkdtemp(prefix="seatproof-children-")
        self._process = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _PROGRAM, self.folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    def dismiss(self) -> None:
        with self._process:
            self._process.kill()
        shutil.rmtree(self.folder, ignore_errors=True)


def enlist(folder: str) -> None:
    """In a child process: leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        open(os.path.join(folder, str(os.getpid())), "w").close()
    except FileNotFoundError:  # The parent has died already.
        os._exit(1)
