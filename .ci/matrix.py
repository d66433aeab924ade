"""Compare docs/matrix.md with what `seatproof table` computes now; with --write, replace it."""

import difflib
import re
import sys
from pathlib import Path

from seatproof.verify import table

PAGE = Path(__file__).parent.parent / "docs" / "matrix.md"
HEAD = """# Methods against properties

This page is the output of `seatproof table --format markdown`. `make matrix` writes it, and CI fails when it is
out of date. [properties.md](properties.md) defines the columns and says how each cell's scope is chosen.

"""

matrix = table()
text = HEAD + matrix.to_markdown()
if "--write" in sys.argv:
    PAGE.write_text(text, encoding="utf-8")
# Another release of Z3 may find other votes of the same size, which is no change in the results.
old, new = (re.sub(r" \([\d,./]+\)", "", page).splitlines() for page in (PAGE.read_text(encoding="utf-8"), text))
changes = list(difflib.unified_diff(old, new, lineterm=""))
print(*changes or [f"{PAGE.name} is current: {len(matrix.cells)} cells"], sep="\n")
sys.exit(1 if changes else matrix.exit_code)
