import numpy as np
import pytest

from vtiflow.core._axis import Axis
from vtiflow.core._survey import Survey


@pytest.fixture(scope="session")
def survey():
    """CDP 101 to 1100 at 12.5 m."""
    x = Axis(0, 12.5, 1000)
    return Survey(x, 101 + np.arange(1000), 512_000 + 0.6 * x.values, 9_310_000 + 0.8 * x.values, True, 3000)


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """Saves text or bytes as a file. It is not made afresh for each example of a property test."""
    folder = tmp_path_factory.mktemp("saved")

    def save(content, name="table.csv", encoding="utf-8"):
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return folder / name

    return save
