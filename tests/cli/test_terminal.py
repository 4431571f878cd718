import pytest

from vtiflow.cli.terminal import Tally, duration, seconds_left


def test_time_left_follows_the_pace_so_far_and_the_last_stage():
    began = {"prepare": 0.0, "time_processing": 2.0, "diffraction": 37.0}
    slower = {stage: 3 * time for stage, time in began.items()}
    left = seconds_left(began, 40.0, "report")
    assert seconds_left(slower, 120.0, "report") == pytest.approx(3 * left)
    assert seconds_left(began, 41.0, "report") == pytest.approx(left - 1)
    assert 0 < seconds_left(began, 400.0, "diffraction") < seconds_left(began, 400.0, "report")


def test_no_estimate_is_made_from_too_little():
    assert seconds_left({"prepare": 0.0, "time_processing": 2.0}, 3.0, "report") is None


def test_durations():
    assert [duration(s) for s in (4.4, 59.6, 7500)] == ["4 s", "1 min 0 s", "2 h 5 min"]


def test_a_tally_gives_the_time_left_at_the_pace_since_it_began():
    tally = Tally()
    assert tally.line("shots", 50, 150, 100.0) == "50 of 150 shots"
    assert tally.line("shots", 60, 150, 120.0) == "60 of 150 shots, about 3 min 0 s left"
    assert tally.line("shots", 150, 150, 300.0) == "150 of 150 shots"
