"""The process behind each of netform's rules: it runs the script, writes its files whole, and records them.

The rule's parameters arrive on standard input, as one JSON object to a line, since they can outgrow a command line.
"""

import contextlib
import gc
import json
import os
import runpy
import sys
import time
import traceback
from pathlib import Path

from netform.base import storage
from netform.base.errors import NetformError, listing
from netform.base.sources import code_digest, code_in_use
from netform.jobs import run_id
from netform.jobs.step import Step
from netform.study.environment import code_roots, library_versions, script_of
from netform.study.layout import STATE, error_file, spelling
from netform.study.records import Record, digest, digests, files_once_written, raw_files_of, record_path, signature

_INTERRUPTED = 130  # the shell's status for Ctrl-C


def _write(step: Step, files: storage.Files) -> None:
    """Each under a temporary name, so that none is replaced until all are ready."""
    if mismatched := files.keys() ^ set(step.output_names):
        raise RuntimeError(f"the script and its rule disagree on {listing(sorted(mismatched))}")
    with contextlib.ExitStack() as renames:
        for path in map(Path, step.outputs):
            storage.write_in_place(renames.enter_context(storage.replacing(path)), files[path.name])
        run_id.require_current()
        # With another model, an analysis has other files.
        for old in set(files_once_written(step.outputs[0])) - set(step.outputs):
            if old.startswith("results/") and ".." not in Path(old).parts:
                Path(old).unlink(missing_ok=True)
        record_path(step.outputs[0]).unlink(missing_ok=True)


def perform(step: Step) -> None:
    """The record comes last, so a job that is cut short is never taken as done."""
    started, recipe = time.monotonic(), step.recipe
    roots, raw = code_roots(recipe["step"], recipe["modules"]), raw_files_of(recipe)
    watched = {str(path): signature(path) for path in [*map(Path, raw), *code_in_use(roots)]}
    if (code_digest(roots), library_versions()) != (recipe["code"], recipe["libraries"]):
        raise NetformError("netform's code or a library changed during the run. Run again.")
    for path, pinned in recipe["pins"].items():
        if digest(spelling(path)) != pinned:
            raise NetformError(
                f"{path}: missing, or its SHA-256 is not the config's. Replace the file, or change `sha256`."
            )
    raw_files = digests(raw)
    inputs = digests(path for name, paths in step.inputs.items() if name != "raw" for path in paths)

    files = runpy.run_path(str(script_of(recipe["step"])))["run"](step)

    if changed := [path for path, before in watched.items() if signature(path) != before]:
        raise NetformError(f"{changed[0]}: the file changed during the run. Run again.")
    _write(step, files)
    seconds = round(time.monotonic() - started, 1)
    Record(recipe, raw_files, inputs | digests(step.also_read), digests(step.outputs), seconds).save()


def _explain(step: Step, error: Exception) -> str:
    """One line for the console. A fault of netform's own also leaves its traceback in a log."""
    output = step.outputs[0]
    if isinstance(error, NetformError):
        return f"analysis {step.wildcards['analysis']!r}: {error}" if "analysis" in step.wildcards else str(error)
    if isinstance(error, MemoryError):
        return f"{output}: the job ran out of memory. Use fewer --cores, or raise the limit."
    log = STATE / "logs" / f"{error_file(output).name}.log"
    storage.write(log, "".join(traceback.format_exception(error)))
    cause = repr(error).split("\\n")[0][:200]
    return f"{output} failed (the traceback is in {log}): {cause}"


def main() -> int:
    # BLAS threads would fight netform's own, and make the last digits depend on the cores.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "GOTO_NUM_THREADS"):
        os.environ[variable] = "1"
    # Importing pandas or numba makes many lasting objects, and the collector would search them over and over.
    gc.set_threshold(200_000)
    step = Step(**{name: value for line in sys.stdin for name, value in json.loads(line).items()})
    try:
        perform(step)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except run_id.SupersededError:
        return 1
    except Exception as error:
        storage.write(error_file(step.outputs[0]), _explain(step, error))
        return 1
    return 0


if __name__ == "__main__":
    status = main()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)  # all is on disk, and unloading the libraries would take longer than many jobs
