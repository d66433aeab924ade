"""The models of `random` and `secrets`.

A generator that the function gives a fixed seed is the real one. Any other makes every choice, each on a path of its
own.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from functools import partial
from math import isfinite
from typing import Any, NoReturn

from ..symbolic import MOST_CHOICES, Opaque, explorer, is_symbolic, only_as_modelled, refuse_operation, unobserved

_CLASSES = (random.Random, random.SystemRandom)
_SPARE = random.Random(0)
"""A real generator, which is called only to check arguments."""


def _below(count: int) -> int:
    """A random number below `count`."""
    explorer.random |= count > 1
    return explorer.choose(count)


def _order(smaller: bool) -> Callable[[_Draw, Any], bool]:
    """The operator for whether a draw is smaller, or else larger, than another draw or a number."""

    def operator(self: _Draw, other: Any) -> bool:
        if type(other) is _Draw:
            return self.is_below(other) == smaller
        if type(other) not in (int, float) or not isfinite(other):
            refuse_operation()
        return self.is_below_number(other) == smaller

    return operator


class _Draw(Opaque):
    """A random float, as used to break a tie: it can only be compared, and equals no other.

    It is placed either among other draws or among numbers. Doing both could give an order that no floats have.
    """

    kind_ = float

    def __init__(self, low: float = 0, high: float = 1) -> None:
        self._low, self._high, self._above, self.among_draws = low, high, list[_Draw](), False
        """Its range on this path, the draws that were chosen to lie above it, and whether it is placed among draws."""

    def _known_below(self, other: _Draw) -> bool:
        """Whether it is already known to lie below the other draw."""
        return self._high <= other._low or any(draw is other or draw._known_below(other) for draw in self._above)

    def is_below(self, other: _Draw) -> bool:
        if other is self:
            explorer.stop("it compares a random float with itself")
        if not (self._known_below(other) or other._known_below(self)):
            if (self._low, self._high) != (other._low, other._high):
                explorer.stop("it compares random floats from different ranges")
            low, high = (self, other) if _below(2) else (other, self)
            low._above.append(high)
            self.among_draws = other.among_draws = True
        return self._known_below(other)

    def is_below_number(self, number: float) -> bool:
        if self._low < number < self._high:
            if self.among_draws:
                explorer.stop("it compares a random float both with another and with a number")
            self._low, self._high = (self._low, number) if _below(2) else (number, self._high)
        return self._high <= number

    __lt__ = __le__ = _order(True)
    __gt__ = __ge__ = _order(False)

    def __eq__(self, other: object) -> bool:
        return other is self


class DrawnSeed(Opaque):
    """A random whole number from too many to follow one by one. It can be printed, and can seed a generator."""

    def __init__(self, least: Any, most: Any, draw: object = None) -> None:
        self.kind_, self.ends_, self.draw_ = type(least), (least, most), draw or object()
        """Seeds with the same `draw_` and the same ends are equal."""

    def __add__(self, start: Any) -> Any:
        """This is how `randrange` moves a draw into its range."""
        least, most = self.ends_
        return DrawnSeed(least + start, most + start, self.draw_) if type(start) is int else self._used()

    __radd__ = __add__

    def _used(self, *_: Any) -> NoReturn:
        explorer.stop(f"it has more than {MOST_CHOICES} choices, in a draw that is not only a seed")

    __index__ = __int__ = __mod__ = __mul__ = __rmul__ = __truediv__ = __lt__ = __le__ = __gt__ = __ge__ = _used


def _draw_below(count: int) -> Any:
    if count <= MOST_CHOICES:
        return _below(count)
    explorer.random = True
    return DrawnSeed(0, count - 1)


class _EveryChoice(random.Random):
    """The library's own code, with its own checks, on a source that gives every number on a path of its own."""

    def _randbelow(self, count: int) -> Any:
        return _draw_below(count)

    def getrandbits(self, count: int, /) -> Any:
        super().getrandbits(count)  # It checks the argument.
        return _draw_below(2**count)

    def random(self) -> Any:
        return _Draw()

    def sample(self, population: Sequence[Any], k: int, *, counts: Any = None) -> list[Any]:
        """The library's own code draws again after a repeat, which would make paths without end."""
        if counts is not None:
            explorer.stop("this call of `sample` is not modelled")
        _SPARE.sample(population, k)  # It checks the arguments.
        left = list(population)
        return [left.pop(_below(len(left))) for _ in range(k)]

    def uniform(self, a: float, b: float) -> Any:
        if not {type(a), type(b)} <= {int, float} or not (a < b and isfinite(b - a)):
            explorer.stop("this call of `uniform` is not modelled")
        return _Draw(a, b)

    def choices(self, population: Sequence[Any], weights: Any = None, *, k: int = 1, **others: Any) -> list[Any]:  # type: ignore[override]
        with only_as_modelled("choices"):
            weights = [1] * len(population) if weights is None else list(weights)
            if others or not all(0 <= weight < float("inf") for weight in weights):
                raise ValueError("only finite weights that are not negative are")
            _ = sum(weights) + 0.0  # The real function takes this step, which bounds the total and refuses Decimals.
            places = [place for place, weight in zip(range(len(population)), weights, strict=True) if weight > 0]
            return [population[self.choice(places)] for _ in range(k)]


EVERY_CHOICE = _EveryChoice()
_METHODS = ("choice", "choices", "getrandbits", "randint", "random", "randrange", "sample", "shuffle", "uniform")
_MODELS = {name: getattr(EVERY_CHOICE, name) for name in (*_METHODS, "_randbelow")}  # `secrets` calls the last one.


def _is_fixed(seed: Any) -> bool:
    """Whether this is a seed that is the same on all votes and in every run."""
    if type(seed) in (list, tuple):
        return all(map(_is_fixed, seed))
    return not is_symbolic(seed) and (isinstance(seed, str | bytes | float) or hasattr(type(seed), "__index__"))


class Generator:
    """What the traced code gets in place of a generator of random numbers, of any library.

    `make` builds a real generator from a seed, and `models` has the methods of one that makes every choice. `kept` is
    the real generator where it outlives the call, and `shared` says that it is the one behind the library's functions.
    """

    stands_for_class: type = object

    def __init__(self, make: Any, models: dict[str, Any], kept: object = None, *, shared: bool = False) -> None:
        self._make, self._models, self._kept, self._shared = make, models, kept, shared
        with unobserved():
            self.stands_for_class = type(make(0))

    def __getattr__(self, name: str) -> Any:
        getattr(self.stands_for_class, name)  # The real generator may not have it.
        return partial(self._call, name)

    def __reduce_ex__(self, _: object) -> NoReturn:
        explorer.stop("it copies a random generator")

    def seed(self, seed: Any = None, *others: Any, **options: Any) -> None:
        if type(seed) in (DrawnSeed, _Draw):
            if (drawn := (seed.draw_, seed.ends_) if type(seed) is DrawnSeed else (seed,)) in explorer.drawn_seeds:
                explorer.stop("it gives one drawn seed to two generators, whose draws are then equal")
            explorer.drawn_seeds.append(drawn)
            with only_as_modelled("seed"), unobserved():
                for end in seed.ends_ if type(seed) is DrawnSeed else [0.5]:
                    self._make(end)  # The library checks the type and the range.
            # Every choice is followed, though there may be no seed for some.
            seed, explorer.ambiguous, explorer.random = None, True, True
        if others or options or not (seed is None or _is_fixed(seed)):
            explorer.stop(
                "it seeds a generator with a number that depends on the votes, or in a way that is not modelled"
            )
        is_fixed = seed is not None and self._make is not random.SystemRandom
        with unobserved():
            explorer.seeded[self._kept or self] = self._make(seed) if is_fixed else None
        if is_fixed and self._shared:
            self._note("seeds")

    def _note(self, use: str) -> None:
        """A seed that one call leaves in the shared generator decides what a later call draws without seeding."""
        uses = explorer.shared.setdefault(self._kept, set())
        uses.add(use)
        explorer.ambiguous |= len(uses) > 1

    def _call(self, name: str, /, *args: Any, **options: Any) -> Any:
        """Call a method of the real generator if this run has seeded it, and else the model of that method."""
        if (seeded := explorer.seeded.get(self._kept or self)) is not None:
            if any(hasattr(type(arg), "stands_for_class") for arg in (*args, *options.values())):
                explorer.stop("it gives a seeded generator NumPy's numbers that depend on the votes")
            return getattr(seeded, name)(*args, **options)
        explorer.has_drawn = True
        if name not in self._models:
            explorer.stop(f"the random function `{name}` is not modelled")
        if self._shared and self._kept not in explorer.seeded:
            self._note("draws")
        elif self._kept and self._kept not in explorer.seeded and self._make is not random.SystemRandom:
            explorer.ambiguous = (
                True  # Its module may have seeded it. It then makes one of the choices, and not all of them.
            )
        return self._models[name](*args, **options)


class Constructor:
    """The model of a class or function that makes a new generator."""

    stands_for: Any = None

    def __init__(self, real: Callable[..., Any], models: dict[str, Any]) -> None:
        self.stands_for, self._models = real, models

    def __call__(self, *args: Any, **options: Any) -> Generator:
        generator = Generator(self.stands_for, self._models)
        generator.seed(*args, **options)
        return generator


def owner_of(value: Any) -> Any:
    """The object that a method is bound to, and else the value itself."""
    return getattr(value, "__self__", None) if type(value).__name__.endswith("method") else value


def is_subclassed(value: Any) -> bool:
    """Whether this is a generator's class of the user's own, an instance of one or its method."""
    owner = owner_of(value)
    kind = owner if issubclass(type(owner), type) else type(owner)
    return issubclass(kind, random.Random) and kind not in (*_CLASSES, _EveryChoice)


def model_of(value: Any) -> Any:
    """The model of a generator, its class or one of its methods. It is None for any other value."""
    if value is random.Random or value is random.SystemRandom:
        return Constructor(value, _MODELS)
    if type(owner := owner_of(value)) not in _CLASSES:
        return None
    generator = Generator(type(owner), _MODELS, owner, shared=owner is _SHARED)
    return generator if owner is value else getattr(generator, value.__name__)


_SHARED = owner_of(random.random)
