"""Whether an expression makes sense for the columns that it names: numbers where it needs them, and real categories."""

from collections.abc import Callable
from dataclasses import dataclass

from netform.base.errors import NetformError, listing, suggestion
from netform.expressions.syntax import Call, Name, Number, Text, Tree


@dataclass(frozen=True)
class Kind:
    """Of a column, or of an expression's result. Yes and no are the numbers 1 and 0."""

    is_text: bool = False
    levels: list[str] | None = None  # of a text, unless it has very many
    are_numerals: bool = False  # whether all those texts spell numbers, as the ids of groups often do

    @property
    def has_numbers(self) -> bool:
        return not self.is_text or self.are_numerals


NUMBERS = Kind()
_INSTEAD_OF_WORDS = {
    **dict.fromkeys(("true", "false"), "Yes and no are 1 and 0, so write x or `not x`."),
    **dict.fromkeys(("na", "nan", "none", "null"), "To ask whether x is missing, write missing(x)."),
}
KindOfName = Callable[[str], Kind]  # raises NetformError if there is no such column


def require_condition(tree: Tree, kind_of_name: KindOfName) -> None:
    if kind_of(tree, kind_of_name).is_text:
        raise NetformError(f"{_described(tree)} is text, and no condition. Compare it, as in caste == 'OBC'.")


def kind_of(tree: Tree, kind_of_name: KindOfName) -> Kind:
    """Raises NetformError at the first mistake."""
    if isinstance(tree, Number):
        return NUMBERS
    if isinstance(tree, Text):
        return Kind(is_text=True, levels=[tree.value])
    if isinstance(tree, Name):
        return kind_of_name(tree.name)

    if tree.function in ("==", "!=", "in"):
        subject, *others = tree.arguments
        for other in others:
            _refuse_bare_word(subject, other, kind_of_name)
            _require_comparable(subject, other, kind_of_name)
            _require_comparable(other, subject, kind_of_name)
    elif tree.function == "missing":
        kind_of(tree.arguments[0], kind_of_name)
    else:
        for argument in tree.arguments:
            _require_numbers(argument, kind_of(argument, kind_of_name), tree.function)

    if tree.function == "quantile_group":
        return Kind(is_text=True, levels=quantile_levels(tree), are_numerals=True)
    return NUMBERS


def quantile_levels(call: Call) -> list[str]:
    count = call.arguments[1]
    assert isinstance(count, Number)
    return [str(group + 1) for group in range(int(count.value))]


def _require_numbers(tree: Tree, kind: Kind, function: str) -> None:
    if kind.has_numbers:
        return
    problem = f"`{function}` needs numbers, and {_described(tree)} is text"
    if isinstance(tree, Text):
        raise NetformError(f"{problem}. Put a column's name in backticks, or in no quotes.")
    raise NetformError(f"{problem}{_such_as(kind)}. Compare it with == or `in`, or list its codes under `missing`.")


def _refuse_bare_word(subject: Tree, other: Tree, kind_of_name: KindOfName) -> None:
    """One that is no column, and was probably meant as a value."""
    levels = kind_of(subject, kind_of_name).levels or []
    if not isinstance(other, Name):
        return
    try:
        kind_of_name(other.name)
    except NetformError:
        advice = "Put a text in quotes." if other.name in levels else _INSTEAD_OF_WORDS.get(other.name.lower())
        if advice is None:
            raise
        raise NetformError(f"no column {other.name!r}. {advice}") from None


def _require_comparable(tree: Tree, other: Tree, kind_of_name: KindOfName) -> None:
    """A value that a column never has is taken for a slip, which would otherwise select nothing in silence."""
    kind = kind_of(tree, kind_of_name)
    other_kind = kind_of(other, kind_of_name)
    if isinstance(tree, Text):
        if not other_kind.is_text:
            raise NetformError(f"{_described(other)} holds numbers, so it never equals the text {tree.value!r}.")
        return
    if not kind.is_text:
        return

    if isinstance(other, Text):
        if kind.levels is not None and other.value not in kind.levels:
            raise _never(tree, other.value, kind.levels)
    elif not other_kind.is_text and not kind.are_numerals:
        raise NetformError(f"{_described(tree)} is text{_such_as(kind)}. Compare it with a text in quotes.")
    elif isinstance(other, Number) and kind.levels is not None and other.value not in map(float, kind.levels):
        raise _never(tree, f"{other.value:.15g}", kind.levels)


def _never(tree: Tree, value: str, levels: list[str]) -> NetformError:
    return NetformError(f"{_described(tree)} is never {value!r}. {suggestion(value, levels)}")


def _described(tree: Tree) -> str:
    if isinstance(tree, Name):
        return repr(tree.name)
    if isinstance(tree, Call):
        return f"the result of `{tree.function}`"
    return repr(tree.value)


def _such_as(kind: Kind) -> str:
    return f", such as {listing(kind.levels, most=3)}" if kind.levels else ""
