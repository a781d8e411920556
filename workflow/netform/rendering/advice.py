"""What to tell the author of a table that does not fit its page well."""

import re

from netform.content.concerns import Concern, Kind
from netform.content.table import Table
from netform.rendering.measuring import Plan

_TO_SHORTEN = "Shorten it with `drop`, `foot` or `automatic_notes`"
_MANY_DECIMALS = re.compile(r"\.\d{6}")


def advice_on_layout(name: str, table: Table, plan: Plan) -> list[Concern]:
    to_shorten = f"{_TO_SHORTEN}, or set it upright." if table.sideways else f"{_TO_SHORTEN}."
    advice = []
    if len(plan.blocks) > 1:
        advice.append(f"is too wide for a page, so its columns are stacked in blocks. {_to_narrow(table)}")
    if plan.lines_a_page is not None:
        advice.append(f"is longer than a page, and must stay out of a float. {to_shorten}")
    elif plan.is_too_long:
        advice.append(f"is too long for a page that is turned sideways. {to_shorten}")
    elif plan.is_hard_to_read and plan.is_shrunk_for_height:
        advice.append(f"is so long that it needs very small type. {to_shorten}")
    elif plan.is_hard_to_read:
        advice.append(f"is so wide that it needs very small type. {_to_narrow(table)}")
    return [Concern(Kind.LAYOUT, f"{name}.tex {text}") for text in advice]


def _to_narrow(table: Table) -> str:
    for section in table.sections:
        for label, *cells in section.rows:
            if label and any(map(_MANY_DECIMALS.search, cells)):
                return f"The row {label!r} has many decimals, so `define` its variable in larger units."
    if table.sideways:
        return "Try fewer `decimals`, or shorter headings."
    return "Try fewer `decimals`, or `sideways: true`."
