"""Nothing in the chain depends on the size of the line."""

import json
import shutil

import numpy as np
import pytest
import segyio
import yaml
from segyio import TraceField

from vtiflow import open_results

LENGTH, VELOCITY = 1 / 50, 1 / 8


def write_scaled(source, target):
    shutil.copy(source, target)
    with segyio.open(target, "r+", ignore_geometry=True) as file:
        interval = round(file.bin[segyio.BinField.Interval] * LENGTH / VELOCITY)
        file.bin[segyio.BinField.Interval] = interval
        axes = [
            (TraceField.SourceX, TraceField.GroupX, TraceField.CDP_X),
            (TraceField.SourceY, TraceField.GroupY, TraceField.CDP_Y),
        ]
        origins = [file.header[0][fields[0]] for fields in axes]
        for header in file.header:
            metre = -header[TraceField.SourceGroupScalar]
            header.update(
                {
                    field: round((header[field] - origin) / metre * LENGTH * 10_000)
                    for fields, origin in zip(axes, origins, strict=True)
                    for field in fields
                }
                | {
                    TraceField.SourceGroupScalar: -10_000,
                    TraceField.offset: round(header[TraceField.offset] * LENGTH),
                    TraceField.TRACE_SAMPLE_INTERVAL: interval,
                    TraceField.SourceWaterDepth: round(header[TraceField.SourceWaterDepth] * LENGTH),
                    TraceField.GroupWaterDepth: round(header[TraceField.GroupWaterDepth] * LENGTH),
                }
            )


@pytest.mark.slow
def test_a_line_fifty_times_smaller_and_eight_times_slower_gives_the_same_image(fresh, finished, inputs):
    write_scaled(inputs["seismic"], fresh.folder / "small.sgy")
    case = {"inputs": {"seismic": "small.sgy"}, "prepare": {"marine": True}, "report": {"dpi": 50}}
    (fresh.folder / "case.yaml").write_text(yaml.safe_dump(case))
    fresh.run()
    summary = json.loads((fresh.out / "deliverables" / "summary.json").read_text())
    assert summary["verdict"]["status"] == "sound"
    large, small = (open_results(project.out)["psdm_vti_in_time"] for project in (finished, fresh))
    middle = slice(len(large.x) // 4, 3 * len(large.x) // 4)
    times = small.vertical * VELOCITY / LENGTH
    enlarged = [np.interp(large.vertical, times, column) for column in small.values[middle]]
    assert np.corrcoef(np.ravel(enlarged), large.values[middle].ravel())[0, 1] > 0.95
    speeds = []
    for project, size in ((finished, 1), (fresh, LENGTH)):
        vp0, delta = (open_results(project.out)[name] for name in ("vp0", "delta"))
        samples = vp0.vertical.searchsorted(size * np.array([100, 300, 550]))
        speeds.append((vp0.values * np.sqrt(1 + 2 * delta.values))[middle, samples].mean(0))
    assert speeds[1] / VELOCITY == pytest.approx(speeds[0], rel=0.03)
