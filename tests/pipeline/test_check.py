"""Config files as people write them."""

from pathlib import Path

import pytest
from hypothesis import given, settings, strategies as st

from vtiflow._pipeline.config import Case, check_cases, merged, parse_assignment, read_config, template
from vtiflow._pipeline.config.keys import dotted_keys
from vtiflow._pipeline.config.reference import generated_files
from vtiflow._runtime import InputError

CHECKOUT = Path(__file__).parents[2]
LINE = "inputs:\n  seismic: data/levé.sgy\n"
WIDE = LINE + "migration:\n  aperture_m: 2000\n"


@pytest.fixture
def read(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "levé.sgy").touch()

    def cases(text, encoding="utf-8"):
        (path := tmp_path / "case.yaml").write_bytes(text.encode(encoding))
        return check_cases(read_config(path), tmp_path, "case.yaml")

    return cases


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (WIDE, "utf-8-sig"),
        (WIDE.replace("\n", "\r\n"), "utf-16"),
        (WIDE, "cp1252"),
        (WIDE.replace("data/", "data\\"), "utf-8"),
        (WIDE.replace("migration", "Migration").replace("aperture_m", "APERTURE_M"), "utf-8"),
        (WIDE.replace("2000", "02000"), "utf-8"),
        (WIDE.replace("2000", "2e3") + "tomography:\n  # nothing\n", "utf-8"),
    ],
)
def test_ordinary_variants_read_the_same(read, tmp_path, text, encoding):
    case = read(text, encoding)[""]
    assert case.inputs.seismic == (str(tmp_path / "data" / "levé.sgy"),)
    assert case.migration.aperture_m == 2000


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (WIDE.replace("migration", "migraton"), "Did you mean 'migration'?"),
        (WIDE.replace("aperture_m", "aperture"), "Did you mean 'migration.aperture_m'?"),
        (WIDE.replace("  aperture_m", "aperture_m"), "aperture_m'?"),
        (LINE + "migration.aperture_m: 5", "indented under 'migration:'"),
        (WIDE.replace("2000", "2000,5"), "'migration.aperture_m' cannot be '2000,5'"),
        (WIDE.replace("2000", "-1"), "greater than"),
        (WIDE + "  aperture_m: 1", "line 5: not valid YAML: 'aperture_m' stands twice"),
        (WIDE.replace("  aperture", "\taperture"), "line 4"),
        (LINE + "migration: 5", "it is a section"),
        (LINE + "  wells: [{tops: data/levé.sgy}]", "'inputs.wells.cdp' is missing"),
        (LINE + "  wells: [{cdp: 1}, {cdp: 2}]", "same name"),
        (LINE + "version: 2", "'version' cannot be 2"),
        (LINE + "cases: {a/b: {}}", "cannot name a case"),
        (LINE + "cases: {a: {untl: prepare}}", "case a: 'untl' is not a setting. Did you mean 'until'?"),
        ("inputs: {seismic: data}", "is a folder"),
        ("report: {dpi: 100}", "no seismic file"),
        ("just words", "no 'key: value' settings"),
    ],
)
def test_mistakes_are_named(read, text, words):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert words in str(refusal.value)


def test_an_assignment_changes_one_setting_and_keeps_words_as_words():
    config = {"Migration": {"aperture_m": 1, "other": 2}}
    assert merged(config, parse_assignment("migration.aperture_m=5")) == {
        "Migration": {"aperture_m": 5, "other": 2}
    }
    assert parse_assignment("a.b=[off, true, 010, null]") == {"a": {"b": ["off", True, 10, None]}}


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(st.sampled_from(sorted(dotted_keys(Case))), st.text("-.,:[]{}!&*'a01 ", max_size=6))
def test_any_assignment_is_taken_or_refused_in_words(key, value):
    try:
        config = merged({"inputs": {"seismic": __file__}}, parse_assignment(f"{key}={value}"))
        assert check_cases(config, Path(), "options")[""].version == 1
    except InputError as refusal:
        assert "\n" not in str(refusal)


def test_each_case_is_laid_over_the_rest_of_the_file(read):
    cases = read(WIDE + "cases: {a: , b: {migration: {aperture_m: 9}}, c: {prepare: {units: feet}}}")
    assert cases["a"].migration.aperture_m == 2000
    assert cases["b"].migration.aperture_m == 9
    assert cases["c"].prepare.units == "feet"


def test_the_template_holds_the_defaults_with_or_without_its_comment_marks(read):
    text = template({"inputs": {"seismic": "data/levé.sgy"}})
    lines = [line for line in text.splitlines()[2:] if "# wells:" not in line]
    uncommented = "\n".join(line if "##" in line else line.replace("# ", "", 1) for line in lines)
    assert read(text) == read(uncommented) == read(LINE)


def test_the_generated_files_are_current():
    for path, text in generated_files().items():
        assert (CHECKOUT / path).read_text("utf-8") == text, f"{path} is out of date: run `make docs`"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tomography:\n  model: given\n", "needs a velocity model"),
        ("  delta: data/levé.sgy\n", "needs a velocity model"),
        ("  vp0: data/levé.sgy\ntomography:\n  model: layers\n", "fitted on a grid"),
        ("tomography:\n  model: grid\n  fixed: {seabed: {eta: 0}}\n", "holds the values of layers"),
    ],
)
def test_a_kind_of_model_that_contradicts_the_case_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(LINE + text)
