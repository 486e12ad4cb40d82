"""A long stress history as a few stretches that do the same damage.

Curves need hundreds of times the work of an answer, and a drag needs many answers a second. A long
history can afford neither.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workbench.model.arrays import Floats
from workbench.model.history import History
from workbench.model.laws.power import PowerLaw
from workbench.model.laws.power_history import log_integral
from workbench.model.loads import RepeatedLoad
from workbench.plots.design.case import DesignCase

_MOST_SEGMENTS = 60
_SHARES_OF_DAMAGE, _SHARES_OF_TIME = np.arange(1, 8) / 8, np.logspace(-3, -0.4, 7)


def condensed(case: DesignCase, survived: float = 0.0) -> DesignCase:
    """The same case, if its history is short and every population follows a power law."""
    load, populations = case.load, case.material.concurrent.populations
    if not isinstance(load, RepeatedLoad) or case.time is None or case.whole_load is not None:
        return case

    def under(course: History) -> DesignCase:
        key = (*case.key, "brief", survived)
        return replace(case, load=replace(load, course=course), whole_load=load, key=key)

    course = load.course
    if not all(isinstance(each.law, PowerLaw) and each.model.growth for each in populations):
        return under(course.roughly)
    if course.cycled or course.duration.size <= _MOST_SEGMENTS:
        return case
    exponents = [float(each.model["N"]) for each in populations]
    moments = np.fmod([survived, survived + case.time, case.time], course.period)

    def brief(side: History) -> History:
        return _stretches(side, sorted({min(exponents), max(exponents)}), moments)

    reverse = course.reverse and brief(course.reverse)
    return under(replace(brief(course), reverse=reverse, depth=course.depth))


def _stretches(course: History, exponents: Sequence[float], moments: Floats) -> History:
    """Each is held at one level, touches its peak, and rests. One ends at each of the `moments`.

    The level and its time give ∫σ^N dt exactly for one exponent, or for two. For any between those
    two they give a little more, since the logarithm of that integral is convex in N.
    """
    ends = np.cumsum(course.duration)
    damages = [
        np.exp(log_integral(course.first, course.last, course.duration, N)) for N in exponents
    ]
    so_far = np.cumsum(damages[0])
    by_damage = np.searchsorted(so_far, so_far[-1] * _SHARES_OF_DAMAGE)
    by_time = np.searchsorted(ends, [*course.period * _SHARES_OF_TIME, *moments])
    last = np.unique(np.minimum([*by_damage, *by_time, ends.size], ends.size - 1))
    starts = [0, *(last[:-1] + 1)]
    peak = np.maximum.reduceat(np.maximum(course.first, course.last), starts)
    span = np.diff(ends[last], prepend=0.0)
    added = [np.add.reduceat(each, starts) for each in damages]
    with np.errstate(all="ignore"):
        level = peak
        if len(exponents) == 2:
            level = np.fmin((added[1] / added[0]) ** (1 / (exponents[1] - exponents[0])), peak)
        held = np.fmin(added[0] / level ** exponents[0], span)
    kept = [0, 1, 2] if len(exponents) == 2 else [0, 2]  # with one, the level is the peak
    levels = np.column_stack([level, peak, 0 * peak])[:, kept].ravel()
    durations = np.column_stack([held, 0 * held, span - held])[:, kept].ravel()
    return History(levels, levels, durations)
