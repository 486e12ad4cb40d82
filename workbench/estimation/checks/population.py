"""Do all test levels share one flaw population?

The alternative gives the residuals of each level a Weibull law of their own, H' = exp(a)·H^b.
Twice the gain in ln L is chi-square, with the degrees of freedom that the fit has not used up.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from workbench.estimation.checks.residuals import log_residuals, log_residuals_before
from workbench.estimation.likelihood.newton import maximise
from workbench.estimation.quantities import split_name
from workbench.estimation.result import Fit
from workbench.estimation.sample import FAILED, INERT, LOAD_UP, Sample
from workbench.estimation.selection.flaws import UNKNOWN_LABEL
from workbench.estimation.series import Series, series_of
from workbench.model.arrays import Floats, Integers
from workbench.model.distributions import DISTRIBUTIONS
from workbench.model.parameters import Parameters
from workbench.reading.schema import TESTS

_LEAST_SPECIMENS = 4
_LEAST_FOR_SHAPE = 3
_BAND_SPECIMENS, _MOST_BANDS = 6, 4
_BARTLETT = 1.2  # a level with r fractures gains 1 + this/r per parameter on average


@dataclass(frozen=True)
class CheckedLevel:
    """`strength_ratio` and `modulus_ratio` are the level's own values over the model's."""

    label: str
    specimens: float
    fractures: float
    strength_ratio: float
    modulus_ratio: float
    gain: float  # twice the rise of ln L
    freedom: int

    @property
    def expected_gain(self) -> float:
        return self.freedom * (1 + _BARTLETT / max(self.fractures, _LEAST_FOR_SHAPE))


@dataclass(frozen=True)
class PopulationTest:
    """`p_value` is None where there is no test, and `why_not` then says why."""

    levels: tuple[CheckedLevel, ...]
    statistic: float = math.nan
    freedom: int = 0
    p_value: float | None = None
    why_not: str = ""

    @property
    def worst(self) -> CheckedLevel:
        return min(self.levels, key=lambda each: chdtrc(max(each.freedom, 1), each.gain))


def one_population(fit: Fit) -> PopulationTest:
    sample, x = fit.sample, _both_ends(fit.sample, fit.models)
    levels = tuple(
        _level(label, sample.take(members), x[members], _modulus(fit, members))
        for label, members in _levels(sample)
    )
    if sample.rivals:
        why = "The test does not cover unknown origins that are shared between populations."
        return PopulationTest(levels, why_not=why)
    used = _parameters_used_up(fit)
    if (freedom := sum(level.freedom for level in levels) - used) < 1:
        why = "The levels are too few or too small: the fit can match them whatever their flaws."
        return PopulationTest(levels, why_not=why)
    expected = sum(level.expected_gain for level in levels)
    statistic = sum(level.gain for level in levels) * freedom / (expected - used)
    return PopulationTest(levels, statistic, freedom, float(chdtrc(freedom, statistic)))


def p_of_groups(
    sample: Sample, models: Mapping[str, Parameters], groups: Iterable[Integers]
) -> float:
    """The p-value of "the residuals of all groups follow one Weibull law"."""
    x = _both_ends(sample, models)
    each = [_level("", sample.take(members), x[members], 1.0) for members in groups]
    pooled = _level("", sample, x, 1.0)
    if (freedom := sum(group.freedom for group in each) - pooled.freedom) < 1:
        return 1.0
    expected = sum(group.expected_gain for group in each) - pooled.freedom
    gain = sum(group.gain for group in each) - pooled.gain
    return float(chdtrc(freedom, max(gain, 0.0) * freedom / expected))


def p_of_labels(sample: Sample, log_residuals: Floats) -> float:
    """The p-value of "a fracture's label says nothing of how early it came" (Kruskal-Wallis)."""
    from scipy.stats import kruskal  # slow to load

    codes = [code for code, name in enumerate(sample.flaws) if name != UNKNOWN_LABEL]
    members = (sample.failed & (sample.flaw == code) for code in codes)
    each = [np.repeat(log_residuals[own], sample.count[own].astype(int)) for own in members]
    each = [values for values in each if values.size >= _LEAST_FOR_SHAPE]
    return float(kruskal(*each).pvalue) if len(each) > 1 else 1.0


def _both_ends(sample: Sample, models: Mapping[str, Parameters]) -> Floats:
    """For each specimen, ln H when its test ended, and when it was last seen whole before."""
    return np.column_stack([log_residuals(sample, models), log_residuals_before(sample, models)])


def _parameters_used_up(fit: Fit) -> int:
    """β, B without inert tests, and a distribution's extras bend the curve within a level.

    They are not counted. That errs towards a larger p-value (Chernoff and Lehmann, 1954).
    """
    problem = fit.method_state.solution.problem
    keys = [split_name(name)[0] for name in problem.names]
    bending = sum(
        level.form == "full"
        and INERT not in level.sample.tests
        and {level.names[problem.structure.law.constant.name], level.names["sigma_theta"]}
        <= set(problem.names)
        for level in problem.structure.levels
    )
    bending += sum(each.name in keys for each in DISTRIBUTIONS[fit.choices.distribution].extras)
    return len(keys) - keys.count("beta") - bending


def _modulus(fit: Fit, members: Integers) -> float:
    return fit.models[fit.sample.levels[fit.sample.level[members[0]]]].m


def _levels(sample: Sample) -> list[tuple[str, Integers]]:
    """The series. Those too small to judge are joined into bands of neighbours."""
    levels: list[tuple[str, Integers]] = []
    small: dict[tuple[int, int], list[Series]] = {}
    for series in series_of(sample):
        if sample.count[series.members].sum() >= _LEAST_SPECIMENS:
            levels.append((series.label, series.members))
        else:
            small.setdefault((sample.level[series.members[0]], series.test), []).append(series)
    for (_, test), alike in small.items():
        alike.sort(key=lambda series: series.value)
        bands = sum(series.members.size for series in alike) // _BAND_SPECIMENS
        for band in np.array_split(np.arange(len(alike)), min(max(bands, 1), _MOST_BANDS)):
            first, last = alike[band[0]].label, alike[band[-1]].label
            label = first if band.size == 1 else f"{TESTS[test]}: {first} to {last}"
            levels.append((label, np.concatenate([alike[at].members for at in band])))
    return levels


def _level(label: str, own: Sample, x: Floats, m: float) -> CheckedLevel:
    count, failed, early = own.count, own.state == FAILED, own.state == LOAD_UP
    early = early | (own.survived == 0)
    specimens, fractures = float(count.sum()), float(count @ (failed | early))
    if not fractures or early.all():
        # The best a is infinite, and ln L rises to 0. That says something only if it is far below.
        gain = -2 * _log_likelihood(own, x, 0.0, 0.0)[0]
        return CheckedLevel(label, specimens, fractures, math.nan, math.nan, gain, int(gain > 1))
    shaped = np.unique(x[failed & ~early, 0]).size >= _LEAST_FOR_SHAPE
    free = 2 if shaped else 1

    def objective(point: Floats) -> tuple[float, Floats]:
        value, gradient = _log_likelihood(own, x, point[0], point[1] if shaped else 0.0)
        return value, gradient[:free]

    start, reach = np.zeros(free), np.array([700.0, 8.0])[:free]
    best = maximise(objective, start, -reach, reach, None, 1e-9)
    if not best.converged:
        return CheckedLevel(label, specimens, fractures, math.nan, math.nan, 0.0, 0)
    b = math.exp(best.x[1]) if shaped else 1.0
    gain = 2 * (best.value - objective(start)[0])
    if own.median_of.max() > 1:  # their residuals are not on the scale of strengths
        return CheckedLevel(label, specimens, fractures, math.nan, math.nan, gain, free)
    ratio = math.exp(-best.x[0] / (b * m))
    return CheckedLevel(label, specimens, fractures, ratio, b if shaped else math.nan, gain, free)


def _log_likelihood(own: Sample, x: Floats, a: float, log_b: float) -> tuple[float, Floats]:
    """Of the residuals x = ln H under ln H' = a + b·x, with its gradient."""
    within = (own.state == LOAD_UP) | own.between
    exact = own.failed & ~within
    stretched, stretched_before = math.exp(log_b) * np.maximum(x.T, -1e9)
    z, z_before = (np.clip(a + each, -600.0, 600.0) for each in (stretched, stretched_before))
    H, before = np.exp(z), np.where(own.survived > 0, np.exp(z_before), 0.0)
    broken = np.maximum(-np.expm1(before - H), 1e-300)
    values = np.where(within, np.log(broken) - before, exact * (z + log_b) - H)
    by_z = np.where(within, np.exp(z - (H - before)) / broken, exact - H)
    by_before = -before / broken
    by_log_b = by_z * stretched + by_before * stretched_before + exact
    return float(own.count @ values), np.array([by_z + by_before, by_log_b]) @ own.count
