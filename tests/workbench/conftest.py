"""The workbench on the workflow's finished run, and on a small land line."""

from dataclasses import replace

import numpy as np
import pytest

from tests.browser import chromium  # noqa: F401
from tests.processing.conftest import arrival, empty_line, noise  # noqa: F401
from tests.workflow.conftest import Project, done, finished, inputs, made_once, snakemake, unstarted  # noqa: F401
from vtiflow.io.seismic import write_line
from vtiflow.workbench.server import application
from vtiflow.workbench.session import Session

TOKEN = "the-token"
REFLECTIONS = {0.35: 1900, 0.6: 2200, 0.9: 2500}
"""The stacking velocity of each of the land line's times."""
LAND_CASE = """\
# My line
inputs:
  seismic: line.sgy  # as it came from the crew
until: time_processing
time_processing: {crs: false, dmo: false, inside_mute: false}
report: {dpi: 50}
"""


class Caller:
    """Makes the page's calls, without a socket."""

    def __init__(self, folder):
        self.client = application(Session(folder), TOKEN).test_client()

    def __call__(self, call, /, status=200, **arguments):
        answer = self.client.post(f"/api/{call}", json=arguments, headers={"X-Token": TOKEN})
        assert answer.status_code == status, answer.json
        return answer.json

    def rows(self, table):
        return {tuple(each["key"]): each["rows"] for each in self("table", name=table)["changes"]}

    def save(self, status=200, version=None, **tables):
        known = self("status")["tables"]
        edits = {
            name: {
                "version": version or known[name]["version"],
                "changes": [{"key": key, "rows": rows} for key, rows in changes.items()],
            }
            for name, changes in tables.items()
        }
        return self("save", status, edits=edits)


@pytest.fixture(scope="session")
def looking(finished):  # noqa: F811
    """For calls that change nothing."""
    return Caller(finished.out)


@pytest.fixture
def editing(done):  # noqa: F811
    return Caller(done.out)


@pytest.fixture(scope="session")
def land(made_once, empty_line, arrival, noise):  # noqa: F811
    """A land line on a slope, run through time processing. Tests copy it."""

    def run(folder):
        line = empty_line(np.arange(14) * 60, np.arange(-600, 620, 30), 1.2, marine=False)
        headers, offset = line.headers, line.headers.offset
        ends = ("source", "receiver")
        heights = {f"{end}_elevation": 100 + getattr(headers, f"{end}_x") / 200 for end in ends}
        traces = sum(arrival(line, np.hypot(time, offset / speed)) for time, speed in REFLECTIONS.items())
        traces += 3 * arrival(line, 0.05 + abs(offset) / 1700) + noise(line, 0.02)
        folder.mkdir()
        write_line(folder / "line.sgy", replace(line, traces=traces, headers=replace(headers, **heights)), "")
        (folder / "case.yaml").write_text(LAND_CASE.replace("line.sgy", str(folder / "line.sgy")))
        Project(folder).run("--cores", 1)

    return Project(made_once("land", run))
