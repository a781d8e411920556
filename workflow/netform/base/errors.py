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


Place = tuple[str | int, ...]  # the keys that lead to a value of the config, as in ("analyses", "main", "terms")


class SettingError(NetformError):
    """A mistake in the config that only the data reveal. Its place is counted from its dataset or analysis."""

    def __init__(self, place: Place, text: str) -> None:
        super().__init__(place, text)
        self.place = place
        self.text = text

    def __str__(self) -> str:
        keys = [key for key in self.place if isinstance(key, str)]  # without a place in a list
        return f"{'.'.join(keys)}: {self.text}"


class MisplacedError(ValueError):
    """A problem found above the key that has it. Its place is counted from where it was found."""

    def __init__(self, place: Place, text: str) -> None:
        super().__init__(text)
        self.place = place


@contextlib.contextmanager
def at_key(*place: str | int) -> Iterator[None]:
    """An error in this block is blamed on a key, so that the console can give its line."""
    try:
        yield
    except SettingError:
        raise
    except NetformError as error:
        raise SettingError(place, str(error)) from None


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
    texts = list(dict.fromkeys(str(choice) for choice in choices))
    if not texts:
        return "There is none to choose from."
    in_another_case = [text for text in texts if text != word and text.casefold() == word.casefold()]
    close = in_another_case or difflib.get_close_matches(word, texts, n=1)
    if close and not word.isdecimal():  # the number that is spelt most like another is seldom the nearest
        return f"Did you mean {close[0]!r}?"
    return f"Choose from {listing(texts, most=_MOST_CHOICES)}."
