"""The load cycle of a proof test, and the weakest flaw that survives it."""

from dataclasses import dataclass

import numpy as np

from workbench.model.arrays import Floats, Numeric
from workbench.model.growth import per_node
from workbench.model.parameters import Parameters
from workbench.model.survival import Weakest, log_left_after_unloading


@dataclass(frozen=True)
class Cycle:
    """Rates in MPa/s are infinite for a sudden change. `N` and `B` are the proof environment's.

    `earlier` is the constant stress, and the time, of service before the test.
    """

    load_rate: float = np.inf
    hold: float = 0.0
    unload_rate: float = np.inf
    N: float | None = None
    B: float | None = None
    earlier: tuple[float, float] | None = None

    @property
    def grows_cracks(self) -> bool:
        takes_time = self.hold > 0 or min(self.load_rate, self.unload_rate) < np.inf
        return (takes_time or self.earlier is not None) and np.inf != self.B

    def duration(self, stress: float) -> float:
        return stress / self.load_rate + self.hold + stress / self.unload_rate

    def log_guarantee_at(self, p: Parameters, log_stress: Numeric, log_rate: Numeric) -> Numeric:
        """ln of the guaranteed strength in this environment, at another unloading rate."""
        log_B = p.log_B if self.B is None else np.log(self.B)
        return log_left_after_unloading(log_stress, log_rate, self.N or p.N, log_B)

    def log_left(self, p: Parameters, log_stress: Numeric) -> Numeric:
        """ln of the guaranteed strength."""
        if not self.grows_cracks:
            return log_stress
        return self.log_guarantee_at(p, log_stress, np.log(self.unload_rate))

    def weakest(self, p: Parameters, log_stress: Numeric, log_s: Floats) -> Weakest:
        """A node at the fraction s of the peak also sees that fraction of both rates."""
        log_peak = per_node(log_stress)
        if not self.grows_cracks:
            return Weakest(log_peak + log_s, log_peak + log_s, 1.0)
        exponent = p.N if self.N is None else self.N
        N, log_B = per_node(exponent), per_node(p.log_B if self.B is None else np.log(self.B))
        with np.errstate(divide="ignore"):
            log_ramps = log_peak + np.log((1 / self.load_rate + 1 / self.unload_rate) / (N + 1))
            log_exposure = N * log_peak + np.logaddexp(np.log(self.hold), log_ramps)
        if self.earlier is not None:
            stress, time = self.earlier
            log_exposure = np.logaddexp(log_exposure, N * np.log(stress) + np.log(time))
        log_rate = np.log(self.unload_rate) + log_s
        left = log_left_after_unloading(log_peak + log_s, log_rate, N, log_B)
        initial = np.logaddexp((N - 2) * left, log_exposure + N * log_s - log_B) / (N - 2)
        return Weakest(initial, left, exponent - 2)
