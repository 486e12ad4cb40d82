"""The master curve of one shape of load: the strength that a flaw needs, against the exposure.

For any velocity law, the *weakening* w = ln(S/σ) depends only on x = ln(σ²τ/B), where τ is the
time under load. The curve is held as the *damage* ψ = ln(1 + c·eˣ) against w, with the scale c
that makes it nearly straight under a power law. It is a cubic spline, so its second derivative is
continuous, as a Newton search on the likelihood needs.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from workbench.model.arrays import Floats, Integers, Numeric

_SOFTNESS = 3.0
_CLOSE = 1e-5  # in ψ: nearer than this, a difference is taken from the slope


def graded_knots(count: int) -> Floats:
    """Weakenings up to S/σ = 400, closest near 0, where a steep law changes fastest."""
    return 0.02 * np.sinh(np.linspace(0.0, np.arcsinh(6.0 / 0.02), count))


class Weakening(NamedTuple):
    """w and dw/dx, with the derivatives of both: by "x", and by each of the law's keys."""

    value: Floats
    slope: Floats
    derivatives: dict[str, tuple[Floats, Floats]]


class _Place(NamedTuple):
    """A cell among all rows, how far into it, and how far beyond the curve's end."""

    cell: Integers
    offset: Floats
    outside: Floats


@dataclass(frozen=True, eq=False)
class MasterCurve:
    """One spline for each set of parameters. Past either end it runs straight.

    Attributes
    ----------
    tables
        The curves, then their derivatives by each of the `keys`. Each has a row for each set of
        parameters: ψ at the `knots`, then dψ/dw there, then ln c.
    row
        Which row each element of a question takes. It broadcasts with the question.
    """

    knots: Floats
    tables: Floats
    row: Numeric
    keys: tuple[str, ...]

    def weakening(self, x: Numeric, derivatives: bool = False) -> Weakening:
        """What the exposure x takes from the flaw that it just breaks."""
        z = self._scaled(x)
        small = np.exp(-np.abs(z))
        share = np.where(z > 0, 1.0, small) / (1 + small)
        straight, place, rise, bend = self._inverse(np.maximum(z, 0.0) + np.log1p(small))
        value, eased, easing = self._eased(straight)
        slope, found = share / rise, {}
        if derivatives:
            spread = slope * (1 - share)
            found["x"] = slope, spread - slope**2 * bend / rise
            for table, key in enumerate(self.keys, start=1):
                d_damage, d_rise = self._spline(table, place)
                d_scale = self._log_scales[table]
                d_value = slope * d_scale - d_damage / rise
                found[key] = d_value, spread * d_scale - slope * (bend * d_value + d_rise) / rise
        if value is straight:
            return Weakening(value, slope, found)
        found = {key: (a * eased, b * eased + a * slope * easing) for key, (a, b) in found.items()}
        return Weakening(value, slope * eased, found)

    def exposure(self, weakening: Floats) -> Floats:
        """The x that just breaks a flaw with this w, which is above 0."""
        damage = self._damage(weakening)[0]
        return damage + np.log(-np.expm1(-damage)) - self._log_scales[0]

    def weakening_of(self, y: Floats) -> tuple[Floats, Floats]:
        """Roughly, w and d ln S/d ln σ of the flaw with y = ln(S²τ/B), which is x + 2w."""
        y = y + self._log_scales[0]
        weakening = np.zeros(np.shape(y))
        for _ in range(5):  # Newton's steps on a concave curve, so they never overshoot
            damage, rise = self._spline(0, self._place(weakening))
            weakening = np.maximum(weakening + (y - damage - 2 * weakening) / (rise + 2), 0.0)
        return weakening, np.where(weakening > 0, 1 + 2 / rise, 1.0)

    def rough_exposure(self, weakening: Numeric) -> list[Numeric]:
        """ψ - ln c, which is x once cracks have grown; its slope; its derivative by each key."""
        place = self._place(weakening)
        found = [self._spline(table, place) for table in range(len(self.tables))]
        x, *changes = (each[0] - scale for each, scale in zip(found, self._log_scales, strict=True))
        return [x, found[0][1], *changes]

    def last_exposure(self) -> list[Numeric]:
        """x at the end of the curve, and its derivative by each key."""
        top, *changes = self.tables[:, self.row, self.knots.size - 1]
        share, (scale, *d_scales) = -np.expm1(-top), self._log_scales
        by_keys = (change / share - d for change, d in zip(changes, d_scales, strict=True))
        return [top + np.log(share) - scale, *by_keys]

    def before(self, weakening: Floats, x: Numeric) -> Floats:
        """w before the exposure x, of the flaw that has this w after it."""
        return self._undone(np.logaddexp(self._damage(weakening)[0], self._scaled(x)))

    def after(self, weakening: Floats, x: Numeric) -> Floats:
        """w after the exposure x. Where the flaw breaks on the way, it is below 0."""
        damage = self._damage(weakening)[0]
        return self._undone(
            damage + np.log(-np.expm1(np.minimum(self._scaled(x) - damage, -1e-300)))
        )

    def gap_before(
        self, weakening: Floats, x: Numeric
    ) -> tuple[Floats, Callable[[Floats], Floats]]:
        """`before`, and what ln of the gap in w to a stronger flaw was, from what it is after.

        Cracks that end far apart began very close, so a small gap is never found by subtracting.
        """
        later, later_rise = self._damage(weakening)
        damage = np.logaddexp(later, self._scaled(x))
        straight, _, rise, _ = self._inverse(damage)
        earlier, eased, _ = self._eased(straight)
        log_later_rise, log_gain, fading = np.log(later_rise), np.log(eased / rise), later - damage

        def narrowed(log_gap: Floats) -> Floats:
            log_lead = log_gap + log_later_rise
            if log_lead.max() > -20:
                apart = self._damage(weakening + np.exp(log_gap))[0] - later
                log_lead = np.where(apart > _CLOSE, apart + np.log(-np.expm1(-apart)), log_lead)
            log_lead = log_lead + fading
            if log_lead.max() < -20:
                return log_lead + log_gain
            apart = np.logaddexp(0.0, log_lead)
            gap = self._undone(damage + apart) - earlier
            return np.where(apart > _CLOSE, np.log(gap), log_lead + log_gain)

        return earlier, narrowed

    def _scaled(self, x: Numeric) -> Numeric:
        return np.minimum(x + self._log_scales[0], 1e6)

    def _undone(self, damage: Floats) -> Floats:
        return self._eased(self._inverse(damage)[0])[0]

    def _damage(self, weakening: Floats) -> tuple[Floats, Floats]:
        """ψ and dψ/dw. It undoes `_eased`."""
        if not weakening.max(initial=0.0) > self.knots[-1]:
            return self._spline(0, self._place(weakening))
        beyond = np.clip((weakening - self.knots[-1]) / _SOFTNESS, 0.0, 100.0)
        straight = weakening + _SOFTNESS * (np.sinh(beyond) - beyond)
        damage, rise = self._spline(0, self._place(straight))
        return damage, rise * np.cosh(beyond)

    def _eased(self, straight: Floats) -> tuple[Floats, Numeric, Numeric]:
        """w, with two derivatives, from where the curve's straight continuation would put it.

        If cracks grow under no stress, a long exposure breaks any flaw, and w is infinite. Here it
        stays finite, and keeps rising, so that a search can find its way back.
        """
        if not straight.max(initial=0.0) > self.knots[-1]:
            return straight, 1.0, 0.0
        beyond = np.clip((straight - self.knots[-1]) / _SOFTNESS, 0.0, 1e100)
        eased = 1 / np.hypot(1.0, beyond)
        value = np.minimum(straight, self.knots[-1]) + _SOFTNESS * np.arcsinh(beyond)
        return value, eased, -beyond * eased**3 / _SOFTNESS

    def _place(self, weakening: Numeric) -> _Place:
        inside = np.minimum(np.maximum(weakening, 0.0), self.knots[-1])
        cell = self.knots[1:-1].searchsorted(inside)
        return _Place(cell + self._first_cell, inside - self.knots[cell], weakening - inside)

    def _spline(self, table: int, place: _Place) -> tuple[Floats, Floats]:
        """The value and the slope."""
        (a, b, c, d), offset = self._cubics[table].take(place.cell, axis=1), place.offset
        cubic = d * offset
        quadratic = c + cubic
        linear = b + offset * quadratic
        rise = linear + offset * (quadratic + cubic)
        return a + offset * linear + rise * place.outside, rise

    def _inverse(self, damage: Floats) -> tuple[Floats, _Place, Floats, Floats]:
        """Where ψ has this value, and its first two derivatives there."""
        inside, cells = np.minimum(np.maximum(damage, 0.0), self._top), self.knots.size - 1
        if self.tables.shape[1] == 1:
            own = cell = self._cubics[0, 0, 1:].searchsorted(inside)
        else:
            cell = self._keys.searchsorted(inside / self._top + 2 * self.row)
            own = np.minimum(np.maximum(cell - self._first_cell - 1, 0), cells - 1)
            cell = own + self._first_cell
        a, b, c, d = self._cubics[0].take(cell, axis=1)
        wanted, twice_c, thrice_d = inside - a, 2 * c, 3 * d
        offset = 2 * wanted / (b + np.sqrt(np.abs(b * b + 4 * c * wanted)))  # of the parabola
        for _ in range(2):
            miss = offset * (b + offset * (c + offset * d)) - wanted
            offset = offset - miss / (b + offset * (twice_c + thrice_d * offset))
        curving = thrice_d * offset
        rise = b + offset * (twice_c + curving)
        outside = (damage - inside) / rise
        bend = (twice_c + 2 * curving) * (outside == 0)
        return self.knots[own] + offset + outside, _Place(cell, offset, outside), rise, bend

    @cached_property
    def _cubics(self) -> Floats:
        """For each table, the four coefficients of every cell of every row."""
        count, width = self.knots.size, self.knots[1:] - self.knots[:-1]
        values, rises = self.tables[..., :count], self.tables[..., count:-1]
        mean, first = (values[..., 1:] - values[..., :-1]) / width, rises[..., :-1]
        excess = first + rises[..., 1:] - 2 * mean
        cubics = (values[..., :-1], first, (mean - first - excess) / width, excess / width**2)
        return np.concatenate(cubics, axis=1).reshape(len(self.tables), 4, -1)

    @cached_property
    def _log_scales(self) -> Numeric:
        return self.tables[:, self.row, -1]

    @cached_property
    def _top(self) -> Numeric:
        return self.tables[0, self.row, self.knots.size - 1]

    @cached_property
    def _first_cell(self) -> Numeric:
        return self.row * (self.knots.size - 1)

    @cached_property
    def _keys(self) -> Floats:
        """Where the cells of all rows begin, in one rising sequence: one search serves them all."""
        damage = self.tables[0, :, : self.knots.size]
        return (damage[:, :-1] / damage[:, -1:] + 2 * np.arange(len(damage))[:, None]).ravel()
