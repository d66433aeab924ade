"""Helpers for tests that run the command in a process of its own."""

import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager

SEATPROOF = [sys.executable, "-m", "seatproof.verify"]


@contextmanager
def running(*words, **options):
    process = subprocess.Popen(list(map(str, words)), stdout=subprocess.PIPE, text=True, **options)
    try:
        yield process
    finally:
        process.kill()
        process.wait()
        process.stdout.close()


def recorded(resume):
    """How many queries the resume file has closed."""
    if not resume.exists():
        return 0
    with closing(sqlite3.connect(resume, timeout=60)) as connection:
        return connection.execute("SELECT count(*) FROM closed").fetchone()[0]


def wait_for(condition):
    for _ in range(12_000):
        if condition():
            return
        time.sleep(0.01)
    raise AssertionError("the condition never came true")
