"""Linear restrictions on named coefficients, as in `same(caste) + 2 * same(caste):km = 0`."""

import difflib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from netform.base.errors import NetformError, suggestion
from netform.expressions.syntax import MOST_CHARACTERS, Call, Name, Number, Tree, parse

_LEVEL = re.compile(r"\[.*?\](?=:|\)*$)")  # as in ego(job)[mayor]:km
_PLACEHOLDER = re.compile(r"`(\d+)`")
_NUMBER = re.compile(r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?(?![\w.])")
_CONSTANT = ""  # the key of a sum's constant, which no coefficient has as its name
_EXAMPLE = "Write a sum of coefficients, as in 'kin - 2 * same(clan) = 0'."


@dataclass(frozen=True)
class Restriction:
    """Σ weight · coefficient = value."""

    weights: dict[str, float]
    value: float

    @property
    def contrast(self) -> str:
        """The left side less the right, in words."""
        parts = []
        for name, weight in self.weights.items():
            times = "" if abs(weight) == 1 else f"{abs(weight):g} × "
            parts.append(f"{'−' if weight < 0 else '+'} {times}{name}")
        if self.value:
            parts.append(f"{'+' if self.value < 0 else '−'} {abs(self.value):g}")
        return " ".join(parts).removeprefix("+ ")


def restrictions_in(text: str, coefficients: Sequence[str]) -> list[Restriction]:
    """Commas part several, `a = b = 0` is two, and `a` alone is `a = 0`.

    A categorical term, written without a level and set to zero, stands for all its indicators.
    """
    if len(text) > MOST_CHARACTERS:
        raise NetformError(f"a restriction may have at most {MOST_CHARACTERS:,} characters.")
    indicators = _indicators_by_term(coefficients)
    names = [*coefficients, *indicators]
    restrictions = []
    for equation in _with_placeholders(text, names).split(","):
        sides = [_sum_in(side, names, text) for side in re.split("==?", equation)]
        if len(sides) == 1:
            sides.append({_CONSTANT: 0.0})
        for left, right in pairwise(sides):
            restrictions += _expanded(_restriction(left, right, text), indicators)
    return restrictions


def _indicators_by_term(coefficients: Sequence[str]) -> dict[str, list[str]]:
    indicators: dict[str, list[str]] = {}
    for name in coefficients:
        term = _LEVEL.sub("", name)
        if term and term not in coefficients:
            indicators.setdefault(term, []).append(name)
    return indicators


def _with_placeholders(text: str, names: list[str]) -> str:
    """A name may hold any sign, so the known ones are found first, from the longest. Each becomes its number."""
    number_of = {_spaced_alike(name): number for number, name in enumerate(names)}
    longest_first = sorted(number_of, key=len, reverse=True)
    any_name = "|".join(re.escape(name) for name in longest_first if not _NUMBER.fullmatch(name)) or "(?!)"
    whole_name = rf"(?<![\w.:\]])(?P<tick>`?)(?P<name>{any_name})(?P=tick)(?![\w.:\[(])"
    skeleton = re.sub(whole_name, lambda found: f"`{number_of[found['name']]}`", _spaced_alike(text))

    rest = _NUMBER.sub("", _PLACEHOLDER.sub("", skeleton))
    if re.search("[<>!]", rest) and not re.search(r"\w", rest):
        raise NetformError(f"{text!r}: only equalities can be tested.")
    if re.search(r"[^-+*/=,()\s]", rest):
        stranger = _first_stranger(text, names)
        raise NetformError(f"no coefficient {stranger!r}. {_nearest(stranger, names)}")
    return skeleton


def _spaced_alike(text: str) -> str:
    """`great_circle(lat,lon)` and `great_circle(lat, lon)` are one term."""
    return re.sub(r"(great_circle\([^(),]*?)\s*,\s*", r"\1, ", text.strip())


def _first_stranger(text: str, names: list[str]) -> str:
    outside_parentheses = r"(?![^()]*\))"
    pieces = [_spaced_alike(piece) for piece in re.split(rf"[=*/+]|,{outside_parentheses}|(?:^|\s)-", text)]
    known = set(map(_spaced_alike, names))
    return next((piece for piece in pieces if piece and piece not in known and not _NUMBER.fullmatch(piece)), text)


def _nearest(stranger: str, names: list[str]) -> str:
    reordered = [name for name in names if sorted(_spaced_alike(name).split(":")) == sorted(stranger.split(":"))]
    if reordered:
        return f"Did you mean {reordered[0]!r}?"
    if _LEVEL.sub("", stranger) in names and not difflib.get_close_matches(stranger, names, cutoff=0.95):
        return f"A term's commonest level is its base, and has none. {suggestion('', names)}"
    return suggestion(stranger, names)


def _sum_in(side: str, names: list[str], text: str) -> dict[str, float]:
    try:
        return _weights(parse(side), names)
    except (ValueError, LookupError, ZeroDivisionError):
        raise NetformError(f"{text!r} is not a linear restriction. {_EXAMPLE}") from None


def _weights(tree: Tree, names: list[str]) -> dict[str, float]:
    """Raises ValueError unless the tree is linear in its names."""
    if isinstance(tree, Number):
        return {_CONSTANT: tree.value}
    if isinstance(tree, Name):
        return {names[int(tree.name)]: 1.0}
    if isinstance(tree, Call) and tree.function in ("+", "-", "*", "/"):
        left, right = (_weights(argument, names) for argument in tree.arguments)
        if tree.function == "+":
            return _added(left, right)
        if tree.function == "-":
            return _added(left, _times(right, -1))
        if right.keys() == {_CONSTANT}:
            return _times(left, right[_CONSTANT] if tree.function == "*" else 1 / right[_CONSTANT])
        if left.keys() == {_CONSTANT} and tree.function == "*":
            return _times(right, left[_CONSTANT])
    raise ValueError


def _added(left: dict[str, float], right: dict[str, float]) -> dict[str, float]:
    return {name: left.get(name, 0.0) + right.get(name, 0.0) for name in left | right}


def _times(weights: dict[str, float], factor: float) -> dict[str, float]:
    return {name: factor * weight for name, weight in weights.items()}


def _restriction(left: dict[str, float], right: dict[str, float], text: str) -> Restriction:
    difference = _added(left, _times(right, -1))
    value = 0.0 - difference.pop(_CONSTANT, 0.0)
    weights = {name: weight for name, weight in difference.items() if weight != 0}
    if not all(map(math.isfinite, [value, *weights.values()])):
        raise NetformError(f"{text!r} has too large a number.")
    if not weights:
        raise NetformError(f"{text!r} restricts no coefficient. {_EXAMPLE}")
    return Restriction(weights, value)


def _expanded(restriction: Restriction, indicators: dict[str, list[str]]) -> list[Restriction]:
    terms = [name for name in restriction.weights if name in indicators]
    if not terms:
        return [restriction]
    levels = indicators[terms[0]]
    if len(restriction.weights) > 1 or restriction.value != 0:
        raise NetformError(f"{terms[0]!r} has a coefficient for each level. Name one, such as {levels[0]!r}.")
    return [Restriction({name: 1.0}, 0.0) for name in levels]
