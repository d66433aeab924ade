"""Running a user's pairwise tests so that they can see nothing but their own states.

A proof for any number of states puts a few states in place of them all. That is sound only if a test gives the same
formula however many states there are, and wherever its own states stand among them. So the test is given views of the
election, the seats and the states, which refuse every use that could tell the difference.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import total_ordering
from typing import Any, NoReturn

from .._terms import Formula, Term, Truth, Unsupported, formula
from .election import Election


class _Restricted:
    """A view of `hidden` that refuses every use. A subclass allows the uses that are safe.

    Each refusal is noted in `looks`, so that it counts even if the test catches the exception.
    """

    def __init__(self, looks: list[str], hidden: Any) -> None:
        self._looks, self._hidden = looks, hidden

    def _refuse(self, what: str) -> NoReturn:
        self._looks.append(what)
        raise Unsupported(what)

    def __getattr__(self, name: str) -> NoReturn:
        self._refuse(f"reads `{name}`")

    def __len__(self) -> NoReturn:
        self._refuse("counts the states")

    def __iter__(self) -> NoReturn:
        self._refuse("goes through all the states")

    def __repr__(self) -> NoReturn:
        self._refuse("turns its arguments into text")


@total_ordering
class _StateView(_Restricted):
    """A state's position, hidden. It indexes a row, and tells which of two states comes first.

    That much is safe, as the few states of a proof keep the order that they have in the whole election.
    """

    _hidden: int

    def _position_of(self, other: object) -> int:
        return other._hidden if isinstance(other, _StateView) else self.__index__()

    def __index__(self, *_: object) -> NoReturn:
        self._refuse("reads a state's position")

    __hash__ = __bool__ = __add__ = __radd__ = __sub__ = __rsub__ = __mod__ = __mul__ = __rmul__ = __index__

    def __eq__(self, other: object) -> bool:
        return self._hidden == self._position_of(other)

    def __lt__(self, other: object) -> bool:
        return self._hidden < self._position_of(other)


class _RowView(_Restricted):
    """One term for each state, such as the votes. Only the states that the test was given can index it."""

    def __getitem__(self, state: object) -> Any:
        return self._hidden[state._hidden] if isinstance(state, _StateView) else self._refuse("reads another state")

    def __eq__(self, other: object) -> NoReturn:
        self._refuse("reads another state")


class _ElectionView(_Restricted):
    """An election that shows its house, its total and views of its rows, but not how many states it has."""

    def __getattr__(self, name: str) -> Any:
        if name in ("votes", "shares", "quotas"):
            return _RowView(self._looks, getattr(self._hidden, name))
        if name in ("house", "size", "total", "encoding"):
            return getattr(self._hidden, name)
        super().__getattr__(name)

    def _behind(self, state: object) -> tuple[Election, int]:
        return (self._hidden, state._hidden) if isinstance(state, _StateView) else self._refuse("reads another state")


def on_restricted_view(test: Callable[..., Truth], election: Election, seats: Sequence[Term], *states: int) -> Formula:
    """The formula `test(election, seats, *states)`. Raises Unsupported if the test looks at more than those states."""
    looks: list[str] = []
    try:
        views = _ElectionView(looks, election), _RowView(looks, seats), *(_StateView(looks, i) for i in states)
        passes = formula(test(*views))
    except TimeoutError:
        raise
    except Exception as error:
        # An error of the test's own shows again when it meets a whole election, and is reported there.
        looks.append(f"cannot run on a few states ({error})")
    if looks:
        raise Unsupported(f"its pairwise test {looks[0]}")
    return passes
