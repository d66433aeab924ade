"""A text file gives the same table however it was saved."""

import io
import random
import subprocess
import sys
import unicodedata

import pytest

from seatproof.methods._basics.errors import InputError
from seatproof.verify._elections.reading.table import read_votes

CLEAN = "name,votes,seats\nRød,45210,5\nGrüne,812,0\nBlue Party,9377,1\n"
VOTES = {"Rød": 45210, "Grüne": 812, "Blue Party": 9377}

SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "cp1252": CLEAN.encode("cp1252"),
    "nfd": unicodedata.normalize("NFD", CLEAN),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.rstrip(),
    "ctrl-z": CLEAN + "\x1a",
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "spaces": CLEAN.replace(",", " , "),
    "nul padding": CLEAN.replace("Rød", "Rød\0"),
    "space after quote": CLEAN.replace("Rød", '"Rød" '),
    "line break in a name": CLEAN.replace("Blue Party", '"Blue\nParty"'),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "empty rows": "\n" + CLEAN.replace("\n", "\n  \n,,\n"),
    "fence": f"```csv\n{CLEAN}```\n",
    "markdown": "| name | votes |\n|---|--:|\n| Rød | 45210 |\n| Grüne | 812 |\n| Blue Party | 9377 |\n",
    "titles": "Election results,,\nFinal, 2020\n\n" + CLEAN,
    "metadata": "Exported,2024-01-31\nRows,3\n\n" + CLEAN,
    "group row": "Who,Result,Result\n" + CLEAN,
    "units row": CLEAN.replace("seats\n", "seats\n,(count),(count)\n"),
    "header again": CLEAN.replace("Grüne", "name,votes,seats\nGrüne"),
    "comment": CLEAN.replace("Grüne", "# recounted\nGrüne"),
    "footnotes": CLEAN + "\n* Provisional\nSource: Statistics Office, 2020\n",
    "total": CLEAN + "Total,55399,6\nFinal count\n",
    "no header": "Rød,45210\nGrüne,812\nBlue Party,9377\n",
    "unknown header": "Klub,Wynik\nRød,45210\nGrüne,812\nBlue Party,9377\n",
    "year header": "Party,2021\nRød,45210\nGrüne,812\nBlue Party,9377\n",
    "reversed": "seats,votes,name\n5,45210,Rød\n0,812,Grüne\n1,9377,Blue Party\n",
    "pandas series": ",votes\nRød,45210\nGrüne,812\nBlue Party,9377\n",
    "numbered rows": "1,Rød,45210\n2,Grüne,812\n3,Blue Party,9377\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_same_table_however_saved(read, form):
    table = read(SAVED[form])
    assert list(zip(table.names, table.votes, strict=True)) == list(VOTES.items())
    assert table.max_seats is None


def test_notes_name_the_columns_and_the_rows_left_out(read):
    assert read(f"Results\n{CLEAN}Total,55399,6\n").notes == (
        "Names from column 1 ('name'), votes from column 2 ('votes'); 3 rows.",
        "Left out row 1 ('Results'): above the table.",
        "Left out row 6 ('Total'): a total of other rows (--keep NAME reads it as a party).",
    )


def test_notes_are_short_and_printable(read):
    notes = read(CLEAN + f"Note: \x1b[2J{'long ' * 500}\n" * 300).notes
    assert len(notes) == 2
    assert all(note.isprintable() and len(note) < 500 for note in notes)


def test_an_assumed_code_page_is_announced(read):
    assert any("Windows-1252" in note and "--encoding" in note for note in read(SAVED["cp1252"]).notes)


@pytest.mark.parametrize(("name", "encoding"), [("Яблоко", "cp1251"), ("自民党", "cp932"), ("民主党", "gbk")])
def test_other_code_pages_need_the_flag(votes, refusal, name, encoding):
    content = f"name,votes\n{name},5\nB,3\n".encode(encoding)
    assert "--encoding" in refusal(content)
    assert votes(content, encoding=encoding) == {name: 5, "B": 3}


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (b"", {}, "is empty"),
        ("\n,,\n", {}, "is empty"),
        ("name,votes\n", {}, "no rows below the header"),
        ("10\n20\n", {}, "No row has both a name and a number"),
        (random.Random(1).randbytes(2000), {}, "neither text nor a workbook"),
        (bytes(100), {}, "file"),
        (b"%PDF-1.7\n1,2\n", {}, "neither text nor a workbook"),
        ("<table><tr><td>A,10", {}, "HTML"),
        ("Rød,1\n".encode() + "Blå,2\n".encode("cp1252"), {}, "Line 2 is not UTF-8"),
        (SAVED["cp1252"], {"encoding": "utf-8"}, "Line 2 is not valid"),
        (CLEAN, {"encoding": "base64"}, "not a text encoding"),
        (CLEAN, {"sheet": "1"}, "--sheet"),
        (CLEAN, {"decimal": ";"}, "--decimal"),
        ('name,votes\n"A,4\nB,3\n', {}, "Row 2 opens a quotation mark"),
        ('name,votes\n"A,4\n"B",3\nC,5\n', {}, "Row 2 opens a quotation mark"),
        ("name,votes\nA,1,234\nB,567\n", {}, "Row 2 ('A') has 3 cells"),
        (";45,5\n;30,25\n", {}, "No row has both"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_unreadable_text(refusal, content, options, expected):
    assert expected in refusal(content, **options)


def test_missing_file_and_directory(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        read_votes(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a directory"):
        read_votes(tmp_path)


@pytest.mark.parametrize("as_bytes", [True, False])
def test_standard_input(monkeypatch, as_bytes):
    stream = io.TextIOWrapper(io.BytesIO(SAVED["utf-16"])) if as_bytes else io.StringIO(CLEAN)
    monkeypatch.setattr(sys, "stdin", stream)
    assert read_votes("-").votes == tuple(VOTES.values())


def test_text_needs_no_workbook_library():
    script = (
        "import sys; from seatproof.verify._elections.reading import read_votes; read_votes('-');"
        "print('python_calamine' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], input=b"A,1\n", capture_output=True, check=True)
    assert done.stdout.strip() == b"False"


def test_damaged_text_gives_a_table_or_a_message(read):
    chance = random.Random(7)
    pieces = [*',;\n"%*.-0\t', "", "Total", "2020", "votes", "\0", "é", "²", "\n\n"]
    sources = [text for text in SAVED.values() if isinstance(text, str)]
    flags = [
        {},
        {},
        {"votes_column": "2"},
        {"exclude": ["Rød"]},
        {"max_seats_column": "3"},
        {"where": {"3": "5"}},
    ]
    for _ in range(1500):
        text = chance.choice(sources)
        for _ in range(chance.randint(1, 5)):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(pieces) + text[at + chance.randrange(8) :]
        try:
            table = read(text, **chance.choice(flags))
        except InputError as error:
            assert str(error)
        else:
            assert all(table.names) and len(set(table.names)) == len(table.votes)
            assert min(table.votes) >= 0 < max(table.votes)
