"""Compiled kernels, and the threads that run them."""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba
from tqdm import tqdm

from netform.base.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")
_REORDER = {"reassoc", "contract", "nsz"}


def _compile(function: Function, **options: Any) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    compiled._cache = KernelCache(function)  # what `cache=True` would do, with netform's folder and lock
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
    if progress and len(items) > 7:
        results = tqdm(results, progress, len(items), delay=3, leave=False, disable=None)  # None: only on a terminal
    yield from results


def _threaded(work: Callable[[Item], Result], items: Sequence[Item], threads: int) -> Iterator[Result]:
    with ThreadPoolExecutor(threads) as pool:
        pending: deque[Future[Result]] = deque()
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > 16 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
