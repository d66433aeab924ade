"""Vote tables from the files that people have. docs/files.md describes the behaviour.

A file passes through these steps, one module each:

    source -> decoding, delimited   -> layout -> columns -> rows -> numerals -> totals -> checks
           -> archive, workbook

`table` runs them. Every step stops with an InputError where a guess could change the result.
"""

from .table import VoteTable, read_votes
