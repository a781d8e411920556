"""A first config for an edge file. It states all that the reader found, and leaves open what the file cannot settle."""

import textwrap
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from netform.base.errors import NetformError
from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.dataset import read_dataset
from netform.reading.evidence import names
from netform.reading.evidence.header import settle_header
from netform.reading.evidence.layout import is_matrix
from netform.reading.evidence.undecided import Undecided, as_yaml
from netform.reading.formats.graphs.graph import Graph
from netform.reading.formats.recognise import read_file
from netform.reading.intake import Tally
from netform.reading.settings import Dataset, Edges

_SUGGESTED_WAVES = 10  # for times that are plain numbers
_INDENT = " " * 6
_CONFIG = """\
# Written by `netform init` from what it found in the file. Check each line, then run `snakemake --cores 8`.
seed: 20160401

datasets:
  network:
    directed: false  # a link in either direction counts
    edges:
{lines}
    # nodes: {{path: data/raw/nodes.csv, id: id}}  # attributes, and the nodes that have no link

# analyses:
#   homophily: {{dataset: network, model: tetrad_logit, terms: [same(religion), absdiff(age)]}}
#   dynamics: {{dataset: network, model: stable_neighborhood_logit}}  # needs four waves
"""


@dataclass(frozen=True)
class Draft:
    config: str
    remarks: list[str]  # for the console alone: they quote ids, and a config goes into the archive


@dataclass(frozen=True)
class _Choice:
    value: object
    why: str = ""


def draft_config(path: Path, path_in_study: str) -> Draft:
    content = read_file(path, Edges(path=str(path)), Tally())
    choices = _roles_by_name(content, Edges(path=str(path)))
    open_lines = []
    try:
        remarks = _read_with(path, choices)
    except Undecided as doubt:
        remarks = [f"{doubt.doubt} Choose in config.yaml."]
        open_lines.append("# The file can be read in more than one way. Remove the # from the keys of one.")
        for reading in doubt.readings:
            open_lines.append(f"# If {reading.condition}:")
            open_lines += [f"# {key}: {as_yaml(value)}" for key, value in reading.keys.items()]
    except NetformError as error:
        remarks = [str(error)]
    remarks = [remark.replace(str(path), path_in_study) for remark in remarks]

    lines = [f"path: {as_yaml(path_in_study)}"]
    for key, choice in choices.items():
        why = f"  # {choice.why}" if choice.why else ""
        lines.append(f"{key}: {as_yaml(choice.value)}{why}")
    return Draft(_CONFIG.format(lines=textwrap.indent("\n".join(lines + open_lines), _INDENT)), remarks)


def _read_with(path: Path, choices: dict[str, _Choice]) -> list[str]:
    """The reader's account and warnings. What it detects is added to `choices`."""
    edges = {"path": str(path)} | {key: choice.value for key, choice in choices.items()}
    try:
        _, intake = read_dataset(Dataset.model_validate({"edges": edges}))
    except Undecided as doubt:
        [reading, *rivals] = doubt.readings
        if rivals or not choices.keys().isdisjoint(reading.keys):
            raise
        if reading.keys.get("layout") == "matrix":  # a matrix has no columns with roles
            choices.clear()
        choices |= {key: _Choice(value, "the only reading that fits") for key, value in reading.keys.items()}
        return _read_with(path, choices)
    [understood] = intake.understood
    for key, value in understood.detected.items():
        choices.setdefault(key, _Choice(value))
    return [understood.line, *(f"warning: {warning}" for warning in intake.warnings)]


def _roles_by_name(content: Table | Graph, file: Edges) -> dict[str, _Choice]:
    """The reader only warns of such columns. Here the user is asked to check each line, so they are put to use."""
    if isinstance(content, Graph):
        return {"wave": _Choice("time", "the times in brackets")} if content.presence is not None else {}
    if content.layout is not None or not content.names or is_matrix(content, file) != "no":
        return {}
    try:
        table = settle_header(content, file, Tally())
    except Undecided:
        return {}

    choices = {}
    for index, name in enumerate(table.names):
        for role in ("group", "wave", "link", "time"):
            if role in choices or not names.has_role_alone(name, role) or names.is_start_or_end(name):
                continue
            if role != "time":
                choices[role] = _Choice(name, "by the column's name")
            elif len(table) > 0:
                choices[role] = _time_bins(table, index)
    if "wave" in choices:
        choices.pop("time", None)
    return choices


def _time_bins(table: Table, index: int) -> _Choice:
    name = table.names[index]
    numbers = values.numbers(table, values.coded_column(table, index).dictionary).values
    numbers = numbers[np.isfinite(numbers)]  # the reader will point to any other cell
    if len(numbers) == 0:
        return _Choice({"column": name, "unit": "month"}, "or day, week, quarter, year")
    width = max((numbers.max() - numbers.min()) / _SUGGESTED_WAVES, 1)
    return _Choice({"column": name, "width": round(float(f"{width:.1g}"))}, "about ten waves; choose your own")
