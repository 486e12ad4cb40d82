"""A proof test's load cycle in its environment, and the weakest flaw that survives it."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.errors import InputError
from workbench.model.arrays import Floats, Numeric
from workbench.model.growth import Survivor, per_node
from workbench.model.laws import LAWS
from workbench.model.laws.power import power_parameters
from workbench.model.loading import ProofCycle
from workbench.model.parameters import Parameters

AT_PEAK = np.zeros(1)
"""The one node of a flaw at the peak stress."""


@dataclass(frozen=True, eq=False)
class ProofLoad:
    """`N` and `B` are those of the proof environment, where it differs. B is infinite if inert.

    The `cycle`'s stress is None while it is being sought, and an array for a family of tests.
    """

    cycle: ProofCycle
    N: float | None = None
    B: float | None = None

    @property
    def stress(self) -> Numeric:
        return self.cycle.stress

    @property
    def is_inert(self) -> bool:
        return np.inf == self.B

    @property
    def grows_cracks(self) -> bool:
        cycle = self.cycle
        ramps = cycle.load_rate < np.inf or np.any(cycle.unload_rate < np.inf)
        return bool(ramps or cycle.hold > 0 or cycle.earlier is not None) and not self.is_inert

    def changed(self, **cycle: Numeric) -> "ProofLoad":
        """With another stress or other rates, or as a rough cycle."""
        return ProofLoad(replace(self.cycle, **cycle), self.N, self.B)

    def instant(self) -> "ProofLoad":
        """To the same stress, with no time for cracks to grow."""
        return ProofLoad(ProofCycle(self.stress))

    def in_environment(self, p: Parameters) -> Parameters:
        if self.B is None:
            return p
        if self.N is None:
            return p.with_growth(**{LAWS[p.law].constant.key: np.log(self.B)})
        there = power_parameters(p.m, p.log_sigma_0, self.N, np.log(self.B))
        return replace(there, distribution=p.distribution, tail=p.tail)

    def survivor(self, p: Parameters, log_s: Floats) -> Survivor:
        if self.stress is None:
            raise InputError("Give the proof stress, or find it with required_stress.")
        if not self.grows_cracks:
            proven = per_node(self.cycle.log_stress) + log_s
            return Survivor(proven, proven)
        there = self.in_environment(p)
        return LAWS[there.law].survivor(self.cycle, there, log_s)

    def log_guarantee(self, p: Parameters) -> Numeric:
        """Lower stresses unload more gently, so the peak has the least strength for its stress."""
        return self.survivor(p, AT_PEAK).log_left[..., 0]
