"""Exact inference for a complete Weibull sample, from its simulated pivotal quantities.

m̂/m and m̂·ln(σ̂θ/σθ) have distributions that depend on the sample size alone (Thoman, Bain and
Antle, 1969). That holds for any estimator that follows a shift and a stretch of ln σ.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from workbench.digits import Limits
from workbench.estimation.draws import finite_exp
from workbench.estimation.weibull import fit_simulated_rows
from workbench.model.arrays import Floats

if TYPE_CHECKING:
    from workbench.estimation.result import Fit

Estimator = Callable[[Floats], tuple[Floats, Floats]]
"""m and ln σθ for each row of unsorted log-strengths. Equal estimators must hash alike.

A method offers exact intervals by giving its `Fit.method_state` an attribute `estimator`.
"""

_SEED = 1239
_LARGEST_SIMULATED = 400
_SPECIMENS = 4_000_000
_MOST_DRAWS = 400_000
_SPECIMENS_AT_ONCE = 40_000  # stays in the processor's cache


@dataclass(frozen=True, eq=False)
class Pivots:
    """Estimates from samples of n with m = 1 and σθ = 1: draws of m̂/m and of m·ln(σ̂θ/σθ)."""

    n: int
    modulus: Floats
    log_scale: Floats

    @property
    def unbiasing_factor(self) -> float | None:
        """1/E(m̂/m). For two specimens that mean is infinite."""
        return float(1 / self.modulus.mean()) if self.n > 2 else None

    def plausible(self, m: float, log_scale: float) -> tuple[Floats, Floats]:
        """For each draw, the true m and ln σθ with which it would have given these estimates."""
        moduli = m / self.modulus
        return moduli, log_scale - self.log_scale / moduli

    def limits(self, m: float, log_scale: float, tail: float) -> tuple[Limits, Limits]:
        """The intervals of m and of σθ, with this share of the draws beyond each limit."""
        outside = int(tail * (self.modulus.size - 1))
        moduli, shifts = self._in_order[:, [-1 - outside, outside]].tolist()
        return (
            (m / moduli[0], m / moduli[1]),
            (finite_exp(log_scale - shifts[0] / m), finite_exp(log_scale - shifts[1] / m)),
        )

    @cached_property
    def _in_order(self) -> Floats:
        return np.sort([self.modulus, self.log_scale * self.modulus])


@lru_cache(maxsize=8)
def pivots(n: int, estimator: Estimator = fit_simulated_rows) -> Pivots:
    """Beyond 400 specimens, the bias of 400 is scaled by 1/n and its scatter by 1/√n."""
    if n > _LARGEST_SIMULATED:
        base, ratio = pivots(_LARGEST_SIMULATED, estimator), _LARGEST_SIMULATED / n
        log_modulus, log_scale = (
            draws.mean() * ratio + (draws - draws.mean()) * np.sqrt(ratio)
            for draws in (np.log(base.modulus), base.log_scale)
        )
        return Pivots(n, np.exp(log_modulus), log_scale)
    rng, rows = np.random.default_rng([_SEED, n]), _SPECIMENS_AT_ONCE // max(n, 10)
    count = min(_SPECIMENS // n, _MOST_DRAWS) // rows
    samples = (np.log(rng.standard_exponential((n, rows))).T for _ in range(count))
    with ThreadPoolExecutor(1) as fitter:  # it fits one batch while the next is drawn
        batches = list(fitter.map(estimator, samples))
    modulus, log_scale = (np.concatenate(part) for part in zip(*batches, strict=True))
    return Pivots(n, modulus, log_scale)


def estimator_of(fit: "Fit") -> Estimator | None:
    """The fit's estimator, if it had one complete sample and nothing fixed; else None."""
    sample = fit.sample
    complete = sample.failed.all() and sample.median_of.max() == 1 and not fit.choices.fix
    return getattr(fit.method_state, "estimator", None) if complete else None


def pivots_of(fit: "Fit") -> Pivots | None:
    estimator = estimator_of(fit)
    return None if estimator is None else pivots(fit.n_failures, estimator)
