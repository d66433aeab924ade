"""`functools.cache` and `lru_cache`, whose entries outlive the call that made them.

A trace knows nothing of earlier calls. So a cache is accepted only where their entries cannot matter: either no earlier
call can have had the same key, or the cached function is sure to give the same result for it again.
"""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from numbers import Number
from types import FunctionType
from typing import Any

from .models import is_context_set_afresh
from .symbolic import DecimalSymbol, Squared, Symbol, explorer, is_symbolic, is_watched, kind_of

_filled_at_first: dict[Any, bool] = {}
"""For each cache, whether it had entries when this process first traced it. Later ones come from replayed paths."""
_kinds_met: dict[tuple[Any, ...], list[type]] = {}
"""For each cache and pattern of numbers and other values among its arguments, their classes in the first such call."""
_spellings: dict[tuple[Any, ...], str] = {}
"""For each cache and each Decimal or float among its arguments: its first text, such as 1.0 or 1.00."""


def forget_caches() -> None:
    """Empty the caches that only traces and their replays have filled. A process that lives on calls this last."""
    for real, was_filled in _filled_at_first.items():
        if not was_filled:
            real.cache_clear()
    _filled_at_first.clear()
    _kinds_met.clear()
    _spellings.clear()


def compares_like(value: Any, *kinds: Any) -> bool:
    """Whether its `==` is that of one of these classes. With that of `object`, a value equals only itself."""
    return any(type(value).__eq__ is kind.__eq__ for kind in kinds)


def _is_new_in_each_call(value: Any) -> bool:
    """For a key that is no constant: whether the call has made it, and it equals only itself.

    Whatever the user's code keeps has been admitted, and so is a constant. That is not so for a library's own objects.
    """
    home = value.__module__ if type(value) is FunctionType else type(value).__module__
    return (
        compares_like(value, object) and home != "builtins" and is_watched(home) and not issubclass(type(value), type)
    )


def _leaves(values: Iterable[Any]) -> Iterator[Any]:
    """The values, with each tuple and frozenset opened."""
    for value in values:
        yield from _leaves(value) if compares_like(value, tuple, frozenset) else [value]


def _containers(values: Iterable[Any]) -> Iterator[type]:
    """The classes of the tuples and frozensets among these values, and inside them."""
    for value in values:
        if compares_like(value, tuple, frozenset):
            yield from (type(value), *_containers(value))


def _with_types(value: Any) -> tuple[Any, ...]:
    """A form of the value in which 1 differs from 1.0."""
    return value, *map(type, _leaves([value])), *_containers([value])


def cache_model(real: Any, function: Any, is_constant: Callable[[Any], bool], check_state: Callable[[], None]) -> Any:
    """What stands in for the cache `real` around `function`.

    `is_constant` tells a value that is the same in every call, and that nothing with other contents can equal.
    `check_state` stops the tracing if anything that outlives the call has changed.
    """
    results: dict[tuple[Any, ...], Any] = {}
    was_filled = _filled_at_first.setdefault(real, real.cache_info().currsize > 0)

    def is_value(value: Any) -> bool:
        """Whether this is a number or a constant, and no object whose contents could differ from call to call."""
        return type(value) in (Symbol, Squared, DecimalSymbol) or is_constant(value)

    def check_kinds(arguments: list[Any]) -> None:
        """A cache takes equal arguments for one key, such as 1 and 1.0. With `typed` it does so only inside a tuple."""
        for number in (leaf for leaf in _leaves(arguments) if type(leaf) in (Decimal, float)):
            if _spellings.setdefault((real, type(number), number), str(number)) != str(number):
                explorer.stop("it gives a cache equal numbers that are written differently, and so share an entry")
        if real.cache_parameters()["typed"]:
            arguments = [argument for argument in arguments if isinstance(argument, tuple | frozenset)]
        kinds = list(map(kind_of, _leaves(arguments)))
        pattern = real, *(issubclass(kind, Number) for kind in kinds)
        kinds += _containers(arguments)
        if _kinds_met.setdefault(pattern, kinds) != kinds:
            explorer.stop("it gives a cache values of different types, which share an entry where they are equal")

    def computed(*args: Any, **options: Any) -> Any:
        """The function's result, which must be a value that no random choice went into."""
        was_random, explorer.random = explorer.random, False
        try:
            result = function(*args, **options)
        finally:
            is_random, explorer.random = explorer.random, explorer.random or was_random
        if is_random or any(explorer.seeded.values()) or not all(map(is_value, _leaves([result]))):
            explorer.stop("it may keep state between calls, in a random choice or an object that a cache hands out")
        return result

    def call(*args: Any, **options: Any) -> Any:
        arguments = [*args, *options.values()]
        leaves = list(_leaves(arguments))
        if objects := [leaf for leaf in leaves if not is_value(leaf)]:
            if not any(map(_is_new_in_each_call, objects)):
                explorer.stop(
                    f"it may keep state between calls, in a cache with a {type(objects[0]).__name__} as its key"
                )
            # This call made the object, and no other equals it. So the real cache can run, stale entries and all.
            return real(*args, **options)
        check_state()  # A global that is changed now would be in the result, even if it is put back later.
        check_kinds(arguments)
        if is_context_set_afresh():  # Any other change of the context is seen as state.
            explorer.stop("it uses a cache after setting the decimal context, which its entries do not follow")
        if any(map(is_symbolic, leaves)):
            if was_filled:  # An entry may be stale, and a cache does not tell its keys.
                explorer.stop(
                    "it looks up a vote in a cache that was filled while its file was loaded, or by earlier calls"
                )
            return computed(*args, **options)
        if (key := _with_types((args, *options.items()))) not in results:
            results[key] = computed(*args, **options)
            if _with_types(results[key]) != _with_types(real(*args, **options)):
                explorer.stop("it keeps state between calls, in a cache that holds a stale result")
        return results[key]

    vars(call).update(cache_clear=real.cache_clear, __wrapped__=function)
    return call
