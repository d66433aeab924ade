"""`table`: methods against properties. Each cell is the result of a check."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from typing import Any, TypeVar

from seatproof.methods._base import Method, ProvableMethod, get_method
from seatproof.methods._basics import InputError, WholeRange, WholeRangeLike, deadline_after, quoted
from seatproof.methods._rules import with_rules
from seatproof.specs._base import Property, ProvableProperty, as_provable, get_property

from .._check import check
from .._checking import CheckResult, result_of
from .._checking.comparing import comparing_once
from .._listing import catalog
from .._search import DEFAULT_STATES, Pool, Question, Search, pickled_for_worker
from .._tracing import method_of
from .matrix import Cell, Matrix

T = TypeVar("T", ProvableMethod, ProvableProperty)

DEFAULT_METHODS = (
    *("jefferson", "webster", "adams", "dean", "hill", "modified-sainte-lague", "danish", "imperiali"),
    *("hamilton", "shift-quota:1/2", "hagenbach-bischoff", "droop"),
    *("lar", "sml", "priority", "lqe", "suq", "nie", "nis"),
    *("quota", "quotatone:webster"),
)


def _first_scope(method: ProvableMethod, prop: ProvableProperty) -> tuple[str, str]:
    """The states and houses of a cell's first check. They are small enough for the whole table to take minutes."""
    if method.traced:
        return "2..3", "..8"
    if method.costly:
        return "2..4" if prop.symmetric else "2..3", "..8"
    return (DEFAULT_STATES, "..12") if method.any_house else ("2..4", "..8")


@comparing_once()
def _cell(packed: bytes) -> bytes:
    """Decide one cell. The task and the answer are pickled, as this may run in a worker process."""
    method, prop, states, house, timeout = pickle.loads(packed)
    ask: Callable[..., CheckResult] = partial(check, method, prop, timeout=timeout, jobs=1)
    first = _first_scope(method, prop)
    result = ask(states=first[0] if states is None else states, house=first[1] if house is None else house)
    cell = Cell(result)
    if result.verdict == "proved" and house is None:
        with suppress(TimeoutError):
            cell = _widened(ask, method, prop, states, timeout) or cell
    return pickled_for_worker(cell)


def _widened(
    ask: Callable[..., CheckResult], method: ProvableMethod, prop: ProvableProperty, states: Any, timeout: Any
) -> Cell | None:
    """What goes beyond a proof for small houses: one for every house, or a counterexample in a larger scope."""
    question = Question.read(method, prop, states=states)
    search = Search(question, Pool(1), deadline_after(timeout))
    wider = None
    if all(search.prove_any_house(part, None) for part in prop.parts):
        wider = ask(states="all" if states is None else states, house="all")
    elif all(search.prove_any_house(part, n) for n in question.states.up_to(0) for part in prop.parts):
        wider = ask(states=states, house="all")
    if wider:
        return Cell(wider) if wider.verdict == "proved" else None
    search.question = question.with_house(WholeRange.parse(_first_scope(method, prop)[1], "The house"))
    search.look_beyond(question.counts)
    return Cell(result_of(search, "refuted", "")) if search.witness else None


def _property_names() -> Iterator[str]:
    """Every registered property. One with an optional parameter comes both without it and with an example."""
    for entry in catalog().properties:
        yield entry.name
        if entry._optional:
            yield f"{entry.name}:{entry.parameter}"


def _distinct(
    find: Callable[[Any], T], look_up: Callable[[str], object], asked: Sequence[object], default: Sequence[str]
) -> list[T]:
    """The methods or properties that were asked for, each once. Two that differ cannot share a row or a column."""
    found: dict[str, T] = {}
    given_as: dict[str, object] = {}
    for given in [asked] if isinstance(asked, str) else asked or default:
        code = find(given)
        found[code.name], pair = code, (given_as.setdefault(code.name, given), given)
        if not all(isinstance(one, str) for one in pair):
            a, b = (look_up(one) if isinstance(one, str) else one for one in pair)
            is_copy = type(a) is type(b) and isinstance(a, Method | Property) and vars(a) == vars(b)
            if a != b and not is_copy:
                raise InputError(f"Two different entries of the table are called {quoted(code.name)}. Rename one.")
    return list(found.values())


@comparing_once()
def table(
    methods: Sequence[str | Method] = (),
    properties: Sequence[str | Property] = (),
    *,
    states: WholeRangeLike | None = None,
    house: WholeRangeLike | None = None,
    timeout: float | str | None = None,
    jobs: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> Matrix:
    """Check every method for every property. Without `states` and `house`, each cell gets as wide a scope as it can.

    `timeout` is for each check.
    """
    rows = _distinct(lambda method: with_rules(method_of(method)), get_method, methods, DEFAULT_METHODS)
    usual = [name for name in _property_names() if as_provable(name).by_default]
    columns = _distinct(as_provable, get_property, properties, usual)
    Question.read(rows[0], columns[0], states=states, house=house)
    tasks = [pickled_for_worker((method, prop, states, house, timeout)) for method in rows for prop in columns]
    cells: list[Cell] = []
    with closing(Pool(jobs)) as pool:
        for packed in _results(tasks, pool):
            cells.append(pickle.loads(packed))
            if progress:
                progress(f"{len(cells)} of {len(tasks)} cells")
    return Matrix(tuple(row.name for row in rows), tuple(column.name for column in columns), tuple(cells))


def _results(tasks: list[bytes], pool: Pool) -> Iterator[bytes]:
    """The cells in order. They are decided in this process until the run is long enough to want workers."""
    for done, task in enumerate(tasks):
        if pool.wanted:
            # Not `map`: that cancels what is left when it is interrupted, and loky then fails on ending its workers.
            futures = [pool.executor.submit(_cell, left) for left in tasks[done:]]
            yield from (future.result() for future in futures)
            return
        yield _cell(task)
