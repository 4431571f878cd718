"""The cache of compiled kernels."""

import os
import subprocess
import sys

KERNEL = """
from vtiflow._runtime import kernel

@kernel()
def halve(value):
    return value / 2

print(halve(3), halve(3.0), sum(halve.stats.cache_hits.values()))
"""


def test_copies_of_the_code_share_kernels_and_other_processors_do_not(tmp_path):
    def hits(copy, **environment):
        (tmp_path / copy).mkdir()
        (script := tmp_path / copy / "halve.py").write_text(KERNEL)
        environment = os.environ | environment | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        *halves, count = subprocess.check_output([sys.executable, script], env=environment, text=True).split()
        assert halves == ["1.5", "1.5"]
        return int(count)

    assert hits("first") == 0
    assert hits("other_processor", NUMBA_CPU_NAME="generic") == 0
    assert hits("second") == 2
    assert len(list((tmp_path / "cache").rglob("*.nbc"))) == 4
    assert not list((tmp_path / "cache").rglob("*.nbi"))  # numba's index, in which two writers can clash
