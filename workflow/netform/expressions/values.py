"""An expression's value in each row.

A missing value gives a missing result, unless the result is certain without it: `no and missing` is no, and
`yes or missing` is yes. What has no finite value, such as log(0) or 1 / 0, is missing too, and is counted.
"""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from netform.base.arrays import Array
from netform.expressions.kinds import NUMBERS, Kind, quantile_levels
from netform.expressions.syntax import Call, Name, Number, Text, Tree

_MOST_LEVELS = 10_000  # that a `Kind` lists
_NUMERAL = r"[-+]?[0-9]{1,15}(?:\.[0-9]+)?"  # longer ids would run together as floats
_MISSING_CODE = -1
_ROUNDING = 1e-12  # relative; far above the error of a few operations, and below any measurement's

_ARITHMETIC: dict[str, Callable[..., Array]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "**": np.power,
    "//": np.floor_divide,
    "%": np.mod,
    "log": np.log,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "min": lambda *values: functools.reduce(np.minimum, values),
    "max": lambda *values: functools.reduce(np.maximum, values),
    "<": lambda left, right: (left < right) & ~_are_same(left, right),
    "<=": lambda left, right: (left < right) | _are_same(left, right),
    ">": lambda left, right: (left > right) & ~_are_same(left, right),
    ">=": lambda left, right: (left > right) | _are_same(left, right),
    "not": lambda value: value == 0,
}


@dataclass(frozen=True)
class Texts:
    """A column of text."""

    codes: Array  # [row]: a place in `levels`, or −1 if missing
    levels: list[str]

    def spread(self, by_level: Array) -> Array:
        """For each row, its level's number."""
        return np.append(np.asarray(by_level, float), np.nan)[self.codes]


Values = Array | Texts  # an array is of floats, and NaN is missing


@dataclass(frozen=True)
class Evaluated:
    values: Values
    undefined: Array  # [row]: it is missing because some step had no finite value


def values_of(column: pd.Series) -> Values:
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(float, na_value=np.nan)
    codes, levels = pd.factorize(column)
    return Texts(codes, levels.tolist())


def as_series(values: Values) -> pd.Series:
    if isinstance(values, Texts):
        return pd.Series(pd.array(values.levels, "str").take(values.codes, allow_fill=True))
    return pd.Series(values)


def kind_of_column(column: pd.Series) -> Kind:
    if pd.api.types.is_numeric_dtype(column):
        return NUMBERS
    levels = pd.Index(column.unique(), dtype="str").dropna()
    listed = levels.tolist() if len(levels) <= _MOST_LEVELS else None
    return Kind(is_text=True, levels=listed, are_numerals=bool(levels.str.fullmatch(_NUMERAL).all()))


def holds(verdicts: Array) -> Array:
    """Of a condition's values: those that are neither 0 nor missing."""
    return (verdicts != 0) & ~np.isnan(verdicts)


def is_missing(values: Values) -> Array:
    return values.codes == _MISSING_CODE if isinstance(values, Texts) else np.isnan(values)


def evaluate(tree: Tree, columns: Mapping[str, Values], rows: int) -> Evaluated:
    """`columns` has each name in the tree, as it is spelt there."""
    undefined = np.zeros(rows, bool)
    with np.errstate(all="ignore"):
        values = _value(tree, columns, undefined)
    return Evaluated(values, undefined & is_missing(values))


def _value(tree: Tree, columns: Mapping[str, Values], undefined: Array) -> Values:
    """Marks in `undefined` the rows in which a step has no finite value."""
    if isinstance(tree, Number):
        return np.full(len(undefined), tree.value)
    if isinstance(tree, Text):
        return Texts(np.zeros(len(undefined), int), [tree.value])
    if isinstance(tree, Name):
        return columns[tree.name]
    if tree.function == "in":
        return _is_among(_value(tree.arguments[0], columns, undefined), tree.arguments[1:])

    arguments = [_value(argument, columns, undefined) for argument in tree.arguments]
    if tree.function == "missing":
        return is_missing(arguments[0]).astype(float)
    if tree.function == "==":
        return _are_equal(*arguments)
    if tree.function == "!=":
        return 1 - _are_equal(*arguments)
    return _of_numbers(tree, [_as_numbers(argument) for argument in arguments], undefined)


def _of_numbers(call: Call, arguments: list[Array], undefined: Array) -> Values:
    if call.function == "quantile_group":
        return _quantile_groups(arguments[0], quantile_levels(call))
    lacks_an_argument = np.isnan(arguments).any(axis=0)
    if call.function == "and":
        any_is_no = np.equal(arguments, 0).any(axis=0)
        return np.select([any_is_no, lacks_an_argument], [0.0, np.nan], 1.0)
    if call.function == "or":
        any_is_yes = holds(np.array(arguments)).any(axis=0)
        return np.select([any_is_yes, lacks_an_argument], [1.0, np.nan], 0.0)

    if call.function == "standardise":
        result = _standardised(arguments[0])
    else:
        result = _ARITHMETIC[call.function](*arguments)
    is_finite = np.isfinite(result)
    undefined |= ~is_finite & ~lacks_an_argument
    return np.where(is_finite & ~lacks_an_argument, result, np.nan)


def _as_numbers(values: Values) -> Array:
    if isinstance(values, Texts):
        return values.spread(np.array(values.levels, float))
    return values


def _are_same(left: Array, right: Array | float) -> Array:
    """As decimals: in binary, 12.4 − 12.1 is a little over 0.3. Whole numbers are exact, and may be long codes."""
    are_whole = (left == np.round(left)) & (right == np.round(right))
    return np.where(are_whole, left == right, np.abs(left - right) <= _ROUNDING * np.abs(right))


def _are_equal(left: Values, right: Values) -> Array:
    if isinstance(left, Texts) and isinstance(right, Texts):
        code_on_the_left = pd.Index(left.levels, dtype="str").get_indexer(pd.Index(right.levels, dtype="str"))
        are_equal = left.codes == right.spread(code_on_the_left)
    else:
        are_equal = _are_same(_as_numbers(left), _as_numbers(right))
    return np.where(is_missing(left) | is_missing(right), np.nan, are_equal)


def _is_among(values: Values, items: tuple[Tree, ...]) -> Array:
    is_among = np.zeros(len(is_missing(values)), bool)
    for item in items:
        if isinstance(item, Number):
            is_among |= _are_same(_as_numbers(values), item.value)
    if isinstance(values, Texts):
        texts = {item.value for item in items if isinstance(item, Text)}
        is_among |= values.spread(np.array([level in texts for level in values.levels])) == 1
    return np.where(is_missing(values), np.nan, is_among)


def _standardised(x: Array) -> Array:
    """Less the mean, over the standard deviation with n − 1."""
    known = x[~np.isnan(x)]
    if len(known) < 2 or np.ptp(known) == 0:
        return np.full(len(x), np.nan)
    return (x - known.mean()) / known.std(ddof=1)


def _quantile_groups(x: Array, levels: list[str]) -> Texts:
    """A value that equals a quantile goes in the group below it. So ties stay together, and a group may be empty."""
    is_known = ~np.isnan(x)
    codes = np.full(len(x), _MISSING_CODE)
    if is_known.any():
        # Of two values around a quantile, the lower divides the rows just as any point between them would.
        places = (is_known.sum() - 1) * np.arange(1, len(levels)) // len(levels)
        codes[is_known] = np.searchsorted(np.sort(x[is_known])[places], x[is_known], side="left")
    return Texts(codes, levels)
