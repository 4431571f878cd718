"""One finished run of the tiny case, which the workflow's tests copy and change."""

import fcntl
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass, field, replace
from pathlib import Path

import pytest
import yaml

CHECKOUT = Path(__file__).parents[2]
BIN = Path(sys.executable).parent


@dataclass(frozen=True)
class Project:
    """A user's folder: ``case.yaml``, its data, and results in ``out/``."""

    folder: Path
    program: Path = BIN / "vtiflow"
    environment: dict[str, str] = field(default_factory=dict)

    @property
    def out(self):
        return self.folder / "out"

    def start(self, *options, through=(), **keywords):
        return subprocess.Popen(
            [*through, self.program, "run", "--config", "case.yaml", "--out", "out", *map(str, options)],
            cwd=self.folder,
            env=os.environ | self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **keywords,
        )

    def run(self, *options, status=0, **keywords):
        """What the command printed."""
        process = self.start(*options, **keywords)
        printed = process.communicate()[0]
        assert process.returncode == status, printed
        assert "Traceback" not in printed
        return printed

    def would_run(self, *options):
        """The reason for each rule that a dry run lists."""
        return dict(re.findall(r"^  (\w+) +(.+)$", self.run("--dry-run", *options), re.MULTILINE))

    def configure(self, **sections):
        path = self.folder / "case.yaml"
        path.write_text(yaml.safe_dump(yaml.safe_load(path.read_text()) | sections, sort_keys=False))

    def results(self, case=""):
        """Each deliverable's bytes, and the summary without its provenance."""
        files = {path.name: path.read_bytes() for path in (self.out / case / "deliverables").iterdir()}
        summary = json.loads(files["summary.json"])
        del summary["provenance"]
        return files | {"summary.json": summary}

    def differences(self, other, case=""):
        mine, theirs = self.results(case), other.results()
        return sorted(name for name in mine.keys() | theirs.keys() if mine.get(name) != theirs.get(name))

    def copy(self, folder):
        """With the results and their dates. The data stay where they are."""
        shutil.copytree(self.folder, folder)
        return replace(self, folder=folder)


@pytest.fixture(scope="session")
def made_once(tmp_path_factory):
    """Gives the folder of a name, which ``make`` fills only once for all of pytest's workers.

    Sessions that have the same ``VTIFLOW_TEST_RUNS``, as those of ``.ci/run`` do, share it too.
    """
    own = tmp_path_factory.getbasetemp()
    common = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    root = Path(os.environ.get("VTIFLOW_TEST_RUNS") or common)

    def folder(name, make):
        path, stamp = root / name, root / f"{name}.made"
        with open(root / f"{name}.lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not stamp.exists():
                shutil.rmtree(path, ignore_errors=True)
                make(path)
                stamp.touch()
        return path

    return folder


@pytest.fixture(scope="session")
def checkout():
    return CHECKOUT


@pytest.fixture(scope="session")
def snakemake():
    """Plain Snakemake, from the checkout."""

    def call(*arguments):
        done = subprocess.run([BIN / "snakemake", *arguments], cwd=CHECKOUT, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    return call


@pytest.fixture(scope="session")
def unstarted(tmp_path_factory, made_once, snakemake):
    """The tiny case as a user would bring it: files on disk, and a config that names them."""
    tiny = CHECKOUT / "config" / "tiny.yaml"
    options = ("work/synthetic/shots.sgy", "--cores", "1", "--configfile", tiny, "--config", "out=.")
    data = made_once("data", lambda folder: snakemake(*options, "--directory", folder))
    config = yaml.safe_load(tiny.read_text())
    del config["synthetic"]
    text = re.sub(r"\w+\.(sgy|csv|las)", rf"{data}/work/synthetic/\g<0>", yaml.safe_dump(config))
    project = Project(tmp_path_factory.mktemp("unstarted"))
    (project.folder / "case.yaml").write_text(text)
    return project


@pytest.fixture(scope="session")
def inputs(unstarted):
    """The ``inputs`` section of the case."""
    return yaml.safe_load((unstarted.folder / "case.yaml").read_text())["inputs"]


@pytest.fixture(scope="session")
def finished(made_once, unstarted):
    """Run on two cores. Tests only read it."""

    def run(folder):
        printed = unstarted.copy(folder).run("--cores", 2)
        (folder / "printed.txt").write_text(printed)

    return Project(made_once("finished", run))


@pytest.fixture
def fresh(unstarted, tmp_path):
    return unstarted.copy(tmp_path / "project")


@pytest.fixture
def done(finished, tmp_path):
    """A copy of the finished run, to change."""
    return finished.copy(tmp_path / "project")
