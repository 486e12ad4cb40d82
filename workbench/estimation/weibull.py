"""Maximum likelihood for censored Weibull samples: every solver for the modulus m is here.

The scale has a closed form at each m, which leaves one equation in ln m. `fit_weibull` solves it
on plain floats, for the one sample of a slider step. `fit_weibull_parts` solves it on arrays, for
thousands of simulated samples at once.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar

import numpy as np

from workbench.errors import NoEstimateError
from workbench.model.arrays import Floats, Mask

_Real = TypeVar("_Real", float, Floats)
_FOR_A_START = 1000  # specimens
_LONGEST_DOT = 10_000  # beyond it BLAS starts threads, which cost more than they save


class WeibullFit(NamedTuple):
    m: float
    log_scale: float
    log_likelihood: float


def fit_weibull(
    log_x: Floats, failed: Mask, count: Floats | None = None, m: float | None = None
) -> WeibullFit:
    """Solve 1/m + mean(ln x of fractures) = Σ x^m ln x / Σ x^m (NASA TM-4699, eq. 63 and 64).

    By default each value counts once. With `m` given, only the scale is fitted.
    """
    # Two work arrays serve throughout: for a large sample, fresh memory costs more than the sums.
    work = failed.astype(float) if count is None else count * failed
    failures = np.count_nonzero(failed) if count is None else float(work.sum())
    if not failures:
        raise NoEstimateError(NO_FRACTURES)
    largest = float(log_x.max())
    z = log_x - largest
    depth = -_dot(work, z) / failures
    if m is not None:
        total = float(np.exp(m * z).sum() if count is None else count @ np.exp(m * z))
    elif depth > 1e-12:
        z /= depth
        root, total = _solve_modulus(z, failed, count, work)
        m = root / depth
    else:
        raise NoEstimateError(_no_scatter(float(failures), failed))
    log_mean_power = math.log(total / failures)
    log_likelihood = failures * (math.log(m) - log_mean_power - (m - 1) * depth - largest - 1)
    return WeibullFit(float(m), float(largest + log_mean_power / m), float(log_likelihood))


NO_FRACTURES = (
    "There is no fracture of this population, so there is no estimate: run-outs and censored "
    "specimens alone only bound the strength from below."
)


def _no_scatter(failures: float, failed: Mask) -> str:
    if failures == 1:
        cause = "The only fracture is also the largest value"
    elif failed.all():
        cause = "All values are equal"
    else:
        cause = "All fractures are equal, and no censored value is larger"
    return f"{cause}, so the modulus m has no finite estimate. Add specimens, or fix m."


def _solve_modulus(
    z: Floats, failed: Mask, count: Floats | None, power: Floats
) -> tuple[float, float]:
    """The root, at least 1, for z scaled so that the fractures average -1; and Σ exp(mz) there."""
    low, high, m = 1.0, math.inf, _usual_root(z.size)
    if count is None and z.size > 20 * _FOR_A_START:  # or better, that of a part of the sample
        with suppress(NoEstimateError):
            every = z.size // _FOR_A_START
            m = max(fit_weibull(z[::every], failed[::every]).m, 1.0)
    for _ in range(200):
        np.exp(np.multiply(z, m, power), power)
        if count is not None:
            power *= count
        total = float(np.add.reduce(power))
        mean = _dot(power, z) / total
        square = _dot(np.multiply(power, z, power), z) / total
        cube = _dot(np.multiply(power, z, power), z) / total
        step, shortening = _step(m, mean, square, cube)
        low, high = (m, high) if step > 0 else (low, m)
        following = m * math.exp(min(step / max(shortening, 0.5), 2.0))
        if abs(step) < 2e-5:  # the next step would be about its cube
            change = following - m
            return following, total * math.exp(change * (mean + change * (square - mean**2) / 2))
        m = following if low <= following < high else math.sqrt(low * high)
    raise NoEstimateError("The Weibull modulus did not converge. Check the values for mistakes.")


def _usual_root(specimens: int) -> float:
    """Where the root of a complete sample is expected, with z scaled as for `_solve_modulus`."""
    return 0.58 + math.log(math.log(specimens + 4))


def _dot(a: Floats, b: Floats) -> float:
    return float(a.dot(b) if a.size <= _LONGEST_DOT else np.einsum("i,i", a, b))


def _step(m: _Real, mean: _Real, square: _Real, cube: _Real) -> tuple[_Real, _Real]:
    """Newton's step in ln m, and the divisor that makes it Halley's, which converges faster.

    The arguments are the means of z, z² and z³, weighted by exp(mz).
    """
    variance = square - mean**2
    third_moment = cube - mean * (square + 2 * variance)
    fall = 1 / m + m * variance  # of the score, by ln m
    step, bend = (1 / m - 1 - mean) / fall, m * (variance + m * third_moment) - 1 / m
    return step, 1 + step * bend / (2 * fall)


def weibull_slope(log_y: Floats, x: Floats, failed: Mask, count: Floats) -> float | None:
    """The slope by x of the log-scale of a Weibull regression; None if it is not found quickly.

    With ln H = a·ln y + b·x + c, and c eliminated, ln L is concave in (a, b).
    """
    weight = count * failed
    if not (failures := weight.sum()):
        return None
    z = np.array([log_y, x])
    z -= (z @ weight / failures)[:, None]
    (yy, xy), (_, xx) = ((z * count) @ z.T / count.sum()).tolist()
    if not (xx > 1e-10 and yy - xy**2 / xx > 1e-10):
        return None
    a = (yy - xy**2 / xx) ** -0.5
    b = -a * xy / xx
    for _ in range(12):
        log_risk = a * z[0] + b * z[1]
        share = count * np.exp(log_risk - log_risk.max())
        weighted = z * (share / share.sum())
        mean_y, mean_x = weighted.sum(axis=1).tolist()
        (yy, xy), (_, xx) = (weighted @ z.T).tolist()
        yy, xy, xx = yy - mean_y**2 + a**-2, xy - mean_x * mean_y, xx - mean_x**2
        if not (determinant := yy * xx - xy**2) > 1e-30:
            return None
        by_a, by_b = 1 / a - mean_y, -mean_x
        step_a, step_b = (
            (xx * by_a - xy * by_b) / determinant,
            (yy * by_b - xy * by_a) / determinant,
        )
        distance = step_a * by_a + step_b * by_b
        length = 1 / max(1.0, 2 * abs(distance) ** 0.5)  # which keeps a positive
        a, b = a + length * step_a, b + length * step_b
        if distance < 1e-9:
            return -b / a
    return None


def fit_weibull_rows(log_x: Floats, failed: Mask | None = None) -> tuple[Floats, Floats]:
    """m and ln σθ of the sample in each row. NaN for a row that has no finite estimate."""
    m, log_scales = fit_weibull_parts(log_x, failed)
    return m, log_scales[:, 0]


def fit_simulated_rows(log_x: Floats) -> tuple[Floats, Floats]:
    """`fit_weibull_rows` for complete samples, in single precision: to about six digits.

    That is far finer than the scatter of a simulation, and takes a third of the time.
    """
    n, largest = log_x.shape[1], log_x.max(axis=1)
    z = np.subtract(log_x.T, largest, out=np.empty(log_x.T.shape, np.float32))
    power, ones = np.empty_like(z), np.ones(n, np.float32)
    m = np.full(largest.size, _usual_root(n), np.float32)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        z /= (depth := ones @ z / -n)
        for _ in range(2):
            total = ones @ np.exp(np.multiply(z, m, out=power), out=power)
            mean, square, cube = (ones @ np.multiply(power, z, out=power) / total for _ in range(3))
            step, shortening = _step(m, mean, square, cube)
            m = m + (change := m * np.expm1(step / shortening))
        log_mean_power = np.log(total / n) + change * (mean + change * (square - mean**2) / 2)
        moduli = m.astype(float) / depth
        log_scales = largest + log_mean_power / moduli
    if (unsettled := ~(np.abs(step) < 0.01)).any():
        moduli[unsettled], log_scales[unsettled] = fit_weibull_rows(log_x[unsettled])
    return moduli, log_scales


def fit_weibull_parts(
    log_x: Floats,
    failed: Mask | None = None,
    count: Floats | None = None,
    starts: Sequence[int] = (0,),
    log_sizes: Callable[[Floats, int], Floats] | None = None,
) -> tuple[Floats, Floats]:
    """For the sample in each row, one m and a scale for each part, under H = size(m)·(σ/σ0)^m.

    Parameters
    ----------
    log_x, failed : arrays of shape (samples, specimens)
        ln strength, and whether it is a fracture. By default all are.
    count : array of shape (specimens,)
        How many specimens each column stands for. By default one.
    starts : sequence of int
        The first column of each part.
    log_sizes : function
        Of ln m and the order of a derivative by it: ln of each specimen's effective size.

    Returns
    -------
    m, of shape (samples,), and ln σ0, of shape (samples, parts). NaN where there is no estimate.
    """
    # With the specimens down the columns, every sum and every broadcast runs over long rows.
    z = np.array(log_x.T, order="C")
    parts = [slice(a, b) for a, b in zip(starts, [*starts[1:], len(z)], strict=True)]
    counts = np.ones(len(z)) if count is None else count
    largest = np.array([z[part].max(axis=0) for part in parts])
    for part, top in zip(parts, largest, strict=True):
        z[part] -= top

    def sums(values: Floats) -> Floats:
        return np.array([counts[part] @ values[part] for part in parts])

    def over_fractures(values: Floats) -> Floats:
        return counts @ (values if failed is None else values * failed.T)

    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        each = sums(np.ones((len(z), 1)) if failed is None else failed.T.astype(float))
        failures = each.sum(axis=0)
        shares, depth = each / failures, -over_fractures(z) / failures
        solvable = depth > 1e-12
        z /= (depth := np.where(solvable, depth, 1.0))  # the fractures now average -1
        low, high = np.full(depth.size, 1e-6 if log_sizes else 1.0), np.full(depth.size, np.inf)
        m, power = np.full(depth.size, 2.0 if failed is None else 1.4), np.empty_like(z)
        slope, mean_of_fractures = z, np.full(depth.size, -1.0)  # of ln H by m
        for _ in range(200):
            np.multiply(z, m, out=power)
            if log_sizes:
                power += log_sizes(np.log(m / depth), 0).T
                slope = z + log_sizes(np.log(m / depth), 1).T / m
                mean_of_fractures = over_fractures(slope) / failures
            total = sums(np.exp(power, out=power))
            mean = sums(np.multiply(power, slope, out=power)) / total
            variance = sums(np.multiply(power, slope, out=power)) / total - mean**2
            score = 1 / m + mean_of_fractures - (shares * mean).sum(axis=0)
            step = np.where(solvable, score / (1 / m + m * (shares * variance).sum(axis=0)), 0.0)
            following = m * np.exp(np.clip(step, -2.0, 2.0))
            if (settled := np.abs(step) < 1e-6).all():
                break
            low, high = np.where(score > 0, m, low), np.where(score > 0, high, m)
            inside = settled | ((low <= following) & (following < high))
            m = np.where(inside, following, np.sqrt(low * high))
        log_mean_power = np.log(total / each) + mean * (following - m)
        m = np.where(solvable & settled, following / depth, np.nan)
        return m, (largest + log_mean_power / m).T
