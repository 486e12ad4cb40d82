"""A strength distribution in one file, by the recipe for contributors: all else follows."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import workbench as wb
from workbench.model.distributions import DISTRIBUTIONS, Distribution, UnitRisk, log_share_above
from workbench.model.growth import per_node
from workbench.model.parameters import Parameter
from workbench.study.results import Results
from workbench.study.slider_state import sliders
from workbench.views import VIEWS


class Burr(Distribution):
    """h = k ln(1 + u), with u = (S/σ0)^m / k. SciPy has it too, so every result can be checked."""

    name, title = "burr", "Burr"
    extras = (Parameter(name="k", meaning="Lightness of the tail", slider=(0.1, 10.0), start=3.0),)

    def log_risk(self, p, log_strength):
        return self.unit_risk(p, log_strength).log_risk

    def unit_risk(self, p, log_strength):
        m, k, excess = per_node(p.m), per_node(p.tail["k"]), log_strength - per_node(p.log_sigma_0)
        log_u = np.maximum(m * excess - np.log(k), -600)
        log_sum = np.logaddexp(0, log_u)
        g = np.exp(log_u - log_sum) / log_sum  # the slope of ln h by ln u
        bend = g * (np.exp(-log_sum) - g)
        derivatives = {
            "m": (g * excess, g + m * bend * excess),
            "log_sigma_0": (-m * g, -(m**2) * bend),
            "k": ((1 - g) / k, -m * bend / k),
        }
        return UnitRisk(np.log(k * log_sum), m * g, m**2 * bend, derivatives)

    def log_risk_between(self, p, log_strength, log_rise):
        k = per_node(p.tail["k"])
        lost = np.exp(log_share_above(np.log(per_node(p.m)) + log_rise))
        return np.log(-k * np.log1p(np.expm1(-np.exp(self.log_risk(p, log_strength)) / k) * lost))

    def log_sigma_theta(self, p, spectrum):
        return self.log_inert_stress(p, spectrum, 0.0)

    def log_sigma_0(self, p, spectrum, log_sigma_theta):
        return log_sigma_theta - float(self.log_sigma_theta(replace(p, log_sigma_0=0.0), spectrum))


TRUTH = stats.burr12(12, 0.8, scale=300 * 0.8 ** (1 / 12))
BARS = pd.DataFrame({"stress": TRUTH.rvs(80, random_state=1)})  # simulated


@pytest.fixture(scope="module", autouse=True)
def registered():
    DISTRIBUTIONS.register(Burr())
    yield
    DISTRIBUTIONS.unregister("burr")


def scipy_fit(**fixed):
    known = stats.burr12(*stats.burr12.fit(BARS.stress, 12, 0.8, floc=0, scale=300, **fixed))
    return known, known.logpdf(BARS.stress).sum()


def test_it_is_typed_in():
    material = wb.Material(m=12, sigma_0=300, k=0.8)
    assert material.failure_probability(stress=280) == pytest.approx(TRUTH.cdf(280))


def test_it_is_fitted_with_intervals():
    fit, (known, top) = wb.fit(BARS, distribution="burr"), scipy_fit()
    expected = {"m": known.args[0], "sigma_theta": known.isf(np.exp(-1)), "k": known.args[1]}
    assert fit.params == pytest.approx(expected, rel=1e-3)
    assert fit.log_likelihood == pytest.approx(top, abs=1e-5)
    for limit in fit.intervals(0.9)["k"]:
        assert 2 * (top - scipy_fit(fd=limit)[1]) == pytest.approx(2.706, abs=0.01)
    answer = wb.material(fit).answer("failure_probability", stress=220)
    assert answer.value == pytest.approx(known.cdf(220), rel=1e-2) and answer.bound > answer.value


def test_it_joins_fatigue_tests_and_becomes_weibull_for_a_large_k(plain_glass):
    bars = {"geometry": "c1161-b-4pt", "flaws_in": "surface"}
    burr = wb.fit(plain_glass.table, distribution="burr", fix={"k": 1e7}, **bars)
    assert burr.params == pytest.approx(wb.fit(plain_glass.table, **bars).params | {"k": 1e7}, 1e-3)


def test_the_page_follows():
    results = Results(wb.Study(table=BARS).with_choices(distribution="burr"))
    assert [each.name for each in sliders(results)] == ["m", "k"]
    assert "k" in [each.label for each in VIEWS["fit"].content(results).headlines]


def test_one_with_no_extras_is_refused_and_not_fitted_as_weibull():
    class Bare(Burr):
        name, extras = "bare", ()

    with pytest.raises(TypeError, match="extras"):
        Bare()
