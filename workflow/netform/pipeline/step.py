"""One job as its script sees it: settings and inputs in, files and a record out."""

import gc
import importlib
import json
import os
import sys
import time
import traceback
from pathlib import Path
from types import TracebackType
from typing import Any, Self

from threadpoolctl import threadpool_limits

from netform import storage
from netform.errors import NetformError
from netform.pipeline.recipes import read_record, record_path
from netform.pipeline.state import ERRORS, LOGS, RESULTS
from netform.sources import file_digest


class Step:
    def __init__(self, recipe: str) -> None:
        self._recipe, self._started = json.loads(recipe), time.monotonic()
        self.arguments: dict[str, Any] = dict(self._recipe["arguments"])
        self.output = Path(self._recipe["outputs"][0])

    def settings(self, name: str) -> Any:
        block = self._recipe["settings"][name]
        module, kind = block["class"].split(":")
        return getattr(importlib.import_module(module), kind).model_validate(json.loads(block["values"]))

    def needs(self, name: str) -> bool:
        return name in self._recipe["needs"]

    def input(self, name: str) -> storage.Folder:
        return storage.Folder(Path(self._recipe["needs"][name]["output"]).parent)

    def save(self, files: storage.Files) -> None:
        """Write files beside the output."""
        folder = self.output.parent.relative_to(RESULTS)
        self.publish({(folder / name).as_posix(): content for name, content in files.items()})

    def publish(self, files: storage.Files) -> None:
        """Write files under results/, and the recipe last: a job that is cut short is never taken as done."""
        record = record_path(self.output)
        if changed := [path for path, digest in self._recipe["raw_files"].items() if file_digest(Path(path)) != digest]:
            raise NetformError(f"{changed[0]}: the file changed during the run. Run again.")
        storage.write(record, {"recipe": None, "files": dict.fromkeys(files)})
        for name, content in files.items():
            storage.write(RESULTS / name, content)
        digests, seconds = (
            {name: file_digest(RESULTS / name) for name in files},
            round(time.monotonic() - self._started, 1),
        )
        storage.write(record, {"recipe": self._recipe, "files": digests, "seconds": seconds})

    def __enter__(self) -> Self:
        # BLAS threads would fight netform's own, and make the last digits depend on the cores.
        os.environ["OPENBLAS_NUM_THREADS"] = os.environ["MKL_NUM_THREADS"] = "1"
        threadpool_limits(1)
        for name in read_record(self.output)["files"]:
            (RESULTS / name).unlink(missing_ok=True)
        record_path(self.output).unlink(missing_ok=True)
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        gc.freeze()  # the process is about to end, and collecting its garbage would take longer than many jobs
        if not isinstance(error, Exception):
            return
        name = "_".join(self.output.parts[1:])
        message = str(error)
        if not isinstance(error, NetformError):
            storage.write(LOGS / f"{name}.log", "".join(traceback.format_exception(error)))
            cause = repr(error).split("\\n")[0][:200]
            message = f"{self.output} failed with {cause}. The details are in {LOGS / name}.log"
        elif "analysis" in self._recipe["settings"] and "name" in self.arguments:
            message = f"analysis {self.arguments['name']!r}: {message}"
        storage.write(ERRORS / name, message)
        sys.exit(1)
