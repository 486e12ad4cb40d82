"""The likelihood's coordinates under a distribution other than the two-parameter Weibull.

σu is counted in least inert strengths. A second population has ln m2, and in place of its scale
the ln of its risk at σθ, which the data pin down whatever m2 is. Any other distribution has its
extras as it declares them.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from workbench.estimation.likelihood.coordinates import Coordinates, Jacobian
from workbench.estimation.likelihood.structure import Level, Structure
from workbench.model.arrays import Floats
from workbench.model.distributions import DISTRIBUTIONS
from workbench.model.loading import Inert
from workbench.model.parameters import WEIBULL, Parameters
from workbench.model.risk import risk

_RISK_OF_SECOND = (-12.0, 12.0)  # beyond these, one of the two populations breaks no specimen
_STEP = 1e-4  # of a central difference, in the coordinates


def coordinates_of(structure: Structure, fix: Mapping[str, float]) -> Coordinates:
    return _KINDS.get(structure.distribution, _WithExtras)(structure, fix)


class _WithExtras(Coordinates):
    """For a distribution that needs no coordinates of its own."""

    def __init__(self, structure: Structure, fix: Mapping[str, float]) -> None:
        super().__init__(structure, fix)
        self._own = DISTRIBUTIONS[structure.distribution]
        self._direct += self._own.extras

    def _model(self, level: Level, x: list[float]) -> tuple[Parameters, Jacobian]:
        p, jacobian = self._with_tail(level, x)

        def log_sigma_0(shift: Floats) -> float:
            return float(self._with_tail(level, (x + shift).tolist())[0].log_sigma_0)

        rises = [log_sigma_0(step) - log_sigma_0(-step) for step in _STEP * self._unit]
        return p, jacobian | {"log_sigma_0": np.array(rises) / (2 * _STEP)}

    def _with_tail(self, level: Level, x: list[float]) -> tuple[Parameters, Jacobian]:
        """The Jacobian of σ0 is still that of the Weibull distribution."""
        plain, jacobian = super()._model(level, x)
        values, nominal = self._exponents(level, x)[0], self.structure.sample.nominal
        tail = {each.key: values[each.key] for each in self._own.extras}
        growth = {key: value for key, value in plain.growth.items() if key not in tail}
        p = replace(plain, growth=growth, distribution=self._own.name, tail=tail)
        if "sigma_0" in self.fix:
            return p, jacobian
        log_theta = float(plain.log_sigma_theta(nominal))
        return replace(p, log_sigma_0=self._own.log_sigma_0(p, nominal, log_theta)), jacobian


class _Capped(Coordinates):
    """These likelihoods have no upper limit, so the search keeps to `Structure.ranges`."""

    def __init__(self, structure: Structure, fix: Mapping[str, float]) -> None:
        super().__init__(structure, fix)
        for name, (low, high) in self._ranges().items():
            if name in self.names:
                at = self.names.index(name)
                self.lower[at], self.upper[at], self.true_ends[at] = low, high, True

    def _ranges(self) -> dict[str, tuple[float, float]]:
        return dict(self.structure.ranges)


class _WithThreshold(_Capped):
    def _ranges(self) -> dict[str, tuple[float, float]]:
        return super()._ranges() | {"sigma_u": (0.0, 1.0)}

    def _model(self, level: Level, x: list[float]) -> tuple[Parameters, Jacobian]:
        p, jacobian = super()._model(level, x)
        if (threshold := self.fix.get("sigma_u")) is None:
            share, unit = self._free("sigma_u", level, x)
            least = self.structure.ranges["sigma_u"][1]
            threshold, jacobian["sigma_u"] = least * share, least * unit
        plain, p = p, replace(p, distribution="weibull3", tail={"sigma_u": threshold})
        if "sigma_0" in self.fix:
            return p, jacobian
        nominal = self.structure.sample.nominal
        log_theta = float(plain.log_sigma_theta(nominal))
        with np.errstate(all="ignore"):
            p = replace(
                p, log_sigma_0=DISTRIBUTIONS[p.distribution].log_sigma_0(p, nominal, log_theta)
            )
            at = risk(p, Inert(math.exp(log_theta)), nominal, derivatives=True)  # ln H stays 0 here
            rise = at.slope * self._by_theta(level, x)
            for name in {"m", "sigma_u"} & jacobian.keys():
                rise = rise + at.derivatives[name][0] * jacobian[name]
        return p, jacobian | {"log_sigma_0": rise / p.m}

    def _by_theta(self, level: Level, x: list[float]) -> Floats:
        return self._zero if "sigma_theta" in self.fix else self._free("sigma_theta", level, x)[1]


class _WithSecondPopulation(_Capped):
    def _ranges(self) -> dict[str, tuple[float, float]]:
        return super()._ranges() | {"sigma_2": _RISK_OF_SECOND}

    def _model(self, level: Level, x: list[float]) -> tuple[Parameters, Jacobian]:
        p, jacobian = super()._model(level, x)
        nominal, d_m_2 = self.structure.sample.nominal, self._zero
        if (m_2 := self.fix.get("m_2")) is None:
            log_m_2, unit = self._free("m_2", level, x)
            m_2, d_m_2 = math.exp(log_m_2), math.exp(log_m_2) * unit
        if "sigma_2" in self.fix:
            log_scale, d_scale = math.log(self.fix["sigma_2"]), self._zero
        else:
            log_risk, unit = self._free("sigma_2", level, x)
            (size, size_2), (slope, slope_2) = nominal.log_size_and_slope(np.array([p.m, m_2]))
            above = (size_2 - log_risk) / m_2
            log_scale = float(p.log_sigma_0 - size / p.m + above)
            d_theta = jacobian["log_sigma_0"] - (slope - size / p.m) / p.m * jacobian["m"]
            d_scale = d_theta + ((slope_2 - above) * d_m_2 - unit) / m_2
        tail = {"m_2": m_2, "log_sigma_2": log_scale}
        jacobian |= {"m_2": d_m_2, "log_sigma_2": d_scale}
        return replace(p, distribution="concurrent", tail=tail), jacobian


_KINDS: dict[str, type[Coordinates]] = {
    WEIBULL: Coordinates,
    "weibull3": _WithThreshold,
    "concurrent": _WithSecondPopulation,
}
