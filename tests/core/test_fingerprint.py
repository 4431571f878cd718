from vtiflow.core import _fingerprint


def test_a_code_hash_follows_indirect_imports_and_nothing_else(tmp_path, monkeypatch):
    monkeypatch.setattr(_fingerprint, "_PACKAGE", tmp_path)
    sources = {"a": "from vtiflow.b import x", "b": "from vtiflow.c import x", "c": "x = 1", "d": "y = 1"}

    def hash_with(**changes):
        for name, source in (sources | changes).items():
            (tmp_path / f"{name}.py").write_text(source)
        _fingerprint._read.cache_clear()
        return _fingerprint.code_hash(tmp_path / "a.py")

    assert hash_with() == hash_with(d="y = 2") != hash_with(c="x = 2")
