"""The cells of a sheet that hold an error, or a formula without a saved result. calamine gives both as empty."""

from __future__ import annotations

import io
import os
import posixpath
import re
import zipfile
from collections.abc import Iterator
from itertools import product
from typing import TypeAlias
from xml.etree.ElementTree import Element, fromstring, iterparse

from .archive import column_number
from .grid import UNSAVED
from .limits import check_extent

ErrorCells: TypeAlias = Iterator[tuple[int, int, str]]
"""The row from 1, the column from 0, and the text to stand there."""


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}


def _sheet_part(archive: zipfile.ZipFile, sheet: str) -> str:
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    book = next(name for name in parts if name.endswith("/workbook.xml"))
    folder = posixpath.dirname(book)
    sheets = (_attributes(entry) for entry in fromstring(archive.read(parts[book])).iterfind(".//{*}sheet"))
    key = next(entry["id"] for entry in sheets if entry["name"] == sheet)
    links = fromstring(archive.read(parts[f"{folder}/_rels/workbook.xml.rels"]))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    return parts[posixpath.normpath(posixpath.join(folder, target)).lstrip("/").lower()]


def _in_xlsx(content: bytes) -> ErrorCells:
    if not re.search(rb"""t=["']e["']|<(?:\w+:)?f[\s/>]""", content):
        return
    number = 0
    for _, row in iterparse(io.BytesIO(content)):
        if _local(row.tag) != "row":
            continue
        number, column = int(row.get("r", number + 1)), 0
        for cell in row.iterfind("{*}c"):
            column = column_number(cell.get("r", "").rstrip("0123456789").encode()) or column + 1
            value = cell.findtext("{*}v")
            # A formula whose result is the empty text has a value of the type "str".
            saved = value or (value is not None and cell.get("t") == "str") or cell.find("{*}is") is not None
            if cell.get("t") == "e":
                yield number, column - 1, value or "#VALUE!"
            elif not saved and cell.find("{*}f") is not None:
                yield number, column - 1, UNSAVED
        row.clear()


def _in_ods(content: bytes, sheet: str) -> ErrorCells:
    if b"formula=" not in content and b'"error"' not in content:
        return
    number, inside = 1, False
    for event, element in iterparse(io.BytesIO(content), ("start", "end")):
        if (event, _local(element.tag)) == ("start", "table"):
            number, inside = 1, _attributes(element).get("name") == sheet
        elif (event, _local(element.tag)) == ("end", "table-row"):
            copies, column = int(_attributes(element).get("number-rows-repeated", 1)), 0
            for cell in element if inside else ():
                known, text = _attributes(cell), "".join(cell.itertext()).strip()
                width = int(known.get("number-columns-repeated", 1))
                failed = any(_local(name) == "value-type" and kind == "error" for name, kind in cell.items())
                if failed or ("formula" in known and not (known.keys() & {"value", "string-value"} or len(cell))):
                    check_extent(number + copies - 1, column + width, copies * width)
                    error = text if text.startswith("#") else "#VALUE!"
                    shown = error if failed else UNSAVED
                    yield from product(range(number, number + copies), range(column, column + width), [shown])
                column += width
            number += copies
            element.clear()


def _in_xls(data: bytes, sheet: str) -> ErrorCells:
    import xlrd

    with open(os.devnull, "w") as log:
        book = xlrd.open_workbook(
            file_contents=data, logfile=log, on_demand=True, ragged_rows=True, ignore_workbook_corruption=True
        )
        cells = book.sheet_by_name(sheet)
    for row in range(cells.nrows):
        for column, kind in enumerate(cells.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                yield row + 1, column, xlrd.error_text_from_code.get(cells.cell_value(row, column), "#VALUE!")


def error_cells(data: bytes, sheet: str) -> ErrorCells:
    if not data.startswith(b"PK"):
        return _in_xls(data, sheet)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            return _in_ods(archive.read("content.xml"), sheet)
        return _in_xlsx(archive.read(_sheet_part(archive, sheet)))
