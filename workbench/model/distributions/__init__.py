"""Distributions of the inert strength. Each file here registers its own."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from workbench.model.arrays import Floats, Numeric, log_sum
from workbench.model.growth import per_node
from workbench.model.parameters import WEIBULL, Parameter, Parameters
from workbench.model.roots import crossing
from workbench.model.spectrum import Spectrum
from workbench.registry import Registry


@dataclass(frozen=True, eq=False)
class UnitRisk:
    """ln h at each node, its slope by ln S (the local `modulus`), and the slope of that in turn.

    `derivatives` holds those of ln h and of the modulus, by m, log_sigma_0 and the extras' keys.
    """

    log_risk: Floats
    modulus: Numeric
    bend: Numeric
    derivatives: dict[str, tuple[Numeric, Numeric]]


class Distribution(ABC):
    """h(S): the expected number of flaws in unit size whose inert strength is below S.

    Every distribution has m and σ0. Its `extras` are held in `Parameters.tail`.
    """

    name: str
    title: str
    extras: tuple[Parameter, ...] = ()
    order = 100
    has_two_populations = False  # then no check looks for a hidden second one

    def __init__(self) -> None:
        if not self.extras and self.name != WEIBULL:
            raise TypeError(f"{self.name} needs extras: with none it would be taken as Weibull.")

    @abstractmethod
    def log_risk(self, p: Parameters, log_strength: Floats) -> Floats:
        """ln h at each node (last axis)."""

    @abstractmethod
    def unit_risk(self, p: Parameters, log_strength: Floats) -> UnitRisk:
        """The same, with what a likelihood needs beside it."""

    @abstractmethod
    def log_risk_between(self, p: Parameters, log_strength: Floats, log_rise: Floats) -> Floats:
        """ln (h(S) - h(weaker)), where log_rise = ln ln(S/weaker). It keeps its digits."""

    def log_inert_stress(self, p: Parameters, spectrum: Spectrum, target: Numeric) -> Numeric:
        """ln of the peak stress that gives this spectrum ln H = target at once."""

        def miss(x: Numeric) -> Numeric:
            risks = self.log_risk(p, per_node(x) + spectrum.log_s)
            return log_sum(spectrum.log_w + risks)[0] - target

        known: Numeric = np.isfinite(target)
        found = crossing(lambda x: np.where(known, miss(x), 0.0), p.log_sigma_0, step=0.3)
        return np.asarray(np.where(known, found, target))[()]

    def log_sigma_theta(self, p: Parameters, spectrum: Spectrum) -> Numeric:
        """ln σθ of a specimen with this spectrum. By default, that of the term (S/σ0)^m alone."""
        return p.log_sigma_0 - spectrum.log_size(p.m) / p.m

    def log_sigma_0(self, p: Parameters, spectrum: Spectrum, log_sigma_theta: float) -> float:
        """Undoes `log_sigma_theta`. The σ0 of `p` is not used."""
        return log_sigma_theta + float(spectrum.log_size(p.m)) / p.m


def log_share_above(log_exponent: Floats) -> Floats:
    """ln (1 - exp(-x)) from ln x, however small x is."""
    return np.where(log_exponent < -40, log_exponent, np.log(-np.expm1(-np.exp(log_exponent))))


DISTRIBUTIONS: Registry[Distribution] = Registry("distribution", __name__)
