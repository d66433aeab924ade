"""`list`: the methods and properties that are known by name."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from seatproof.methods._base import METHODS
from seatproof.methods._basics import Registry, load_entry_points
from seatproof.specs._base import PROPERTIES

from ._output import SCHEMA, Block, Result, Table


@dataclass(frozen=True)
class Entry:
    """One method or property of the list."""

    name: str
    """A name that can be used as it stands; with an example of the parameter where one is needed."""
    summary: str
    aliases: tuple[str, ...]
    parameter: str | None
    """An example of the parameter, if it takes one."""

    @property
    def _optional(self) -> bool:
        """Whether it takes a parameter that its name leaves out."""
        return bool(self.parameter) and ":" not in self.name


@dataclass(frozen=True)
class Listing(Result):
    """The result of `list`."""

    methods: tuple[Entry, ...]
    properties: tuple[Entry, ...]

    def to_json(self) -> dict[str, Any]:
        def rows(entries: tuple[Entry, ...]) -> list[dict[str, Any]]:
            return [{**vars(entry), "aliases": list(entry.aliases)} for entry in entries]

        return {"schema": SCHEMA, "methods": rows(self.methods), "properties": rows(self.properties)}

    def _blocks(self) -> list[Block]:
        def table(title: str, entries: tuple[Entry, ...]) -> Table:
            rows = tuple(
                (
                    entry.name + (f"[:{entry.parameter}]" if entry._optional else ""),
                    entry.summary + (f" (also {', '.join(entry.aliases[:2])})" if entry.aliases else ""),
                )
                for entry in entries
            )
            return Table((title, ""), rows, text_columns=frozenset({0, 1}))

        return [table("METHOD", self.methods), table("PROPERTY", self.properties)]


def _entries(registry: Registry[Any]) -> tuple[Entry, ...]:
    return tuple(
        Entry(
            f"{name}:{family.example}" if family.example and not family.optional else name,
            family.summary,
            tuple(alias for alias, target in registry.aliases.items() if target == name),
            family.example or None,
        )
        for name, family in registry.families.items()
    )


def catalog() -> Listing:
    """Every method and property, those of loaded files and installed plug-ins included."""
    load_entry_points()
    return Listing(_entries(METHODS), _entries(PROPERTIES))


def example_methods() -> list[str]:
    """A name for each registered method, with an example of the parameter where it needs one."""
    return [entry.name for entry in catalog().methods]
