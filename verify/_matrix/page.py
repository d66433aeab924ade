"""What the page of a matrix holds."""

from __future__ import annotations

from typing import TYPE_CHECKING

from seatproof.specs._base import count

from .._checking import nested_check
from .._output import Headline, Page, command_line, first_of, markup, repeated

if TYPE_CHECKING:
    from .matrix import Matrix


def _body(matrix: Matrix, legend: str) -> str:
    """Each cell links to a panel that the style sheet shows while it is the target of the address."""
    rows, panels = [], []
    for row, method in enumerate(matrix.methods, 1):
        cells = []
        for column, name in enumerate(matrix.properties, 1):
            cell, place = matrix.cell(method, name), f"cell-{row}-{column}"
            answer, _, bounds = str(cell).partition(": ")
            link = f'<a href="#{place}">{markup.tag("b", answer)} {markup.tag("small", bounds)}</a>'
            cells.append(f"<td class={cell.result.verdict}>{link}</td>")
            title = markup.headline(first_of(Headline, cell.result._blocks()), 2)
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
        f"</div>{markup.tag('p', legend)}" + "\n".join(panels)
    )


def _table_words(matrix: Matrix) -> list[str]:
    """A bound is named where all cells share it. A counterexample from a widened search has a scope of its own."""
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


def page_of(matrix: Matrix, legend: str) -> Page:
    columns = "1 property" if len(matrix.properties) == 1 else f"{len(matrix.properties)} properties"
    title, used = (
        Headline(f"{count(len(matrix.methods), 'method')} against {columns}"),
        [one for cell in matrix.cells for one in cell.result._used],
    )
    return Page(title, [_body(matrix, legend)], (), command_line(_table_words(matrix), used), used, wide=True)
