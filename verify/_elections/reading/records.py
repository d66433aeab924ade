"""A table from JSON: a list of records, or an object of names and votes."""

from __future__ import annotations

import json
import re
from typing import Any

from seatproof.methods._basics import InputError, quoted

from .grid import PADDING, Row, StoredNumber
from .layout import Layout
from .limits import check_extent

_SHAPES = 'It must be a list of records, [{"party": "A", "votes": 5}, …], or an object, {"A": 5, …}.'


class _Object(tuple[tuple[str, Any], ...]):
    """A JSON object with all its pairs, since a dict would keep only the last of a name that repeats."""


def is_json(text: str) -> bool:
    return re.match(r'\s*(\{\s*["}]|\[\s*[{\["\]])', text[:1000]) is not None


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value if isinstance(value, StoredNumber) else value.strip(PADDING)
    if isinstance(value, bool):
        return json.dumps(value)
    return "" if value is None else "(a list or an object)"


def json_layout(text: str) -> Layout:
    """Each record or pair is a row, counted from 1."""
    try:
        data = json.loads(
            text, parse_int=StoredNumber, parse_float=StoredNumber, parse_constant=str, object_pairs_hook=_Object
        )
    except (ValueError, RecursionError) as error:
        raise InputError(f"The file is not valid JSON: {quoted(error, 100)}. {_SHAPES}") from None
    if isinstance(data, _Object) and not any(isinstance(value, list | _Object) for _, value in data):
        data = [_Object([("name", name), ("votes", value)]) for name, value in data]
    if not (data and isinstance(data, list) and all(isinstance(record, _Object) for record in data)):
        raise InputError(f"The JSON holds no table. {_SHAPES}")
    keys = list(dict.fromkeys(key for record in data for key, _ in record))
    check_extent(len(data), len(keys), len(data) * len(keys))
    rows = []
    for number, record in enumerate(data, 1):
        if len(fields := dict(record)) < len(record):
            raise InputError(f"Record {number} of the JSON has one key twice. Keep one.")
        if any(cells := tuple(_cell(fields.get(key)) for key in keys)):
            rows.append(Row(number, cells))
    if not rows:
        raise InputError(f"The JSON holds no table. {_SHAPES}")
    return Layout((), [Row(0, tuple(keys))], rows, recognised=True)
