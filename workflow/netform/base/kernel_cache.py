"""Where compiled kernels are kept, and how the processes that share that folder take turns."""

import inspect
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

import psutil
from filelock import FileLock, Timeout
from numba.core import caching, event
from numba.core.base import BaseContext
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.typing import Signature

from netform.base.sources import code_digest, has_changed_since_first_seen
from netform.base.user_cache import cache_folder

# No kernel takes this long to compile, so a process that holds the lock for longer is stuck.
_LONGEST_WAIT_SECONDS = 120


CACHE = cache_folder()
_HOLDER = CACHE / "compile.pid"


def _holder_is_suspended() -> bool:
    try:
        return bool(psutil.Process(int(_HOLDER.read_text())).status() == psutil.STATUS_STOPPED)
    except (OSError, ValueError, psutil.Error):
        return False


class _OneCompilerAtATime(event.Listener):
    """Jobs that meet a cold cache together wait for the first, and so never write to it at once."""

    def __init__(self) -> None:
        self._start_afresh()
        if hasattr(os, "register_at_fork"):  # Windows has no fork
            os.register_at_fork(after_in_child=self._start_afresh)  # a lock cannot be inherited

    def _start_afresh(self) -> None:
        self.lock = FileLock(CACHE / "compile.lock")
        self._gave_up = False

    def on_start(self, _: event.Event) -> None:
        deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
        while not self._gave_up:
            try:
                self.lock.acquire(timeout=1, poll_interval=0.01)
            except Timeout:
                if _holder_is_suspended() or time.monotonic() > deadline:
                    self._give_up()
            else:
                if self.lock.lock_counter == 1:
                    _HOLDER.write_text(str(os.getpid()))
                return

    def _give_up(self) -> None:
        self._gave_up = True
        print(
            f"netform: a suspended or stuck run holds {self.lock.lock_file}. Going on without saving compiled code.",
            file=sys.stderr,
        )

    def on_end(self, _: event.Event) -> None:
        self.lock.release()


_TURNS = _OneCompilerAtATime()
event.register("numba:compiler_lock", _TURNS)


class _ByContent(caching.UserProvidedCacheLocator):
    """A folder named after a kernel's module and all the code that it imports.

    numba's own choice misses edits to helpers in other files, and compiles again when the project moves.
    """

    def __init__(self, function: Callable[..., object], file: str) -> None:
        super().__init__(function, file)
        digest = code_digest([Path(inspect.getfile(function))])[:16]
        # Compiled code imports its module by name when it is loaded, so a moved file needs a folder of its own.
        self._folder = CACHE / f"{function.__module__}-{digest}"

    def get_cache_path(self) -> str:
        return str(self._folder)

    @classmethod
    def from_function(cls, function: Callable[..., object], file: str) -> "_ByContent":
        return cls(function, file)


class _StoredByContent(caching.CompileResultCacheImpl):
    _locator_classes = (_ByContent,)


class KernelCache(caching.FunctionCache):
    """One kernel's compiled forms. Any process may read them; only the one that holds the lock writes."""

    _impl_class = _StoredByContent

    def load_overload(self, signature: Signature, target_context: BaseContext) -> CompileResult | None:
        # numba would first import all that it needs to compile, SciPy included, which takes longer than most fits.
        # Compiled code needs only its memory manager, and the keys that `hashing` registers when it is imported.
        import numba.cpython.hashing  # noqa: F401

        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, target_context)

    def save_overload(self, signature: Signature, compiled: CompileResult) -> None:
        # Code that was edited as the job started must not be kept under the name of the code before it.
        source = Path(inspect.getfile(self._py_func))
        if _TURNS.lock.is_locked and not has_changed_since_first_seen([source]):
            super().save_overload(signature, compiled)
