"""Compare docs/matrix.md with what `seatproof table` computes now; with --write, replace it."""

import difflib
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
changes = list(difflib.unified_diff(PAGE.read_text(encoding="utf-8").splitlines(), text.splitlines(), lineterm=""))
print(*changes or [f"{PAGE.name} is current: {len(matrix.cells)} cells"], sep="\n")
sys.exit(1 if changes else matrix.exit_code)
