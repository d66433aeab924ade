"""What every command returns."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from .blocks import Block, Headline
from .document import Page, page
from .markup import for_notebook, render
from .text import as_text
from .verdicts import EXIT_CODES

if TYPE_CHECKING:
    from .pictures import Pictures

SCHEMA = 1
"""The version of every JSON result."""


class Result(ABC):
    """What every command returns. `str(result)` is its terminal text, and Jupyter shows it as tables."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """What `--json` prints."""

    @property
    def _status(self) -> str:
        """The verdict that decides the exit code. A result that has no `verdict`, such as an apportionment, passes."""
        return getattr(self, "verdict", "passed")

    @property
    def exit_code(self) -> int:
        """The code with which the command exits."""
        return EXIT_CODES[self._status]

    @abstractmethod
    def _blocks(self) -> list[Block]: ...

    def _page(self) -> Page:
        """What its page holds. Unless a result has more to say, that is its blocks."""
        first, *rest = blocks = self._blocks()
        if isinstance(first, Headline):
            return Page(first, list(map(render, rest)))
        return Page(Headline("seatproof"), list(map(render, blocks)))

    def _pictures(self) -> Pictures:
        from .pictures import Pictures

        return Pictures(None)

    def __str__(self) -> str:
        return as_text(self._blocks())

    def _repr_html_(self) -> str:
        return for_notebook(self._blocks())

    def to_html(self) -> str:
        """What `--html` writes: one self-contained page, to be saved as UTF-8."""
        return page(self._page(), self._pictures())

    def save_figure(self, path: str | os.PathLike[str]) -> None:
        """Draw a check or an audit as .svg, .pdf or .png, as `--figure` does. It needs the extra `plot`."""
        self._pictures().save(path)
