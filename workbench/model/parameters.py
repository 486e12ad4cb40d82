"""The parameters of one flaw population at one temperature, and how each is declared."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from workbench.errors import InputError
from workbench.model.arrays import Numeric
from workbench.model.spectrum import Spectrum

Growth = Mapping[str, Numeric]
"""The values of a law's parameters, each under its `Parameter.key`."""

WEIBULL = "weibull"
"""The name of the two-parameter distribution."""


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """What fits, intervals, priors, sliders, study files and reports know of a parameter.

    Attributes
    ----------
    name, symbol, meaning, unit
        Its keyword, and how it is shown. A name means the same in every law that has it.
    least
        Values lie above this, and errors are even in ln(value - least). With -inf, they are
        even in the value itself.
    largest
        An estimate that runs up to this counts as infinite.
    slider
        The ends of its slider.
    prior
        By default it lies between these with 90 %. None where the tests must give it a scale.
    start
        Where a search starts. None for an exponent that is about the power law's N.
    step
        For a parameter with no `least`: a change that matters about as much as doubling m.
    logarithmic
        Held as its logarithm, since a float may not hold the value.
    optional
        0 is allowed and switches its effect off, as for β.
    """

    name: str
    meaning: str
    symbol: str = ""
    unit: str = ""
    least: float = 0.0
    largest: float = math.inf
    slider: tuple[float, float]
    prior: tuple[float, float] | None = None
    start: float | None = None
    step: float = 1.0
    logarithmic: bool = False
    optional: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "symbol", self.symbol or self.name)

    @property
    def key(self) -> str:
        """Its name in `Parameters.growth`."""
        return f"log_{self.name}" if self.logarithmic else self.name

    @property
    def is_linear(self) -> bool:
        return self.optional or self.least == -math.inf

    def held(self, value: Numeric) -> Numeric:
        """The value as `Parameters.growth` holds it."""
        return np.log(value) if self.logarithmic else value

    def value_in(self, growth: Growth) -> Numeric:
        held = growth.get(self.key, 0.0) if self.optional else growth[self.key]
        return np.exp(held) if self.logarithmic else held

    def evened(self, growth: Growth) -> Numeric:
        """Its value on the scale on which its errors are even."""
        if self.logarithmic:
            return growth[self.key]
        value = self.value_in(growth)
        return value if self.is_linear else np.log(value - self.least)

    def from_evened(self, evened: Numeric) -> Numeric:
        return evened if self.is_linear else self.least + np.exp(evened)

    def check(self, value: float, name: str = "") -> float:
        """The value, if the parameter can take it."""
        if self.least < value < math.inf or (self.optional and value == 0):
            return value
        needed = "finite" if self.least == -math.inf else f"above {self.least:g}"
        needed = "0 or more" if self.optional else needed
        raise InputError(f"{name or self.name} must be {needed}, not {value:g}.")


@dataclass(frozen=True, eq=False)
class Parameters:
    """Each value is a float, or an array that broadcasts with the load history.

    `growth` is empty where crack growth is unknown: only inert loads can then be answered. In the
    `asymptotic` form σ0 is arbitrary, and inert loads cannot be answered: of a power law, only
    B·σ0^(N-2) then has meaning.
    `tail` holds the extras of the strength `distribution`, and is empty for the plain Weibull.
    """

    m: Numeric
    log_sigma_0: Numeric
    growth: Growth = field(default_factory=dict)
    law: str = "power"
    asymptotic: bool = False
    distribution: str = WEIBULL
    tail: Mapping[str, Numeric] = field(default_factory=dict)

    def __getitem__(self, key: str) -> Numeric:
        return self.growth[key]

    @property
    def beta(self) -> Numeric:
        """The rate at which crack tips relax; 0 under a law with no threshold."""
        return self.growth.get("beta", 0.0)

    def with_growth(self, **values: Numeric) -> Self:
        return replace(self, growth={**self.growth, **values})

    def towards(self, other: "Parameters", weight: Numeric) -> Self:
        """Between two temperatures: 1/m, ln σ0, N and ln B run straight, in any units."""

        def mixed(own: Numeric, theirs: Numeric) -> Numeric:
            return own + weight * (theirs - own)

        if other.distribution != self.distribution:
            raise InputError("Between two temperatures, both need the same strength distribution.")
        tail = {k: mixed(v, other.tail[k]) for k, v in self.tail.items()}
        growth = {k: mixed(v, other.growth.get(k, 0.0)) for k, v in self.growth.items()}
        m, log_sigma_0 = (
            1 / mixed(1 / self.m, 1 / other.m),
            mixed(self.log_sigma_0, other.log_sigma_0),
        )
        growth = growth if other.growth else {}
        return replace(self, m=m, log_sigma_0=log_sigma_0, growth=growth, tail=tail)

    @classmethod
    def stacked(cls, each: Sequence["Parameters"]) -> "Parameters":
        """Single values of one model, as if they were draws."""

        def together(values: Iterable[Numeric]) -> Numeric:
            array = np.array(list(values), dtype=float)
            return array if (array != array[0]).any() else array[0]

        first = each[0]
        return replace(
            first,
            m=np.array([p.m for p in each]),
            log_sigma_0=np.array([p.log_sigma_0 for p in each]),
            growth={key: together(p[key] for p in each) for key in first.growth},
            tail={key: together(p.tail[key] for p in each) for key in first.tail},
        )

    def take(self, which: slice | int) -> Self:
        """Some of many draws."""

        def part(value: Numeric) -> Numeric:
            return value[which] if np.ndim(value) else value

        growth = {key: part(value) for key, value in self.growth.items()}
        tail = {key: part(value) for key, value in self.tail.items()}
        return replace(
            self, m=part(self.m), log_sigma_0=part(self.log_sigma_0), growth=growth, tail=tail
        )

    def log_sigma_theta(self, spectrum: Spectrum) -> Numeric:
        """ln of the inert stress that breaks 63.2 % of the specimens with this spectrum."""
        if self.tail:
            from workbench.model.distributions import DISTRIBUTIONS  # which builds on this module

            return DISTRIBUTIONS[self.distribution].log_sigma_theta(self, spectrum)
        return self.log_sigma_0 - spectrum.log_size(self.m) / self.m
