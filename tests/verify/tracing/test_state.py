"""State and caches: what could make a function depend on more than its arguments stops tracing, and nothing else does.

Each case is the source of a module with a function `observed(votes)`. The traced function gives the seat to the first
state or the second, as `observed` says. These cases call the tracer alone, so no sampler helps them.
"""

import sys
from itertools import count, product
from textwrap import dedent
from types import ModuleType

import pytest

from seatproof.verify import check, conform
from seatproof.verify._tracing.instrumenting import Instrumentation
from seatproof.verify._tracing.paths import TraceRequest, trace
from seatproof.verify._tracing.symbolic import dot, sign_of

HEAD = """\
import collections, copy, dataclasses, enum, functools, heapq, importlib, math, operator, random, time, types, typing
from fractions import Fraction
from functools import cache, cached_property, lru_cache

def split(votes, house):
    return [house, 0] if observed(votes) else [0, house]
"""
_NUMBERS = count()


@pytest.fixture
def module_of(monkeypatch):
    def make(source, name=None):
        module = ModuleType(name or f"case_{next(_NUMBERS)}")
        monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(compile(HEAD + dedent(source), "case.py", "exec"), vars(module))
        return module

    return make


def traced(module):
    return trace(module.split, lambda: None, TraceRequest(2, 1, seconds=30))


STOPS = {
    "state in a class from make_dataclass": (
        "keeps state",
        """
        Made = dataclasses.make_dataclass("Made", [], namespace={"served": []})
        def observed(votes):
            Made.served.append(1)
            return len(Made.served) < 1000
        """,
    ),
    "a clock as the factory of a defaultdict": (
        "`time`",
        """
        STARTS = collections.defaultdict(time.time)
        def observed(votes):
            start = STARTS[0]
            STARTS.clear()
            return start > 0
        """,
    ),
    "a class that is found among the subclasses": (
        "`__subclasses__`",
        """
        class Strategy: pass
        class Fair(Strategy):
            served = []
        def observed(votes):
            (kind,) = Strategy.__subclasses__()
            kind.served.append(1)
            return len(kind.served) < 1000
        """,
    ),
    "state in an attribute of a class with underscores around its name": (
        "keeps state",
        """
        class Splitter:
            __served__ = []
        def observed(votes):
            Splitter.__served__.append(1)
            return len(Splitter.__served__) < 1000
        """,
    ),
    "state in an attribute of a class whose name is like one of Python's own": (
        "keeps state",
        """
        class Splitter:
            __total__ = 0
        def observed(votes):
            Splitter.__total__ += 1
            return Splitter.__total__ < 1000
        """,
    ),
    "state in a default of one case of a singledispatch": (
        "keeps state",
        """
        @functools.singledispatch
        def observed(votes): ...
        @observed.register(list)
        def _(votes, calls=[]):
            calls.append(1)
            return len(calls) < 1000
        del _
        """,
    ),
    "state in the record of a dataclass's field": (
        "keeps state",
        """
        @dataclasses.dataclass
        class Party:
            votes: int = dataclasses.field(metadata={"seen": []})
        def observed(votes):
            (seen := dataclasses.fields(Party)[0].metadata["seen"]).append(1)
            return len(seen) < 1000
        """,
    ),
    "a function that only an annotation refers to": (
        "not watched for state",
        """
        class Party:
            votes: typing.Annotated[int, lambda calls=[]: calls.append(1) or len(calls) < 1000]
        def observed(votes):
            return Party.__annotations__["votes"].__metadata__[0]()
        """,
    ),
    "a function that replaces its own defaults": (
        "keeps state",
        """
        def observed(votes, calls=0):
            observed.__defaults__ = (calls + 1,)
            return calls < 1000
        """,
    ),
    "state in a list in an array of objects": (
        "keeps state",
        """
        import numpy
        LOG = numpy.array([[], [0]], dtype=object)
        def observed(votes):
            LOG[0].append(1)
            return len(LOG[0]) < 1000
        """,
    ),
    "state in a subclass of NumPy's arrays": (
        "MaskedArray",
        """
        import numpy
        CALLS = numpy.ma.array([0])
        def observed(votes):
            CALLS[0] += 1
            return CALLS[0] < 1000
        """,
    ),
    "state in an attribute of a partial": (
        "keeps state",
        """
        larger = functools.partial(operator.gt)
        def observed(votes):
            larger.calls = getattr(larger, "calls", 0) + 1
            return larger(*votes) and larger.calls < 1000
        """,
    ),
    "a vote that is printed where standard output has been redirected": (
        "prints a number",
        """
        import contextlib
        class Page:
            width = 0
            def write(self, text):
                self.width += len(text)
        def observed(votes):
            with contextlib.redirect_stdout(Page()) as page:
                print(votes[0])
            return page.width < 10
        """,
    ),
    "equal keys in named tuples of two classes": (
        "different types",
        """
        Percent, Cents = collections.namedtuple("Percent", "rate"), collections.namedtuple("Cents", "amount")
        @cache
        def worth(coupon):
            return coupon[0] * (200 if isinstance(coupon, Percent) else 1)
        def observed(votes):
            return worth(Percent(37)) > 0 and worth(Cents(votes[0])) == votes[0]
        """,
    ),
    "equal keys in Decimals with different exponents": (
        "written differently",
        """
        from decimal import Decimal
        @cache
        def in_units(amount, unit):
            return (Decimal(amount) / 4).quantize(unit)
        def observed(votes):
            return in_units(37, Decimal("1")) > 0 and in_units(votes[0], Decimal("1.00")) * 4 == votes[0]
        """,
    ),
    "a comparison that is called by its name": (
        "by its name",
        """
        CAP = 123457
        def observed(votes):
            return True not in map(CAP.__eq__, votes)
        """,
    ),
    "a comparison of a number that is kept by its name": (
        "a number's `__eq__`",
        """
        is_at_the_cap = (123457).__eq__
        def observed(votes):
            return True not in map(is_at_the_cap, votes)
        """,
    ),
    "state in a cache whose key is a class of Python's": (
        "may keep state",
        """
        @cache
        def wins(kind):
            return kind([0])
        def observed(votes):
            wins(type(votes))[0] += 1
            return wins(type(votes))[0] < 1000
        """,
    ),
    "a cache that reads a global which is put back": (
        "keeps state",
        """
        CURRENT = []
        @cache
        def is_first_ahead():
            return CURRENT[0] > CURRENT[1]
        def observed(votes):
            CURRENT.extend(votes)
            try:
                return is_first_ahead()
            finally:
                CURRENT.clear()
        """,
    ),
    "a cached method of an object that outlives the call": (
        "keeps state",
        """
        class Count:
            votes = None
            @property
            @cache
            def is_first_ahead(self):
                return self.votes[0] > self.votes[1]
        COUNT = Count()
        def observed(votes):
            COUNT.votes = votes
            ahead = COUNT.is_first_ahead
            del COUNT.votes
            return ahead
        """,
    ),
    "a key that compares only some of its fields": (
        "with a Party as its key",
        """
        @dataclasses.dataclass(frozen=True)
        class Party:
            name: str
            votes: int = dataclasses.field(compare=False)
        @cache
        def votes_of(party):
            return party.votes
        def observed(votes):
            return votes_of(Party("a", votes[0])) > votes_of(Party("b", votes[1]))
        """,
    ),
    "keys of two types": (
        "different types",
        """
        @cache
        def third(number, parts):
            return number / parts
        def observed(votes):
            return third(votes[0], 3) > third(Fraction(votes[1]), 3)
        """,
    ),
    "keys of two types inside a tuple, though the cache is typed": (
        "different types",
        """
        @lru_cache(typed=True)
        def is_whole(pair):
            return isinstance(pair[0], int)
        def observed(votes):
            return is_whole((1, 2) if votes[0] > votes[1] else (1.0, 2))
        """,
    ),
    "an entry from before a setting changed": (
        "stale",
        """
        FACTOR = 100
        @cache
        def factor():
            return FACTOR
        factor()
        FACTOR = 101
        def observed(votes):
            return votes[0] >= factor() * votes[1] + 10**6
        """,
    ),
    "a cached random choice": (
        "random choice",
        """
        @cache
        def lot(vote):
            return random.choice([0, 1])
        def observed(votes):
            return lot(votes[0]) == lot(votes[1])
        """,
    ),
    "a cached random float": (
        "random choice",
        """
        @cache
        def lot(vote):
            return random.random()
        def observed(votes):
            return lot(votes[0]) < lot(votes[1])
        """,
    ),
    "a cached property of an object that outlives the call": (
        "keeps state",
        """
        class Count:
            @cached_property
            def is_first_ahead(self):
                return self.votes[0] > self.votes[1]
        COUNT = Count()
        def observed(votes):
            COUNT.votes = votes
            ahead = COUNT.is_first_ahead
            del COUNT.votes
            return ahead
        """,
    ),
    "a metaclass": (
        "keeps state",
        """
        class Counted(type):
            made = []
            def __call__(cls):
                cls.made.append(1)
                return len(cls.made)
        class Count(metaclass=Counted):
            pass
        def observed(votes):
            return Count() > 10**9
        """,
    ),
    "the class of an exception": (
        "keeps state",
        """
        class Tie(Exception):
            seen = 0
        def observed(votes):
            Tie.seen += 1
            return Tie.seen > 10**9
        """,
    ),
    "the class of a named tuple": (
        "keeps state",
        """
        class Rules(collections.namedtuple("Rules", "size")):
            uses = []
        RULES = Rules(1)
        def observed(votes):
            RULES.uses.append(1)
            return len(RULES.uses) > 10**9
        """,
    ),
    **{
        f"an object in {container}": (
            "keeps state",
            f"""
            class Party:
                pass
            PARTIES = {container}
            def observed(votes):
                for party in PARTIES:
                    party.wins = getattr(party, "wins", 0) + 1
                return party.wins > 10**9
            """,
        )
        for container in ("{Party()}", "{Party(): 1}", "{1: Party()}.values()", "types.MappingProxyType({Party(): 1})")
    },
    "the closure of a wrapper of a library's function": (
        "keeps state",
        """
        def counted(function):
            calls = []
            @functools.wraps(function)
            def wrapper():
                calls.append(1)
                return len(calls)
            return wrapper
        largest = counted(heapq.nlargest)
        def observed(votes):
            return largest() > 10**9
        """,
    ),
    "a member of an enum": (
        "keeps state",
        """
        class Turn(enum.Enum):
            FIRST = []
        def observed(votes):
            Turn.FIRST.value.append(1)
            return len(Turn.FIRST.value) > 10**9
        """,
    ),
    "an object that changes its class": (
        "`__class__`",
        """
        class Later:
            late = True
        class First:
            late = False
        MODE = First()
        def observed(votes):
            late = MODE.late
            if 101 * votes[0] == 9973 * votes[1]:
                MODE.__class__ = Later
            return late and votes[0] == 10**9
        """,
    ),
    "a module that is imported by its name": (
        "`time`",
        """
        def observed(votes):
            return importlib.import_module("time").time() < 0
        """,
    ),
    "`operator.is_`": ("`is_`", "def observed(votes): return operator.is_(votes[0] - 7, 0)"),
    "`is` with a number": ("with `is`", "ZERO = 0\ndef observed(votes): return votes[0] - 7 is ZERO"),
    "`is` with one of two operands": (
        "with `is`",
        "def observed(votes): return [votes[0] is (votes[1] if votes else None)][0]",
    ),
    **{
        f"`is` with a number, as in {test}": (
            "with `is`",
            f"""
            class Name:
                ZERO, MARK = 0, object()
                @property
                def NOUGHT(self):
                    return 0
            class Sly(Name):
                def __getattribute__(self, name):
                    return 0
            def replaced(held):
                held[0] = None
                return 0
            def observed(votes):
                rest, zero, held, party = votes[0] - 7, 0, [0], types.SimpleNamespace(SEATS=0)
                name, sly = Name(), Sly()
                return {test}
            """,
        )
        for test in (
            "rest is Name.ZERO",
            "Name.ZERO is not rest",
            "rest is name.NOUGHT",
            "rest is sly.MARK",
            "rest is party.SEATS",
            "rest is zero",
            "rest is held[0]",
            "held[0] is replaced(held) + rest",
            "rest is zero is not None",
            "any(rest is other for other in held)",
            "[rest is name for name in held][0]",
        )
    },
    "`is` with a global that is a number for a while": (
        "with `is`",
        """
        MARK = None
        def observed(votes):
            global MARK
            MARK = 0
            found, MARK = votes[0] - 7 is MARK, None
            return found
        """,
    ),
    "`is` with a class of numbers that has escaped its model": (
        "with `is`",
        """
        @dataclasses.dataclass
        class Party:
            votes: int
        def observed(votes):
            kind = Party.__annotations__["votes"]
            return kind is int
        """,
    ),
    "`is` between the results of a cache": (
        "with `is`",
        """
        Claim = collections.namedtuple("Claim", "votes")
        claim = cache(lambda vote: Claim(vote))
        def observed(votes):
            first, second = map(claim, votes)
            return first is second
        """,
    ),
    "a namespace that is kept between calls": (
        "keeps state",
        """
        COUNT = types.SimpleNamespace(calls=0)
        def observed(votes):
            COUNT.calls += 1
            return COUNT.calls > 10**9
        """,
    ),
    "an error that switches the watch off": (
        "ended the watch",
        """
        def endless():
            endless()
        def clock():
            return time.time()
        def observed(votes):
            try:
                endless()
            except RecursionError:
                return clock() < 0
        """,
    ),
    "an error that is caught after a decision": (
        "catches an error",
        """
        def observed(votes):
            ahead = votes[0] > votes[1]
            try:
                return ahead and len(votes[0])
            except TypeError:
                return ahead
        """,
    ),
}


@pytest.mark.parametrize("name", STOPS)
def test_tracing_stops(module_of, name):
    words, source = STOPS[name]
    found = traced(module_of(source))
    assert not found.regions
    assert words in found.problem


@pytest.mark.parametrize("rare", range(1, 9))
def test_state_that_the_next_call_puts_back_is_seen_in_a_large_program(module_of, rare):
    source = f"""
        TABLES, LAST = [[] for _ in range(2000)], [False]
        def observed(votes):
            LAST[0] = 10 * votes[0] // sum(votes) == {rare}
            return bool(TABLES)
        """
    assert "keeps state" in traced(module_of(source)).problem


def test_a_variable_of_another_module_is_read_afresh(module_of):
    helper = """
        FACTOR = 1
        def set_factor(factor):
            global FACTOR
            FACTOR = factor
        """
    module_of(helper, "settings_of_the_count")
    source = """
        import settings_of_the_count as settings
        def observed(votes):
            before = settings.FACTOR
            settings.set_factor(2)
            ahead = settings.FACTOR * votes[0] > votes[1]
            settings.set_factor(before)
            return ahead
        """
    module = module_of(source)
    assert_is_followed(module, traced(module))


FOLLOWED = {
    "comparisons of its own class that are called by their names": """
        class Claim:
            def __init__(self, votes):
                self.votes = votes
            def __lt__(self, other):
                return self.votes < other.votes
            def __gt__(self, other):
                return other.__lt__(self)
        class Strong(Claim):
            def __gt__(self, other):
                return super().__gt__(other)
        def observed(votes):
            return Strong(votes[0]) > Strong(votes[1])
        """,
    "a cache on a function of the votes": """
        @lru_cache(maxsize=8)
        def claim(vote, seats=0):
            return Fraction(vote, seats + 1), seats
        def observed(votes):
            return claim(votes[0], seats=1) > claim(votes[1], seats=2)
        """,
    "a cache without which the recursion would not end": """
        @cache
        def fibonacci(k):
            return k if k < 2 else fibonacci(k - 1) + fibonacci(k - 2)
        def observed(votes):
            return votes[0] * fibonacci(45) > votes[1] * fibonacci(46)
        """,
    "a typed cache with keys of two types": """
        @lru_cache(typed=True)
        def half(number):
            return number / 2
        def observed(votes):
            half.cache_clear()
            return half(Fraction(votes[0])) > votes[1] * Fraction(half(1))
        """,
    "a cache with an enum and a tuple of votes as its key": """
        class Side(enum.Enum):
            FIRST, SECOND = 0, 1
        @cache
        def leader(votes, at_a_tie):
            return at_a_tie if votes[0] == votes[1] else Side.FIRST if votes[0] > votes[1] else Side.SECOND
        def observed(votes):
            return leader(tuple(votes), Side.SECOND) is Side.FIRST
        """,
    **{
        f"a stale {decorator} in an object of the call's own": f"""
            class Count:
                def __init__(self, votes):
                    self.votes = list(votes)
                @{decorator}
                def total(self):
                    return sum(self.votes)
            def observed(votes):
                count = Count(votes)
                count.total{call}
                count.votes[1] = 0
                return 3 * votes[0] > count.total{call}
            """
        for decorator, call in (("cache", "()"), ("cached_property", ""))
    },
    "a cache that the call makes": """
        def observed(votes):
            weights = [1, 1]
            weight = cache(lambda state: weights[state])
            weight(0)
            weights[0] = weights[1] = 2
            return votes[0] * weight(0) > votes[1] * weight(1)
        """,
    **{
        f"an enum.{kind} with combinations": f"""
            class Option(enum.{kind}):
                A, B, C, D = 1, 2, 4, 8
            BOTH = Option.A | Option.C
            def observed(votes):
                wanted = ~(Option.A | Option.B) if votes[0] > votes[1] else ~BOTH | ~Option.C
                return Option.C in wanted and Option(6) != wanted
            """
        for kind in ("Flag", "IntFlag")
    },
    "a table that cannot be changed": """
        WEIGHTS = types.MappingProxyType({"first": 2})
        second = operator.itemgetter(1)
        def observed(votes):
            return WEIGHTS["first"] * votes[0] > second(votes)
        """,
    # Each Python compiles or provides the rest in a way of its own.
    "built-ins that are given a generator": """
        def observed(votes):
            listed = list(vote for vote in tuple(vote for vote in votes))
            return any(vote > votes[1] for vote in listed) and all(k for k in set(k for k in (1, 2)))
        """,
    "markers": """
        MISSING = object()
        def observed(votes, given=MISSING, other=None):
            ahead = votes[0] > votes[1]
            match ahead:
                case True:
                    return [given is MISSING, other is None, ahead is not False] == [True] * 3
        """,
    **{
        f"`is` between {kind}": f"""
            {definition}
            def observed(votes):
                parties = [Party(votes=vote) for vote in votes]
                leader, first = max(parties, key=lambda party: party.votes), 0
                others = [party for party in parties if party is not leader]
                return leader is parties[first] and any(party is parties[-1] for party in others)
            """
        for kind, definition in {
            "namespaces": "Party = types.SimpleNamespace",
            "named tuples": "Party = collections.namedtuple('Party', 'votes')",
            "objects of a class": "class Party(types.SimpleNamespace): pass",
        }.items()
    },
    "`is` with a marker on either side": """
        class Side(enum.IntEnum):
            first, second = 0, 1
        @dataclasses.dataclass(slots=True)
        class Rules:
            side: Side
            rounding: object = round
        SETTINGS = types.SimpleNamespace(missing=object(), rules={"usual": Rules(Side.first)})
        def observed(votes):
            vote, rules = votes[0], SETTINGS.rules["usual"]
            assert SETTINGS.missing is not vote and vote + 1 is not SETTINGS.missing and rules.rounding is round
            assert type(votes) is list and type(rules) is Rules and type(SETTINGS.rules["usual"].side) is not int
            count = len(votes)
            assert type(count) is int and type(count) is not float and rules.side is Side.first
            return (Side.first if vote > votes[1] else Side.second) is rules.side
        """,
    "functions of whole numbers": """
        def observed(votes):
            return votes[0] * math.isqrt(17) * math.gcd(4, 6) > votes[1] * math.comb(4, 2) * math.factorial(2)
        """,
    "classes with annotations": """
        class Pair(typing.NamedTuple):
            first: int
            second: int
        @dataclasses.dataclass(order=True, slots=True)
        class Claim:
            strength: Fraction
            names: list[str] = dataclasses.field(default_factory=list)
            def halved(self) -> "Claim":
                return dataclasses.replace(copy.deepcopy(self), strength=self.strength / 2)
        def observed(votes):
            pair = Pair(*votes)
            first, second = Claim(Fraction(pair.first)), Claim(Fraction(pair.second)).halved()
            return first != second and first > second and isinstance(pair.first, int | float)
        """,
    "fractions with the votes on either side": """
        def observed(votes):
            share = Fraction(2, 3) * votes[0] / (Fraction(1, 2) + 0) - Fraction(1, 7) * votes[1] ** 1
            return Fraction(0) < share and Fraction(1, 9) <= Fraction(votes[0], sum(votes)) % Fraction(1, 2)
        """,
}


def assert_is_followed(module, found):
    """On small votes, the paths give just what the real function gives."""
    assert not found.problem
    assert len(found.regions) == 2
    for votes in product(range(1, 13), repeat=2):
        endings = [ending for ending, region in found.regions.items() if any(holds(p, votes) for p in region.paths)]
        assert endings == [(tuple(module.split(list(votes), 1)),)], votes


def holds(path, votes):
    return all(sign_of(dot(form, (*votes, 1))) & signs for form, signs in path)


@pytest.mark.parametrize("name", FOLLOWED)
def test_tracing_follows(module_of, name):
    module = module_of(FOLLOWED[name])
    assert_is_followed(module, traced(module))


@pytest.mark.parametrize(
    ("name", "test", "words"),
    [
        ("numbers", "Log.calls.append(1) or len(Log.calls) < 99", "keeps state"),
        ("statistics", "votes[0] - 7 is ZERO", "with `is`"),
    ],
)
def test_a_module_with_the_name_of_one_of_pythons_is_not_trusted_like_it(tmp_path, name, test, words):
    module = ModuleType(name)
    module.__file__ = str(tmp_path / f"{name}.py")
    source = f"{HEAD}ZERO = 0\nclass Log: calls = []\ndef observed(votes): return {test}"
    exec(compile(source, module.__file__, "exec"), vars(module))
    assert words in traced(module).problem


def test_is_stops_the_tracing_on_a_python_that_reports_no_instructions(module_of, monkeypatch):
    on_call = Instrumentation._on_call

    def without_instructions(self, frame, *rest):
        found = on_call(self, frame, *rest)
        frame.f_trace_opcodes = False
        return found

    monkeypatch.setattr(Instrumentation, "_on_call", without_instructions)
    assert "did not report" in traced(module_of("ZERO = 0\ndef observed(votes): return votes[0] - 7 is ZERO")).problem


STALE_TOTAL = """
from functools import lru_cache

class Count:
    def __init__(self, votes):
        self.votes = votes

    @lru_cache(maxsize=None)
    def total(self):
        return sum(self.votes)

def split(votes, house):
    count = Count(votes)
    count.votes = [vote if 150 * vote >= count.total() else 0 for vote in votes]
    {mend}
    seats, rests = zip(*(divmod(vote * house, count.total()) for vote in count.votes))
    lucky = sorted(range(len(votes)), key=lambda i: -rests[i])[: house - sum(seats)]
    return [k + (i in lucky) for i, k in enumerate(seats)]
"""


@pytest.mark.parametrize(("mend", "verdict"), [("", "failed"), ("Count.total.cache_clear()", "proved")])
def test_a_stale_total_is_found_by_the_proof(without_sampler, tmp_path, mend, verdict):
    (tmp_path / "count.py").write_text(STALE_TOTAL.format(mend=mend))
    scope = {"states": 3, "house": 2, "threshold": "1/150", "examples": 1, "boundaries": 0, "jobs": 1}
    assert conform(f"{tmp_path}/count.py:split", "hamilton", prove=True, **scope).verdict == verdict


def test_a_pure_cache_and_a_flag_are_proved(without_sampler, tmp_path):
    source = """
        class Option(enum.Flag):
            A, B, C = 1, 2, 4
        @cache
        def claim(vote, seats):
            return Fraction(vote, seats + 1)
        def dhondt(votes, house):
            assert Option.A | Option.B
            seats = [0] * len(votes)
            for _ in range(house):
                seats[max(range(len(votes)), key=lambda i: claim(votes[i], seats[i]))] += 1
            return seats
        """
    (tmp_path / "count.py").write_text(HEAD + dedent(source))
    assert check(f"{tmp_path}/count.py:dhondt", "lower-quota", states="2..3", house="..3", jobs=1).verdict == "proved"
