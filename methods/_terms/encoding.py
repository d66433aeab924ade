"""One solver query under construction: its variables, definitions and SMT-LIB text."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import lru_cache, partial
from math import ceil, floor, isqrt
from typing import Any, NamedTuple, TypeVar

from .._basics import Exact, Interval, time_left
from .logic import FALSE, TRUE, And, Formula, Iff, Implies, Not, Or, Truth, formula
from .terms import Atom, Number, Ratio, Term, literal, product_span, ratio, term

T = TypeVar("T")

FINEST = 3
"""The last level of refinement."""

_MOST_PIECES = 200_000
_ROOT_BITS = (10, 32, 96, 192)
"""The precision of square roots at each level. Short numbers keep the solver quick."""


class Unsupported(Exception):
    """These constraints cannot be stated in the form asked for. The engine tries another way."""


class Use(NamedTuple):
    """A size at which a query relies on a user's method. None stands for any number, or any house."""

    states: int | None
    house: int | None
    among: tuple[int, ...] = ()
    """The states for which the user's `among` gave another method."""
    made_by: tuple[tuple[str, Any], ...] = ()
    """The calls that lead from the user's method to the variant in use: each by its name, with its argument."""


class Encoding:
    """One query under construction. It makes variables and collects constraints.

    Every helper here only *defines* its result: whatever the votes, some value meets the definition. That is what makes
    it sound to negate a formula that mentions the result.

    A few definitions are looser than the truth, to keep a query linear. They admit every true instance, so `unsat`
    stands. A model is always replayed on the exact code, and if it proves spurious the query is built again at a higher
    `level`, which tightens them.
    """

    def __init__(self, *, level: int = 0, real_only: bool = False, deadline: float | None = None) -> None:
        self.deadline = deadline
        self.level = level
        # Whole numbers become reals, as solvers decide polynomials over the reals but not over the integers.
        self.real_only = real_only
        self.approximate = False
        """Some definition is looser than the truth, so a model may be spurious."""
        self.has_products = False
        """Two unknowns are multiplied, whether exactly or only within bounds."""
        self.exact_products = 0
        """How many such products the text holds exactly."""
        self.narrowed = ""
        """Why `unsat` would close nothing: the query leaves elections out, and serves only to find a model."""
        self.limit: int | None = None
        """The query is true to the method only for totals of votes up to this. With an unknown house, the total is
        multiplied by the house."""
        self.failures: list[Formula] | None = None
        """In a query for every house: for each election that traced code is given, when it fails there."""
        self.main_total = ""
        """The text of the total of the votes in the election that the query is about, where it has one."""
        self.uses: set[Use] = set()
        self.guards: dict[str, tuple[Formula, ...]] = {}
        """For each unknown that stands for something which may not exist: when it does."""
        self.atoms: list[Atom] = []
        """The declared numbers, to which a model gives values."""
        self.open_ends: list[Formula] = []
        """The conditions under which the constraints leave an answer open, as a quotatone look-ahead may."""
        self._has_integers = False
        self._lines: list[str] = []
        self._count = self._pieces = 0
        self._memo: dict[Hashable, Any] = {}

    @property
    def nonlinear(self) -> bool:
        return self.exact_products > 0

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """Build something the first time that `key` is seen in this query, and share it afterwards."""
        if key not in self._memo:
            self._memo[key] = make()
        shared: T = self._memo[key]
        return shared

    def holds_up_to(self, total: int) -> None:
        """Note that the query is true to the method only for totals of votes up to this."""
        self.limit = min(total, self.limit or total)

    def tick(self) -> None:
        """Count one piece of work. Building a query takes time and memory too, so the limits apply here as well."""
        self._pieces += 1
        if not self._pieces % 256:
            time_left(self.deadline)
            if self._pieces > _MOST_PIECES:
                raise Unsupported("the query is too large to hold in memory")

    def _name(self, stem: str) -> str:
        # Names never come from users' text, so nothing of theirs reaches the solver as syntax.
        self.tick()
        self._count += 1
        return f"{stem}{self._count}"

    def _atom(self, stem: str, whole: bool, low: Exact | None, high: Exact | None, body: str = "") -> Term:
        """A new variable: an unknown within the bounds or, with `body`, a name for that expression."""
        if low is not None and high is not None and low > high:
            raise Unsupported("an unknown has no possible value, which would rule every election out")
        atom = Atom(self, self._name(stem), whole, whole and not self.real_only, low, high)
        sort = "Int" if atom.int_sort else "Real"
        self._has_integers |= atom.int_sort
        variable = Term({atom: 1})
        if body:
            self._lines.append(f"(define-fun {atom.name} () {sort} {body})")
            return self._derived(variable, body)
        self._lines.append(f"(declare-const {atom.name} {sort})")
        self.atoms.append(atom)
        self.assume(low is None or variable >= low, high is None or variable <= high)
        return variable

    def guards_of(self, *texts: str) -> tuple[Formula, ...]:
        """The conditions under which everything that these texts mention exists."""
        names = re.findall(r"[a-z]\d+", " ".join(texts)) if self.guards else ()
        return tuple(dict.fromkeys(guard for name in names for guard in self.guards.get(name, ())))

    def _derived(self, result: Term, *texts: str) -> Term:
        """The term, whose variables now carry the guards of everything that the texts mention."""
        if guards := self.guards_of(*texts):
            self.guards.update({atom.name: guards for atom in result.parts})
        return result

    def real(self, low: Exact | None = None, high: Exact | None = None) -> Term:
        return self._atom("x", False, low, high)

    def positive(self, high: Exact | None = None) -> Term:
        unknown = self.real(0, high)
        self.assume(unknown > 0)
        return unknown

    def integer(self, low: int | None = None, high: int | None = None) -> Term:
        return self._atom("n", True, low, high)

    def boolean(self) -> Formula:
        name = self._name("b")
        self._lines.append(f"(declare-const {name} Bool)")
        return Formula(name)

    def within(self, interval: Interval) -> Term:
        """A number anywhere in the interval."""
        if interval.low == interval.high:
            return term(interval.low)
        unknown = self.real(interval.low, interval.high)
        self.assume(not interval.low_open or unknown > interval.low, not interval.high_open or unknown < interval.high)
        return unknown

    def parameter(self, interval: Interval) -> Term:
        """The method's parameter: one unknown, shared by every election of the query."""
        return self.once(("parameter", interval), lambda: self.within(interval))

    def require(self, *facts: Truth) -> None:
        """A user's own assertion. It could shut elections out, so it helps to find models but never closes a case."""
        self.approximate = True
        if self.level:
            self.narrowed = "a call of `require` may shut out elections of the scope"
            self.assume(*facts)

    def assume(self, *facts: Truth) -> None:
        """State what seatproof itself knows of every instance that the query is about.

        A user's code should call `require`. If it calls this instead, the query cannot close a case either.
        """
        if not sys._getframe(1).f_globals.get("__name__", "").startswith("seatproof."):
            self.approximate, self.narrowed = True, "a call of `assume` may shut out elections of the scope"
        for fact in facts:
            if (asserted := formula(fact)) is not TRUE:
                self._lines.append(f"(assert {asserted.text})")

    def named(self, long: Formula) -> Formula:
        """The same formula under a short name, for one that is used many times."""
        if not long.text.startswith(("(and ", "(or ", "(not (")):
            return long
        name = self._name("f")
        self._lines.append(f"(define-fun {name} () Bool {long.text})")
        return Formula(name)

    def bound(self, form: Term, limit: Exact, *, at_least: bool) -> Formula:
        """The formula form ≥ limit or form ≤ limit, for a term `form` without a constant part."""
        self.tick()
        if not form.whole:
            return Formula(f"({'>=' if at_least else '<='} {form.text()} {literal(limit)})")
        first = ceil(limit) if at_least else floor(limit) + 1
        int_sort = form.int_sort
        text = form.text(int_sort)
        reached = Formula(f"(>= {text} {literal(first, int_sort)})")
        if not int_sort:
            # All that a real needs to know of being whole: it is not strictly between two integers here.
            gap = Or(reached, Formula(f"(<= {text} {literal(first - 1)})"))
            self.once(gap.text, lambda: self.assume(gap))
        return reached if at_least else Not(reached)

    def ite(self, condition: Truth, then: Number, otherwise: Number) -> Term:
        """`then` where the condition holds, else `otherwise`."""
        test, a, b = formula(condition), term(then), term(otherwise)
        if test is TRUE or test is FALSE:
            return a if test is TRUE else b
        (a_low, a_high), (b_low, b_high) = a.span(), b.span()
        low = None if a_low is None or b_low is None else min(a_low, b_low)
        high = None if a_high is None or b_high is None else max(a_high, b_high)
        if isinstance(a, Ratio) or isinstance(b, Ratio):
            # Adding a zero of each side's kind brings both over one denominator.
            left, right = a + (b - b), b + (a - a)
            assert isinstance(left, Ratio) and isinstance(right, Ratio)
            return ratio(self.ite(test, left.top, right.top), left.bottom, (low, high))
        whole = a.whole and b.whole
        int_sort = whole and not self.real_only
        body = f"(ite {test.text} {a.text(int_sort)} {b.text(int_sort)})"
        return self.once(body, lambda: self._atom("t", whole, low, high, body))

    def select(self, index: Term, entry: Callable[[int], Number]) -> Term:
        """entry(index), for a whole index with a bounded range."""
        values = index.values()
        if values is None:
            raise Unsupported("a table look-up needs a bounded index")
        result = term(entry(values[-1]))
        for k in reversed(values[:-1]):
            result = self.ite(index <= k, entry(k), result)
        return result

    def maximum(self, a: Number, b: Number) -> Term:
        return self.ite(term(a) >= b, a, b)

    def minimum(self, a: Number, b: Number) -> Term:
        return self.ite(term(a) <= b, a, b)

    def floor(self, value: Number) -> Term:
        """The largest whole number that is not above the value."""
        x = term(value)
        if x.value is not None:
            return term(floor(x.value))
        if not isinstance(x, Ratio):
            # Whole parts pass through, so the solver branches on a small rest instead of on a house.
            whole = Term({atom: k for atom, k in x.parts.items() if atom.whole and k.denominator == 1})
            if whole.parts:
                return whole + self.floor(x - whole)

        def define() -> Term:
            low, high = (None if end is None else floor(end) for end in x.span())
            k = self.integer(low, high)
            self.assume(k <= x, x < k + 1)
            return self._derived(k, x.text())

        return self.once(("floor", x.text()), define)

    def ceil(self, value: Number) -> Term:
        return -self.floor(-term(value))

    def nearest(self, value: Number) -> Term:
        """The nearest whole number; halves round up."""
        return self.floor(term(value) + Fraction(1, 2))

    def product(self, a: Term, b: Term) -> Term:
        """The product of two terms that both hold unknowns."""
        if not self.real_only:
            for counter, other in ((a, b), (b, a)):
                if counter.values() is not None:
                    return self._product_by_cases(counter, other)
        return self.once(("product", a.text(), b.text()), lambda: self._product(a, b))

    def _product_by_cases(self, counter: Term, other: Term) -> Term:
        """The product with a bounded whole number. It is linear, with one case for each value of that number."""
        result = other * counter.constant
        for atom, factor in counter.parts.items():
            cases = partial(self.select, Term({atom: 1}), lambda k: other * k)
            result = result + self.once(("cases", atom.name, other.text()), cases) * factor
        return result

    def _product(self, a: Term, b: Term) -> Term:
        """Any other product. It is exact over the reals and above level 0, and otherwise has only linear bounds."""
        self.has_products = True
        low, high = product_span(a.span(), b.span())
        if self.real_only or self.level > 0:
            self.exact_products += 1
            return self._atom("t", False, low, high, f"(* {a.text()} {b.text()})")
        # McCormick's bounds: (a − a₀)(b − b₀) has a known sign wherever a₀ and b₀ are ends of the ranges.
        self.approximate = True
        product = self.real(low, high)
        for a_upper, a_end in enumerate(a.span()):
            for b_upper, b_end in enumerate(b.span()):
                if a_end is not None and b_end is not None:
                    corner = product - a * b_end - b * a_end + a_end * b_end
                    self.assume(corner >= 0 if a_upper == b_upper else corner <= 0)
        self._keep_order(("product", a.text()), b, product, a > 0)
        return self._derived(product, a.text(), b.text())

    def _keep_order(self, key: Hashable, before: Term, after: Term, positive: Truth) -> None:
        """State that a rising map, known by `key`, takes `before` to `after`, wherever `positive` holds.

        Each earlier pair under that key is then in the same order before and after. Multiplying by a positive number is
        such a map.
        """
        earlier: list[tuple[Term, Term]] = self.once(("order", key), list)
        for old_before, old_after in earlier:
            same = And(Iff(before >= old_before, after >= old_after), Iff(before <= old_before, after <= old_after))
            self.assume(Implies(positive, same))
        earlier.append((before, after))

    def rising(self, function: Hashable, argument: Term) -> Term:
        """The value of a function of which nothing is known but that it rises strictly."""

        def define() -> Term:
            self.approximate = True
            value = self.real()
            self._keep_order(function, argument, value, True)
            return value

        return self.once(("rising", function, argument.text()), define)

    def times_root(self, value: Term, square: Exact) -> Term:
        """The term value × √square, for a value that is not negative and has no constant part.

        An irrational root makes it a new unknown between two close rational multiples of the value.
        """
        outside, inside = split_root(square)
        if inside == 1:
            return value * outside
        # Multiples of one value and of one root share a variable, so that exact ties stay exact.
        scale, form = value.primitive() if value.parts and not value.constant else (1, value)
        if value.value is not None:
            scale, form = value.value, term(1)

        def define() -> Term:
            product = self.real()
            self.approximate = True
            unit = 2 ** _ROOT_BITS[self.level]
            below = isqrt(inside * unit * unit)
            self.assume(product >= form * Fraction(below, unit), product <= form * Fraction(below + 1, unit))
            self._keep_order(("root", inside), form, product, True)
            return product

        if scale < 0:
            scale, form = -scale, -form
        return self.once(("root", inside, form.text()), define) * (scale * outside)

    def script(self) -> str:
        """The query as standard SMT-LIB, without `check-sat`."""
        numbers = "IRA" if self._has_integers else "RA"
        return "\n".join([f"(set-logic QF_{'N' if self.nonlinear else 'L'}{numbers})", *self._lines, ""])


@lru_cache(maxsize=4096)
def split_root(square: Exact) -> tuple[Fraction, int]:
    """(c, r) with √square = c·√r for a whole r. Up to 2000³, r has no square factor left. Beyond that it may."""
    rest, inside, outside = square.numerator * square.denominator, 1, Fraction(1, square.denominator)
    for factor in range(2, min(isqrt(rest), 2000) + 1):
        while rest % (factor * factor) == 0:
            rest, outside = rest // (factor * factor), outside * factor
        if rest % factor == 0:
            rest, inside = rest // factor, inside * factor
    root = isqrt(rest)
    return (outside * root, inside) if root * root == rest else (outside, inside * rest)


class Sketch(Encoding):
    """An encoding that proves nothing: a square root is a close fraction, which makes a query far easier."""

    root_digits = 60

    def __init__(self, deadline: float | None = None) -> None:
        super().__init__(level=FINEST, deadline=deadline)

    def times_root(self, value: Term, square: Exact) -> Term:
        """Rational multiples of one root share their fraction, so that exact ties stay exact."""
        outside, inside = split_root(square)
        unit = 10**self.root_digits
        return value * (outside * Fraction(isqrt(inside * unit * unit), unit))


class WholeVotes(Sketch):
    """The same fractions for roots, which are as good as exact for whole votes up to a total of 10^20.

    Two claims v·√a and w·√b that differ do so by more than one part in 2·T²·K, where T is the total and K the product
    of the numerators and denominators of a and b. With K up to 10^18, that is more than the fractions are off.
    """

    def times_root(self, value: Term, square: Exact) -> Term:
        if square.numerator * square.denominator > 10**9:
            raise Unsupported("a square root is too large to be stood in for")
        if split_root(square)[1] > 1:
            self.holds_up_to(10**20)
        return super().times_root(value, square)
