"""Eight doubles as one value, for kernels whose inner loops are too short for the compiler to vectorise well.

    load(array, (row, at))           the eight numbers from array[row, at] on: a *strip*
    store(array, (row, at), strip)   puts eight numbers there
    splat(x)                         x eight times
    total(strip)                     the sum of the eight
    + − * /                          lane by lane

To check a formula in a kernel, read `load` and `store` as indexing, and `splat(x)` as x. The rest of this file only
teaches them to numba. LLVM maps a strip to whatever vector registers the machine has. Nothing here checks bounds.
"""

import math
import operator
from collections.abc import Callable, Sequence

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic, models, overload, register_model

from netform.base.arrays import Array
from netform.base.compiled import helper

LANES = 8
_DOUBLE_BYTES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INT = ir.IntType(32)

# numba calls an intrinsic with its arguments' types, and wants a signature and a function that writes the LLVM code.
_Writer = Callable[[BaseContext, ir.IRBuilder, Signature, Sequence[ir.Value]], ir.Value]
_Definition = tuple[Signature, _Writer]


class _StripType(types.Type):
    def __init__(self) -> None:
        super().__init__("lanes")


@register_model(_StripType)
class _StripModel(models.PrimitiveModel):
    def __init__(self, manager: object, kind: _StripType) -> None:
        super().__init__(manager, kind, _VECTOR)


_STRIP = _StripType()


def _address(context: BaseContext, builder: ir.IRBuilder, call: Signature, values: Sequence[ir.Value]) -> ir.Value:
    """Of the strip that starts at `array[index]`, where these are the call's first two arguments."""
    array_type, index_types = call.args[:2]
    array = context.make_array(array_type)(context, builder, values[0])
    index = [
        context.cast(builder, position, position_type, types.intp)
        for position, position_type in zip(cgutils.unpack_tuple(builder, values[1]), index_types, strict=True)
    ]
    first = cgutils.get_item_pointer(context, builder, array_type, array, index)
    return builder.bitcast(first, _VECTOR.as_pointer())


@intrinsic
def load(_: object, array: types.Array, index: types.Tuple) -> _Definition:
    def write(context: BaseContext, builder: ir.IRBuilder, call: Signature, values: Sequence[ir.Value]) -> ir.Value:
        return builder.load(_address(context, builder, call, values), align=_DOUBLE_BYTES, typ=_VECTOR)

    return _STRIP(array, index), write


@intrinsic
def store(_: object, array: types.Array, index: types.Tuple, strip: _StripType) -> _Definition:
    def write(context: BaseContext, builder: ir.IRBuilder, call: Signature, values: Sequence[ir.Value]) -> None:
        builder.store(values[2], _address(context, builder, call, values), align=_DOUBLE_BYTES)

    return types.void(array, index, strip), write


@intrinsic
def splat(_: object, number: types.Float) -> _Definition:
    def write(context: BaseContext, builder: ir.IRBuilder, call: Signature, values: Sequence[ir.Value]) -> ir.Value:
        in_first_lane = builder.insert_element(_VECTOR(ir.Undefined), values[0], _INT(0))
        return _pick_lanes(builder, in_first_lane, [0] * LANES)

    return _STRIP(types.float64), write


@intrinsic
def total(_: object, strip: _StripType) -> _Definition:
    def write(context: BaseContext, builder: ir.IRBuilder, call: Signature, values: Sequence[ir.Value]) -> ir.Value:
        sums = values[0]
        for half in (4, 2, 1):
            lower = _pick_lanes(builder, sums, range(half))
            upper = _pick_lanes(builder, sums, range(half, 2 * half))
            sums = builder.fadd(lower, upper)
        return builder.extract_element(sums, _INT(0))

    return types.float64(strip), write


def _pick_lanes(builder: ir.IRBuilder, vector: ir.Value, lanes: Sequence[int]) -> ir.Value:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_INT, len(lanes))(list(lanes)))


def _define(operation: Callable[..., object], instruction: str) -> None:
    """Have an operator on two strips stand for one of LLVM's instructions."""

    @intrinsic
    def apply(_: object, left: _StripType, right: _StripType) -> _Definition:
        def write(context: BaseContext, builder: ir.IRBuilder, call: Signature, values: Sequence[ir.Value]) -> ir.Value:
            return getattr(builder, instruction)(*values, flags=["contract"])

        return _STRIP(left, right), write

    @overload(operation)
    def on_strips(left, right):  # type: ignore[no-untyped-def]  # numba wants both signatures alike
        if left == right == _STRIP:
            return lambda left, right: apply(left, right)


_define(operator.add, "fadd")
_define(operator.iadd, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


@helper
def whole_strips(count: int) -> int:
    """The count, rounded up to a multiple of eight."""
    return (count + LANES - 1) // LANES * LANES


def aligned_zeros(*shape: int) -> Array:
    """Zeros that start on a cache line, so that no strip straddles two."""
    count = math.prod(shape)
    block = np.zeros(count + LANES)
    start = -block.ctypes.data // _DOUBLE_BYTES % LANES
    return block[start : start + count].reshape(shape)
