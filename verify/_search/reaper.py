"""Ending worker processes when their parent is killed.

A worker cannot do that itself, as cvc5 holds the interpreter lock for as long as it runs. So a small process waits for
the end of a pipe from the parent, which comes on any system and however the parent dies.
"""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile

_PROGRAM = """
import os, shutil, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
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
    """Each worker makes a file in `folder`, named by its process id. One that comes too late finds no folder."""

    def __init__(self) -> None:
        self.folder = tempfile.mkdtemp(prefix="seatproof-workers-")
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
