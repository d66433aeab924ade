"""Vote tables from the files that people have. docs/files.md describes the behaviour.

A file passes through these steps, one module each:

    source -> decoding, delimited, records -> layout -> columns -> rows -> numerals -> footer, totals -> checks
           -> archive, workbook, spoilt              -> wide, recognising

`sheet` runs them up to the columns, and `parties` or `party_columns` the rest, for `table` and `districts`. Every step
stops with an InputError where a guess could change the result.
"""

from .decoding import looks_western
from .districts import Districts, read_districts
from .parties import VoteTable
from .table import read_votes
