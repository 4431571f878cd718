"""A folder that an older version left is rebuilt. Its work files are never read."""

import json
import re
import shutil

import pytest

from vtiflow._runtime import load, save


@pytest.fixture
def older(done):
    """The finished run as if other code had made it: its classes were in modules that are gone."""
    work = done.out / "work"
    for path in work.rglob("*.np[yz]"):
        keep_date = shutil.copy2(path, done.folder / "date")
        path.write_bytes(re.sub(rb'(?<="class": \["vtiflow\.)\w', b"X", path.read_bytes()))
        shutil.copystat(keep_date, path)
    # That version had no quality part, so it filed its reach under another name.
    (reach,) = work.glob("reach/parts_*.npz")
    save(reach.with_name("parts_0.npz"), [part for part in load(reach, tuple) if part != "quality"])
    reach.unlink()
    for path in (done.out / ".snakemake" / "metadata").iterdir():
        record = json.loads(path.read_text())
        record["params"] = [re.sub(r"^'[0-9a-f]{16}'$", "'older'", each) for each in record["params"]]
        path.write_text(json.dumps(record))
    return done


@pytest.mark.parametrize("recorded", [True, False])
def test_a_dry_run_plans_the_whole_chain(older, recorded):
    if not recorded:
        shutil.rmtree(older.out / ".snakemake")
    assert {"prepare_line", "edit_traces", "finish_gathers", "judge_image"} <= older.would_run().keys()


@pytest.mark.slow
@pytest.mark.parametrize("recorded", [True, False])
def test_it_is_rebuilt_to_the_same_results(older, finished, recorded):
    if not recorded:
        shutil.rmtree(older.out / ".snakemake")
    older.run()
    assert not older.differences(finished)
    assert not older.would_run()
