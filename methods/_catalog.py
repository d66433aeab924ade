"""The built-in methods by name, made of the same parts that users have.

The functions come first, and read the parameter of a family, such as the `1/3` of `stationary:1/3`. The catalogue
follows, with one call for each name, in the order of `seatproof list`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ._base import METHODS, Method, get_method
from ._basics import Exact, Family, InputError, Interval, exact, one_of, quoted, whole
from ._divisor import DivisorMethod, Signposts, signposts_from
from ._quota_based import SHIFTS, Pick, QuotaMethod, parse_order
from ._quotatone import CappedMethod, QuotatoneMethod

_HALF = Fraction(1, 2)
_UNIT = Interval(0, 1)


def divisor_method(formula: str, *, name: str = "") -> Method:
    """The divisor method whose signposts are a formula in k, such as `k + 2/5` or `sqrt(k*(k+1))`."""
    return DivisorMethod(name or f"divisor:{''.join(formula.lower().split())}", signposts_from(formula))


def _stationary(text: str) -> Method:
    s = Interval.parse(text, "The s of a stationary method", _UNIT)
    return DivisorMethod(f"stationary:{s}", Signposts.stationary(s))


def _divisor(text: str) -> Method:
    """A divisor method from a formula in k, or from a table: `1,2=5/2` is f(k) = k + 1 apart from f(2) = 5/2."""
    if any(letter.isalpha() and letter != "e" for letter in text):
        return divisor_method(text)
    first, *rows = text.split(",")
    if "=" in first:
        raise InputError(f"A signpost table starts with its s, as in divisor:1,2=5/2; not {quoted(text)}.")
    s = Interval.parse(exact(first, "The s of a signpost table"), "The s of a signpost table", _UNIT).low
    table: dict[int, Exact] = {}
    for row in rows:
        place, equals, value = row.partition("=")
        if not equals:
            raise InputError(f"A signpost is written k=f(k), as in 2=5/2; not {quoted(row)}.")
        k = whole(place, "The k of a signpost")
        if k in table:
            raise InputError(f"The signpost f({k}) is given twice. Keep one.")
        table[k] = exact(value, f"The signpost f({k})")
    name = ",".join([f"divisor:{s}", *(f"{k}={value}" for k, value in sorted(table.items()))])
    return DivisorMethod(name, Signposts.table(s, table))


def _modified_sainte_lague(text: str) -> Method:
    what = "The first divisor"
    first = Interval.parse(exact(text or "1.4", what), what, Interval(0, 2)).low
    name = "modified-sainte-lague" + (f":{text}" if text else "")
    return DivisorMethod(name, Signposts.table(_HALF, {0: Fraction(first, 2)}))


def _shift_quota(text: str) -> Method:
    s = Interval.parse(text, "The shift s", SHIFTS)
    return QuotaMethod(name=f"shift-quota:{str(s).replace('..<1', '..1') if s.high == 1 else s}", quota=f"shift-{s}")


def _priority(text: str) -> Method:
    order = parse_order(text.split(",")) if text else ()
    name = f"priority:{','.join(map(str, order))}" if order else "priority"
    return QuotaMethod(name=name, missing=Pick("order", only_rounded=True, order=order))


def _on_signposts(family: str, make: Callable[[str, Signposts], Method], text: str) -> Method:
    """A method of the family that takes its signposts from the divisor method that the text names."""
    base = get_method(text)
    if not isinstance(base, DivisorMethod):
        raise InputError(f"{family} takes a divisor method, as in {family}:webster; {base.name} is not one.")
    return make(f"{family}:{base.name}", base.signposts)


_quotatone = partial(_on_signposts, "quotatone", QuotatoneMethod)
_capped = partial(_on_signposts, "capped", CappedMethod)


def _parts(text: str) -> Method:
    """A quota-based method from a text such as `quota=droop,rounding=up`. Parts that are left out are Hamilton's."""
    method, seen = QuotaMethod(), set()
    for item in text.split(","):
        key, _, value = (word.strip() for word in item.partition("="))
        if one_of(key, "part", ("quota", "rounding", "missing", "excess")) in seen:
            raise InputError(f"The part {key} is given twice. Keep one.")
        seen.add(key)
        rounded = {"missing": "rounded-down", "excess": "rounded-up"}.get(key)
        method = replace(method, **{key: Pick.parse(value, rounded) if rounded else value})  # type: ignore[arg-type]
    return method


def _add(method: Method, summary: str, *aliases: str, note: str = "") -> None:
    METHODS.add(method.name, Family(lambda _: method, summary, built_in=True, note=note), aliases)


def _add_divisor(name: str, signposts: Signposts, formula: str, *aliases: str) -> None:
    _add(DivisorMethod(name, signposts), f"divisor, f(k) = {formula}", *aliases)


def _add_family(name: str, make: Callable[[str], Method], example: str, summary: str, optional: bool = False) -> None:
    METHODS.add(name, Family(make, summary, example, optional, built_in=True))


_add_divisor("jefferson", Signposts.stationary(1), "k + 1", "dhondt", "d-hondt", "greatest-divisors")
_add_divisor(
    "webster", Signposts.stationary(_HALF), "k + 1/2", "sainte-lague", "saint-lague", "schepers", "major-fractions"
)
_add_divisor("adams", Signposts.stationary(0), "k", "smallest-divisors")
_add_divisor("danish", Signposts.stationary(Fraction(1, 3)), "k + 1/3")
_add_divisor("imperiali", Signposts.stationary(2), "k + 2")
_add_divisor("dean", signposts_from("k*(k+1)/(k+1/2)"), "k(k + 1)/(k + 1/2)", "harmonic-mean")
_HILL_ALIASES = "huntington-hill", "hill-huntington", "huntington", "equal-proportions"
_add_divisor("hill", signposts_from("sqrt(k*(k+1))"), "√(k(k + 1))", *_HILL_ALIASES)

_HAMILTON_ALIASES = "largest-remainder", "largest-remainders", "hare-niemeyer", "hare", "vinton"
_add(QuotaMethod(name="hamilton"), "round down; one each to the largest remainders", *_HAMILTON_ALIASES)
_add(QuotaMethod(name="droop", quota="droop"), "largest remainders, quota ⌊V/(H + 1)⌋ + 1")
_add(
    QuotaMethod(name="hagenbach-bischoff", quota="hagenbach-bischoff"),
    "largest remainders, quota V/(H + 1)",
    note="hagenbach-bischoff is largest remainders with the quota V/(H + 1). In Switzerland that name means "
    "D'Hondt's method; for that, use dhondt.",
)

# The paper's quota-based methods.
_TO_LARGEST, _FROM_SMALLEST = Pick("largest", all_to_one=True), Pick("smallest", all_to_one=True)
_LAR = QuotaMethod(name="lar", missing=Pick("largest", only_rounded=True))
_SML = QuotaMethod(name="sml", missing=Pick("smallest", only_rounded=True))
_LQE = QuotaMethod(name="lqe", missing=_TO_LARGEST)
_SUQ = QuotaMethod(name="suq", rounding="up", excess=_FROM_SMALLEST)
_NIE = QuotaMethod(name="nie", rounding="nearest", missing=_TO_LARGEST, excess=_FROM_SMALLEST)
_NIS = QuotaMethod(name="nis", rounding="nearest", missing=Pick("largest"), excess=Pick("smallest"))
_add(_LAR, "round down; one each to the largest states that were rounded", "large")
_add(_SML, "round down; one each to the smallest states that were rounded", "small")
_add(_LQE, "round down; all the rest to the largest state", "lower-quota-extremes")
_add(_SUQ, "round up; the smallest state gives up all it can, then the next", "sequential-upper-quota")
_add(_NIE, "round to nearest; all to the largest, or from the smallest", "nearest-integer-extremes")
_add(_NIS, "round to nearest; one each to the largest, or from the smallest", "nearest-integer-sequential")

_add(QuotatoneMethod("quota", Signposts.stationary(1)), "Balinski and Young's quotatone:jefferson", "balinski-young")

_add_family("stationary", _stationary, "1/3", "divisor, f(k) = k + s; s may be a range")
_add_family(
    "modified-sainte-lague", _modified_sainte_lague, "1.2", "divisors 1.4, 3, 5, …, or another first one", optional=True
)
_add_family("divisor", _divisor, "1,2=5/2", "divisor, k + s apart from a table; or a formula in k")
_add_family("shift-quota", _shift_quota, "1/2", "largest remainders, quota V/(H + s); s may be a range")
_add_family("priority", _priority, "3,1,2", "round down; one each in a given order, or in input order", optional=True)
_add_family("quotatone", _quotatone, "hill", "a divisor method's order, kept within quota seat by seat")
_add_family("capped", _capped, "webster", "round each quota up or down, by a divisor method's order")
_add_family("parts", _parts, "rounding=up", "a quota-based method of your own, from its parts")
