import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from tests.io.fuzzing import read_or_refused
from vtiflow._runtime import InputError, collect
from vtiflow.io.tables import Column, read_table, read_text, write_table

seeded = settings(derandomize=True, deadline=None, max_examples=100, database=None)
COLUMNS = (Column("name", text=True), "cdp", Column("twt_ms", ("time",), gaps=True, limit=30_000))


def rows(path):
    table = read_table(path, COLUMNS)
    return list(zip(table["name"], table["cdp"], table["twt_ms"].round(6), strict=True))


@seeded
@given(
    st.lists(
        st.tuples(st.sampled_from(["Grès", "Top 2", "a-b"]), st.integers(1, 99999), st.integers(1, 900_000)),
        min_size=1,
        max_size=6,
    ),
    st.sampled_from(
        [(",", "."), (";", "."), (";", ","), ("\t", ","), ("\t", "."), ("   ", "."), (" ", ","), (" | ", ".")]
    ),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    st.sampled_from(
        [("name", "cdp", "twt_ms"), ("Name", "CDP", "TWT (ms)"), ("NAME", "cdp", "Time[ms]"), ()]
    ),
    st.sampled_from(["", "Picks of line 7\n\n", "# exported\n"]),
)
def test_any_saved_form_gives_the_same_table(saved, picks, marks, encoding, newline, headings, title):
    (delimiter, decimal), picks = marks, [(name, cdp, time / 100) for name, cdp, time in picks]
    lines = [headings, *((name, str(cdp), f"{time:.2f}".replace(".", decimal)) for name, cdp, time in picks)]
    text = (title + "\n".join(delimiter.join(line) for line in lines)).replace("\n", newline)
    assert rows(saved(text, encoding=encoding)) == picks


@pytest.mark.parametrize(
    "text",
    [
        "twt_s,extra,name,cdp\n0.416,x,a,10\n1.4425,y,b,20\n",
        "name,cdp,time\n,,s\na,10,0.416\nb,20,1.4425\n",
        'name,cdp,twt_ms\na,10,416\n"b",20,"1,442.5"\n,,\n',
        "name,cdp,twt_ms\n-,no.,ms\na,１０,416\nb,20,1442.5\nTotal,30,1858.5\n",
        'name,cdp,"TWT\n(s)"\na,10,0.416\nb,20,1.4425\n',
        "sep=;\nname;cdp;twt_ms\na;10;416\nb;20;1.442,5\n",
        "name;cdp;twt_ms;\na;10;416;\n\nname;cdp;twt_ms;\nb;20;1\u00a0442,5;\n",
        ",,,\n,name,cdp,twt_ms\n,a,10,4.16E+02\n,b,20,1442.5\n",
        "# name cdp twt_ms\n---- --- ---\na 10 416  # sure\n# c 15 900\nb 20 1442.5\n",
        "name,cdp,twt_ms\na,10,416\na,15,-999.25\na,16,\nb,20,1442.5\nEnd of file\n",
    ],
)
def test_forms_that_people_type(saved, text):
    assert rows(saved(text)) == [("a", 10, 416), ("b", 20, 1442.5)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,cdp,twt_ms\na,10,416,5\n", "line 2: 4 cell"),
        ("name,cdp,twt_ms\na,10,416\nb,20\n", "line 3: 2 cell"),
        ("name,cdp,twt_ms\na,10,416\nb,20,4l6\n", "line 3.*'4l6'"),
        ("name;cdp;twt_ms\na;10;1,442\n", "line 2.*thousands"),
        ("name;cdp;twt_ms\na;10;416\nb;20;1.442\n", "line 3.*thousands"),
        ("name,cdp,twt_ms\n,10,416\n", "line 2: name is empty"),
        ("name,cdp,depth_m\na,10,416\n", "no column was found for twt_ms"),
        ("Horizont,Zeit,Ort\na,416,10\n", "no column was found"),
        ("name,cdp,cdp,twt_ms\na,10,11,416\n", "two columns"),
        ("name,cdp,twt_ms\n", "no row"),
        ("name,cdp,twt_ms\n,,s\na,10,416\n", "line 2: the unit 's'"),
        ("a,10,4l6\nb,20,500\n", "line 1.*4l6"),
        ("a,10,416\nb,20,5OO\n", "line 2.*5OO"),
        ("name,cdp,twt_ms\na,10,416\nb,,500\n", "line 3: cdp is missing"),
        ("name,cdp,twt_ms\na,10,416\nChalk\nb,20,500\n", "line 3.*amid the rows"),
        ("name,cdp,twt_s\na,10,416\n", "line 2: twt_ms is 416000, past the limit"),
        ("PK\x03\x04", "Save the sheet as CSV"),
    ],
)
def test_what_is_doubtful_is_refused_with_its_cause(saved, text, message):
    with pytest.raises(InputError, match=message):
        rows(saved(text))


@pytest.mark.parametrize(
    ("heading", "value"), [("static_s", 2000), ("Static (s)", 2000), ("Statics", 2), ("statics_ms", 2)]
)
def test_a_unit_of_seconds_is_not_a_plural(saved, heading, value):
    table = read_table(saved(f"n,{heading}\n1,2\n"), ["n", Column("static_ms", ("statics",))])
    assert table["static_ms"].tolist() == [value]


def test_percentages_are_converted_and_unused_columns_are_named(saved):
    with collect() as notes:
        table = read_table(saved("cdp,eta (%),status\n1,1.5,bad\n"), ["cdp", "eta"])
    assert table["eta"].tolist() == [0.015] and "not used: status" in notes.remarks[0]


def test_valid_utf_8_is_never_taken_for_a_code_page(saved):
    text = "kind,number,static_ms,x_m\nsource,1,\u22124.5,0\nsource,2,3,10.5\nreceiver,2,\u221212,10.5\n"
    assert read_table(saved(text.encode()), ["static_ms"])["static_ms"].tolist() == [-4.5, 3, -12]


def test_a_legacy_code_page_is_named(saved):
    with collect() as notes:
        assert read_text(saved("a\nGrès", encoding="cp1252")) == "a\nGrès"
    assert "cp1252" in notes.warnings[0]


@seeded
@given(
    st.lists(
        st.from_regex(r"[-=+@#a-zé,;\"<]([a-z,;\" <>]{0,8}[a-z])", fullmatch=True), min_size=1, max_size=4
    )
)
def test_written_names_read_back_and_are_never_formulas(saved, names):
    names = [" ".join(name.split()) for name in names]
    write_table(
        path := saved(""), {"name": names, "cdp": range(len(names)), "twt_ms": np.full(len(names), -1.5)}
    )
    assert rows(path) == [(name, cdp, -1.5) for cdp, name in enumerate(names)]
    assert not any(line.lstrip('"')[0] in "=+-@" for line in path.read_text("utf-8").splitlines())


@read_or_refused(
    st.sampled_from(["", "name,cdp,twt_ms\na,1,2\n", "name cdp twt_ms\na 1 2\n"]),
    st.text('ab19.,; \t\n"#-e', max_size=40),
    least=0.3,
)
def test_any_text_gives_finite_values_or_a_message(saved, start, text):
    assert np.isfinite([row[1:] for row in rows(saved(start + text))]).all()


def test_only_writing_a_table_imports_pandas(saved):
    program = f"""if True:
        import sys
        from vtiflow.io.seismic import write_section
        from vtiflow.io.tables import read_table, write_table
        from vtiflow.io.wells import read_well
        read_table({str(saved("cdp,twt_ms" + chr(10) + "1,2"))!r}, ["cdp"])
        print("pandas" in sys.modules)
    """
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"
