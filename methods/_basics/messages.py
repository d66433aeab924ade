"""Helpers that put a user's text into an error message, safely and with a hint at what was meant."""

from collections.abc import Iterable

from .errors import InputError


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
    """The word itself if it is a known one. Otherwise an InputError lists the choices."""
    if word not in known:
        raise InputError(f"Unknown {what} {quoted(word)}.{suggestion(word, known)} Choose from {', '.join(known)}.")
    return word
