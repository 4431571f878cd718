"""The workbench, worked with a mouse in a real browser."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml
from playwright.sync_api import expect

from tests.workbench.driving import choose, curve, drag, opened, picture, rerun, save, serving, settle
from tests.workflow.conftest import Project

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("workbench")]
MARKUP = '<img src=x onerror="alert(1)"> <b>top'


@pytest.fixture
def browser(chromium):
    """A test fails if a page's script fails, opens an alert or asks any other host."""
    context, faults = chromium.new_context(viewport={"width": 1300, "height": 760}), []
    context.set_default_timeout(60_000)
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("dialog", lambda box: (box.type == "beforeunload" or faults.append(box.message), box.accept()))
    context.on(
        "request",
        lambda asked: re.match(r"http://127\.0\.0\.1:|data:|blob:", asked.url) or faults.append(asked),
    )
    yield context
    context.close()
    assert faults == []


def delivered(project, name):
    return pd.read_csv(project.out / "deliverables" / f"{name}.csv")


def differences_from_the_command_line(project, *options, start=None):
    """The deliverables that differ when the saved tables are run from nothing, or from the run ``start``.

    That is done in the project's own place, since the summary names the tables by their paths.
    """
    by_page = Project(project.folder.rename(project.folder.with_name("by_page")))
    if start:
        start.copy(project.folder)
    shutil.copytree(by_page.out / "edits", project.out / "edits")
    shutil.copy(by_page.folder / "case.yaml", project.folder)
    project.run("--cores", 1, *options)
    return project.differences(by_page)


def test_every_kind_of_edit_is_run_as_the_command_line_runs_it(browser, land, tmp_path):
    project = land.copy(tmp_path / "project")
    with serving(project) as address:
        page = opened(browser, address, "gathers")
        record = int(page.input_value("#gather-number"))
        # Traces are counted from zero and are 30 m apart, and trace 20 is at the shot.
        for tool, points in {
            "kill": [(4, 0.8), (6, 0.8)],
            "reverse": [(9, 0.8)],
            "first_breaks": [(30, 0.21), (33, 0.27)],
            "top": [(34, 0.5), (40, 0.6)],
            "inside": [(20, 1.0), (24, 1.1)],
        }.items():
            choose(page, gather_tool=tool)
            drag(page, "record", *points)
        choose(page, gather_tool="kill")
        drag(page, "record", (12, 0.8))
        page.keyboard.press("Control+z")

        page.click("#tab-velocities")
        settle(page)
        cdp, flat, picks = (
            int(page.input_value("#cdp")),
            picture(page, "flattened"),
            curve(page, "semblance", "Picks"),
        )
        speed, time = picks[np.abs(picks[:, 1] - 0.6).argmin()]
        drag(page, "semblance", (speed, time), (speed + 100, time))
        assert picture(page, "flattened") != flat

        page.click("#tab-sections")
        page.fill("#horizon-name", MARKUP)
        page.click("#horizon-new")
        settle(page)
        drag(page, "section", (cdp - 25, 1.05), (cdp + 25, 1.05))
        expect(page.locator("#section .annotation-text", has_text=MARKUP)).to_have_count(1)

        old = picture(page, "section")
        assert "pick_velocities" in rerun(page, "has finished")
        expect(page.locator("#before")).to_be_enabled()
        new = picture(page, "section")
        page.locator("#before").click()
        expect(page.locator("#section .heading")).to_contain_text("BEFORE")
        assert len({new, picture(page, "section")}) == len({new, old}) == 2

    edits = delivered(project, "trace_edits").query("record == @record")
    assert edits[["channel", "action"]].values.tolist() == [
        [5, "kill"],
        [6, "kill"],
        [7, "kill"],
        [10, "reverse"],
    ]
    breaks = pd.read_csv(project.out / "edits/first_breaks.csv").set_index(["record", "channel"])["time_ms"]
    assert breaks[record].loc[31:34].tolist() == pytest.approx([210, 230, 250, 270], abs=5)
    mutes = delivered(project, "mutes").set_index(["kind", "offset_m"])["time_ms"]
    assert mutes["top"].loc[420:600].tolist() == pytest.approx([500, 600], abs=4)
    assert mutes["inside"].to_dict() == pytest.approx({0: 1000, 120: 1100}, abs=4)
    picked = pd.read_csv(project.out / "edits/velocities.csv").query("cdp == @cdp")
    assert np.interp(1000 * time, picked["twt_ms"], picked["vrms_m_s"]) == pytest.approx(speed + 100, abs=20)
    assert MARKUP in set(delivered(project, "horizons")["horizon"])
    case = (project.folder / "case.yaml").read_text()
    assert "# as it came from the crew" in case and len(yaml.safe_load(case)["inputs"]) == 6
    assert not differences_from_the_command_line(project)


def test_a_horizon_that_is_drawn_in_depth_is_run_as_the_command_line_runs_it(browser, done, finished):
    seabed = delivered(done, "horizons").query("horizon == 'seabed' and 140 <= cdp <= 160")["twt_ms"].mean()
    depth = 0.6 * 1500 * seabed / 2000  # in the water, whose velocity is known
    with serving(done) as address:
        page = opened(browser, address)
        drag(page, "section", (130, depth))
        expect(page.locator("#image-gather .heading")).to_contain_text(re.compile("CDP 1(2[6-9]|3[0-4])"))
        expect(page.locator("#readout")).to_contain_text(re.compile(r"Time .* Depth \S+ ± \S+ m .* ε .* δ"))
        choose(page, horizon="seabed")
        drag(page, "section", (148, depth), (152, depth))
        rerun(page, "has finished", through="time_processing")
    drawn = pd.read_csv(done.out / "edits/horizons.csv").query("horizon == 'seabed' and 148 <= cdp <= 152")
    assert drawn["twt_ms"].to_numpy() == pytest.approx(0.6 * seabed, rel=0.03) and len(drawn) > 1
    assert not differences_from_the_command_line(done, "--until", "time_processing", start=finished)


def test_a_second_tab_a_stopped_server_and_a_failed_run_lose_nothing(browser, land, tmp_path):
    project = land.copy(tmp_path / "project")

    def kill(page, trace):
        choose(page, gather_tool="kill")
        drag(page, "record", (trace, 0.8))

    def killed():
        return pd.read_csv(project.out / "edits/trace_edits.csv")["channel"].tolist()

    with serving(project) as address:
        first, second = (opened(browser, address, "gathers") for _ in range(2))
        kill(second, 1)
        kill(first, 2)
        save(first)
        first.close()
        expect(second.locator("#messages")).to_contain_text("trace_edits.csv changed on disk")
        save(second)
        assert killed() == [2, 3]
        kill(second, 3)
    expect(second.locator("#messages")).to_contain_text("The server has stopped")

    with serving(project, re.search(r":(\d+)", address)[1]) as address:
        page = opened(browser, address)
        expect(page.locator("#messages")).to_contain_text("left unsaved are back")
        second.close()
        save(page)
        assert killed() == [2, 3, 4]
        (project.folder / "typed.csv").write_text("kind,number,static_ms\nsorce,1,10\n")
        project.configure(
            inputs=yaml.safe_load((project.folder / "case.yaml").read_text())["inputs"]
            | {"statics": "typed.csv"}
        )
        rerun(page, "failed")
        expect(page.locator("#messages")).to_contain_text("sorce")
        expect(page.locator("#section .heading")).to_contain_text("time migration")
    assert killed() == [2, 3, 4]
    assert (project.out / "before/pstm.sgy").read_bytes() == land.results()["pstm.sgy"]
