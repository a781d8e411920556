"""From an expression's text to its tree.

Python's parser finds the structure. It sees only placeholders for names and texts, so that a column may be called
`class` or `hh.size`. Of what it finds, only the forms in `tree_of` are taken.
"""

import ast
import math
import re
import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator

from netform.base.errors import suggestion

# Our own limits, far beyond what anyone writes by hand.
MOST_CHARACTERS = 2000
_DEEPEST = 100
_MOST_QUANTILE_GROUPS = 1000

# By name: the fewest and the most arguments.
FUNCTIONS = {
    "log": (1, 1),
    "exp": (1, 1),
    "sqrt": (1, 1),
    "abs": (1, 1),
    "min": (2, math.inf),
    "max": (2, math.inf),
    "missing": (1, 1),
    "standardise": (1, 1),
    "quantile_group": (2, 2),
}
_OTHER_SPELLINGS = {"standardize": "standardise", "ln": "log"}
_KEYWORDS = ("and", "or", "not", "in")
_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**", ast.FloorDiv: "//", ast.Mod: "%"}
_COMPARISONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_TOKEN = re.compile(
    r"""
    (?P<text>'[^']*'|"[^"]*")
    | (?P<quoted_name>`[^`]+`)
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?(?![\w.]))
    | (?P<name>[^\s!-/:-@\[-^`{-~][^\s!-\-/:-@\[-^`{-~]*)  # anything but ASCII's punctuation, though `.` may follow
    | (?P<operator>[=!<>]=|\*\*|//|[-+*/%<>()\[\],])
    | (?P<stray>\S)
    """,
    re.VERBOSE,
)
_INSTEAD_OF = {
    "=": "Write == to compare.",
    "&": "Write `and`.",
    "|": "Write `or`.",
    "!": "Write `not`.",
    "~": "Write `not`.",
    ".": "To ask whether x is missing, write missing(x).",
    "^": "Write ** for a power.",
    "'": "A quotation is not closed.",
    '"': "A quotation is not closed.",
    "`": "A quotation is not closed.",
}
_QUOTE_ODD_NAMES = "Put a name that has spaces or signs in backticks, as in `land (acres)`."


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Text:
    value: str


@dataclass(frozen=True)
class Name:
    """Of a column."""

    name: str


@dataclass(frozen=True)
class Call:
    """A function or an operator. `x in [a, b]` has the arguments x, a and b, and `-x` is `0 - x`."""

    function: str
    arguments: tuple["Tree", ...]


Tree = Number | Text | Name | Call


def parse(text: str, as_names: Collection[str] = ()) -> Tree:
    """A call of a function in `as_names` becomes one `Name`, for the caller to look up. Raises ValueError."""
    if len(text) > MOST_CHARACTERS:
        raise ValueError(f"an expression may have at most {MOST_CHARACTERS:,} characters. Split it with `define`")
    skeleton, leaves = _with_placeholders(text)
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = ast.parse(skeleton, mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise ValueError(f"{text!r} is incomplete, or lacks an operator. {_advice_on(text)}") from None
    return _Reader(text, leaves, as_names).tree_of(parsed, depth=0)


def parts_of(tree: Tree) -> Iterator[Tree]:
    """The tree itself, and all below it."""
    yield tree
    if isinstance(tree, Call):
        for argument in tree.arguments:
            yield from parts_of(argument)


def names_in(tree: Tree) -> list[str]:
    """Each once, in order."""
    return list(dict.fromkeys(part.name for part in parts_of(tree) if isinstance(part, Name)))


def uses_all_rows(tree: Tree) -> bool:
    """Whether a row's value depends on the other rows."""
    return any(isinstance(part, Call) and part.function in ("standardise", "quantile_group") for part in parts_of(tree))


def _advice_on(text: str) -> str:
    """For the habits of R, SQL and Stata."""
    if "%in%" in text:
        return "Write `in`, as in caste in ['OBC', 'General']."
    if re.search(r"\b(AND|OR|NOT|IN)\b", text):
        return "Write `and`, `or`, `not` and `in` in lower case."
    return _QUOTE_ODD_NAMES


def _with_placeholders(text: str) -> tuple[str, dict[str, Tree]]:
    """`size > 3` becomes `_0 > _1`, with what each placeholder stands for."""
    pieces = []
    leaves: dict[str, Tree] = {}
    for token in _TOKEN.finditer(text):
        word = token[0]
        if token.lastgroup == "stray":
            raise ValueError(f"{text!r}: {word} has no meaning here. {_INSTEAD_OF.get(word, _QUOTE_ODD_NAMES)}")
        if token.lastgroup == "operator" or word in _KEYWORDS:
            pieces.append(word)
        else:
            pieces.append(f"_{len(leaves)}")
            leaves[pieces[-1]] = _leaf(word, token.lastgroup)
    return " ".join(pieces), leaves


def _leaf(word: str, kind: str | None) -> Tree:
    if kind == "number":
        if math.isinf(float(word)):
            raise ValueError(f"{word} is too large a number")
        return Number(float(word))
    if kind == "text":
        return Text(word[1:-1])
    return Name(word.strip("`"))


@dataclass(frozen=True)
class _Reader:
    text: str
    leaves: dict[str, Tree]
    as_names: Collection[str]

    def tree_of(self, node: ast.expr, depth: int) -> Tree:
        if depth > _DEEPEST:
            raise ValueError(f"an expression may be at most {_DEEPEST} operations deep. Split it with `define`")

        def below(*nodes: ast.expr) -> tuple[Tree, ...]:
            return tuple(self.tree_of(each, depth + 1) for each in nodes)

        match node:
            case ast.Name(id=placeholder):
                return self.leaves[placeholder]
            case ast.BinOp(op=operator) if type(operator) in _ARITHMETIC:
                return Call(_ARITHMETIC[type(operator)], below(node.left, node.right))
            case ast.BoolOp(op=operator):
                conditions = below(*node.values)
                if any(isinstance(each, Number | Text) for each in conditions):
                    raise ValueError(f"{self.text!r}: `and` and `or` join whole conditions. Write x in [1, 2]")
                return Call("and" if isinstance(operator, ast.And) else "or", conditions)
            case ast.UnaryOp(op=ast.Not()):
                return Call("not", below(node.operand))
            case ast.UnaryOp(op=ast.UAdd()):
                return below(node.operand)[0]
            case ast.UnaryOp(op=ast.USub()):
                (operand,) = below(node.operand)
                return Number(-operand.value) if isinstance(operand, Number) else Call("-", (Number(0), operand))
            case ast.Compare(ops=[ast.In() | ast.NotIn()], comparators=[ast.List(elts=items) | ast.Tuple(elts=items)]):
                is_among = self._among(below(node.left, *items))
                return Call("not", (is_among,)) if isinstance(node.ops[0], ast.NotIn) else is_among
            case ast.Compare(ops=operators) if all(type(operator) in _COMPARISONS for operator in operators):
                sides = pairwise(below(node.left, *node.comparators))
                steps = [Call(_COMPARISONS[type(each)], pair) for each, pair in zip(operators, sides, strict=True)]
                return steps[0] if len(steps) == 1 else Call("and", tuple(steps))  # as in 1 < x <= 3
            case ast.Compare():
                raise ValueError(f"{self.text!r}: `in` takes a list, as in caste in ['OBC', 'General']")
            case ast.Call(func=ast.Name(id=placeholder), keywords=[]):
                return self._call(self.leaves[placeholder], below(*node.args))
        raise ValueError(f"{self.text!r}: a comma or a bracket is out of place. {_QUOTE_ODD_NAMES}")

    def _among(self, arguments: tuple[Tree, ...]) -> Call:
        items = arguments[1:]
        if not items or not all(isinstance(item, Number | Text) for item in items):
            raise ValueError(f"{self.text!r}: the list after `in` holds numbers, or texts in quotes")
        return Call("in", arguments)

    def _call(self, called: Tree, arguments: tuple[Tree, ...]) -> Tree:
        if not isinstance(called, Name):
            raise ValueError(f"{self.text!r} lacks an operator before a parenthesis")
        function = _OTHER_SPELLINGS.get(called.name, called.name)
        if function in self.as_names:
            return Name(f"{function}({', '.join(map(self._spelt, arguments))})")
        if function not in FUNCTIONS:
            hint = suggestion(function, [*FUNCTIONS, *self.as_names])
            raise ValueError(f"{self.text!r}: no function {function!r}. {hint} {_QUOTE_ODD_NAMES}")
        fewest, most = FUNCTIONS[function]
        if not fewest <= len(arguments) <= most:
            wanted = f"{fewest} or more" if most > fewest else str(fewest)
            raise ValueError(f"{self.text!r}: the number of arguments of {function}() must be {wanted}")
        if function == "quantile_group" and not _is_a_count_of_groups(arguments[1]):
            raise ValueError(f"{self.text!r}: give the number of groups, as in quantile_group(land, 4)")
        return Call(function, arguments)

    def _spelt(self, argument: Tree) -> str:
        """As a term would have it."""
        match argument:
            case Name(name):
                return f"`{name}`" if "," in name else name
            case Call("log", (Name(name),)):
                return f"log({name})"
        raise ValueError(f"{self.text!r}: a function of two agents takes a node column, or its log()")


def _is_a_count_of_groups(argument: Tree) -> bool:
    return isinstance(argument, Number) and argument.value in range(2, _MOST_QUANTILE_GROUPS + 1)


def _checked(text: str) -> str:
    parse(text)
    return text


Expression = Annotated[str, AfterValidator(_checked)]
