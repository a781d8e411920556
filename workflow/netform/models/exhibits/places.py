"""Which columns a note is about, in words."""

import itertools
import re
from collections.abc import Callable, Sequence

from netform.content.marked import joined
from netform.models.exhibits.column import EMPTY, Column, Panel, columns_in

_SHORT_TITLE = re.compile(r"(?:Panel )?[A-Z0-9](?=[.:)] )")  # as in "Panel A: All villages"


def each_once(panels: Sequence[Panel], remarks_on: Callable[[Column], Sequence[str]]) -> list[str]:
    """Each remark after the columns that it concerns, unless it concerns them all."""
    return [
        joined([place, remark], ": ") if place else remark for remark, place in places_of(panels, remarks_on).items()
    ]


def places_of(panels: Sequence[Panel], remarks_on: Callable[[Column], Sequence[str]]) -> dict[str, str]:
    """By remark, the columns that it concerns, as in "(1), (3)–(5)". They are blank if it concerns them all."""
    remarks = [[() if column is EMPTY else remarks_on(column) for column in panel.columns] for panel in panels]
    places = {}
    for remark in dict.fromkeys(remark for of_panel in remarks for of_column in of_panel for remark in of_column):
        numbers = [[number for number, own in enumerate(of_panel, start=1) if remark in own] for of_panel in remarks]
        places[remark] = _in_words(panels, numbers)
    return places


def _in_words(panels: Sequence[Panel], numbers_by_panel: list[list[int]]) -> str:
    """Panels are named only if they differ."""
    if sum(map(len, numbers_by_panel)) == len(columns_in(panels)):
        return ""
    if all(numbers == numbers_by_panel[0] for numbers in numbers_by_panel):
        return _ranges(numbers_by_panel[0])
    places = []
    for panel, numbers in zip(panels, numbers_by_panel, strict=True):
        short_title = _SHORT_TITLE.match(panel.title)
        title = short_title[0] if short_title else panel.title
        if numbers and len(numbers) == len(columns_in([panel])):
            places.append(title)
        elif numbers:
            places.append(joined([title, _ranges(numbers)], " "))
    return joined(places, " and ")


def _ranges(numbers: list[int]) -> str:
    texts = []
    # Along a run of consecutive numbers, each is as far from its place in the list.
    for _, run in itertools.groupby(enumerate(numbers), key=lambda each: each[1] - each[0]):
        own = [f"({number})" for _, number in run]
        texts += own if len(own) < 3 else [f"{own[0]}–{own[-1]}"]
    return ", ".join(texts)
