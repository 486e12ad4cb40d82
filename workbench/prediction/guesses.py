"""Where a search starts: closed forms for a constant stress with β = 0.

They save steps and decide nothing. The search checks each against the whole model.
"""

import numpy as np

from workbench.model.arrays import Numeric
from workbench.model.parameters import Parameters
from workbench.model.spectrum import Spectrum
from workbench.model.survival import Weakest, log_difference

_FURTHEST = 600.0
_AGES = 1e15  # s. With β, even an endless time allows some stress


def log_time(p: Parameters, log_stress: Numeric, log_strength: Numeric) -> Numeric:
    """How long a flaw of this strength lasts."""
    k = p.N - 2
    spent = k * log_strength if p.asymptotic else log_difference(k * log_strength, k * log_stress)
    return _within_reach(p.log_B + spent - p.N * log_stress)


def log_stress_and_slope(
    p: Parameters, spectrum: Spectrum, time: Numeric, target: Numeric, weakest: Weakest | None
) -> tuple[Numeric, Numeric]:
    """About where ln H = target, and its slope there. `time` is None if no crack grows."""
    at_once, slope = _log_strength(p, spectrum.log_size(p.m), target, weakest)
    if time is None:
        return _within_reach(at_once), slope
    stretch = p.N / (p.N - 2)
    aged, aged_slope = _log_strength(p, spectrum.log_size(p.m * stretch), target, weakest)
    slow = aged / stretch + (p.log_B - np.log(np.minimum(time, _AGES))) / p.N
    if p.asymptotic:
        return _within_reach(slow), aged_slope * stretch
    lesser = np.logaddexp((1 - p.N) * at_once, (1 - p.N) * slow) / (1 - p.N)
    return _within_reach(lesser), np.where(slow < at_once, aged_slope * stretch, slope)


def _log_strength(
    p: Parameters, log_size: Numeric, target: Numeric, weakest: Weakest | None
) -> tuple[Numeric, Numeric]:
    """As if the whole effective size lay at the peak, and the test had weakened no survivor."""
    new = p.m * p.log_sigma_0 + target - log_size
    if weakest is None:
        return new / p.m, p.m
    both = np.logaddexp(new, p.m * weakest.log_left.max(axis=-1))
    return both / p.m, p.m * np.exp(both - new)


def _within_reach(guess: Numeric) -> Numeric:
    """Also for NaN, which `fmax` drops."""
    return np.fmin(np.fmax(guess, -_FURTHEST), _FURTHEST)
