"""The one error that users see, and helpers to word it."""

import contextlib
import difflib
import sys
from collections.abc import Iterable, Iterator


class NetformError(Exception):
    """A fault in the user's input or config: where it is, its cause, and what to do."""


@contextlib.contextmanager
def exiting_on_error() -> Iterator[None]:
    """Ends the program on the error's one line, with no traceback."""
    try:
        yield
    except NetformError as error:
        sys.exit(f"netform: {error}")


def listing(items: Iterable[object], most: int = 8) -> str:
    """Quote the first few items and count the rest."""
    texts = [str(item) for item in items]
    shown = ", ".join(repr(text if len(text) <= 60 else text[:57] + "...") for text in texts[:most])
    return shown if len(texts) <= most else f"{shown} and {len(texts) - most:,} more"


def suggestion(word: str, choices: Iterable[object]) -> str:
    """A sentence that offers the closest choice, or lists them."""
    texts = [str(choice) for choice in choices]
    if close := difflib.get_close_matches(word, texts, n=1):
        return f"Did you mean {close[0]!r}?"
    return f"Choose from {listing(texts, most=15)}." if texts else "There is none to choose from."
