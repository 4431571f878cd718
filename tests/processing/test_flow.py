"""The flow as a whole: the traces after each step, and its decisions as tables that come back."""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import vtiflow
from tests.analytic import NO_PICKS
from vtiflow._api.lines import SeismicLine
from vtiflow._pipeline import flow_rules
from vtiflow._pipeline.config.time_processing import TimeProcessingSettings
from vtiflow._runtime import InputError, collect
from vtiflow.data import Line, VelocityPicks, header_columns, trace_numbers
from vtiflow.io.seismic import write_line
from vtiflow.io.tables import read_mutes, read_statics, read_trace_edits
from vtiflow.processing.flow import STEPS, History, built_in, run_steps, station_numbers, write_decisions
from vtiflow.processing.preparation.limits import within_limits
from vtiflow.processing.preparation.settings import LimitSettings

PLAIN = {"refraction_statics": False, "fk_filter": False, "amplitude_balancing": False, "radon": False}
PLAIN |= {"surface_consistent_deconvolution": False, "residual_statics": False, "gain_power": 1}
TABLES = ("trace_edits", "mutes", "statics", "first_breaks", "wavelet", "navigation")
LOUD = 100


@pytest.fixture(scope="module")
def raw(empty_line, arrival, noise):
    """A small land line on a slope, with one trace that is far too loud."""
    line = empty_line(np.arange(8) * 60, np.arange(-480, 500, 20), 1.0, marine=False)
    headers, offset = line.headers, line.headers.offset
    heights = {f"{end}_elevation": 100 + getattr(headers, f"{end}_x") / 100 for end in ("source", "receiver")}
    traces = arrival(line, np.hypot(0.6, offset / 2200)) + 3 * arrival(line, 0.05 + abs(offset) / 1800)
    traces += noise(line, 0.01)
    traces[LOUD] *= 50
    survey = replace(line.survey, band=None)
    return replace(line, traces=traces, headers=replace(headers, **heights), survey=survey)


def run(raw, folder, given=None, state="raw", **settings):
    """The flow's history, with each rule's part stored and opened again, and its tables in the folder."""
    history, rules = (
        History.begin(raw),
        flow_rules(TimeProcessingSettings(**PLAIN | settings if state == "raw" else settings), state),
    )
    for rule in rules:
        result = folder / "clean.npy" if rule is rules[-1] else None
        run_steps(
            history, rule.steps, {"velocity_picks": NO_PICKS} | (given or {}), folder / rule.name, result
        )
        history.save(folder / "flow.npz")
        history = History.open(raw, folder / "flow.npz")
    write_decisions(history, {f"{name}.csv": folder / f"{name}.csv" for name in TABLES})
    return history


def clean(history):
    return history.after([*history.notes][-1]).traces[:]


def tables(raw, folder):
    numbers = station_numbers(raw)
    return {
        "trace_edits": read_trace_edits(folder / "trace_edits.csv", raw.headers),
        "mutes": read_mutes(folder / "mutes.csv", raw),
        "statics": (numbers, read_statics(folder / "statics.csv", numbers, raw.time.end)),
    }


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("flow")


@pytest.fixture(scope="module")
def history(raw, folder):
    return run(raw, folder)


def test_each_step_is_named_by_its_module_and_reads_only_settings_that_a_case_has():
    for name in STEPS:
        assert built_in(name).name == name
        assert built_in(name).settings.model_fields.keys() <= TimeProcessingSettings.model_fields.keys()


def test_a_step_describes_itself_if_it_changes_the_traces(history, raw):
    names, rows = list(history.notes), np.arange(len(raw))
    after = [history.rows_after(name, rows) for name in names]
    changed = [
        name for name, *pair in zip(names[1:], after, after[1:], strict=False) if not np.array_equal(*pair)
    ]
    # This line has no spikes or swell for the step against them to find.
    assert changed == [name for name, _, _ in history.steps() if name != "bursts"]


def test_a_record_that_is_worked_out_alone_is_that_of_the_whole_line(history, folder):
    (kept,) = (folder / "remove_multiples").iterdir()
    rows = np.flatnonzero(Line.open(kept).headers.shot == 3)
    assert history.after("end_taper").traces[rows] == pytest.approx(Line.open(kept).traces[rows], abs=0.01)


def test_a_history_is_not_opened_beside_other_traces(history, raw, folder):
    with pytest.raises(ValueError, match="other traces"):
        History.open(replace(raw, traces=2 * raw.traces), folder / "flow.npz")


def test_the_tables_say_what_was_killed_muted_and_shifted(history, raw, folder):
    record, channel = (int(each[LOUD]) for each in trace_numbers(raw.headers))
    edits = pd.read_csv(folder / "trace_edits.csv").to_numpy().tolist()
    assert edits == [[record, channel, "kill", "far louder than its neighbours"]]
    mute = pd.read_csv(folder / "mutes.csv").query("offset_m > 100")
    assert set(mute.kind) == {"top"}
    assert mute.time_ms.to_numpy() == pytest.approx(75 + mute.offset_m / 1.8, abs=30)
    statics, recipe = pd.read_csv(folder / "statics.csv"), history.recipe
    height = 100 + statics.x_m / 100 - recipe.datum
    assert statics.static_ms.to_numpy() == pytest.approx(-1000 * height / recipe.speeds.surface, abs=0.01)


def test_tables_that_are_handed_back_unedited_change_nothing(history, raw, folder, tmp_path):
    assert clean(run(raw, tmp_path, tables(raw, folder))) == pytest.approx(clean(history), abs=1e-3)
    for name in TABLES:
        assert (tmp_path / f"{name}.csv").read_text() == (folder / f"{name}.csv").read_text()


def test_edits_to_the_tables_are_carried_out(history, raw, tmp_path):
    record, channel = trace_numbers(raw.headers)
    rows = f"{record[LOUD]},{channel[LOUD]},Keep,\n8,,kill,misfire\n8,5,keep,\n4,30,reverse,=wired wrongly"
    (tmp_path / "trace_edits.csv").write_text(f"record,channel,action,reason\n{rows}\n")
    (tmp_path / "mutes.csv").write_text("kind,cdp,offset_m,time_ms\ninside,1,0,500\ninside,1,100,500\n")
    (tmp_path / "statics.csv").write_text("kind,number,static_ms\nsource,5,40\n")
    edited, every = run(raw, tmp_path, tables(raw, tmp_path)), np.arange(len(raw))
    before, after = (each.rows_after("inside_mute", every) for each in (history, edited))
    assert np.array_equal(edited.recipe.kept, (record != 8) | (channel == 5))
    turned = (record == 4) & (channel == 30)
    assert edited.rows_after("trace_edits", every)[turned] == pytest.approx(-raw.traces[turned])
    near, late = abs(raw.headers.offset) <= 100, raw.time.values > 0.51
    assert not after[near][:, late].any()
    moved = (after.argmax(axis=1) - before.argmax(axis=1))[~near & (record == 5)]
    assert np.median(moved) == 10
    assert after[~near & (record == 6)] == pytest.approx(before[~near & (record == 6)], abs=0.02)
    assert "source,5,40," in (tmp_path / "statics.csv").read_text()
    assert "4,30,reverse,'=wired wrongly" in (tmp_path / "trace_edits.csv").read_text()


@pytest.mark.parametrize(
    ("name", "rows", "message"),
    [
        ("trace_edits", "1,1,drop,", "line 2: the action is 'drop'. Write kill or reverse or keep"),
        ("trace_edits", "1,1,kill,\n1,1,keep,", "line 3: line 2 gives another action"),
        ("trace_edits", "1001,1,kill,", "no trace of the line, whose records run from 1 to 8"),
        ("trace_edits", "1,1.5,kill,", "channel must be a whole number"),
        ("trace_edits", "\n".join(f"{n},,kill," for n in range(1, 9)), "kills every trace"),
        ("mutes", "outside,1,0,100", "the kind is 'outside'"),
        ("mutes", "top,1,0,5000", "leave nothing of the traces"),
        ("mutes", "top,900,0,100\ntop,950,0,100", "are not on the line"),
        ("statics", "receiver,1001,4", "the line has no receiver 1001"),
        ("statics", "source,1,4000", "longer than the traces"),
    ],
)
def test_a_faulty_table_is_refused_with_its_cause(history, raw, folder, tmp_path, name, rows, message):
    for each in TABLES:
        headings = (folder / f"{each}.csv").read_text().splitlines()[0].partition(",x_m")[0]
        (tmp_path / f"{each}.csv").write_text(f"{headings}\n{rows * (each == name)}")
    with pytest.raises(InputError, match=message):
        tables(raw, tmp_path)


@pytest.mark.parametrize(("step", "is_on_datum"), [("bursts", False), ("statics", True)])
def test_exported_traces_keep_their_numbers_and_say_where_they_stand(history, tmp_path, step, is_on_datum):
    line = history.after(step)
    line = replace(
        line,
        headers=replace(
            line.headers, record=line.headers.shot + 501, channel=1 + (line.headers.offset + 480) // 20
        ),
    )
    write_line(tmp_path / "a.sgy", line, step)
    again = vtiflow.read_line(tmp_path / "a.sgy")
    order, theirs = (
        np.lexsort((line.headers.channel, line.headers.record)),
        again.headers.sort_values(["record", "channel"]),
    )
    assert np.array_equal(again.traces[theirs.index], line.traces[order])
    assert np.array_equal(theirs.record, line.headers.record[order])
    expected = history.recipe.datum if is_on_datum else line.headers.receiver_elevation[order]
    assert theirs.receiver_elevation_m.to_numpy() == pytest.approx(expected, abs=0.01)


OWN = """
import numpy as np

def scale(traces, headers, interval_s, by=2):
    assert interval_s == 0.004 and headers.shot.nunique() == 1
    return traces * np.where(headers.offset_m > 0, by, 1)[:, None]

def fails(traces, headers, interval_s):
    raise KeyError("no luck")

def short(traces, headers, interval_s):
    return traces[:, 1:]

def holes(traces, headers, interval_s):
    return traces * np.nan

def in_place(traces, headers, interval_s):
    traces *= 2
"""
SU_PROGRAM = """
import array, struct, sys
data, traces = sys.stdin.buffer.read(), []
size = 240 + 4 * struct.unpack_from("H", data, 114)[0]
for at in range(0, len(data), size):
    by = float(sys.argv[1]) if struct.unpack_from("i", data, at + 36)[0] > 0 else 1
    samples = array.array("f", [by * each for each in array.array("f", data[at + 240 : at + size])])
    traces.append(data[at : at + 240] + samples.tobytes())
sys.stdout.buffer.write(b"".join(reversed(traces)))
"""


def own(folder, **step):
    (folder / "mine.py").write_text(OWN)
    (folder / "su.py").write_text(SU_PROGRAM)
    return step | {"folder": str(folder)}


def test_own_steps_run_anywhere_and_their_traces_are_read_later_without_their_code(raw, tmp_path):
    places = ("start", "bursts", "end_taper", "radon", "end")
    steps = [own(tmp_path, after=after, python="mine.py:scale") | {"with": {"by": -1}} for after in places]
    changed, every = run(raw, tmp_path, state="processed", steps=steps), np.arange(len(raw))
    (tmp_path / "mine.py").unlink()
    names = [name for name, _, _ in changed.steps()]
    assert names == ["scale", "scale_2", "scale_3", "scale_4", "scale_5"]
    sign = np.where(raw.headers.offset > 0, -1, 1)[:, None]
    for count, name in enumerate(names, 1):
        assert np.array_equal(changed.rows_after(name, every), raw.traces * sign**count)
        example = changed.example(name)
        assert (
            np.array_equal(abs(example.before), abs(example.after))
            and (example.before != example.after).any()
        )
    assert "scale 5 (mine.py:scale by=-1)" in changed.after("scale_5").survey.flow


def test_traces_are_piped_through_an_outside_command_within_the_raw_pass(history, raw, tmp_path):
    step = own(tmp_path, after="statics", command=[sys.executable, "-S", "su.py", 3], name="triple")
    piped = run(raw, tmp_path, steps=[step])
    scale = np.where(raw.headers.offset > 0, 3, 1)[history.recipe.kept, None]
    assert clean(piped) == pytest.approx(scale * clean(history), abs=0.02)
    assert [rule.name for rule in flow_rules(TimeProcessingSettings(steps=[step]))][2:5] == [
        "find_statics",
        "apply_triple",
        "design_filters",
    ]


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (
            {"python": "mine.py:fails"},
            r"'fails' failed on record 1: KeyError at line 9 of .*mine.py: 'no luck'",
        ),
        ({"python": "mine.py:short"}, r"'short' .* shape \(49, 25.\) and returned \(49, 2"),
        ({"python": "mine.py:holes"}, "'holes' .* NaN"),
        ({"python": "mine.py:in_place"}, "'in_place' .* returned None"),
        ({"python": "mine.py:absent"}, "defines no function absent"),
        ({"command": ["no-such-program"]}, "no-such-program could not be started"),
        ({"command": [sys.executable, "-S", "su.py", "many"]}, "ended with status 1.*could not convert"),
        ({"command": ["head", "-c", "1000"]}, "'head' .* not whole SU traces"),
    ],
)
def test_a_faulty_step_is_named(raw, tmp_path, step, message):
    with pytest.raises(InputError, match=message):
        run(raw, tmp_path, steps=[own(tmp_path, after="start", **step)])


def test_a_step_s_files_are_those_that_it_names_and_the_modules_that_they_import(tmp_path):
    step = own(tmp_path, after="end", python="mine.py:scale") | {"with": {"by": "gains.txt"}}
    (tmp_path / "mine.py").write_text(f"from helper import x\n{OWN}")
    for name in ("helper.py", "gains.txt"):
        (tmp_path / name).touch()
    rule = flow_rules(TimeProcessingSettings(steps=[step]))[-1]
    assert rule.files == [str(tmp_path / name) for name in ("gains.txt", "helper.py", "mine.py")]


def test_processed_gathers_are_left_as_they_are_and_unused_settings_are_named(raw, tmp_path):
    with collect() as notes:
        taken = run(raw, tmp_path, state="processed", gain_power=2)
    assert np.array_equal(clean(taken), raw.traces)
    assert "time_processing.gain_power did nothing" in notes.warnings[0]


def test_an_nmo_correction_is_undone_and_gathers_without_one_are_refused(raw, arrival, tmp_path):
    given = {"corrected_with": VelocityPicks(*np.array([[0.0], [0.6], [2200], [np.nan], [1]]))}
    curved = arrival(raw, np.hypot(0.6, raw.headers.offset / 2200), peak=25)
    flat = vtiflow.nmo(
        SeismicLine(replace(raw, traces=curved), ""), 0.6, 2200, max_stretch_percent=None
    )._line
    assert clean(run(flat, tmp_path, given, "nmo_corrected")) == pytest.approx(curved, abs=0.02)
    with pytest.raises(InputError, match="moveout is still in them"):
        run(replace(raw, traces=curved), tmp_path, given, "nmo_corrected")


def test_part_of_a_line_keeps_its_numbers_and_takes_the_whole_line_s_tables(history, raw, folder):
    limits = LimitSettings(cdp_range="60-30", record_range=[2, 7], offset_range_m=[100, 400])
    part, pieces = within_limits(raw, [(np.arange(len(raw)), raw.traces)], limits)
    part, headers = part.write(None, pieces), pd.DataFrame(header_columns(raw.headers, raw.survey))
    taken = headers.query("30 <= cdp <= 60 and 2 <= record <= 7 and 100 <= abs(offset_m) <= 400")
    assert np.array_equal(part.traces, raw.traces[taken.index])
    for name, values in header_columns(part.headers, part.survey).items():
        assert name == "shot" or np.array_equal(values, taken[name])
    whole = tables(raw, folder)["statics"][1]
    for kind, seconds in read_statics(folder / "statics.csv", station_numbers(part), 1.0, True).items():
        assert np.array_equal(seconds, whole[kind][taken.index], equal_nan=True)
    with pytest.raises(InputError, match=r"prepare.record_range leaves no trace.* from 1 to 8"):
        within_limits(raw, [], LimitSettings(record_range=[101, 104]))


def test_statics_to_another_datum_are_moved_to_the_run_s(history, raw, folder, tmp_path):
    higher = run(raw, tmp_path, tables(raw, folder), datum_m=history.recipe.datum + 20)
    assert "given_statics" not in [name for name, _, _ in higher.steps()]


def test_results_that_lack_a_step_s_traces_do_not_run_its_code(raw, tmp_path):
    taken = run(raw, tmp_path, state="processed", steps=[own(tmp_path, after="end", python="mine.py:scale")])
    del taken.files["scale"]
    with pytest.raises(InputError, match="were not kept"):
        clean(taken)
