"""The coordinates in which the likelihood is nearly quadratic.

They are ln m, ln σθ, ln(N-2), and in place of B the *weakening* c: the logarithm of the ratio of
inert to applied strength in a typical test. The data pin c down whatever N is, whereas ln B swings
by tens as N moves. N and B stand here for the exponent and the constant of any law.
"""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from workbench.errors import InputError
from workbench.estimation.likelihood.structure import (
    Level,
    Structure,
    arbitrary_log_strength,
    fixed_value,
)
from workbench.estimation.quantities import MODULUS, quantities, split_name
from workbench.estimation.sample import INERT
from workbench.model.arrays import Floats, Numeric
from workbench.model.growth import Law
from workbench.model.parameters import Growth, Parameter, Parameters
from workbench.model.roots import crossing
from workbench.model.spectrum import Spectrum
from workbench.wording import listed

LN10 = math.log(10)
Jacobian = dict[str, Floats]
"""For each field of `Parameters`, its derivatives by the coordinates."""


class Coordinates:
    """Maps a vector of the free coordinates, one for each of `names`, to each level's model."""

    def __init__(self, structure: Structure, fix: Mapping[str, float]) -> None:
        self.structure = structure
        self.fix = dict(fix)
        _check_fixed(structure, self.fix)
        self._typical = {level.label: _typical_tests(level) for level in structure.levels}
        self.owner: dict[str, tuple[str, Level]] = {}
        # A shared B is measured from a level with lifetime data, so those come first.
        for level in sorted(structure.levels, key=lambda level: level.form == "strength"):
            for key, name in level.names.items():
                if not self._is_fixed(key, level):
                    self.owner.setdefault(name, (key, level))
        self.names = tuple(self.owner)
        self.lower, self.upper = (
            np.array([bounds_of(key)[end] for key, _ in self.owner.values()]) for end in (0, 1)
        )
        self.true_ends = np.zeros(len(self.names), dtype=bool)  # else a limit stands for infinity
        self._index = {name: i for i, name in enumerate(self.names)}
        self._unit = np.eye(len(self.names))
        self._zero = np.zeros(len(self.names))
        self._last: tuple[list[float] | None, dict[str, tuple[Parameters, Jacobian]]] = (None, {})
        self._direct: tuple[Parameter, ...] = (
            MODULUS,
            structure.law.exponent,
            *structure.law.extras,
        )

    def models(self, x: Floats) -> dict[str, Parameters]:
        return {label: p for label, (p, _) in self.models_and_jacobians(x).items()}

    def models_and_jacobians(self, x: Floats) -> dict[str, tuple[Parameters, Jacobian]]:
        """The last are kept: a search asks for ln L and for its derived value at the same x."""
        values, (at, found) = x.tolist(), self._last
        if values != at:
            found = {level.label: self._model(level, values) for level in self.structure.levels}
            self._last = values, found
        return found

    def log_constant(
        self, level: Level, law: Law, weakening: float, growth: Growth
    ) -> tuple[float, dict[str, float]]:
        """ln B that weakens the level's main kind of fatigue test so much, and its derivatives."""
        loading, weights, _ = self._typical[level.label]
        log_B, derivatives = law.log_constant(weakening, loading, growth)
        value = _mean(log_B, weights)
        slopes = {name: _mean(d, weights) for name, d in derivatives.items()}
        if (limits := law.least_log_constant(loading, growth)) is None:
            return value, slopes
        # Added to the limit of the harshest test, no weakening makes the data impossible.
        harshest = int(np.argmax(limits[0]))
        total = float(np.logaddexp(value, limits[0][harshest]))
        share = math.exp(value - total)
        slopes = {name: share * d for name, d in slopes.items()}
        for name, d in limits[1].items():
            slopes[name] += (1 - share) * float(d[harshest] if np.ndim(d) else d)
        return total, slopes

    def exponent_for(self, level: Level, weakening: float) -> float | None:
        """The exponent's coordinate at which a fixed constant gives this weakening; else None.

        A power law needs no such start. Under another, a wrong one can leave no flaw whole.
        """
        law = self.structure.law
        N, given = law.exponent, fixed_value(self.fix, law.constant.name, level.label)
        if law.is_power or given is None or level.form == "strength" or law.extras:
            return None
        low, high = bounds_of(N.name)

        def excess(x: float) -> float:
            growth = {N.key: N.from_evened(min(max(x, low), high))}
            return self.log_constant(level, law, weakening, growth)[0] - math.log(given)

        return float(
            np.clip(crossing(excess, 3.0, step=0.5, reach=12.0, tolerance=1e-3), low, high)
        )

    def beta_step(self, level: Level) -> float:
        """The β of coordinate 1, at which ageing slows at about the latest fracture."""
        sample = level.sample
        return 0.05 / sample.time[sample.failed & sample.held].max()

    def reference_log_stress(self, level: Level) -> float:
        """Stands in for ln σθ in the asymptotic form, where only the product has meaning."""
        if "log10_product" not in level.names:
            return arbitrary_log_strength(level.sample)
        _, owner = self.owner.get(level.names["log10_product"], ("", level))
        return self._typical[owner.label][2]

    def _is_fixed(self, key: str, level: Level) -> bool:
        keys = ("sigma_theta", "sigma_0") if key == "sigma_theta" else (key,)
        return any(fixed_value(self.fix, each, level.label) is not None for each in keys)

    def _free(self, key: str, level: Level, x: list[float]) -> tuple[float, Floats]:
        index = self._index[level.names[key]]
        return x[index], self._unit[index]

    def _exponents(self, level: Level, x: list[float]) -> tuple[dict[str, float], Jacobian]:
        """m, and the law's exponent and extras where the level has them, by their keys."""
        values: dict[str, float] = {}
        jacobian: Jacobian = {}
        for each in self._direct:
            if each.name not in level.names:
                continue
            if (given := fixed_value(self.fix, each.name, level.label)) is not None:
                values[each.key], jacobian[each.key] = each.held(given), self._zero
                continue
            coordinate, unit = self._free(each.name, level, x)
            if each.logarithmic or each.is_linear:
                owner = self.owner[level.names[each.name]][1]
                slope = self.beta_step(owner) if each.name == "beta" else each.step
                values[each.key] = slope * coordinate
            else:
                slope = math.exp(coordinate)
                values[each.key] = each.least + slope
            jacobian[each.key] = slope * unit
        return values, jacobian

    def _model(self, level: Level, x: list[float]) -> tuple[Parameters, Jacobian]:
        growth, jacobian = self._exponents(level, x)
        m, law = growth.pop("m"), self.structure.law
        log_sigma_0, jacobian["log_sigma_0"] = self._log_scale(level, x, m, jacobian["m"])
        if not level.has_growth(law):
            return Parameters(m, log_sigma_0), jacobian
        asymptotic, constant = level.form == "asymptotic", law.constant.key
        key = "log10_product" if "log10_product" in level.names else law.constant.name
        given = fixed_value(self.fix, key, level.label)
        if given is None:
            growth[constant], jacobian[constant] = self._free_log_constant(key, level, x)
        elif key != "log10_product":
            growth[constant], jacobian[constant] = math.log(given), self._zero
        else:  # ln B is what the product leaves
            power = growth["N"] - law.exponent.least
            growth[constant] = given * LN10 - power * log_sigma_0
            jacobian[constant] = -log_sigma_0 * jacobian["N"] - power * jacobian["log_sigma_0"]
        return Parameters(m, log_sigma_0, growth, law.name, asymptotic), jacobian

    def _log_scale(
        self, level: Level, x: list[float], m: float, d_m: Floats
    ) -> tuple[float, Floats]:
        if (sigma_0 := fixed_value(self.fix, "sigma_0", level.label)) is not None:
            return math.log(sigma_0), self._zero
        if level.form == "asymptotic":
            log_theta, d_theta = self.reference_log_stress(level), self._zero
        elif (theta := fixed_value(self.fix, "sigma_theta", level.label)) is not None:
            log_theta, d_theta = math.log(theta), self._zero
        else:
            log_theta, d_theta = self._free("sigma_theta", level, x)
        if self.structure.sample.sizes is None:
            return log_theta, d_theta
        log_size, slope = _log_size_and_slope(self.structure.sample.nominal, m)
        return float(log_theta + log_size / m), d_theta + (slope - log_size / m) / m * d_m

    def _free_log_constant(self, key: str, level: Level, x: list[float]) -> tuple[float, Floats]:
        _, owner = self.owner[level.names[key]]
        growth, jacobian = self._exponents(owner, x)
        weakening, jacobian["weakening"] = self._free(key, level, x)
        log_B, derivatives = self.log_constant(owner, self.structure.law, weakening, growth)
        return log_B, sum((d * jacobian[name] for name, d in derivatives.items()), self._zero)


def bounds_of(key: str) -> tuple[float, float]:
    """The range of a parameter's coordinate."""
    declared = quantities()[key]
    if declared.largest < math.inf:
        return math.log(0.01 if key == "m" else 0.05), math.log(declared.largest - declared.least)
    if declared.optional:
        return 0.0, 1e4
    return (-1e3, 1e3) if declared.is_linear else (-700.0, 700.0)


def _typical_tests(level: Level) -> tuple:
    """The load history, weights and mean ln σ of the kind of fatigue test with most fractures."""
    parts = [terms.sample for terms in level.terms if terms.sample.tests != (INERT,)]
    if not parts:
        return None, None, 0.0
    main = max(parts, key=lambda part: part.n_failures)
    weights = main.count * main.failed if main.n_failures else main.count
    weights = weights / weights.sum()
    return main.steady_loading, weights, float(weights @ main.steady_loading.log_stress)


@lru_cache(maxsize=16)
def _log_size_and_slope(spectrum: Spectrum, m: float) -> tuple[float, float]:
    """Kept, since most steps of a numerical derivative leave m as it is."""
    return spectrum.log_size_and_slope(m)


def _mean(values: Numeric, weights: Floats) -> Numeric:
    return float(weights @ values) if getattr(values, "ndim", 0) else float(values)


def _check_fixed(structure: Structure, fix: Mapping[str, float]) -> None:
    sample, allowed = structure.sample, set()
    for level in structure.levels:
        keys = set(level.names)
        if "sigma_theta" in keys:
            keys |= set() if sample.sizes is None else {"sigma_0"}
            keys -= {"sigma_theta"} if len(sample.shapes) > 1 else set()
        allowed |= keys | {f"{key}[{level.label}]" for key in keys if level.label}
    for name, value in fix.items():
        if name not in allowed:
            raise InputError(
                f"{name} cannot be fixed: this fit has no such parameter. It has "
                f"{listed(sorted(allowed))}."
            )
        quantities()[split_name(name)[0]].check(value, name)
    if {"sigma_theta", "sigma_0"} <= {name.partition("[")[0] for name in fix}:
        raise InputError("Fix sigma_theta or sigma_0, not both: with m, each gives the other.")
