"""What only the running workflow knows about an archive, handed to the job that packs it."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class PackingList:
    """A part is a dataset or an analysis, named as in `datasets/village`."""

    reports: list[dict[str, Any]]  # the outline of each
    config_files: list[str]
    config_was_changed: bool  # by --config
    user_keys: str  # the config's `user`, as YAML, since JSON would turn its dates and numeric keys into text
    snakefile: str  # netform's
    own_snakefile: str | None  # the user's, if it includes netform's
    arguments: list[str]  # that the user's Snakefile was run with
    made: dict[str, list[str]]  # by part: the files that it reads and that the user's rules can make again
    behind: dict[str, list[str]]  # by part: the data that those rules start from
    related: dict[str, list[str]]  # by part: all the data that it reads or is made from, shared or not
    own_code: list[str]
    other_inputs: list[str]  # the data of the user's remaining rules
    undeclared: list[str]  # files that the user's code mentions, and that no rule lists as an input
