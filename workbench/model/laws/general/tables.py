"""Tabulates master curves, and keeps them as polynomials in the law's exponent.

Here a law is its velocity g(k) = B·f(k), where dS/dt = -S³ f(k) and k = σ/S = K/K_Ic.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from workbench.model.arrays import Floats, log_sum
from workbench.model.laws.general.curve import MasterCurve
from workbench.model.parameters import Growth
from workbench.model.spectrum import UNIT_SIZE, Spectrum

if TYPE_CHECKING:
    from workbench.model.laws.general.law import IntegratedLaw

LogVelocity = Callable[[Floats], Floats]
"""ln g at ln k, with a row for each set of parameters."""

_DEGREE = 9  # of the polynomial over each doubling of the exponent
_NODES = np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)
_ROWS_AT_ONCE = 64


@dataclass(frozen=True)
class LoadShape:
    """The share of the time spent at each fraction of the peak; or, with none, a ramp."""

    key: bytes
    shares: Spectrum | None = field(compare=False)

    @classmethod
    def of(cls, shares: Spectrum) -> "LoadShape":
        return cls(shares.log_s.tobytes() + shares.log_w.tobytes(), shares)


HELD, RAMPED = LoadShape.of(UNIT_SIZE), LoadShape(b"", None)


def master_curve(
    law: "IntegratedLaw", shape: LoadShape, growth: Growth, derivatives: bool = False
) -> MasterCurve:
    """The curves of these parameters, for questions that have one more axis, that of the nodes."""
    given = [growth[key] for key in law.shape_keys]
    values = np.array(np.broadcast_arrays(*given) if law.extras else given, dtype=float)
    kept = _kept_one if values.ndim == 1 else _kept_many
    return kept(law, shape, values.tobytes(), values.shape[1:], derivatives)


def _curve(
    law: "IntegratedLaw", shape: LoadShape, held: bytes, axes: tuple[int, ...], derivatives: bool
) -> MasterCurve:
    sets, row = np.frombuffer(held).reshape(len(law.shape_keys), -1), 0
    if axes:
        sets, index = np.unique(sets, axis=1, return_inverse=True)
        row = index.reshape(*axes, 1)  # type: ignore[assignment]
    tabulate = _differenced if law.extras else _interpolated
    keys = law.shape_keys if derivatives else ()
    return MasterCurve(law.knots, tabulate(law, shape, sets, derivatives), row, keys)


_kept_one, _kept_many = lru_cache(maxsize=256)(_curve), lru_cache(maxsize=6)(_curve)


def _interpolated(
    law: "IntegratedLaw", shape: LoadShape, sets: Floats, derivatives: bool
) -> Floats:
    above = np.fmin(np.fmax(sets[0] - law.exponent.least, 2.0**-6), 2.0**14)
    mantissa, octave = np.frexp(above)
    basis = np.cos(np.arccos(4 * mantissa - 3)[:, None] * np.arange(_DEGREE + 1))
    if octave.size == 1:
        return basis @ _polynomials(law, shape, int(octave[0]))[: 1 + derivatives]
    tables = np.empty((1 + derivatives, len(basis), 2 * law.knots.size + 1))
    for each in set(octave.tolist()):
        own = octave == each
        tables[:, own] = basis[own] @ _polynomials(law, shape, each)[: len(tables)]
    return tables


@lru_cache(maxsize=256)
def _polynomials(law: "IntegratedLaw", shape: LoadShape, octave: int) -> Floats:
    """Chebyshev coefficients of the table, and of its derivative, up to the exponent 2^octave."""
    half_width = 2.0**octave / 4
    exponents = law.exponent.least + half_width * (3 + _NODES)
    chebyshev = np.polynomial.chebyshev  # NumPy loads it on first use
    values = chebyshev.chebfit(_NODES, _tabulated(law, shape, exponents[None]), _DEGREE)
    changes = np.vstack([chebyshev.chebder(values) / half_width, np.zeros_like(values[0])])
    return np.stack([values, changes])


def _differenced(law: "IntegratedLaw", shape: LoadShape, sets: Floats, derivatives: bool) -> Floats:
    if not derivatives:
        parts = np.array_split(sets, -(-sets.shape[1] // _ROWS_AT_ONCE), axis=1)
        return np.vstack([_tabulated(law, shape, part) for part in parts])[None]
    steps = 1e-4 * np.maximum(np.abs(sets), 0.1)
    moves = [sign * steps * unit[:, None] for unit in np.eye(len(sets)) for sign in (1, -1)]
    moved = np.hstack([sets, *(sets + move for move in moves)])
    table, *near = np.split(_tabulated(law, shape, moved), 1 + len(moves))
    changes = ((near[2 * i] - near[2 * i + 1]) / (2 * h[:, None]) for i, h in enumerate(steps))
    return np.stack([table, *changes])


def _tabulated(law: "IntegratedLaw", shape: LoadShape, sets: Floats) -> Floats:
    """A table of a `MasterCurve`, with a row for the parameters in each column of `sets`."""
    from scipy.interpolate import CubicSpline  # slow to load, and the power law needs none

    def log_velocity(log_k: Floats) -> Floats:
        growth = dict(zip(law.shape_keys, sets[..., None], strict=True))
        return law.log_velocity(log_k, growth) + np.zeros((sets.shape[1], 1))

    at_fracture, just_before = log_velocity(np.array([0.0, -1e-4])).T
    power = np.maximum(at_fracture - just_before, 0.0) / 1e-4
    log_scale = np.log1p(np.logaddexp(0.0, 3 * (power - 3)) / 3)  # of power - 2, kept above 1
    if shape.shares is None:
        log_scale += at_fracture - np.log1p(power)
        reached, x = _ramps(log_velocity, law.knots)
        rows = zip(reached, np.logaddexp(0.0, x + log_scale[:, None]), strict=True)
        damage = np.array([CubicSpline(np.r_[0, w], np.r_[0, d])(law.knots) for w, d in rows])
    else:
        averaged = _averaged(log_velocity, shape.shares)
        log_scale += averaged(np.zeros(1))[:, 0]
        damage = np.logaddexp(0.0, _held(averaged, law.knots) + log_scale[:, None])
    means = np.diff(damage) / np.diff(law.knots)
    # These limits keep each cubic rising. They act only at a sharp corner of a measured curve.
    least = np.minimum(np.c_[means[:, :1], means], np.c_[means, means[:, -1:]])
    rises = np.clip(CubicSpline(law.knots, damage, axis=1)(law.knots, 1), least / 3, least * 2)
    return np.c_[damage, rises, log_scale]


def _averaged(log_velocity: LogVelocity, shares: Spectrum) -> LogVelocity:
    """Over one cycle, in which a crack hardly grows."""

    def averaged(log_k: Floats) -> Floats:
        each = log_velocity((log_k[:, None] + shares.log_s).ravel())
        return log_sum(each.reshape(len(each), log_k.size, -1) + shares.log_w)[0]

    return averaged


def _held(log_velocity: LogVelocity, knots: Floats) -> Floats:
    """x at each knot: σ²t/B = ∫ k dk / g(k), from σ/S to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(knots)[:, None] / 2
    w = knots[:-1, None] + half * (1 + nodes)
    terms = np.log(half * weights) - 2 * w - log_velocity(-w.ravel()).reshape(-1, *w.shape)
    x = np.logaddexp.accumulate(log_sum(terms)[0], axis=1)
    return np.c_[np.full(len(x), -np.inf), x]


def _ramps(log_velocity: LogVelocity, knots: Floats) -> tuple[Floats, Floats]:
    """w and x = ln σ³/(Bσ̇) of ramps to fracture, which end near the knots and beyond the last.

    With y = ln(S_initial/S), a ramp is dy/d ln k = expit(ln S_initial³/(Bσ̇) + ln k·g(k) - 3y).
    That is never stiff, and y = w at k = 1.
    """
    aims = np.r_[knots, knots[-1] + 0.3, knots[-1] + 0.6]
    near = log_velocity(np.r_[-aims[1:], -aims[1:] - 1e-4]).reshape(-1, 2, aims.size - 1)
    power = np.maximum(near[:, 0] - near[:, 1], 0.0) / 1e-4
    guess = _held(log_velocity, aims)[:, 1:] + np.log1p(power.mean(axis=1, keepdims=True))
    log_pace = guess + 3 * aims[1:]

    # Steps of equal change in the argument, from where not even the slowest ramp has had effect.
    fine = -np.geomspace(60.0, 1e-5, 2000)
    argument = fine + log_velocity(fine)
    first = max(int(np.argmax((argument + log_pace[:, -1:]).max(axis=0) > -16)) - 1, 0)
    change = np.abs(np.diff(argument[:, first:])).max(axis=0) + 2 * np.diff(fine[first:])
    length = np.r_[0.0, np.cumsum(change)]
    steps = int(min(length[-1] / 0.5, 2000)) + 20
    edges = np.interp(np.linspace(0, length[-1], steps + 1), length, np.r_[fine[first:-1], 0.0])
    log_k = np.interp(np.arange(2 * steps + 1) / 2, np.arange(steps + 1), edges)
    against = -(log_k + log_velocity(log_k)).T[..., None]

    def slope(at: int, y: Floats) -> Floats:
        return 1 / (1 + np.exp(against[at] - log_pace + 3 * y))

    y = np.zeros_like(log_pace)
    with np.errstate(over="ignore"):
        for i, h in enumerate(np.diff(edges).tolist()):
            a = slope(2 * i, y)
            b = slope(2 * i + 1, y + h / 2 * a)
            c = slope(2 * i + 1, y + h / 2 * b)
            y = y + h / 6 * (a + 2 * (b + c) + slope(2 * i + 2, y + h * c))
    return y, log_pace - 3 * y
