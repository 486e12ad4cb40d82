"""One pass of any stress history: straight segments in time, some of which may be cycling."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from workbench.model.arrays import Floats, Integers, Numeric
from workbench.model.loading import Cycling


@dataclass(frozen=True, eq=False)
class History:
    """Segments from `first` to `last`, as fractions of the peak tension. Compression is 0 here.

    `cycled` maps a level segment to one second of the cycling that peaks at that level. `reverse`
    is the same for the other sign, whose peak is `depth` times as high; None if there is none.
    A law with no closed form may follow a `rough` history in few steps: enough for a plot.
    """

    first: Floats
    last: Floats
    duration: Floats
    cycled: dict[int, Cycling] = field(default_factory=dict)
    reverse: "History | None" = None
    depth: float = 0.0
    rough: bool = False

    @classmethod
    def through(cls, time: Floats, stress: Floats) -> "History":
        """Straight lines through the points, cut where they change sign."""
        cut = np.flatnonzero(np.sign(stress[:-1]) * np.sign(stress[1:]) < 0)
        at_zero = time[cut] + np.diff(time)[cut] * stress[cut] / (stress[cut] - stress[cut + 1])
        duration = np.diff(np.insert(time, cut + 1, np.minimum(at_zero, time[cut + 1])))
        stress = np.insert(stress, cut + 1, 0.0)

        def tension(values: Floats) -> "History":
            s = np.maximum(values / values.max(), 0.0)
            return cls(s[:-1], s[1:], duration)

        if stress.min() >= 0:
            return tension(stress)
        depth = float(-stress.min() / stress.max())
        return replace(tension(stress), reverse=tension(-stress), depth=depth)

    @cached_property
    def roughly(self) -> "History":
        """The same, marked as `rough`. It is kept, since a law tabulates each history."""
        return replace(self, rough=True, reverse=self.reverse and self.reverse.roughly)

    @cached_property
    def period(self) -> float:
        """The time of one pass, in s."""
        return float(self._edges[-1])

    @cached_property
    def _edges(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(self.duration)])

    @cached_property
    def _openings(self) -> Floats:
        """A moment between two segments belongs to the first, but includes a sudden jump."""
        starts = self._edges[:-1]
        return np.where(self.duration > 0, np.nextafter(starts, np.inf), starts)

    def moment(self, time: Numeric) -> tuple[Numeric, Integers, Numeric]:
        """The passes completed before `time`, its segment, and the time spent in that."""
        time = np.minimum(time, 1e280)
        passes = np.maximum(np.ceil(time / self.period * (1 - 1e-14)) - 1, 0.0)
        rest = np.clip(time - passes * self.period, 0.0, self.period)
        segment = np.maximum(np.searchsorted(self._openings, rest, side="right") - 1, 0)
        return passes, segment, np.minimum(rest - self._edges[segment], self.duration[segment])

    def level(self, segment: Integers, elapsed: Numeric) -> Numeric:
        """The stress, as a fraction of the peak, so long after a segment began."""
        duration = self.duration[segment]
        share = np.where(duration > 0, elapsed / np.maximum(duration, 1e-300), 1.0)
        return self.first[segment] * (1 - share) + self.last[segment] * share
