"""Load histories: a test, a service load and a proof cycle are each one of these.

`Repeated` can be any history. The others are the cases that laws solve quickly. Their values are
floats, or arrays that broadcast together.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from workbench.model.arrays import Floats, Numeric
from workbench.model.spectrum import Spectrum

if TYPE_CHECKING:
    from workbench.model.history import History

_NO_REVERSAL = 1e-30  # of the peak, for those among many cycles that stay in tension


@dataclass(frozen=True, eq=False)
class Loading:
    """`stress` is the peak stress in MPa, at the most highly stressed point."""

    test: ClassVar[str]
    stress: Numeric

    @cached_property
    def log_stress(self) -> Numeric:
        with np.errstate(divide="ignore"):
            return np.log(self.stress)

    @property
    def duration(self) -> Numeric:
        """In s."""
        return 0.0

    @property
    def reverse(self) -> "Loading | None":
        """The history where the load first compresses, as on the far face of a bent bar.

        None if the load never changes sign.
        """
        return None

    def lasting(self, time: Numeric) -> "Loading":
        """The same load, kept up for `time` seconds."""
        raise NotImplementedError(f"A {self.test} load cannot be kept up.")


@dataclass(frozen=True, eq=False)
class Inert(Loading):
    """Loaded so fast, or so dry, that no crack grows."""

    test = "inert"


@dataclass(frozen=True, eq=False)
class Ramp(Loading):
    """Loaded from zero at a constant `rate` in MPa/s."""

    test = "dynamic"
    rate: Numeric

    @property
    def duration(self) -> Numeric:
        return self.stress / self.rate


@dataclass(frozen=True, eq=False)
class Hold(Loading):
    """Held for `time` seconds."""

    test = "static"
    time: Numeric

    @property
    def duration(self) -> Numeric:
        return self.time

    def lasting(self, time: Numeric) -> "Hold":
        return Hold(self.stress, time)


@dataclass(frozen=True, eq=False)
class Cycling(Loading):
    """Cycled between `ratio`·stress and stress.

    Only a law in time needs the frequency, and the time that a cycle spends at each fraction of
    its peak: `waveform`. For a ratio below 0, `waveform.reverse` is that of the other sign.
    """

    test = "cyclic"
    cycles: Numeric
    ratio: Numeric
    frequency: Numeric
    waveform: Spectrum

    @property
    def duration(self) -> Numeric:
        return self.cycles / self.frequency

    @cached_property
    def reverse(self) -> "Cycling | None":
        if self.waveform.reverse is None:
            return None
        depth = np.maximum(-self.ratio, _NO_REVERSAL)
        ratio = np.where(self.ratio < 0, -1 / depth, 0.0)[()]
        return Cycling(
            self.stress * depth, self.cycles, ratio, self.frequency, self.waveform.reverse
        )

    def lasting(self, time: Numeric) -> "Cycling":
        return replace(self, cycles=time * self.frequency)


@dataclass(frozen=True, eq=False)
class Repeated(Loading):
    """Any `course` of segments, scaled to the peak `stress` and repeated for `time` seconds."""

    test = "varying"
    time: Numeric
    course: "History"

    @property
    def duration(self) -> Numeric:
        return self.time

    @property
    def reverse(self) -> "Repeated | None":
        if (course := self.course.reverse) is None:
            return None
        return replace(self, stress=self.stress * self.course.depth, course=course)

    def lasting(self, time: Numeric) -> "Repeated":
        return replace(self, time=time)


@dataclass(frozen=True, eq=False)
class Stepped(Repeated):
    """A step-stress test: its `course` has level segments only, and it ends in the first pass."""

    @cached_property
    def step(self) -> Numeric:
        """The segment in which it ends."""
        return np.searchsorted(np.cumsum(self.course.duration)[:-1], self.time)

    @cached_property
    def log_spent(self) -> Floats:
        """ln of the seconds spent in each segment (last axis)."""
        duration = self.course.duration
        began = np.append(0.0, np.cumsum(duration)[:-1])
        with np.errstate(divide="ignore"):
            return np.log(np.clip(np.asarray(self.time)[..., None] - began, 0.0, duration))


@dataclass(frozen=True, eq=False)
class ProofCycle(Loading):
    """Loaded, held for `hold` seconds, and unloaded. Rates in MPa/s are infinite if sudden.

    `earlier` is the constant stress, and the time, of service before the test. A law with no closed
    form may follow a `rough` cycle in few steps, to 1 % in strength: enough for a plot.
    """

    test = "proof"
    load_rate: Numeric = np.inf
    hold: float = 0.0
    unload_rate: Numeric = np.inf
    earlier: tuple[float, float] | None = None
    rough: bool = False

    @property
    def duration(self) -> Numeric:
        return self.stress / self.load_rate + self.hold + self.stress / self.unload_rate
