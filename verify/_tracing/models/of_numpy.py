"""NumPy. An array that holds stand-ins is wrapped; any call without one goes to NumPy itself."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from ..symbolic import WHOLE_FLOATS, StandIn, is_plain, is_symbolic, kind_of, now, summed
from .of_builtins import real_class
from .of_math import as_float
from .of_random import EVERY_CHOICE, Constructor, Generator, owner_of
from .strictness import only_as_modelled

# --cells
_CASTS: dict[Any, Callable[[Any], Any]] = {
    np.dtype(np.int64): lambda cell: cell if kind_of(cell) is int else math.trunc(cell),
    np.dtype(np.float64): as_float,
    np.dtype(bool): bool,
    np.dtype(object): lambda cell: cell,
}
"""The dtypes that are modelled. NumPy's default int is among them only where it has 64 bits."""


@dataclass(frozen=True, eq=False, repr=False)
class Wrapper:
    """One of NumPy's arrays or scalars, as its dtype and its cells: Python's numbers and stand-ins for them."""

    cells: Any
    dtype: Any


def is_wrapper(given: Any) -> bool:
    return issubclass(type(given), Wrapper)


def holds_stand_ins(given: Any) -> bool:
    if type(given) in (list, tuple):
        return any(map(holds_stand_ins, given))
    if type(given) is np.ndarray and given.dtype == object:
        return any(map(holds_stand_ins, given.flat))
    return is_wrapper(given) or is_symbolic(given)


def objects(items: Iterable[Any]) -> Any:
    """A flat array of objects. NumPy does not look into them, as `array` would."""
    return np.fromiter(items, object)


def each(function: Callable[..., Any], *arrays: Any) -> Any:
    """The function's result for each cell of the arrays, which are broadcast."""
    return np.frompyfunc(function, len(arrays), 1)(*arrays, out=np.empty(np.broadcast(*arrays).shape, object))


def sample_of(given: Any) -> Any:
    """A copy with the same types, shape and layout, in which every stand-in is the number 1."""
    if type(given) in (list, tuple):
        return type(given)(map(sample_of, given))
    if is_wrapper(given):
        sample = sample_of(given.cells).astype(given.dtype)
        return sample[()] if is_symbolic(given) else sample
    if type(given) is np.ndarray:
        sample = np.empty_like(given)
        sample[...] = each(sample_of, given) if given.dtype == object else given
        return sample
    return kind_of(given)(1) if is_symbolic(given) else given


def require_modelled(sample: Any) -> None:
    """Raises TypeError unless this real array is one that the models are written for."""
    if type(sample) is not np.ndarray or sample.dtype not in _CASTS:
        raise TypeError(f"it holds numbers as {sample.dtype} in a {type(sample).__name__}")
    if sample.dtype == object and not all(map(is_plain, sample.flat)):
        raise TypeError("an array of objects holds something other than Python's own numbers")


def cast(cells: Any, dtype: Any) -> Any:
    """The cells as this dtype holds them.

    Every number that enters or leaves a model passes through here. So this is where the total of the votes is bounded,
    to keep ints from overflowing.
    """
    convert = _CASTS[dtype]

    def checked(cell: Any) -> Any:
        cell = convert(cell)
        if is_symbolic(cell):
            if cell.kind is int:
                cell.keep_below(2**63)
        elif cell != cell or (type(cell) is int and abs(cell) > WHOLE_FLOATS):
            raise ValueError(f"it meets the number {cell}")
        return cell

    return each(checked, cells)


def _leaves(given: Any) -> Iterator[Any]:
    if type(given) in (list, tuple):
        for item in given:
            yield from _leaves(item)
    elif is_wrapper(given):
        yield from given.cells.flat
    elif is_symbolic(given):
        yield given
    else:
        yield from np.asarray(given).astype(object).flat


def cells_of(given: Any, dtype: Any = None) -> Any:
    """The cells of the array that NumPy makes of an argument. They are for reading only."""
    if is_wrapper(given) and dtype is None:
        return given.cells
    require_modelled(sample := np.asanyarray(sample_of(given)))
    return cast(objects(_leaves(given)).reshape(sample.shape), sample.dtype if dtype is None else np.dtype(dtype))


# --functions
def _elementwise(function: Callable[..., Any], operands: int = 1) -> Callable[..., Any]:
    def apply(*given: Any) -> Any:
        if len(given) != operands:
            raise TypeError("`out` is modelled only as a keyword")
        return each(function, *map(cells_of, given))

    return apply


def _comparing(compare: Callable[[Any, Any], bool]) -> Callable[..., Any]:
    """Python compares an int with a float exactly, but NumPy converts the int first."""

    def converted(a: Any, b: Any) -> bool:
        return compare(as_float(a), as_float(b)) if {kind_of(a), kind_of(b)} == {int, float} else compare(a, b)

    return _elementwise(converted, 2)


def _rows(given: Any, axis: int | None) -> Any:
    """The cells, with the axis to work along as the last one."""
    return cells_of(given).ravel() if axis is None else np.moveaxis(cells_of(given), axis, -1)


def _reducing(function: Callable[[list[Any]], Any]) -> Callable[..., Any]:
    """The model of a function that makes one number of each row."""

    def apply(given: Any, axis: int | None = None) -> Any:
        rows = _rows(given, axis)
        return objects(function(list(rows[place])) for place in np.ndindex(rows.shape[:-1])).reshape(rows.shape[:-1])

    return apply


def _row_by_row(function: Callable[[list[Any]], Iterable[Any]], given: Any, axis: int | None = None) -> Any:
    """The model of a function that makes a new row of each row."""
    rows = _rows(given, axis).copy()
    for place in np.ndindex(rows.shape[:-1]):
        rows[place] = objects(function(list(rows[place])))
    return np.moveaxis(rows, -1, axis or 0)


def _ranked(row: list[Any], stable: bool) -> list[int]:
    order = sorted(range(len(row)), key=row.__getitem__)
    if stable:
        return order
    # NumPy's default sort leaves equal numbers in an order that depends on the processor.
    ranked: list[int] = []
    for end in range(1, len(row) + 1):
        equal = order[len(ranked) : end]
        if end == len(row) or row[equal[0]] != row[order[end]]:
            now.shaky |= len(equal) > 1
            while equal:
                ranked.append(equal.pop(now.choose(len(equal))))
    return ranked


def _argsort(given: Any, axis: int | None = -1, kind: str | None = None, *, stable: bool | None = None) -> Any:
    return _row_by_row(partial(_ranked, stable=bool(stable) or kind in ("stable", "mergesort")), given, axis)


def _round(given: Any, decimals: int = 0) -> Any:
    if type(decimals) is not int or not 0 <= decimals <= 15:
        raise ValueError("the decimals are not between 0 and 15")

    def rounded(cell: Any) -> Any:
        if kind_of(cell) is not float or not decimals:
            return round(cell)
        return round(cell * 10.0**decimals) / 10.0**decimals

    return each(rounded, cells_of(given))


def _modf(given: Any) -> tuple[Any, Any]:
    cells = cells_of(given, float)
    whole = each(math.trunc, cells)
    return each(operator.sub, cells, whole), whole


def _converted(given: Any, dtype: Any = None, *, copy: bool | None = True) -> Any:
    """Whether the result is a copy is taken from the real function."""
    return cells_of(given, dtype)


def _power(base: Any, power: Any) -> Any:
    if not is_symbolic(base) and power != 2:
        raise ValueError("NumPy need not round the power of an ordinary number as Python does")
    return base**power if is_symbolic(base) else base * base


_ARITHMETIC = {"add": "add", "subtract": "sub", "multiply": "mul"}
_ARITHMETIC |= {"divide": "truediv", "floor_divide": "floordiv", "remainder": "mod"}
_ORDERS = {"less": "lt", "less_equal": "le", "greater": "gt", "greater_equal": "ge", "equal": "eq", "not_equal": "ne"}
MODELS: dict[str, Callable[..., Any]] = {
    **{name: _elementwise(getattr(operator, word), 2) for name, word in _ARITHMETIC.items()},
    **{name: _comparing(getattr(operator, word)) for name, word in _ORDERS.items()},
    **{name: _elementwise(getattr(math, name)) for name in ("floor", "ceil", "trunc")},
    **dict.fromkeys(("array", "asarray", "astype", "int64", "float64"), _converted),
    **dict.fromkeys(("max", "amax"), _reducing(max)),
    **dict.fromkeys(("min", "amin"), _reducing(min)),
    **dict.fromkeys(("round", "around"), _round),
    "copy": lambda given: cells_of(given),
    "power": _elementwise(_power, 2),
    "absolute": _elementwise(abs),
    "negative": _elementwise(operator.neg),
    "sqrt": _elementwise(lambda cell: cell ** Fraction(1, 2) if is_symbolic(cell) else math.sqrt(cell)),
    "rint": _elementwise(round),
    "isfinite": _elementwise(lambda cell: is_symbolic(cell) or math.isfinite(cell)),
    "isnan": _elementwise(lambda cell: False),  # `cast` lets no NaN through.
    "maximum": _elementwise(max, 2),
    "minimum": _elementwise(min, 2),
    "modf": _modf,
    "divmod": lambda a, b: (MODELS["floor_divide"](a, b), MODELS["remainder"](a, b)),
    "outer": lambda a, b: each(operator.mul, cells_of(a).reshape(-1, 1), cells_of(b).ravel()),
    "concatenate": lambda rows, axis=0: np.concatenate(list(map(cells_of, rows)), axis),
    "where": lambda condition, a, b: np.where(cells_of(condition, bool).astype(bool), cells_of(a), cells_of(b)),
    "sum": _reducing(partial(summed, library="numpy")),
    "argmax": _reducing(lambda row: max(range(len(row)), key=row.__getitem__)),
    "argmin": _reducing(lambda row: min(range(len(row)), key=row.__getitem__)),
    "cumsum": partial(_row_by_row, accumulate),
    "sort": lambda given, axis=-1, kind=None: _row_by_row(sorted, given, axis),
    "argsort": _argsort,
}
"""Each model gives the cells of the result, in Python's arithmetic. It takes the arguments in NumPy's own order."""

# The real function can do the rest, as it needs only part of what its first argument holds.
READ_THE_SHAPE = frozenset({"zeros_like", "ones_like", "full_like", "shape"})
READ_THE_TRUTH = frozenset({"any", "all", "nonzero", "flatnonzero", "count_nonzero"})
MOVE_THE_CELLS = frozenset({"ravel", "reshape", "transpose", "flip", "repeat", "tile", "delete", "flatten"})


# --arrays
def call(name: str, real: Callable[..., Any], first: Any, /, *rest: Any, **options: Any) -> Any:
    """The result of one of NumPy's functions or methods, where an argument holds stand-ins.

    The real function is first run on samples of the arguments. That checks them as NumPy does, and tells the type,
    dtype, shape and layout of the result, and whether it is the argument itself. The model supplies only the numbers.
    """
    with only_as_modelled(f"numpy.{name}"), np.errstate(all="ignore"):
        if name in READ_THE_SHAPE:
            return real(sample_of(first), *rest, **options)
        if name in READ_THE_TRUTH or (name == "where" and not rest):
            return real(cells_of(first, bool).astype(bool), *rest, **options)
        if name in MOVE_THE_CELLS:
            return _moved(real, first, rest, options)
        if name not in MODELS:
            now.escape(f"NumPy's `{name}` is not modelled")
        expected = real(sample := sample_of(first), *sample_of(rest), **options)
        if type(sample) is type(expected) is np.ndarray and np.may_share_memory(sample, expected):
            return first
        return _like(expected, MODELS[name](first, *rest, **options))


def _like(expected: Any, cells: Any) -> Any:
    """The cells in the form of the real function's result. Where no stand-in is left, it is a real array or scalar."""
    if type(expected) is tuple:
        return tuple(map(_like, expected, cells))
    if np.shape(expected) != cells.shape:
        raise ValueError("the result has another shape")
    if is_plain(expected):  # It came out of an array of objects.
        return cells.item()
    require_modelled(np.asanyarray(expected))
    result = np.empty_like(expected, object)
    result[...] = cast(cells, expected.dtype)
    if not any(map(is_symbolic, result.flat)):
        return result.astype(expected.dtype) if type(expected) is np.ndarray else expected.dtype.type(result.item())
    return Array(result, expected.dtype) if type(expected) is np.ndarray else Scalar(result, expected.dtype)


def _moved(real: Callable[..., Any], first: Any, rest: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """NumPy moves the cells themselves, so the result is a view exactly where the real one is."""
    if type(first) is np.ndarray:
        return real(first, *rest, **options)
    cells = real(cells_of(first), *rest, **options)
    if is_symbolic(first) or type(cells) is not np.ndarray:
        raise TypeError("it is given a single number")
    return Array(cells, np.asarray(sample_of(first)).dtype)


def is_numpys_own(function: Any) -> bool:
    """Whether this is what NumPy's main namespace has under that name. Other namespaces reuse the names."""
    return vars(np).get(getattr(function, "__name__", "")) is function


def ufunc(function: Any, method: str, /, *given: Any, out: Any = None, **options: Any) -> Any:
    """The result of an operator or of a ufunc. This is also how a real array hands over when it meets a stand-in."""
    name = function.__name__
    if options or method not in ("__call__", "outer") or not is_numpys_own(function):
        now.escape(f"this call of `numpy.{name}` is not modelled")
    if method == "outer":
        first, second = given
        shape = np.shape(sample_of(first)) + (1,) * np.ndim(sample_of(second))
        given = call("reshape", np.reshape, first, shape), second
    _require_no_overflow_in_fractions(name, given)
    found = call(name, function, *given)
    if out is None or type(out[0]) is Scalar:  # `+=` on a scalar makes a new one.
        return found
    with only_as_modelled(f"numpy.{name}"), np.errstate(all="ignore"):
        (target,) = out
        function(*sample_of(given), out=sample_of(target))  # NumPy checks that the result may be cast to it.
        if type(target) is not Array and holds_stand_ins(found):
            now.escape("it writes a number that depends on the votes into an array of ordinary numbers")
        target[...] = found
    return target


def _require_no_overflow_in_fractions(name: str, operands: tuple[Any, ...]) -> None:
    """Between a Fraction and one of NumPy's scalars, it is Fraction's code that compares, and in NumPy's ints."""
    if Fraction in map(kind_of, operands):
        scalars = [one for one in sample_of(operands) if isinstance(one, np.generic | np.ndarray) and not one.ndim]
        if scalars and (name not in ("add", "subtract", "multiply", "divide") or scalars[0].dtype != np.int64):
            now.escape("it mixes a Fraction with one of NumPy's numbers. Convert that with int or float first")


class Scalar(Wrapper, np.lib.mixins.NDArrayOperatorsMixin, StandIn):  # type: ignore[misc]
    """One of NumPy's numbers. What comes of it is NumPy's too: its bools add up differently, for one."""

    @property
    def kind(self) -> type:  # type: ignore[override]
        return kind_of(self.item())

    @property
    def stands_for_class(self) -> Any:
        return self.dtype.type

    def __array_ufunc__(self, *given: Any, **options: Any) -> Any:
        return ufunc(*given, **options)

    def __getattr__(self, name: str) -> Any:
        if name == "is_integer":
            return as_float(self).is_integer
        return super().__getattr__(name) if name.startswith("__") else self._refuse(f"reads `{name}` of")

    def __mul__(self, other: Any) -> Any:
        if type(other) in (list, tuple):
            self._refuse("repeats a list by")
        return np.multiply(self, other)

    __rmul__ = __imul__ = __mul__

    def item(self) -> Any:
        return self.cells.item()

    def as_kind(self, kind: type) -> Any:
        return self.item().as_kind(kind)

    def astype(self, dtype: Any) -> Any:
        return call("astype", _method("astype"), self, dtype)

    def __round__(self, digits: int | None = None) -> Any:
        return round(self.item()) if digits is None else call("round", round, self, digits)

    def __bool__(self) -> bool:
        return bool(self.item())

    def __index__(self) -> int:
        return operator.index(self.item())

    def __int__(self) -> int:
        return int(self.item())

    # `math` takes NumPy's ints for floats.

    def __floor__(self) -> Any:
        return math.floor(as_float(self))

    def __ceil__(self) -> Any:
        return math.ceil(as_float(self))

    def __trunc__(self) -> Any:
        math.trunc(sample_of(self))  # NumPy's ints may not have it.
        return math.trunc(self.item())

    __hash__ = StandIn.__hash__


def _method(name: str) -> Callable[..., Any]:
    return lambda array, *rest, **options: getattr(array, name)(*rest, **options)


_METHODS = {"all", "any", "argmax", "argmin", "argsort", "astype", "copy", "cumsum", "flatten", "max", "min"}
_METHODS |= {"nonzero", "ravel", "reshape", "round", "sum"}


class Array(Wrapper, np.lib.mixins.NDArrayOperatorsMixin):
    """One of NumPy's arrays. Its cells share their memory with those of its views."""

    stands_for_class = np.ndarray

    def __array_ufunc__(self, *given: Any, **options: Any) -> Any:
        return ufunc(*given, **options)

    def __array__(self, *_: Any, **__: Any) -> Any:
        now.escape("it gives the votes to a function of NumPy's that is not modelled")

    __repr__ = __array__

    def __setattr__(self, name: str, _: object) -> None:
        now.escape(f"setting `{name}` of an array is not modelled")

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        if name in ("shape", "ndim", "size", "tolist"):
            return getattr(self.cells, name)
        if name in _METHODS:
            return partial(call, name, _method(name), self)
        now.escape(f"`{name}` of an array is not modelled")

    def __len__(self) -> int:
        return len(self.cells)

    def __iter__(self) -> Iterator[Any]:
        return (self[place] for place in range(len(self)))

    def __bool__(self) -> bool:
        return bool(self.cells)

    def __contains__(self, number: Any) -> bool:
        return bool(np.any(self == number))

    def __getitem__(self, index: Any) -> Any:
        part = self.cells[index]  # A slice stays a view.
        if type(part) is np.ndarray:
            return Array(part, self.dtype)
        if self.dtype == object:
            return part
        return Scalar(objects([part]).reshape(()), self.dtype) if is_symbolic(part) else self.dtype.type(part)

    def __setitem__(self, index: Any, given: Any) -> None:
        with only_as_modelled("numpy.ndarray.__setitem__"):
            sample = sample_of(self)
            sample[index] = sample_of(given)
            require_modelled(sample)
            cells = cells_of(given, self.dtype)
            self.cells[index] = cells if type(self.cells[index]) is np.ndarray else cells.item()

    def __copy__(self) -> Array:
        return Array(self.cells.copy("K"), self.dtype)

    def __deepcopy__(self, _: object) -> Array:
        return self.__copy__()

    def sort(self, *given: Any, **options: Any) -> None:
        self[...] = call("sort", np.sort, self, *given, **options)

    @property
    def T(self) -> Array:
        return Array(self.cells.T, self.dtype)


# --generators
def _choice(real: Any, a: Any, size: int | None = None, replace: bool = True, p: Any = None) -> Any:
    if holds_stand_ins(p):
        p = _same_support(list(p))
    expected = real.choice(a, size, replace, p)  # NumPy checks the arguments.
    pool = np.arange(a) if np.ndim(a) == 0 else np.asarray(a)
    places = [place for place in range(len(pool)) if p is None or p[place] > 0]
    count = 1 if size is None else size
    drawn = EVERY_CHOICE.choices(places, k=count) if replace else EVERY_CHOICE.sample(places, count)
    if size is not None:
        return pool[drawn]
    return type(expected)(drawn[0]) if np.ndim(a) == 0 else pool[drawn[0]]


def _same_support(chances: list[Any]) -> list[float]:
    """Ordinary chances that are positive in the same places as these, which depend on the votes."""
    chances = list(map(as_float, chances))
    if any(chance < 0 for chance in chances):
        raise ValueError("a chance may be negative")
    # NumPy allows a gap of 1.49e-8.
    if not 1 - 2**-27 < summed(chances, library="numpy.random") < 1 + 2**-27:
        raise ValueError("the chances may not add up to 1")
    positive = [bool(chance > 0) for chance in chances]
    return [one / sum(positive) for one in positive]


def _permutation(real: Any, x: Any) -> Any:
    real.permutation(x)  # NumPy checks the argument.
    pool = np.arange(x) if np.ndim(x) == 0 else np.asarray(x)
    return pool[EVERY_CHOICE.sample(range(len(pool)), len(pool))]


def _shuffle(real: Any, x: Any) -> None:
    real.shuffle(sample_of(x))  # NumPy checks the argument.
    order = EVERY_CHOICE.sample(range(len(x)), len(x))
    x[:] = [x[place] for place in order] if type(x) is list else x[order]


def _integers(real: Any, low: int, high: int | None = None) -> Any:
    expected = real.randint(low, high) if type(real) is np.random.RandomState else real.integers(low, high)
    return type(expected)(EVERY_CHOICE.choice(range(low) if high is None else range(low, high)))


def _models_for(real: Any) -> dict[str, Any]:
    """The methods of a generator that makes every choice. `real` is a spare one, which checks the arguments."""

    def strictly(name: str, model: Callable[..., Any], /, *given: Any, **options: Any) -> Any:
        with only_as_modelled(f"numpy.random.{name}"):
            return model(real, *given, **options)

    models: dict[str, Callable[..., Any]] = {"choice": _choice, "permutation": _permutation, "shuffle": _shuffle}
    models |= {"randint": _integers, "integers": _integers}
    return {name: partial(strictly, name, model) for name, model in models.items()}


_MAKERS = {np.random.RandomState: np.random.RandomState, np.random.Generator: np.random.default_rng}
_MODELS = {make: _models_for(make(0)) for make in _MAKERS.values()}
_SHARED = owner_of(np.random.choice)


def generator_model(value: Any) -> Any:
    """The stand-in for a generator, one of its methods or what makes one; else None."""
    if value is np.random.default_rng or value is np.random.RandomState:
        return Constructor(value, _MODELS[value])
    owner = _SHARED if value is np.random.seed else owner_of(value)
    if (make := _MAKERS.get(type(owner))) is None:
        return None
    generator = Generator(make, _MODELS[make], owner, shared=owner is _SHARED)
    return generator if owner is value else getattr(generator, value.__name__)


# --namespace
_IMPURE = {"empty", "empty_like", "ndarray", "recarray", "memmap", "datetime64"}
_IMPURE |= {"fromfile", "fromregex", "genfromtxt", "load", "loadtxt", "seterr", "seterrcall", "set_printoptions"}


class _Function:
    """One of NumPy's functions or classes."""

    stands_for: Any = None

    def __init__(self, real: Any) -> None:
        self.stands_for = real

    def __call__(self, *given: Any, **options: Any) -> Any:
        real = self.stands_for
        name = getattr(real, "__name__", type(real).__name__)
        if name in _IMPURE or not is_numpys_own(real):
            now.escape(f"NumPy's `{name}` is not known to depend on its arguments alone")
        if not holds_stand_ins([*given, *options.values()]):
            return real(*given, **options)
        if not given:
            now.escape(f"NumPy's `{name}` is modelled only with the array as its first argument")
        if not isinstance(real, np.ufunc):
            return call(name, real, *given, **options)
        if options.get("out") is not None and type(options["out"]) is not tuple:
            options["out"] = (options["out"],)
        return ufunc(real, "__call__", *given, **options)

    def __getattr__(self, name: str) -> Any:
        # NumPy takes any object with a `dtype` for that dtype.
        return np.dtype(self.stands_for) if name == "dtype" else getattr(self.stands_for, name)

    def __eq__(self, other: Any) -> Any:
        return self.stands_for == real_class(other)

    def __hash__(self) -> int:
        return hash(self.stands_for)


def model_of(value: Any) -> Any:
    """The stand-in for something of NumPy's; None where it can stay as it is."""
    now.ufunc = ufunc
    if (generator := generator_model(value)) is not None:
        return generator
    return _Function(value) if callable(value) else None
