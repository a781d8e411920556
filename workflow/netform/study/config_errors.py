"""From pydantic's account of a faulty config to one key and one plain sentence."""

import re
from dataclasses import dataclass

from pydantic import ValidationError

from netform.base.errors import MisplacedError, Place

_UNKNOWN_KEY = re.compile(r"unknown key '(.*?)'\.")  # as `Settings` words it
_CLASS_NAME = re.compile(r" or instance of \w+")  # pydantic offers a class, which YAML cannot give
_LONGEST_VALUE = 60


@dataclass(frozen=True)
class Problem:
    place: Place
    text: str


def first_problem(error: ValidationError) -> Problem:
    detail = error.errors()[0]
    # A part with a bracket is pydantic's name for a type, and no key of the user's.
    place = tuple(part for part in detail["loc"] if "[" not in str(part))
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, ValueError):  # one of netform's own checks
        return Problem(place + _place_within(cause), str(cause))
    if detail["type"] == "missing":
        return Problem(place, "is required")
    expected = _CLASS_NAME.sub("", detail["msg"]).replace("Input should", "should")
    given = repr(detail["input"])[:_LONGEST_VALUE]
    return Problem(place, f"{expected}; it is {given}")


def dotted(place: Place) -> str:
    return ".".join(map(str, place))


def _place_within(cause: ValueError) -> Place:
    """The keys below the block whose check raised this error."""
    if isinstance(cause, MisplacedError):
        return cause.place
    if unknown := _UNKNOWN_KEY.match(str(cause)):
        return (unknown[1],)
    return ()
