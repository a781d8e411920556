"""What a job's result depends on apart from its input files: its part of the config, its code, and the libraries."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Recipe:
    """It is its rule's parameter, so Snakemake reruns a job whose recipe has changed.

    It has no date and no path of the machine, so it survives copying. Its values are those that JSON holds, so it
    equals the copy in its job's record.
    """

    step: str  # the script's name in scripts/, without ".py"
    wildcards: dict[str, str]
    output: str  # the rule's first
    # Blocks of the config, by their class as "module:name". Each is JSON text, because the order of a user's keys can
    # matter and the rest of a recipe is sorted.
    settings: dict[str, str]
    arguments: Any  # the script's own dataclass, as plain values
    raw_paths: list[str]  # as the config has them, so perhaps patterns
    pins: dict[str, str]  # by path: the SHA-256 that the config requires
    modules: list[str]  # those that the job imports by name as it runs
    code: str  # one hash of the script, those modules, and all that they import
    libraries: dict[str, str]  # their versions
