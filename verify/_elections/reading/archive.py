"""One pass over the XML of an xlsx or ods workbook, before calamine opens it.

The pass measures the workbook: calamine builds each sheet as a full rectangle and copies out every repeated cell and
shared text, so a file of a few kilobytes can ask for gigabytes. It also finds the cells that hold an error or a formula
without a saved result, which calamine gives as empty.
"""

from __future__ import annotations

import io
import posixpath
import zipfile
from collections.abc import Iterator
from itertools import product
from typing import IO, TypeAlias
from xml.etree.ElementTree import Element, fromstring, iterparse

from seatproof.methods._basics import InputError

from .grid import UNSAVED
from .limits import check_extent, check_unpacked

CellBlock: TypeAlias = tuple[str, range, range, int, str]
"""Equal cells with content: their sheet, rows and columns, counted from 0, and each one's characters and error."""

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"


def scan_archive(data: bytes) -> dict[str, dict[tuple[int, int], str]]:
    """Each sheet's errors, by row and column. Raises LimitError if the workbook is too large."""
    errors: dict[str, dict[tuple[int, int], str]] = {}
    extents, cells, characters = dict[str, tuple[int, int]](), 0, 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked(sum(part.file_size for part in archive.infolist()))
        # zipfile stops at a part's declared size and compares checksums, so this shows that the sizes are true.
        if damaged := archive.testzip():
            raise zipfile.BadZipFile(damaged)
        blocks = _in_ods(archive.open("content.xml")) if "content.xml" in archive.namelist() else _in_xlsx(archive)
        for sheet, rows, columns, length, error in blocks:
            height, width = extents.get(sheet, (0, 0))
            extents[sheet] = new_height, new_width = max(height, rows.stop), max(width, columns.stop)
            check_extent(new_height, new_width, cells := cells + new_height * new_width - height * width)
            check_unpacked(characters := characters + length * len(rows) * len(columns))
            if error:
                errors.setdefault(sheet, {}).update(dict.fromkeys(product(rows, columns), error))
    return errors


def _elements(stream: IO[bytes], name: str) -> Iterator[Element]:
    """The elements of that name in any namespace. Each is emptied once the caller is done with it."""
    for _, element in iterparse(stream):
        if element.tag.rpartition("}")[2] == name:
            yield element
            element.clear()


def _in_xlsx(archive: zipfile.ZipFile) -> Iterator[CellBlock]:
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    if not (book := next((name for name in parts if name.endswith("/workbook.xml")), None)):
        raise InputError("The file is a zip archive but no xlsx or ods workbook. Unpack it, or save the table as CSV.")
    shared = (archive.open(parts[name]) for name in parts if name.endswith("sharedstrings.xml"))
    lengths = dict(enumerate(sum(map(len, text.itertext())) for part in shared for text in _elements(part, "si")))
    links = fromstring(archive.read(parts[f"{(folder := posixpath.dirname(book))}/_rels/workbook.xml.rels"]))
    paths = {link.get("Id"): posixpath.join(folder, link.get("Target", "")).lower() for link in links}
    for sheet in _elements(archive.open(parts[book]), "sheet"):
        key = next(value for name, value in sheet.items() if name.endswith("}id"))
        if part := parts.get(posixpath.normpath(paths.get(key, "")).lstrip("/")):
            yield from _in_xlsx_sheet(archive.open(part), sheet.attrib["name"], lengths)


def _in_xlsx_sheet(stream: IO[bytes], sheet: str, shared_lengths: dict[int, int]) -> Iterator[CellBlock]:
    number = 0
    for row in _elements(stream, "row"):
        number, column, space = int(row.get("r", number + 1)), 0, row.tag.removesuffix("row")
        for cell in row:
            letters = (address := cell.get("r", "")).rstrip("0123456789")
            number = int(address.removeprefix(letters) or number)
            column = sum(26**at * (int(letter, 36) - 9) for at, letter in enumerate(letters[:9][::-1])) or column + 1
            kind, value = cell.get("t"), cell.findtext(f"{space}v")
            # A formula whose result is the empty text has a value of the type "str".
            saved = value or (value, kind) == ("", "str") or cell.find(f"{space}is") is not None
            error = "" if saved or cell.find(f"{space}f") is None else UNSAVED
            if kind == "e":
                error = value or "#VALUE!"
            if saved or error:
                length = shared_lengths.get(int(value), 0) if kind == "s" and value else 0
                yield sheet, range(number - 1, number), range(column - 1, column), length, error


def _in_ods(stream: IO[bytes]) -> Iterator[CellBlock]:
    """A row, a cell or a space may stand for many copies of itself. Empty ones pad each sheet, and do not count."""
    sheet, rows = "", range(0)
    for event, row in iterparse(stream, ("start", "end")):
        if (event, row.tag) == ("start", f"{_TABLE}table"):
            sheet, rows = row.get(f"{_TABLE}name", ""), range(0)
        elif (event, row.tag) == ("end", f"{_TABLE}table-row"):
            rows, columns = _after(rows, row.get(f"{_TABLE}number-rows-repeated", "1")), range(0)
            for cell in row:
                columns = _after(columns, cell.get(f"{_TABLE}number-columns-repeated", "1"))
                text = "".join(cell.itertext()) + cell.get(f"{_OFFICE}string-value", "")
                saved = len(cell) or cell.attrib.keys() & {f"{_OFFICE}value", f"{_OFFICE}string-value"}
                error = "" if saved or f"{_TABLE}formula" not in cell.attrib else UNSAVED
                if any(name.endswith("}value-type") and kind == "error" for name, kind in cell.items()):
                    error = text.strip() if text.strip().startswith("#") else "#VALUE!"
                if error or any(name.startswith(_OFFICE) for name in cell.attrib):
                    spaces = sum(abs(int(space.get(f"{_TEXT}c", 1))) for space in cell.iter(f"{_TEXT}s"))
                    yield sheet, rows, columns, len(text) + spaces, error
            row.clear()


def _after(before: range, copies: str) -> range:
    return range(before.stop, before.stop + max(1, int(copies)))
