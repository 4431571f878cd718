"""Sixteen samples as one value, for compiled loops, and the difference operators on them.

A grid is stored as upright strips, sixteen columns wide, and loops run down a strip. The neighbours above and
below were then just read, and those on either side come from three whole cache lines, shifted in registers.
LLVM splits the sixteen lanes to suit any processor, so no C compiler is needed.
"""

import operator
import platform
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from vtiflow._runtime import Array

LANES = 16
"""Single-precision samples in a cache line, and in the widest vector register."""
_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_WORD = ir.IntType(32)
_FUSED = ("contract",)
_FLUSH_TO_ZERO = 0x8040
"""The two bits of x86's control register that make denormal inputs and results count as zero."""


class _Lanes(types.Type):
    pass


_LANES = _Lanes("lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def aligned_zeros(*shape: int) -> Array:
    """Single-precision zeros that start on a cache line."""
    size = int(np.prod(shape))
    spare = np.zeros(size + LANES, np.float32)
    first = -(spare.ctypes.data // spare.itemsize) % LANES
    return spare[first : first + size].reshape(shape)


def unfolded(strips: Array) -> Array:
    """An array in strips, ``[strip, z, lane]``, as ``[z, x]``."""
    return strips.transpose(1, 0, 2).reshape(strips.shape[1], -1)


def in_strips(values: Array) -> Array:
    """The reverse of ``unfolded``. The last column is repeated to fill the last strip."""
    filled = np.pad(values, ((0, 0), (0, -values.shape[1] % LANES)), "edge")
    return filled.reshape(len(values), -1, LANES).transpose(1, 0, 2)


def _pointer(context: Any, builder: Any, kind: Any, array: Any, at: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), _VECTOR.as_pointer())


def _shuffled(builder: Any, first: Any, second: Any, lanes: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_WORD, LANES), list(lanes)))


def _in_every_lane(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(ir.Constant(_VECTOR, None), value, _WORD(0))
    return _shuffled(builder, first, first, [0] * LANES)


@intrinsic
def read(typing: Any, array: Any, at: Any) -> Any:
    """The sixteen samples of a contiguous ``array`` from its flat index ``at``. Nothing checks the bounds."""

    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_pointer(context, builder, array, *values), align=4)

    return _LANES(array, types.intp), build


@intrinsic
def write(typing: Any, array: Any, at: Any, lanes: Any) -> Any:
    """The reverse of ``read``."""

    def build(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(values[2], _pointer(context, builder, array, *values[:2]), align=4)

    return types.void(array, types.intp, _LANES), build


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    """Let an arithmetic operator join lanes with lanes, or with a single-precision number."""

    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
            return getattr(builder, instruction)(*(_in_every_lane(builder, v) for v in values), flags=_FUSED)

        return _LANES(left, right), build

    @overload(symbol, jit_options={"forceinline": True})
    def on_lanes(left, right):  # type: ignore[no-untyped-def]
        if _LANES in (left, right) and {left, right} <= {_LANES, types.float32}:
            return lambda left, right: apply(left, right)
        return None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")


def _stencil(sense: int, pairing: str = "fsub") -> Any:
    """A compiled ``(field, at, pitch, weights, factor, factor_at)``: Σ weight · field, at sixteen places.

    The sum runs along the line, through strips ``pitch`` apart, or downward if that is None. Unless
    ``factor`` is None, the field is first multiplied by it. An odd number of weights is centred on ``at``. An
    even number is centred half a sample further on, and mirrors itself by ``pairing``. A ``sense`` of −1
    gives minus the transpose.
    """

    @intrinsic
    def apply(typing: Any, field: Any, at: Any, pitch: Any, weights: Any, factor: Any, factor_at: Any) -> Any:
        def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
            def fetch(shift: Any) -> Any:
                def of(kind: Any, array: Any, start: Any) -> Any:
                    pointer = _pointer(context, builder, kind, array, builder.add(start, shift))
                    return builder.load(pointer, align=4)

                lanes = of(field, *values[:2])
                return lanes if factor == types.none else builder.fmul(lanes, of(factor, *values[4:]))

            index = values[1].type
            if pitch != types.none:
                before, here, after = (fetch(builder.mul(values[2], index(strip))) for strip in (-1, 0, 1))

            def sample(shift: int) -> Any:
                if pitch == types.none:
                    return fetch(index(shift * LANES))
                pair, first = ((here, after), shift) if shift >= 0 else ((before, here), LANES + shift)
                return _shuffled(builder, *pair, range(first, first + LANES))

            reach, total = weights.count // 2, None
            for k, weight in enumerate(cgutils.unpack_tuple(builder, values[3])):
                if weights.count % 2:
                    term = sample(sense * (k - reach))
                elif k >= reach:
                    pair = sample(sense * (k - reach + 1)), sample(sense * (reach - k))
                    term = getattr(builder, pairing)(*pair)
                else:
                    continue
                term = builder.fmul(_in_every_lane(builder, weight), term, flags=_FUSED)
                total = term if total is None else builder.fadd(total, term, flags=_FUSED)
            return total if sense > 0 else builder.fneg(total)

        return _LANES(field, types.intp, pitch, weights, factor, types.intp), build

    return apply


ahead, behind, halfway = _stencil(1), _stencil(-1), _stencil(1, "fadd")


def _control(builder: Any, name: str, slot: Any) -> None:
    address = builder.bitcast(slot, cgutils.voidptr_t)
    kind = ir.FunctionType(ir.VoidType(), [address.type])
    builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.x86.sse.{name}"), [address])


@intrinsic
def flush_denormals(typing: Any, wanted: Any) -> Any:
    """Set whether this thread takes denormal numbers as zero, and return whether it did.

    A wavefront has a fringe of them, on which many x86 processors slow down a hundredfold.
    """

    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        if platform.machine().lower() not in ("x86_64", "amd64"):
            return values[0]
        slot = cgutils.alloca_once(builder, _WORD)
        _control(builder, "stmxcsr", slot)
        before, bits = builder.load(slot), _WORD(_FLUSH_TO_ZERO)
        cleared = builder.and_(before, builder.not_(bits))
        builder.store(builder.select(values[0], builder.or_(before, bits), cleared), slot)
        _control(builder, "ldmxcsr", slot)
        return builder.icmp_unsigned("!=", before, cleared)

    return types.boolean(types.boolean), build
