"""The resume file: the digest of every query that was found unsatisfiable, in SQLite.

Only a digest vouches for an answer. The label merely says which digests are worth comparing with.
"""

from __future__ import annotations

import json
import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from seatproof.methods._basics import InputError, quoted

from .obligations import Refinement

FORMAT = 1
JOURNALS = ("-journal", "-wal", "-shm")
_APPLICATION = int.from_bytes(b"seat")
_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {FORMAT};
CREATE TABLE closed (
    label TEXT NOT NULL, digest TEXT NOT NULL, refinement TEXT NOT NULL, PRIMARY KEY (label, digest)
) WITHOUT ROWID;
"""


class ResumeFile:
    """An open resume file. It is made if it is missing, and never written to unless it is one of ours."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path)
        with self._explained():
            if not self._path.exists() or (self._path.is_file() and not self._path.stat().st_size):
                self._create()
            self._check_header()
            self._connection = sqlite3.connect(self._path, timeout=60, isolation_level=None)
            try:
                if self._connection.execute("PRAGMA quick_check").fetchone() != ("ok",):
                    raise sqlite3.DatabaseError("it fails SQLite's integrity check")
                self._connection.execute("SELECT label, digest, refinement FROM closed LIMIT 1")
                # Safe against a killed process. Only a power cut could cost the latest records.
                self._connection.execute("PRAGMA synchronous = NORMAL")
            except sqlite3.Error:
                self.close()
                raise

    @contextmanager
    def _explained(self) -> Iterator[None]:
        name = quoted(self._path, 200)
        try:
            yield
        except OSError as error:
            raise InputError(f"The resume file {name} cannot be used: {error.strerror}. Name another file.") from None
        except InputError:
            raise
        except (sqlite3.Error, ValueError, TypeError) as error:
            raise InputError(
                f"The resume file {name} is damaged or cannot be written: {error}. "
                "It was left as it is; name another file to start afresh."
            ) from None

    def _create(self) -> None:
        """Made aside and then moved into place, so that a kill never leaves half a file."""
        with tempfile.TemporaryDirectory(dir=self._path.parent, prefix=".resume-") as folder:
            with closing(sqlite3.connect(fresh := Path(folder, "new"))) as connection:
                connection.executescript(_SCHEMA)
            # SQLite would play the journal of a deleted file of this name into the new one.
            for ending in JOURNALS:
                Path(f"{self._path}{ending}").unlink(missing_ok=True)
            fresh.replace(self._path)

    def _check_header(self) -> None:
        """Read as bytes, as SQLite may write to a foreign database merely by opening it."""
        with self._path.open("rb") as file:
            header = file.read(100)
        name = quoted(self._path, 200)
        if not header.startswith(b"SQLite format 3\0") or int.from_bytes(header[68:72]) != _APPLICATION:
            raise InputError(f"{name} is not a seatproof resume file. It was left as it is; name another file.")
        if (version := int.from_bytes(header[60:64])) != FORMAT:
            raise InputError(f"{name} has resume format {version}; this seatproof reads format {FORMAT}. Upgrade it.")

    def known(self, label: str) -> dict[str, Refinement]:
        """The digests that were closed under this label, each with the refinement that builds its query again."""
        with self._explained():
            rows = self._connection.execute("SELECT digest, refinement FROM closed WHERE label = ?", (label,))
            return {digest: Refinement.from_json(json.loads(refinement)) for digest, refinement in rows}

    def record(self, label: str, digest: str, refinement: Refinement) -> None:
        with self._explained():
            row = (label, digest, json.dumps(refinement.to_json()))
            self._connection.execute("INSERT OR IGNORE INTO closed VALUES (?, ?, ?)", row)

    def close(self) -> None:
        self._connection.close()
