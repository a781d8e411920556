"""`netform init`: a new folder with the workflow, and a config to start from."""

import json
import shutil
from pathlib import Path

from netform.base.errors import NetformError
from netform.base.settings import fold
from netform.base.sources import ROOT
from netform.project.files import code_files
from netform.reading.cells import values
from netform.reading.cells.headers import find_ends, settle_header
from netform.reading.cells.table import Table
from netform.reading.formats.graphs import Graph
from netform.reading.formats.recognise import read_file
from netform.reading.intake import Tally
from netform.reading.matrix import looks_like_matrix
from netform.reading.settings import Edges

_USUAL_NAMES = {
    "wave": ("wave", "year", "period", "round"),
    "group": ("group", "village", "school", "class", "classroom", "network"),
    "time": ("time", "timestamp", "date", "datetime"),
    "link": ("link", "links", "linked", "tie", "weight"),
}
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


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _time_setting(table: Table, index: int) -> str:
    labels = values.texts(table.columns[index]).dictionary
    name, numbers = _quoted(table.names[index]), values.numbers(table, labels)[0]
    if not (numbers == numbers).all():
        return f"time: {{column: {name}, unit: month}}  # or day, week, quarter, year"
    width = max((numbers.max() - numbers.min()) / 10, 1)
    return f"time: {{column: {name}, width: {width:.1g}}}  # about ten waves; choose your own"


def _guessed_keys(path: Path) -> list[str]:
    table = read_file(path, file := Edges(path=str(path)), Tally())
    if isinstance(table, Graph) or not table.names or looks_like_matrix(table):
        return []
    try:
        table = settle_header(table, file)
    except NetformError:
        table = table.with_header(True)
    roles = {
        role: index
        for index, name in reversed(list(enumerate(table.names)))
        for role, usual in _USUAL_NAMES.items()
        if fold(name) in usual
    }
    try:
        source, targets = find_ends(table, None, None, list(roles.values()))
    except NetformError:
        if len(free := [index for index in range(len(table.names)) if index not in roles.values()]) < 2:
            raise
        source, targets = free[0], free[1:2]
    names = [_quoted(name) for name in table.names]
    keys = [
        f"# Its columns are {', '.join(names)}.",
        f"source: {names[source]}",
        f"target: [{', '.join(names[at] for at in targets)}]",
    ]
    keys += [f"{role}: {names[roles[role]]}" for role in ("group", "wave", "link") if role in roles]
    return keys + (
        [_time_setting(table, roles["time"])] if "time" in roles and "wave" not in roles and len(table) else []
    )


def start_study(folder: Path, edges: Path | None = None) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise NetformError(f"{folder}: already exists and is not an empty folder. Choose another name.")
    files = code_files() | {
        path.relative_to(ROOT).as_posix(): path
        for path in [
            ROOT / "config.yaml",
            *ROOT.glob("docs/**/*.*"),
            *ROOT.glob("data/configs/*"),
            ROOT / "data/README.md",
        ]
    }
    if edges:
        keys, copy = _guessed_keys(edges), f"data/raw/{edges.name}"
        files[copy] = edges
    for name, source in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, folder / name)
    (folder / "run").chmod(0o755)
    (folder / ".gitignore").write_text(".venv/\n.snakemake/\n__pycache__/\n/results/\n/data/raw/\n")
    if edges:
        config = _CONFIG.format(path=_quoted(copy), keys="".join(f"      {key}\n" for key in keys))
        (folder / "config.yaml").write_text(config, encoding="utf-8")
