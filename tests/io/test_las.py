"""However a LAS file is laid out, each curve gets its own values or the reader says why not."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from tests.io.fuzzing import read_or_refused
from vtiflow._runtime import InputError, collect
from vtiflow.io import WellFileSettings
from vtiflow.io.wells import read_well

seeded = settings(derandomize=True, deadline=None, max_examples=100, database=None)
DEPTH = 820 + 2.5 * np.arange(12)
SONIC = 410 - 3.0 * np.arange(12)
CURVES = "DEPT.M : depth\nGR.GAPI : gamma\nDT.US/M : sonic\nRHOB.G/C3 : density"


def las(rows=None, curves=CURVES, well="EKB.M 20 :", version="VERS. 2.0 :", more="", data="~A"):
    rows = rows or [f"{depth} 61.5 {sonic} 2.25" for depth, sonic in zip(DEPTH, SONIC, strict=True)]
    head = f"~Version\n{version}\n~Well\nNULL. -999.25 :\n{well}\n~Curve\n{curves}\n{more}\n{data}\n"
    return head + "\n".join(rows) + "\n"


def rows(form):
    return [form.format(z=depth, dt=sonic) for depth, sonic in zip(DEPTH, SONIC, strict=True)]


@pytest.fixture(scope="session")
def read(saved):
    return lambda text, **given: read_well(
        "w", 0, sonic=saved(text, "a.las"), settings=WellFileSettings(**given)
    )


def assert_right(well, gaps=()):
    sonic = np.where(np.isin(np.arange(12), gaps), np.nan, SONIC)
    np.testing.assert_allclose([well.log_depth, 1e6 * well.sonic_slowness], [DEPTH - 20, sonic], atol=0.01)


@seeded
@given(
    st.lists(
        st.sampled_from(
            ["7.5", "-999.25", "14.03.2021", "2021-03-14", "09:15:30", "1.2E-03", '"fine sand"', "NaN"]
        ),
        max_size=5,
    ),
    st.integers(0, 5),
    st.sampled_from([" ", "    ", "\t", ",", ", ", ";"]),
    st.sampled_from([1, -1]),
)
def test_other_columns_never_move_the_sonic(read, others, place, delimiter, direction):
    names = [f"C{at}. : other" for at in range(len(others))]
    curves = "\n".join(["DEPT.M :", *names[:place], "DT.US/M :", *names[place:]])
    form = delimiter.join(["{z}", *others[:place], "{dt}", *others[place:]])
    assert_right(read(las(rows(form)[::direction], curves)))


@seeded
@given(st.integers(2, 9), st.integers(1, 8), st.booleans(), st.sampled_from(["YES", "NO"]))
def test_records_wrapped_in_any_way(read, others, width, depth_alone, flag):
    cells = ["{z}", *(f"{at}.5" for at in range(others - 1)), "{dt}", "2.25"]
    lines = [" ".join(cells[at : at + width]) for at in range(depth_alone, len(cells), width)]
    curves = "\n".join(["DEPT.M :", *(f"C{at}. :" for at in range(others - 1)), "DT.US/M :", "RHOB. :"])
    form = "\n".join(["{z}"] * depth_alone + lines)
    assert_right(read(las(rows(form), curves, version=f"VERS. 2.0 :\nWRAP. {flag} :")))


@seeded
@given(st.integers(0, 11), st.integers(0, 3), st.sampled_from([" ", "\n"]), st.booleans())
def test_a_lost_or_doubled_value_shifts_nothing(read, row, column, after_depth, doubled):
    cells = [[str(depth), "61.5", str(sonic), "2.25"] for depth, sonic in zip(DEPTH, SONIC, strict=True)]
    cells[row][column] = f"{cells[row][column]} 7.0" if doubled else ""
    text = las([each[0] + after_depth + " ".join(each[1:]) for each in cells])
    if after_depth == "\n" and (doubled or row < 11 or not column):
        # A wrapped record cannot be told from its neighbours, unless it is the last.
        with pytest.raises(InputError, match=r"line \d+"):
            read(text)
        return
    with collect() as notes:
        well = read(text)
    np.testing.assert_allclose(1e6 * well.sonic_slowness, np.delete(SONIC, row))
    assert "line" in notes.warnings[0]


@pytest.mark.parametrize(
    "null",
    [
        "(null)",
        "NULL",
        "-1.#IND",
        "1.#QNAN",
        "-nan(ind)",
        "N/A",
        "-",
        "*******",
        "-9999",
        "-999.2500",
        "1e30",
        "999.25",
    ],
)
def test_every_spelling_of_null_is_a_gap(read, null):
    given = rows("{z} 61.5 {dt} 2.25")
    given[4] = f"{DEPTH[4]} 61.5 {null} {null}"
    assert_right(read(las(given)), [4])


@pytest.mark.parametrize(
    "text",
    [
        las(rows("{z}-999.25 {dt}-999.25")),
        las(rows("{z} 61,5 {dt} 2,25")).replace(".0 ", ",0 ").replace(".5 ", ",5 "),
        las(rows("{z} fine sand {dt} 2.25")),
        las(rows("{z} 2021-03-14 09:15:30 {dt} 2.25")),
        las(rows("{z} 14 Mar 2021 09:15 {dt} 2.25")),
        las(rows("{z},,{dt},2.25,")),
        las(["DEPT GR DT RHOB", "---- ---", *rows("{z} 61.5 {dt} 2.25")]),
        las(data="~ASCII DEPT GR DT RHOB"),
        las(well="-------\nEKB.M 20 :\nlogged through casing\nSee run no. 2"),
        las(curves=CURVES.replace("GR.", "Edited by J. Smith\nNOTE: spliced\nGR.")),
        las(curves=CURVES.replace("GR.", "GAMMA RAY.")),
        las(curves=CURVES.replace("DT.US/M", "dt  . US/M")),
        las(more="~Tops\nChalk 830\n~Parameter\nno remarks\n~Other\nEKB.M 99 : old"),
        las() + "~Other\nfree text\n",
        las(curves="ETIM.S :\nDEPT.M :\nDT.US/M :", rows=rows("5 {z} {dt}")),
    ],
    ids=range(15),
)
def test_layouts_that_exporters_write(read, text):
    assert_right(read(text))


def test_fields_of_fixed_width_may_be_blank_or_touch(read):
    given = [f"{z:8.2f}{61.5:8.3f}{dt:8.2f}{2.25:6.2f}" for z, dt in zip(DEPTH, SONIC, strict=True)]
    given[2] = given[2].replace("  61.500", "1234.567")
    given[5] = given[5].replace("61.500", " " * 6)
    given[7] = given[7].replace(f"{SONIC[7]:.2f}", " " * 6)
    assert_right(read(las(given)), [7])


def test_version_three_with_other_data_sections(read):
    text = (
        "~Version\nVERS. 3.0 :\nDLM. COMMA :\n~Well\nNULL. -999.25 :\n~Log_Parameter\nDREF. KB :\n"
        "EREF.M 20 : {F}\n~Core_Definition\nCORT.M :\nPERM.MD :\n~Core_Data | Core_Definition\n825,13\n"
        "~Log_Definition\nDEPT.M : {F}\nLITH. : {S}\nDT.US/M : {F} | RUN[1]\n~Log_Data | Log_Definition\n"
    )
    assert_right(read(text + "\n".join(rows('{z},"sand, fine",{dt}')) + "\n~Tops_Data\n830,Chalk\n"))


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        ("0.1IN", 0.00254),
        (".1in", 0.00254),
        ("0.1 in", 0.00254),
        ("IN", 0.0254),
        ("cm", 0.01),
        ("MM", 0.001),
        ("ftUS", 0.3048006),
    ],
)
def test_depths_in_other_units(read, unit, size):
    given = [f"{z / size:.3f} {dt}" for z, dt in zip(DEPTH, SONIC, strict=True)]
    assert_right(read(las(given, f"DEPT.{unit} :\nDT.US/M :")))


def test_runs_under_one_mnemonic_are_spliced_or_chosen(read):
    given = [
        f"{z} {dt if z < 835 else -999.25} {dt * 0.3048 if z > 825 else -999.25}"
        for z, dt in zip(DEPTH, SONIC, strict=True)
    ]
    text = las(given, "DEPT.M :\nDT.US/M :\nDT.US/F :")
    assert_right(read(text))
    assert_right(read(text, sonic_curve="DT:2"), [0, 1, 2])


def test_logs_of_two_wells_joined_end_to_end(read):
    text = las(rows("{z} 1 300 2"), well="WELL. North 1 :") + las(well="WELL. South 2 :\nEKB.M 20 :")
    with pytest.raises(InputError, match=r"North 1, South 2.*prepare\.well_name"):
        read(text)
    assert_right(read(text, well_name="south-2"))


@pytest.mark.parametrize(
    ("header", "height"),
    [
        ("LMF. DF :\nEKB.M 31 :\nEDF.M 22 :", 22),
        ("LMF. Drill Floor :\nEKB.M 31 :\nEPD.M 12 :\nAPD.M 10 :", 22),
        ("LMF. K.B. :\nEKB.M 31 :\nEDF.M 22 :", 31),
        ("LMF. GL :\nEKB.M 310 :\nEGL.M 302 :", 302),
        ("LMF. MSL :\nEKB.M 31 :", 0),
        ("PDAT. GL :\nEGL.FT 1000 :\nEPD.FT 0 :\nAPD.FT 15 :", 1015 * 0.3048),
        ("PDAT. MSL :\nAPD.M 27 :", 27),
        ("EKB.M 0 :\nEDF.M 22 :", 22),
        ("EKB.M -999.25 :\nEKB.M 31 :", 31),
        ("EKB.M 31 :\nEKB.M 31 :", 31),
        ("EKB. 100 ft :", 30.48),
        ("EKB.FT 5,280 :", 5280 * 0.3048),
        ("EKB.M Kelly bushing : 31", 31),
        ("EKB.M -12.5 :", -12.5),
    ],
)
def test_the_height_that_the_log_is_measured_from(read, header, height):
    with collect() as notes:
        assert read(las(well=header)).log_depth[0] == pytest.approx(820 - height)
    assert not notes.warnings


@pytest.mark.parametrize(
    ("header", "height", "message"),
    [
        ("EKB.M 0 :", 0, "is at sea level, by the LAS header"),
        ("LMF. DF :\nEKB.M 31 :", 31, "measured from DF"),
        ("EKB.M 31 :\nEKB.M 22 :", 31, "both 22.0 and 31.0"),
        ("EKB.M 0 :\nEGL.M 300 :", 300, "that of the ground"),
        ("EKB.M 6 :\nEGL.M 300 :", 306, "below the ground"),
    ],
)
def test_a_doubtful_height_is_named(read, header, height, message):
    with collect() as notes:
        assert read(las(well=header)).log_depth[0] == pytest.approx(820 - height)
    assert [message in warning for warning in notes.warnings] == [True]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (las(rows("{z} {dt} 2.25")), r"line 13: 3 values where ~Curve lists 4"),
        (las(rows("{z} {dt}"), version="WRAP. YES :"), r"2 values where ~Curve lists 4"),
        (las(rows("{z} 1 61.5 {dt} 2.25")), r"5 values"),
        (las(rows("{z} 61.5 4l0 2.25")), "line 13: curve DT holds '4l0'"),
        (las(data="~A DEPT DT GR RHOB"), "another order"),
        (las(well="STRT.FT 820 :"), r"prepare\.well_units"),
        (las(curves=CURVES.replace("DEPT.M", "TIME.S")), "not a depth"),
    ],
    ids=range(7),
)
def test_what_could_shift_a_curve_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_file_cut_short_is_named(read):
    with collect() as notes:
        assert_right(read(las(well="STRT.M 820 :\nSTOP.M 2000 :\nEKB.M 20 :")))
    assert "cut short" in notes.warnings[0]


@read_or_refused(
    st.integers(0, 330),
    st.integers(0, 12),
    st.text('~AC.:, \t\n"-19e#', max_size=8),
    least=0.6,
    examples=200,
)
def test_any_damage_gives_a_sound_log_or_a_message(read, start, lost, put):
    text = las()
    well = read(text[:start] + put + text[start + lost :])
    assert (np.diff(well.log_depth) > 0).all()
    assert not (well.sonic_slowness <= 0).any()
