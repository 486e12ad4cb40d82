"""The extreme of any derived value over a likelihood region, which is its profile limit.

Each step solves the problem for a quadratic likelihood (after Venzon and Moolgavkar, 1988), and is
then drawn back into the region. SciPy's constrained minimisers step outside it, where a life may
be zero and a likelihood impossible.
"""

import contextlib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from workbench.errors import CancelledError, NoEstimateError
from workbench.estimation.likelihood.newton import observed_information
from workbench.estimation.likelihood.problem import Solution
from workbench.estimation.likelihood.profile import ProfileLikelihood
from workbench.model.arrays import Floats, Numeric
from workbench.model.parameters import Parameters

_OfModels = Callable[[Mapping[str, Parameters]], Numeric]
_TOLERANCE = 1e-10  # in ln L
_CLOSE = 2e-4  # a relative change in ln L over which an extreme runs straight, to about 1e-8
_LONGEST_STEP = 2.0
_NEAR_FAR_END = 0.05
_LEVELLED = 1e-5  # a relative gain that is not worth a step
_STIFFEST = 1e13  # the ratio of curvatures beyond which a metric is singular to rounding
_SPREAD_OF_N = (2.1, 3.0, 6.0, 15.0, 50.0, 300.0)
_NOT_FOUND = "The search for this confidence bound did not converge. Try the bootstrap."


@dataclass(frozen=True, eq=False)
class Point:
    """`drop` is how far ln L lies below its maximum, and `rise` the gradient of that."""

    x: Floats
    drop: float
    rise: Floats


@dataclass(frozen=True, eq=False)
class Extreme:
    """`value` is +inf where the region does not bound it. There, rise = multiplier·gradient."""

    point: Point
    value: float
    multiplier: float = 0.0
    metric: Floats | None = None
    gradient: Floats | None = None

    def continued(self, root: float) -> float | None:
        """The value at a root so close that no search is needed; else None."""
        further = root**2 / 2 - self.point.drop
        is_close = self.multiplier > 0 and abs(further) < _CLOSE * self.point.drop
        return self.value + further / self.multiplier if is_close else None


class Region:
    """Finds the largest `sign`·derived among the parameters that the data do not reject.

    `open_N` names the exponents that the data leave open: the region is then far from an ellipsoid.
    The point where `lead` is least is a second start, for a value with two extremes.
    """

    def __init__(
        self,
        solution: Solution,
        derived: _OfModels,
        sign: float,
        open_N: tuple[str, ...] = (),
        lead: _OfModels | None = None,
    ) -> None:
        self.solution, self.problem = solution, solution.problem
        self._derived, self._sign, self._open_N, self._lead = derived, sign, open_N, lead
        self._metric, self._broadcasts = _positive(solution.information), True
        self._differences = np.diag(1e-5 / np.sqrt(self._metric.diagonal()))

    def value(self, x: Floats) -> float:
        with np.errstate(divide="ignore", over="ignore"):
            value = self._sign * float(self._derived(self.problem.models(x)))
        if math.isnan(value):
            raise NoEstimateError("This value is undefined for parameters that the data allow.")
        return value

    def changes(self, x: Floats, value: float, steps: Floats) -> Floats:
        """How the `value` at x changes with each step. One call serves all, if it broadcasts."""
        if self._broadcasts and len(steps) > 1:
            found = self._together(x, steps)
            # The right shape may still hide a sum or a maximum across the rows.
            if found.shape == (1 + len(steps),) and math.isclose(found[0], value):
                return found[1:] - found[0]
            self._broadcasts = False
        return np.array([self.value(x + step) - value for step in steps])

    def _together(self, x: Floats, steps: Floats) -> Floats:
        """The values at x and after each step, from one call.

        Nothing, if that fails. A true error comes again when they are taken one by one.
        """
        models = [self.problem.models(x + step) for step in (0.0, *steps)]
        stacked = {key: Parameters.stacked([each[key] for each in models]) for key in models[0]}
        try:
            with np.errstate(all="ignore"):
                found = self._sign * np.asarray(self._derived(stacked), dtype=float)
        except CancelledError:
            raise
        except Exception:  # the function may be a user's, written for single numbers
            return np.empty(0)
        return np.empty(0) if np.isnan(found).any() else found

    def gradient(self, x: Floats, value: float) -> Floats:
        changes = self.changes(x, value, self._differences)
        for at in np.flatnonzero(~np.isfinite(changes)):
            changes[at] = value - self.value(x - self._differences[at])
        return np.where(np.isfinite(changes), changes, 0.0) / self._differences.diagonal()

    def _value_and_gradient(self, x: Floats) -> tuple[float, Floats | None]:
        """Both from one call, once `gradient` has found that it broadcasts. Else only the value."""
        if self._broadcasts and x.size > 1:
            found = self._together(x, self._differences)
            if found.shape == (1 + x.size,) and np.isfinite(found).all():
                return float(found[0]), (found[1:] - found[0]) / self._differences.diagonal()
        return self.value(x), None

    def extreme(self, root: float, near: Extreme | None = None) -> Extreme:
        """Over the region where the likelihood root is at most `root`."""
        level = root**2 / 2
        if near is not None and near.metric is not None:
            start = self._drawn_in(near.point, level, near.metric)
            if start is near.point and math.isfinite(near.value):
                return self._climb(start, level, near.metric, near.value, near.gradient)
            if start is not None and (value := self.value(start.x)) > -math.inf:
                return self._climb(start, level, near.metric, value)
        centre = self._point(self.solution.x)
        starts = self._along_N(root) + self._with_flat_tail(root)
        if self._lead is not None:
            led = Region(self.solution, self._lead, -1.0, self._open_N).extreme(root).point
            starts += [led] if self.value(led.x) > -math.inf else []
        if starts or self._open_N:
            return self._best_of([centre, *starts], level)
        if (value := self.value(centre.x)) == -math.inf:
            return self._from_outside(centre, root)
        return self._climb(centre, level, self._metric, value)

    def _point(self, x: Floats) -> Point:
        x = np.clip(x, self.problem.lower, self.problem.upper)
        value, gradient = self.problem(x)
        return Point(x, self.solution.log_likelihood - value, -gradient)

    def _local_metric(self, point: Point) -> Floats:
        return _positive(observed_information(self.problem, point.x, -point.rise))

    def _along_N(self, root: float) -> list[Point]:
        """The likeliest points for values of N from its lower limit upwards."""
        points = []
        for name in self._open_N:
            floor = self.problem.structure.law.exponent.least
            least = ProfileLikelihood(self.solution, name).limit(-0.98 * root) or floor
            for N in (N for N in (least, *_SPREAD_OF_N) if least <= N > floor):
                pinned = self.problem.fixing({name: N}).solve(self.solution)
                known = self.solution.point | pinned.point | {name: math.log(N - floor)}
                points.append(self._point(np.array(list(known.values()))))
        return [point for point in points if point.drop <= root**2 / 2]

    def _with_flat_tail(self, root: float) -> list[Point]:
        """A rare second population of low modulus can be plausible, however far from the best."""
        if not {"m_2", "sigma_2"} <= set(names := self.problem.names):
            return []
        low, high = self.problem.structure.ranges["m_2"]
        rare = {"m": self.problem.structure.ranges["m"][0], "sigma_2": -4.0}
        points = []
        for log_m_2 in (low, (low + high) / 2):
            start, pinned = (
                self.solution.point | rare,
                self.problem.fixing({"m_2": math.exp(log_m_2)}),
            )
            found = pinned.climb(np.array([start[name] for name in pinned.names]), tolerance=1e-4)
            known = found.point | {"m_2": log_m_2}
            points.append(self._point(np.array([known[name] for name in names])))
        return [point for point in points if point.drop <= root**2 / 2][:1]

    def _best_of(self, starts: list[Point], level: float) -> Extreme:
        """A search that stalls is passed over only if another has got further."""
        found, stalled = [], -math.inf
        for start in starts:
            try:
                found.append(self._climb(start, level, self._local_metric(start)))
            except StalledError as error:
                stalled = max(stalled, error.value)
            if found and found[-1].value == math.inf:
                break
        best = max(found, key=lambda each: each.value, default=None)
        if best is None or best.value < stalled - 1e-3:
            raise NoEstimateError(_NOT_FOUND)
        return best

    def _from_outside(self, centre: Point, root: float) -> Extreme:
        """Where the estimate is infinite, find finite values further out and follow them in."""
        wide = root * (1 + math.sqrt(centre.x.size))
        covariance = np.linalg.inv(self._metric)
        to_extremes = covariance / np.sqrt(covariance.diagonal())[:, None]
        axes = np.vstack([np.linalg.cholesky(covariance).T, to_extremes])
        probes = [
            self._drawn_in(self._point(centre.x + length * axis), wide**2 / 2, self._metric)
            for axis in axes
            for length in (-wide, -root, root, wide)
        ]
        finite = [p for p in probes if p is not None and self.value(p.x) > -math.inf]
        if not finite:
            return Extreme(centre, -math.inf)
        point = min(finite, key=lambda each: each.drop)
        for reach in np.linspace(max(math.sqrt(2 * point.drop), root), root, 8)[:-1]:
            inside = self._drawn_in(point, reach**2 / 2, self._local_metric(point))
            if inside is None or self.value(inside.x) == -math.inf:
                break
            with contextlib.suppress(StalledError):
                point = self._climb(inside, reach**2 / 2, self._local_metric(inside)).point
        inside = self._drawn_in(point, root**2 / 2, self._local_metric(point))
        if inside is None:
            raise NoEstimateError(_NOT_FOUND)
        return self._climb(inside, root**2 / 2, self._local_metric(inside))

    def _climb(
        self,
        point: Point,
        level: float,
        metric: Floats,
        value: float | None = None,
        gradient: Floats | None = None,
    ) -> Extreme:
        """`value` and `gradient` are those at the point, where they are known already."""
        value = self.value(point.x) if value is None else value
        if math.isinf(value) or not point.x.size:
            return Extreme(point, value)
        gradient, fresh = self.gradient(point.x, value) if gradient is None else gradient, False
        for _ in range(200):
            step, multiplier = self._step(point, gradient, level, metric)
            gain = multiplier * (gradient @ step)
            found = self._search(point, value, step, level, metric) if gain > _TOLERANCE else None
            if found is None:
                if gain < 1e-6 or (fresh and gain < 1e-3):
                    value = math.inf if self._escapes(point, gradient, multiplier) else value
                    return Extreme(point, value, multiplier, metric, gradient)
                if fresh and gradient @ step < _LEVELLED * abs(value):
                    return Extreme(point, value)  # on a floor, where the slope is rounding alone
                if fresh:
                    break
                metric, fresh = self._local_metric(point), True
                continue
            before, slope_before = point, gradient
            point, value, known = found
            if value == math.inf:
                return Extreme(point, value)
            gradient, fresh = self.gradient(point.x, value) if known is None else known, False
            if before.drop > level / 2:
                change = point.rise - before.rise - multiplier * (gradient - slope_before)
                metric = _updated(metric, point.x - before.x, change)
        raise StalledError(value)

    def _step(
        self, point: Point, gradient: Floats, level: float, metric: Floats
    ) -> tuple[Floats, float]:
        """To the far edge of the quadratic region, holding coordinates that press on a limit."""
        free = np.ones(point.x.size, dtype=bool)
        while gradient[free].any():
            pair = np.column_stack([gradient, point.rise])[free]
            solved = np.linalg.solve(metric[np.ix_(free, free)], pair)
            spread, excess = (pair * solved).sum(axis=0)
            multiplier = math.sqrt(max(2 * (level - point.drop) + excess, 0.0) / spread)
            step = np.zeros(point.x.size)
            step[free] = solved @ (multiplier, -1.0)
            if not (pressing := self._pressing(point.x, step)).any():
                return step, multiplier
            free &= ~pressing
        return np.zeros(point.x.size), 0.0

    def _pressing(self, x: Floats, step: Numeric) -> Numeric:
        # Drawing a point in lifts it off its limit a little. A search along a ridge only creeps up
        # to a limit that is no true end, and there is no need to get there.
        lower, upper = self.problem.lower, self.problem.upper
        near = np.where(self.problem.true_ends, 1e-5, _NEAR_FAR_END * (lower != 0))
        low, high = x <= lower + near, x >= upper - near
        return (low & (step < 0)) | (high & (step > 0))

    def _search(
        self, point: Point, value: float, step: Floats, level: float, metric: Floats
    ) -> tuple[Point, float, Floats | None] | None:
        """A better point and its value; at the first try, which mostly succeeds, its gradient."""
        length = min(1.0, _LONGEST_STEP / np.abs(step).max())
        for tries in range(14):
            trial = self._drawn_in(self._point(point.x + length * step), level, metric)
            if trial is not None:
                x = trial.x
                reached, gradient = (self.value(x), None) if tries else self._value_and_gradient(x)
                if reached > value:
                    return trial, reached, gradient
            length *= 0.35
        return None

    def _drawn_in(self, point: Point, level: float, metric: Floats) -> Point | None:
        """The point itself if it lies inside, and else one near it on the edge."""
        if point.drop <= level + _TOLERANCE / 10:
            return point
        for _ in range(25):
            if not math.isfinite(point.drop):
                return None
            direction = -np.linalg.solve(metric, point.rise)
            if (pressing := self._pressing(point.x, direction)).any():
                free, direction = ~pressing, np.zeros(point.x.size)
                direction[free] = -np.linalg.solve(metric[np.ix_(free, free)], point.rise[free])
            with np.errstate(over="ignore", invalid="ignore"):
                slope = -(point.rise @ direction)
            if not 0 < slope < math.inf or point.drop <= 0:
                return None
            # Newton's step on the root of the drop, which is nearly straight.
            miss = 2 * (point.drop - math.sqrt(level * point.drop))
            point = self._point(point.x + direction * miss / slope)
            if abs(point.drop - level) < _TOLERANCE / 10 + 1e-14 * abs(
                self.solution.log_likelihood
            ):
                return point
        return None

    def _escapes(self, point: Point, gradient: Floats, multiplier: float) -> bool:
        """Whether only the end of a coordinate's range stops the value. β = 0 is a true end."""
        pull = gradient - point.rise / multiplier if multiplier else gradient
        stopped = self._pressing(point.x, pull) & (point.x != 0) & ~self.problem.true_ends
        return bool((np.abs(pull[stopped]) > 0.05).any())


class StalledError(NoEstimateError):
    """A search that ended early. `value` is as far as it had come."""

    def __init__(self, value: float) -> None:
        super().__init__(_NOT_FOUND)
        self.value = value


def _positive(information: Floats) -> Floats:
    """The information, with no direction flatter than a standard error of 3."""
    curvatures, axes = np.linalg.eigh(information)
    curvatures = np.abs(curvatures)
    return axes * np.maximum(curvatures, max(0.1, curvatures.max(initial=0) / _STIFFEST)) @ axes.T


def _updated(metric: Floats, moved: Floats, change: Floats) -> Floats:
    """The BFGS update with Powell's damping, which keeps the metric positive."""
    predicted = metric @ moved
    expected, curvature = moved @ predicted, moved @ change
    if not expected > 1e-14:
        return metric
    if curvature < 0.2 * expected:
        share = 0.8 * expected / (expected - curvature)
        change, curvature = share * change + (1 - share) * predicted, 0.2 * expected
    result = metric + np.outer(change, change) / curvature
    result -= np.outer(predicted, predicted) / expected
    curvatures = np.linalg.eigvalsh(result)
    return result if curvatures[0] * _STIFFEST > curvatures[-1] else metric
