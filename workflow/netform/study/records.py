"""A finished job's record: its recipe, and the SHA-256 of all that it read and wrote."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from netform.base import storage
from netform.reading.paths import present_files
from netform.study.digests import Digests
from netform.study.layout import spelling
from netform.study.recipe import Recipe

# What reading a record raises if it is absent, cut short, or of another form than today's.
UNREADABLE = (OSError, ValueError, LookupError, TypeError)


@dataclass(frozen=True)
class Record:
    recipe: Recipe
    raw_files: Digests
    inputs: Digests
    outputs: Digests
    seconds: float

    @classmethod
    def of(cls, output: str) -> Self | None:
        """Of the job with this first output. None if it never finished, or left a record of another form."""
        try:
            content = json.loads(record_path(output).read_bytes())
            return cls(
                recipe=Recipe(**content["recipe"]),
                raw_files=content["raw_files"],
                inputs=content["inputs"],
                outputs=content["outputs"],
                seconds=content["seconds"],
            )
        except UNREADABLE:
            return None

    def save(self) -> None:
        storage.write(record_path(self.recipe.output), self)

    def earlier_jobs(self) -> list[str]:
        """The first outputs of netform's jobs whose files this one read."""
        candidates = []
        for path in self.raw_files:
            if is_an_example(path):
                candidates.append(Path(path).with_name("README.txt").as_posix())
        candidates += self.inputs
        return [path for path in dict.fromkeys(candidates) if record_path(path).exists()]


def record_path(output: str) -> Path:
    """Beside the job's first output."""
    return Path(output).parent / ".recipes" / f"{Path(output).name}.json"


def is_an_example(raw_file: str) -> bool:
    """Whether netform itself writes this raw file."""
    return raw_file.startswith("results/examples/")


def raw_files_of(recipe: Recipe) -> list[str]:
    """The files that the recipe's paths and patterns match now."""
    return [spelling(match.path) for pattern in recipe.raw_paths for match in present_files(pattern)]


def records_behind(files: Iterable[str]) -> list[Record]:
    """Of the jobs that wrote these files, and of all the jobs before them, each after those that it needed."""
    found: dict[str, Record] = {}

    def visit(file: str) -> None:
        if file in found:
            return
        record = Record.of(file)
        if record is None:
            return
        for earlier in record.earlier_jobs():
            visit(earlier)
        found[file] = record

    for file in files:
        visit(file)
    return list(found.values())


def files_once_written(output: str) -> list[str]:
    """What the last job with this first output wrote, whichever version of netform left its record."""
    try:
        content = json.loads(record_path(output).read_bytes())
        if "outputs" in content:
            return list(content["outputs"])
        return [f"results/{name}" for name in content["files"]]  # the first form of record
    except UNREADABLE:
        return []
