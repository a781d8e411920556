"""A job's recipe is everything that its result depends on. The record of a finished job lies beside its output."""

import hashlib
import json
import platform
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import metadata
from pathlib import Path
from typing import Any

from netform.pipeline.state import RESULTS
from netform.settings import Settings
from netform.sources import code_digest, file_digest, module_files

LIBRARIES = (
    *("arviz-stats", "charset-normalizer", "jinja2", "llvmlite", "matplotlib", "networkx", "numba"),
    *("numpy", "openpyxl", "pandas", "pyarrow", "pydantic", "scipy"),
)


@cache
def library_versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in LIBRARIES}


def record_path(output: Path) -> Path:
    return output.parent / ".recipes" / f"{output.name}.json"


def read_record(output: Path) -> dict[str, Any]:
    """The recipe (None if the job did not finish) and the hash of each file, by its path under results/."""
    try:
        record = json.loads(record_path(output).read_bytes())
        files = {
            name: digest for name, digest in record["files"].items() if ".." not in name.split("/") and name[0] != "/"
        }
        return {"recipe": record["recipe"], "files": files, "seconds": record.get("seconds")}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {"recipe": None, "files": {}}


@dataclass(eq=False)
class Job:
    script: Path
    outputs: list[Path]
    settings: Mapping[str, Settings] = field(default_factory=dict)
    arguments: Mapping[str, Any] = field(default_factory=dict)
    needs: Mapping[str, "Job"] = field(default_factory=dict)
    raw_files: Iterable[Path] = ()
    pins: Mapping[Path, str] = field(default_factory=dict)  # the hashes of raw files that are still to be fetched
    after: Iterable["Job"] = ()  # jobs that must come first, but do not bear on the result
    modules: Iterable[str] = ()  # those that the script imports by name as it runs
    always: bool = False
    ignored_keys: frozenset[str] = frozenset()  # of the settings: they do not bear on this job

    @cached_property
    def recipe(self) -> str:
        """Canonical JSON. It has no date and no absolute path of its own, so it survives copying and unpacking."""
        settings = {
            name: {
                "class": f"{type(block).__module__}:{type(block).__name__}",
                # As text, because the order of a user's keys can matter and the rest is sorted.
                "values": block.model_dump_json(exclude=set(self.ignored_keys), exclude_defaults=True),
            }
            for name, block in self.settings.items()
        }
        modules = [*self.modules, *(type(block).__module__ for block in self.settings.values())]
        recipe = {
            "script": f"scripts/{self.script.name}",
            "outputs": [path.as_posix() for path in self.outputs],
            "settings": settings,
            "arguments": self.arguments,
            "needs": {
                name: {"output": job.outputs[0].as_posix(), "recipe": job.digest} for name, job in self.needs.items()
            },
            "raw_files": {path.as_posix(): self.pins.get(path) or raw_digest(path) for path in self.raw_files},
            "code": code_digest([self.script, *(file for module in modules for file in module_files(module))]),
            "libraries": library_versions(),
        }
        return json.dumps(recipe, sort_keys=True)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.recipe.encode()).hexdigest()

    def is_recorded(self) -> bool:
        """Whether this very recipe was finished here."""
        return bool(read_record(self.outputs[0])["recipe"] == json.loads(self.recipe))

    @cached_property
    def is_current(self) -> bool:
        """Whether, as the run starts, it is recorded and what it wrote is still as it was."""
        files = {RESULTS / name: digest for name, digest in read_record(self.outputs[0])["files"].items()}
        return (
            not self.always
            and self.is_recorded()
            and all(path.is_file() and file_digest(path) == digest for path, digest in files.items())
        )


raw_digest = cache(file_digest)
