"""`run` and `paper`: decide the claims of a file, and compare each with what was expected."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace
from importlib.resources import as_file, files

from seatproof.methods._basics import InputError, printable, quoted

from .._checking.comparing import comparing_once
from .file import read_claims
from .result import ClaimsResult


@comparing_once()
def run(
    file: str | os.PathLike[str],
    *,
    timeout: float | str | None = None,
    jobs: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> ClaimsResult:
    """Decide every claim of a TOML file. `timeout` is for each claim that has none of its own."""
    claims_file, results = read_claims(file), []
    for position, claim in enumerate(claims_file.claims, 1):
        if progress:
            progress(f"claim {position} of {len(claims_file.claims)}")
        try:
            results.append(claim.decide(jobs, timeout))
        except InputError as error:
            raise InputError(f"{printable(str(file))}, claim {position} ({quoted(claim.name)}): {error}") from None
    return ClaimsResult(str(file), tuple(results), claims_file.groups)


def paper(*, jobs: int | None = None, progress: Callable[[str], None] | None = None) -> ClaimsResult:
    """Check the propositions and lemmas of Jones, McCune and Wilson, arXiv:2311.06969."""
    with as_file(files("seatproof.specs") / "paper.claims.toml") as path:
        return replace(run(path, jobs=jobs, progress=progress), file=path.name)
