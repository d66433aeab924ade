"""What NumPy's functions compute, on the cells of their arguments."""

import math
import operator
from collections.abc import Callable, Iterable
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from ..symbolic import explorer, is_symbolic, kind_of, library_sum
from .numpy_cells import cells_of, flat_array, map_cells, sample_of
from .of_math import as_float, square_root


def _elementwise(function: Callable[..., Any], operands: int = 1) -> Callable[..., Any]:
    """The model of a ufunc with so many operands."""

    def apply(*args: Any) -> Any:
        if len(args) != operands:
            raise TypeError("`out` is modelled only as a keyword")
        return map_cells(function, *map(cells_of, args))

    return apply


def _dtype_of(value: Any) -> Any:
    return np.asarray(sample_of(value)).dtype


def _has_objects(*arrays: Any) -> bool:
    """Whether NumPy leaves an operation on these to Python."""
    return np.dtype(object) in map(_dtype_of, arrays)


def _comparing(compare: Callable[[Any, Any], bool]) -> Callable[..., Any]:
    """Python compares an int with a float exactly, but NumPy converts the int first."""

    def converted(a: Any, b: Any) -> bool:
        return compare(as_float(a), as_float(b)) if {kind_of(a), kind_of(b)} == {int, float} else compare(a, b)

    return lambda a, b: map_cells(compare if _has_objects(a, b) else converted, cells_of(a), cells_of(b))


def _rows(array: Any, axis: int | None) -> Any:
    """The cells, with the axis to work along as the last one."""
    return cells_of(array).ravel() if axis is None else np.moveaxis(cells_of(array), axis, -1)


def _reducing(function: Callable[[list[Any]], Any]) -> Callable[..., Any]:
    """The model of a function that makes one number of each row."""

    def apply(array: Any, axis: int | None = None) -> Any:
        rows = _rows(array, axis)
        return flat_array(function(list(rows[place])) for place in np.ndindex(rows.shape[:-1])).reshape(rows.shape[:-1])

    return apply


def _row_by_row(function: Callable[[list[Any]], Iterable[Any]], array: Any, axis: int | None = None) -> Any:
    """The model of a function that makes a new row of each row."""
    rows = _rows(array, axis).copy()
    for place in np.ndindex(rows.shape[:-1]):
        rows[place] = flat_array(function(list(rows[place])))
    return np.moveaxis(rows, -1, axis or 0)


def _ranked(row: list[Any], stable: bool) -> list[int]:
    """The places of a row's numbers, from the least number up."""
    order = sorted(range(len(row)), key=row.__getitem__)
    if stable:
        return order
    # NumPy's default sort leaves equal numbers in an order that depends on the processor. So each run of equal
    # numbers is put in every order, each on a path of its own.
    ranked: list[int] = []
    for end in range(1, len(row) + 1):
        equal = order[len(ranked) : end]
        if end == len(row) or row[equal[0]] != row[order[end]]:
            explorer.ambiguous |= len(equal) > 1
            while equal:
                ranked.append(equal.pop(explorer.choose(len(equal))))
    return ranked


def _argsort(array: Any, axis: int | None = -1, kind: str | None = None, *, stable: bool | None = None) -> Any:
    return _row_by_row(partial(_ranked, stable=bool(stable) or kind in ("stable", "mergesort")), array, axis)


def _round(array: Any, decimals: int = 0) -> Any:
    """NumPy rounds a float by scaling it in floats, unlike Python's own `round`."""
    if type(decimals) is not int or not 0 <= decimals <= 15:
        raise ValueError("the decimals are not between 0 and 15")

    def rounded(cell: Any) -> Any:
        if kind_of(cell) is not float or not decimals:
            return round(cell)
        return round(cell * 10.0**decimals) / 10.0**decimals

    return map_cells(rounded, cells_of(array))


def _modf(array: Any) -> tuple[Any, Any]:
    cells = map_cells(as_float, cells_of(array))
    whole = map_cells(math.trunc, cells)
    return map_cells(operator.sub, cells, whole), whole


def _converted(array: Any, dtype: Any = None, *, copy: bool | None = True) -> Any:
    """The model of a conversion. The real function tells whether the result is a copy."""
    return cells_of(array, dtype)


def _power(base: Any, power: Any) -> Any:
    """NumPy has several ways to a power of a float, which round differently. It squares an array by multiplying."""
    cells = cells_of(base)
    if float not in map(kind_of, [*cells.flat, *cells_of(power).flat]) and not np.any(cells_of(power) < 0):
        return map_cells(pow, cells, cells_of(power))
    if not (type(power) in (int, float) and power == 2 and cells.ndim and _dtype_of(base) == np.float64):
        raise ValueError("of the powers of floats, only the square of an array is. Use `sqrt` or `float`")
    return map_cells(operator.mul, cells, cells)


def _divide(a: Any, b: Any) -> Any:
    """Python rounds the exact quotient of two ints, but NumPy first converts each. Objects keep Python's way."""
    dtype = None if _has_objects(a, b) else float
    return map_cells(operator.truediv, cells_of(a, dtype), cells_of(b, dtype))


def _sum(array: Any, axis: int | None = None) -> Any:
    """The order in which NumPy adds depends on the axis and on the layout, so each has its own floats."""
    cells = cells_of(array)
    library = f"numpy, axis {axis} of {cells.shape} with {cells.strides} as {_dtype_of(array)}"
    return _reducing(partial(library_sum, library=library))(array, axis)


_ARITHMETIC = {"add": "add", "subtract": "sub", "multiply": "mul"}
_ARITHMETIC |= {"floor_divide": "floordiv", "remainder": "mod"}
_ORDERS = {"less": "lt", "less_equal": "le", "greater": "gt", "greater_equal": "ge", "equal": "eq", "not_equal": "ne"}
MODELS: dict[str, Callable[..., Any]] = {
    **{name: _elementwise(getattr(operator, word), 2) for name, word in _ARITHMETIC.items()},
    **{name: _comparing(getattr(operator, word)) for name, word in _ORDERS.items()},
    **{name: _elementwise(getattr(math, name)) for name in ("floor", "ceil", "trunc")},
    **dict.fromkeys(("array", "asarray", "astype", "int64", "float64"), _converted),
    **dict.fromkeys(("max", "amax"), _reducing(max)),
    **dict.fromkeys(("min", "amin"), _reducing(min)),
    **dict.fromkeys(("round", "around"), _round),
    "copy": lambda array: cells_of(array),
    "power": _power,
    "divide": _divide,
    "absolute": _elementwise(abs),
    "negative": _elementwise(operator.neg),
    "sqrt": _elementwise(square_root),
    "rint": _elementwise(round),
    "isfinite": _elementwise(lambda cell: is_symbolic(cell) or math.isfinite(cell)),
    "isnan": _elementwise(lambda cell: False),  # `cast` lets no NaN through.
    "maximum": _elementwise(max, 2),
    "minimum": _elementwise(min, 2),
    "modf": _modf,
    "divmod": lambda a, b: (MODELS["floor_divide"](a, b), MODELS["remainder"](a, b)),
    "outer": lambda a, b: map_cells(operator.mul, cells_of(a).reshape(-1, 1), cells_of(b).ravel()),
    "concatenate": lambda rows, axis=0: np.concatenate(list(map(cells_of, rows)), axis),
    "where": lambda condition, a, b: np.where(cells_of(condition, bool).astype(bool), cells_of(a), cells_of(b)),
    "sum": _sum,
    "argmax": _reducing(lambda row: max(range(len(row)), key=row.__getitem__)),
    "argmin": _reducing(lambda row: min(range(len(row)), key=row.__getitem__)),
    "cumsum": partial(_row_by_row, accumulate),
    "sort": lambda array, axis=-1, kind=None: _row_by_row(sorted, array, axis),
    "argsort": _argsort,
}
"""Each model gives the cells of the result, in Python's arithmetic. It takes the arguments in NumPy's own order."""

# The real function can do the rest, as it needs only part of what its first argument holds.
READ_THE_SHAPE = frozenset({"zeros_like", "ones_like", "full_like", "shape"})
READ_THE_TRUTH = frozenset({"any", "all", "nonzero", "flatnonzero", "count_nonzero"})
MOVE_THE_CELLS = frozenset({"ravel", "reshape", "transpose", "flip", "repeat", "tile", "delete", "flatten"})
