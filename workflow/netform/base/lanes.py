"""Eight doubles as one value, for kernels whose inner loops are too short for the compiler to vectorise well.

LLVM maps the value to whatever vector registers the machine has. Nothing here checks bounds.
"""

import math
import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

LANES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _Lanes()


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind, places = signature.args[0], cgutils.unpack_tuple(builder, arguments[1])
    places = [
        context.cast(builder, place, each, types.intp) for place, each in zip(places, signature.args[1], strict=True)
    ]
    array = context.make_array(kind)(context, builder, arguments[0])
    return builder.bitcast(cgutils.get_item_pointer(context, builder, kind, array, places), _VECTOR.as_pointer())


def _load(_: Any, array: Any, index: Any) -> Any:
    """The eight values that start at `array[index]`."""
    return _LANES(array, index), lambda *call: call[1].load(_address(*call), align=8, typ=_VECTOR)


def _store(_: Any, array: Any, index: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.void(array, index, values), generate


def _splat(_: Any, value: Any) -> Any:
    """One number in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_VECTOR(ir.Undefined), arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    return _LANES(types.float64), generate


def _total(_: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, width = arguments[0], LANES
        while (width := width // 2) > 0:
            halves = (ir.VectorType(ir.IntType(32), width)(list(range(at, at + width))) for at in (0, width))
            vector = builder.fadd(*(builder.shuffle_vector(vector, vector, half) for half in list(halves)))
        return builder.extract_element(vector, ir.IntType(32)(0))

    return types.float64(values), generate


def _define(operation: Any, instruction: str) -> None:
    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(*arguments, flags=["contract"])

        return _LANES(left, right), generate

    @overload(operation)
    def on_lanes(left, right):  # type: ignore[no-untyped-def]  # numba wants both signatures alike
        if left == right == _LANES:
            return lambda left, right: apply(left, right)


for _operation, _instruction in {
    "add": "fadd",
    "iadd": "fadd",
    "sub": "fsub",
    "mul": "fmul",
    "truediv": "fdiv",
}.items():
    _define(getattr(operator, _operation), _instruction)

load, store, splat, total = (intrinsic(function) for function in (_load, _store, _splat, _total))


def aligned_zeros(*shape: int) -> Any:
    """Zeros that start on a cache line, so that no strip straddles two."""
    count = math.prod(shape)
    block = np.zeros(count + LANES)
    start = -block.ctypes.data // 8 % LANES
    return block[start : start + count].reshape(shape)
