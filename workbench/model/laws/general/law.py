"""A law that is given by its velocity alone, and is integrated numerically under every load."""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import cache, cached_property, lru_cache, partial, reduce

import numpy as np

from workbench import digits
from workbench.findings import Finding
from workbench.model.arrays import Floats, Numeric, log_sum
from workbench.model.growth import AGES, Derivatives, Law, RequiredStrength, Survivor, per_node
from workbench.model.laws.general.curve import MasterCurve, graded_knots
from workbench.model.laws.general.stairs import Check, Pace, course_of, rough_proof, staircase
from workbench.model.laws.general.tables import HELD, RAMPED, LoadShape, master_curve
from workbench.model.laws.general.walk import Walk, WalkedSurvivor
from workbench.model.loading import Cycling, Loading, ProofCycle, Ramp, Repeated, Stepped
from workbench.model.parameters import Growth, Parameters
from workbench.model.spectrum import Spectrum

_DIFFERENCE = 1e-3
_NO_STRESS = -100.0  # ln k


class IntegratedLaw(Law):
    """Declare the parameters and `log_velocity`, and everything else follows.

    A crack's strength S falls as dS/dt = -S³ g(k)/B, where k = σ/S = K/K_Ic and B is the law's
    `constant`, in MPa²·s. The crack velocity is v = 2 (K_Ic/Y)² g(k)/B. A law with `extras` is
    tabulated anew for each value of them, which is far slower.
    """

    knots = graded_knots(160)
    deepest = float(knots[-1])
    fineness = 1  # so many times the usual stairs on a slope
    crack: tuple[float, float] | None = None  # K_Ic and Y, if the law rests on them

    @abstractmethod
    def log_velocity(self, log_k: Floats, growth: Growth) -> Floats:
        """ln g at k = exp(log_k), from the exponent and the extras. It must not fall as k rises."""

    @cached_property
    def shape_keys(self) -> tuple[str, ...]:
        """The keys of the parameters that `log_velocity` takes."""
        return tuple(each.key for each in (self.exponent, *self.extras))

    def required_strength(
        self, loading: Loading, p: Parameters, log_s: Floats, derivatives: bool = False
    ) -> RequiredStrength:
        if isinstance(loading, Repeated) and (derivatives or isinstance(loading, Stepped)):
            return self._in_history(loading, p, log_s, derivatives)
        if isinstance(loading, Repeated | ProofCycle):
            return RequiredStrength(self._walk(loading, p, log_s).required())
        log_stress = per_node(loading.log_stress) + log_s
        with np.errstate(invalid="ignore"):
            x = 2 * log_stress + per_node(_log_time(loading) - p[self.constant.key])
        x = np.fmax(x, -1e4)  # no stress, even for ever, breaks nothing

        def solved(curve: MasterCurve) -> list[Numeric]:
            found = curve.weakening(x, derivatives)
            return [
                found.value,
                found.slope,
                *(d for two in found.derivatives.values() for d in two),
            ]

        weakening, slope, *rest = self._by_shape(loading, p.growth, derivatives, solved)
        # A ramp measures its stress, and σ²τ rises with its cube; the others measure τ itself.
        direct, order = (1.0, 3.0) if isinstance(loading, Ramp) else (0.0, 1.0)
        result = RequiredStrength(log_stress + weakening, direct + order * slope)
        if derivatives:
            result.derivatives[self.constant.key] = -rest[0], -order * rest[1]
            for key, value, d_slope in zip(self.shape_keys, rest[2::2], rest[3::2], strict=True):
                result.derivatives[key] = value, order * d_slope
        return result

    def survivor(self, loading: Loading, p: Parameters, log_s: Floats) -> Survivor:
        return WalkedSurvivor(self._walk(loading, p, log_s, to_end=True))

    def resumed(
        self, so_far: Loading, more: Numeric, p: Parameters, log_s: Floats
    ) -> tuple[Survivor, Floats]:
        if isinstance(so_far, Repeated):
            return super().resumed(so_far, more, p, log_s)
        needed = self.required_strength(so_far.lasting(more), p, log_s)
        return self.survivor(so_far, p, log_s), needed.log_strength

    def log_constant(
        self, weakening: Numeric, loading: Loading, growth: Growth
    ) -> tuple[Numeric, Derivatives]:
        def solved(curve: MasterCurve) -> list[Numeric]:
            return curve.rough_exposure(np.asarray(weakening)[..., None])

        x, *changes = (each[..., 0] for each in self._by_shape(loading, growth, True, solved))
        keys = ("weakening", *self.shape_keys)
        derivatives = {key: -change for key, change in zip(keys, changes, strict=True)}
        return 2 * loading.log_stress + _log_time(loading) - x, derivatives

    def least_log_constant(self, loading: Loading, growth: Growth) -> tuple[Numeric, Derivatives]:
        found = self._by_shape(loading, growth, True, MasterCurve.last_exposure)
        x, *changes = (each[..., 0] if np.ndim(each) else each for each in found)
        derivatives = {key: -change for key, change in zip(self.shape_keys, changes, strict=True)}
        return 2 * loading.log_stress + _log_time(loading) - x, derivatives

    def log_slowness_at_fracture(self, p: Parameters) -> Numeric:
        return p[self.constant.key] - self.log_velocity(np.zeros(()), p.growth)

    def guess_log_life(self, p: Parameters, log_stress: Numeric, log_strength: Numeric) -> Numeric:
        weakening = np.maximum(log_strength - log_stress, 1e-3)[..., None]
        x = master_curve(self, HELD, p.growth).exposure(weakening)[..., 0]
        return x - 2 * log_stress + p[self.constant.key]

    def guess_log_stress(
        self, p: Parameters, spectrum: Spectrum, time: Numeric, target: Numeric, proven: Numeric
    ) -> tuple[Numeric, Numeric]:
        """That which, held for this time, breaks the flaw that decides the inert strength."""
        strength, slope = super().guess_log_stress(p, spectrum, time, target, proven)
        log_time = np.log(np.minimum(time, AGES)) - p[self.constant.key]
        curve = master_curve(self, HELD, p.growth)
        weakening, gain = curve.weakening_of(np.asarray(2 * strength + log_time)[..., None])
        return strength - weakening[..., 0], slope * gain[..., 0]

    def doubts(
        self, p: Parameters, log_stress: float, log_strength: float, time: float
    ) -> list[Finding]:
        """If cracks grow under no stress, then after a time no strength exceeds √(B/(2 g(0) t))."""
        at_rest = float(self.log_velocity(np.array(_NO_STRESS), p.growth))
        log_ceiling = (p[self.constant.key] - at_rest - math.log(2 * time)) / 2
        if log_strength < log_ceiling - math.log(2):
            return []
        ceiling = digits.number(math.exp(log_ceiling), 2)
        limit = "" if p.asymptotic or time == math.inf else f" above {ceiling} MPa"
        message = (
            f"Under the {self.title} cracks grow even with no stress, which in this time leaves no "
            f"strength{limit}. That governs this answer. Real cracks stop at a low stress, so it "
            "may be far too cautious."
        )
        remedy = "Test at lower stresses, or measure slow crack velocities."
        return [Finding("growth-at-rest", "caution", message, remedy)]

    def _walk(self, loading: Loading, p: Parameters, log_s: Floats, to_end: bool = False) -> Walk:
        pace = Pace(per_node(self.log_slowness_at_fracture(p)), self.fineness)
        curve_of = cache(lambda shape: master_curve(self, shape, p.growth))
        walk = partial(Walk, curve_of=curve_of, log_constant=per_node(p[self.constant.key]))
        if isinstance(loading, ProofCycle) and loading.rough:
            whole, end = rough_proof(loading, log_s, pace)
            return walk([*whole, Check(walk(end).weakest_left())])
        return walk(staircase(loading, log_s, pace, to_end))

    def _in_history(
        self, loading: Repeated, p: Parameters, log_s: Floats, derivatives: bool
    ) -> RequiredStrength:
        """With the slope by ln of the time. Its derivatives are central differences."""
        level, rise, shapes = course_of(loading.course).ending(loading.time)
        level = np.maximum(level, 1e-30)
        log_end = per_node(loading.log_stress + np.log(level)) + log_s
        growth = {key: per_node(p[key]) for key in self.shape_keys}
        log_speed: Numeric = 0.0
        for shape, acts in shapes:
            assert shape.shares is not None
            terms = self.log_velocity(shape.shares.log_s, growth) + shape.shares.log_w
            log_speed = np.where(acts, log_sum(terms)[0], log_speed)
        strength, gain = self._walk(loading, p, log_s).required_and_gain(log_end)
        # The flaw that breaks now has S = σ: a moment later, it needs that much more.
        pace = np.exp(2 * log_end + per_node(log_speed - p[self.constant.key]))
        pace = np.maximum(pace + per_node(rise / level), 0.0)
        result = RequiredStrength(strength, gain * pace * per_node(loading.time))
        for key in (*self.shape_keys, self.constant.key) if derivatives else ():
            more, less = (
                self._in_history(loading, p.with_growth(**{key: p[key] + h}), log_s, False)
                for h in (_DIFFERENCE, -_DIFFERENCE)
            )
            result.derivatives[key] = (
                (more.log_strength - less.log_strength) / (2 * _DIFFERENCE),
                (more.slope - less.slope) / (2 * _DIFFERENCE),
            )
        return result

    def _by_shape(
        self,
        loading: Loading,
        growth: Growth,
        derivatives: bool,
        solved: Callable[[MasterCurve], list[Numeric]],
    ) -> list[Numeric]:
        """Specimens that were cycled in different ways each take the results of their own curve."""
        shapes: tuple[tuple[LoadShape, Numeric], ...] = ((HELD, True),)
        if isinstance(loading, Cycling):
            shapes = _waveform_shapes(loading.waveform)
        elif isinstance(loading, Ramp):
            shapes = ((RAMPED, True),)
        found = [(solved(master_curve(self, s, growth, derivatives)), own) for s, own in shapes]
        return reduce(
            lambda so_far, new: [
                np.where(new[1], *two) for two in zip(new[0], so_far, strict=True)
            ],
            found[1:],
            found[0][0],
        )


def _log_time(loading: Loading) -> Numeric:
    with np.errstate(divide="ignore"):
        return np.log(loading.duration)


@lru_cache(maxsize=64)
def _waveform_shapes(waveform: Spectrum) -> tuple[tuple[LoadShape, Numeric], ...]:
    """Each distinct waveform of a stack, and which rows have it."""
    if waveform.log_s.ndim == 1:
        return ((LoadShape.of(waveform), True),)
    rows = [LoadShape.of(waveform.take(row)) for row in range(len(waveform.log_s))]
    return tuple(
        (shape, np.array([[each == shape] for each in rows])) for shape in dict.fromkeys(rows)
    )
