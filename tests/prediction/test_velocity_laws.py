"""The exponential law and a measured K–v curve, from the fit to the answer."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

import workbench as wb
from tests.validation import velocity_laws
from workbench.plots.bands import band_edge
from workbench.resources import DATA
from workbench.study.results import Results
from workbench.study.settings.design import Life
from workbench.views import VIEWS
from workbench.views.fatigue.settings import Fatigue
from workbench.views.fatigue.velocity import with_measured_law

TEN_YEARS = {"probability": 0.01, "time": 3.156e8}
K, V = [0.25, 0.4, 0.5, 0.62, 0.72], [1e-10, 1e-6, 1e-4, 2e-4, 1e-1]
CRACK = {"toughness": 0.75, "Y": 1.3}
MEASURED = wb.measured_law(K, V, **CRACK)


def codes(answer):
    return {finding.code for finding in answer.findings}


def test_soda_lime_glass_under_the_exponential_law(plain_glass):
    """The values of another program."""
    fit = wb.fit(plain_glass.table, law="exponential")
    known = {"m": 2.495, "sigma_theta": 380.2, "N_exp": 21.57, "B_exp": 2.10e13}
    assert fit.params == pytest.approx(known, rel=3e-3)
    assert fit.log_likelihood == pytest.approx(-883.866, abs=1e-3)
    assert wb.material(fit).allowable_stress(**TEN_YEARS) == pytest.approx(7.96, abs=0.005)


def test_static_lives_recover_the_law_that_made_them():
    rng, n, B = np.random.default_rng(3), 40.0, 1e17
    strength, stress = 100 * rng.weibull(8, 1500), rng.choice([30.0, 36.0, 42.0], 1500)
    k = np.minimum(stress / strength, 0.99)
    life = 2 * B / stress**2 * ((k / n + n**-2) * np.exp(-n * k) - (1 / n + n**-2) * np.exp(-n))
    inert = pd.DataFrame({"stress": 100 * rng.weibull(8, 1500)})
    fit = wb.fit(
        pd.concat([inert, pd.DataFrame({"stress": stress, "time": life})]), law="exponential"
    )
    limits = fit.intervals(0.99, kind="profile")
    for name, value in {"m": 8, "sigma_theta": 100, "N_exp": n, "B_exp": B}.items():
        assert limits[name][0] < value < limits[name][1]


def test_lives_need_no_inert_strength():
    table = wb.read(DATA / "soda_lime_dynamic.csv")
    fit = wb.fit(table, law="exponential")
    material = wb.material(fit)
    assert "sigma_theta" in fit.unidentified and material.N_exp is None
    for assumed in (900.0, 2000.0):
        other = wb.material(wb.fit(table, law="exponential", fix={"sigma_theta": assumed}))
        assert material.allowable_stress(**TEN_YEARS) == pytest.approx(
            other.allowable_stress(**TEN_YEARS), rel=1e-3
        )
    with pytest.raises(wb.NoEstimateError, match="needs the inert strength"):
        material.allowable_stress(probability=0.01)


def test_an_answer_says_when_growth_under_no_stress_governs_it():
    glass = wb.Material(m=10, sigma_0=300, N_exp=25, B_exp=1e13)
    far = glass.answer("allowable_stress", probability=0.01, time=1e9)
    assert "above 100 MPa" in str(far) and "growth-at-rest" in codes(far)
    assert far.value < np.sqrt(2 * 1e13 / 1e9) / 25  # at which even a perfect part breaks
    assert glass.failure_probability(stress=6, time=1e9) == 1
    assert "growth-at-rest" not in codes(glass.answer("life", stress=80, probability=0.01))


def test_what_only_a_power_law_has_is_refused(plain_glass):
    with pytest.raises(wb.InputError, match="assume a power law"):
        wb.compare_methods(plain_glass.table, law="exponential")
    with pytest.raises(wb.InputError, match="published for the power law"):
        wb.fit(plain_glass.table, law="exponential", method="c1368")


@pytest.mark.parametrize("stress", [36.0, 50.0, 70.0, 90.0])
def test_a_measured_curve_gives_the_life_of_a_crack_in_every_region(stress):
    def slowness(at):
        return 2 * at / (1.3 * stress) ** 2 / np.exp(np.interp(at, [*K, 0.75], log_v))

    log_v = np.log([*V, V[-1] * (V[-1] / V[-2]) ** 0.3])
    start = 0.75 * stress / 100
    life = quad(slowness, start, 0.75, points=[at for at in K if at > start])[0]
    glass = wb.Material(m=10, sigma_0=100, law=MEASURED)
    assert glass.life(stress=stress, probability=1 - np.exp(-1)) == pytest.approx(life, rel=1e-3)


def test_a_scattered_table_of_the_exponential_law_gives_that_law():
    rng = np.random.default_rng(1)
    at = rng.uniform(0.2, 0.75, 300)
    v = (0.75 / 1.3) ** 2 / 1e17 * np.exp(40 * at / 0.75 + rng.normal(0, 0.2, at.size))
    laws = {"law": wb.measured_law(at, v, **CRACK)}, {"N_exp": 40, "B_exp": 1e17}
    measured, exact = (wb.Material(m=10, sigma_0=100, **law) for law in laws)
    for asked in ({"time": 1e5}, {"load": wb.Load.ramp(rate=1)}):
        assert measured.allowable_stress(probability=0.5, **asked) == pytest.approx(
            exact.allowable_stress(probability=0.5, **asked), rel=0.01
        )


def test_strengths_and_a_measured_curve_give_a_bounded_life():
    table = pd.DataFrame({"stress": 100 * np.random.default_rng(0).weibull(10, 40)})
    fit = wb.fit(table, law=MEASURED)
    assert fit.params == pytest.approx(wb.fit(table).params, rel=1e-5)
    assert set(fit.intervals()) == {"m", "sigma_theta"}
    answer = wb.material(fit).answer("allowable_stress", **TEN_YEARS)
    typed = wb.Material(m=fit.params["m"], sigma_0=fit.params["sigma_theta"], law=MEASURED)
    assert answer.bound < answer.value == pytest.approx(typed.allowable_stress(**TEN_YEARS))
    assert {"velocity-table", "below-velocity-table"} <= codes(answer)


def test_a_study_takes_its_velocities_as_the_law_and_the_tests_judge_it(plain_glass, tmp_path):
    study = plain_glass.with_settings(Life, **CRACK)
    with pytest.raises(wb.InputError, match="Enter the measured velocities"):
        with_measured_law(study)
    points = tuple(zip(K, V, strict=True))
    study = with_measured_law(study.with_settings(Fatigue, topic="velocity", velocities=points))
    wb.save_study(study, tmp_path / "glass.workbench")
    results = Results(wb.open_study(tmp_path / "glass.workbench"))
    assert results.fit.law == MEASURED
    assert "law-rejected" in codes(results.fit)  # these velocities are invented
    chart = next(c for c in VIEWS["fatigue"].content(results).charts if c.key == "velocity")
    curve = next(mark for mark in chart.marks if mark.label == "material on show")
    assert np.interp(0.56, curve.x, curve.y) == pytest.approx(np.sqrt(2) * 1e-4, rel=0.01)


@pytest.mark.parametrize(
    ("at", "v", "message"),
    [
        (K, V[:-1], "one v for each K"),
        (K[:2], V[:2], "three or more"),
        (K, V[::-1], "must rise with K"),
        ([*K[:-1], 0.9], V, "above K_Ic"),
        (K, [0, *V[1:]], "above 0"),
    ],
)
def test_a_bad_table_is_refused(at, v, message):
    with pytest.raises(wb.InputError, match=message):
        wb.measured_law(at, v, **CRACK)
    with pytest.raises(wb.InputError, match="made by"):
        wb.Material(m=10, sigma_0=100, law="measured")


@pytest.mark.parametrize("name", velocity_laws.LAWS)
def test_cracks_that_are_grown_step_by_step_break_as_predicted(name):
    for title, _, _, apart in velocity_laws.compared(name, 3000):
        assert abs(apart) < 3.5, title


def test_a_band_keeps_its_width_beside_the_time_by_which_every_part_breaks():
    x = np.geomspace(1, 1e12, 37)

    def risk(time, shift):
        return np.where(time * shift < 1e8, np.log(time * shift) / 4 - 6, 50.0)

    edge = band_edge(x, risk(x, 1), [0, 12, 24, 36], "upper", lambda at, _: risk(at, 10))
    np.testing.assert_allclose(edge[:19], risk(x, 10)[:19])


def test_bounds_that_end_on_a_floor_or_beyond_reach_are_found():
    """The data allow a material in which every part breaks within the year."""
    glass = wb.material(wb.fit(wb.example("soda-lime"), law="exponential"))
    service = {"stress": 30, "time": 3.156e7}
    assert glass.answer("failure_probability", **service).bound == 1
    left = glass.answer("remaining_strength", probability=0.01, **service)
    assert left.bound == pytest.approx(30) and left.value > 60
    test = wb.proof_test(glass, load_rate=100, unload_rate=1e3)
    needed = test.answer("required_stress", probability=0.01, **service)
    assert needed.value < needed.bound == np.inf
    assert test.answer("required_stress", stress=13, time=3.156e7).bound > 0
    with pytest.raises(wb.NoEstimateError, match="No proof stress"):
        test.required_stress(stress=30, time=1e10, probability=0.01)


def test_a_power_law_through_a_plateau_is_warned_of():
    assert "one straight line" in wb.fit_velocities(K, V).warnings[0]
