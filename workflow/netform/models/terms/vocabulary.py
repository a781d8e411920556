"""The terms that a config can write. They are parsed, never evaluated as code."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import Annotated

from pydantic import AfterValidator, Field

from netform.base.errors import suggestion
from netform.base.settings import OneOrMany
from netform.expressions.syntax import Tree, parse, uses_all_rows

NODE_FUNCTIONS = ("same", "absdiff", "sqdiff", "product", "sum", "ego", "alter")
GREAT_CIRCLE = "great_circle"  # of two node columns
RECIPROCITY = "reciprocity"  # D_ji, unless the dataset has a dyad column of that name
PAIR_FUNCTIONS = (*NODE_FUNCTIONS, GREAT_CIRCLE, "lag")
_FUNCTIONS = (*PAIR_FUNCTIONS, "log")
_LAGGED = ("link", "shared_friends")
_MOST_CROSSED = 7  # a*b*… with more would pass the limit on regressors


@dataclass(frozen=True)
class Written:
    """A variable. `absdiff(log(land))` has the function `absdiff` and the column `land`, and takes its logarithm."""

    text: str
    function: str | None  # None for a dyad column
    columns: tuple[str, ...]
    log: bool  # of the column; or of the distance, for `great_circle`


Product = tuple[Written, ...]


def products_in(text: str, exists: Callable[[Written], bool]) -> list[Product]:
    """`a:b` is one product, and `a*b` is three: a, b and a:b. Raises ValueError.

    A column may have `:` or `*` in its name. So the whole text is one variable if that variable `exists`.
    """
    crossed = [_split(part, ":") for part in _split(text, "*")]
    if crossed == [[text.strip()]]:
        return [(parse_variable(text),)]
    try:
        whole = parse_variable(text)
    except ValueError:
        whole = None
    if whole and exists(whole):
        return [(whole,)]

    if any(not part for parts in crossed for part in parts):
        raise ValueError(f"{text!r}: `:` and `*` need a term on each side. For a square, write x:x")
    if len(crossed) > _MOST_CROSSED:
        raise ValueError(f"{text!r}: at most {_MOST_CROSSED} terms can be joined by `*`")
    variables = [[parse_variable(part) for part in parts] for parts in crossed]
    products = []
    for count in range(1, len(variables) + 1):
        for chosen in combinations(variables, count):
            products.append(tuple(variable for own in chosen for variable in own))
    return products


def parse_variable(text: str) -> Written:
    if distance := _great_circle(text):
        return distance
    function = None
    column = text.strip()
    call = re.fullmatch(r"(\w+)\((.*)\)", column)
    if call and call[1] != "log":
        function = call[1]
        column = call[2].strip()
        if function not in _FUNCTIONS:
            raise ValueError(f"{text!r}: no function {function!r}. {suggestion(function, _FUNCTIONS)}")
        if function == "lag" and column not in _LAGGED:
            raise ValueError(f"{text!r}: last wave's terms are lag(link) and lag(shared_friends)")
    logarithm = re.fullmatch(r"log\((.*)\)", column)
    if logarithm:
        column = logarithm[1].strip()
    if column.startswith(f"{GREAT_CIRCLE}(") and column.count("(") > column.count(")"):
        raise ValueError(f"{text!r} is cut short. In a YAML list, put a term that has a comma in quotes")
    if not column or column.startswith(tuple(f"{name}(" for name in _FUNCTIONS)):
        raise ValueError(
            f"{text!r}: a term is a column, log(column), or a function of either, as in absdiff(log(land))"
        )
    return Written(text, function, (column,), log=logarithm is not None)


def _great_circle(text: str) -> Written | None:
    logarithm = re.fullmatch(r"log\((.*)\)", text.strip())
    call = re.fullmatch(rf"{GREAT_CIRCLE}\((.*)\)", (logarithm[1] if logarithm else text).strip())
    if call is None:
        return None
    columns = _split(call[1], ",")
    if len(columns) != 2 or not all(columns):
        raise ValueError(f"{text!r}: give two node columns, as in {GREAT_CIRCLE}(latitude, longitude)")
    return Written(text, GREAT_CIRCLE, tuple(columns), log=logarithm is not None)


def _split(text: str, mark: str) -> list[str]:
    """At each mark that is outside parentheses and backticks."""
    parts = [""]
    depth = 0
    is_quoted = False
    for character in text:
        if character == "`":
            is_quoted = not is_quoted
        elif character == "(" and not is_quoted:
            depth += 1
        elif character == ")" and not is_quoted:
            depth -= 1
        if character == mark and depth == 0 and not is_quoted:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts]


def variables_as_written(text: str) -> list[Written]:
    """Before the data are known, by any reading that the text allows."""
    try:
        products = products_in(text, exists=lambda _: False)
    except ValueError:
        products = products_in(text, exists=lambda _: True)
    return [variable for product in products for variable in product]


def parse_pair_condition(text: str) -> Tree:
    """In `where_pairs`, a variable such as same(caste) is a name."""
    tree = parse(text, as_names=PAIR_FUNCTIONS)
    if uses_all_rows(tree):
        raise ValueError("standardise() and quantile_group() belong in `define`; use that new column here")
    return tree


def _check_terms(texts: list[str]) -> list[str]:
    for text in texts:
        variables_as_written(text)
        if texts.count(text) > 1:
            raise ValueError(f"{text!r} is listed twice")
    return texts


def _check_pair_condition(text: str) -> str:
    parse_pair_condition(text)
    return text


Terms = Annotated[list[str], OneOrMany, AfterValidator(_check_terms)]
SomeTerms = Annotated[Terms, Field(min_length=1)]
PairCondition = Annotated[str, AfterValidator(_check_pair_condition)]
