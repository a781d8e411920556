"""What a model's own tables and figures are made from."""

from typing import NamedTuple

from netform.base.storage import Folder


class Results(NamedTuple):
    estimates: Folder
    extract: Folder | None
    uses: list[str]  # the files among the estimates that this analysis has
    notes: list[str]  # that every table of these data carries


def data_notes(simulated: bool) -> list[str]:
    return ["The data are simulated."] * simulated
