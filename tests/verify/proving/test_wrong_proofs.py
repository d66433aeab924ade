"""Tests that are false, or that tracing cannot vouch for. None may be proved, though the sampler is off."""

import builtins
import contextlib
import functools
import itertools
import logging
import random
import sys
import threading
import time
import warnings
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from logging.handlers import BufferingHandler
from operator import itemgetter
from types import SimpleNamespace

import pytest
from proofs import verdict, verdict_for

from seatproof.verify import House, Votes, apportion, assume, prove

pytestmark = pytest.mark.usefixtures("without_sampler")

CALLS = 0
SEEN = []


@dataclass
class Ledger:
    entries: list = field(default_factory=list)


@dataclass(slots=True)
class Slotted:
    last: int = 0


@pytest.mark.parametrize(
    ("make", "change"),
    [
        (list, lambda kept, vote: kept.append(vote)),
        (dict, lambda kept, vote: kept.update({len(kept): vote})),
        (set, lambda kept, vote: kept.add(len(kept))),
        (Ledger, lambda kept, vote: kept.entries.append(vote)),
        (SimpleNamespace, lambda kept, vote: setattr(kept, "last", getattr(kept, "last", 0) + vote)),
        (Slotted, lambda kept, vote: setattr(kept, "last", kept.last + vote)),
    ],
)
def test_state_in_a_fixture_is_no_proof_and_only_real_runs_leave_any(make, change):
    @prove(votes=Votes(2))
    def rarely_changes(kept, votes):
        if votes[0] == 1000 * votes[1]:
            change(kept, votes[0])
        assert votes[0] > 0

    shown = verdict(rarely_changes, kept := make())
    assert shown.startswith("unknown") and "keeps state between calls, in `kept`" in shown
    change(after_one_real_run := make(), 1000)
    assert kept == after_one_real_run


def test_state_in_self_is_no_proof():
    class Suite:
        total = 0

        @prove(votes=Votes(2))
        def test(self, votes):
            self.total += 1
            assert self.total < 10**6

    assert "keeps state between calls, in `self`" in verdict(Suite().test)


def counts_in_a_global(votes):
    global CALLS
    CALLS += 1
    assert CALLS < 10**6


def appends_to_a_global(votes):
    SEEN.append(votes[0])
    assert len(SEEN) < 10**6


def keeps_a_default(votes, seen=[]):  # noqa: B006
    seen.append(0)
    assert len(seen) < 10**6


def keeps_a_class_attribute(votes):
    Ledger.calls = getattr(Ledger, "calls", 0) + 1
    assert Ledger.calls < 10**6


def changes_state_where_it_is_left_out(votes):
    if votes[0] > votes[1]:
        SEEN.append(0)
        assume(False)
    assert len(SEEN) < 10**6


@pytest.mark.parametrize(
    "body",
    [
        counts_in_a_global,
        appends_to_a_global,
        keeps_a_default,
        keeps_a_class_attribute,
        changes_state_where_it_is_left_out,
    ],
)
@pytest.mark.parametrize("house", [1, "all"])
def test_other_state_is_no_proof(body, house):
    @prove(votes=Votes(2), house=House(house))
    def calls(votes, house):
        body(votes)

    assert "keeps state between calls" in verdict(calls)
    assert all(type(item) is int for item in SEEN)


def test_a_failure_that_earlier_runs_cause_is_no_counterexample():
    @prove(votes=Votes(2))
    def fresh(ledger, votes):
        ledger.append(votes[0])
        assert len(ledger) == 1

    shown = verdict(fresh, [])
    assert shown.startswith("unknown") and "earlier calls may be the cause" in shown


@pytest.mark.parametrize("source", [itertools.count().__next__, time.time, (n for n in itertools.count()).__next__])
def test_what_differs_from_call_to_call_is_no_proof(source):
    @prove(votes=Votes(2))
    def reads(source, votes):
        assert source() < 10**12

    assert verdict(reads, source).startswith("unknown")


def test_the_lists_are_new_in_each_run():
    def consumes(votes):
        assert votes.pop() > 0 and len(votes) == 1

    assert verdict_for(consumes, votes=Votes(2)).startswith("proved")


def is_fine(votes):
    """It is false only on 77777 to 1, and cannot be traced."""
    return str(votes[0] // votes[1]) != "77777"


def bare_except(votes):
    try:
        fine = is_fine(votes)
    except:  # noqa: E722
        fine = True
    assert fine


def except_exception(votes):
    try:
        fine = is_fine(votes)
    except Exception:
        fine = True
    assert fine


def suppressed(votes):
    fine = True
    with contextlib.suppress(BaseException):
        fine = is_fine(votes)
    assert fine


def raises_anything(votes):
    with pytest.raises(BaseException):  # noqa: B017
        assert not is_fine(votes)


def raises_exception(votes):
    with pytest.raises(Exception):  # noqa: B017
        assert not is_fine(votes)


def raises_a_type_error(votes):
    with pytest.raises(TypeError):
        [0][votes[0] / votes[1] if is_fine(votes) else 0]


def raises_as_a_call(votes):
    pytest.raises(ZeroDivisionError, lambda: 1 // (votes[0] == 77777 * votes[1]))  # noqa: RUF061


def swallows_a_restart(votes):
    try:
        fine = votes[0] != 77777  # The first comparison with a fixed number makes the tracer start again.
    except BaseException:
        fine = True
    assert fine


def in_a_thread(votes):
    found = []
    worker = threading.Thread(target=lambda: found.append(votes[0] != 77777 * votes[1]))
    worker.start()
    worker.join()
    assert found[0]


def by_chance(votes):
    assert random.randrange(150) or votes[0] != 77777 * votes[1]


@pytest.mark.parametrize(
    "body",
    [
        bare_except,
        except_exception,
        suppressed,
        raises_anything,
        raises_exception,
        raises_a_type_error,
        raises_as_a_call,
        swallows_a_restart,
        in_a_thread,
        by_chance,
    ],
)
def test_a_swallowed_signal_or_a_hidden_failure_is_no_proof(body):
    assert verdict_for(body, votes=Votes(2)).startswith(("unknown", "refuted"))


def test_assume_passes_through_handlers():
    def guarded(votes):
        with contextlib.suppress(Exception), pytest.raises(ValueError):
            assume(votes[0] > votes[1])
            raise ValueError
        assert votes[0] > votes[1]

    assert verdict_for(guarded, votes=Votes(2)).startswith("proved")


@pytest.mark.parametrize("swallows", [(), BaseException])
def test_a_run_that_does_not_end_is_no_proof(monkeypatch, swallows):
    for module in ("running", "settling"):
        monkeypatch.setattr(f"seatproof.verify._proving.{module}.RUN_SECONDS", 0.4)

    def hangs(votes):
        try:
            while votes[0] == 77777 * votes[1]:
                pass
        except swallows:
            pass

    assert verdict_for(hangs, votes=Votes(2)).startswith("unknown")


def test_a_warning_that_is_an_error_fails():
    def warns(votes):
        if votes[0] == 77777 * votes[1]:
            warnings.warn("lopsided", stacklevel=1)

    assert verdict_for(warns, votes=Votes(2)).startswith("refuted: it fails for votes=[77777, 1]")


@pytest.mark.parametrize(
    ("filters", "start"),
    [
        ([("error", "")], "refuted: it fails for votes=[1, 1]"),
        ([("error", ""), ("ignore", "a tie")], "proved"),
        ([("error", ""), ("ignore", "no tie")], "refuted"),
        ([("ignore", ""), ("error", "a tie")], "refuted"),
        ([("ignore", ""), ("error", "no tie")], "proved"),
        ([("error", ""), ("ignore", "", UserWarning, "elsewhere")], "refuted"),
        ([("ignore", ""), ("error", "", DeprecationWarning)], "proved"),
    ],
)
def test_a_warning_at_a_tie_is_not_put_down_to_rounding(filters, start):
    def warns(votes):
        if votes[0] / sum(votes) == 0.5:
            warnings.warn("a tie", stacklevel=1)

    with warnings.catch_warnings():
        for one in filters:
            warnings.filterwarnings(*one)
        assert verdict_for(warns, votes=Votes(2), assume_exact=True).startswith(start)


@pytest.mark.parametrize("kind", [Decimal, float])
def test_in_exact_arithmetic_a_short_constant_is_what_is_written(kind):
    chance = random.Random(0)
    for _ in range(40):
        text = f"{chance.randrange(10_000, 100_000)}.{chance.randrange(10**6):06}"
        rate, (top, bottom) = kind(text), Fraction(text).as_integer_ratio()

        def body(votes, rate=rate, top=top, bottom=bottom):
            assert votes[0] * rate * bottom == votes[0] * top

        shown = verdict_for(body, votes=Votes(1), assume_exact=True)
        assert shown.startswith("proved") or (kind is float and "unlike its traced path" in shown), (text, shown)


@pytest.mark.parametrize(("third", "start"), [(Decimal(1) / 3, "proved"), (Decimal("0.33333333333333"), "refuted")])
def test_in_exact_arithmetic_only_a_rounded_decimal_means_a_fraction(third, start):
    def body(votes):
        assert votes[0] * third * 3 >= votes[0]

    assert verdict_for(body, votes=Votes(1), assume_exact=True).startswith(start)


def test_a_hard_path_keeps_to_the_time_limit(monkeypatch):
    """The solver cannot be interrupted from Python, so each of its queries needs the deadline."""
    points, deadlines = sys.modules["seatproof.verify._tracing.points"], []

    def ask(*args, deadline=None, **options):
        deadlines.append(deadline)
        raise TimeoutError

    def body(cents):
        assert cents * 25431123457 % 10**6 != 500_000

    monkeypatch.setattr(points, "ask", ask)
    assert not verdict_for(body, cents=House("all"), timeout=5).startswith("proved")
    assert deadlines and all(deadline <= time.monotonic() + 6 for deadline in deadlines)


LOG = logging.getLogger(__name__)


class Ratio:
    def __init__(self, votes):
        self.votes = votes

    def __str__(self):
        return f"{self.votes[0] // (self.votes[1] - 777 * self.votes[0])}"


@pytest.mark.parametrize(
    ("log", "is_proved"),
    [
        (lambda votes: LOG.warning("%s", Ratio(votes)), False),
        (lambda votes: LOG.log(logging.ERROR, Ratio(votes)), False),
        (lambda votes: logging.getLogger("other").error("%s", Ratio(votes)), False),
        (lambda votes: logging.warning("%s", Ratio(votes)), False),
        (lambda votes: LOG.warning("%s and %s", votes), False),
        (lambda votes: LOG.debug("%s", Ratio(votes)), True),
        (lambda votes: LOG.warning("%d of %r: %.1f%%", votes[0], votes, 100 * votes[0] / sum(votes)), True),
        (lambda votes: logging.getLogger("other").warning("100%", exc_info=False), True),
    ],
)
def test_a_log_message_that_cannot_be_formatted_fails_under_pytest(log, is_proved):
    shown = verdict_for(lambda votes: log(votes), votes=Votes(2))
    assert shown.startswith("proved" if is_proved else ("refuted", "unknown")), shown


class Raising(logging.Handler):
    def emit(self, record):
        raise RuntimeError(record.msg)


@pytest.mark.parametrize(
    ("attribute", "added"),
    [("handlers", Raising()), ("handlers", BufferingHandler(100)), ("filters", lambda record: 1 / 0)],
)
def test_a_log_that_may_do_more_than_write_is_no_proof_where_only_rounding_reaches_it(monkeypatch, attribute, added):
    def body(votes, house):
        if int(votes[0] / sum(votes) * house) != votes[0] * house // sum(votes):
            LOG.error("rounding has lost a seat")

    assert verdict_for(body, votes=Votes(2), house=House("all")).startswith("proved")
    monkeypatch.setattr(LOG, attribute, [added])
    assert verdict_for(body, votes=Votes(2), house=House("all")).startswith(("unknown", "refuted"))


def test_a_cache_is_followed_and_left_empty():
    @functools.cache
    def doubled(vote):
        return 2 * vote

    def body(votes):
        assert doubled(votes[0]) > votes[0]

    assert [verdict_for(body, votes=Votes(2))[:6] for _ in range(2)] == ["proved", "proved"]
    doubled(1)
    assert "cache that was filled" in verdict_for(body, votes=Votes(2))


@pytest.mark.parametrize(("claim", "start"), [(True, "refuted"), (False, "unknown")])
def test_a_wrong_model_is_caught_by_the_real_runs(monkeypatch, claim, start):
    models = sys.modules["seatproof.verify._tracing.models.choosing"]._BY_ID
    monkeypatch.setitem(models, id(max), min)

    def body(votes):
        assume(votes[0] < votes[1])
        assert (max(votes) == votes[0]) == claim

    assert verdict_for(body, votes=Votes(2)).startswith(start)


def test_the_sampler_takes_away_a_proof_that_rests_on_a_wrong_model(monkeypatch):
    models = sys.modules["seatproof.verify._tracing.models.choosing"]._BY_ID
    monkeypatch.setitem(models, id(max), itemgetter(0))

    def body(votes):
        assert max(votes) == votes[0]

    assert verdict_for(body, votes=Votes(2)).startswith("proved")  # The one path has the point 1, 1.
    monkeypatch.setattr("seatproof.verify._sampling.sampler.ENABLED", True)
    assert verdict_for(body, votes=Votes(2)).startswith("refuted: it fails for votes=[1, 2]")


def test_a_proof_inside_a_proof_is_not_proved():
    @prove(votes=Votes(2))
    def inner(votes):
        assert votes[0] > 0

    def outer(votes):
        inner()

    assert "cannot call another" in verdict_for(outer, votes=Votes(2))


def test_the_process_is_left_as_it_was():
    def body(votes):
        assert isinstance(apportion("webster", votes, 1).seats[0], int)
        with pytest.raises(IndexError):
            print(votes[2])

    before = dict(globals()), sys.gettrace(), sys.stdout, __import__
    assert verdict_for(body, votes=Votes(2)).startswith("proved")
    assert before == (globals(), sys.gettrace(), sys.stdout, __import__)
    assert apportion("webster", [1, 1], 1).seats == (1, 0)


@pytest.mark.parametrize("namespace", [globals(), vars(builtins)], ids=["globals", "builtins"])
def test_a_fixture_that_holds_a_namespace_leaves_it_whole(namespace):
    @prove(votes=Votes(2))
    def holds(holder, uses_it, votes):
        assert len(holder.names if uses_it else votes) > 0

    before = dict(namespace)
    assert verdict(holds, SimpleNamespace(names=namespace), False).startswith("proved")
    assert "the globals of a module" in verdict(holds, SimpleNamespace(names=namespace), True)
    assert namespace == before
