"""Profile-likelihood intervals from the root r*, which holds its level in small samples."""

import math

import numpy as np

from workbench.digits import Limits
from workbench.errors import NoEstimateError
from workbench.estimation.intervals import (
    INTERVAL_KINDS,
    Asked,
    Derived,
    IntervalKind,
    Side,
    profile,
)
from workbench.estimation.likelihood.correction import can_correct, corrected_root, correction_of
from workbench.estimation.likelihood.profile import ProfileLikelihood, normal_limit
from workbench.estimation.likelihood.region import Extreme, StalledError
from workbench.estimation.quantities import split_name, symbol_of
from workbench.estimation.result import Fit
from workbench.estimation.sample import INERT


def _unsuited(fit: Fit) -> str:
    if reason := profile.unsuited(fit):
        return reason
    if fit.choices.distribution != "weibull":
        return "The correction covers the two-parameter Weibull distribution only."
    if fit.sample.rivals:
        return "The correction does not cover unknown origins that are shared."
    if fit.method_state.is_open:
        names = fit.method_state.structure.law.named("or")
        return f"The correction needs a clear maximum, and the data leave {names} open."
    if not can_correct(fit.method_state.solution):
        return "The correction needs more fractures at different steps or inspections."
    if np.any(fit.sample.proof[fit.sample.test != INERT] > 0):
        return "The correction does not cover fatigue tests after a proof test."
    for index, p in enumerate(fit.models.values()):
        if p.beta:
            times = fit.sample.time[(fit.sample.level == index) & fit.sample.held]
            fitted = any(split_name(name)[0] == "beta" for name in {*fit.params} - {*fit.fixed})
            if fitted or np.any(p["N"] * p.beta * times > 1):
                return "The correction does not cover tests that reach the threshold."
    return ""


def _parameters(fit: Fit, asked: Asked) -> dict[str, Limits]:
    root, correction = normal_limit(asked.confidence), correction_of(fit.method_state.solution)

    def limit(each: ProfileLikelihood, target: float) -> float | None:
        def shift_at(root: float) -> float:
            return 0.0 if each.limit(root) is None else correction.of_pinned(root, each.pinned)

        if each.name in fit.unidentified:
            return each.limit(target)
        try:
            return each.limit(corrected_root(target, shift_at))
        except NoEstimateError:
            side = "upper" if target > 0 else "lower"
            asked.notes.append(
                f"The {side} limit of {symbol_of(each.name)} is that of the plain profile, since "
                "the correction is undefined there."
            )
            return each.limit(target)

    return {
        each.name: (limit(each, -root), limit(each, root)) for each in profile.profiles(fit, asked)
    }


def _limit(fit: Fit, derived: Derived, side: Side, asked: Asked) -> float | None:
    """Where the correction is undefined, as next to a life of zero, the plain limit stands.

    If the correction had led further out before it failed, the furthest value stands instead.
    """
    if not fit.method_state.solution.x.size:
        return profile.limit(fit, derived, side, asked)
    correction = correction_of(fit.method_state.solution)
    regions = {sign: profile.region_of(fit, derived, sign, asked) for sign in (-1.0, 1.0)}
    latest: dict[float, Extreme] = {}
    met: list[float] = []

    def value_at(root: float) -> float:
        sign = math.copysign(1.0, root)
        latest[sign] = regions[sign].extreme(abs(root), latest.get(sign))
        met.append(sign * latest[sign].value)
        return met[-1]

    def shift_at(root: float) -> float:
        sign = math.copysign(1.0, root)
        if math.isinf(value_at(root)) or not latest[sign].multiplier:
            return 0.0
        return correction.of_extreme(root, regions[sign], latest[sign])

    target = normal_limit(asked.confidence) * (1 if side == "upper" else -1)
    try:
        root = corrected_root(target, shift_at)
        sign = math.copysign(1.0, root)
        close = latest[sign].continued(root) if sign in latest else None
        value = value_at(root) if close is None else sign * close
    except NoEstimateError as error:
        if isinstance(error, StalledError):
            met.append(math.copysign(1.0, target) * error.value)
        if (plain := profile.limit(fit, derived, side, asked)) is None:
            return None
        return (max if side == "upper" else min)([plain, *filter(math.isfinite, met)])
    return None if value == math.copysign(math.inf, target) else value


INTERVAL_KINDS.register(
    IntervalKind(
        "corrected",
        "corrected profile likelihood",
        _unsuited,
        _parameters,
        _limit,
        order=20,
    )
)
