"""Tables as interpretation and processing systems write them, often with several wells or lines in one."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from vtiflow._runtime import InputError, collect
from vtiflow.io import VelocityFileSettings, WellFileSettings
from vtiflow.io.tables import read_horizons, read_velocities
from vtiflow.io.wells import read_well

seeded = settings(derandomize=True, deadline=None, max_examples=40, database=None)
PETREL_TOPS = """# Petrel well tops
# Unit in X and Y direction: m
# Unit in depth: ft
VERSION 2
BEGIN HEADER
X
Y
Z
TWT picked
TWT auto
MD
Type
Surface
Well
Interpreter
FLOAT,Dip angle
END HEADER
515000.0 9314000.0 -2000.00 -999 -999 2100.00 Horizon "Top Chalk" "15/9 A" "" -999
515000.0 9314000.0 -3000.00 -999 -999 3100.00 Horizon "Base Chalk 2" "15/9 A" "J Doe" -999
519000.0 9317000.0 -2500.00 -999 -999 2580.00 Horizon "Top Chalk" "15/9 B" "" -999
"""


def test_petrel_tops_of_several_wells(saved):
    path = saved(PETREL_TOPS)
    with pytest.raises(InputError, match=r"2 wells: 15/9 A, 15/9 B.*prepare\.well_name"):
        read_well("w", 0, tops=path)
    with pytest.raises(InputError, match="no well called C; it holds 15/9 A"):
        read_well("w", 0, tops=path, settings=WellFileSettings(well_name="C"))
    assert read_well("15_9-a", 0, tops=path).tops == pytest.approx(
        {"Top Chalk": 609.6, "Base Chalk 2": 914.4}
    )
    assert read_well("w", 0, tops=path, settings=WellFileSettings(well_name="15/9 B")).tops == {
        "Top Chalk": 762
    }


def test_a_header_block_without_the_column_lists_those_it_has(saved):
    with pytest.raises(InputError, match=r"no column was found for horizon.*X, Y, Z, TWT picked"):
        read_well("w", 0, tops=saved(PETREL_TOPS.replace("Surface", "Remark")))


@pytest.mark.parametrize(
    "text",
    [
        "Well,tvdss_m,owt_ms\nN-1,500,250\nS-2,600,330\nN-1,1000,460\nS-2,1200,600\n",
        "Well name;tvdss_m;owt_ms\nN-1;500;250\n;1000;460\nS-2;600;330\n;1200;600\n",
        "# Well: N-1\ntvdss_m owt_ms\n500 250\n1000 460\n# Well: S-2\ntvdss_m owt_ms\n600 330\n1200 600\n",
        "tvdss_m,owt_ms\nWELL N-1,\n500,250\n1000,460\nWELL S-2,\n600,330\n1200,600\n",
        'BEGIN HEADER\nZ\nTWT picked\nWell\nEND HEADER\n-500 -500 "N-1"\n-600 -660 "S-2"\n'
        '-1200 -1200 "S-2"\n',
    ],
    ids=["column", "merged cells", "comments", "captions", "petrel"],
)
def test_check_shots_of_several_wells_are_never_merged(saved, text):
    path, units = saved(text), WellFileSettings(well_units="metres")
    with pytest.raises(InputError, match="2 wells: N-1, S-2"):
        read_well("w", 0, path, settings=units)
    # The well's other files say which it is.
    well = read_well("w", 0, path, saved("well,top,tvdss_m\nS-2,A,700\n", "tops"), settings=units)
    assert (*well.checkshot_depth, *well.checkshot_time) == pytest.approx((600, 1200, 0.33, 0.6))


@pytest.mark.parametrize(
    "text",
    [
        "N-1\t500\tChalk\nS-2\t700\tSand\n",
        "N-1,Chalk,500\nS-2,Sand,700\n",
        *(f"{name},Top,TVDSS\nN-1,Chalk,500\nS-2,Sand,700\n" for name in ("Well label", "wlbName", "Boring")),
    ],
)
def test_tops_of_several_wells_are_never_merged(saved, text):
    with pytest.raises(InputError, match="2 wells: N-1, S-2"):
        read_well("w", 0, tops=saved(text))
    assert read_well("S-2", 0, tops=saved(text)).tops == {"Sand": 700}


@pytest.mark.parametrize(
    ("heading", "legs"),
    [
        ("Time (TWT)", 2),
        ("Time (ms OWT)", 1),
        ("2-way time (ms)", 2),
        ("TWT from SRD (ms)", 2),
        ("OWT (ms) below MSL", 1),
        ("Vertical TWT (ms)", 2),
    ],
)
def test_a_heading_says_whether_times_are_one_way_or_two_way(saved, heading, legs):
    # At 3200 m/s, either reading of the times would give the velocities of rock.
    well = read_well("w", 0, saved(f"TVDSS (m),{heading}\n800,{250 * legs}\n1600,{500 * legs}\n"))
    assert well.checkshot_time.tolist() == [0.25, 0.5]


def test_a_second_survey_that_nothing_names_is_refused_unless_it_agrees(saved):
    first = "tvdss_m,owt_ms\n400,200\n800,400\n1200,600\n"
    with pytest.raises(InputError, match="line 5: the depths start again"):
        read_well("w", 0, saved(first + "500,280\n900,500\n1300,700\n"))
    assert len(read_well("w", 0, saved(first + "500,251\n900,449\n1300,650\n")).checkshot_depth) == 6


def test_files_that_name_different_wells_are_doubted(saved):
    with collect() as notes:
        read_well(
            "w", 0, saved("well,tvdss_m,owt_ms\nN-1,500,250\n"), saved("well,top,tvdss_m\nS-2,A,70\n", "t")
        )
    assert "different wells" in notes.warnings[0]


HORIZON_FORMS = [
    ('"Line name"\t"X"\t"Y"\t"Trace Nr"\t"Z (ms)"\n', "L 1\t{x}\t{y}\t{cdp}\t{ms}"),
    ('# "Line name"\t"X"\t"Y"\t"TrcNr"\t"Z(s)"\n#------\n', '"      L 1"   {x}   {y}  {trace}   {s}'),
    ("# 1: LineName\n# 2: X\n# 3: Y\n# 4: TraceNr\n# 5: Z(ms)\n#-----\n", "   L1   {x}   {y}  {trace}  {ms}"),
    ("", "L1 {x} {y} {trace} {ms}"),
    ("", "L1\t{x}\t{y}\t7.5\t{trace}\t{s}"),
    ("", "L1 7.5 {trace} {x} {y} {ms}"),
    ("", '"chalk" "L 1" {x} {y} {trace} {ms}'),
    ("", "INLINE : 1 XLINE : {trace} {x} {y} {ms}"),
    ("Inline,Crossline,Z (ms)\n", "1,{cdp},{ms}"),
    ("", "{x} {y} -{ms}"),
    ("VERSION 1\nBEGIN HEADER\nX\nY\nZ\nFLOAT,Amplitude\nEND HEADER\n", "{x} {y} -{ms} 0.5"),
    ("Line,Trace,TWT picked (ms)\n", "L1,{cdp},{ms}"),
]


@pytest.mark.parametrize(("heading", "form"), HORIZON_FORMS, ids=range(len(HORIZON_FORMS)))
@settings(seeded, max_examples=10)
@given(bins=st.lists(st.integers(0, 999), min_size=2, max_size=6, unique=True).map(sorted))
def test_each_export_is_one_horizon_in_its_place(saved, survey, heading, form, bins):
    rows = [
        form.format(
            x=survey.easting[k],
            y=survey.northing[k],
            cdp=k + 101,
            trace=k + 1,
            ms=400 + k,
            s=(400 + k) / 1000,
        )
        for k in bins
    ]
    (horizon,) = read_horizons(saved(heading + "\n".join(rows), "chalk.dat"), survey)
    assert horizon.name == "chalk"
    np.testing.assert_allclose([horizon.x / 12.5, 1000 * horizon.time - 400], [bins, bins], atol=1e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("line,horizon,cdp,twt_ms\nL1,a,200,400\nL2,a,300,900\n", r"2 lines: L1, L2.*prepare\.line_name"),
        ("Survey,horizon,cdp,twt_ms\nL1,a,200,400\nL2,a,300,900\n", "2 lines: L1, L2"),
        ("X,Y,Z (ms)\n1000,2000,400\n1100,2000,410\n", "nor an X and a Y that follow the line"),
        ("X,Y,Z (m)\n512000,9310000,400\n", "no column was found for twt_ms"),
    ],
)
def test_horizons_that_are_not_of_this_line_are_refused(saved, survey, text, message):
    with pytest.raises(InputError, match=message):
        read_horizons(saved(text), survey)


def test_one_line_of_horizons_is_chosen(saved, survey):
    path = saved("line,horizon,cdp,twt_ms\nL1,a,200,400\nL2,a,300,900\n")
    assert read_horizons(path, survey, line_name="l2")[0].time.tolist() == [0.9]


@pytest.mark.parametrize(
    "text",
    [
        "VFUNC 200\n500 1600 1500 2100\nVFUNC 300\n600 1700\n",
        "*VFUNC     200  512000.0 9310000.0\n   500    1600\n   1500    2100\nVFUNC   300 5 6\n"
        "600 1700\nEND\n",
        "VFUNC 7 200\n500 1600 1500 2100\nVFUNC 7 300\n600 1700\n",
        "VFUNC 200 500 1600 1500 2100\nVFUNC 300 600 1700\n",
        "VFUNC,200\n500,1600,1500,2100\nVFUNC,300\n600,1700\n",
        "VFUNC 84-NW7 200\n500 1600 1500 2100\nVFUNC 84-NW7 300\n600 1700\n",
        "VFUNC CDP 200\n500 1600 1500 2100\nVFUNC CDP 300\n600 1700\n",
        "CDP_corr t_corr vnmo\n200 0.5 1600\n200 1.5 2100\n300 0.6 1700\n",
        "CMP Nr;TWT picked [ms];Vrms final (m/s)\n200;500;1600\n200;1500;2100\n300;600;1700\n",
    ],
)
def test_velocity_exports(saved, survey, text):
    picks = read_velocities(saved(text), survey)
    found = [survey.cdp_at(picks.x), picks.time, picks.vnmo]
    np.testing.assert_allclose(found, [[200, 200, 300], [0.5, 1.5, 0.6], [1600, 2100, 1700]])


@pytest.mark.parametrize(
    "text",
    [
        "line,cdp,twt_ms,vrms_m_s\n7,200,500,1600\n8,300,600,1700\n",
        "LINE 7\nVFUNC 200\n500 1600\nLINE 8\nVFUNC 300\n600 1700\n",
        "VFUNC 7 200\n500 1600\nVFUNC 7 300\n500 1650\nVFUNC 8 300\n600 1700\n",
        "LINE=7 CDP=200\nTIME=500 VEL=1600\nLINE=8 CDP=300\nTIME=600 VEL=1700\n",
    ],
)
def test_velocities_of_several_lines_are_never_merged(saved, survey, text):
    with pytest.raises(InputError, match="2 lines: 7, 8"):
        read_velocities(saved(text), survey)
    assert read_velocities(saved(text), survey, VelocityFileSettings(line_name=8)).vnmo.tolist() == [1700]


@seeded
@given(
    st.dictionaries(st.integers(101, 1100), st.integers(1, 9), min_size=1, max_size=4),
    st.sampled_from(["VFUNC {}", "HANDVEL  {}", "*VFUNC {} 512000.5 9310000.5", "VFUNC L-7 {}"]),
    st.sampled_from([" ", "\t", ",", ", "]),
    st.integers(1, 5),
)
def test_cards_give_back_their_picks_however_they_are_laid_out(saved, survey, counts, card, mark, pairs):
    wanted, lines = [], []
    for cdp, count in sorted(counts.items()):
        picks = [(300 * k, 1500 + 90 * k + cdp) for k in range(1, count + 1)]
        cells = [f"{time}{mark}{velocity}" for time, velocity in picks]
        lines += [card.format(cdp), *(mark.join(cells[at : at + pairs]) for at in range(0, count, pairs))]
        wanted += [(cdp, *pick) for pick in picks]
    found = read_velocities(saved("\n".join(lines)), survey, VelocityFileSettings(velocity_units="m/s"))
    np.testing.assert_allclose(np.c_[survey.cdp_at(found.x), 1000 * found.time, found.vnmo], wanted)


def test_a_second_pass_along_the_line_that_nothing_names_is_refused(saved, survey):
    cards = "".join(f"HANDVEL {cdp}\n{t} 1600 {t + 900} 2100\n" for t in (500, 560) for cdp in (200, 300))
    with pytest.raises(InputError, match="line 6: the CDPs start again"):
        read_velocities(saved(cards), survey)
