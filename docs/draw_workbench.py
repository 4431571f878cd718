"""Correct a run in the workbench, and take the tutorial's pictures on the way.

After ``make demo``, run ``python -m docs.draw_workbench [DEMO_RESULTS]`` in the checkout. It needs Chromium.
"""

import io
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from PIL import Image
from playwright.sync_api import Page, sync_playwright

from tests.browser import OFFLINE
from tests.workbench.driving import choose, curve, drag, opened, rerun, serving, settle
from tests.workflow.conftest import Project

IMAGES = Path(__file__).parent / "images"
CDP = 290
CASE = """\
inputs: {seismic: shots.sgy, velocities: slow.csv}
until: time_processing
time_processing: {crs: false, dmo: false}
report: {dpi: 50}
"""


def with_slow_velocities(demo: Path, folder: Path) -> tuple[Project, np.ndarray]:
    """A run of the demo's shots with one function that is too slow, and the right velocities."""
    table = pd.read_csv(demo / "deliverables/velocities.csv")
    near = table[table["cdp"] == table["cdp"][(table["cdp"] - CDP).abs().idxmin()]]
    horizons = pd.read_csv(demo / "deliverables/horizons.csv").query("cdp == @CDP")
    times = np.sort(horizons["twt_ms"])[::2]
    right = np.interp(times, near["twt_ms"], near["vrms_m_s"])
    slow = np.r_[right[0], right[0] + (right[1:] - right[0]) / 2]
    eta = np.interp(times, near["twt_ms"], near["eta"])
    picks = pd.DataFrame({"cdp": CDP, "twt_ms": times, "vrms_m_s": slow, "eta": eta})
    picks.to_csv(folder / "slow.csv", index=False)
    shutil.copy(demo / "work/synthetic/shots.sgy", folder)
    (folder / "case.yaml").write_text(CASE)
    Project(folder).run("--cores", 1)
    return Project(folder), right


def seen(page: Page, part: str = "body") -> Image.Image:
    settle(page)
    return Image.open(io.BytesIO(page.locator(part).screenshot())).convert("RGB")


def keep(name: str, *pictures: Image.Image, axis: int = 0) -> None:
    Image.fromarray(np.concatenate(pictures, axis)).quantize().save(
        IMAGES / f"workbench_{name}.png", optimize=True
    )


def main(demo: Path) -> None:
    with TemporaryDirectory() as scratch, sync_playwright() as playwright:
        project, right = with_slow_velocities(demo, Path(scratch))
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE.split())
        context = browser.new_context(viewport={"width": 1300, "height": 620})
        context.set_default_timeout(120_000)
        with serving(project) as address:
            page = opened(context, address, "velocities")
            page.fill("#cdp", str(CDP))
            page.press("#cdp", "Enter")
            page.locator("#cdp").blur()
            wrong = seen(page).crop((0, 0, 1300, 594))  # without the empty line at the foot
            for (speed, time), better in zip(curve(page, "semblance", "Picks")[1:], right[1:], strict=True):
                drag(page, "semblance", (speed, time), (better, time))
            keep("velocities", wrong, seen(page, "#velocities .panels"))
            rerun(page, "has finished")
            page.evaluate("document.getElementById('messages').replaceChildren()")
            page.click("#tab-sections")
            page.uncheck("#show-horizons")
            choose(page, section_name="stack_nmo")
            after = seen(page, "#section")
            page.check("#before")
            keep("rerun", seen(page, "#section"), after, axis=1)


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "results/demo").resolve())
