"""``vtiflow plot``, which finds its subjects as the workbench does."""

from pathlib import Path

import pytest
from pypdf import PdfReader

from vtiflow._runtime import InputError
from vtiflow.cli.plot import plot
from vtiflow.cli.plot_subjects import figure_of
from vtiflow.report import Display, View


def test_a_window_of_a_section_has_its_overlays_and_a_cdp_axis(finished, tmp_path):
    overlay = "horizons,wells,confidence"
    plot(finished.out, tmp_path / "a.pdf", "psdm_vti", cdp="120:170", vertical=":900", overlay=overlay)
    text = PdfReader(tmp_path / "a.pdf").pages[0].extract_text()
    assert [words for words in ("CDP", "150", "Depth (m)") if words not in text] == []
    assert "180" not in text and "1000" not in text
    (ax, _) = figure_of(finished.out, "pstm", View(overlay=("horizons", "wells")), None).axes
    assert {"Tiny-1", "seabed"} <= {each.get_text().strip() for each in ax.texts}


def test_gathers_are_chosen_by_cdp_or_by_record(finished):
    def titles(name, record=None, **view):
        return [ax.get_title() for ax in figure_of(finished.out, name, View(**view), record).axes][:2]

    assert titles("clean", gathers=(130, 150), display=Display(wiggles=True)) == ["CDP 130", "CDP 150"]
    assert titles("semblance", gathers=(130, 150)) == ["CDP 130", "CDP 150"]
    assert titles("band_pass", 5)[0].endswith("Record 5")


def test_a_title_stays_text_and_a_file_needs_no_run(inputs, tmp_path):
    plot(Path(inputs["seismic"]), tmp_path / "a.svg", title="$5 <b> $_", dpi=30)
    assert "$5 &lt;b&gt; $_" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"name": "psdm"}, "Choose from .*psdm_vti"),
        ({"name": "pstm", "cdp": "9000:9100"}, "is not on the line"),
        ({"name": "pstm", "cdp": "100-200"}, "write it as in --cdp"),
        ({"name": "pstm", "vertical": "500:900"}, r"They run from 0 to [\d.]+ s"),
        ({"name": "pstm", "overlay": "faults"}, "is no overlay"),
        ({"name": "pstm", "colours": "grey-ish"}, "no colour map"),
        ({"name": "clean", "overlay": "wells"}, "is for sections"),
    ],
)
def test_a_faulty_request_is_refused_with_its_cause(finished, tmp_path, asked, message):
    with pytest.raises(InputError, match=message):
        plot(finished.out, tmp_path / "a.png", **asked)
    assert not any(tmp_path.iterdir())
