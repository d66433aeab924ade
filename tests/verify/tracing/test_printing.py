"""Printing is harmless, but for what the `__str__` of a printed object does."""

from textwrap import dedent, indent

import pytest

from seatproof.verify import check, load
from seatproof.verify._tracing.paths import TraceRequest, trace

pytestmark = pytest.mark.usefixtures("without_sampler")

SOURCE = """
import collections, dataclasses, io, logging, pathlib, sys, types, warnings
from fractions import Fraction
import numpy as np

PATH = __file__ + ".log"
KEPT, LOG = io.StringIO(), logging.getLogger(__name__)
Row = collections.namedtuple("Row", "votes")

@dataclasses.dataclass
class Party:
    votes: int

class Shown(Party):
    def __str__(self):
        return f"{{self.votes:>9,}} votes, {{self.votes!r}}"

class Lead(Party):
    def __str__(self):
        return f"one in {{self.votes[0] / (101 * self.votes[0] - 9973 * self.votes[1]):.2f}}"

class Measured(Party):
    def __str__(self):
        self.digits = len(f"{{self.votes}}")
        return ""

class Misformatted(Party):
    def __str__(self):
        return f"{{self.votes:d}}"

class Lines(list):
    write = list.append

def split(votes, house):
{body}
    return [house, 0] if votes[0] > votes[1] else [0, house]
"""


@pytest.fixture
def file_with(tmp_path):
    def write(body):
        (file := tmp_path / "printing.py").write_text(SOURCE.format(body=indent(dedent(body), "    ")))
        return file

    return write


def traced(file):
    return trace(load(file).split, lambda: None, TraceRequest(2, 1, seconds=30))


@pytest.mark.parametrize(
    "body",
    [
        "print(votes, votes[0] / 3, {'share': Fraction(*votes)}, np.array(votes), np.array(votes)[0], sep='|')",
        "print(Party(votes), Row(votes[0]), types.SimpleNamespace(votes=votes), Shown(votes[0]))",
        "print(votes, file=sys.stderr, flush=True); sys.stdout.write('counted')",
        "print(votes, file=KEPT); print(votes, file=io.StringIO())",
        "with open(PATH, 'a', encoding='utf-8') as log: print(votes, file=log); log.write('done')",
        "log = open(PATH, 'w'); print(house, file=log or sys.stdout); log.close()",
        "lines = Lines(); print(house, 2, file=lines); assert lines == ['1', ' ', '2', '\\n']",
    ],
)
def test_printing_is_followed(file_with, body):
    found = traced(file_with(body))
    assert (found.problem, set(found.regions)) == ("", {((1, 0),), ((0, 1),)})


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("print(Measured(votes[0]))", "makes text"),
        ("print(votes, file=Lines())", "object of its own"),
        ("print(votes, file=KEPT); KEPT.getvalue()", "more than writing"),
        ("LOG.error('%s', Lead(votes))", "makes its own text"),
        ("LOG.error('%s', {'party': Party([Lead(votes)])})", "makes its own text"),
        ("KEPT.close()", "more than writing"),
        ("log = io.StringIO(); log.close(); print(file=log)", "has closed"),
        ("open(__file__).close()", "only writing"),
        ("open(PATH + '/missing', 'w')", "`open`"),
        ("with open(PATH, 'w', encoding='ascii') as log: print('λ', file=log)", "`write`"),
    ],
)
def test_text_that_could_be_read_back_or_not_be_written_stops_the_tracing(file_with, body, words):
    assert words in traced(file_with(body)).problem


@pytest.mark.parametrize("body", ["print(Misformatted(votes[0] / 2))", "print(votes, sep=0)"])
def test_what_print_refuses_is_a_failure_of_the_path(file_with, body):
    assert set(traced(file_with(body)).regions) == {None}


def test_an_exception_in_the_text_of_a_printed_object_is_found(file_with):
    result = check(f"{file_with('print(Lead(votes))')}:split", "quota", states=2, house=1, jobs=1)
    assert (result.verdict, result.counterexample.instances[0].votes) == ("refuted", (9973, 101))


def test_a_logged_object_is_the_users_although_its_module_has_the_name_of_one_of_pythons(file_with, tmp_path):
    (tmp_path / "wave.py").write_text("class Text:\n    def __str__(self):\n        return ''")
    file = file_with("LOG.error('%s', Text())")
    file.write_text(f"from wave import Text\n{file.read_text()}")
    assert "makes its own text" in traced(file).problem


def test_outside_pytest_a_log_message_or_a_warning_cannot_fail(file_with):
    body = "LOG.error('%s', Party(votes)); logging.warning('%d %d', votes); warnings.warn(UserWarning('rounded'))"
    result = check(f"{file_with(body)}:split", "adds-up", states=2, house=1, jobs=1)
    assert result.verdict == "proved"


@pytest.mark.parametrize(
    ("keywords", "is_followed"),
    [
        ("extra={'votes': votes}, exc_info=False, stack_info=False, stacklevel=2", True),
        ("extra={'name': 1}", False),
        ("extra={'message': 1}", False),
        ("extra=[1]", False),
        ("stacklevel=None", False),
        ("party=1", False),
    ],
)
def test_a_log_call_is_followed_only_with_keywords_that_logging_takes(file_with, keywords, is_followed):
    file = file_with(f"if votes[0] / sum(votes) == 0.5: LOG.warning('a tie', {keywords})")
    result = check(f"{file}:split", "adds-up", states=2, house=1, jobs=1, assume_exact=True)
    assert (result.verdict == "proved") == is_followed
