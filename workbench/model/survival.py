"""What survival proves: the risk that remains after service or after a proof test.

With k = N - 2, a load takes the same amount from every flaw's S^k. So the weakest survivor says
all: it began at the strength A, and has G left. To have F left, a flaw must have begun at

    S^k = A^k + (F^k - G^k)

(Evans and Wiederhorn, eq. 13), and the survivors' risk is H(S) - H(A) (their eq. 8).
"""

from dataclasses import dataclass

import numpy as np

from workbench.model.arrays import Floats, Numeric, log_sum
from workbench.model.growth import per_node
from workbench.model.parameters import Parameters
from workbench.model.spectrum import Spectrum


@dataclass(frozen=True, eq=False)
class Weakest:
    """The weakest survivor at each node (last axis): ln A, ln G, and the exponent k."""

    log_initial: Floats
    log_left: Floats
    power: Numeric


def log_risk_below(p: Parameters, log_strength: Floats, spectrum: Spectrum) -> Numeric:
    """ln H of flaws with an initial strength under exp(log_strength) at each node."""
    with np.errstate(invalid="ignore"):
        return log_sum(_log_node_risks(p, log_strength, spectrum))[0]


def log_risk_of_survivors(
    p: Parameters, weakest: Weakest, log_needed: Floats, spectrum: Spectrum
) -> Numeric:
    """ln H of having less than exp(log_needed) left. No two near risks are ever subtracted."""
    k = per_node(weakest.power)
    with np.errstate(all="ignore"):
        log_lack = log_difference(k * log_needed, k * weakest.log_left)
        log_initial = k * weakest.log_initial
        gap = log_lack - log_initial
        lesser = np.log1p(np.exp(-np.abs(gap)))  # shared by two sums; logaddexp is far slower
        log_whole, log_rise = (
            np.maximum(log_initial, log_lack) + lesser,
            np.maximum(gap, 0) + lesser,
        )
        exponent = per_node(p.m) / k
        # ln (1 - (A/S)^m), by its first order where the gap would underflow.
        log_new_share = np.where(
            gap < -40, np.log(exponent) + gap, np.log(-np.expm1(-exponent * log_rise))
        )
        terms = _log_node_risks(p, log_whole / k, spectrum) + log_new_share
        return log_sum(np.where(log_lack == -np.inf, -np.inf, terms))[0]


def log_difference(log_a: Numeric, log_b: Numeric) -> Numeric:
    """ln max(a - b, 0)."""
    with np.errstate(all="ignore"):
        return np.where(log_a > log_b, log_a + np.log(-np.expm1(log_b - log_a)), -np.inf)


def log_left_after_unloading(
    log_stress: Numeric, log_rate: Numeric, N: Numeric, log_B: Numeric
) -> Numeric:
    """ln of the least strength that survives unloading from a stress at a constant rate.

    Above σ* = ((N-2) B σ̇)^(1/3) the weakest flaw loses strength faster than the stress falls, so
    only min(σ, σ*) is proven, less what the rest of the unloading takes.
    """
    log_critical = (np.log(N - 2) + log_B + log_rate) / 3
    log_proven = np.minimum(log_stress, log_critical)
    taken = (N - 2) / (N + 1) * np.exp(3 * (log_proven - log_critical))
    return log_proven + np.log1p(-taken) / (N - 2)


def _log_node_risks(p: Parameters, log_strength: Floats, spectrum: Spectrum) -> Floats:
    return spectrum.log_w + per_node(p.m) * (log_strength - per_node(p.log_sigma_0))
