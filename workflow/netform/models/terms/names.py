"""A config's terms and conditions, found among a panel's columns. It needs the catalogue alone, and not the data."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from netform.base.errors import NetformError, listing, suggestion
from netform.base.limits import MAX_LEVELS
from netform.expressions.kinds import NUMBERS, Kind
from netform.models.terms.modes import require_trait_of_its_ends
from netform.models.terms.vocabulary import GREAT_CIRCLE, RECIPROCITY, Written, parse_variable, products_in
from netform.networks.catalogue import Catalogue, spelling_of

Source = Literal["nodes", "dyads", "layer", "lag", "reverse", "wave"]
_NEED_NUMBERS = ("absdiff", "sqdiff", GREAT_CIRCLE)


@dataclass(frozen=True)
class Variable(Written):
    """Its columns are spelt as in the panel."""

    source: Source

    @property
    def column(self) -> str:
        return self.columns[0]

    @property
    def is_one_sided(self) -> bool:
        return self.function in ("ego", "alter")


Term = tuple[Variable, ...]  # a product, often of just one


def terms_in(text: str, catalogue: Catalogue) -> list[Term]:
    """What one entry of a list of terms stands for."""

    def exists(whole: Written) -> bool:
        try:
            _variable(whole, catalogue)
        except NetformError:
            return False
        return True

    try:
        products = products_in(text, exists)
    except ValueError as error:
        raise NetformError(str(error)) from None
    terms = [tuple(_variable(written, catalogue) for written in product) for product in products]
    for term in terms:
        for variable in term:
            _require_numbers(variable, catalogue)
    return terms


def distinct_terms(texts: Iterable[str], catalogue: Catalogue) -> list[Term]:
    """A term that `*` repeats, or that has the same variables in another order, counts once."""
    by_identity: dict[tuple[str, ...], Term] = {}
    for text in texts:
        for term in terms_in(text, catalogue):
            by_identity.setdefault(identity_of(term), term)
    return list(by_identity.values())


def identity_of(term: Term) -> tuple[str, ...]:
    return tuple(sorted(variable.text for variable in term))


def name_of(term: Term) -> str:
    return ":".join(variable.text for variable in term)


def possible_names(texts: Iterable[str], catalogue: Catalogue) -> list[str]:
    """Of the regressors, with every level of a category, since its base depends on the sample."""
    names = []
    for term in distinct_terms(texts, catalogue):
        by_variable = []
        for variable in term:
            levels = kind_of_variable(variable, catalogue).levels or []
            indicators = [f"{variable.text}[{level}]" for level in levels[:MAX_LEVELS]]
            by_variable.append(indicators if len(levels) > 1 else [variable.text])
        names += [":".join(factors) for factors in itertools.islice(itertools.product(*by_variable), MAX_LEVELS**2)]
    return names


def kind_of_variable(variable: Variable, catalogue: Catalogue) -> Kind:
    if variable.function == "same":
        return NUMBERS
    return _kind_of_column(variable, variable.column, catalogue)


def variable_in_condition(name: str, catalogue: Catalogue) -> Variable | None:
    """What a name in `where_pairs` stands for. None if it is `group` or `wave`, which a pair shares with its ends."""
    whole = Written(name, None, (name,), log=False)
    if spelling_of(name, [*catalogue.dyads, *catalogue.layers]):
        return _variable(whole, catalogue)
    if catalogue.role_of(name) in ("group", "wave"):
        return None
    try:
        variable = _variable(parse_variable(name), catalogue)
    except ValueError as error:
        raise NetformError(str(error)) from None
    _require_numbers(variable, catalogue)
    if variable.source == "reverse":
        raise NetformError(f"{RECIPROCITY!r} is an outcome, and to select pairs on it would bias the estimates.")
    if variable.is_one_sided and not catalogue.directed:
        raise NetformError(f"{name!r} needs a directed dataset. To select on both ends of a pair, use `where`.")
    if variable.function in ("sum", "product") and kind_of_variable(variable, catalogue).is_text:
        raise NetformError(f"{name!r} needs numbers. `define` a column such as \"caste == 'OBC'\", and use that.")
    return variable


def kind_in_condition(name: str, catalogue: Catalogue) -> Kind:
    variable = variable_in_condition(name, catalogue)
    if variable is None:
        return catalogue.kind_of_node_column(name)
    return kind_of_variable(variable, catalogue)


def _variable(written: Written, catalogue: Catalogue) -> Variable:
    """A function takes node columns. Without one, a name is a dyad column or a layer."""

    def found(source: Source, *columns: str) -> Variable:
        return Variable(written.text, written.function, columns, written.log, source)

    if written.function == "lag":
        if catalogue.two_mode and written.columns[0] == "shared_friends":
            raise NetformError(f"term {written.text!r}: in two modes, a source and a target share no friend.")
        return found("lag", *written.columns)
    if written.function:
        return found("nodes", *(_node_column(name, written, catalogue) for name in written.columns))
    name = written.columns[0]
    if name in catalogue.layers:
        return _layer(found("layer", name))
    if column := _spelling(name, catalogue.dyads):
        return found("dyads", column)
    if layer := _spelling(name, catalogue.layers):
        return _layer(found("layer", layer))
    if written.text.strip() == RECIPROCITY:
        if catalogue.two_mode:
            raise NetformError(f"the term {RECIPROCITY!r} has no meaning in two modes, where a link has no reverse.")
        if not catalogue.directed:
            raise NetformError(f"the term {RECIPROCITY!r} needs a dataset with `directed: true`.")
        return found("reverse", name)
    if catalogue.role_of(name) == "wave" and not written.log:
        return found("wave", "wave")
    raise _no_dyad_column(written, catalogue)


def _layer(variable: Variable) -> Variable:
    if variable.log:
        raise NetformError(f"term {variable.text!r}: a layer is 0 or 1, and has no logarithm.")
    return variable


def _no_dyad_column(written: Written, catalogue: Catalogue) -> NetformError:
    name = written.columns[0]
    if name == catalogue.outcome:
        return NetformError(f"{name!r} is the outcome, so it cannot explain or select its own links. Leave it out.")
    if catalogue.only_of.get(_spelling(name, catalogue.nodes) or ""):
        return NetformError(f"term {written.text!r}: {name!r} is not a dyad column. Use it in ego() or alter().")
    if _spelling(name, catalogue.nodes):
        return NetformError(
            f"term {written.text!r}: {name!r} is not a dyad column. Write same({name}) or absdiff({name})."
        )
    hint = suggestion(name, [*catalogue.dyads, *catalogue.layers, *([RECIPROCITY] if catalogue.directed else [])])
    return NetformError(f"no dyad column {name!r}. {_hint_for_formulas(name) or hint}")


def _node_column(name: str, written: Written, catalogue: Catalogue) -> str:
    if column := _spelling(name, catalogue.nodes):
        require_trait_of_its_ends(written.text, str(written.function), column, catalogue)
        return column
    if _spelling(name, [*catalogue.dyads, *catalogue.layers]):
        raise NetformError(f"term {written.text!r}: {name!r} is not a node column. Use it alone.")
    raise NetformError(f"no node column {name!r}. {_hint_for_formulas(name) or suggestion(name, catalogue.nodes)}")


def _hint_for_formulas(name: str) -> str | None:
    if "#" in name or "^" in name:
        return "Write an interaction as a:b, and a square as x:x."
    if any(sign in name for sign in "+<>=*/"):
        return "A term does no arithmetic. List terms one by one, and `define` new columns in the dataset."
    return None


def _spelling(name: str, columns: Iterable[str]) -> str | None:
    """Backticks around a name are not part of it, unless a column has them too."""
    return spelling_of(name, columns) or spelling_of(name.strip("`"), columns)


def _kind_of_column(variable: Variable, column: str, catalogue: Catalogue) -> Kind:
    if variable.source == "nodes":
        return catalogue.nodes[column]
    if variable.source == "dyads":
        return catalogue.dyads[column]
    if variable.source == "wave":
        return catalogue.kind_of_waves
    return NUMBERS


def _require_numbers(variable: Variable, catalogue: Catalogue) -> None:
    if not (variable.log or variable.function in _NEED_NUMBERS):
        return
    for column in variable.columns:
        kind = _kind_of_column(variable, column, catalogue)
        if kind.is_text:
            raise not_numbers(variable, kind.levels or [])


def not_numbers(variable: Variable, levels: list[str]) -> NetformError:
    """It shows the values that are least like numbers."""
    words = [level for level in levels if not level.replace(",", "").replace(".", "").lstrip("-").isdecimal()]
    if levels and not words and all(level.isdecimal() for level in levels):
        return NetformError(
            f"term {variable.text!r}: the column is a category, as `categorical` and quantile_group() make one. "
            f"Use same() or at most {MAX_LEVELS} levels; for its numbers, `define` a column such as x + 0."
        )
    examples = f", with {len(levels):,} different values such as {listing(words or levels, most=3)}" if levels else ""
    return NetformError(
        f"term {variable.text!r}: the column is text{examples}. For numbers, correct these or set `missing`, "
        f"`decimal` or `labels: false`; for categories, use same() or at most {MAX_LEVELS} levels."
    )
