"""Any load history as a staircase of steady loads, each of which a master curve solves exactly.

A held or a cycled segment is one stair. A sloping one becomes holds at the nodes of a Gauss rule.
All but the last few passes of a repeated history are one stair, with the velocity averaged over a
pass. A long record is cut into stretches that are averaged likewise.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import pairwise

import numpy as np

from workbench.model.arrays import Floats, Integers, Numeric
from workbench.model.growth import per_node
from workbench.model.history import History
from workbench.model.laws.general.tables import HELD, LoadShape
from workbench.model.loading import Cycling, Hold, Loading, ProofCycle, Ramp, Repeated
from workbench.model.spectrum import Spectrum

_STAIRS = 64  # about as many as are taken one by one for the last passes
_MOST_STAIRS = 160  # in one pass; beyond that it is cut into stretches
_STRETCHES = 24
_MANY_PASSES = 1e4  # from here on, where in a pass the time ends no longer matters
_TYPICAL_POWER = 20.0  # shares out the harm within a stretch, where the time ends inside one
_SUDDEN = 1e300  # MPa/s


@dataclass(frozen=True, eq=False)
class Stair:
    """A steady load for `seconds`. The stresses are those at each node."""

    log_stress: Floats
    seconds: Numeric
    shape: LoadShape = HELD


@dataclass(frozen=True, eq=False)
class Check:
    """A moment at which every flaw weaker than this stress is broken."""

    log_stress: Floats


@dataclass(frozen=True, eq=False)
class Pace:
    """What the stairs of a slope take from the law."""

    log_slowness: Numeric  # ln 1/f(1), which says where unloading is worst
    fineness: int


Staircase = list[Stair | Check]


def staircase(loading: Loading, log_s: Floats, pace: Pace, to_end: bool) -> Staircase:
    """In order of time.

    `to_end` follows the last passes singly even after very many, for the strength that is left.
    """
    peak = np.maximum(per_node(loading.log_stress), -600.0) + log_s
    with np.errstate(all="ignore"):
        if isinstance(loading, Repeated):
            return list(course_of(loading.course).stairs(peak, loading.time, pace, to_end))
        if isinstance(loading, ProofCycle):
            return list(_proof(loading, peak, log_s, pace))
        seconds = per_node(loading.duration)
        if isinstance(loading, Ramp):
            return [*_slope(peak, 0.0, 1.0, seconds, 24, pace), Check(peak)]
    assert isinstance(loading, Hold | Cycling)
    shape = HELD if isinstance(loading, Hold) else LoadShape.of(loading.waveform)
    return [Stair(peak, seconds, shape), Check(peak)]


def _proof(cycle: ProofCycle, peak: Floats, log_s: Floats, pace: Pace) -> Iterator[Stair | Check]:
    if cycle.earlier is not None:
        yield Stair(np.log(cycle.earlier[0]) + log_s, cycle.earlier[1])
    if np.any(cycle.load_rate < np.inf):
        yield from _slope(peak, 0.0, 1.0, per_node(cycle.stress / cycle.load_rate), 12, pace)
    if cycle.hold:
        yield Stair(peak, cycle.hold)
    if np.any(cycle.unload_rate < np.inf):
        yield from _fall(peak, 1.0, 0.0, _unloading_time(cycle), 16, pace)
    else:
        yield Check(peak)


def rough_proof(cycle: ProofCycle, log_s: Floats, pace: Pace) -> tuple[Staircase, Staircase]:
    """A cycle in a few stretches; and its end, from where the weakest survivor nearly breaks.

    The velocity is averaged over each stretch, which is exact under a power law.
    """
    peak = np.maximum(per_node(cycle.log_stress), -600.0) + log_s
    whole: Staircase = []
    if cycle.earlier is not None:
        whole.append(Stair(np.log(cycle.earlier[0]) + log_s, cycle.earlier[1]))
    whole += reversed(_averaged_fall(peak, per_node(cycle.stress / cycle.load_rate), 2, pace))
    if cycle.hold:
        whole.append(Stair(peak, cycle.hold))
    if np.all(cycle.unload_rate == np.inf):
        return whole, [Check(peak)]
    seconds = _unloading_time(cycle)
    with np.errstate(all="ignore"):
        level = _worst_level(peak, 1.0, 0.0, seconds, pace)
        worst = peak + np.log(level)
    end: Staircase = [Check(worst), *_averaged_fall(worst, seconds * level, 4, pace)]
    return [*whole, *_averaged_fall(peak, seconds, 4, pace)], end


def _unloading_time(cycle: ProofCycle) -> Numeric:
    return per_node(cycle.stress / np.minimum(cycle.unload_rate, _SUDDEN))


def _averaged_fall(top: Floats, seconds: Numeric, count: int, pace: Pace) -> list[Stair]:
    """From this stress to none."""
    stretches = _stretches_of_fall(count * pace.fineness) if np.any(seconds > 0) else ()
    return [Stair(top + log_high, seconds * share, shape) for log_high, share, shape in stretches]


@cache
def _stretches_of_fall(count: int) -> list[tuple[float, float, LoadShape]]:
    """ln of the highest level of each, its share of the time, and its shape."""
    depth, share = np.array([(0.0, 1e-30), *_rule(16)]).T
    return [
        (
            math.log(high),
            high - low,
            LoadShape.of(Spectrum.from_pairs(1 - (1 - low / high) * depth, share)),
        )
        for high, low in pairwise((1 - np.linspace(0, 1, count + 1) ** 2.5).tolist())
    ]


def _slope(
    peak: Floats, first: Numeric, last: Numeric, seconds: Numeric, count: int, pace: Pace
) -> Iterator[Stair]:
    """A straight line between two fractions of the peak. The stairs crowd at its higher end."""
    if not np.any(seconds > 0):
        return
    rises = bool(np.all(last >= first))
    high, low = (last, first) if rises else (first, last)
    for depth, share in _rule(count * pace.fineness)[:: -1 if rises else 1]:
        level = np.maximum(high + (low - high) * depth, 1e-30)
        yield Stair(peak + np.log(level), seconds * share)


def _fall(
    peak: Floats, first: Numeric, last: Numeric, seconds: Numeric, count: int, pace: Pace
) -> Iterator[Stair | Check]:
    drop, level = np.maximum(first - last, 1e-300), _worst_level(peak, first, last, seconds, pace)
    yield from _slope(peak, first, level, seconds * (first - level) / drop, count, pace)
    yield Check(np.where(seconds > 0, peak + np.log(level), -np.inf))
    yield from _slope(peak, level, last, seconds * (level - last) / drop, count, pace)


def _worst_level(
    peak: Floats, first: Numeric, last: Numeric, seconds: Numeric, pace: Pace
) -> Floats:
    """The weakest survivor comes closest to fracture where σ³ f(1) equals the rate of the fall."""
    log_rate = np.log(np.maximum(first - last, 1e-300) / seconds)
    return np.fmax(np.fmin(np.exp((log_rate + pace.log_slowness - 2 * peak) / 3), first), last)


@cache
def _rule(count: int) -> list[tuple[float, float]]:
    """Depths below the top of a slope, and their shares of its time."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    root = (nodes + 1) / 2
    return list(zip((root**2).tolist(), (weights * root).tolist(), strict=True))


class Course:
    """One pass of a history, in stretches of one or more segments."""

    def __init__(self, history: History) -> None:
        self.history = history
        self.high = np.maximum(history.first, history.last)
        drop = np.abs(history.first - history.last) / np.maximum(self.high, 1e-300)
        self._counts = np.where(drop > 0, np.ceil(3 + 9 * np.sqrt(drop)), 1).astype(int)
        self._edges = np.append(0.0, np.cumsum(history.duration))
        size = int(self._counts.sum())
        self.is_exact = size <= _MOST_STAIRS or (not drop.any() and size <= 4 * _MOST_STAIRS)
        self._last_passes, self._stretch_count = min(max(_STAIRS // size, 1), 8), _STRETCHES
        if history.rough:
            self.is_exact = self.is_exact and not drop.any()  # blocks differ too much to average
            self._last_passes, self._stretch_count = 1, 2
        self._shapes: dict[tuple[int, int], LoadShape] = {}

    def stairs(
        self, peak: Floats, time: Numeric, pace: Pace, to_end: bool
    ) -> Iterator[Stair | Check]:
        passes, segment, elapsed = self.history.moment(time)
        averaged = (passes >= _MANY_PASSES) & (not to_end)
        singly = np.where(averaged, 0, np.minimum(passes, self._last_passes))
        if np.any(passes > singly):
            seconds = np.where(averaged, time, (passes - singly) * self.history.period)
            yield Stair(peak, per_node(seconds), self.shape(0, self.high.size))
            yield Check(np.where(per_node(averaged) > 0, peak, -np.inf))
        for earlier in range(int(np.max(singly))):
            ended = np.where(singly > earlier, self.high.size, -1)
            yield from self._pass(peak, ended, 0.0, pace)
        yield from self._pass(peak, np.where(averaged, -1, segment), elapsed, pace)

    def ending(self, time: Numeric) -> tuple[Numeric, Numeric, list[tuple[LoadShape, Numeric]]]:
        """At this moment: the level, its rise in a second, and each shape with where it acts."""
        history = self.history
        passes, segment, elapsed = history.moment(time)
        averaged = passes >= _MANY_PASSES
        rise = (history.last - history.first) / np.maximum(history.duration, 1e-300)
        shapes = [(self.shape(0, self.high.size), averaged)] if np.any(averaged) else []
        shapes += [(self._own(at), ~averaged & (segment == at)) for at in np.unique(segment)]
        level = np.where(averaged, 1.0, history.level(segment, elapsed))
        return level, np.where(averaged, 0.0, rise[segment]), shapes

    def shape(self, start: int, stop: int) -> LoadShape:
        """That of these segments together, about their own peak."""
        if (start, stop) not in self._shapes:
            history, top = self.history, self.high[start:stop].max()
            plain = np.array([at for at in range(start, stop) if at not in history.cycled], int)
            depth, share = np.array(_rule(24)).T
            high, low = self.high[plain, None], np.minimum(history.first, history.last)[plain, None]
            s, w = [high + (low - high) * depth], [history.duration[plain, None] * share]
            for at, cycling in history.cycled.items():
                if start <= at < stop:
                    s.append(self.high[at] * np.exp(cycling.waveform.log_s))
                    w.append(history.duration[at] * np.exp(cycling.waveform.log_w))
            levels, seconds = (np.concatenate([part.ravel() for part in each]) for each in (s, w))
            whole = max(self._edges[stop] - self._edges[start], 1e-300)
            shares = np.append(seconds / whole, 1e-30)  # a sudden peak takes no time
            found = Spectrum.from_pairs(np.append(levels / top, 1.0), shares)
            self._shapes[start, stop] = LoadShape.of(found)
        return self._shapes[start, stop]

    def _own(self, at: int) -> LoadShape:
        cycling = self.history.cycled.get(at)
        return HELD if cycling is None else LoadShape.of(cycling.waveform)

    def _pass(
        self, peak: Floats, segment: Integers, elapsed: Numeric, pace: Pace
    ) -> Iterator[Stair | Check]:
        """One pass up to so long into a segment; none of it where that is -1."""
        history, reached = self.history, int(np.max(segment))
        if not self.is_exact:
            yield from self._stretches(peak, segment, elapsed)
            return
        at: Numeric
        for at in np.flatnonzero(self.high[: reached + 1] > 0).tolist():
            seconds = np.where(segment > at, history.duration[at], (segment == at) * elapsed)
            first, last = history.first[at], per_node(history.level(at, seconds))
            begun, seconds = per_node(segment >= at) > 0, per_node(seconds)
            top = Check(np.where(begun, peak + np.log(np.maximum(first, last)), -np.inf))
            if history.last[at] == first:
                yield from (Stair(peak + math.log(first), seconds, self._own(at)), top)
            elif history.last[at] > first:
                yield from _slope(
                    peak, first, np.maximum(last, first), seconds, self._counts[at], pace
                )
                yield top
            else:
                yield top
                last = np.minimum(last, first)
                yield from _fall(peak, first, last, seconds, self._counts[at], pace)

    def _stretches(
        self, peak: Floats, segment: Integers, elapsed: Numeric
    ) -> Iterator[Stair | Check]:
        """Each stretch is checked at its end for its highest stress, which is on the safe side."""
        history, at = self.history, np.clip(segment, 0, self.high.size - 1)
        level = np.maximum(history.first[at], history.level(at, elapsed))
        harm = self._harm[at] + _harm_of(history.first[at], history.level(at, elapsed), elapsed)
        for start, stop in zip(self._cuts[:-1], self._cuts[1:], strict=True):
            if start > np.max(segment) or not (top := self.high[start:stop].max()):
                continue
            earlier = np.append(0.0, np.maximum.accumulate(self.high[start:stop]))
            highest = np.maximum(earlier[np.clip(at - start, 0, stop - start)], level)
            highest = np.where(segment >= stop, top, np.maximum(highest, 1e-9 * top))
            whole = max(self._harm[stop] - self._harm[start], 1e-300)
            share = (harm - self._harm[start]) / whole * (top / highest) ** _TYPICAL_POWER
            share = np.where(segment >= stop, 1.0, np.where(segment >= start, share, 0.0))
            seconds = share * (self._edges[stop] - self._edges[start])
            log_stress = peak + per_node(np.log(highest))
            yield Stair(log_stress, per_node(seconds), self.shape(start, stop))
            yield Check(np.where(per_node(segment >= start) > 0, log_stress, -np.inf))

    @cached_property
    def _harm(self) -> Floats:
        """Before each segment, under a typical power law."""
        history = self.history
        return np.append(0.0, np.cumsum(_harm_of(history.first, history.last, history.duration)))

    @cached_property
    def _cuts(self) -> list[int]:
        """Stretches of like harm and time. One ends at the last of the peaks."""
        progress = self._harm / max(self._harm[-1], 1e-300) + self._edges / self._edges[-1]
        cuts = np.searchsorted(progress, np.linspace(0, 2, self._stretch_count + 1)[1:-1])
        last_peak = self.high.size - int(np.argmax(self.high[::-1]))
        return sorted({0, self.high.size, last_peak, *np.minimum(cuts, self.high.size).tolist()})


def _harm_of(first: Numeric, last: Numeric, seconds: Numeric) -> Numeric:
    return seconds * sum(w * (first + (last - first) * x) ** _TYPICAL_POWER for x, w in _rule(12))


course_of = lru_cache(maxsize=16)(Course)
