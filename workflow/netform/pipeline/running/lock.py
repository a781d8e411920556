"""One run at a time in a folder. Unlike Snakemake's own lock, this one ends with its process."""

import contextlib
import shutil

import psutil
from filelock import FileLock, Timeout

from netform.base.errors import NetformError
from netform.jobs import run_id
from netform.study.layout import ERRORS, RESULTS, STATE

_UNFINISHED = STATE / "run.unfinished"  # there while a run lasts, and after one that was killed


class RunLock:
    def __init__(self) -> None:
        self._lock: FileLock | None = None  # making one makes its folder, and a dry run writes nothing

    def acquire(self) -> None:
        """Also clears away whatever a run that was killed has left."""
        STATE.mkdir(parents=True, exist_ok=True)
        self._lock = FileLock(STATE / "run.lock")
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            raise NetformError("another run is using this folder. Wait for it to finish.") from None
        previous = run_id.latest()
        if previous and run_id.began_here(previous) and _UNFINISHED.exists():
            _stop_jobs_of(previous)
        run_id.claim()
        _UNFINISHED.touch()
        _remove_errors_and_partial_files()

    def release(self) -> None:
        if self._lock and self._lock.is_locked:
            _UNFINISHED.unlink(missing_ok=True)
            self._lock.release()


def _stop_jobs_of(run: str) -> None:
    """A scheduler that is killed alone leaves its jobs running, the user's own among them."""
    this_and_its_parents = {psutil.Process(), *psutil.Process().parents()}
    for process in psutil.process_iter():
        with contextlib.suppress(psutil.Error, OSError):  # it has ended, or is another user's
            if process not in this_and_its_parents and process.environ().get(run_id.VARIABLE) == run:
                process.kill()


def _remove_errors_and_partial_files() -> None:
    shutil.rmtree(ERRORS, ignore_errors=True)
    for partial in RESULTS.rglob(".*.partial"):  # see `storage.replacing`
        partial.unlink(missing_ok=True)
