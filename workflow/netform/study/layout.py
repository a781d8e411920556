"""Where a run keeps its results and its own files. All of them may be deleted between runs."""

import os
from collections.abc import Iterable
from pathlib import Path

RESULTS = Path("results")
STATE = Path(".snakemake/netform")
ERRORS = STATE / "errors"
ARCHIVE = "results/replication.zip"

# The files of each kind of job. The first of each names the job: its record lies beside that file.
PANEL_FILES = (
    "nodes.parquet",
    "edges.parquet",
    "dyads.parquet",
    "roster.parquet",
    "unobserved.parquet",
    "waves.parquet",
    "edge_numbers.parquet",
    "layers.parquet",
    "panel.json",
    "intake.json",
)
DESCRIPTIVE_FILES = (
    "summary.parquet",
    "turnover.parquet",
    "degrees.parquet",
    "components.parquet",
    "distances.parquet",
    "triads.parquet",
    "tetrads.parquet",
    "attributes.parquet",
    "pairs.parquet",
    "mixing.parquet",
    "centrality.parquet",
    "drawing.json",
    "descriptives.json",
)
CHAIN_FILES = ("chain.json", "draws.parquet")
BIN_WIDTH_FILES = ("bin_widths.parquet", "bin_widths.json")
BY_VALUE_FILES = ("by.parquet", "by.json")
HYPOTHESIS_FILES = ("hypotheses.parquet",)
CHUNK_FILES = ("draws.parquet", "statistics.parquet")
EXPERIMENT_FILES = ("summary.parquet", "statistics.parquet", "draws.parquet", "replication.parquet")


def files_in(folder: str, files: Iterable[str]) -> list[str]:
    return [f"results/{folder}/{file}" for file in files]


def report_page(target: str | None) -> str:
    return f"results/report{suffix_of(target)}.html"


def report_files(target: str | None) -> list[str]:
    suffix = suffix_of(target)
    return [report_page(target), f"results/manifest{suffix}.json", f"results/tables/numbers{suffix}.tex"]


def suffix_of(target: str | None) -> str:
    """A target of None is the default build."""
    return f"_{target}" if target else ""


def error_file(output: str) -> Path:
    """Where the job with this first output says why it failed."""
    return ERRORS / "_".join(Path(output).parts[1:])  # without "results"


def spelling(path: str | Path) -> str:
    """The one way to write a path: from the study's folder, if it lies inside."""
    path = Path(path).expanduser()
    if path.is_absolute() and path.is_relative_to(Path.cwd()):
        path = path.relative_to(Path.cwd())
    return path.as_posix()


def normal_spelling(path: str | Path) -> str:
    """With each `..` worked out, and links left as they are."""
    return spelling(os.path.normpath(spelling(path)))


def is_inside_study(path: str | Path) -> bool:
    """By its name, so a link to another disk counts as inside."""
    normal = Path(normal_spelling(path))
    return not normal.is_absolute() and ".." not in normal.parts
