"""The pictures of a result, for a page or for a file."""

from __future__ import annotations

import os
from functools import cached_property
from importlib import import_module
from pathlib import Path

from seatproof.methods._errors import InputError, quoted

from .._audit import AuditResult
from .._report import Result
from .._trust import user_errors
from .._verdict import CheckResult
from . import gaps, markup, simplex, subject, svg

_FORMATS = ("svg", "pdf", "png")
NEEDS_EXTRA = "Pictures need matplotlib. Install seatproof with its extra `plot` or `all`."
NOTHING = "There is nothing to draw: a picture needs a counterexample, an audit, or a proof that covers 3 states."


def _can_draw() -> bool:
    try:
        import_module("matplotlib")
    except ImportError:
        return False
    return True


def figure_format(path: str | os.PathLike[str]) -> str:
    """The format that the ending asks for, provided that it can be drawn."""
    form = Path(path).suffix.lower().removeprefix(".")
    if form not in _FORMATS:
        raise InputError(f"The name of a figure ends in .svg, .pdf or .png; {quoted(path, 200)} does not.")
    if not _can_draw():
        raise InputError(NEEDS_EXTRA)
    return form


class Pictures:
    """Samples once, however often it is then drawn."""

    def __init__(self, result: Result) -> None:
        self._result = result

    @cached_property
    def _subject(self) -> subject.Subject | None:
        if isinstance(self._result, AuditResult):
            return subject.of_audit(self._result)
        return subject.of_check(self._result) if isinstance(self._result, CheckResult) else None

    @cached_property
    def panels(self) -> list[simplex.Triangle | gaps.Gaps]:
        about, result = self._subject, self._result
        if about is None:
            return []
        with user_errors():
            triangle = simplex.sample(about) if len(about.votes) == 3 else None
            if isinstance(result, AuditResult):
                rows = gaps.measure(about, result.houses, list(zip(result._at, result.violations, strict=True)))
                return [triangle, rows] if triangle else [rows]
            return [panel for panel in (triangle, gaps.around(about) if about.role else None) if panel]

    def to_bytes(self, form: str) -> bytes:
        """One file, with the pictures side by side."""
        from .canvas import render

        if not self.panels:
            raise InputError(NOTHING)
        drawn = render(self.panels, form)
        return svg.tidy(drawn, "figure").encode() if form == "svg" else drawn

    def to_html(self) -> str:
        if self._subject is None:
            return ""
        if not _can_draw():
            return markup.tag("p", NEEDS_EXTRA)
        from .canvas import render
        from .draw_gaps import is_dense

        try:
            panels = self.panels
        except InputError as error:  # A user's method may fail on votes that the search never tried.
            return markup.tag("p", f"There are no pictures. {error}")
        figures = []
        if len(self._subject.votes) == 3 and not any(isinstance(panel, simplex.Triangle) for panel in panels):
            figures.append(markup.tag("p", "The triangle is left out: for this house it would take too long."))
        for panel in panels:
            kind, label = ("gaps", _GAPS) if isinstance(panel, gaps.Gaps) else ("triangle", _TRIANGLE)
            dense = " class=dense" if isinstance(panel, gaps.Gaps) and is_dense(panel) else ""
            picture = svg.tidy(render([panel], "svg"), kind, label)
            figures.append(
                f"<figure{dense}><div class=scroll>{picture}</div>{markup.tag('figcaption', label)}</figure>"
            )
        return "\n".join([markup.tag("h2", "In pictures"), *figures])


_TRIANGLE = (
    "Each point of the triangle is an election: the nearer it is to a corner, the larger that state's share. "
    "The lines part the outcomes."
)
_GAPS = "One row a state. Above the row's middle line the state has more seats than its quota, and below it fewer."


def save(result: Result, path: str | os.PathLike[str]) -> None:
    drawn = Pictures(result).to_bytes(figure_format(path))
    try:
        Path(path).write_bytes(drawn)
    except OSError as error:
        raise InputError(f"Cannot write {quoted(path, 200)}: {error.strerror}.") from None
