"""An archive's README, under the headings of the Social Science Data Editors' template."""

import html
import re
import shlex
from dataclasses import dataclass
from pathlib import Path

import jinja2

from netform.base.storage import Folder
from netform.content.intake import Intake
from netform.networks.catalogue import ID_COLUMNS
from netform.project.archive.about import About
from netform.project.archive.own_files import OwnFiles
from netform.project.archive.packing import PackingList
from netform.project.archive.raw_data import RawData
from netform.project.archive.shared_results import SharedResults
from netform.reading.settings import Dataset
from netform.study.config import Study
from netform.study.layout import RESULTS

# By table of a panel: what its variables describe.
_SUBJECTS = {"nodes": "node", "roster": "node, by wave", "dyads": "pair"}
_MARKUP = re.compile(
    r"""
    [\\`*|\[\]$~\#]
    | (?<![^\W_])_  # an underscore, unless it has a letter or digit before it
    | _(?![^\W_])   # and another after it
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class _Variable:
    """As it was read: its name, type and gaps, and no values."""

    name: str
    subject: str
    type: str
    missing: int


@dataclass(frozen=True)
class _ListedDataset:
    name: str
    settings: Dataset
    is_restricted: bool
    is_generated: bool  # the workflow writes all of its files
    intake: Intake | None  # None if it is restricted and has too few agents to be counted
    codebook: list[_Variable]


def readme(
    study: Study,
    packing: PackingList,
    about: About,
    raw: RawData,
    own: OwnFiles,
    results: SharedResults,
    bundled: list[str],
) -> bytes:
    reported = {chapter.key for outline in packing.reports for chapter in outline.chapters}
    names = [name for name in study.datasets if f"datasets/{name}" in reported]
    pages = [f"results/report{outline.suffix}.html" for outline in packing.reports]
    seconds = sum(job.seconds for manifest in results.manifests for job in manifest.jobs)
    text = _template().render(
        study=study,
        about=about,
        raw=raw,
        own=own,
        packing=packing,
        results=results,
        datasets=[_listed_dataset(study, name, about, raw) for name in names],
        bundled=bundled,
        rebuild=shlex.join(["./run", *pages, *packing.arguments]),
        manifest=results.manifests[0],
        minutes=seconds / 60,
    )
    return text.encode()


def _listed_dataset(study: Study, name: str, about: About, raw: RawData) -> _ListedDataset:
    part = f"datasets/{name}"
    is_restricted = part in about.restricted
    intake = Folder(RESULTS / "panels" / name).json("intake.json", Intake)
    is_too_small = is_restricted and intake.panel.nodes < study.archive.minimum_agents
    return _ListedDataset(
        name,
        study.datasets[name],
        is_restricted,
        is_generated=not raw.by_part[part],
        intake=None if is_too_small else intake,
        codebook=[] if is_too_small else _codebook(Folder(RESULTS / "panels" / name)),
    )


def _codebook(panel: Folder) -> list[_Variable]:
    variables = []
    for table, subject in _SUBJECTS.items():
        frame = panel.frame(f"{table}.parquet")
        if frame.empty:
            continue
        for column, values in frame.items():
            if column not in ID_COLUMNS:
                kind = "text" if str(values.dtype) in ("str", "object") else "number"
                variables.append(_Variable(column, subject, kind, missing=int(values.isna().sum())))
    return variables


def _template() -> jinja2.Template:
    environment = jinja2.Environment(trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True)
    environment.filters["text"] = _as_text
    environment.filters["code"] = _as_code
    environment.filters["basename"] = lambda path: Path(path).name
    return environment.from_string((Path(__file__).parent / "templates/README.md").read_text(encoding="utf-8"))


def _as_text(text: object) -> str:
    """On one line, and with nothing that Markdown or HTML would act on."""
    line = html.escape(_on_one_line(text), quote=False)
    return _MARKUP.sub(lambda found: "\\" + found[0], line)


def _as_code(text: object) -> str:
    line = _on_one_line(text).replace("|", "\\|")  # a bar would end a table's cell
    return f"`` {line} ``" if "`" in line else f"`{line}`"


def _on_one_line(text: object) -> str:
    return " ".join(str(text).split())
