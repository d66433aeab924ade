"""The result of `table`, in each of its formats."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from seatproof.specs._base import count, written

from .._checking import CheckResult, borrowed_names_in_words, nested_check, totals_in_words
from .._output import (
    SCHEMA,
    Block,
    Headline,
    Page,
    Paragraph,
    Result,
    Table,
    as_csv,
    as_spreadsheet_text,
    command_line,
    markup,
    repeated,
)

LEGEND = (
    "yes: proved for any number of states and every house size, or for the states n and houses H given. "
    "no: refuted, with the states and house of a counterexample. It is the smallest in the scope searched (by "
    "default houses up to 12, or 8 for Droop and quotatone methods) unless marked *; t marks one with a tie."
)
_LATEX = {c: f"\\{c}" for c in "&%$#_{}"}
_LATEX |= {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "<": "$<$", ">": "$>$"}
_COLUMNS = 3
"""Properties side by side; a wider matrix is cut into parts."""


@dataclass(frozen=True)
class Cell:
    """The check of one method for one property. `str(cell)` is its short form, which `LEGEND` explains."""

    result: CheckResult

    @property
    def smallest(self) -> bool:
        return self.result.counterexample is not None and self.result.counterexample.minimal

    @property
    def _with_votes(self) -> str:
        instances = self.result.counterexample.instances if self.result.counterexample else ()
        votes = dict.fromkeys(instance.votes for instance in instances if instance.states is None)
        return " ".join([str(self), *(f"({','.join(map(written, vector))})" for vector in votes)])

    @property
    def _answer(self) -> str:
        return {"proved": "yes", "refuted": "no"}.get(self.result.verdict, self.result.verdict)

    @property
    def _bounds(self) -> str:
        """The size of the counterexample with its marks, or else the limits of the scope."""
        if counterexample := self.result.counterexample:
            tie = " t" if any(instance.outcome_count > 1 for instance in counterexample.instances) else ""
            star = "" if self.smallest else "*"
            return f"n={len(counterexample.instances[0].votes)} H={counterexample.house}{tie}{star}"
        limits = {"n": self.result.scope.states, "H": self.result.scope.house}
        sizes = " ".join(f"{name}={value}" for name, value in limits.items() if value != "all")
        return ", ".join(filter(None, [sizes, self._other_limits]))

    @property
    def _is_about_own_code(self) -> bool:
        return self.result._question.method.traced or self.result._question.has_own_code

    @property
    def _other_limits(self) -> str:
        """What else limits a proof."""
        question = self.result._question
        limits = []
        if question.method.traced:
            limits.append(totals_in_words(question.total, question.product))
        elif question.total:
            limits.append("whole votes")
        if question.method.plain.is_partial:
            limits.append("only where it gives an outcome")
        limits.append(borrowed_names_in_words(question.method, [question.prop]))
        return ", ".join(filter(None, limits)) if self.result.verdict == "proved" else ""

    def __str__(self) -> str:
        return f"{self._answer}: {self._bounds}" if self._bounds else self._answer


@dataclass(frozen=True)
class Matrix(Result):
    """The result of `table`: a cell for each method and property."""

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
        return {"schema": SCHEMA, "methods": list(self.methods), "properties": list(self.properties), "cells": cells}

    def _parts(self) -> list[Table]:
        """The matrix as tables of a few properties each."""
        parts = [self.properties[start : start + _COLUMNS] for start in range(0, len(self.properties), _COLUMNS)]
        return [
            Table(
                ("method", *names),
                tuple((method, *(self.cell(method, name)._with_votes for name in names)) for method in self.methods),
                text_columns=frozenset(range(len(names) + 1)),
            )
            for names in parts
        ]

    @property
    def _legend(self) -> str:
        if any(cell._is_about_own_code for cell in self.cells):
            return f"{LEGEND} For code of your own, a yes rests on the assumptions that check prints."
        return LEGEND

    def _page(self) -> Page:
        columns = "1 property" if len(self.properties) == 1 else f"{len(self.properties)} properties"
        title = Headline(f"{count(len(self.methods), 'method')} against {columns}")
        used = [code for cell in self.cells for code in cell.result._used]
        return Page(title, [_body(self)], (), command_line(_table_words(self), used), used, wide=True)

    def _blocks(self) -> list[Block]:
        return [*self._parts(), Paragraph(self._legend)]

    def to_markdown(self) -> str:
        def escaped(text: str) -> str:
            return "".join(f"\\{c}" if c in "\\|*_`<[" else c for c in text)

        def table(part: Table) -> str:
            rows = (part.header, ["---"] * len(part.header), *part.rows)
            return "\n".join(f"| {' | '.join(map(escaped, row))} |" for row in rows)

        return "\n\n".join([*map(table, self._parts()), escaped(self._legend)]) + "\n"

    def to_latex(self) -> str:
        def line(row: tuple[str, ...]) -> str:
            return " & ".join("".join(_LATEX.get(c, c) for c in text) for text in row) + r" \\"

        def tabular(part: Table) -> str:
            start, rule = rf"\begin{{tabular}}{{{'l' * len(part.header)}}}", r"\hline"
            return "\n".join([start, rule, line(part.header), rule, *map(line, part.rows), rule, r"\end{tabular}"])

        tables = map(tabular, self._parts())
        return "\n\n\\medskip\n".join([*tables, self._legend]) + "\n"

    def to_csv(self) -> str:
        """One row a cell, with the scope and the witness in columns of their own."""
        rows: list[list[object]] = [
            ["method", "property", "verdict", "states", "house", "witness votes", "witness house", "smallest", "limits"]
        ]
        for cell in self.cells:
            result, witness = cell.result, ("", "", "")
            if counterexample := result.counterexample:
                votes = ", ".join(map(written, counterexample.instances[0].votes))
                witness = f"({votes})", str(counterexample.house), str(cell.smallest)
            names = map(as_spreadsheet_text, (result.method, result.property))
            assumed = result.assumptions if cell._is_about_own_code and result.verdict == "proved" else ()
            limits = "; ".join(filter(None, [cell._other_limits, *(f"assuming that {text}" for text in assumed)]))
            rows.append([*names, result.verdict, result.scope.states, result.scope.house, *witness, limits])
        return as_csv(rows)


def _body(matrix: Matrix) -> str:
    """The matrix as HTML. Each cell links to a panel that the style sheet shows while the address points at it."""
    rows, panels = [], []
    for row, method in enumerate(matrix.methods, 1):
        cells = []
        for column, name in enumerate(matrix.properties, 1):
            cell, place = matrix.cell(method, name), f"cell-{row}-{column}"
            link = f'<a href="#{place}">{markup.tag("b", cell._answer)} {markup.tag("small", cell._bounds)}</a>'
            cells.append(f"<td class={cell.result.verdict}>{link}</td>")
            title = markup.headline(cell.result._headline(), 2)
            # No element is called "closed", so the link hides the panel without scrolling the matrix.
            panels.append(
                f'<section class=panel id="{place}"><a class=backdrop href="#closed" tabindex=-1 aria-hidden=true></a>'
                f'<div><a class=close href="#closed">Close</a>'
                f"{title}{nested_check(cell.result)}</div></section>"
            )
        rows.append(f"<tr><th scope=row>{markup.text(method)}</th>{''.join(cells)}</tr>")
    header = "".join(f"<th scope=col>{markup.text(name)}</th>" for name in ("method", *matrix.properties))
    return (
        f"{markup.tag('p', 'Open a cell for its counterexample, or for the scope and assumptions of its proof.')}"
        f'<div class="scroll matrix"><table><thead><tr>{header}</tr></thead><tbody>{"".join(rows)}</tbody></table>'
        f"</div>{markup.tag('p', matrix._legend)}" + "\n".join(panels)
    )


def _table_words(matrix: Matrix) -> list[str]:
    """The words of the command that gives this matrix again.

    A bound is named only where all cells share it. A counterexample from a widened search has a scope of its own.
    """
    scopes = [cell.result.scope for cell in matrix.cells if cell.smallest or not cell.result.counterexample]
    states, houses = {scope.states for scope in scopes}, {scope.house for scope in scopes}
    widened = "all" in states and (len(scopes) < len(matrix.cells) or len(states) > 1)
    same_house = len({cell.result.scope.house for cell in matrix.cells}) == 1
    return [
        "table",
        *repeated("--method", matrix.methods),
        *repeated("--property", matrix.properties),
        *repeated("--states", states if len(states) == 1 and not widened else ()),
        *repeated("--house", houses if same_house and not widened else ()),
    ]
