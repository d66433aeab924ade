"""A Dask cluster as an `Executor`."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from seatproof.methods import InputError
from seatproof.methods._errors import quoted

_CONNECT_SECONDS = 10


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """The executor of the scheduler at this address, and how many tasks it can run at once."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install seatproof with its extra `dask` or `all`.") from None
    if not address.strip():
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786.")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {quoted(address)}: {quoted(error, 200)}.") from None
    with client:
        threads = sum(client.nthreads().values())  # type: ignore[no-untyped-call]
        if not threads:
            raise InputError(f"The Dask scheduler at {quoted(address)} has no workers. Start one with `dask worker`.")
        yield client.get_executor(pure=False), threads  # type: ignore[no-untyped-call]
