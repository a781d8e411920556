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
from collections.abc import Iterable
from pathlib import Path

from netform.base import storage
from netform.base.errors import NetformError, listing
from netform.base.sources import code_digest, code_in_use
from netform.jobs import run_id
from netform.jobs.step import Step
from netform.study.digests import digest, digests, signature
from netform.study.environment import code_roots, library_versions, script_of
from netform.study.explanations import Explanation, explanation_of
from netform.study.layout import STATE, error_file, spelling
from netform.study.recipe import Recipe
from netform.study.records import Record, files_once_written, raw_files_of, record_path

_INTERRUPTED = 130  # the shell's status for Ctrl-C
_BLAS_THREADS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "GOTO_NUM_THREADS")
_NEW_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_LONGEST_CAUSE = 200


def main() -> int:
    """Returns the process's status. A failure leaves its cause in a file, for the console to end on."""
    # BLAS threads would fight netform's own, and make the last digits depend on the cores.
    for variable in _BLAS_THREADS:
        os.environ[variable] = "1"
    # Importing pandas or numba makes many lasting objects, and the collector would search them over and over.
    gc.set_threshold(_NEW_OBJECTS_BETWEEN_COLLECTIONS)
    step = _read_step(sys.stdin)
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


def _read_step(lines: Iterable[str]) -> Step:
    """Each line has some of the step's fields."""
    fields = {}
    for line in lines:
        fields.update(json.loads(line))
    recipe = Recipe(**fields.pop("recipe"))
    return Step(recipe, **fields)


def perform(step: Step) -> None:
    """The record comes last, so a job that is cut short is never taken as done."""
    started = time.monotonic()
    recipe = step.recipe
    raw_paths = raw_files_of(recipe)
    roots = code_roots(recipe.step, recipe.modules)
    # Taken before anything is hashed, so that no edit can fall between a file's hash and its use.
    signatures = {path: signature(path) for path in [*map(Path, raw_paths), *code_in_use(roots)]}
    if code_digest(roots) != recipe.code or library_versions() != recipe.libraries:
        raise NetformError("netform's code or a library changed during the run. Run again.")
    _check_pins(recipe)
    raw_files = digests(raw_paths)
    inputs = digests(_inputs_other_than_raw(step))

    script = runpy.run_path(str(script_of(recipe.step)))
    files = script["run"](step)

    for path, before in signatures.items():
        if signature(path) != before:
            raise NetformError(f"{path}: the file changed during the run. Run again.")
    _write(step, files)
    seconds = round(time.monotonic() - started, 1)
    Record(recipe, raw_files, inputs | digests(step.also_read), digests(step.outputs), seconds).save()


def _check_pins(recipe: Recipe) -> None:
    for path, pinned in recipe.pins.items():
        if digest(spelling(path)) != pinned:
            raise NetformError(
                f"{path}: missing, or its SHA-256 is not the config's. Replace the file, or change `sha256`."
            )


def _inputs_other_than_raw(step: Step) -> list[str]:
    inputs = []
    for name, paths in step.inputs.items():
        if name != "raw":
            inputs += paths
    return inputs


def _write(step: Step, files: storage.Files) -> None:
    """Each under a temporary name, so that none is replaced until all are ready."""
    if mismatched := set(files).symmetric_difference(step.output_names):
        raise RuntimeError(f"the script and its rule disagree on {listing(sorted(mismatched))}")
    with contextlib.ExitStack() as renames:
        for path in map(Path, step.outputs):
            temporary = renames.enter_context(storage.replacing(path))
            storage.write_in_place(temporary, files[path.name])
        run_id.require_current()
        _remove_former_outputs(step)
        record_path(step.outputs[0]).unlink(missing_ok=True)


def _remove_former_outputs(step: Step) -> None:
    """With another model, an analysis has other files. Whatever a record says, nothing outside results/ is removed."""
    former = set(files_once_written(step.outputs[0])) - set(step.outputs)
    for path in former:
        if path.startswith("results/") and ".." not in Path(path).parts:
            Path(path).unlink(missing_ok=True)


def _explain(step: Step, error: Exception) -> Explanation:
    """A fault of netform's own also leaves its traceback in a log."""
    output = step.outputs[0]
    if isinstance(error, NetformError):
        return explanation_of(error, step.recipe.wildcards)
    if isinstance(error, MemoryError):
        return Explanation(f"{output}: the job ran out of memory. Use fewer --cores, or raise the limit.")
    log = STATE / "logs" / f"{error_file(output).name}.log"
    storage.write(log, "".join(traceback.format_exception(error)))
    first_line = repr(error).split("\\n")[0]  # `repr` spells a line break out
    return Explanation(f"{output} failed (the traceback is in {log}): {first_line[:_LONGEST_CAUSE]}")


if __name__ == "__main__":
    status = main()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)  # all is on disk, and unloading the libraries would take longer than many jobs
