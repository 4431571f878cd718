"""Edits are saved as the tables that a run reads, and nothing is lost."""

import pandas as pd
import pytest
import yaml

from vtiflow.workbench.case_file import with_setting

KILL = {(5, 3): [["kill", "=noisy, <b>"]]}


def named(project):
    return yaml.safe_load((project.folder / "case.yaml").read_text())["inputs"]


def test_a_saved_table_is_named_in_the_case_and_read_back(editing, done):
    picks = editing.rows("velocities")
    cdp, mute = next(iter(picks)), {("inside", 120): [[0, 900], [400, 1100]]}
    faster = {cdp: [[time, round(1.05 * velocity), eta] for time, velocity, eta in picks[cdp]]}
    editing.save(velocities=faster, mutes=mute, trace_edits=KILL)
    for name, rows in {"velocities": picks | faster, "mutes": mute, "trace_edits": KILL}.items():
        assert named(done)[name] == f"out/edits/{name}.csv"
        assert editing.rows(name) == rows
    assert "'=noisy" in (done.out / "edits/trace_edits.csv").read_text()  # so a spreadsheet takes it as text
    editing("release", name="velocities")
    assert named(done)["velocities"] is None and editing.rows("velocities") == picks
    assert (done.out / "edits/velocities.csv").exists()


def test_the_last_mute_can_be_removed_but_not_the_last_horizon(editing):
    editing.save(mutes={("inside", 120): [[0, 900], [400, 1100]]})
    editing.save(mutes={("inside", 120): []})
    assert editing.rows("mutes") == {}
    said = editing.save(400, horizons={key: [] for key in editing.rows("horizons")})["error"]
    assert "Use automatic" in said


def test_a_table_that_a_run_would_refuse_saves_nothing(editing, done):
    said = editing.save(400, trace_edits=KILL, mutes={("top", 120): [[0, 9000], [400, 9000]]})["error"]
    assert "Nothing was saved" in said and "leave nothing of the traces" in said
    assert not (done.out / "edits").exists() and "trace_edits" not in named(done)


def test_a_table_that_changed_on_disk_is_not_overwritten_and_old_ones_are_kept(editing, done):
    version = editing.save(trace_edits=KILL)["tables"]["trace_edits"]["version"]
    path = done.out / "edits/trace_edits.csv"
    path.write_text(typed := "Record;Channel;Action\r\n6;1;REVERSE\r\n")
    assert "changed elsewhere" in editing.save(409, version, trace_edits=KILL)["error"]
    editing.save(trace_edits=KILL)
    assert pd.read_csv(path)["action"].tolist() == ["kill", "reverse"]
    assert [each.read_bytes() for each in (done.out / "edits/history").glob("trace*")] == [typed.encode()]


def test_a_users_own_table_is_the_start_and_is_left_as_it_is(editing, done):
    (mine := done.folder / "mine.csv").write_text(typed := "record,channel,action\n6,1,kill\n")
    done.configure(inputs=named(done) | {"trace_edits": "mine.csv"})
    editing.save(trace_edits=KILL)
    assert set(editing.rows("trace_edits")) == {(5, 3), (6, 1)} and mine.read_text() == typed


def test_a_faulty_case_file_is_named_and_left_alone(editing, done):
    (done.folder / "case.yaml").write_text(typed := "inputs: [")
    assert "case.yaml" in editing.save(400, trace_edits=KILL)["error"]
    assert (done.folder / "case.yaml").read_text() == typed


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# a\ninputs:\n    seismic: a  # b\n", '# a\ninputs:\n    mutes: "m"\n    seismic: a  # b\n'),
        ("inputs: {seismic: a}\n", 'inputs: {mutes: "m", seismic: a}\n'),
        ("inputs:\n  mutes: old  # b\n", 'inputs:\n  mutes: "m"  # b\n'),
        ("inputs:\n  mutes:\n  seismic: a\n", 'inputs:\n  mutes: "m"\n  seismic: a\n'),
        ("until: prepare\n", 'inputs: {"mutes": "m"}\nuntil: prepare\n'),
    ],
)
def test_naming_a_table_keeps_the_rest_of_the_case_as_it_was_typed(text, expected):
    assert with_setting(text, ["inputs", "mutes"], "m") == expected
