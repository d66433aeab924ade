"""What a verdict says of the samples that it rests on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..._output import labelled


@dataclass(frozen=True)
class Compared:
    """How far the two forms of a user's method or property were compared."""

    name: str
    states: str
    house: str
    sizes: int
    every_size: bool
    """Every size of the scope that the verdict rests on was visited."""
    most_votes: int
    samples: int
    on_boundaries: int
    violations: int | None = None
    """For a property: the samples on which both forms fail."""
    proved_equal: str = ""
    """For a method: the sizes at which tracing proved the two forms equal on whole votes, or why at none."""

    def __str__(self) -> str:
        digits = len(str(self.most_votes)) - 1
        sizes = f"{'every size used' if self.every_size else 'some sizes'} ({self.sizes:,})"
        failing = "" if self.violations is None else f", {self.violations:,} of them violations"
        return (
            f"{self.name}: {sizes} within {self.states} states and house {self.house}, votes up to "
            f"{f'10^{digits}' if digits > 3 else self.most_votes}; {self.samples:,} samples{failing}, "
            f"{self.on_boundaries:,} on or beside a boundary"
        )


def rows_of(compared: Sequence[Compared]) -> list[tuple[str, str]]:
    """The lines `traced` and `sampled` of a verdict."""
    proofs = [f"{one.name}: {one.proved_equal}" for one in compared if one.proved_equal]
    return labelled("traced", proofs) + labelled("sampled", compared)
