import numpy as np

from vtiflow.tomography import finished, flattest, grid_to_try, is_flatter


def test_the_loop_stops_when_gathers_stop_improving_and_keeps_the_best():
    assert not finished([4.0], 3, 5) and not finished([4.0, 2.0], 3, 5)
    assert finished([4.0, 2.0, 1.95], 3, 5) and finished([4.0, 2.0], 1, 5)
    assert finished(worse := [4.0, 2.0, 3.0], 9, 5) and flattest(worse) == 1
    assert finished(lost := [4.0, np.nan], 9, 5) and flattest(lost) == 0


def test_a_grid_is_tried_only_where_layers_fail_and_kept_only_if_it_is_flatter():
    assert grid_to_try({"bent": 0.01, "broken": 0.01}) is None
    assert grid_to_try({"bent": 0.06, "broken": 0.02}) == "refined"
    assert grid_to_try({"bent": 0.15, "broken": 0.02}) == "grid"
    assert grid_to_try({"bent": 0.4, "broken": 0.3}) == "grid"
    assert is_flatter({"semblance": 0.6}, {"semblance": 0.5})
    assert not is_flatter({"semblance": 0.5001}, {"semblance": 0.5})


def test_the_starting_model_is_kept_only_if_it_is_clearly_the_flatter():
    assert flattest([0.796, 0.801]) == 1
    assert flattest([0.7, 0.801]) == 0
