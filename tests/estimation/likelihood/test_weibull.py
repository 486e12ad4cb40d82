"""One censored sample of strengths: against other libraries, and at its hardest."""

import numpy as np
import pandas as pd
import pytest
from lifelines import WeibullFitter
from scipy.stats import CensoredData, weibull_min

import workbench as wb
from tests.estimation.known import strengths
from workbench.cli.main import main
from workbench.estimation.weibull import fit_simulated_rows, fit_weibull, fit_weibull_rows


def log_likelihood(table, m, scale):
    law, failed = weibull_min(m, scale=scale), table.outcome == "failed"
    return np.where(failed, law.logpdf(table.stress), law.logsf(table.stress)).sum()


def censored(n=30, m=10.0, scale=400.0, seed=0):
    own, rival = scale * np.random.default_rng(seed).weibull(m, (2, n))
    return strengths(np.minimum(own, rival), own < rival)


@pytest.mark.parametrize("seed", range(4))
def test_scipy_and_lifelines_find_the_same_maximum(seed):
    rng = np.random.default_rng(seed)
    table = censored(rng.integers(10, 200), rng.uniform(1, 30), rng.uniform(1, 900), seed)
    fit, failed = wb.fit(table), table.outcome == "failed"
    m, _, scale = weibull_min.fit(CensoredData.right_censored(table.stress, ~failed), floc=0)
    assert fit.log_likelihood == pytest.approx(log_likelihood(table, m, scale), abs=1e-6)
    theirs = WeibullFitter().fit(table.stress, failed, fit_options={"ftol": 1e-14})
    assert fit.log_likelihood == pytest.approx(theirs.log_likelihood_, abs=1e-6)


def stopped_early():
    values = np.sort(400 * np.random.default_rng(1).weibull(10, 100))
    return strengths(np.minimum(values, values[3]), np.arange(100) < 3)


HARD = {
    "m 0.1": censored(m=0.1),
    "m 300": censored(m=300),
    "tiny": censored(scale=1e-9),
    "huge": censored(scale=1e9),
    "ties": strengths([400] * 28 + [410] * 2, [True] * 30),
    "97 % censored": stopped_early(),
    "two specimens": strengths([400, 500], [True, True]),
    "one fracture": strengths([300, 400, 500], [True, False, False]),
    "a wild value": strengths([1e-3, *range(400, 420)], [True] * 21),
}


@pytest.mark.parametrize("table", HARD.values(), ids=HARD)
def test_a_hard_sample_is_at_its_maximum_and_inside_its_intervals(table):
    fit = wb.fit(table)
    m, scale = fit.params.values()
    assert fit.log_likelihood == pytest.approx(log_likelihood(table, m, scale), abs=1e-9)
    for step in (-1e-4, 1e-4):
        assert log_likelihood(table, m * (1 + step), scale) < fit.log_likelihood
        assert log_likelihood(table, m, scale * (1 + step / m)) < fit.log_likelihood
    for kind in (None, "profile"):
        for name, (low, high) in fit.intervals(kind=kind).items():
            assert (low or 0) < fit.params[name] < (high or np.inf), (kind, name)


@pytest.mark.parametrize("kind", [None, "profile"])
def test_one_fracture_bounds_a_strength_from_below(kind):
    fit = wb.fit(HARD["one fracture"])

    def log_strength(models):
        return models[""].log_sigma_0 - 4.6 / models[""].m

    assert fit.bound(log_strength, "lower", kind=kind) < log_strength(fit.models) - 1
    assert fit.bound(log_strength, "upper", kind=kind) > log_strength(fit.models)


def test_a_count_equals_repeated_rows():
    table = censored(8).assign(count=[1, 5, 2, 1, 9, 3, 1, 4])
    counted, repeated = (
        wb.fit(table),
        wb.fit(table.loc[table.index.repeat(table["count"])].drop(columns="count")),
    )
    assert counted.n_failures == repeated.n_failures
    assert counted.log_likelihood == pytest.approx(repeated.log_likelihood, abs=1e-9)
    for kind in ("corrected", "profile", "bootstrap"):
        for name, limits in counted.intervals(kind=kind).items():
            assert limits == pytest.approx(repeated.intervals(kind=kind)[name], rel=1e-5)


@pytest.mark.parametrize("kind", ["corrected", "profile", "bootstrap"])
def test_neither_row_order_nor_unit_matters(kind):
    table = censored()
    other = table.sample(frac=1, random_state=0).assign(stress=lambda t: t.stress * 1e6)
    usual, scaled = (wb.fit(each).intervals(kind=kind) for each in (table, other))
    assert scaled["m"] == pytest.approx(usual["m"], rel=1e-5)
    assert np.divide(scaled["sigma_theta"], 1e6) == pytest.approx(usual["sigma_theta"], rel=1e-5)
    in_GPa = pd.DataFrame({"stress [GPa]": table.stress / 1e3, "outcome": table.outcome})
    assert wb.fit(in_GPa).params == pytest.approx(wb.fit(table).params)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("400,failed\n400,failed\n400,failed", "All values are equal"),
        ("300,runout\n400,runout", "no fracture"),
        ("300,runout\n400,runout\n500,failed", "also the largest value"),
        ("300,runout\n500,failed\n500,failed", "All fractures are equal"),
    ],
)
def test_no_finite_estimate_gives_status_2(tmp_path, capsys, rows, words):
    (path := tmp_path / "bars.csv").write_text(f"stress,outcome\n{rows}\n")
    assert main(["fit", str(path), "--json"]) == 2
    out, error = capsys.readouterr()
    assert not out and words in error


def test_a_fixed_modulus_has_the_closed_form():
    table = censored()
    fit = wb.fit(table, fix={"m": 7})
    scale = ((table.stress**7).sum() / fit.n_failures) ** (1 / 7)
    assert fit.params == pytest.approx({"m": 7, "sigma_theta": scale})
    assert fit.log_likelihood == pytest.approx(log_likelihood(table, 7, scale))


def test_many_samples_at_once_equal_one_at_a_time():
    rng = np.random.default_rng(0)
    log_x, failed = np.log(rng.weibull(3, (300, 5))), rng.random((300, 5)) < 0.5
    together = np.column_stack(fit_weibull_rows(log_x, failed))
    for row, broke, found in zip(log_x, failed, together, strict=True):
        try:
            assert found == pytest.approx(fit_weibull(row, broke, np.ones(5))[:2], rel=1e-9)
        except wb.NoEstimateError:
            assert np.isnan(found).all()


@pytest.mark.parametrize("n", [2, 3, 30, 2000])
def test_many_complete_samples_keep_double_precision_with_ties_and_outliers(n):
    log_x = np.log(np.random.default_rng(n).weibull(3, (40, n)))
    log_x[0], log_x[1, 0], log_x[2, 0], log_x[3, 1:] = 1.0, 500.0, -500.0, 2.0
    (none, *moduli), (_, *log_scales) = fit_weibull_rows(log_x)
    assert np.isnan(none)
    for row, m, log_scale in zip(log_x[1:], moduli, log_scales, strict=True):
        log_risk = m * (row - log_scale)
        assert np.exp(log_risk).mean() == pytest.approx(1, abs=1e-9)
        assert (log_risk * np.expm1(log_risk)).mean() == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize("n", [2, 3, 30, 400])
def test_simulated_samples_are_fitted_to_six_digits_and_odd_ones_in_full(n):
    log_x = np.log(np.random.default_rng(n).standard_exponential((2000, n)))
    log_x[0], log_x[1, 0], log_x[2, 0], log_x[3, 1:] = 1.0, 500.0, -500.0, 2.0
    log_x[4] = 5 + 1e-9 * log_x[4]
    (m, log_scale), (exact_m, exact_log_scale) = fit_simulated_rows(log_x), fit_weibull_rows(log_x)
    assert np.isnan(m[0])
    np.testing.assert_allclose(m, exact_m, rtol=2e-6)
    assert np.nanmax(np.abs(log_scale - exact_log_scale) * m) < 2e-6
