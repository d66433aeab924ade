"""NumPy. An array that holds stand-ins is wrapped; any call without one goes to NumPy itself."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from ..symbolic import StandIn, is_symbolic, kind_of, now, summed
from .of_builtins import real_class
from .of_math import as_float
from .of_random import NumpyChance

_IMPURE = frozenset(["empty", "empty_like", "fromfile", "genfromtxt", "load", "loadtxt", "memmap", "seterr", "ndarray"])


def _holds_stand_ins(given: Any) -> bool:
    if type(given) in (list, tuple) or (type(given) is np.ndarray and given.dtype == object):
        return any(map(_holds_stand_ins, given.flat if type(given) is np.ndarray else given))
    return type(given) is Array or is_symbolic(given)


def _nested(given: Any) -> Any:
    """As lists of Python's numbers and stand-ins."""
    if type(given) in (list, tuple, range):
        return list(map(_nested, given))
    if type(given) is Array:
        return given.cells.tolist()
    if type(given) is Scalar:
        return given.number
    if not isinstance(given, np.ndarray | np.generic):
        return given
    if given.dtype not in (np.int64, np.float64, np.bool_, object):
        now.escape(f"it mixes the votes with NumPy's {given.dtype}")
    return given.tolist()


def _cells(given: Any) -> Any:
    now.numpy = True
    return given.cells if type(given) is Array else np.array(_nested(given), dtype=object)


def _wrapped(cells: Any, kind: type | None = None) -> Any:
    """An array with one kind of number, as NumPy would make it; a real one where no stand-in is left."""
    if type(cells) is not np.ndarray or not cells.ndim:
        cell = cells.item() if type(cells) is np.ndarray else cells
        cell = cell if kind is None else _CASTS[kind](cell)
        return (
            Scalar(cell)
            if is_symbolic(cell) and kind_of(cell) in (int, float)
            else cell
            if is_symbolic(cell)
            else np.array(cell)[()]
        )
    kinds = set(map(kind_of, cells.flat))
    kind = kind or (
        object if kinds - {int, float, bool} else float if float in kinds else int if int in kinds else bool
    )
    cast = np.frompyfunc(_CASTS[kind], 1, 1)(cells) if cells.size else cells
    return Array(cast, kind) if any(map(is_symbolic, cast.flat)) else cast.astype(kind)


def _same(cell: Any) -> Any:
    return cell


_CASTS: dict[type, Callable[[Any], Any]] = {int: math.trunc, float: as_float, bool: bool, object: _same}


def _kind(dtype: Any) -> type | None:
    kinds = {np.dtype(one): one for one in (int, float, bool, object)}
    if dtype is not None and np.dtype(real_class(dtype)) not in kinds:
        now.escape(f"it holds the votes as NumPy's {np.dtype(real_class(dtype))}")
    return None if dtype is None else kinds[np.dtype(real_class(dtype))]


def _array(given: Any, dtype: Any = None, copy: Any = None) -> Any:
    return _wrapped(_cells(given).copy(), _kind(dtype) or (given.kind if type(given) is Array else None))


def _asarray(given: Any, dtype: Any = None) -> Any:
    return given if type(given) is Array and _kind(dtype) in (None, given.kind) else _array(given, dtype)


def _each(function: Callable[..., Any]) -> Callable[..., Any]:
    def apply(*given: Any) -> Any:
        cells = list(map(_nested, given)) if all(map(_is_scalar, given)) else None
        if cells is None:
            return _wrapped(np.frompyfunc(function, len(given), 1)(*map(_cells, given)))
        return _wrapped(function(*cells))

    return apply


def _is_scalar(given: Any) -> bool:
    return type(given) not in (Array, np.ndarray, list, tuple, range)


def _whole(rounding: Callable[[Any], Any]) -> Callable[..., Any]:
    return _each(lambda cell: as_float(rounding(cell)) if kind_of(cell) is float else rounding(cell))


def _dividing(function: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return _each(lambda a, b: function(a, b) if b != 0 else now.escape("it divides by zero, which NumPy allows"))


def _along(function: Callable[[list[Any]], Any], usual: int | None = None) -> Callable[..., Any]:
    def apply(given: Any, axis: int | None = usual) -> Any:
        cells = _cells(given)
        rows = cells.reshape(1, cells.size) if axis is None else np.moveaxis(cells, axis, -1)
        found = _cells([function(list(row)) for row in rows.reshape(math.prod(rows.shape[:-1]), rows.shape[-1])])
        found = found.reshape(rows.shape[:-1] + found.shape[1:])
        return _wrapped(
            found[0] if axis is None else np.moveaxis(found, -1, axis) if found.ndim == cells.ndim else found
        )

    return apply


def _ranked(row: list[Any], stable: bool) -> list[int]:
    def compare(i: int, j: int) -> int:
        return -1 if row[i] < row[j] else 1 if row[i] > row[j] else 0

    order, start = sorted(range(len(row)), key=row.__getitem__), 0
    # NumPy's default sort leaves equal numbers in an order that depends on the processor.
    for end in range(1, 0 if stable else len(row) + 1):
        if end == len(row) or compare(order[start], order[end]):
            equal, now.shaky = order[start:end], now.shaky or end - start > 1
            order[start:end], start = [equal.pop(now.choose(len(equal))) for _ in range(end - start)], end
    return order


def _argsort(given: Any, axis: int | None = -1, kind: str | None = None, *, stable: bool | None = None) -> Any:
    return _along(partial(_ranked, stable=bool(stable) or kind in ("stable", "mergesort")))(given, axis)


def _where(condition: Any, *either: Any) -> Any:
    test = np.array(_wrapped(_cells(condition), bool))
    kind = float if any(kind_of(cell) is float for one in either for cell in _cells(one).flat) else None
    return _wrapped(np.where(test, *map(_cells, either)), kind) if either else np.where(test)


def _round(given: Any, decimals: int = 0) -> Any:
    return _whole(round)(given) if not decimals else _whole(round)(_array(given) * 10.0**decimals) / 10.0**decimals


def _like(real: Callable[..., Any]) -> Callable[..., Any]:
    return lambda given, *rest, dtype=None: real(
        np.zeros(_cells(given).shape, _kind(dtype) or _array(given).kind), *rest
    )


def _moved(real: Callable[..., Any]) -> Callable[..., Any]:
    """For a function that only moves the cells of its first argument about. A view stays a view."""

    def apply(given: Any, *rest: Any, **options: Any) -> Any:
        array = _asarray(given)
        return (
            Array(real(array.cells, *rest, **options), array.kind)
            if type(array) is Array
            else _wrapped(real(_cells(given), *rest, **options))
        )

    return apply


_OPERATORS = {"add": "add", "subtract": "sub", "multiply": "mul", "power": "pow"}
_DIVISIONS = {"divide": "truediv", "floor_divide": "floordiv", "remainder": "mod"}
_ORDERS = {"less": "lt", "less_equal": "le", "greater": "gt", "greater_equal": "ge", "equal": "eq", "not_equal": "ne"}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: _each(getattr(operator, word)) for name, word in (_OPERATORS | _ORDERS).items()},
    **{name: _dividing(getattr(operator, word)) for name, word in _DIVISIONS.items()},
    **{name: _whole(getattr(math, name)) for name in ("floor", "ceil", "trunc")},
    **{name: _like(getattr(np, name)) for name in ("zeros_like", "ones_like", "full_like")},
    **{
        name: _moved(getattr(np, name))
        for name in ("ravel", "reshape", "transpose", "flip", "repeat", "tile", "delete")
    },
    **{name: _along(function) for name, function in {"max": max, "amax": max, "min": min, "amin": min}.items()},
    "sum": _along(summed),
    "any": _along(any),
    "all": _along(all),
    "array": _array,
    "copy": _array,
    "asarray": _asarray,
    "int64": partial(_array, dtype=int),
    "float64": partial(_array, dtype=float),
    "absolute": _each(abs),
    "negative": _each(operator.neg),
    "sqrt": _each(lambda cell: cell**0.5 if is_symbolic(cell) else math.sqrt(cell)),
    "maximum": lambda a, b: _where(_each(operator.ge)(a, b), a, b),
    "minimum": lambda a, b: _where(_each(operator.le)(a, b), a, b),
    "isfinite": _each(lambda cell: is_symbolic(cell) or math.isfinite(cell)),
    "isnan": _each(lambda cell: not is_symbolic(cell) and math.isnan(cell)),
    "rint": lambda given: _whole(round)(_array(given, float)),
    "round": _round,
    "around": _round,
    "modf": lambda given: (_array(given, float) - (whole := _whole(math.trunc)(_array(given, float))), whole),
    "divmod": lambda a, b: (FUNCTIONS["floor_divide"](a, b), FUNCTIONS["remainder"](a, b)),
    "outer": lambda a, b: FUNCTIONS["multiply"](_cells(a).reshape(-1, 1), _cells(b).ravel()),
    "concatenate": lambda rows, axis=0: _wrapped(np.concatenate(list(map(_cells, rows)), axis)),
    "cumsum": _along(lambda row: list(accumulate(row))),
    "count_nonzero": _along(lambda row: sum(map(bool, row))),
    "argmax": _along(lambda row: max(range(len(row)), key=row.__getitem__)),
    "argmin": _along(lambda row: min(range(len(row)), key=row.__getitem__)),
    "sort": lambda given, axis=-1, kind=None: _along(sorted)(given, axis),
    "argsort": _argsort,
    "where": _where,
    "nonzero": _where,
    "flatnonzero": lambda given: _where(_cells(given).ravel())[0],
    "shape": lambda given: _cells(given).shape,
}


def _modelled(name: str, *given: Any, **options: Any) -> Any:
    if name not in FUNCTIONS:
        now.escape(f"NumPy's `{name}` is not modelled")
    try:
        return FUNCTIONS[name](*given, **options)
    except TypeError as error:
        now.escape(f"this call of NumPy's `{name}` is not modelled ({error})")


def ufunc(function: Any, method: str, *given: Any, out: Any = None, **options: Any) -> Any:
    """How a real array or scalar hands over when it meets a stand-in."""
    if method == "outer":
        first, second = map(_cells, given)
        given = first.reshape(first.shape + (1,) * second.ndim), second
    name = function.__name__ + f".{method}" * (method not in ("__call__", "outer"))
    found = _modelled(name, *given, **options)
    if out is None or type(out[0]) is Scalar:  # `+=` on a scalar makes a new one.
        return found
    if type(out[0]) is not Array and _holds_stand_ins(found):
        now.escape("it writes a number that depends on the votes into an array of ordinary numbers")
    if type(out[0]) is Array and out[0].kind is int and any(kind_of(cell) is float for cell in _cells(found).flat):
        raise TypeError("Cannot cast ufunc output from dtype('float64') to dtype('int64')")
    if type(out[0]) is Array:
        out[0][...] = found
    else:
        np.copyto(out[0], found)
    return out[0]


class Scalar(np.lib.mixins.NDArrayOperatorsMixin, StandIn):  # type: ignore[misc]
    """One of NumPy's numbers. What comes of it is NumPy's too: its bools add up differently, for one."""

    def __init__(self, number: Any) -> None:
        self.number, self.kind = number, kind_of(number)

    @property
    def stands_for_class(self) -> type:
        return np.int64 if self.kind is int else np.float64

    def __array_ufunc__(self, *given: Any, **options: Any) -> Any:
        return ufunc(*given, **options)

    def __getattr__(self, name: str) -> Any:
        if name in ("as_kind", "is_integer"):
            return getattr(self.number, name)
        return super().__getattr__(name) if name.startswith("__") else self._refuse(f"reads `{name}` of")

    def item(self) -> Any:
        return self.number

    def astype(self, dtype: Any) -> Any:
        return _array(self, dtype)

    def __round__(self, digits: int | None = None) -> Any:
        return round(self.number) if digits is None else _round(self, digits)

    def __bool__(self) -> bool:
        return bool(self.number)

    def __index__(self) -> int:
        return operator.index(self.number)

    def __int__(self) -> int:
        return int(self.number)

    def __floor__(self) -> Any:
        return math.floor(self.number)

    def __ceil__(self) -> Any:
        return math.ceil(self.number)

    def __trunc__(self) -> Any:
        return math.trunc(self.number)

    __hash__ = StandIn.__hash__


class Array(np.lib.mixins.NDArrayOperatorsMixin):
    stands_for_class = np.ndarray

    def __init__(self, cells: Any, kind: type) -> None:
        self.cells, self.kind = cells, kind
        self.shape, self.ndim, self.size, self.dtype = cells.shape, cells.ndim, cells.size, np.dtype(kind)

    def __array_ufunc__(self, *given: Any, **options: Any) -> Any:
        return ufunc(*given, **options)

    def __array__(self, *_: Any, **__: Any) -> Any:
        now.escape("it gives the votes to a function of NumPy's that is not modelled")

    __repr__ = __array__

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        if name in (
            "sum",
            "max",
            "min",
            "argmax",
            "argmin",
            "argsort",
            "any",
            "all",
            "round",
            "copy",
            "cumsum",
            "nonzero",
        ):
            return partial(_modelled, name, self)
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
        return Array(part, self.kind) if type(part) is np.ndarray else part if self.kind is object else _wrapped(part)

    def __setitem__(self, index: Any, given: Any) -> None:
        cells = np.frompyfunc(_CASTS[self.kind], 1, 1)(_cells(given))
        self.cells[index] = cells

    def __copy__(self) -> Array:
        return Array(self.cells.copy(), self.kind)

    def __deepcopy__(self, _: object) -> Array:
        return self.__copy__()

    def astype(self, dtype: Any, copy: bool = True) -> Any:
        return _array(self, dtype) if copy else _asarray(self, dtype)

    def tolist(self) -> Any:
        return self.cells.tolist()

    def sort(self) -> None:
        self[...] = FUNCTIONS["sort"](self)

    def reshape(self, *shape: Any) -> Array:
        return Array(self.cells.reshape(*shape), self.kind)

    def ravel(self) -> Array:
        return self.reshape(-1)

    def flatten(self) -> Array:
        return Array(self.cells.flatten(), self.kind)

    @property
    def T(self) -> Array:
        return Array(self.cells.T, self.kind)


class _Function:
    """One of NumPy's functions or scalar classes."""

    stands_for: Any = None

    def __init__(self, real: Any) -> None:
        self.stands_for = real
        if (
            isinstance(real, type)
            and issubclass(real, np.generic)
            and real not in (np.integer, np.floating, np.number, np.generic)
        ):
            self.dtype = np.dtype(real)

    def __call__(self, *given: Any, **options: Any) -> Any:
        real, now.numpy = self.stands_for, True
        if real.__name__ in _IMPURE:
            now.escape(f"NumPy's `{real.__name__}` depends on more than its arguments")
        if not _holds_stand_ins([*given, *options.values()]):
            return real(*given, **options)
        if isinstance(real, np.ufunc):
            return ufunc(
                real, "__call__", *given, **{key: (one,) if key == "out" else one for key, one in options.items()}
            )
        return _modelled(real.__name__, *given, **options)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stands_for, name)

    def __eq__(self, other: Any) -> Any:
        return self.stands_for == real_class(other)

    def __hash__(self) -> int:
        return hash(self.stands_for)


def model_of(value: Any) -> Any:
    """The stand-in for something of NumPy's; None where it can stay as it is."""
    now.ufunc, now.numpy = ufunc, True
    owner = getattr(value, "__self__", None)
    if value is np.random or isinstance(value, np.random.Generator | np.random.RandomState):
        return NumpyChance()
    if isinstance(owner, np.random.Generator | np.random.RandomState) or str(
        getattr(value, "__module__", "")
    ).startswith("numpy.random"):
        return lambda *given, **options: getattr(NumpyChance(), value.__name__)(*given, **options)
    return _Function(value) if callable(value) else None
