"""Arrays and scalars that hold stand-ins, and how a call of NumPy on them is carried out."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ..symbolic import (
    PLACEHOLDER,
    StandIn,
    explorer,
    is_only_printed,
    is_plain,
    is_symbolic,
    kind_of,
    only_as_modelled,
    refuse,
)
from .numpy_cells import Wrapper, cast, cells_of, flat_array, holds_stand_ins, require_modelled, sample_of
from .numpy_functions import MODELS, MOVE_THE_CELLS, READ_THE_SHAPE, READ_THE_TRUTH
from .of_math import as_float


def call(name: str, real: Callable[..., Any], first: Any, /, *rest: Any, **options: Any) -> Any:
    """The result of one of NumPy's functions or methods, where an argument holds stand-ins.

    The real function is first run on samples of the arguments. That checks them as NumPy does, and tells the type,
    dtype, shape and layout of the result, and whether it is the argument itself. The model supplies only the numbers.
    """
    with only_as_modelled(f"numpy.{name}"), np.errstate(all="ignore"):
        if name in READ_THE_SHAPE:
            cells_of(first)  # This bounds the votes in a list, whose size would otherwise decide the dtype.
            return real(sample_of(first), *rest, **options)
        if name in READ_THE_TRUTH or (name == "where" and not rest):
            return real(cells_of(first, bool).astype(bool), *rest, **options)
        if name in MOVE_THE_CELLS:
            return _moved(real, first, rest, options)
        if name == "unique":
            return _unique(first, *rest, **options)
        if name not in MODELS:
            explorer.stop(f"NumPy's `{name}` is not modelled")
        expected = real(sample := sample_of(first), *sample_of(rest), **options)
        if type(sample) is type(expected) is np.ndarray and np.may_share_memory(sample, expected):
            if (expected.shape, expected.strides, expected.dtype) != (sample.shape, sample.strides, sample.dtype):
                raise ValueError("the result is a view in another form")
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
    """The result of a function that only rearranges. NumPy moves the cells, so it is a view where the real one is."""
    if type(first) is np.ndarray:
        return real(first, *rest, **options)
    cells = real(cells_of(first), *rest, **options)
    if is_symbolic(first) or type(cells) is not np.ndarray:
        raise TypeError("it is given a single number")
    return Array(cells, np.asarray(sample_of(first)).dtype)


def _unique(array: Any, return_index: Any = False, return_inverse: Any = False, return_counts: Any = False) -> Any:
    """The shape of this result depends on the votes. So NumPy is given the rank of each number in its place."""
    cells, dtype = cells_of(array), np.asarray(sample_of(array)).dtype
    distinct: list[Any] = []
    ranks = np.zeros(cells.shape, int)
    for place in sorted(np.ndindex(cells.shape), key=cells.__getitem__):
        if not distinct or distinct[-1] != cells[place]:
            distinct.append(cells[place])
        elif kind_of(distinct[-1]) is not kind_of(cells[place]):
            raise TypeError("nothing tells which of two equal numbers of different types it keeps")
        ranks[place] = len(distinct) - 1
    values = _like(np.zeros(len(distinct), dtype), flat_array(distinct))
    found = np.unique(ranks, return_index, return_inverse, return_counts)
    return (values, *found[1:]) if type(found) is tuple else values


def writable(made: Any) -> Any:
    """A new array of ordinary numbers, in the form that the code gets: wrapped, once it is known to need that."""
    if type(made) is not np.ndarray or made.dtype not in (np.int64, np.float64):
        return made
    explorer.made_arrays = True
    if not explorer.wraps_arrays:
        return made
    with only_as_modelled("numpy.full"):
        cells = np.empty_like(made, object)
        cells[...] = cells_of(made)
    return Array(cells, made.dtype)


def is_numpys_own(function: Any) -> bool:
    """Whether this is what NumPy's main namespace has under that name. Other namespaces reuse the names."""
    return vars(np).get(getattr(function, "__name__", "")) is function


def ufunc(function: Any, method: str, /, *args: Any, out: Any = None, **options: Any) -> Any:
    """The result of an operator or of a ufunc. This is also how a real array hands over when it meets a stand-in."""
    name = function.__name__
    if options or method not in ("__call__", "outer") or not is_numpys_own(function):
        explorer.stop(f"this call of `numpy.{name}` is not modelled")
    if method == "outer":
        first, second = args
        shape = np.shape(sample_of(first)) + (1,) * np.ndim(sample_of(second))
        args = call("reshape", np.reshape, first, shape), second
    _require_no_overflow_in_fractions(name, args)
    result = call(name, function, *args)
    if out is None or type(out[0]) is Scalar:  # `+=` on a scalar makes a new one.
        return result
    with only_as_modelled(f"numpy.{name}"), np.errstate(all="ignore"):
        (target,) = out
        function(*sample_of(args), out=sample_of(target))  # NumPy checks that the result may be cast to it.
        if type(target) is not Array and holds_stand_ins(result):
            explorer.restart_with_wrapped_arrays()
            explorer.stop("it writes a number that depends on the votes into an array of ordinary numbers")
        target[...] = result
    return target


def _require_no_overflow_in_fractions(name: str, operands: tuple[Any, ...]) -> None:
    """Between a Fraction and one of NumPy's scalars, it is Fraction's code that compares, and in NumPy's ints."""
    if Fraction in map(kind_of, operands):
        scalars = [
            sample for sample in sample_of(operands) if isinstance(sample, np.generic | np.ndarray) and not sample.ndim
        ]
        if scalars and (name not in ("add", "subtract", "multiply", "divide") or scalars[0].dtype != np.int64):
            explorer.stop("it mixes a Fraction with one of NumPy's numbers. Convert that with int or float first")


class _Operand(Wrapper, np.lib.mixins.NDArrayOperatorsMixin):
    """What arrays and scalars share: their operators are NumPy's ufuncs."""

    def __array_ufunc__(self, *args: Any, **options: Any) -> Any:
        return ufunc(*args, **options)

    def __bool__(self) -> bool:
        return bool(self.cells_)


class Scalar(_Operand, StandIn):
    """One of NumPy's numbers. What comes of it is NumPy's too: its bools add up differently, for one."""

    @property
    def kind_(self) -> type:  # type: ignore[override]
        return kind_of(self.item())

    @property
    def stands_for_class(self) -> Any:
        return self.dtype.type

    def __getattr__(self, name: str) -> Any:
        if name == "is_integer":
            return as_float(self).is_integer
        return super().__getattr__(name) if name.startswith("__") else refuse(f"reads `{name}` of")

    def __mul__(self, other: Any) -> Any:
        if type(other) in (list, tuple):
            refuse("repeats a list by")
        return np.multiply(self, other)

    __rmul__ = __imul__ = __mul__

    def item(self) -> Any:
        return self.cells_.item()

    def as_kind(self, kind: type) -> Any:
        return self.item().as_kind(kind)

    def astype(self, dtype: Any) -> Any:
        return call("astype", _method("astype"), self, dtype)

    def __round__(self, digits: int | None = None) -> Any:
        return round(self.item()) if digits is None else call("round", round, self, digits)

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


def _method(name: str) -> Callable[..., Any]:
    """The method of an array with this name, as a function."""
    return lambda array, *rest, **options: getattr(array, name)(*rest, **options)


class Array(_Operand):
    """One of NumPy's arrays. Its cells share their memory with those of its views."""

    stands_for_class = np.ndarray

    def __array__(self, *_: Any, **__: Any) -> Any:
        explorer.restart_with_wrapped_arrays()
        explorer.stop("it gives the votes to a function of NumPy's that is not modelled")

    def __repr__(self) -> str:
        return PLACEHOLDER if is_only_printed() else refuse("makes text of")

    def __setattr__(self, name: str, _: object) -> None:
        explorer.stop(f"setting `{name}` of an array is not modelled")

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        if name in ("shape", "ndim", "size", "tolist"):
            return getattr(self.cells_, name)
        if name in (*MODELS, *READ_THE_TRUTH, *MOVE_THE_CELLS) and hasattr(np.ndarray, name):
            return partial(call, name, _method(name), self)
        explorer.stop(f"`{name}` of an array is not modelled")

    def __len__(self) -> int:
        return len(self.cells_)

    def __iter__(self) -> Iterator[Any]:
        return (self[place] for place in range(len(self)))

    def __contains__(self, number: Any) -> bool:
        return bool(np.any(self == number))

    def __getitem__(self, index: Any) -> Any:
        part = self.cells_[index]  # A slice stays a view.
        if type(part) is np.ndarray:
            return Array(part, self.dtype)
        if self.dtype == object:
            return part
        return Scalar(flat_array([part]).reshape(()), self.dtype) if is_symbolic(part) else self.dtype.type(part)

    def __setitem__(self, index: Any, value: Any) -> None:
        with only_as_modelled("numpy.ndarray.__setitem__"):
            sample = sample_of(self)
            sample[index] = sample_of(value)
            require_modelled(sample)
            cells = cells_of(value, self.dtype)
            self.cells_[index] = cells if type(self.cells_[index]) is np.ndarray else cells.item()

    def __copy__(self, _memo: object = None) -> Array:
        return Array(self.cells_.copy("K"), self.dtype)

    __deepcopy__ = __copy__

    def sort(self, *args: Any, **options: Any) -> None:
        self[...] = call("sort", np.sort, self, *args, **options)

    @property
    def T(self) -> Array:
        return Array(self.cells_.T, self.dtype)
