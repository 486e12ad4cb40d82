"""The thickness of a window, against the allowable stress of the window that is found."""

import pytest

import workbench as wb

ROUND = wb.geometry("window", support_radius=50, thickness=5, poisson=0.2)
PLACES = {"pore": "volume", "scratch": "surface"}


@pytest.mark.parametrize("flaws_in", ["surface", "volume"])
def test_the_window_that_is_found_has_the_accepted_probability(flaws_in):
    glass = wb.Material(m=8, sigma_0=200, N=20, B=1, flaws_in=flaws_in)
    needed = glass.required_thickness(geometry=ROUND, pressure=0.3, probability=1e-4, time=3e8)
    window = wb.geometry(ROUND, thickness=needed)
    found = glass.failure_probability(stress=window.stress(0.3), time=3e8, geometry=window)
    assert found == pytest.approx(1e-4, rel=1e-4)


def test_its_bound_is_where_the_bound_of_the_probability_is_accepted():
    bars = wb.example("two-populations").table
    whole = wb.material(wb.fit(bars, flaw="scratch", flaws_in=PLACES, unknown="share"))
    needed = whole.answer("required_thickness", geometry=ROUND, pressure=0.3, probability=1e-4)
    window = wb.geometry(ROUND, thickness=needed.bound)
    there = whole.answer("failure_probability", stress=window.stress(0.3), geometry=window)
    assert needed.bound > needed.value and there.bound == pytest.approx(1e-4, rel=0.02)


def test_a_bar_has_no_pressure():
    with pytest.raises(wb.InputError, match="window"):
        wb.Material(m=8, sigma_0=200).required_thickness(
            geometry="c1161-b-4pt", pressure=1, probability=0.1
        )


@pytest.mark.parametrize("flaws_in", ["surface", "volume"])
def test_after_a_proof_test_a_thinner_window_has_the_accepted_probability(flaws_in):
    glass = wb.Material(m=8, sigma_0=200, N=20, B=1, flaws_in=flaws_in)
    service, cycle = {"probability": 1e-4, "time": 3e8}, {"stress": 70, "unload_rate": 1e5}
    test = wb.proof_test(glass, geometry=ROUND, **cycle)
    needed = test.answer("required_thickness", pressure=0.3, **service).value
    assert needed < glass.required_thickness(geometry=ROUND, pressure=0.3, **service)
    window = wb.geometry(ROUND, thickness=needed)
    test = wb.proof_test(glass, geometry=window, **cycle)
    assert test.allowable_stress(**service) == pytest.approx(window.stress(0.3), rel=1e-5)
    with pytest.raises(wb.InputError, match="window"):
        wb.proof_test(glass, **cycle).answer("required_thickness", pressure=0.3, **service)
