"""`random`, `secrets` and NumPy's generators. A random choice means every choice, whatever the seed."""

from __future__ import annotations

import random
import secrets
from collections.abc import Callable, MutableSequence, Sequence
from math import isfinite
from typing import Any

from ..symbolic import Opaque, StandIn, now, refusing


def _below(count: int) -> int:
    if count < 1:
        raise IndexError("Cannot choose from an empty sequence")
    now.random |= count > 1
    return now.choose(count)


def _order(smaller: bool) -> Callable[[_Draw, Any], bool]:
    def operator(self: _Draw, other: Any) -> bool:
        if type(other) in (int, float) and isfinite(other):
            if self.low < other < self.high:
                self.low, self.high = (self.low, other) if _below(2) else (other, self.high)
            return bool(self.high <= other) == smaller
        return self._is_below(other) == smaller if type(other) is _Draw else refusing(self)

    return operator


class _Draw(Opaque):
    """A random float, as used to break a tie: it can only be compared, and equals no other."""

    kind = float

    def __init__(self, low: float = 0, high: float = 1) -> None:
        self.low, self.high, self.above = low, high, list[_Draw]()

    def _leads_to(self, other: _Draw) -> bool:
        return self.high <= other.low or any(one is other or one._leads_to(other) for one in self.above)

    def _is_below(self, other: _Draw) -> bool:
        if not (self._leads_to(other) or other._leads_to(self) or other is self):
            low, high = (self, other) if _below(2) else (other, self)
            low.above.append(high)
        return self._leads_to(other)

    __lt__ = __le__ = _order(True)
    __gt__ = __ge__ = _order(False)
    __hash__ = StandIn.__hash__

    def __eq__(self, other: object) -> bool:
        return other is self

    def __ne__(self, other: object) -> bool:
        return other is not self


class Chance:
    """Any generator of the standard library."""

    def __init__(self, *_: Any, **__: Any) -> None:
        pass

    seed = __init__

    def __getattr__(self, name: str) -> Any:
        now.escape(f"the random function `{name}` is not modelled")

    def random(self) -> _Draw:
        return _Draw()

    def uniform(self, low: float, high: float) -> _Draw:
        return _Draw(low, high) if low < high else self.__getattr__("uniform")

    def choice(self, items: Sequence[Any]) -> Any:
        return items[_below(len(items))]

    def randrange(self, *ends: int) -> Any:
        return self.choice(range(*ends))

    def randint(self, low: int, high: int) -> Any:
        return self.randrange(low, high + 1)

    def getrandbits(self, count: int) -> int:
        return _below(2**count)

    def sample(self, items: Sequence[Any], k: int) -> list[Any]:
        left = list(items)
        if not 0 <= k <= len(left):
            raise ValueError("Sample larger than population or is negative")
        return [left.pop(_below(len(left))) for _ in range(k)]

    def shuffle(self, items: MutableSequence[Any]) -> None:
        for place, item in enumerate(self.sample(items, len(items))):
            items[place] = item

    def choices(self, items: Sequence[Any], weights: Sequence[Any] | None = None, *, k: int = 1) -> list[Any]:
        possible = [
            item
            for item, weight in zip(items, [1] * len(items) if weights is None else weights, strict=True)
            if weight > 0
        ]
        return [self.choice(possible) for _ in range(k)]


class NumpyChance:
    """`numpy.random`, or one of its generators."""

    __init__ = seed = Chance.__init__
    __getattr__ = Chance.__getattr__

    def default_rng(self, *_: Any, **__: Any) -> NumpyChance:
        return self

    RandomState = default_rng

    def choice(self, items: Any, size: int | None = None, replace: bool = True, p: Any = None) -> Any:
        import numpy

        pool = numpy.arange(items) if numpy.ndim(items) == 0 else numpy.asarray(items)
        places = [place for place in range(len(pool)) if p is None or p[place] > 0]
        count = 1 if size is None else size
        drawn = pool[numpy.array(Chance().choices(places, k=count) if replace else Chance().sample(places, count), int)]
        return drawn[0] if size is None else drawn

    def permutation(self, items: Any) -> Any:
        return self.choice(items, len(items) if hasattr(items, "__len__") else items, replace=False)

    def shuffle(self, items: Any) -> None:
        Chance().shuffle(items)

    def randint(self, low: int, high: int | None = None) -> Any:
        return Chance().randrange(*((low,) if high is None else (low, high)))

    integers = randint


def model_of(value: Any) -> Any:
    """The stand-in for a generator, its class or one of its methods; else None."""
    owner = getattr(value, "__self__", None) if callable(value) and type(value) is not type else None
    if value is random.Random or value is random.SystemRandom:
        return Chance
    if issubclass(type(value), random.Random):
        return Chance()
    if issubclass(type(owner), random.Random):
        return lambda *given, **options: getattr(Chance(), value.__name__)(*given, **options)
    return _below if value is secrets.randbelow else None
