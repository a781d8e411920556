"""The one error that users see, and helpers to word it."""

import contextlib
import difflib
import sys
from collections.abc import Iterable, Iterator

# So that a message stays a few lines long.
_LONGEST_QUOTATION = 60
_MOST_CHOICES = 15


class NetformError(Exception):
    """A fault in the user's input or config: where it is, its cause, and what to do."""


@contextlib.contextmanager
def exiting_on_error() -> Iterator[None]:
    """Ends the program on the error's one line, with no traceback."""
    try:
        yield
    except NetformError as error:
        sys.exit(f"netform: {error}")


def _quoted(text: str) -> str:
    if len(text) > _LONGEST_QUOTATION:
        text = text[: _LONGEST_QUOTATION - len("...")] + "..."
    return repr(text)


def listing(items: Iterable[object], most: int = 8) -> str:
    """Quote the first few items and count the rest."""
    texts = [str(item) for item in items]
    shown = ", ".join(map(_quoted, texts[:most]))
    if len(texts) > most:
        return f"{shown} and {len(texts) - most:,} more"
    return shown


def counted(number: int, noun: str) -> str:
    """As in '1 link' and '1,200 links'."""
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {noun}s"


def suggestion(word: str, choices: Iterable[object]) -> str:
    """A sentence that offers the closest choice, or lists them."""
    texts = [str(choice) for choice in choices]
    if not texts:
        return "There is none to choose from."
    if close := difflib.get_close_matches(word, texts, n=1):
        return f"Did you mean {close[0]!r}?"
    return f"Choose from {listing(texts, most=_MOST_CHOICES)}."
