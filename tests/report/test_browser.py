"""The demo's report, worked in a real browser."""

import io
import re
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest
from pypdf import PdfReader

from tests.browser import chromium  # noqa: F401

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("demo")]  # one worker, so one run of the demo

CANVASES = ("section", "gather-0", "gather-1")


@pytest.fixture(scope="module")
def demo_report():
    """Where ``make demo`` puts it, so that a demo which is up to date is not run again."""
    out = Path(__file__).parents[2] / "results" / "demo"
    subprocess.run([Path(sys.executable).with_name("vtiflow"), "demo", "--out", out], check=True)
    return out / "report.html"


@pytest.fixture
def page(chromium, demo_report):  # noqa: F811
    """The open report. A test fails if it asks for any other file, or writes to the console."""
    page, requests, messages = (
        chromium.new_page(viewport={"width": 1440, "height": 900}, offline=True),
        [],
        [],
    )
    page.on("request", lambda request: request.url.startswith("data:") or requests.append(request.url))
    page.on("console", lambda message: messages.append(message.text))
    page.on("pageerror", lambda error: messages.append(str(error)))
    page.goto(demo_report.as_uri())
    page.get_by_text("Gather at CDP").wait_for()
    page.locator("#section").scroll_into_view_if_needed()
    yield page
    page.close()
    assert requests == [demo_report.as_uri()]
    assert messages == []


def drawn(page, canvas="section"):
    return hash(page.locator(f"#{canvas}").evaluate("canvas => canvas.toDataURL()"))


def point(page, across, down=0.6):
    box = page.locator("#section").bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def picked_km(page):
    return float(page.inner_text("#place").split()[-2])


def test_the_verdict_leads_and_every_picture_shows(page, demo_report):
    assert demo_report.stat().st_size < 25e6
    assert page.locator("section").first.get_attribute("id") == "verdict"
    widths = page.locator("img").evaluate_all("images => images.map(image => image.naturalWidth)")
    assert len(widths) > 15
    assert min(widths) > 500


def test_the_sliders_wipe_between_three_different_images(page):
    pictures = set()
    for first, second in (("100", "100"), ("0", "100"), ("0", "0")):
        page.fill("#wipe-1", first)
        page.fill("#wipe-2", second)
        # The middle of the canvas holds neither a name nor a divider.
        x, y = point(page, 0.3, 0.2)
        pictures.add(page.screenshot(clip={"x": x, "y": y, "width": 300, "height": 300}))
    assert len(pictures) == 3


def test_a_divider_is_dragged_and_pushes_the_other(page):
    box = page.locator("#wipe-1").bounding_box()
    drag(page, (box["x"] + 9 + 0.333 * (box["width"] - 18), point(page, 0)[1]), point(page, 0.9))
    assert float(page.input_value("#wipe-1")) == float(page.input_value("#wipe-2")) > 85


def test_a_click_shows_the_nearest_gather_before_and_after(page):
    page.mouse.click(*point(page, 0.5))
    before, left = [drawn(page, canvas) for canvas in CANVASES], picked_km(page)
    page.mouse.click(*point(page, 0.85))
    right = picked_km(page)
    assert right > left
    assert all(drawn(page, canvas) != old for canvas, old in zip(CANVASES, before, strict=True))
    page.keyboard.press("ArrowLeft")
    assert left < picked_km(page) < right


def test_zoom_pan_and_the_depth_axis(page):
    def span():
        page.mouse.click(*point(page, 0.15))
        left = picked_km(page)
        page.mouse.click(*point(page, 0.9))
        return left, picked_km(page) - left

    _, whole = span()
    page.mouse.move(*point(page, 0.5))
    for _ in range(4):
        page.mouse.wheel(0, -100)
    left, zoomed = span()
    assert zoomed == pytest.approx(whole / 1.2**4, rel=0.25)
    drag(page, point(page, 0.6), point(page, 0.45))
    assert span()[0] > left
    page.click("#zoom-reset")
    assert span()[1] == whole
    in_time = drawn(page)
    page.select_option("#axis", "depth")
    assert drawn(page) != in_time
    assert page.is_hidden("#wipe-1")


def test_the_cursor_reads_depth_and_velocity_and_the_view_follows_the_marker(page):
    page.mouse.move(*point(page, 0.5, 0.09))
    assert re.search(
        r"CDP \d+, .* depth [\d.]+ m, vertical velocity 1[45]\d\d m/s", page.inner_text("#cursor")
    )
    page.mouse.click(*point(page, 0.3))
    for _ in range(5):
        page.click("#zoom-in")
    page.mouse.click(*point(page, 0.9))
    edge = picked_km(page)
    for _ in range(12):
        page.keyboard.press("ArrowRight")
    page.mouse.click(*point(page, 0.5))
    assert picked_km(page) > edge


def test_a_figure_is_enlarged_and_on_a_phone_a_wide_table_says_so(page):
    page.locator("figure button").first.click()
    assert page.locator("#enlarged img").bounding_box()["width"] > 1300
    page.keyboard.press("Escape")
    assert page.locator(".wide:visible").count() == 0
    page.set_viewport_size({"width": 390, "height": 800})
    page.locator(".wide:visible").first.wait_for()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_every_column_of_every_table_reaches_the_pdf(page):
    rows = page.locator("tr").evaluate_all("rows => rows.map(row => row.textContent)")
    assert page.locator("details:not([open]) tr").count() > 10 and any("ε" in row for row in rows)
    # Marks that stand at the far end of each cell show what a printer would cut off.
    count = page.locator("tr > :last-child").evaluate_all(
        "cells => cells.map(cell => cell.append('¤')).length"
    )
    pages = PdfReader(io.BytesIO(page.pdf(format="A4", margin=dict.fromkeys(("left", "right"), "1cm")))).pages
    text = "".join(unicodedata.normalize("NFKC", "".join(each.extract_text().split())) for each in pages)
    missing = [row for row in rows if unicodedata.normalize("NFKC", "".join(row.split())) + "¤" not in text]
    assert not missing and text.count("¤") >= count
