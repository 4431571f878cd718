import base64
import io
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from vtiflow._runtime import Notes
from vtiflow.data import Axis, Earth, Gathers, Horizons, Section, Survey, Well
from vtiflow.quality import Verdict
from vtiflow.report import Chapter, Migration, html as _page, write_report
from vtiflow.report.chapter import Picture
from vtiflow.report.depth_figures import add_model

SOUND = Verdict("sound", ())
USAGE = {"prepare": {"jobs": 2, "wall_s": 3.0, "cpu_s": 2.5, "peak_mb": 120}}


def report(folder, chapters, verdict=SOUND, **results):
    write_report(
        folder / "report.html", Chapter("line", str(folder), 50), chapters, USAGE, verdict, **results
    )
    return (folder / "report.html").read_text(encoding="utf-8")


def results(columns):
    """A reflector at 400 m and 0.4 s, whose amplitude in the gathers changes sign halfway along the line."""
    x, z, time = Axis(0, 12.5, columns), Axis(0, 10, 100), Axis(0, 0.01, 100)
    trace, offsets = np.exp(-(((z.values - 400) / 30) ** 2)), np.arange(100.0, 900, 100)
    image, ones = np.tile(trace, (columns, 1)), np.ones((columns, 100))
    side = np.sign(x.values - x.end / 2 + 1)[:, None, None]
    gathers = Gathers(side * image[:, None] * np.ones((8, 1)), x, offsets, z, "depth")
    in_time, earth = Section(image, x, time, "time"), Earth(x, z, 2000 * ones, 0 * ones, 0 * ones)
    migration = Migration(Section(image, x, z, "depth"), in_time, gathers, earth)
    survey = Survey(x, 101 + np.arange(columns), x.values, 0 * x.values, True, 800.0)
    return {"survey": survey, "pstm": in_time, "migrations": [migration, migration]}


def test_a_run_that_stops_early_says_so_and_text_is_escaped(tmp_path):
    notes = Notes(["a <b> remark"], ["<script>alert(1)</script>"], {"bin_m": 12.5, "picks": [[1, 2]]})
    page = report(tmp_path, [Chapter("Geometry", "", notes=notes)])
    assert "There is no depth image" in page
    assert "<script>alert" not in page
    assert page.index("&lt;script&gt;") < page.index('<section id="chapter-1">')
    assert re.search(r"<td>Bin</td><td[^>]*>12.5</td><td>m</td>", page)


def test_the_verdict_comes_first_and_nothing_is_loaded_from_outside(tmp_path):
    figures = {
        "moveout_iso_m": 39.0,
        "moveout_vti_m": 2.25,
        "mistie_after_m": np.nan,
        "assumed": ["δ is zero."],
    }
    page = report(tmp_path, [Chapter("Tomography", "", notes=Notes(figures=figures))], **results(30))
    verdict = page[: page.index('id="compare"')]
    for text in (
        "<strong>2.2\xa0m</strong>",
        "39.0\xa0m when isotropic",
        "Uncalibrated",
        "δ is zero.",
        "<figure>",
    ):
        assert text in verdict
    assert all(link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="([^"]*)', page))


@pytest.mark.parametrize("columns", [1, 30, 5000])
def test_each_gather_is_where_the_script_looks_for_it(tmp_path, columns):
    page = report(tmp_path, [], **results(columns))
    gathers = json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])["gathers"]
    vti, x = gathers["sets"][1], np.array(gathers["x"])
    picture = np.array(Image.open(io.BytesIO(base64.b64decode(vti["source"].partition(",")[2]))))
    assert picture.shape[1] == 8 * len(x) <= 8000
    assert np.array_equal(picture[40, 4::8] < 128, 1000 * x > 12.5 * (columns - 1) / 2 - 1)
    assert gathers["cdp"] == pytest.approx(101 + x / 0.0125)
    assert np.interp(0.4, vti["times"][0], vti["depths"]) == pytest.approx(400)


def test_the_viewer_follows_a_deviated_hole_in_depth_and_in_time(tmp_path):
    deviated = Well("D", 300.0, path_depth=np.array([0.0, 200, 800]), path_x=np.array([300.0, 300, 0]))
    given = results(30)
    given["survey"] = replace(given["survey"], datum=100.0)
    page = report(tmp_path, [], wells=(deviated, Well("V", 50.0)), **given)
    shown, upright = json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])["wells"]
    assert upright == {"name": "V", "x": 0.05}
    # 500 m below sea level is 600 m below the datum, which is 0.6 s at 2000 m/s.
    for axis, level in (("depth", 600), ("time", 0.6)):
        x, levels = np.array(shown["hole"][axis]).T
        assert (x[0], np.interp(level, levels, x), x[-1]) == pytest.approx((0.3, 0.15, 0), abs=1e-4)


def test_pictures_are_compressed_until_the_page_fits(tmp_path, monkeypatch):
    monkeypatch.setattr(_page, "MOST_BYTES", 200_000)
    chapter, random = Chapter("Noise", str(tmp_path)), np.random.default_rng(0)
    for number in range(5):
        Image.fromarray(random.integers(0, 255, (400, 600, 3), np.uint8)).save(
            path := tmp_path / f"{number}.png"
        )
        chapter.pictures.append(Picture(str(path), "noise"))
    page = report(tmp_path, [chapter])
    assert page.count("data:image/jpeg") == 5
    assert 100_000 < len(page.encode()) <= 200_000


def test_the_reasons_head_the_page_and_a_shifted_tie_overrules_a_fitted_mistie(tmp_path):
    figures = {"mistie_after_m": 2.8, "tie_correlation": 0.9, "tie_shift_m": 49.8}
    given = results(30)
    image = given["migrations"][1].image
    confidence = Section(np.tile(np.linspace(1, 0, 100), (30, 1)), image.x, image.vertical, "depth")
    chapters = [Chapter("Wells", "", notes=Notes(figures=figures))]
    page = report(tmp_path, chapters, Verdict("doubtful", ("It is late.",)), confidence=confidence, **given)
    assert page.index("Verdict: doubtful.") < page.index("It is late.") < page.index('class="cards"')
    assert "<h3>Well mistie</h3><strong>49.8\xa0m</strong>" in page
    assert "tinted orange" in page


def test_a_card_links_to_its_chapter_and_a_range_of_one_value_is_said_once(tmp_path):
    wells = Chapter("Wells", "", notes=Notes(figures={"vertical_resolution_m": [22.9, 23.2]}))
    page = report(tmp_path, [Chapter("Geometry", ""), wells], **results(30))
    assert '<a href="#chapter-2"><h3>Vertical resolution</h3><strong>23\xa0m</strong>' in page


def test_a_line_that_may_be_of_shear_waves_is_not_called_vti_and_shows_no_thomsen_parameters(tmp_path):
    given, chapter = results(30), Chapter("Depth migration", str(tmp_path), 30, shear=True)
    final, drawn = given["migrations"][1], []
    chapter.add_figure = lambda figure, *_: drawn.extend(ax.get_ylabel() for ax in figure.axes)
    none = Horizons((), final.image.x, np.empty((0, 30)), "depth", np.empty((0, 30)))
    add_model(chapter, final.image, final.earth, none, (), 0.0)
    assert drawn == ["Depth (m)", "Velocity (m/s)"]
    page = report(tmp_path, [Chapter("Depth migration", "", shear=True)], **given)
    names = re.findall(r'"name": "([^"]*)"', page)
    assert "Final PSDM" in names and not any("VTI" in name for name in names)


def test_the_viewer_is_given_the_velocity_and_a_tint_on_both_axes(tmp_path):
    given = results(30)
    image = given["migrations"][1].image
    confidence = Section(
        np.tile(image.vertical.values < 600, (30, 1)).astype("f4"), image.x, image.vertical, "depth"
    )
    page = report(tmp_path, [], confidence=confidence, **given)
    data = json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])
    assert np.unique(data["velocity"]["values"]) == [2000]
    for axis, edge in (("depth", 600), ("time", 0.6)):
        veil = data["axes"][axis]["veil"]
        opacity = np.array(Image.open(io.BytesIO(base64.b64decode(veil["source"].partition(",")[2]))))[
            :, 0, 3
        ]
        assert np.interp(np.argmax(opacity > 0), [0, len(opacity)], veil["y"]) == pytest.approx(
            edge, rel=0.02
        )
        assert opacity.max() < 0.2 * 255  # the image can be read through it
