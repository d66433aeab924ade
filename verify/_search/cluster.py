"""A Dask cluster as an `Executor`."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from threading import Lock, Thread
from time import sleep
from typing import Any, TypeVar
from weakref import WeakSet

from seatproof.methods._basics import InputError, quoted

T = TypeVar("T")

_CONNECT_SECONDS = 10


class _Watched(Executor):
    """Dask's executor, but one that breaks when the scheduler is gone. Dask's own leaves its futures pending."""

    def __init__(self, client: Any) -> None:
        self._client, self._inner = client, client.get_executor(pure=False)
        self._futures: WeakSet[Future[Any]] = WeakSet()
        self._lock = Lock()
        Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while self._client.status == "running":
            sleep(0.2)
        with self._lock:
            for future in list(self._futures):
                with suppress(InvalidStateError):
                    future.set_exception(BrokenExecutor())

    def submit(self, function: Callable[..., T], /, *arguments: Any, **options: Any) -> Future[T]:
        with self._lock:
            if self._client.status != "running":
                raise BrokenExecutor("the Dask scheduler is gone")
            future: Future[T] = self._inner.submit(function, *arguments, **options)
            self._futures.add(future)
        return future


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """The executor of the scheduler at this address, and how many tasks it can run at once."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install seatproof with its extra `dask` or `all`.") from None
    for name in ("distributed.client", "distributed.batched", "distributed.core", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL)  # The verdict says what was lost, without tracebacks.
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
        yield _Watched(client), threads
