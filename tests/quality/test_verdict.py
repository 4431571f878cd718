from vtiflow._runtime import Notes
from vtiflow.cli.terminal import verdict_line
from vtiflow.quality import Verdict, verdict

IMAGE = {"trusted_percent": 95.0}


def test_warnings_alone_leave_a_judged_image_sound():
    said = [Notes(warnings=["Two traces are dead."]), Notes(figures=IMAGE)]
    assert verdict(said, Notes(), "report") == Verdict("sound", ())


def test_a_run_with_no_well_is_sound_with_its_depths_marked():
    error = {"depth_error_m": 61.7, "depth_error_percent": 5.2}
    found = verdict(
        [Notes(figures={"depths_calibrated": False}), Notes(figures=IMAGE | error)], Notes(), "report"
    )
    assert found.status == "sound"
    assert "uncalibrated. They are uncertain by about ±62 m (5%)" in found.reasons[0]


def test_any_step_s_doubt_counts_after_those_of_the_image():
    said = [Notes(doubts=["Assumed."]), Notes(figures=IMAGE, doubts=["Not flat."])]
    assert verdict(said, Notes(), "report") == Verdict("doubtful", ("Not flat.", "Assumed."))


def test_a_failure_comes_first():
    said = [Notes(doubts=["Assumed."]), Notes(figures=IMAGE, failures=["Noise."])]
    assert verdict(said, Notes(), "report") == Verdict("failed", ("Noise.", "Assumed."))


def test_a_run_that_stops_early_is_never_sound_and_says_why():
    asked = verdict([Notes()], Notes(), "diffraction")
    forced = verdict([Notes()], Notes(warnings=["The input is a stack."]), "report")
    assert asked.status == forced.status == "doubtful"
    assert "after the diffraction stage" in asked.reasons[0]
    assert forced.reasons[0].startswith("The input is a stack.")


def test_the_terminal_gets_one_line_with_the_first_reasons():
    assert verdict_line("", "sound", []) == "Verdict: sound."
    line = verdict_line("north", "failed", ["A.", "B.", "C.", "D."])
    assert line == "Verdict on north: failed. A. B. C. The report gives 1 more reason."
