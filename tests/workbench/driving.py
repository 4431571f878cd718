"""Work the workbench's page as a user does. The manual's pictures are made with these too."""

import re
import subprocess
from contextlib import contextmanager

import numpy as np
from playwright.sync_api import expect

expect.set_options(timeout=60_000)
RUN_MS = 600_000


@contextmanager
def serving(project, port=0):
    """The address that ``vtiflow view`` prints."""
    command = [project.program, "view", project.out, "--no-browser", "--port", str(port), "--cores", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http\S+", server.stdout.readline())[0]
        finally:
            server.terminate()


def settle(page):
    page.wait_for_timeout(100)
    page.wait_for_selector("body[aria-busy=false]")


def opened(browser, address, tab="sections"):
    page = browser.new_page()
    page.goto(address)
    page.wait_for_selector("[aria-selected=true]")
    page.click(f"#tab-{tab}")
    settle(page)
    return page


def choose(page, **values):
    for name, value in values.items():
        page.select_option(f"#{name.replace('_', '-')}", value)
        settle(page)


def drag(page, panel, *points):
    """Through ``points`` in the units of the panel's axes. One point is a click."""
    box = page.locator(f"#{panel} .nsewdrag").first.bounding_box()
    (left, right), (bottom, top) = page.locator(f"#{panel} .plot").evaluate(
        "({layout}) => [layout.xaxis.range, layout.yaxis.range]"
    )
    for number, (x, y) in enumerate(points):
        across, down = (x - left) / (right - left), (y - top) / (bottom - top)
        page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"], steps=2)
        if not number:
            page.mouse.down()
    page.mouse.up()
    settle(page)


def curve(page, panel, name):
    """The points of a curve that the panel draws."""
    found = "(plot, name) => plot.data.filter(each => each.name?.startsWith(name)).map(({x, y}) => [x, y])[0]"
    return np.array(page.locator(f"#{panel} .plot").evaluate(found, name), float).T


def picture(page, panel):
    return page.locator(f"#{panel} .plot").evaluate("({layout}) => layout.images[0].source")


def save(page):
    page.click("#save")
    expect(page.locator("#unsaved")).to_be_empty()


def rerun(page, ending, through=None):
    """Returns what the page said would run."""
    page.click("#rerun")
    if through:
        page.select_option("#until", through)
    expect(page.locator("#run-start")).to_be_enabled(timeout=RUN_MS)
    planned = page.inner_text("#run-log")
    page.click("#run-start")
    expect(page.locator("#run-state")).to_have_text(re.compile("The run (has|failed|was)"), timeout=RUN_MS)
    assert ending in page.inner_text("#run-state"), page.inner_text("#run-log")
    page.click("#run-close")
    settle(page)
    return planned
