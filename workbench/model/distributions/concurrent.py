"""Two concurrent populations that no fractography tells apart: h = (S/σ0)^m + (S/σ2)^m2.

They lie in the same place, and their cracks grow alike. m, σ0 and σθ are those of the first alone.
"""

import numpy as np

from workbench.model.arrays import Floats
from workbench.model.distributions import DISTRIBUTIONS, Distribution, UnitRisk
from workbench.model.distributions.weibull import TWO_PARAMETERS
from workbench.model.parameters import Parameter, Parameters

SECOND_MODULUS = Parameter(
    name="m_2", symbol="m₂", meaning="Weibull modulus of the second population", slider=(1.0, 60.0)
)
SECOND_SCALE = Parameter(
    name="sigma_2",
    symbol="σ₂",
    meaning="Scale of the second population: its σ0, or with no geometry its σθ",
    unit="MPa",
    slider=(10.0, 3000.0),
    logarithmic=True,
)


class TwoPopulations(Distribution):
    name = "concurrent"
    title = "Two hidden flaw populations"
    extras = (SECOND_MODULUS, SECOND_SCALE)
    order = 20
    has_two_populations = True

    def log_risk(self, p: Parameters, log_strength: Floats) -> Floats:
        first, second = (TWO_PARAMETERS.log_risk(each, log_strength) for each in _both(p))
        return np.logaddexp(first, second)

    def unit_risk(self, p: Parameters, log_strength: Floats) -> UnitRisk:
        first, second = (TWO_PARAMETERS.unit_risk(each, log_strength) for each in _both(p))
        total = np.logaddexp(first.log_risk, second.log_risk)
        shares = np.exp(first.log_risk - total), np.exp(second.log_risk - total)
        modulus = shares[0] * first.modulus + shares[1] * second.modulus
        derivatives = {
            name: (share * d_risk, share * (d_modulus + (own.modulus - modulus) * d_risk))
            for own, share, names in (
                (first, shares[0], ("m", "log_sigma_0")),
                (second, shares[1], ("m_2", "log_sigma_2")),
            )
            for name, (d_risk, d_modulus) in zip(names, own.derivatives.values(), strict=True)
        }
        bend = shares[0] * shares[1] * (first.modulus - second.modulus) ** 2
        return UnitRisk(total, modulus, bend, derivatives)

    def log_risk_between(self, p: Parameters, log_strength: Floats, log_rise: Floats) -> Floats:
        first, second = (
            TWO_PARAMETERS.log_risk_between(each, log_strength, log_rise) for each in _both(p)
        )
        return np.logaddexp(first, second)


def _both(p: Parameters) -> tuple[Parameters, Parameters]:
    return p, Parameters(p.tail["m_2"], p.tail["log_sigma_2"])


DISTRIBUTIONS.register(TwoPopulations())
