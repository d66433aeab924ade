"""Finding methods and properties by name."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from .errors import InputError
from .messages import quoted, suggestion

T = TypeVar("T")


@dataclass(frozen=True)
class Family(Generic[T]):
    """What one name stands for: a single method or property, or many that a parameter tells apart.

    In `stationary:1/3` the name is `stationary`, and `make` is given the parameter `1/3`.
    """

    make: Callable[[str], T]
    summary: str
    example: str = ""
    """A parameter to show in messages. It is empty exactly when the name takes none."""
    optional: bool = False
    """The parameter may be left out."""
    built_in: bool = False
    note: str = ""
    """What anyone who uses this name should be told."""


def _plain(name: str) -> str:
    """The name in the spelling under which it is registered: D'Hondt is dhondt, and Sainte-Laguë is sainte-lague."""
    letters = unicodedata.normalize("NFKD", name.strip().casefold())
    kept = "".join(c for c in letters if not unicodedata.combining(c) and c not in "'’")
    return re.sub(r"[\s_–]+", "-", kept)


class Registry(Generic[T]):
    """The methods or the properties by name. `kind` is the word for them in messages, and `base` is their class."""

    def __init__(self, kind: str, base: type) -> None:
        self.kind, self._base = kind, base
        self.families: dict[str, Family[T]] = {}
        self.aliases: dict[str, str] = {}
        self.notes: set[str] = set()
        """The `note` of each name that has been looked up."""

    def add(self, name: str, family: Family[T], aliases: Iterable[str] = ()) -> None:
        """Enter a name. It may replace one of a user's, but never a built-in one."""
        names = [_plain(spelling) for spelling in (name, *aliases)]
        for spelling in names:
            if not re.fullmatch(r"[a-z0-9][a-z0-9.-]*", spelling):
                raise InputError(f"A {self.kind} needs a name of letters, digits and hyphens, not {quoted(spelling)}.")
            taken = self.families.get(self.aliases.get(spelling, spelling))
            if taken and taken.built_in:
                raise InputError(f"The name {quoted(spelling)} belongs to a built-in {self.kind}. Choose another.")
        self.families[names[0]] = family
        self.aliases.update(dict.fromkeys(names[1:], names[0]))

    def register(self, item_or_class: Any, aliases: Iterable[str]) -> None:
        """Enter a user's object, or a class to make it from."""
        item: Any = item_or_class() if isinstance(item_or_class, type) else item_or_class
        if not getattr(item, "name", "") or not issubclass(type(item), self._base):
            raise InputError(
                f"register_{self.kind} takes a {self._base.__name__}, or a subclass of it, that has a name."
            )
        self.add(item.name, Family(lambda _: item, item.summary or f"a {self.kind} of your own"), aliases)

    def knows(self, name: str) -> bool:
        """Whether this name, without a parameter, is registered. Plug-ins are loaded before the answer is no."""
        if _plain(name) not in self.families and _plain(name) not in self.aliases:
            load_entry_points()
        return _plain(name) in self.families or _plain(name) in self.aliases

    def get(self, text: str | T) -> T:
        """The item for a text such as `webster` or `stationary:1/3`. An item passes through."""
        if not isinstance(text, str):
            if issubclass(type(text), self._base):
                return text
            raise InputError(f"A {self.kind} is given by its name or as an object of its class, not {quoted(text)}.")
        head, colon, argument = text.partition(":")
        name, argument = _plain(head), argument.strip().lower()
        if not self.knows(head):
            near = suggestion(name, [*self.families, *self.aliases])
            raise InputError(f"Unknown {self.kind} {quoted(head)}.{near} `seatproof list` shows them all.")
        name = self.aliases.get(name, name)
        family = self.families[name]
        if colon and not family.example:
            raise InputError(f"The {self.kind} {name} takes no parameter. Leave out {quoted(colon + argument)}.")
        if family.example and not argument and (colon or not family.optional):
            raise InputError(f"The {self.kind} {name} needs a parameter, as in {name}:{family.example}.")
        self.notes.update(filter(None, [family.note]))
        return family.make(argument)

    def has_borrowed_name(self, name: str, item: T) -> bool:
        """Whether the name means something else in seatproof itself, as after `dataclasses.replace` on a built-in."""
        head = _plain(name.partition(":")[0])
        family = self.families.get(self.aliases.get(head, head))
        return bool(family and family.built_in) and not self.is_built_in(name, item)

    def is_built_in(self, name: str, item: T) -> bool:
        """Whether the item is what the name means in seatproof itself."""
        family = self.families.get(name.partition(":")[0])
        try:
            own = self.get(name) if family and family.built_in else None
        except InputError:
            return False
        # A copy that came from another process is equal, or has the same class and no state of its own.
        return own == item or (type(own) is type(item) and not vars(item))


_loaded: set[str] = set()


def load_entry_points() -> None:
    """Import the modules in the entry-point group `seatproof`. Only a miss or a listing pays for this."""
    from importlib.metadata import entry_points

    for point in entry_points(group="seatproof"):
        if point.value not in _loaded:
            _loaded.add(point.value)
            try:
                point.load()
            except Exception as error:
                raise InputError(
                    f"The plug-in {quoted(point.name)} failed to load: {quoted(error, 300)}. Repair or uninstall it."
                ) from error
