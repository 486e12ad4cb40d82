"""The questions of a proof test (Evans and Wiederhorn). `ProofTest` documents their keywords."""

from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from workbench import digits
from workbench.errors import InputError, NoEstimateError
from workbench.findings import Finding
from workbench.model.arguments import amount, common_shape, target_risk
from workbench.model.arrays import Numeric
from workbench.model.geometry import Geometry
from workbench.model.growth import Survivor
from workbench.model.laws import LAWS
from workbench.model.loading import Hold, Inert
from workbench.model.loads import CONSTANT
from workbench.model.parameters import Parameters
from workbench.model.risk import log_required, log_risk_below
from workbench.model.roots import crossing
from workbench.prediction.duty import Duty
from workbench.prediction.exposure import ExposedFlaws
from workbench.prediction.life import life_in, life_unit, probability_in, stress_in
from workbench.prediction.population import Concurrent, Population
from workbench.prediction.proof_cycle import AT_PEAK, ProofLoad
from workbench.prediction.question import Question
from workbench.prediction.thickness import thickness_in

_FAR_BELOW = 0.9
_REACH = 20.0  # in ln MPa
_OF_THE_BROKEN = ("share_broken", "least_initial_strength")
_TYPICAL_UNLOADING = 1000.0  # MPa/s


@dataclass(frozen=True, eq=False)
class ProvenParts:
    """Parts of a `material` that have passed a `test`. `part` holds the keywords that name them."""

    material: Concurrent
    part: dict[str, Any]
    test: ProofLoad
    untested: Duty  # the new parts, under a stress applied at once
    temperature: float | None = None

    def under(self, test: ProofLoad) -> "ProvenParts":
        return replace(self, test=test)

    def duty(self, **service: Any) -> Duty:
        """The survivors in service; with no keywords, under a stress applied at once."""
        if taken := [name for name in service if name not in ("time", "cycles", "load", "life_in")]:
            raise InputError(
                f"This question takes no {taken[0]!r}. The part belongs in proof_test(...)."
            )
        given = any(value is not None for value in service.values())
        duty = Duty.asked(self.material, **service, **self.part) if given else self.untested
        return replace(duty, proven=self.test.survivor)


def guaranteed_strength(parts: ProvenParts) -> Question:
    return Question(
        title="Guaranteed strength",
        duty=parts.untested,
        scaled=lambda duty: duty.worst(parts.test.log_guarantee, "lower"),
        unit="MPa",
        side="lower",
        depends_on_size=False,
    )


def least_initial_strength(parts: ProvenParts) -> Question:
    def initial(p: Parameters) -> Numeric:
        return parts.test.survivor(p, AT_PEAK).log_initial[..., 0]

    return Question(
        title="Least initial strength that survives",
        duty=parts.untested,
        scaled=lambda duty: duty.worst(initial, "upper"),
        unit="MPa",
        side="upper",
        depends_on_size=False,
    )


def share_broken(parts: ProvenParts) -> Question:
    test, earlier = parts.test, parts.test.cycle.earlier

    def broken(flaws: ExposedFlaws) -> Numeric:
        p, log_s, served = flaws.model, flaws.spectrum.log_s, None
        if earlier is not None:  # as in the test itself, β is left out
            before = log_required(p.with_growth(beta=0.0), Hold(*earlier), log_s)
            served = Survivor(before, before)
        risk = log_risk_below(p, test.survivor(p, log_s).log_initial, flaws.spectrum, served)
        if flaws.calibration is None:
            return risk
        loading = test.cycle if test.grows_cracks else Inert(test.stress)
        return risk + flaws.calibration.log_quotient(test.in_environment(p), loading)

    return Question(
        title="Share broken",
        duty=parts.untested,
        scaled=lambda duty: reduce(np.logaddexp, map(broken, duty.flaws)),
        unit="probability",
        side="upper",
    )


def least_life(
    parts: ProvenParts,
    tolerance: float = 1e-11,
    /,
    *,
    stress: Numeric = None,
    unit: str = "s",
    **service: Any,
) -> Question:
    """The life of the weakest survivor: eq. 6, with the term that eq. 5 drops.

    `tolerance` is that of the search, in the logarithm of the strength.
    """
    duty, test = parts.duty(life_in=life_unit(unit), **service), parts.test
    stress, log_count = amount("stress", duty.peak_stress(stress)), np.log(duty.per_second)

    def needed(p: Parameters, log_life: Numeric) -> Numeric:
        return log_required(p, duty.loading(stress, np.exp(log_life - log_count)), AT_PEAK)[..., 0]

    def lasts(p: Parameters) -> Numeric:
        left, start = test.log_guarantee(p), 12.0
        if duty.load is CONSTANT:
            guess = LAWS[p.law].guess_log_life(p, np.log(stress), left)
            start = np.fmin(np.fmax(guess, -600.0), 600.0) + log_count
        found = crossing(lambda x: needed(p, x) - left, start, step=8.0, tolerance=tolerance)
        return np.where((needed(p, -600.0) >= left) | duty.pulls_far_side, -np.inf, found)

    def margin(other: Duty, log_life: float) -> Numeric:
        return other.worst(lambda p: needed(p, log_life) - test.log_guarantee(p), "upper")

    return Question(
        title="Least life",
        duty=duty,
        scaled=lambda other: other.worst(lasts, "lower"),
        unit=unit,
        side="lower",
        depends_on_size=False,
        span=lambda life: life / duty.per_second,
        stress=stress,
        margin=margin,
    )


def failure_probability(parts: ProvenParts, *, stress: Numeric = None, **service: Any) -> Question:
    asked = probability_in(parts.duty(**service), stress)
    return replace(asked, title="Failure probability after proof")


def life(
    parts: ProvenParts,
    *,
    stress: Numeric = None,
    probability: Numeric,
    unit: str = "s",
    **service: Any,
) -> Question:
    duty = parts.duty(life_in=life_unit(unit), **service)
    return replace(life_in(duty, stress, target_risk(probability), unit), title="Life after proof")


def allowable_stress(parts: ProvenParts, *, probability: Numeric, **service: Any) -> Question:
    asked = stress_in(parts.duty(**service), target_risk(probability))
    return replace(asked, title="Allowable stress after proof")


def required_stress(
    parts: ProvenParts, *, stress: Numeric = None, probability: Numeric = 0.0, **service: Any
) -> Question:
    duty, target = replace(parts.duty(**service), proven=None), target_risk(probability, zero=True)
    stress, time, test = amount("stress", duty.peak_stress(stress)), duty.time, parts.test
    common_shape(stress=stress, time=time, probability=target)
    tolerance = 1e-3 if test.cycle.rough else 1e-11
    least = -np.inf if test.cycle.earlier is None else np.log(test.cycle.earlier[0])
    if time is not None and np.any(time == np.inf):
        _require_end_of_ageing(duty)

    def at(x: Numeric) -> ProofLoad:
        return test.changed(stress=np.exp(x))

    def needed(p: Parameters) -> Numeric:
        return log_required(p, duty.loading(stress, time), AT_PEAK)[..., 0]

    def for_no_failure(p: Parameters) -> Numeric:
        wanted = needed(p)
        start = np.clip(wanted, -_REACH, _REACH)
        found = crossing(lambda x: at(x).log_guarantee(p) - wanted, start, step=0.1, slope=1.0)
        return found + (np.inf if duty.pulls_far_side else 0.0)

    def hopeless(other: Duty) -> Numeric:
        """Where cracks grow under no stress, a long enough service breaks every part."""
        return other.worst(lambda p: needed(p) - LAWS[p.law].deepest, "upper") > np.log(stress)

    def scaled(other: Duty) -> Numeric:
        none_may_fail, endless = target == -np.inf, hopeless(other)
        found = other.worst(for_no_failure, "upper") if np.any(none_may_fail) else np.nan
        if not np.all(none_may_fail):
            safe_as_made = other.log_risk(stress, time) <= target
            settled = none_may_fail | safe_as_made | endless

            def spare(x: Numeric) -> Numeric:
                after = replace(other, proven=at(x).survivor).log_risk(stress, time)
                return np.where(settled, 0.0, target - after)

            start = np.clip(other.worst(needed, "upper"), -_REACH, _REACH) - 0.01
            likely = crossing(spare, start, step=0.1, reach=_REACH, tolerance=tolerance)
            found = np.where(none_may_fail, found, np.where(safe_as_made, -np.inf, likely))
        return np.maximum(np.where(endless, np.inf, found), least)

    def excess(other: Duty, log_proof: float) -> Numeric:
        tested = at(max(min(log_proof, _REACH), least))
        if np.all(endless := hopeless(other)):
            return np.full(np.shape(endless), np.inf)
        if target == -np.inf:
            return other.worst(lambda p: needed(p) - tested.log_guarantee(p), "upper")
        return np.log(stress) - replace(other, proven=tested.survivor).log_stress(time, target)

    def risk_at(x: float) -> Question:
        return probability_in(replace(duty, proven=at(max(x, least)).survivor), stress)

    return Question(
        title="Proof stress needed",
        duty=duty,
        scaled=scaled,
        unit="MPa",
        side="upper",
        span=lambda _: duty.span(stress, time),
        stress=stress,
        risk_at=None if np.all(target == -np.inf) else risk_at,
        target=target,
        margin=excess,
    )


def required_thickness(
    parts: ProvenParts, *, pressure: float, probability: float, **service: Any
) -> Question:
    """Of a window that is tested at the same proof stress, whatever its thickness."""

    def duty_of(window: Geometry) -> Duty:
        part: dict[str, Any] = parts.part | {"geometry": window}
        untested = Duty.asked(parts.material, **part)
        return replace(parts, part=part, untested=untested).duty(**service)

    asked = thickness_in(duty_of, parts.part.get("geometry"), pressure, probability)
    return replace(asked, title="Thickness needed after proof")


def _require_end_of_ageing(duty: Duty) -> None:
    if not all(each.model.beta for each in duty.flaws) or duty.load is not CONSTANT:
        raise NoEstimateError(
            "No proof stress makes a part last for unlimited time, since its cracks never stop "
            "growing. That takes a threshold β and a constant stress. Give a finite time."
        )


def with_lead(question: Question, name: str, test: ProofLoad) -> Question:
    """A small N threatens the survivors in service, and a small B while they are unloaded.

    The estimate may show no sign of the second, although the data allow it.
    """
    if test.B is not None and test.N is None and test.grows_cracks:
        return replace(question, needs_own_law=True)
    if test.cycle.unload_rate == np.inf or test.B is not None or name in _OF_THE_BROKEN:
        return question
    return replace(question, lead=lambda p: LAWS[p.law].log_slowness_at_fracture(p))


def voids_guarantee(parts: ProvenParts) -> bool:
    return bool(guaranteed_strength(parts).value() < _FAR_BELOW * parts.test.stress)


def grows_in_time(test: ProofLoad, population: Population) -> bool:
    """Whether it is known how this population's cracks would grow during the test."""
    in_service = not population.why_no_lifetime and population.law.runs_on_time
    return not test.is_inert and (test.N is not None or in_service)


def findings_of(parts: ProvenParts) -> tuple[Finding, ...]:
    """What can void the test. Without a proof stress, only what holds for any."""
    test, stress, found = parts.test, parts.test.stress, []
    if test.cycle.unload_rate == np.inf and not test.is_inert:
        text = "Unloading is taken as instant. Cracks grow while a real load falls"
        if stress is not None and all(grows_in_time(test, p) for p in parts.material.populations):
            real = parts.under(test.changed(unload_rate=_TYPICAL_UNLOADING))
            left = digits.number(guaranteed_strength(real).value())
            text += f": at {_TYPICAL_UNLOADING:g} MPa/s the guaranteed strength is {left} MPa"
        remedy, condition = "Give the unloading rate.", "no crack grows during unloading"
        found.append(Finding("instant-unloading", "caution", f"{text}.", remedy, condition))
    if stress is not None and voids_guarantee(parts):
        text = (
            "Cracks grow during unloading, so the guaranteed strength is "
            f"{digits.number(guaranteed_strength(parts).value())} MPa, far below the proof stress "
            f"of {digits.number(stress)} MPa."
        )
        remedy = "Unload faster, or test where cracks grow less."
        found.append(Finding("guarantee-void", "caution", text, remedy))
    for p in (each.model for each in parts.untested.flaws):
        if (limit := weakening_limit(test, p)) is not None and p.m >= limit:
            text = (
                f"m = {digits.number(p.m)} is not below N − 2 = {digits.number(limit)}, so crack "
                "growth in the test can leave the survivors weaker than untested parts."
            )
            found.append(Finding("survivors-weaker", "caution", text))
        if stress is not None and p.beta * test.cycle.duration > 1e-3:
            text = (
                "The test is long enough for β to relax the crack tips, which is left out. The "
                "guaranteed strength may be lower."
            )
            found.append(Finding("relaxation-in-test", "caution", text))
    return tuple(dict.fromkeys(found))


def weakening_limit(test: ProofLoad, p: Parameters) -> float | None:
    """N - 2 in the test: from this m on, survivors can be weaker than untested parts.

    None if no crack grows, or not by a power law, or if m is not the slope of a Weibull line.
    """
    there = test.in_environment(p) if test.grows_cracks else None
    if there is None or p.tail or not (law := LAWS[there.law]).is_power:
        return None
    return float(there["N"] - law.exponent.least)


QUESTIONS = (
    guaranteed_strength,
    least_initial_strength,
    share_broken,
    least_life,
    failure_probability,
    life,
    allowable_stress,
    required_stress,
    required_thickness,
)
