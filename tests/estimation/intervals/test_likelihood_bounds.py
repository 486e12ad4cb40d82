"""Exact, profile and corrected limits, against closed forms and brute force."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import workbench as wb
from tests.estimation.known import broken, dynamic, inert, log_life, material, static, strengths
from tests.validation import plans
from workbench.errors import NoEstimateError
from workbench.estimation.likelihood.profile import ProfileLikelihood
from workbench.estimation.likelihood.region import Region
from workbench.estimation.likelihood.terms import log_likelihood, terms_of
from workbench.estimation.pivotal import pivots
from workbench.model.laws.power import power_parameters

LIMIT = stats.chi2.ppf(0.9, 1)


def complete(n):
    return strengths(400 * np.random.default_rng(n).weibull(10, n))


@pytest.mark.parametrize(
    ("n", "factor", "low", "high"),
    [(5, 0.693, 0.683, 2.83), (10, 0.855, 0.738, 1.82), (30, 0.953, 0.821, 1.335)],
)
def test_the_unbiasing_factor_and_the_exact_limits_of_m(n, factor, low, high):
    fit = wb.fit(complete(n))
    m = fit.params["m"]
    assert fit.intervals().kind == "exact"
    assert fit.unbiased_modulus / m == pytest.approx(factor, rel=0.005)
    assert m / np.array(fit.intervals()["m"]) == pytest.approx([high, low], rel=0.005)


def test_the_exact_limits_of_a_large_sample_are_those_of_the_likelihood():
    fit = wb.fit(complete(5000))
    for name, value in fit.params.items():
        exact, corrected = (fit.intervals(kind=kind)[name] for kind in ("exact", "corrected"))
        assert np.subtract(exact, value) == pytest.approx(np.subtract(corrected, value), rel=0.04)
    assert pivots(5000).unbiasing_factor == pytest.approx(1 - 1.38 / 5000, abs=1e-4)


def test_a_censored_sample_has_no_exact_limits_and_no_unbiased_modulus():
    fit = wb.fit(strengths([300, 350, 400, 420], [True, False, True, True]))
    assert fit.unbiased_modulus is None and fit.intervals().kind == "corrected"
    with pytest.raises(wb.InputError, match="none censored"):
        fit.intervals(kind="exact")


def test_the_correction_finds_the_exact_limits_of_ten_specimens():
    fit = wb.fit(complete(10))
    exact, corrected, plain = (fit.intervals(kind=k) for k in ("exact", "corrected", "profile"))
    assert corrected["m"] == pytest.approx(exact["m"], rel=0.025)
    assert corrected["sigma_theta"] == pytest.approx(exact["sigma_theta"], rel=0.003)
    assert plain["m"][0] > 1.1 * exact["m"][0]


def test_the_correction_for_censored_strengths_against_its_formula_written_out():
    y = np.log(complete(12).stress.to_numpy())
    failed, y = y < np.median(y), np.minimum(y, np.median(y))
    fit = wb.fit(strengths(np.exp(y), failed))

    def each(m):
        """ln L, its scores and its information, at the best scale for this m."""
        z = m * y - np.log(np.exp(m * y).sum() / failed.sum())
        risk, design = np.exp(z), np.array([y, np.ones(y.size)])
        information = (design * risk) @ design.T + np.diag([failed.sum() / m**2, 0])
        scores = design * (failed - risk) + np.outer([1 / m, 0], failed)
        return failed * (np.log(m) + z) - risk, scores, information

    best, weights, information = each(fit.params["m"])
    for m, sign in zip(fit.intervals()["m"], (-1, 1), strict=True):
        values, scores, held = each(m)
        r = sign * math.sqrt(2 * (best - values).sum())
        q = np.linalg.det(weights @ np.array([best - values, scores[1]]).T)
        q *= math.sqrt(np.linalg.det(information) / held[1, 1]) / np.linalg.det(weights @ weights.T)
        assert r + math.log(abs(q / r)) / r == pytest.approx(sign * math.sqrt(LIMIT), abs=1e-3)


def test_with_m_fixed_the_correction_gives_the_chi_square_limits():
    table = complete(5)
    limits = (2 * (table.stress**10).sum() / stats.chi2.ppf([0.95, 0.05], 10)) ** 0.1
    assert wb.fit(table, fix={"m": 10}).intervals()["sigma_theta"] == pytest.approx(limits, 1e-4)


@pytest.mark.parametrize(
    ("p", "plan"),
    [
        (material(), dynamic(10, (0.01, 1))),
        (material(), inert(10) + static(10)),
        (material(beta=1e-5, law="threshold"), inert(20) + static(40)),
    ],
    ids=["asymptotic", "full", "threshold"],
)
def test_at_each_profile_limit_the_likelihood_has_fallen_as_far_as_it_may(p, plan):
    table = broken(p, plan)
    fit = wb.fit(table, law=p.law)
    for name in fit.params:
        for limit in fit.intervals(kind="profile")[name]:
            there = wb.fit(table, law=p.law, fix={name: limit}).log_likelihood
            assert 2 * (fit.log_likelihood - there) == pytest.approx(LIMIT, abs=1e-4), name


@pytest.mark.parametrize("kind", ["profile", "corrected"])
def test_a_parameter_taken_as_a_derived_value_has_the_same_limits(kind):
    fit = wb.fit(plans.study("static", 0))
    for name, derived in {"m": lambda s: np.log(s[""].m), "B": lambda s: s[""]["log_B"]}.items():
        limits = [fit.bound(derived, side, kind=kind) for side in ("lower", "upper")]
        assert limits == pytest.approx(np.log(fit.intervals(kind=kind)[name]), abs=2e-3)


@pytest.mark.parametrize("plan", plans.PLANS)
def test_the_profile_bound_of_a_life_against_a_search_with_that_life_held(plan):
    fit = wb.fit(plans.study(plan, 1))
    asked = {"stress": 70, "probability": 0.01, "kind": "profile"}
    life, terms = wb.Material.from_fit(fit).answer("life", **asked).bound, terms_of(fit.sample)

    def fall(x):
        m, scale, N = np.exp(x)
        strength = scale * (-math.log(0.99)) ** (1 / m)
        log_B = math.log(life * 70**2 / ((strength / 70) ** (N - 2) - 1))
        return fit.log_likelihood - log_likelihood(terms, power_parameters(m, x[1], N, log_B))

    least = optimize.minimize(fall, np.log(list(fit.params.values())[:3]), method="Nelder-Mead")
    assert 2 * least.fun == pytest.approx(LIMIT, abs=1e-3)
    assert math.log(life) < log_life(70)(fit.models)


@pytest.mark.parametrize("plan", plans.PLANS)
def test_an_extreme_continued_to_a_close_root_is_that_of_a_new_search(plan):
    region = Region(wb.fit(plans.study(plan, 2)).method_state.solution, log_life(70), -1.0)
    found = region.extreme(1.6)
    assert found.continued(1.6001) == pytest.approx(region.extreme(1.6001).value, abs=1e-7)
    assert found.continued(1.61) is None


def test_one_failed_profile_limit_leaves_that_end_open_and_keeps_the_others(monkeypatch):
    table, limit = plans.study("dynamic", 0), ProfileLikelihood.limit
    whole = wb.fit(table).intervals(kind="profile")

    def failing(profile, root):
        if profile.name == "N" and root > 0:
            raise NoEstimateError("The search stalled.")
        return limit(profile, root)

    monkeypatch.setattr(ProfileLikelihood, "limit", failing)
    found = wb.fit(table).intervals(kind="profile")
    assert (found["m"], found["N"]) == (whole["m"], (whole["N"][0], None))
    assert any("upper limit of N did not converge" in note for note in found.notes)


def test_a_lead_finds_the_second_extreme_of_a_value():
    fit = wb.fit(plans.study("dynamic", 0))
    (low, high), best = np.log(fit.intervals(kind="profile")["m"]), math.log(fit.params["m"])

    def derived(models):
        x = math.log(models[""].m) - best
        return max(x, -10 * x - 0.1)

    assert fit.bound(derived, "upper", kind="profile") == pytest.approx(high - best, abs=1e-4)
    found = fit.bound(derived, "upper", kind="profile", lead=lambda models: models[""].m)
    assert found == pytest.approx(10 * (best - low) - 0.1, abs=1e-3)


def test_bounds_on_life_stress_and_probability_tell_one_story():
    ceramic = wb.Material.from_fit(wb.fit(plans.study("dynamic", 2)))
    life = ceramic.answer("life", stress=70, probability=0.01).bound
    stress = ceramic.answer("allowable_stress", time=life, probability=0.01).bound
    probability = ceramic.answer("failure_probability", stress=70, time=life).bound
    assert (stress, probability) == pytest.approx((70, 0.01), rel=2e-3)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"confidence": 90}, "between 0 and 1"),
        ({"kind": "wald"}, "profile"),
        ({"seed": -1}, "whole number"),
        ({"kind": "bootstrap", "resamples": 5}, "from 20"),
    ],
)
def test_a_bad_request_is_refused(keywords, words):
    with pytest.raises(wb.InputError, match=words):
        wb.fit(complete(10)).intervals(**keywords)
