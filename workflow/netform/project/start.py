"""`netform init`: a new folder with the workflow, and a config to start from."""

import json
import shutil
from pathlib import Path

import numpy as np

from netform.base.errors import NetformError
from netform.base.settings import fold
from netform.base.sources import ROOT
from netform.project.files import code_files
from netform.reading.cells import values
from netform.reading.cells.table import Table
from netform.reading.evidence.header import Ends, find_ends, settle_header
from netform.reading.evidence.matrix import looks_like_matrix
from netform.reading.formats.graphs.graph import Graph
from netform.reading.formats.recognise import read_file
from netform.reading.intake import Tally
from netform.reading.settings import Edges

# Of the columns that have each role in an edge file.
_USUAL_NAMES = {
    "wave": ("wave", "year", "period", "round"),
    "group": ("group", "village", "school", "class", "classroom", "network"),
    "time": ("time", "timestamp", "date", "datetime"),
    "link": ("link", "links", "linked", "tie", "weight"),
}
_SUGGESTED_WAVES = 10  # for times that are plain numbers
_GITIGNORE = ".venv/\n.snakemake/\n__pycache__/\n/results/\n/data/raw/\n"
_CONFIG = """\
# Guessed from the file by `netform init`. Check each line, then run `snakemake --cores 8`.
seed: 20160401

datasets:
  network:
    directed: false  # a link in either direction counts
    edges:
      path: {path}
{keys}    # nodes: {{path: data/raw/nodes.csv, id: id}}  # attributes, and the nodes that have no link

# analyses:
#   homophily: {{dataset: network, model: tetrad_logit, terms: [same(religion), absdiff(age)]}}
#   dynamics: {{dataset: network, model: stable_neighborhood_logit}}  # needs four waves
"""


def start_study(folder: Path, edges: Path | None = None) -> None:
    """With an edge file, the study gets a copy of it, and a config for it in place of the default one."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise NetformError(f"{folder}: already exists and is not an empty folder. Choose another name.")
    files = _starter_files()
    config = None
    if edges:
        copy = f"data/raw/{edges.name}"
        files[copy] = edges
        keys = "".join(f"      {key}\n" for key in _guessed_keys(edges))  # may refuse, so before anything is written
        config = _CONFIG.format(path=_quoted(copy), keys=keys)

    for name, source in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / name)
    (folder / "run").chmod(0o755)  # executable
    (folder / ".gitignore").write_text(_GITIGNORE)
    if config:
        (folder / "config.yaml").write_text(config, encoding="utf-8")


def _starter_files() -> dict[str, Path]:
    """By their paths in the new folder."""
    others = [ROOT / "config.yaml", *ROOT.glob("docs/**/*.*"), *ROOT.glob("data/configs/*"), ROOT / "data/README.md"]
    return code_files() | {path.relative_to(ROOT).as_posix(): path for path in others}


def _guessed_keys(path: Path) -> list[str]:
    """The config's lines under `edges`. Only a list needs any."""
    file = Edges(path=str(path))
    table = read_file(path, file, Tally())
    if isinstance(table, Graph) or not table.names or looks_like_matrix(table):
        return []
    try:
        table = settle_header(table, file)
    except NetformError:  # the user is asked to check each guess, so here a doubt need not stop anything
        table = table.first_row_as_header()
    roles = _columns_by_role(table)
    ends = _guessed_ends(table, used=list(roles.values()))

    names = [_quoted(name) for name in table.names]
    targets = [names[index] for index in ends.targets]
    keys = [
        f"# Its columns are {', '.join(names)}.",
        f"source: {names[ends.source]}",
        f"target: [{', '.join(targets)}]",
    ]
    for role in ("group", "wave", "link"):
        if role in roles:
            keys.append(f"{role}: {names[roles[role]]}")
    if "time" in roles and "wave" not in roles and len(table) > 0:
        keys.append(_time_key(table, roles["time"]))
    return keys


def _columns_by_role(table: Table) -> dict[str, int]:
    """The first column that has one of a role's usual names."""
    roles: dict[str, int] = {}
    for index, name in enumerate(table.names):
        for role, usual_names in _USUAL_NAMES.items():
            if fold(name) in usual_names:
                roles.setdefault(role, index)
    return roles


def _guessed_ends(table: Table, used: list[int]) -> Ends:
    """Those that the file makes plain, or else the first two columns that have no other role."""
    try:
        return find_ends(table, source=None, targets=None, used=used)
    except NetformError:
        free = [index for index in range(len(table.names)) if index not in used]
        if len(free) < 2:
            raise
        return Ends(source=free[0], targets=[free[1]])


def _time_key(table: Table, index: int) -> str:
    name = _quoted(table.names[index])
    labels = values.texts(table.columns[index]).dictionary
    numbers = values.numbers(table, labels).values
    if np.isnan(numbers).any():
        return f"time: {{column: {name}, unit: month}}  # or day, week, quarter, year"
    width = max((numbers.max() - numbers.min()) / _SUGGESTED_WAVES, 1)
    return f"time: {{column: {name}, width: {width:.1g}}}  # about ten waves; choose your own"


def _quoted(text: str) -> str:
    """For YAML, which reads JSON's strings."""
    return json.dumps(text, ensure_ascii=False)
