"""The thickness that a window needs. `Material.required_thickness` documents the keywords."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from workbench.errors import InputError, NoEstimateError
from workbench.model.arguments import single, target_risk
from workbench.model.arrays import Numeric
from workbench.model.geometry import Geometry
from workbench.model.geometry import geometry as make_geometry
from workbench.model.roots import crossing
from workbench.prediction.duty import Duty
from workbench.prediction.life import probability_in
from workbench.prediction.population import Concurrent
from workbench.prediction.question import Question

_WINDOWS = ("window", "rectangular-window")


def required_thickness(
    material: Concurrent, *, geometry: Any, pressure: float, probability: float, **service: Any
) -> Question:
    def duty_of(window: Geometry) -> Duty:
        return Duty.asked(material, geometry=window, **service)

    return thickness_in(duty_of, geometry, pressure, probability)


def thickness_in(
    duty_of: Callable[[Geometry], Duty], geometry: Any, pressure: float, probability: float
) -> Question:
    """For new windows or for the survivors of a test: `duty_of` says which."""
    if geometry is None or (window := make_geometry(geometry)).shape not in _WINDOWS:
        raise InputError(f"A thickness is found for a {' or a '.join(_WINDOWS)} under pressure.")
    given = single("pressure", pressure), target_risk(single("probability", probability))
    first = _for_window(duty_of(window), window, *given).value()
    if np.ndim(first):
        raise InputError("A thickness is for one time. Ask for each in turn.")
    if not 0 < first < math.inf:
        raise NoEstimateError("No thickness meets this requirement.")
    # Asked again of the window that was found, so that the findings are about that one.
    window = make_geometry(window, thickness=first)
    return _for_window(duty_of(window), window, *given)


def _for_window(duty: Duty, window: Geometry, pressure: float, target: float) -> Question:
    """The stress falls with the square of the thickness, and the volume rises with it."""
    stress, start = float(window.stress(pressure)), math.log(window.dimensions["thickness"])

    def log_risk(other: Duty, log_thickness: Numeric) -> Numeric:
        thicker = log_thickness - start
        each = (
            one.log_risk(stress * np.exp(-2 * thicker), duty.time)
            + thicker * (one.flaws[0].population.flaws_in == "volume")
            for one in other.alone()
        )
        return reduce(np.logaddexp, each)

    def scaled(other: Duty) -> Numeric:
        return crossing(lambda x: target - log_risk(other, x), start, step=0.2, reach=40.0)

    def risk_at(x: float) -> Question:
        return replace(probability_in(duty, stress), scaled=lambda other: log_risk(other, x))

    return Question(
        title="Thickness needed",
        duty=duty,
        scaled=scaled,
        unit="mm",
        side="upper",
        span=lambda _: duty.span(stress, duty.time),
        stress=stress,
        risk_at=risk_at,
        target=target,
    )
