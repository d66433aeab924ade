"""The cells of an array, which are Python's numbers and stand-ins for them, and real samples of it."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..symbolic import WHOLE_FLOATS, StandIn, is_plain, is_symbolic, kind_of
from .of_math import as_float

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

    cells_: Any
    dtype: Any


def holds_stand_ins(value: Any) -> bool:
    if type(value) in (list, tuple):
        return any(map(holds_stand_ins, value))
    if type(value) is np.ndarray and value.dtype == object:
        return any(map(holds_stand_ins, value.flat))
    return issubclass(type(value), Wrapper) or is_symbolic(value)


def flat_array(items: Iterable[Any]) -> Any:
    """A flat array of objects. NumPy does not look into them, as `array` would."""
    return np.fromiter(items, object)


def map_cells(function: Callable[..., Any], *arrays: Any) -> Any:
    """The function's result for each cell of the arrays, which are broadcast."""
    return np.frompyfunc(function, len(arrays), 1)(*arrays, out=np.empty(np.broadcast(*arrays).shape, object))


def sample_of(value: Any) -> Any:
    """A copy with the same types, shape and layout, in which every stand-in is the number 1."""
    if type(value) in (list, tuple):
        return type(value)(map(sample_of, value))
    if issubclass(type(value), Wrapper):
        sample = sample_of(value.cells_).astype(value.dtype)
        return sample[()] if is_symbolic(value) else sample
    if type(value) is np.ndarray:
        sample = value.copy("K")
        if value.dtype == object:
            sample.flat[:] = flat_array(
                [cell.kind_(1) if issubclass(type(cell), StandIn) else cell for cell in value.flat]
            )
        return sample
    return value.kind_(1) if is_symbolic(value) else value


def require_modelled(sample: Any) -> None:
    """Raise TypeError unless this real array is one that the models are written for."""
    if type(sample) is not np.ndarray or sample.dtype not in _CASTS:
        raise TypeError(f"it holds numbers as {sample.dtype} in a {type(sample).__name__}")
    if sample.dtype == object and not all(map(is_plain, sample.flat)):
        raise TypeError("an array of objects holds something other than Python's own numbers")


def cast(cells: Any, dtype: Any) -> Any:
    """The cells as this dtype holds them.

    Every number that enters or leaves a model passes through here. So this is where the total of the votes is bounded,
    to keep ints from overflowing.
    """
    converted = map_cells(_CASTS[dtype], cells)
    for cell in converted.flat:
        if issubclass(type(cell), StandIn):
            if cell.kind_ is int:
                cell.keep_below(2**63)
        elif cell != cell or (type(cell) is int and abs(cell) > WHOLE_FLOATS):
            raise ValueError(f"it meets the number {cell}")
    return converted


def _leaves(value: Any) -> Iterator[Any]:
    """The numbers in an argument, in the order in which NumPy would put them into an array."""
    if type(value) in (list, tuple):
        for item in value:
            yield from _leaves(item)
    elif issubclass(type(value), Wrapper):
        yield from value.cells_.flat
    elif is_symbolic(value):
        yield value
    else:
        yield from np.asarray(value).astype(object).flat


def cells_of(value: Any, dtype: Any = None) -> Any:
    """The cells of the array that NumPy makes of an argument. They are for reading only."""
    if issubclass(type(value), Wrapper) and dtype is None:
        return value.cells_
    require_modelled(sample := np.asanyarray(sample_of(value)))
    return cast(flat_array(_leaves(value)).reshape(sample.shape), sample.dtype if dtype is None else np.dtype(dtype))
