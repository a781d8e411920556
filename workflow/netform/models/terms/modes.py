"""What a term or a condition means where each of two modes has its own traits. It needs no numerical library."""

from netform.base.errors import NetformError, listing
from netform.expressions.syntax import Call, Tree, names_in
from netform.networks.catalogue import MODES, Catalogue

MODE_OF_FUNCTION = dict(zip(("ego", "alter"), MODES, strict=True))  # any other function takes both ends


def require_trait_of_its_ends(text: str, function: str, column: str, catalogue: Catalogue) -> None:
    owner = catalogue.only_of.get(column)
    if owner is None or MODE_OF_FUNCTION.get(function) == owner:
        return
    fitting = "ego" if owner == MODES[0] else "alter"
    raise NetformError(
        f"term {text!r}: only the {owner}s have {column!r}. Write {fitting}({column}), alone or in a product such as "
        "ego(x):alter(y). To compare a trait of both, `define` it under one name in both tables."
    )


def parts_by_mode(condition: Tree, catalogue: Catalogue) -> list[tuple[Tree, str | None]]:
    """What `and` joins, each with the one mode that it is about, if any. The other mode passes that part."""
    if not catalogue.two_mode:
        return [(condition, None)]
    if isinstance(condition, Call) and condition.function == "and":
        return [part for argument in condition.arguments for part in parts_by_mode(argument, catalogue)]
    names = names_in(condition)
    modes = {catalogue.mode_of(name) for name in names} - {None}
    if len(modes) > 1:
        raise NetformError(
            f"no agent has all of {listing(names)}, since some are the sources' and some the targets'. "
            "Join conditions on the two with `and`, or select pairs with `where_pairs`."
        )
    return [(condition, modes.pop() if modes else None)]
