"""Compiled kernels with a safe disk cache, and the threads that run them."""

import inspect
import os
import tempfile
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from filelock import FileLock
from numba.core import event
from tqdm import tqdm

from netform.sources import code_digest

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")
_REORDER = {"reassoc", "contract", "nsz"}


def _cache_root() -> Path:
    root = Path(os.environ.get("NETFORM_CACHE") or platformdirs.user_cache_dir("netform"))
    try:
        root.mkdir(parents=True, exist_ok=True)
    except OSError:
        return Path(tempfile.mkdtemp(prefix="netform-"))
    return root


CACHE = _cache_root()


class _OneCompilerAtATime(event.Listener):
    """Jobs that meet a cold cache together wait for the first, and so never write to it at once."""

    def __init__(self) -> None:
        self._make_lock()
        os.register_at_fork(after_in_child=self._make_lock)  # a lock cannot be inherited

    def _make_lock(self) -> None:
        self.lock = FileLock(CACHE / "compile.lock")

    def on_start(self, _: event.Event) -> None:
        self.lock.acquire()

    def on_end(self, _: event.Event) -> None:
        self.lock.release()


event.register("numba:compiler_lock", _OneCompilerAtATime())


def _compile(function: Function, **options: Any) -> Function:
    # numba's own cache misses edits to helpers in other files, so the folder is named after all the code in use.
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(CACHE / code_digest([Path(inspect.getfile(function))])[:16])
    try:
        compiled = numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    finally:
        numba.config.CACHE_DIR = previous
    # Called from another kernel, it would be compiled anew for each integer constant and width.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda kinds, keywords: resolve(tuple(map(_widened, kinds)), keywords)
    return cast(Function, compiled)


def _widened(kind: numba.types.Type) -> numba.types.Type:
    return numba.int64 if isinstance(kind, numba.types.Integer) and kind.signed else numba.types.unliteral(kind)


def kernel(function: Function) -> Function:
    """Compile a function that runs without the interpreter lock."""
    return _compile(function)


def vector_kernel(function: Function) -> Function:
    """A kernel whose sums may be reordered, which lets the compiler use vector instructions."""
    return _compile(function, fastmath=_REORDER)


def helper(function: Function) -> Function:
    """A vector kernel that allocates nothing, and so skips the reference counting that short calls would drown in."""
    return _compile(function, fastmath=_REORDER, _nrt=False)


def in_parallel(
    work: Callable[[Item], Result], items: Sequence[Item], threads: int, progress: str | None = None
) -> Generator[Result, None, None]:
    """Results in the order of the items, so sums do not depend on the threads. Long runs show a progress bar."""
    results = map(work, items) if threads == 1 or len(items) == 1 else _threaded(work, items, threads)
    yield from tqdm(results, progress, len(items), delay=3, leave=False) if progress and len(items) > 7 else results


def _threaded(work: Callable[[Item], Result], items: Sequence[Item], threads: int) -> Iterator[Result]:
    with ThreadPoolExecutor(threads) as pool:
        pending: deque[Future[Result]] = deque()
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > 16 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
