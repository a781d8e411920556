"""What only the running workflow knows about an archive, handed to the job that packs it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

_CODE = {".py", ".r", ".do", ".ado", ".jl", ".m", ".sh", ".sql", ".awk", ".sas", ".sps", ".smk"}
_WRITING = {".rmd", ".qmd", ".tex", ".bib"}


def is_code(path: str) -> bool:
    """Code is packed even where data are restricted. A notebook is not code, since it keeps its output."""
    return Path(path).suffix.lower() in _CODE | _WRITING


@dataclass(frozen=True)
class PackingList:
    """A part is a dataset or an analysis, named as in `datasets/village`."""

    reports: list[dict[str, Any]]  # the outline of each
    config_files: list[str]
    config_was_changed: bool  # by --config
    snakefile: str  # netform's
    own_snakefile: str | None  # the user's, if it includes netform's
    arguments: list[str]  # that the user's Snakefile was run with
    made: dict[str, list[str]]  # by part: the files that it reads and that the user's rules can make again
    behind: dict[str, list[str]]  # by part: the data that those rules start from
    own_code: list[str]
    other_inputs: list[str]  # the data of the user's remaining rules
    undeclared: list[str]  # files that the user's code mentions, and that no rule lists as an input
