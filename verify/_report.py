"""What a result says, apart from how it is shown. All text in here is plain: no markup, no escape codes."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

SCHEMA = 1
"""The version of every JSON result."""


@dataclass(frozen=True)
class Headline:
    text: str
    verdict: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Facts:
    """Labelled lines."""

    rows: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Table:
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    marked: frozenset[int] = frozenset()
    """The rows to draw attention to."""
    text_columns: frozenset[int] = frozenset({0})
    """The columns that are aligned left; the others hold numbers."""


@dataclass(frozen=True)
class Commands:
    caption: str
    lines: tuple[str, ...]


Block: TypeAlias = Headline | Paragraph | Facts | Table | Commands


def labelled(label: str, lines: Iterable[object]) -> list[tuple[str, str]]:
    """Rows of facts that share one label."""
    return [("" if place else label, str(line)) for place, line in enumerate(lines)]


class Result(ABC):
    """What every command returns. `str(result)` is its terminal text, and Jupyter shows it as tables."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """What `--json` prints."""

    @property
    def exit_code(self) -> int:
        return 0

    @abstractmethod
    def _blocks(self) -> list[Block]: ...

    def __str__(self) -> str:
        from ._text import as_text

        return as_text(self._blocks())

    def _repr_html_(self) -> str:
        from ._pages.markup import for_notebook

        return for_notebook(self._blocks())

    def to_html(self) -> str:
        """What `--html` writes: one self-contained page, to be saved as UTF-8."""
        from ._pages.page import page

        return page(self)

    def save_figure(self, path: str | os.PathLike[str]) -> None:
        """Draw a check or an audit as .svg, .pdf or .png, as `--figure` does. It needs the extra `plot`."""
        from ._pages.pictures import save

        save(self, path)
