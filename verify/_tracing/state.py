"""Watching that the traced code keeps no state, so that its result depends on its arguments alone."""

from collections.abc import Callable, Iterable
from operator import is_
from typing import Any, NamedTuple

from .symbolic import explorer


class _Snapshot(NamedTuple):
    """A variable or a container that outlives a call, with what it held when the code first reached it."""

    read: Callable[[], Iterable[Any]]
    before: list[Any]
    put_back: Callable[[list[Any]], object] | None
    place: str
    name: str

    def has_changed(self) -> bool:
        before, after = self.before, list(self.read())
        if len(after) == len(before) and all(map(is_, before, after)):
            return False
        return not (all(type(item) is bytes for item in before + after) and before == after)


class StateWatcher:
    """All that outlives a call of the traced code."""

    def __init__(self, place: str) -> None:
        self.place, self.name = place, "its own variables"
        """The line and the name through which the code reaches what is watched next. A message quotes them."""
        self.was_changed = False
        """`restore` has found a change."""
        self._watched: list[_Snapshot] = []

    def watch(
        self, read: Callable[[], Iterable[Any]], put_back: Callable[[list[Any]], object] | None = None, name: str = ""
    ) -> None:
        """From now on, `read` must always give the very objects that it gives now, or else the same bytes.

        If it does not, `put_back` is given those objects when the tracing ends.
        """
        explorer.names.add(self.name.rpartition(".")[2])
        self._watched.append(_Snapshot(read, list(read()), put_back, self.place, name or self.name))

    def check(self) -> None:
        """Stop tracing if anything that is watched has changed."""
        for watched in filter(_Snapshot.has_changed, self._watched):
            explorer.stop(f"it keeps state between calls, in `{watched.name}`", watched.place)

    def restore(self) -> None:
        """End the watch, and undo what the code has changed. A stand-in that it has stored would break later calls."""
        all_watched, self._watched = self._watched, []
        for watched in reversed(all_watched):
            if watched.has_changed():
                self.was_changed = True
                if watched.put_back:
                    watched.put_back(watched.before)
