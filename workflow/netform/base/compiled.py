"""The decorators that compile a function with numba, and keep the result between runs."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

from netform.base.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., object])
# LLVM may reorder sums, fuse a product with a sum, and ignore the sign of zero. NaN and infinity keep their rules.
_REORDER = {"reassoc", "contract", "nsz"}


def kernel(function: Function) -> Function:
    """Compile a function that runs without the interpreter lock.

    A long one that Python calls must return no named tuple: numba crashes in making it after a Ctrl-C.
    """
    return _compile(function)


def vector_kernel(function: Function) -> Function:
    """A kernel whose sums may be reordered, which lets the compiler use vector instructions."""
    return _compile(function, fastmath=_REORDER)


def helper(function: Function) -> Function:
    """A vector kernel that allocates nothing, and so skips the reference counting that short calls would drown in.

    It must return no array, since its caller would then free one that is still in use.
    """
    return _compile(function, fastmath=_REORDER, _nrt=False)


def _compile(function: Function, **options: object) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    compiled._cache = KernelCache(function)  # what `cache=True` would do, with netform's folder and lock
    # Called from another kernel, it would be compiled anew for each integer constant and width.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda kinds, keywords: resolve(tuple(map(_widened, kinds)), keywords)
    return cast(Function, compiled)


def _widened(kind: numba.types.Type) -> numba.types.Type:
    if isinstance(kind, numba.types.Integer) and kind.signed:
        return numba.int64
    return numba.types.unliteral(kind)
