"""A finished job's record: its recipe, and the SHA-256 of all that it read and wrote."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any, Self

from netform.base import storage
from netform.base.sources import file_digest
from netform.reading.paths import present_files
from netform.study.layout import spelling

Digests = dict[str, str | None]  # by path; None for a file that is not there


def signature(path: str | Path) -> tuple[int, int, int] | None:
    """Changes whenever a file is written, at no cost. It is only ever compared within one process."""
    try:
        found = Path(path).stat()
    except OSError:
        return None
    return found.st_mtime_ns, found.st_size, found.st_ino


@cache
def _digest(path: str, _signature: object) -> str | None:
    return file_digest(Path(path)) if Path(path).is_file() else None


def digest(path: str) -> str | None:
    """Of a file, or of the names and contents of those in a folder."""
    if not Path(path).is_dir():
        return _digest(path, signature(path))
    files = [file for file in sorted(Path(path).rglob("*")) if file.is_file()]
    return hashlib.sha256(repr([(file.as_posix(), digest(str(file))) for file in files]).encode()).hexdigest()


def digests(paths: Iterable[str]) -> Digests:
    return {str(path): digest(str(path)) for path in paths}


def raw_files_of(recipe: dict[str, Any]) -> list[str]:
    """The files that the recipe's paths and patterns match now."""
    return [spelling(match.path) for pattern in recipe["raw_paths"] for match in present_files(pattern)]


def record_path(output: str) -> Path:
    """Beside the job's first output."""
    return Path(output).parent / ".recipes" / f"{Path(output).name}.json"


@dataclass(frozen=True)
class Record:
    recipe: dict[str, Any]
    raw_files: Digests
    inputs: Digests
    outputs: Digests
    seconds: float

    @classmethod
    def of(cls, output: str) -> Self | None:
        """Of the job with this first output. None if it never finished, or left a record of another form."""
        try:
            content = json.loads(record_path(output).read_bytes())
            return cls(**{name: content[name] for name in cls.__dataclass_fields__})
        except (OSError, ValueError, LookupError, TypeError):
            return None

    def save(self) -> None:
        storage.write(record_path(self.recipe["output"]), asdict(self))


def earlier_jobs(record: Record) -> list[str]:
    """The first outputs of netform's jobs whose files this one read."""
    raw = [path for path in record.raw_files if path.startswith("results/examples/")]
    examples = [Path(path).with_name("README.txt").as_posix() for path in raw]
    return [path for path in dict.fromkeys([*examples, *record.inputs]) if record_path(path).exists()]


def records_behind(files: Iterable[str]) -> list[Record]:
    """Of the jobs that wrote these files, and of all the jobs before them, each after those that it needed."""
    found: dict[str, Record] = {}

    def visit(file: str) -> None:
        if file not in found and (record := Record.of(file)):
            for earlier in earlier_jobs(record):
                visit(earlier)
            found[file] = record

    for file in files:
        visit(file)
    return list(found.values())


def files_once_written(output: str) -> list[str]:
    """What the last job with this first output wrote, even if its record is of the first form, with `files`."""
    if record := Record.of(output):
        return list(record.outputs)
    try:
        return [f"results/{name}" for name in json.loads(record_path(output).read_bytes())["files"]]
    except (OSError, ValueError, LookupError, TypeError):
        return []
