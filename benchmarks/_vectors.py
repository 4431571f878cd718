"""Count the vector arithmetic in the hot loops' machine code. Needs an empty ``NUMBA_CACHE_DIR``."""

import re
import sys

import numpy as np
from _long_line import long_case

from vtiflow.data import Axis
from vtiflow.migration.kirchhoff import migrate_depth, sum as _sum
from vtiflow.traveltime import tables as _tables

HOT = (_tables._step, _sum._low_passed_copies, _sum._leg, _sum._weight, _sum.spread)
PACKED = re.compile(
    r"^\s*(?:v?(?:add|sub|mul|div|sqrt|fn?m\w+)ps\s.*%([xyz]mm)|f\w+[\s.].*\.?(4s))", re.MULTILINE
)
BITS = {"4s": 128, "xmm": 128, "ymm": 256, "zmm": 512}

case = long_case(4, 8, 500, 2)
line = case.acquisition.blank_line()
earth = case.geology.earth(line.survey.x, Axis(0, 5, 40))
migrate_depth(line, earth, earth.x, offset_edges=np.array([0.0, 500.0]), aperture=500)
scalar = []
for loop in HOT:
    widths = [BITS[x86 or arm] for x86, arm in PACKED.findall(loop.inspect_asm(loop.signatures[0]))]
    widest = max(widths, default=0)
    print(f"{loop.__name__:22}{widths.count(widest):4} packed float instructions of {widest} bits")
    scalar += [] if widths else [loop.__name__]
sys.exit(f"Not vectorised: {', '.join(scalar)}" if scalar else 0)
