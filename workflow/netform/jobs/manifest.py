"""How every result was made: the content of manifest.json."""

import platform
from collections.abc import Sequence
from dataclasses import dataclass

import psutil

from netform import __version__
from netform.study.digests import Digests
from netform.study.environment import library_versions
from netform.study.records import Record, is_an_example


@dataclass(frozen=True)
class Machine:
    system: str
    cores: int | None
    memory_gb: int


@dataclass(frozen=True)
class FinishedJob:
    script: str
    seconds: int | float  # 0 if --touch accepted its files and no time is on record
    files: Digests  # by their paths from results/


@dataclass(frozen=True)
class Manifest:
    netform: str  # its version
    seed: int
    libraries: dict[str, str]
    machine: Machine
    raw_files: Digests
    jobs: list[FinishedJob]


def manifest_of(records: Sequence[Record], seed: int) -> Manifest:
    raw_files: Digests = {}
    for record in records:
        raw_files |= record.raw_files
    return Manifest(
        netform=__version__,
        seed=seed,
        libraries=library_versions(),
        machine=Machine(platform.platform(), psutil.cpu_count(), round(psutil.virtual_memory().total / 1e9)),
        raw_files={path: digest for path, digest in raw_files.items() if not is_an_example(path)},
        jobs=[_finished_job(record) for record in records],
    )


def _finished_job(record: Record) -> FinishedJob:
    files = {path.removeprefix("results/"): digest for path, digest in record.outputs.items()}
    return FinishedJob(f"scripts/{record.recipe.step}.py", record.seconds, files)
