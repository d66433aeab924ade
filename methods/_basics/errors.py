"""The one exception family. Every message names the cause and what to try next."""

from __future__ import annotations

from collections.abc import Iterable


class SeatproofError(Exception):
    """Base of everything that seatproof raises on purpose."""


class InputError(SeatproofError, ValueError):
    """The question cannot be asked as given. The command line exits with 2."""


class RulesError(InputError):
    """No apportionment meets the threshold and seat limits."""


class LimitError(InputError):
    """The input is valid but past a documented limit on size or work."""


class FaultError(SeatproofError):
    """Two encodings or two solvers disagree. The command line exits with 4."""


def printable(text: str) -> str:
    """Users' text with control and direction-changing characters written out, so a terminal shows them."""
    if text.isprintable():
        return text
    # Joiners and no-break spaces belong to ordinary names and move no cursor.
    harmless = "\u00a0\u200c\u200d\u202f"
    return "".join(c if c.isprintable() or c in harmless else ascii(c)[1:-1] for c in text)


def quoted(text: object, most: int = 60) -> str:
    """Users' text for a message: printable, quoted and cut to a readable length."""
    shown = str(text)
    return f"'{printable(shown[:most])}{'…' if len(shown) > most else ''}'"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence naming the nearest known word, with a leading space; empty if none is near."""
    from difflib import get_close_matches

    near = get_close_matches(word[:100], list(known), n=1, cutoff=0.5)
    return f" Did you mean {quoted(near[0])}?" if near else ""


def one_of(word: str, what: str, known: tuple[str, ...]) -> str:
    if word not in known:
        raise InputError(f"Unknown {what} {quoted(word)}.{suggestion(word, known)} Choose from {', '.join(known)}.")
    return word
