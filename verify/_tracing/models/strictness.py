"""The rule that every model keeps: a call that it is not written for stops the tracing."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..symbolic import explorer


@contextmanager
def only_as_modelled(name: str) -> Iterator[None]:
    """Stop the tracing at any exception, which the traced code could otherwise take for the library's own.

    A model's signature therefore lists all the arguments that it accepts. Where the library itself refuses the call,
    running the real function on a point of the path shows that.
    """
    try:
        yield
    except Exception as error:
        explorer.stop(f"this call of `{name}` is not modelled ({error})")
