"""A code hash changes with all that a file imports, and with nothing else."""

import ast
import importlib
import pkgutil
from pathlib import Path

import pytest

import vtiflow
from vtiflow._runtime import hashes
from vtiflow._runtime.hashes import import_statements

SOURCES = {
    "folder/__init__.py": "",
    "folder/__init__.pyi": "from .used import x as x\nfrom .unused import y as y",
    "folder/used.py": "def x():\n    from .deep import z",
    "folder/deep.py": "z = 1",
    "folder/unused.py": "y = 1",
}


@pytest.fixture
def hash_with(tmp_path, monkeypatch):
    monkeypatch.setattr(hashes, "_PACKAGE", tmp_path)
    (tmp_path / "folder").mkdir()

    def hashed(script, changed=None):
        for name, source in (SOURCES | {"script.py": script}).items():
            (tmp_path / name).write_text(source + "\n# edited" * (name == changed))
        hashes._read.cache_clear()
        hashes._exports.cache_clear()
        return hashes.code_hash(tmp_path / "script.py")

    return hashed


@pytest.mark.parametrize(
    "script",
    [
        "from vtiflow.folder import x",
        "from vtiflow.folder import (\n    x as renamed,\n)",
        "from vtiflow.folder import used",
        "from vtiflow.folder.used import x",
        "try:\n    import numpy, vtiflow.folder.used\nexcept ImportError:\n    pass",
    ],
)
def test_every_form_of_import_is_followed_to_its_own_modules(hash_with, script):
    assert hash_with(script) == hash_with(script, "folder/unused.py") != hash_with(script, "folder/deep.py")


def test_a_whole_folder_brings_all_that_it_exports(hash_with):
    assert hash_with("import vtiflow.folder") != hash_with("import vtiflow.folder", "folder/unused.py")


def test_no_export_is_missing_or_hidden_by_a_module_of_its_name():
    folders = [found.name for found in pkgutil.walk_packages(vtiflow.__path__, "vtiflow.") if found.ispkg]
    for package in map(importlib.import_module, ["vtiflow", *folders]):
        names = dir(package) if "__getattr__" in vars(package) else []
        assert not set(names) & {found.name for found in pkgutil.iter_modules(package.__path__)}
        assert all(getattr(package, name) is not None for name in names)


def test_reading_lines_finds_every_import_that_parsing_the_whole_module_does():
    root = Path(vtiflow.__file__).parents[2]
    for path in [*root.glob("src/**/*.py"), *root.glob("workflow/**/*.py")]:
        nodes = ast.walk(ast.parse(source := path.read_bytes()))
        whole = {ast.dump(node) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)}
        assert whole <= set(map(ast.dump, import_statements(source))), path
