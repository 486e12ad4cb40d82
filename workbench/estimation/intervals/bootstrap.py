"""The parametric bootstrap: any method, run again on simulated repeats of the test plan.

A plain Weibull fit takes its limits from the resampled pivotal quantities. Any other takes the
bias-corrected percentiles (Efron, 1981). A refit that gives no estimate might have lain anywhere,
so it counts as lying beyond both limits.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from workbench.digits import Limits
from workbench.errors import InputError, NoEstimateError
from workbench.estimation.draws import limit_of_draws, over_weibull_draws, weibull_limits
from workbench.estimation.fitting import estimate
from workbench.estimation.intervals import INTERVAL_KINDS, Asked, Derived, IntervalKind, Side
from workbench.estimation.methods import METHODS
from workbench.estimation.methods.mle import Likelihood, named_values
from workbench.estimation.pivotal import Pivots
from workbench.estimation.quantities import is_exponent, symbol_of
from workbench.estimation.resampling import MOST_SPECIMENS, ResamplingPlan, why_not_repeatable
from workbench.estimation.result import Fit
from workbench.estimation.sample import INERT, LOAD_UP, UNKNOWN
from workbench.estimation.weibull import fit_weibull_rows
from workbench.model.arrays import Floats
from workbench.model.laws import LAWS
from workbench.model.parameters import Parameters

_WEIBULL_RESAMPLES = 10_000
_RESAMPLES = 1_000


@dataclass(frozen=True, eq=False)
class _Refit:
    params: Mapping[str, float]
    models: Mapping[str, Parameters]


_REFITS: WeakKeyDictionary[Fit, dict[tuple[int, int], list[_Refit]]] = WeakKeyDictionary()


def _unsuited(fit: Fit) -> str:
    sample = fit.sample
    if METHODS[fit.method].slow:
        return "The method is too slow to run a thousand times."
    if fit.choices.distribution != "weibull":
        return "It simulates the two-parameter Weibull distribution only."
    if (sample.state == UNKNOWN).any():
        return "Shared unknown origins cannot be simulated."
    if sample.special and (reason := why_not_repeatable(sample)):
        return reason
    if sample.count.sum() > MOST_SPECIMENS:
        return "There are too many specimens to simulate."
    if isinstance(fit.method_state, Likelihood):
        if fit.method_state.is_open:
            names = fit.method_state.structure.law.named("or")
            return f"The data leave {names} open, so there is no material to simulate."
        for level in fit.method_state.structure.levels:
            if level.form == "strength" and (level.sample.state == LOAD_UP).any():
                return "Tests that broke on load-up or not at all cannot be simulated."
    return ""


def _is_weibull(fit: Fit) -> bool:
    return (
        isinstance(fit.method_state, Likelihood)
        and bool(fit.method_state.estimator)
        and not fit.fixed
    )


def _plausible(fit: Fit, asked: Asked) -> tuple[Floats, Floats, float]:
    """Draws of m and ln σθ, and the share of refits that failed."""
    p, plan, rng = fit.models[""], ResamplingPlan(fit.sample), np.random.default_rng(asked.seed)
    log_theta, found = float(p.log_sigma_theta(fit.sample.nominal)), []
    batches = plan.batches(asked.resamples or _WEIBULL_RESAMPLES)
    for done, rows in enumerate(batches):
        asked.progress(done / len(batches))
        found.append(fit_weibull_rows(*plan.strengths(p.m, log_theta, rng, rows)))
    m, log_scale = (np.concatenate(part) for part in zip(*found, strict=True))
    solved = ~np.isnan(m)
    _note_failures(solved.size - solved.sum(), solved.size, asked)
    pivots = Pivots(len(plan.sample), m[solved] / p.m, p.m * (log_scale[solved] - log_theta))
    return *pivots.plausible(p.m, log_theta), 1 - solved.mean()


def _refits(fit: Fit, asked: Asked) -> list[_Refit]:
    """One for each resample; empty where the method gave no estimate of the same model."""
    resamples, known = asked.resamples or _RESAMPLES, _REFITS.setdefault(fit, {})
    if (key := (asked.seed, resamples)) not in known:
        found: list[_Refit] = []
        rng = np.random.default_rng(asked.seed)
        for sample in ResamplingPlan(fit.sample).samples(_material(fit), rng, resamples):
            asked.progress(len(found) / resamples)
            try:
                found.append(_kept(estimate(sample, fit.choices, fit), fit))
            except (InputError, NoEstimateError):
                found.append(_Refit({}, {}))
        known[key] = found
    return known[key]


def _material(fit: Fit) -> Mapping[str, Parameters]:
    """What to simulate from: the fit itself, or the likelihood's if the method gives no model."""
    if _has_material(fit):
        return getattr(fit, "simulated_models", fit.models)
    return estimate(fit.sample, fit.choices.but(method="mle", options={})).models


def _has_material(fit: Fit) -> bool:
    sample = fit.sample
    return all(
        label in fit.models
        and (bool(fit.models[label].growth) or np.all(sample.test[sample.level == i] == INERT))
        for i, label in enumerate(sample.levels)
    )


def _kept(refit: Fit, fit: Fit) -> _Refit:
    def forms(each: Fit) -> list[tuple]:
        return [(label, not p.growth, p.asymptotic, p.law) for label, p in each.models.items()]

    if forms(refit) != forms(fit):
        return _Refit({}, {})
    if isinstance(refit.method_state, Likelihood) and refit.unidentified:
        # An N too large to tell from infinity is still a draw from the upper tail.
        with np.errstate(over="ignore"):
            params = named_values(refit.method_state.structure, refit.models, fit.choices.fix, {})
        return _Refit(params, refit.models)
    return _Refit(refit.params, refit.models)


def _note_failures(failed: int, resamples: int, asked: Asked, name: str = "") -> None:
    if failed == resamples and not name:
        raise NoEstimateError("No simulated repeat of the tests gave an estimate. Add specimens.")
    if failed:
        asked.notes.append(
            f"{failed:,} of {resamples:,} bootstrap refits gave no estimate"
            f"{f' of {symbol_of(name)}' if name else ''}. They count as lying beyond both limits."
        )


def _percentile(values: Floats, centre: float | None, side: Side, asked: Asked) -> float | None:
    """`values` is NaN for a failed refit. With a `centre`, its bias is corrected."""
    solved = values[~np.isnan(values)]
    share = asked.share(side, failed=1 - solved.size / values.size)
    if share is None:
        return None
    if centre is not None:
        below = ((solved < centre).sum() + (solved <= centre).sum() + 1) / (2 * solved.size + 2)
        from scipy.special import ndtr, ndtri  # slow to load, and the first plot needs none

        share = float(ndtr(2 * ndtri(below) + ndtri(share)))
    return limit_of_draws(solved, share, side)


def _parameters(fit: Fit, asked: Asked) -> dict[str, Limits]:
    if _is_weibull(fit):
        m, log_theta, failed = _plausible(fit, asked)
        shares = (asked.share("lower", failed), asked.share("upper", failed))
        return weibull_limits(fit.params, m, log_theta, fit.sample.nominal, shares)
    refits, limits = _refits(fit, asked), {}
    _note_failures(failed := sum(not each.params for each in refits), len(refits), asked)
    if not (own_material := _has_material(fit)):
        asked.notes.append("The method gives no full model, so the likelihood's is simulated.")
    for name in (name for name in fit.params if name not in fit.fixed):
        values = np.array([each.params.get(name, math.nan) for each in refits])
        if (missing := np.isnan(values).sum()) > failed:
            _note_failures(missing, len(refits), asked, name)
        centre = fit.params[name] if own_material else None
        low, high = (_percentile(values, centre, side, asked) for side in ("lower", "upper"))
        endless = is_exponent(name) and (high or 0) > 0.999 * LAWS[fit.law].exponent.largest
        limits[name] = (low, None if endless else high)
    return limits


def _limit(fit: Fit, derived: Derived, side: Side, asked: Asked) -> float | None:
    if _is_weibull(fit):
        m, log_theta, failed = _plausible(fit, asked)
        values = over_weibull_draws(derived, m, log_theta, fit.sample.nominal)
        return limit_of_draws(values, asked.share(side, failed), side)
    if not fit.models:
        raise NoEstimateError(f"The method {fit.method} gives no full model to predict with.")
    with np.errstate(divide="ignore", over="ignore"):
        values = np.array([_value(derived, each, asked) for each in _refits(fit, asked)])
        return _percentile(values, float(derived(fit.models)), side, asked)


def _value(derived: Derived, refit: _Refit, asked: Asked) -> float:
    asked.progress(1.0)
    try:
        return float(derived(refit.models)) if refit.models else math.nan
    except NoEstimateError:
        return math.nan


INTERVAL_KINDS.register(
    IntervalKind(
        "bootstrap", "parametric bootstrap", _unsuited, _parameters, _limit, slow=True, order=90
    )
)
