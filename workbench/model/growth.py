"""What a crack-growth law must answer: the least initial strength that survives a load history."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from workbench.findings import Finding
from workbench.model.arrays import Floats, Numeric
from workbench.model.loading import Loading
from workbench.model.parameters import Growth, Parameter, Parameters
from workbench.model.spectrum import Spectrum

Derivatives = dict[str, Numeric]
AGES = 1e15
"""In s. It stands for an endless time in a first guess: with β, that allows some stress."""


@dataclass(frozen=True, eq=False)
class RequiredStrength:
    """ln S at each node (last axis), and its slope by the logarithm of what a test measures.

    `derivatives` holds those of both, by the `key` of each of the law's parameters.
    """

    log_strength: Floats
    slope: Numeric = np.nan
    derivatives: dict[str, tuple[Numeric, Numeric]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Survivor:
    """The weakest flaw that survives a load, at each node: its strength before, and after.

    In this plain form no strength is lost. A law that takes some overrides `began_at`.
    """

    log_initial: Floats
    log_left: Floats

    def began_at(self, log_left: Floats) -> tuple[Floats, Floats]:
        """For a flaw with this much left: ln of its initial strength S, and ln ln(S/weakest).

        The second keeps its digits however near the two are, and is -inf for a weaker flaw.
        """
        with np.errstate(all="ignore"):
            stronger = log_left > self.log_left
            return log_left, np.where(stronger, np.log(log_left - self.log_left), -np.inf)


class Law(ABC):
    """A crack-growth law. A file in `laws/` declares one, and registers it.

    Every law has an `exponent`, which says how steeply growth rises with the stress, and a
    `constant`, held as its logarithm, in proportion to which all lives lengthen.
    """

    name: str
    title: str
    source: str
    exponent: Parameter
    constant: Parameter
    extras: tuple[Parameter, ...] = ()
    order = 100
    runs_on_time = True  # else it counts cycles, and says nothing of a held stress
    is_power = False  # whether S is a pure power of the stress once cracks have grown
    scales_freely = False  # whether a higher inert strength can be offset by its parameters
    given: tuple[tuple[str, float], ...] = ()  # parameters that are known, and so never fitted
    deepest = np.inf  # a flaw that needs more ln(S/σ) than this stands for none that survives
    contains = ""  # the law that it becomes without its extras

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (self.exponent, self.constant, *self.extras)

    def named(self, word: str = "and") -> str:
        """For a message: "N and B", or what this law has in their place."""
        return f"{self.exponent.symbol} {word} {self.constant.symbol}"

    @property
    def extra(self) -> tuple[str, ...]:
        """The names of the `extras`."""
        return tuple(each.name for each in self.extras)

    @property
    def tests(self) -> tuple[str, ...]:
        """The kinds of fatigue test that it describes."""
        return ("dynamic", "static", "cyclic") if self.runs_on_time else ("cyclic",)

    @abstractmethod
    def required_strength(
        self, loading: Loading, p: Parameters, log_s: Floats, derivatives: bool = False
    ) -> RequiredStrength:
        """The least initial strength that survives, at the stress fractions exp(log_s)."""

    @abstractmethod
    def survivor(self, loading: Loading, p: Parameters, log_s: Floats) -> Survivor:
        """The weakest flaw that has borne this load, at the moment when it ends."""

    @abstractmethod
    def log_constant(
        self, weakening: Numeric, loading: Loading, growth: Growth
    ) -> tuple[Numeric, Derivatives]:
        """About the ln of the constant at which each test needs ln(S/σ) = `weakening`.

        Fits search over the weakening, which the data pin down whatever the exponent is. So this
        need only be smooth and falling. The derivatives are by "weakening" and by each other key.
        """

    def least_log_constant(
        self, loading: Loading, growth: Growth
    ) -> tuple[Numeric, Derivatives] | None:
        """ln of the constant below which no flaw survives each test, if there is such a limit.

        Fits keep their search above it. The derivatives are by each other key.
        """
        return None

    @abstractmethod
    def log_slowness_at_fracture(self, p: Parameters) -> Numeric:
        """ln 1/f(1), where a crack's strength falls as dS/dt = -S³ f(σ/S). Unloading races it."""

    def resumed(
        self, so_far: Loading, more: Numeric, p: Parameters, log_s: Floats
    ) -> tuple[Survivor, Floats]:
        """The weakest survivor so far, and ln of the strength that lasts `more` seconds longer.

        Both may be in terms of any one moment, such as the start, as they are here.
        """
        before = self.required_strength(so_far, p, log_s).log_strength
        after = self.required_strength(so_far.lasting(so_far.duration + more), p, log_s)
        return Survivor(before, before), after.log_strength

    def doubts(
        self, p: Parameters, log_stress: float, log_strength: float, time: float
    ) -> list[Finding]:
        """What to say of an answer in which this stress, over `time` s, needs this strength."""
        return []

    def start(self, N: float, weakening: float) -> dict[str, float]:
        """First guesses of the exponent and the extras, from a power law that fits the tests."""
        others = (self.exponent, *self.extras)
        return {each.name: N if each.start is None else each.start for each in others}

    def guess_log_life(self, p: Parameters, log_stress: Numeric, log_strength: Numeric) -> Numeric:
        """Where the search starts for the ln of the time that a flaw of this strength lasts."""
        return 12.0

    def guess_log_stress(
        self, p: Parameters, spectrum: Spectrum, time: Numeric, target: Numeric, proven: Numeric
    ) -> tuple[Numeric, Numeric]:
        """Where the search starts for the ln stress at which ln H = target, and the slope there.

        `proven` is ln of the strength that every part is known to have, or None.
        """
        return inert_log_stress(p, spectrum.log_size(p.m), target, proven)


def inert_log_stress(
    p: Parameters, log_size: Numeric, target: Numeric, proven: Numeric
) -> tuple[Numeric, Numeric]:
    """The ln stress at which ln H = target if all the size lay at the peak, and the slope there."""
    new = p.m * p.log_sigma_0 + target - log_size
    if proven is None:
        return new / p.m, p.m
    both = np.logaddexp(new, p.m * proven)
    return both / p.m, p.m * np.exp(both - new)


def per_node(value: Numeric) -> Numeric:
    """Add the axis along which the nodes of a spectrum lie. A single number needs none."""
    if isinstance(value, float):
        return np.float64(value)
    return np.asarray(value, dtype=float)[..., None]
