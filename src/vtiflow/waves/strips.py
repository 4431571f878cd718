"""Grids in strips, and the difference operators on them.

A grid is stored as upright strips, sixteen columns wide, and loops run down a strip. The neighbours above and
below were then just read, and those on either side come from three whole cache lines, shifted in registers.
"""

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from vtiflow._runtime import Array
from vtiflow._runtime.lanes import FUSED, LANES, LANES_TYPE, in_every_lane, lanes_pointer, shuffled


def unfolded(strips: Array) -> Array:
    """An array in strips, ``[strip, z, lane]``, as ``[z, x]``."""
    return strips.transpose(1, 0, 2).reshape(strips.shape[1], -1)


def in_strips(values: Array) -> Array:
    """The reverse of ``unfolded``. The last column is repeated to fill the last strip."""
    filled = np.pad(values, ((0, 0), (0, -values.shape[1] % LANES)), "edge")
    return filled.reshape(len(values), -1, LANES).transpose(1, 0, 2)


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
                    pointer = lanes_pointer(context, builder, kind, array, builder.add(start, shift))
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
                return shuffled(builder, *pair, range(first, first + LANES))

            reach, total = weights.count // 2, None
            for k, weight in enumerate(cgutils.unpack_tuple(builder, values[3])):
                if weights.count % 2:
                    term = sample(sense * (k - reach))
                elif k >= reach:
                    pair = sample(sense * (k - reach + 1)), sample(sense * (reach - k))
                    term = getattr(builder, pairing)(*pair)
                else:
                    continue
                term = builder.fmul(in_every_lane(builder, weight), term, flags=FUSED)
                total = term if total is None else builder.fadd(total, term, flags=FUSED)
            return total if sense > 0 else builder.fneg(total)

        return LANES_TYPE(field, types.intp, pitch, weights, factor, types.intp), build

    return apply


ahead, behind, halfway = _stencil(1), _stencil(-1), _stencil(1, "fadd")
