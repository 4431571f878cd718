"""Sixteen samples as one value, for compiled loops.

Such values stay in the processor's vector registers, where a loop over arrays would pass through memory.
LLVM splits the sixteen lanes to suit any processor, so no C compiler is needed. Lanes take the four
arithmetic operators, ``abs``, ``math.sqrt`` and ``math.trunc``; ``<=`` and ``!=`` give ones and zeros.
"""

import math
import operator
import platform
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from vtiflow._runtime.arrays import Array

LANES = 16
"""Single-precision samples in a cache line, and in the widest vector register."""
_FLOAT, _WORD = ir.FloatType(), ir.IntType(32)
_VECTOR, _WORDS = ir.VectorType(_FLOAT, LANES), ir.VectorType(_WORD, LANES)
FUSED = ("contract",)
_FLUSH_TO_ZERO = 0x8040
"""The two bits of x86's control register that make denormal inputs and results count as zero."""


class _Lanes(types.Type):
    pass


LANES_TYPE = _Lanes("lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def aligned_zeros(*shape: int) -> Array:
    """Single-precision zeros that start on a cache line."""
    size = int(np.prod(shape))
    spare = np.zeros(size + LANES, np.float32)
    first = -(spare.ctypes.data // spare.itemsize) % LANES
    return spare[first : first + size].reshape(shape)


def lanes_pointer(context: Any, builder: Any, kind: Any, array: Any, at: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), _VECTOR.as_pointer())


def shuffled(builder: Any, first: Any, second: Any, lanes: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_WORD, LANES), list(lanes)))


def in_every_lane(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(ir.Constant(_VECTOR, None), value, _WORD(0))
    return shuffled(builder, first, first, [0] * LANES)


@intrinsic
def read(typing: Any, array: Any, at: Any) -> Any:
    """The sixteen samples of a contiguous ``array`` from its flat index ``at``. Nothing checks the bounds."""

    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(lanes_pointer(context, builder, array, *values), align=4)

    return LANES_TYPE(array, types.intp), build


@intrinsic
def write(typing: Any, array: Any, at: Any, lanes: Any) -> Any:
    """The reverse of ``read``."""

    def build(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(values[2], lanes_pointer(context, builder, array, *values[:2]), align=4)

    return types.void(array, types.intp, LANES_TYPE), build


@intrinsic
def write_indices(typing: Any, array: Any, at: Any, first: Any, second: Any) -> Any:
    """As ``write``, into 32-bit integers: the whole part of ``first`` plus that of ``second``."""

    def build(context: Any, builder: Any, _: Any, values: Any) -> None:
        whole = builder.add(*(builder.fptosi(lanes, _WORDS) for lanes in values[2:]))
        pointer = lanes_pointer(context, builder, array, *values[:2])
        builder.store(whole, builder.bitcast(pointer, _WORDS.as_pointer()), align=4)

    return types.void(array, types.intp, LANES_TYPE, LANES_TYPE), build


@intrinsic
def look_up(typing: Any, array: Any, first: Any, indices: Any, at: Any) -> Any:
    """The samples of ``array``, counted from ``first``, at sixteen ``indices`` from the even place ``at``.

    The loads are the limit, so the 32-bit indices are loaded in pairs. That beats the gather instruction.
    """

    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        long, lanes = ir.IntType(64), ir.Constant(_VECTOR, None)
        samples = builder.bitcast(lanes_pointer(context, builder, array, *values[:2]), _FLOAT.as_pointer())
        pairs = builder.bitcast(lanes_pointer(context, builder, indices, *values[2:]), long.as_pointer())
        for n in range(LANES // 2):
            # Were the load not atomic, LLVM would split it in two again.
            pair = builder.load_atomic(builder.gep(pairs, [long(n)]), "unordered", align=8)
            halves = builder.and_(pair, long(2**32 - 1)), builder.lshr(pair, long(32))
            for lane, index in enumerate(halves[:: 1 if sys.byteorder == "little" else -1], 2 * n):
                lanes = builder.insert_element(
                    lanes, builder.load(builder.gep(samples, [index])), _WORD(lane)
                )
        return lanes

    return LANES_TYPE(array, types.intp, indices, types.intp), build


@intrinsic
def prefetch(typing: Any, array: Any, at: Any) -> Any:
    """Ask for the cache line of a contiguous array's flat index ``at``. It need not lie within the array."""

    def build(context: Any, builder: Any, _: Any, values: Any) -> None:
        address = builder.bitcast(lanes_pointer(context, builder, array, *values), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, _WORD, _WORD, _WORD])
        ask = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(ask, [address, _WORD(0), _WORD(2), _WORD(1)])  # to read, into level two, as data

    return types.void(array, types.intp), build


@intrinsic
def repeated(typing: Any, number: Any) -> Any:
    """A single-precision ``number`` in every lane."""
    return LANES_TYPE(types.float32), lambda context, builder, _, values: in_every_lane(builder, values[0])


def _define_pair(function: Callable[..., Any], instruction: Callable[[Any, Any, Any], Any]) -> None:
    """Let a ``function`` of two numbers join lanes with lanes, or with a single-precision number."""

    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
            return instruction(builder, *(in_every_lane(builder, value) for value in values))

        return LANES_TYPE(left, right), build

    @overload(function, jit_options={"forceinline": True})
    def on_lanes(left, right):  # type: ignore[no-untyped-def]
        if LANES_TYPE in (left, right) and {left, right} <= {LANES_TYPE, types.float32}:
            return lambda left, right: apply(left, right)
        return None


def _define_single(function: Callable[..., Any], name: str) -> None:
    """Let a ``function`` of one number take lanes, by the ``name`` that LLVM has for it."""

    @intrinsic
    def apply(typing: Any, lanes: Any) -> Any:
        def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
            kind, whole_name = ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.{name}.v{LANES}f32"
            return builder.call(cgutils.get_or_insert_function(builder.module, kind, whole_name), values)

        return LANES_TYPE(lanes), build

    @overload(function, jit_options={"forceinline": True})
    def on_lanes(lanes):  # type: ignore[no-untyped-def]
        return (lambda lanes: apply(lanes)) if lanes == LANES_TYPE else None


def larger(left: Any, right: Any) -> Any:
    """The larger value in each lane, and ``right`` where either is NaN."""
    return np.where(left > right, left, right)


def smaller(left: Any, right: Any) -> Any:
    """The smaller value in each lane, and ``right`` where either is NaN."""
    return np.where(left < right, left, right)


_define_pair(operator.add, lambda builder, a, b: builder.fadd(a, b, flags=FUSED))
_define_pair(operator.sub, lambda builder, a, b: builder.fsub(a, b, flags=FUSED))
_define_pair(operator.mul, lambda builder, a, b: builder.fmul(a, b, flags=FUSED))
_define_pair(operator.truediv, lambda builder, a, b: builder.fdiv(a, b))
_define_pair(larger, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
_define_pair(smaller, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
_define_pair(operator.le, lambda builder, a, b: builder.uitofp(builder.fcmp_ordered("<=", a, b), _VECTOR))
_define_pair(operator.ne, lambda builder, a, b: builder.uitofp(builder.fcmp_ordered("!=", a, b), _VECTOR))
_define_single(abs, "fabs")
_define_single(math.sqrt, "sqrt")
_define_single(math.trunc, "trunc")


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
