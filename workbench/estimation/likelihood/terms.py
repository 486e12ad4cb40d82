"""What each specimen contributes to the log-likelihood.

A fracture contributes the density of what was measured, h·exp(-H); a run-out or a fracture from
another population exp(-H); a fracture on load-up 1 - exp(-H) at t = 0 (Grutzik et al., without
their second factor for surviving load-up, which the density already holds). The median of n
specimens contributes the density of that order statistic.
"""

from dataclasses import dataclass

import numpy as np

from workbench.estimation.sample import LOAD_UP, Sample
from workbench.model.arrays import Numeric
from workbench.model.parameters import Parameters
from workbench.model.risk import risk


@dataclass(frozen=True, eq=False)
class Contributions:
    """Of each specimen (last axis), times its count. `scores` are derivatives by parameter."""

    values: Numeric
    scores: dict[str, Numeric]


class Terms:
    """Specimens with one kind of load history: ln L = a·ln h - b·H + c·ln(1 - exp(-H))."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        load_up = sample.state == LOAD_UP
        each_side = np.where(sample.failed, (sample.median_of - 1) / 2, 0.0)
        self._a = sample.count * sample.failed
        self._b = sample.count * (~load_up + each_side)
        self._c = sample.count * (load_up + each_side) if load_up.any() or each_side.any() else None
        self._constant = -self._a * np.log(sample.measured)
        if each_side.any():
            from scipy.special import gammaln  # slow to load, and the first plot needs none

            self._constant += self._a * (gammaln(2 * each_side + 2) - 2 * gammaln(each_side + 1))

    def __call__(self, p: Parameters, scores: bool = False) -> Contributions:
        """Parameters of shape (k, 1) give k rows of contributions."""
        failed = self.sample.failed
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            now = risk(p, self.sample.loading, self.sample.spectrum, scores)
            H = np.exp(now.log_risk)
            log_rate = np.where(failed, now.log_risk + np.log(now.slope), 0.0)
            by_log_risk = -self._b * H
            values = self._a * log_rate + by_log_risk + self._constant
            if self._c is not None:
                tiny = H < 1e-12
                values = values + self._c * np.where(tiny, now.log_risk, np.log(-np.expm1(-H)))
                by_log_risk = by_log_risk + self._c * np.where(tiny, 1.0, H / np.expm1(H))
            return Contributions(
                values,
                {
                    name: self._a * np.where(failed, d_rate, 0.0) + by_log_risk * d_risk
                    for name, (d_risk, d_rate) in now.derivatives.items()
                },
            )


def terms_of(sample: Sample) -> tuple[Terms, ...]:
    return tuple(Terms(part) for _, part in sample.by_loading)


def log_likelihood(terms: tuple[Terms, ...], p: Parameters) -> Numeric:
    """Broadcasts over parameters of shape (k, 1). Impossible parameters give -inf."""
    with np.errstate(over="ignore", invalid="ignore"):
        total = sum(each(p).values.sum(axis=-1) for each in terms)
    return np.where(np.isnan(total), -np.inf, total)[()]
