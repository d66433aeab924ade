"""The size of an xlsx or ods workbook, measured before it is opened.

calamine builds each sheet as a full rectangle and copies out every repeated cell and shared text, so a
file of a few kilobytes can ask for gigabytes.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections import Counter
from typing import IO
from xml.parsers import expat

from seatproof.methods._basics import InputError

from .limits import MEGABYTE, check_extent, check_unpacked

# Cells that close themselves carry only formatting, and calamine passes over them.
_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?(?<=\s)r=["']([A-Za-z]{1,9})([0-9]{1,18})[^<>]*+(?<!/)>""")
_SHARED_USE = re.compile(rb"""t=["']s["'][^<>]*+>\s*+<(?:\w+:)?v>([0-9]{1,9})<""")
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")


def check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        check_unpacked(sum(part.file_size for part in parts))
        names = {part.filename.lower().replace("\\", "/") for part in parts}
        if not any(name == "content.xml" or name.endswith("/workbook.xml") for name in names):
            raise InputError(
                "The file is a zip archive but not an xlsx or ods workbook. "
                "Unpack it, or save the table in one of those formats or as CSV."
            )
        excel = _ExcelSize()
        for part in parts:
            # Reading to the end checks the declared size, since zipfile stops there and compares checksums.
            with archive.open(part) as stream:
                if part.filename == "content.xml":
                    _OpenDocumentSize().measure(stream)
                elif part.filename.lower().endswith("sharedstrings.xml"):
                    excel.measure_texts(stream)
                else:
                    excel.measure_sheet(stream)
        check_unpacked(excel.text_size())


class _ExcelSize:
    """Cell addresses are found by pattern, which takes a fraction of the time of parsing the XML."""

    def __init__(self) -> None:
        self._cells = 0
        self._lengths: list[int] = []
        self._uses: Counter[bytes] = Counter()

    def measure_sheet(self, stream: IO[bytes]) -> None:
        rows = columns = 0
        while chunk := stream.read(MEGABYTE):
            self._uses.update(_SHARED_USE.findall(chunk))
            if addresses := _CELL.findall(chunk):
                rows = max(rows, max(int(digits) for _, digits in addresses))
                columns = max(columns, *map(column_number, {letters for letters, _ in addresses}))
                check_extent(rows, columns, self._cells + rows * columns)
        self._cells += rows * columns

    def measure_texts(self, stream: IO[bytes]) -> None:
        while chunk := stream.read(MEGABYTE):
            carried, *texts = _SHARED_TEXT.split(chunk)
            if self._lengths:
                self._lengths[-1] += len(carried)
            self._lengths += map(len, texts)
            check_extent(0, 0, len(self._lengths))

    def text_size(self) -> int:
        known = len(self._lengths)
        return sum(self._lengths[int(at)] * uses for at, uses in self._uses.items() if int(at) < known)


def column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number


class _OpenDocumentSize:
    """Only cells with a value count, because office programs pad each sheet with repeated empty ones."""

    def __init__(self) -> None:
        self._earlier_cells = self._text = 0
        self._height = self._width = 0
        self._row = self._column = 0
        self._row_copies = self._copies = 1

    def measure(self, stream: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._element
        parser.CharacterDataHandler = lambda text: self._add_text(len(text))
        parser.ParseFile(stream)

    def _element(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            copies = max(1, int(attributes.get("table:number-columns-repeated", 1)))
            self._column += copies
            self._copies = copies * self._row_copies
            if any(name.startswith("office:") for name in attributes):
                self._height, self._width = self._row, max(self._width, self._column)
                check_extent(self._height, self._width, self._earlier_cells + self._height * self._width)
                self._add_text(len(attributes.get("office:string-value", "")))
        elif tag == "table:table-row":
            self._row_copies = max(1, int(attributes.get("table:number-rows-repeated", 1)))
            self._row += self._row_copies
            self._column, self._copies = 0, 1
        elif tag == "text:s":
            self._add_text(max(1, int(attributes.get("text:c", 1))))
        elif tag == "table:table":
            self._earlier_cells += self._height * self._width
            self._height = self._width = self._row = 0

    def _add_text(self, length: int) -> None:
        self._text += length * self._copies
        check_unpacked(self._text)
