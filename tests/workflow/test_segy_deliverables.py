"""Another reader opens what a run delivers."""

import re

import numpy as np
import obspy
import pytest

import vtiflow
from vtiflow.data import Line

OFFSET = "distance_from_center_of_the_source_point_to_the_center_of_the_receiver_group"


def test_obspy_reads_every_segy_deliverable(finished):
    line = Line.open(finished.out / "work" / "prepare" / "line.npy")
    survey, intervals = line.survey, {}
    for path in (finished.out / "deliverables").glob("*.sgy"):
        stream = obspy.read(path, "SEGY", unpack_trace_headers=True)
        file, headers = stream.stats.binary_file_header, [trace.stats.segy.trace_header for trace in stream]
        assert (file.data_sample_format_code, file.seg_y_format_revision_number) == (5, 256), path.name
        sampling = {(trace.stats.npts, round(1e6 * trace.stats.delta)) for trace in stream}
        assert sampling == {(file.number_of_samples_per_data_trace, file.sample_interval_in_microseconds)}
        assert np.isfinite([trace.data for trace in stream]).all(), path.name
        in_depth = b"MILLIMETRES" in stream.stats.textual_file_header
        intervals[path.stem] = in_depth, file.sample_interval_in_microseconds
        cdp = np.array([header.ensemble_number for header in headers])
        easting = [
            header.x_coordinate_of_ensemble_position_of_this_trace
            / -header.scalar_to_be_applied_to_all_coordinates
            for header in headers
        ]
        assert np.isin(cdp, survey.cdp).all(), path.name
        np.testing.assert_allclose(
            easting, np.interp(cdp, survey.cdp, survey.easting), atol=0.01, err_msg=path.name
        )
        if path.stem.startswith("gathers"):
            assert 0.8 < max(header[OFFSET] for header in headers) / survey.max_offset < 1.01
    for name in ("stack_nmo", "stack_dmo", "stack_crs", "pstm", "psdm_vti_in_time"):
        assert intervals[name] == (False, round(1e6 * line.time.step)), name
    in_depth = (
        "psdm_iso",
        "psdm_vti",
        "diffraction_image",
        "gathers_iso",
        "gathers_vti",
        "vp0",
        "epsilon",
        "delta",
    )
    assert {intervals[name] for name in in_depth} == {(True, intervals["vp0"][1])}


def test_the_text_header_states_the_flow_and_its_settings(finished):
    text = (finished.out / "deliverables" / "psdm_vti.sgy").read_bytes()[:3200].decode("cp037")
    flow = " ".join(text[at + 4 : at + 80].strip() for at in range(0, 3200, 80)).partition("FLOW:")[2]
    assert re.search(r"band pass \([\d.]+ to [\d.]+ Hz\).*depth migration \(.*max_angle_deg 60", flow)


def test_the_interpreter_s_tables_and_sections_agree_with_the_images(finished):
    results = vtiflow.open_results(finished.out)
    navigation, horizons = results["navigation"].set_index("cdp"), results["horizons"]
    survey = Line.open(finished.out / "work" / "prepare" / "line.npy").survey
    assert navigation.x_m.to_numpy() == pytest.approx(survey.easting, abs=0.01)
    assert horizons[["x_m", "y_m"]].to_numpy() == pytest.approx(navigation.loc[horizons.cdp, ["x_m", "y_m"]])
    angles, near = results["angle_gathers"], results["angle_stack_near"]
    live = np.ma.masked_equal(angles.values[:, angles.offsets < 16], 0).mean(axis=1).filled(0)
    assert live.any() and near.values[np.isin(near.cdp, angles.cdp)] == pytest.approx(
        live, abs=1e-5 * live.max()
    )
    assert results["vp_iso"].values.shape == results["psdm_iso"].values.shape
    assert np.corrcoef(results["psdm_iso_in_time"].values.ravel(), results["pstm"].values.ravel())[0, 1] > 0.5
