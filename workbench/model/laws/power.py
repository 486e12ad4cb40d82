"""The power law in time, v = A K^N, in closed form (NASA TM-4699, eq. 1 to 8).

    S^(N-2) = σ^(N-2) (1 + σ²τ/B)

S is the least initial strength that survives, and τ is the *exposure*: the time, or the number of
cycles, at the peak stress that grows a crack as far. The asymptotic form drops the 1.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from workbench.errors import InputError
from workbench.model.arrays import Floats, Numeric, log_difference
from workbench.model.growth import (
    AGES,
    Derivatives,
    Law,
    RequiredStrength,
    Survivor,
    inert_log_stress,
    per_node,
)
from workbench.model.history import History
from workbench.model.laws import LAWS
from workbench.model.laws.power_history import PowerHistory
from workbench.model.loading import Cycling, Hold, Loading, ProofCycle, Ramp, Repeated, Stepped
from workbench.model.parameters import Growth, Parameter, Parameters
from workbench.model.spectrum import Spectrum


@dataclass(frozen=True, eq=False)
class PowerSurvivor(Survivor):
    """A load takes the same amount from every flaw's S^k, where k = N - 2 is the `power`.

    If the weakest survivor went from A to G, a flaw with F left began at S^k = A^k + F^k - G^k
    (Evans and Wiederhorn, eq. 13).
    """

    power: Numeric

    def began_at(self, log_left: Floats) -> tuple[Floats, Floats]:
        k = per_node(self.power)
        with np.errstate(all="ignore"):
            log_lack = log_difference(k * log_left, k * self.log_left)
            log_initial = k * self.log_initial
            gap = log_lack - log_initial
            lesser = np.log1p(np.exp(-np.abs(gap)))  # shared by two sums; logaddexp is far slower
            log_rise = np.where(gap < -40, gap, np.log(np.maximum(gap, 0) + lesser)) - np.log(k)
            whole = (np.maximum(log_initial, log_lack) + lesser) / k
            return whole, np.where(log_lack == -np.inf, -np.inf, log_rise)


class PowerLaw(Law):
    """The other laws of this type override `exposure`."""

    name = "power"
    title = "power law"
    source = "NASA TM-4699, eq. 1 to 8"
    exponent = Parameter(
        name="N",
        meaning="Crack-growth exponent",
        least=2.0,
        largest=10_002.0,
        slider=(4.0, 200.0),
        prior=(6.0, 150.0),
    )
    constant = Parameter(
        name="B",
        meaning="Crack-growth constant, in MPa²·s or MPa²·cycle",
        unit="MPa²·s",
        slider=(1e-6, 1e9),
        logarithmic=True,
    )
    is_power = True
    order = 0

    def exposure(self, loading: Loading, growth: Growth) -> tuple[Numeric, Derivatives]:
        """ln τ and its derivatives: τ is t when held, σ/((N+1)σ̇) on a ramp, and g·t if cycled."""
        N = growth["N"]
        if isinstance(loading, Ramp):
            return loading.log_stress - np.log((N + 1) * loading.rate), {"N": -1 / (N + 1)}
        with np.errstate(divide="ignore"):
            if isinstance(loading, Cycling):
                log_g, by_N = loading.waveform.log_size_and_slope(N)
                return log_g + np.log(loading.cycles / loading.frequency), {"N": by_N}
            assert isinstance(loading, Hold)
            return np.log(loading.time), {}

    def required_strength(
        self, loading: Loading, p: Parameters, log_s: Floats, derivatives: bool = False
    ) -> RequiredStrength:
        log_stress = per_node(loading.log_stress) + log_s
        if isinstance(loading, Stepped):
            return self.along(loading.course).in_steps(p, log_stress, loading, derivatives)
        if isinstance(loading, Repeated):
            course = self.along(loading.course)
            return RequiredStrength(course.log_strength(p, log_stress, loading.time))
        if isinstance(loading, ProofCycle):
            return RequiredStrength(_survivor_of_proof(loading, p, log_s).log_initial)
        if loading.test not in self.tests:
            raise InputError(
                f"The {self.title} counts cycles, so it says nothing of a {loading.test} load. "
                "Use the power law, or cyclic loads only."
            )
        log_tau, tau_derivatives = self.exposure(loading, p.growth)
        log_damage = 2 * log_stress + per_node(log_tau - p["log_B"])
        power = per_node(1 / (p["N"] - 2))
        if p.asymptotic:
            growth, share = log_damage, np.ones_like(log_damage)
        else:
            small = np.exp(-np.abs(log_damage))
            growth = np.maximum(log_damage, 0.0) + np.log1p(small)
            share = np.where(log_damage > 0, 1.0, small) / (1 + small)
        # A ramp measures its stress, and σ²τ rises with its cube; the others measure τ itself.
        direct, order = (1.0, 3.0) if isinstance(loading, Ramp) else (0.0, 1.0)
        by_damage = share * power
        result = RequiredStrength(log_stress + growth * power, direct + order * by_damage)
        if derivatives:
            slope_by_damage = order * by_damage * (1 - share)
            for name, d in {"N": 0.0, "log_B": -1.0, **tau_derivatives}.items():
                result.derivatives[name] = (by_damage * per_node(d), slope_by_damage * per_node(d))
            strength_by_N, slope_by_N = result.derivatives["N"]
            strength_by_N -= growth * power**2
            slope_by_N -= by_damage * (order * power)
        return result

    def survivor(self, loading: Loading, p: Parameters, log_s: Floats) -> Survivor:
        if isinstance(loading, ProofCycle):
            return _survivor_of_proof(loading, p, log_s)
        initial = self.required_strength(loading, p, log_s).log_strength
        log_stress, k = per_node(loading.log_stress) + log_s, p["N"] - 2
        if not isinstance(loading, Repeated):  # it is about to break, so it has the stress left
            return PowerSurvivor(initial, log_stress - (np.inf if p.asymptotic else 0.0), k)
        course, recent = self.along(loading.course), _recent(loading)
        needed = per_node(k) * course.log_strength(p, log_stress, recent)
        left = log_difference(needed, course.log_damage(p, log_stress, recent)) / per_node(k)
        return PowerSurvivor(initial, left, k)

    def resumed(
        self, so_far: Loading, more: Numeric, p: Parameters, log_s: Floats
    ) -> tuple[Survivor, Floats]:
        def needed(time: Numeric) -> Floats:
            return self.required_strength(so_far.lasting(time), p, log_s).log_strength

        if not isinstance(so_far, Repeated):
            return self.survivor(so_far, p, log_s), needed(more)
        recent = _recent(so_far)  # in terms of the strengths before that, as the history goes on
        return PowerSurvivor(needed(so_far.time), needed(recent), p["N"] - 2), needed(recent + more)

    def log_slowness_at_fracture(self, p: Parameters) -> Numeric:
        return np.log(p["N"] - 2) + p["log_B"]

    def along(self, course: History) -> PowerHistory:
        return _along(self, course)

    def log_constant(
        self, weakening: Numeric, loading: Loading, growth: Growth
    ) -> tuple[Numeric, Derivatives]:
        log_tau, derivatives = self.exposure(loading, growth)
        divisor = weakening_divisor(growth["N"])
        by_N = derivatives.get("N", 0.0) - weakening * (growth["N"] - 2) / divisor
        log_B = 2 * loading.log_stress + log_tau - weakening * divisor
        return log_B, derivatives | {"N": by_N, "weakening": -divisor}

    def guess_log_life(self, p: Parameters, log_stress: Numeric, log_strength: Numeric) -> Numeric:
        k = p["N"] - 2
        spent = k * log_strength
        spent = spent if p.asymptotic else log_difference(spent, k * log_stress)
        return p["log_B"] + spent - p["N"] * log_stress

    def guess_log_stress(
        self, p: Parameters, spectrum: Spectrum, time: Numeric, target: Numeric, proven: Numeric
    ) -> tuple[Numeric, Numeric]:
        N, stretch = p["N"], p["N"] / (p["N"] - 2)
        aged, aged_slope = inert_log_stress(p, spectrum.log_size(p.m * stretch), target, proven)
        slow = aged / stretch + (p["log_B"] - np.log(np.minimum(time, AGES))) / N
        if p.asymptotic:
            return slow, aged_slope * stretch
        at_once, slope = super().guess_log_stress(p, spectrum, time, target, proven)
        lesser = np.logaddexp((1 - N) * at_once, (1 - N) * slow) / (1 - N)
        return lesser, np.where(slow < at_once, aged_slope * stretch, slope)


def power_parameters(
    m: Numeric,
    log_sigma_0: Numeric,
    N: Numeric,
    log_B: Numeric,
    *,
    law: str = "power",
    asymptotic: bool = False,
    **extras: Numeric,
) -> Parameters:
    """The parameters under any law of the power type. An extra that is None is left out."""
    given = {name: value for name, value in extras.items() if value is not None}
    return Parameters(m, log_sigma_0, {"N": N, "log_B": log_B, **given}, law, asymptotic)


def log_product(p: Parameters) -> Numeric:
    """ln B·σ0^(N-2), which is all that lives depend on once cracks have grown."""
    return p["log_B"] + (p["N"] - 2) * p.log_sigma_0


def aged_modulus(p: Parameters) -> Numeric:
    """mN/(N-2): the Weibull modulus of the stress that lasts a given time."""
    return p.m * p["N"] / (p["N"] - 2)


def weakening_divisor(N: Numeric) -> Numeric:
    """N - 2, kept from 0, or the weakening ln(σ²τ/B)/(N-2) would run away as N nears 2."""
    return ((N - 2) ** 2 + 1.0) ** 0.5


@lru_cache(maxsize=16)
def _along(law: PowerLaw, course: History) -> PowerHistory:
    return PowerHistory(course, law.exposure)


def _recent(loading: Repeated) -> Numeric:
    """The last whole pass and what followed it. Earlier ones would cancel, and cost digits."""
    period = loading.course.period
    return np.minimum(loading.time, period + np.fmod(loading.time, period))


def _survivor_of_proof(cycle: ProofCycle, p: Parameters, log_s: Floats) -> PowerSurvivor:
    """A node at the fraction s of the peak also sees that fraction of both rates."""
    log_peak, N, log_B = per_node(cycle.log_stress), per_node(p["N"]), per_node(p["log_B"])
    with np.errstate(divide="ignore"):
        pace = per_node(1 / cycle.load_rate + 1 / cycle.unload_rate)
        log_time = np.logaddexp(np.log(cycle.hold), log_peak + np.log(pace / (N + 1)))
    log_exposure = N * log_peak + log_time
    if cycle.earlier is not None:
        stress, time = cycle.earlier
        log_exposure = np.logaddexp(log_exposure, N * np.log(stress) + np.log(time))
    log_rate = per_node(np.log(cycle.unload_rate)) + log_s
    left = log_left_after_unloading(log_peak + log_s, log_rate, N, log_B)
    initial = np.logaddexp((N - 2) * left, log_exposure + N * log_s - log_B) / (N - 2)
    return PowerSurvivor(initial, left, p["N"] - 2)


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


POWER = PowerLaw()
LAWS.register(POWER)
