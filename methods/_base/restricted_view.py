"""Running a user's pairwise tests so that they can see nothing but their own states.

A proof for any number of states puts a few states in place of them all. That is sound only if a test gives the same
formula however many states there are, and wherever its own states stand among them.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from .._terms import Formula, Term, Truth, Unsupported, formula
from .election import Election


class _Restricted:
    """Notes a look beyond the states, so that it counts even if the test catches the exception."""

    def __init__(self, looks: list[str]) -> None:
        self._looks = looks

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


class _State(_Restricted):
    """It indexes a row, and tells which of two states comes first. A window keeps that order."""

    def __init__(self, looks: list[str], place: int) -> None:
        super().__init__(looks)
        self._place = place

    def _of(self, other: object) -> int:
        return other._place if isinstance(other, _State) else self.__index__()

    def __index__(self, *_: object) -> NoReturn:
        self._refuse("reads a state's position")

    __hash__ = __bool__ = __add__ = __radd__ = __sub__ = __rsub__ = __mod__ = __mul__ = __rmul__ = __index__

    def __eq__(self, other: object) -> bool:
        return self._place == self._of(other)

    def __lt__(self, other: object) -> bool:
        return self._place < self._of(other)

    def __le__(self, other: object) -> bool:
        return self._place <= self._of(other)

    def __gt__(self, other: object) -> bool:
        return self._place > self._of(other)

    def __ge__(self, other: object) -> bool:
        return self._place >= self._of(other)


class _Row(_Restricted):
    def __init__(self, looks: list[str], terms: Sequence[Term]) -> None:
        super().__init__(looks)
        self._terms = terms

    def __getitem__(self, state: object) -> Term:
        return self._terms[state._place] if isinstance(state, _State) else self._refuse("reads another state")

    def __eq__(self, other: object) -> NoReturn:
        self._refuse("reads another state")


class _Election(_Restricted):
    def __init__(self, looks: list[str], election: Election) -> None:
        super().__init__(looks)
        self._election = election

    def __getattr__(self, name: str) -> Any:
        if name in ("votes", "shares", "quotas"):
            return _Row(self._looks, getattr(self._election, name))
        if name in ("house", "size", "total", "encoding"):
            return getattr(self._election, name)
        super().__getattr__(name)

    def _behind(self, state: object) -> tuple[Election, int]:
        return (self._election, state._place) if isinstance(state, _State) else self._refuse("reads another state")


def on_restricted_view(test: Callable[..., Truth], election: Election, seats: Sequence[Term], *states: int) -> Formula:
    """test(election, seats, *states). Raises Unsupported if the test looks at more than those states."""
    looks: list[str] = []
    try:
        made = formula(test(_Election(looks, election), _Row(looks, seats), *(_State(looks, i) for i in states)))
    except TimeoutError:
        raise
    except Exception as error:
        # An error of the test's own shows again when it meets a whole election, and is reported there.
        looks.append(f"cannot run on a few states ({error})")
    if looks:
        raise Unsupported(f"its pairwise test {looks[0]}")
    return made
