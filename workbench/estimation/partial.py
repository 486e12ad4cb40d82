"""Fits of tests that say too little for a material: each gives what they do say, and no model."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from workbench import digits
from workbench.errors import InputError, NoEstimateError
from workbench.estimation.choices import Choices
from workbench.estimation.intervals import INTERVAL_KINDS, IntervalKind
from workbench.estimation.quantities import quantities, symbol_of, unit_of
from workbench.estimation.result import Fit, Intervals, checked_confidence
from workbench.estimation.sample import CYCLIC, INERT, LOAD_UP, Sample
from workbench.findings import Finding
from workbench.model.laws import LAWS
from workbench.model.parameters import Parameters

Estimate = Callable[[Sample, Choices], Fit]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class PartialFit(Fit):
    """The first of `unidentified` says why nothing can be predicted from it."""

    own_units: Mapping[str, str]

    @property
    def reason(self) -> str:
        return next(iter(self.unidentified.values()))

    @property
    def units(self) -> dict[str, str]:
        return dict(self.own_units)

    @property
    def unbiased_modulus(self) -> None:
        return None

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return self.sample.findings

    def level(self, temperature: float | str | None = None) -> str:
        raise NoEstimateError(self.reason)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class OneWeibullFit(PartialFit):
    """A Weibull law of something that is no inert strength. `plain` has fitted it as if it were."""

    plain: Fit

    def interval_kind(self, name: str | None = None, derived: bool = False) -> IntervalKind:
        if derived:
            raise NoEstimateError(self.reason)
        return self.plain.interval_kind(name)

    def intervals(self, confidence: float = 0.9, **asked: Any) -> Intervals:
        found = self.plain.intervals(confidence, **asked)
        limits = dict(zip(self.params, (found["m"], found["sigma_theta"]), strict=True))
        return Intervals(limits, found.confidence, found.kind, found.notes)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class UnbrokenFit(PartialFit):
    """No fracture, and m given. `risks` holds, for each scale, the ln H of all tests if it is 1."""

    risks: Mapping[str, float]

    def interval_kind(self, name: str | None = None, derived: bool = False) -> IntervalKind:
        if derived:
            raise NoEstimateError(self.reason)
        if name not in (None, "exact"):
            raise InputError(f"{name} intervals do not suit this fit. No specimen broke.")
        return INTERVAL_KINDS["exact"]

    def intervals(self, confidence: float = 0.9, *, kind: str | None = None, **_: Any) -> Intervals:
        confidence, m = checked_confidence(confidence), self.params["m"]
        limits = {
            name: (_least_scale(risk, m, (1 + confidence) / 2), None)
            for name, risk in self.risks.items()
        }
        return Intervals(limits, confidence, self.interval_kind(kind).name)


def lives_at_one_stress(sample: Sample, choices: Choices, estimate: Estimate) -> Fit:
    """The Weibull shape and scale of the life."""
    law = LAWS[choices.law]
    N, shape = law.exponent.name, ", m/(N-2)," if law.is_power else ""
    reason = (
        f"{N} is not identified, nor is m: lives at one stress give only their own Weibull "
        f"shape{shape} and scale. Add inert strengths or a second stress, or fix m or {N}."
    )
    units = {"life_shape": "", "life_scale": "cycles" if sample.tests == (CYCLIC,) else "s"}
    lives = replace(sample, stress=sample.measured)
    return _one_weibull(sample, lives, choices, estimate, units, reason)


def strengths_at_one_life(sample: Sample, choices: Choices, estimate: Estimate) -> Fit:
    """The Weibull modulus and scale of the stress that lasts that life, from passes and fails."""
    law = LAWS[choices.law]
    N, modulus = law.exponent.name, " mN/(N-2)" if law.is_power else ""
    reason = (
        f"{N} is not identified, nor is m: tests that pass or fail at one life give only the "
        f"strength that lasts that long, with its modulus{modulus}. Add the life of each fracture "
        f"or inert strengths, or fix m or {N}."
    )
    state = np.where(sample.failed, LOAD_UP, sample.state)  # its strength was below its stress
    strengths = replace(sample, state=state, survived=np.full(len(sample), np.nan))
    units = {"fatigue_modulus": "", "fatigue_strength": "MPa"}
    return _one_weibull(sample, strengths, choices, estimate, units, reason)


def _one_weibull(
    sample: Sample,
    as_strengths: Sample,
    choices: Choices,
    estimate: Estimate,
    units: dict[str, str],
    reason: str,
) -> Fit:
    inert, notes = np.full_like(sample.test, INERT), []
    bare = replace(as_strengths, test=inert, sizes=None, shapes=(("", None),))
    if np.ptp(sample.size):
        notes.append("The specimens differ in size. Without m they are taken as alike.")
    plain = estimate(bare, Choices())
    law = LAWS[choices.law]
    return OneWeibullFit(
        method="mle",
        params=dict(zip(units, (plain.params["m"], plain.params["sigma_theta"]), strict=True)),
        sample=sample,
        choices=choices,
        models={},
        law=law.name,
        log_likelihood=plain.log_likelihood,
        unidentified=dict.fromkeys(("m", law.exponent.name), reason),
        notes=tuple(notes),
        own_units=units,
        plain=plain,
    )


def without_fracture(sample: Sample, choices: Choices) -> Fit:
    """The scale at which all would have survived with only 5 % (Nelson, 1985), as a bound."""
    m = choices.fix["m"]
    quantities()["m"].check(m, "m")
    survivors, p = replace(sample, test=np.full_like(sample.test, INERT)), Parameters(m, 0.0)
    total = float(np.logaddexp.reduce(survivors.risk(p).log_risk + np.log(sample.count)))
    if total == -math.inf:
        raise NoEstimateError("No specimen broke, and none was loaded beyond its proof stress.")
    risks = {} if len(sample.shapes) > 1 else {"sigma_theta": total - sample.nominal.log_size(m)}
    risks |= {} if sample.sizes is None else {"sigma_0": total}
    name = next(iter(risks))
    units = {"sigma_theta": "MPa", "sigma_0": unit_of("sigma_0", choices.law, sample.flaws_in)}
    least = f"{digits.number(_least_scale(risks[name], m, 0.95))} {units[name]}"
    reason = (
        f"No specimen broke, so the strength has no estimate. With m = {digits.plain(m)}, "
        f"{symbol_of(name)} is above {least} (95 % bound)."
    )
    aged = "Fatigue tests count only as survivors of their stress, which is conservative."
    return UnbrokenFit(
        method="mle",
        params={"m": m},
        sample=sample,
        choices=choices,
        models={},
        unidentified=dict.fromkeys(risks, reason),
        notes=() if sample.tests == (INERT,) else (aged,),
        own_units={"m": ""} | {name: units[name] for name in risks},
        risks=risks,
    )


def _least_scale(log_risk: float, m: float, confidence: float) -> float:
    return math.exp((log_risk - math.log(-math.log1p(-confidence))) / m)
