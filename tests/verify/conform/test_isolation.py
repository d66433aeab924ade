"""Nothing that the function does can spoil the run."""

import ctypes
import os
import sys
import threading
import time
from decimal import Decimal
from fractions import Fraction
from itertools import count

import pytest

from seatproof.methods import InputError
from seatproof.verify import conform
from seatproof.verify._functions.runner import Runner
from seatproof.verify._functions.subject import Subject
from seatproof.verify._functions.worker import read_seats as _read

ONE = {"cases": [([2, 1], 3)]}


def unruly(votes, house):
    if house == 1:
        sys.exit(0)
    if house == 2:
        raise KeyboardInterrupt
    if house == 3:
        os._exit(0)
    if house == 4:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        ctypes.string_at(0)
    if house == 5:
        sum(range(10**15))  # Never leaves C, so no signal handler runs.
    while house == 6:
        try:  # noqa: SIM105
            time.sleep(10)
        except BaseException:
            pass
    return [house]


def test_the_runner_outlives_exits_crashes_and_hangs():
    runner = Runner(Subject.read(unruly), 20)
    try:
        replies = [runner.call(((1,), house), 0.1 if house in (5, 6) else None) for house in range(1, 8)]
    finally:
        runner.close()
    assert [reply.kind for reply in replies[:6]] == ["exit", "exception", "crash", "crash", "hang", "hang"]
    assert "exit code 0" in replies[2].text and "signal" in replies[3].text
    assert replies[6].seats == (7,)


def test_a_closure_may_print_and_change_its_input(capfd):
    extra = 0

    def noisy(votes, house):
        print("noise", flush=True)
        os.write(2, b"noise")
        return [votes.pop(0) + extra for _ in range(len(votes))]

    assert conform(noisy, "hamilton", **ONE).passed
    assert "noise" not in "".join(capfd.readouterr())


def test_a_failure_that_needs_earlier_calls_is_marked():
    calls = []

    def tiring(votes, house):
        calls.append(house)
        return [house + (len(calls) > 3)]

    result = conform(tiring, "hamilton", states=1)
    assert not result.failure.repeats and "fresh process" in str(result)


def test_whole_numbers_of_any_type_are_seats():
    numpy = pytest.importorskip("numpy")
    for result in [(2, 1), [2.0, Fraction(1)], [Decimal(2), 1], iter([2, 1]), numpy.array([2, 1]), numpy.r_[2.0, 1]]:
        assert _read(result, 2).seats == (2, 1)
    assert _read(numpy.array(2), 1).kind == _read(numpy.array([[2, 1]]), 2).kind == "malformed"


@pytest.mark.parametrize("result", [None, 3, "21", {2: 0, 1: 0}, {2, 1}, [2.5, 1], [float("nan"), 1], ["2", "1"]])
def test_other_results_are_malformed(result):
    assert _read(result, 2).kind == "malformed"


def test_an_endless_result_is_cut_off():
    assert len(_read(count(), 2).seats) > 2


def test_a_function_that_cannot_be_sent_is_bad_input():
    lock = threading.Lock()
    with pytest.raises(InputError, match="cannot be sent"):
        conform(lambda votes, house: lock, "hamilton", **ONE)
