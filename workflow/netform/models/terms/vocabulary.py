"""The terms that a config can write. They are parsed, never evaluated as code."""

import re
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field

from netform.base.errors import suggestion
from netform.base.settings import OneOrMany

NODE_FUNCTIONS = ("same", "absdiff", "sqdiff", "product", "sum", "ego", "alter")
LAGGED = ("link", "shared_friends")


class Term(NamedTuple):
    text: str
    function: str | None  # None for a dyad column
    column: str
    log: bool


def parse_term(text: str) -> Term:
    function, column = None, text.strip()
    call = re.fullmatch(r"(\w+)\((.*)\)", column)
    if call and call[1] != "log":
        function, column = call[1], call[2].strip()
        if function not in (*NODE_FUNCTIONS, "lag"):
            raise ValueError(
                f"{text!r}: no function {function!r}. {suggestion(function, [*NODE_FUNCTIONS, 'log', 'lag'])}"
            )
        if function == "lag" and column not in LAGGED:
            raise ValueError(f"{text!r}: last wave's terms are lag(link) and lag(shared_friends)")
    if logged := re.fullmatch(r"log\((.*)\)", column):
        column = logged[1].strip()
    if not column or re.match(rf"({'|'.join(NODE_FUNCTIONS)}|log|lag)\(", column):
        raise ValueError(
            f"{text!r}: a term is a column, log(column), or a function of either, as in absdiff(log(land))"
        )
    return Term(text, function, column, logged is not None)


def _check_terms(texts: list[str]) -> list[str]:
    for text in texts:
        parse_term(text)
        if texts.count(text) > 1:
            raise ValueError(f"{text!r} is listed twice")
    return texts


Terms = Annotated[list[str], OneOrMany, AfterValidator(_check_terms)]
SomeTerms = Annotated[Terms, Field(min_length=1)]
