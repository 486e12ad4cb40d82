"""Where a rising function crosses zero, for whole arrays at once."""

from collections.abc import Callable

import numpy as np

from workbench.errors import NoEstimateError
from workbench.model.arrays import Numeric


def crossing(
    rising: Callable[[Numeric], Numeric],
    start: Numeric,
    *,
    step: float,
    slope: Numeric = np.nan,
    reach: float = 600.0,
    tolerance: float = 1e-11,
) -> Numeric:
    """The x at which `rising` passes 0, or ∓∞ if it does not within ±`reach`.

    Secant steps inside a bracket, with Brent's rule for when to bisect instead, so the function
    may be flat, may jump and may be infinite. At a jump the result is its lower side.
    A rough `slope` at the start saves a step.
    """
    with np.errstate(all="ignore"):
        miss = np.asarray(rising(start), dtype=float)[()]
        # On single numbers, NumPy's own `where` would take most of the search's time.
        where: Callable[..., Numeric] = np.where if miss.ndim else _either
        x, low, high, found = (
            np.full(miss.shape, each, dtype=float)[()] for each in (start, -np.inf, np.inf, np.nan)
        )
        seeking = np.ones(miss.shape, dtype=bool)[()]
        secant, last, before = x - miss / slope, high, high
        for _ in range(300):
            if np.count_nonzero(seeking & np.isnan(miss)):
                break
            below = miss <= 0
            low, high = where(below, x, low), where(below, high, x)
            inside, jump, width = (secant >= low) & (secant <= high), abs(secant - x), high - low
            close = abs(miss) < tolerance
            beyond = (low >= reach) | (high <= -reach)
            ended = seeking & (close | beyond | (width < tolerance * 0.05))
            if np.count_nonzero(ended):
                polished = where(inside & (jump < 1e6 * tolerance), secant, x)
                unsolved = where(low >= reach, np.inf, low)
                found = where(ended, where(close, polished, unsolved), found)
                if not np.count_nonzero(seeking := seeking & ~ended):
                    return found
            bracketed = width < np.inf
            trusted = inside & (jump < where(bracketed, before / 2, 8 * step)) & (jump > 0)
            fallback = where(bracketed, (low + high) / 2, where(below, x + step, x - step))
            following = np.minimum(np.maximum(where(trusted, secant, fallback), -reach), reach)
            following = where(seeking, following, x)
            moved, previous = following - x, miss
            x, miss = following, np.asarray(rising(following), dtype=float)[()]
            secant = x - miss * moved / (miss - previous)
            before, last, step = last, abs(moved), 2 * step
    raise NoEstimateError("The search for this value did not converge. Check the inputs' units.")


def _either(condition: bool, one: float, other: float) -> np.float64:
    return np.float64(one if condition else other)
