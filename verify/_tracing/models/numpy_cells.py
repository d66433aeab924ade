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

    cells: Any
    dtype: Any


def holds_stand_ins(given: Any) -> bool:
    if type(given) in (list, tuple):
        return any(map(holds_stand_ins, given))
    if type(given) is np.ndarray and given.dtype == object:
        return any(map(holds_stand_ins, given.flat))
    return issubclass(type(given), Wrapper) or is_symbolic(given)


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
    if issubclass(type(given), Wrapper):
        sample = sample_of(given.cells).astype(given.dtype)
        return sample[()] if is_symbolic(given) else sample
    if type(given) is np.ndarray:
        sample = given.copy("K")
        if given.dtype == object:
            sample.flat[:] = objects([cell.kind(1) if issubclass(type(cell), StandIn) else cell for cell in given.flat])
        return sample
    return given.kind(1) if is_symbolic(given) else given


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
    converted = each(_CASTS[dtype], cells)
    for cell in converted.flat:
        if issubclass(type(cell), StandIn):
            if cell.kind is int:
                cell.keep_below(2**63)
        elif cell != cell or (type(cell) is int and abs(cell) > WHOLE_FLOATS):
            raise ValueError(f"it meets the number {cell}")
    return converted


def _leaves(given: Any) -> Iterator[Any]:
    if type(given) in (list, tuple):
        for item in given:
            yield from _leaves(item)
    elif issubclass(type(given), Wrapper):
        yield from given.cells.flat
    elif is_symbolic(given):
        yield given
    else:
        yield from np.asarray(given).astype(object).flat


def cells_of(given: Any, dtype: Any = None) -> Any:
    """The cells of the array that NumPy makes of an argument. They are for reading only."""
    if issubclass(type(given), Wrapper) and dtype is None:
        return given.cells
    require_modelled(sample := np.asanyarray(sample_of(given)))
    return cast(objects(_leaves(given)).reshape(sample.shape), sample.dtype if dtype is None else np.dtype(dtype))
