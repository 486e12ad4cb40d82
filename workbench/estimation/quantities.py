"""The named quantities of a fit: their units, and the scales on which their errors are even."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from workbench.estimation.sample import Sample
from workbench.model.arrays import Numeric
from workbench.model.distributions import DISTRIBUTIONS
from workbench.model.laws import LAWS
from workbench.model.laws.power import log_product
from workbench.model.multiaxial import SIZE_POWERS, uniaxial_spectrum
from workbench.model.parameters import Parameter, Parameters
from workbench.model.spectrum import Spectrum

MODULUS = Parameter(
    name="m", meaning="Weibull modulus", largest=1e5, slider=(1.0, 60.0), prior=(2.0, 50.0)
)
_STRENGTH = Parameter(
    name="sigma_theta",
    symbol="σθ",
    meaning="Characteristic inert strength of the specimen, in MPa",
    unit="MPa",
    slider=(10.0, 3000.0),
)
_UNIT_STRENGTH = replace(_STRENGTH, name="sigma_0", symbol="σ0", meaning="That of unit size")
_PRODUCT = Parameter(
    name="log10_product",
    symbol="log₁₀ B·σ0^(N−2)",
    meaning="log₁₀ of the product B·σ0^(N−2)",
    least=-math.inf,
    slider=(10.0, 600.0),
)
_OF_METHODS = {"D": "MPa at 1 MPa/s", "Z": "(MPa^N·s)^(1/(N−2))"}  # their units
PARTIAL_SYMBOLS = {
    "life_shape": "Life shape",
    "life_scale": "Life scale",
    "fatigue_modulus": "Fatigue modulus",
    "fatigue_strength": "Fatigue strength",
}
"""What tests at one stress, or at one life, give in place of a material."""
SCALES = ("sigma_theta", "sigma_0")


def quantities() -> Mapping[str, Parameter]:
    """All that a fit can name, in the order in which they are shown."""
    return _quantities_of(LAWS.changes + DISTRIBUTIONS.changes)


@lru_cache(maxsize=1)
def _quantities_of(changes: int) -> dict[str, Parameter]:
    """The number of `changes` to the laws and distributions renews this."""
    found, laws = [MODULUS, _STRENGTH, _UNIT_STRENGTH], LAWS.with_families()
    found += [each for distribution in DISTRIBUTIONS for each in distribution.extras]
    found += [*(law.exponent for law in laws), *(law.constant for law in laws), _PRODUCT]
    found += [each for law in laws for each in law.extras]
    first = {each.name: each for each in reversed(found)}
    return {each.name: first[each.name] for each in found}


def is_exponent(name: str) -> bool:
    """Whether it is N, or what another law has in its place."""
    return any(law.exponent.name == split_name(name)[0] for law in LAWS.with_families())


def is_constant(name: str) -> bool:
    """Whether it is B, or what another law has in its place."""
    return any(law.constant.name == split_name(name)[0] for law in LAWS.with_families())


def split_name(name: str) -> tuple[str, str]:
    """ "N[500]" is N at the level "500"; a plain name has the level ""."""
    key, _, label = name.partition("[")
    return key, label.removesuffix("]")


def model_for(name: str, models: Mapping[str, Parameters]) -> Parameters:
    """The model that holds a named quantity: that of its level, or the first that has it."""
    key, label = split_name(name)
    if label:
        return models[label]
    if key in SCALES:
        return next(p for p in models.values() if not p.asymptotic)
    return next(p for p in models.values() if key == "m" or p.growth or p.tail)


def scaled_value(name: str, models: Mapping[str, Parameters], nominal: Spectrum) -> Numeric:
    """A named quantity, on the scale on which its errors are even."""
    key, p = split_name(name)[0], model_for(name, models)
    if key == "m":
        return np.log(p.m)
    if key in SCALES:
        return p.log_sigma_0 if key == "sigma_0" else p.log_sigma_theta(nominal)
    if key == "log10_product":
        return log_product(p)
    return quantities()[key].evened({**p.growth, **p.tail})


def unscaled_value(name: str, scaled: Numeric) -> Numeric:
    """Undoes `scaled_value`."""
    key = split_name(name)[0]
    return (
        scaled / math.log(10) if key == "log10_product" else quantities()[key].from_evened(scaled)
    )


def symbol_of(name: str) -> str:
    key, label = split_name(name)
    symbol = quantities()[key].symbol if key in quantities() else PARTIAL_SYMBOLS.get(key, key)
    return f"{symbol} at {label} °C" if label else symbol


def unit_of(name: str, law: str, flaws_in: str | None) -> str:
    """`flaws_in` is None where there is no geometry."""
    key = split_name(name)[0]
    dimension = SIZE_POWERS[flaws_in or "volume"]
    if key.startswith("B") or key == LAWS[law].constant.name:
        return LAWS[law].constant.unit
    if key == "log10_product":
        size = f"·mm^({dimension}(N−2)/m)" if flaws_in else ""
        return f"log₁₀ of {LAWS[law].constant.unit.replace('²', '^N')}{size}"
    if key == "sigma_0":
        return f"MPa·mm^({dimension}/m)"
    if key == "sigma_2" and flaws_in:
        return f"MPa·mm^({dimension}/m₂)"
    return quantities()[key].unit if key in quantities() else _OF_METHODS.get(key, "")


def cares_values(
    params: Mapping[str, float], models: Mapping[str, Parameters], law: str, sample: Sample
) -> dict[str, tuple[float, str]]:
    """Values and units with σ0 for a size in metres and B in hours. Needs a geometry.

    Under every multiaxial model, σ0 is that of unit size in uniaxial tension.
    """
    if sample.sizes is None or not LAWS[law].is_power or any(p.tail for p in models.values()):
        return {}
    dimension = SIZE_POWERS[sample.flaws_in]
    values = {}
    for name, value in params.items():
        key = split_name(name)[0]
        if key == "sigma_0":
            m = model_for(name, models).m
            unit_size = float(uniaxial_spectrum(sample.flaws_in, sample.multiaxial).size(m))
            values[name] = (
                value * (1e-3**dimension / unit_size) ** (1 / m),
                f"MPa·m^({dimension}/m)",
            )
        elif key.startswith("B"):
            in_time = LAWS[law].runs_on_time
            values[name] = (
                (value / 3600, "MPa²·hr") if in_time else (value, LAWS[law].constant.unit)
            )
        elif key in ("m", "N", "Q"):
            values[name] = value, ""
    return values
