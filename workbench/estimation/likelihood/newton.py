"""A Newton maximiser for a few bounded coordinates, made to restart from its last answer.

SciPy's minimisers spend longer on their own set-up than a slider step may take in all, and do not
hand back a curvature to start the next step with.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from workbench.model.arrays import Floats, Mask

Objective = Callable[[Floats], tuple[float, Floats]]
"""The value and its gradient. The value is -inf where the point is impossible."""

_Point = tuple[Floats, float, Floats]  # x, value, gradient
_TOLERANCE = 1e-12  # on the squared distance to the maximum, in standard errors
_LONGEST_STEP = 2.0
_DIFFERENCE = 1e-6


@dataclass(frozen=True, eq=False)
class Maximum:
    """`information` is minus the Hessian; only roughly so after a start with a given one."""

    x: Floats
    value: float
    information: Floats
    converged: bool


def maximise(
    objective: Objective,
    x: Floats,
    lower: Floats,
    upper: Floats,
    information: Floats | None = None,
    tolerance: float = _TOLERANCE,
) -> Maximum:
    """Newton steps with a line search. Near the maximum, BFGS updates stand in for new Hessians."""
    x = np.clip(x, lower, upper)
    value, gradient = objective(x)
    if not x.size or not np.isfinite(value):
        return Maximum(x, value, np.eye(x.size), bool(np.isfinite(value)))
    trusting = information is not None
    fresh = not trusting
    A = observed_information(objective, x, gradient) if information is None else information
    for _ in range(400):
        with np.errstate(over="ignore", invalid="ignore"):
            step = _feasible_step(A, gradient, x <= lower, x >= upper)
            distance = gradient @ step
        if not np.isfinite(distance):
            break
        if distance < tolerance and (fresh or trusting):
            return Maximum(x, value, A, True)
        found = (
            None
            if distance < tolerance
            else _search(objective, x, value, gradient, step, lower, upper)
        )
        if found is None and fresh:
            # Rounding, or a kink, stops the search. That is fine within 0.01 standard errors.
            return Maximum(x, value, A, bool(distance < 1e-4))
        fresh = True
        if found is not None:
            moved, change = found[0] - x, gradient - found[2]
            x, value, gradient = found
            if distance < 30 and (updated := _updated(A, moved, change)) is not None:
                A, fresh = updated, False
        if fresh:
            A = observed_information(objective, x, gradient)
    return Maximum(x, value, A, False)


def observed_information(objective: Objective, x: Floats, gradient: Floats) -> Floats:
    """Minus the Hessian, by differences of the analytic gradient."""
    rows = []
    for step in np.eye(x.size) * _DIFFERENCE:
        value, ahead = objective(x + step)
        change = gradient - ahead if np.isfinite(value) else objective(x - step)[1] - gradient
        rows.append(change)
    A = np.clip(rows, -1e290, 1e290) / _DIFFERENCE
    return (A + A.T) / 2


def _updated(A: Floats, moved: Floats, change: Floats) -> Floats | None:
    """The BFGS update; None if the curvature along the step was far from what A foretold."""
    predicted = A @ moved
    curvature, expected = moved @ change, moved @ predicted
    if not 0 < 0.6 * expected < curvature < 1.7 * expected:
        return None
    return A + change[:, None] * (change / curvature) - predicted[:, None] * (predicted / expected)


def _feasible_step(A: Floats, gradient: Floats, at_lower: Mask, at_upper: Mask) -> Floats:
    """Holds a coordinate at its limit if the gradient, or the step of all, leads beyond it."""
    free = ~((at_lower & (gradient <= 0)) | (at_upper & (gradient >= 0)))
    while True:
        step = _newton_step(A, gradient, free)
        if not (leaving := (at_lower & (step < 0)) | (at_upper & (step > 0))).any():
            return step
        free &= ~leaving


def _newton_step(A: Floats, gradient: Floats, free: Mask) -> Floats:
    """An ascent direction even where the surface is not concave."""
    step = np.zeros_like(gradient)
    if not free.any():
        return step
    if not free.all():
        A, gradient = A[np.ix_(free, free)], gradient[free]
    scale = np.sqrt(np.maximum(np.abs(A.diagonal()), 1e-10))
    curvatures, axes = np.linalg.eigh(A / scale / scale[:, None])
    along = axes.T @ (gradient / scale) / np.maximum(np.abs(curvatures), 1e-9)
    step[free] = axes @ along / scale
    return step


def _search(
    objective: Objective,
    x: Floats,
    value: float,
    gradient: Floats,
    step: Floats,
    lower: Floats,
    upper: Floats,
) -> _Point | None:
    # The step ends just past the first limit that it meets: cut off there, it would leave a ridge.
    room = np.maximum(np.where(step > 0, upper - x, x - lower), 1e-12) * (1 + 1e-9)
    length = 1 / max(1.0, (np.abs(step) / np.minimum(room, _LONGEST_STEP)).max())
    rounding = 1e-14 * (1 + abs(value))
    for attempt in range(30):
        trial = np.clip(x + length * step, lower, upper)
        trial_value, trial_gradient = objective(trial)
        gain = trial_value - value
        if gain >= 1e-4 * max(gradient @ (trial - x), 0.0) - rounding:
            found = trial, trial_value, trial_gradient
            if not attempt and gain > 1e-3 and trial_gradient @ step > 0.3 * (gradient @ step):
                return _stretched(objective, x, found, lower, upper)
            return found if gain > rounding or not attempt else None
        length *= 0.3
    return None


def _stretched(
    objective: Objective, x: Floats, found: _Point, lower: Floats, upper: Floats
) -> _Point:
    """Double a step while the surface still rises: far out, Newton's lowers ln H by only 1."""
    for _ in range(10):
        trial = np.clip(2 * found[0] - x, lower, upper)
        value, gradient = objective(trial)
        if not (value > found[1] and gradient @ (trial - x) > 0):
            break
        found = trial, value, gradient
    return found
