"""The result of `table`, in each of its formats."""

from __future__ import annotations

import csv
import io
from dataclasses import dataclass
from typing import Any

from seatproof.specs._base import written

from .._checking import CheckResult
from .._elections import as_spreadsheet_text
from .._output import SCHEMA, Block, Page, Paragraph, Result, Table
from .page import page_of

LEGEND = (
    "yes: proved for any number of states and every house size, or for the states n and houses H given. "
    "no: refuted, with the states and house of a counterexample. It is the smallest in the scope searched (by "
    "default houses up to 12, or 8 for Droop and quotatone methods) unless marked *; t marks one with a tie."
)
_LATEX = {c: f"\\{c}" for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "<": "$<$",
    ">": "$>$",
}
_COLUMNS = 3
"""Properties side by side; a wider matrix is cut into parts."""


@dataclass(frozen=True)
class Cell:
    result: CheckResult

    @property
    def smallest(self) -> bool:
        return self.result.counterexample is not None and self.result.counterexample.minimal

    @property
    def _with_votes(self) -> str:
        found = self.result.counterexample
        votes = dict.fromkeys(one.votes for one in found.instances if one.states is None) if found else ()
        return " ".join([str(self), *(f"({','.join(map(written, vector))})" for vector in votes)])

    def __str__(self) -> str:
        result = self.result
        if found := result.counterexample:
            marks = " t" * any(one.outcome_count > 1 for one in found.instances) + "*" * (not self.smallest)
            return f"no: n={len(found.instances[0].votes)} H={found.house}{marks}"
        bounds = [
            f"{name}={value}"
            for name, value in (("n", result.scope.states), ("H", result.scope.house))
            if value != "all"
        ]
        return ": ".join(filter(None, ["yes" if result.verdict == "proved" else result.verdict, " ".join(bounds)]))


@dataclass(frozen=True)
class Matrix(Result):
    methods: tuple[str, ...]
    properties: tuple[str, ...]
    cells: tuple[Cell, ...]
    """Method by method."""

    def cell(self, method: str, property: str) -> Cell:
        return self.cells[self.methods.index(method) * len(self.properties) + self.properties.index(property)]

    @property
    def _status(self) -> str:
        """A refuted cell is an answer and no failure. Only an undecided cell leaves the table unfinished."""
        return "unknown" if any(cell.result.verdict == "unknown" for cell in self.cells) else "passed"

    def to_json(self) -> dict[str, Any]:
        cells = [{**cell.result.to_json(), "summary": str(cell)} for cell in self.cells]
        return {
            "schema": SCHEMA,
            "methods": list(self.methods),
            "properties": list(self.properties),
            "cells": cells,
        }

    def _parts(self) -> list[Table]:
        parts = [self.properties[start : start + _COLUMNS] for start in range(0, len(self.properties), _COLUMNS)]
        return [
            Table(
                ("method", *names),
                tuple((method, *(self.cell(method, name)._with_votes for name in names)) for method in self.methods),
                text_columns=frozenset(range(len(names) + 1)),
            )
            for names in parts
        ]

    def _page(self) -> Page:
        return page_of(self, LEGEND)

    def _blocks(self) -> list[Block]:
        return [*self._parts(), Paragraph(LEGEND)]

    def to_markdown(self) -> str:
        def escaped(text: str) -> str:
            return "".join(f"\\{c}" if c in "\\|*_`<[" else c for c in text)

        tables = [
            "\n".join(
                f"| {' | '.join(map(escaped, row))} |" for row in (part.header, ["---"] * len(part.header), *part.rows)
            )
            for part in self._parts()
        ]
        return "\n\n".join([*tables, escaped(LEGEND)]) + "\n"

    def to_latex(self) -> str:
        def line(row: tuple[str, ...]) -> str:
            return " & ".join("".join(_LATEX.get(c, c) for c in text) for text in row) + r" \\"

        def tabular(part: Table) -> str:
            start, rule = rf"\begin{{tabular}}{{{'l' * len(part.header)}}}", r"\hline"
            return "\n".join([start, rule, line(part.header), rule, *map(line, part.rows), rule, r"\end{tabular}"])

        tables = map(tabular, self._parts())
        return "\n\n\\medskip\n".join([*tables, LEGEND]) + "\n"

    def to_csv(self) -> str:
        """One row a cell, with the scope and the witness in columns of their own."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(
            ["method", "property", "verdict", "states", "house", "witness votes", "witness house", "smallest"]
        )
        for cell in self.cells:
            result, found = cell.result, cell.result.counterexample
            witness = (
                [f"({', '.join(map(written, found.instances[0].votes))})", found.house, cell.smallest]
                if found
                else [""] * 3
            )
            names = map(as_spreadsheet_text, (result.method, result.property))
            writer.writerow([*names, result.verdict, result.scope.states, result.scope.house, *witness])
        return text.getvalue()
