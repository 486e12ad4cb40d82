"""The bounds of design answers, against points on the edge of the likelihood region and draws."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import brentq

import workbench as wb
from tests.validation import life as simulated


def fitted(name, **changes):
    study = wb.example(name)
    choices = {"geometry": study.choices.geometry, "flaws_in": study.choices.flaws_in}
    return wb.fit(study.table, **choices | changes)


@pytest.fixture(scope="module")
def few():
    """So few fatigue tests that the data allow both a small N and a small B."""
    rng = np.random.default_rng(2)
    table = pd.concat([simulated.dynamic(rng)[22::2], simulated.inert(rng)])
    return wb.fit(table, geometry=simulated.BAR, flaws_in="volume")


@pytest.fixture(scope="module")
def posterior():
    return fitted("two-temperatures", method="bayes", effective_draws=400)


def typed(p):
    sigma_0, B = np.exp([p.log_sigma_0, p["log_B"]])
    return wb.Material(m=float(p.m), sigma_0=sigma_0, N=float(p["N"]), B=B, flaws_in="volume")


def on_the_edge(fit, count):
    """Materials in random directions whose likelihood root is 1.645."""
    solution, rng = fit.method_state.solution, np.random.default_rng(0)
    spread = np.linalg.cholesky(np.linalg.inv(solution.information))

    def excess(length, direction):
        drop = solution.log_likelihood - solution.problem(solution.x + length * direction)[0]
        return min(drop, 100) - 1.645**2 / 2

    for unit in rng.normal(size=(count, solution.x.size)):
        direction = spread @ unit / np.linalg.norm(unit)
        length = brentq(excess, 0, 6, (direction,), xtol=1e-3)
        yield typed(solution.problem.models(solution.x + length * direction)[""])


def test_the_bound_on_life_is_the_least_life_that_the_data_allow(few):
    asked = {"stress": 60, "probability": 1e-3, "size": 100}
    answer = wb.Material.from_fit(few).answer("life", kind="profile", **asked)
    least = min(material.life(**asked) for material in on_the_edge(few, 150))
    assert answer.side == "lower" and answer.bound <= least < answer.value
    assert np.log(least / answer.value) == approx(np.log(answer.bound / answer.value), rel=0.15)


def test_a_guarantee_that_the_data_may_void_bounds_the_least_life_at_zero(few):
    test = wb.proof_test(wb.Material.from_fit(few), stress=250, unload_rate=1e6)
    guarantee, life = test.answer("guaranteed_strength"), test.answer("least_life", stress=30)
    assert guarantee.bound < 30 and guarantee.value > 249
    assert life.value > 1e9 and life.bound == 0
    assert test.answer("required_stress", stress=30, time=1e7).bound == np.inf


def test_a_probability_of_zero_has_the_bound_that_the_least_life_implies(few):
    test = wb.proof_test(wb.Material.from_fit(few), stress=250)
    life = test.answer("least_life", stress=120, kind="profile")
    sooner, later = (
        test.answer("failure_probability", stress=120, time=life.bound * factor, kind="profile")
        for factor in (0.98, 1.02)
    )
    assert (sooner.value, later.value, sooner.bound) == (0, 0, 0) and later.bound > 0


def test_the_bounds_of_the_three_questions_agree(few):
    material = wb.Material.from_fit(few)
    life = material.answer("life", stress=60, probability=1e-3).bound
    assert material.answer("failure_probability", stress=60, time=life).bound == approx(1e-3, 5e-3)
    assert material.answer("allowable_stress", probability=1e-3, time=life).bound == approx(
        60, 1e-3
    )


def test_an_answer_says_how_far_it_extrapolates(few):
    answer = wb.Material.from_fit(few).answer("failure_probability", stress=60, time=1e8, size=500)
    longest = np.nanmax(few.sample.stress / few.sample.rate)
    assert (answer.time_factor, answer.size_factor) == approx((1e8 / longest, 50))
    assert "times the longest test" in repr(answer) and "50 times the largest" in repr(answer)


def test_fatigue_tests_alone_bound_the_life_and_refuse_the_strength():
    material = wb.Material.from_fit(fitted("nt551"))
    answer = material.answer("life", stress=300, probability=0.01)
    assert material.B is None and 0 < answer.bound < answer.value
    with pytest.raises(wb.NoEstimateError, match="only their product"):
        material.allowable_stress(probability=0.01)
    with pytest.raises(wb.InputError, match="cannot be edited"):
        replace(material, N=20)


def test_a_posterior_bound_is_a_quantile_of_the_draws(posterior):
    draws, cold = posterior.draws, wb.Material.from_fit(posterior, 20)
    m, sigma_0, N, B = (draws[name] for name in ("m", "sigma_0[20]", "N[20]", "B[20]"))
    strength = sigma_0 * (-np.log1p(-0.01) / 100) ** (1 / m)
    lives = B / 45**2 * ((strength / 45) ** (N - 2) - 1)
    answer = cold.answer("life", stress=45, probability=0.01, size=100)
    assert answer.bound == approx(np.quantile(lives, 0.05, method="inverted_cdf"))
    level = wb.Load.history([0, 10], [45, 45])
    assert cold.answer("life", probability=0.01, size=100, load=level).bound == approx(answer.bound)
    least = wb.proof_test(cold, stress=90).answer("least_life", stress=45)
    lives = B / 45**2 * (2 ** (N - 2) - 1)
    assert least.bound == approx(np.quantile(lives, 0.05, method="inverted_cdf"))


def test_a_temperature_with_no_lifetime_data_answers_for_strength_only(posterior):
    hot = wb.Material.from_fit(posterior, 500)
    answer = hot.answer("allowable_stress", probability=0.01, size=100)
    strengths = posterior.draws.eval("`sigma_0[500]` * 1.00503359e-4 ** (1 / m)")
    assert answer.bound == approx(np.quantile(strengths, 0.05, method="inverted_cdf"))
    with pytest.raises(wb.NoEstimateError, match="500 °C"):
        hot.life(stress=45, probability=0.01)
    for temperature in (None, 300):
        with pytest.raises(wb.InputError, match="20 or 500 °C"):
            wb.Material.from_fit(posterior, temperature)


def test_a_classical_bound_says_that_it_can_be_too_hopeful():
    def warns(method):
        material = wb.Material.from_fit(fitted("soda-lime", method=method))
        notes = material.answer("life", stress=30, probability=0.01).notes
        return any("less often than stated" in note for note in notes)

    assert warns("ranked-regression") and not warns("mle")


def test_a_bound_does_not_recover_where_the_data_stop_bounding_N():
    """At 1300 °C the SiC allows N = 2, and the small-sample correction fails on the way there."""
    sic, asked = wb.material(wb.example("sic")), {"probability": 1e-3, "time": 3.156e8}
    cooler, hotter, hottest = (
        sic.answer("allowable_stress", temperature=at, geometry="c-ring", **asked)
        for at in (1275, 1280, 1300)
    )
    assert hotter.bound < cooler.bound < cooler.value
    assert hottest.bound is None and "too few to bound" in " ".join(hottest.notes)
