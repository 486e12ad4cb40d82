"""The tests level by level: Weibull plots, strength against rate, and stress against life."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from workbench import digits
from workbench.estimation.sample import DYNAMIC, INERT, STATIC
from workbench.model.arrays import Floats, log_risk_from_probability, probability_from_log_risk
from workbench.model.inverse import stress_at_risk
from workbench.model.laws import LAWS
from workbench.model.loading import Inert, Loading, Ramp
from workbench.model.parameters import Parameters
from workbench.model.spectrum import Spectrum
from workbench.plots.fit.layout import Group, Layout
from workbench.plots.marks import Axis, Chart, Colour, Line, Mark
from workbench.reading.schema import TESTS

PROBABILITY = "Failure probability"
_QUANTILES = log_risk_from_probability([[0.1], [0.5], [0.9]])
_DRAWING_TOLERANCE = 1e-4
_ABOVE_PROOF = 1 + np.geomspace(1e-4, 0.1, 14)
_LIFE_AXES = {True: "Time to fracture [s]", False: "Cycles to fracture"}


def answers(p: Parameters | None, test: str) -> bool:
    """Whether the model gives a risk for this kind of test."""
    if p is None or test == "inert":
        return p is not None and not p.asymptotic
    return bool(p.growth) and test in LAWS[p.law].tests


def probability_axis(groups: list[Group]) -> Axis:
    """Wide enough for the ranks of the groups, with a strip below for the censored."""
    least = min((np.nanmin(g.probability, initial=0.1) for g in groups), default=0.02)
    return Axis(PROBABILITY, "weibull", (least / 2.5, max(1 - least / 5, 0.99)))


def censored_height(axis: Axis) -> float:
    assert axis.limits is not None
    return axis.limits[0] * 1.3


def padded(values: Floats, share: float = 0.06) -> tuple[float, float]:
    """Limits of a log axis that holds the values."""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = max((high / low) ** share, 1.02)
    return low / margin, high * margin


def weibull_chart(key: str, groups: list[Group], p: Parameters | None) -> Chart:
    """One series for each level, with the model's curve."""
    groups = [g for g in groups if g.ranked and not np.isnan(g.sample.measured).all()]
    if not groups:
        return Chart(key, "Weibull plot", empty="No level has enough specimens to rank.")
    strengths = groups[0].test <= DYNAMIC
    y = probability_axis(groups)
    limits = padded(np.concatenate([group.sample.measured for group in groups]))
    grid = np.geomspace(*limits, 12 if strengths else 30)
    marks: list[Mark] = []
    for group in groups:
        heights = np.nan_to_num(group.probability, nan=censored_height(y))
        marks += group.points(group.sample.measured, heights, "arrow-right")
        if p is not None and answers(p, TESTS[group.test]):
            at = grid
            if strengths and group.sample.is_proof_tested:  # the curve plunges at the proof stress
                at = np.sort(np.r_[grid, np.median(group.sample.proof) * _ABOVE_PROOF])
            curve = probability_from_log_risk(group.log_risk(p, at))
            marks.append(Line(at, curve, group.label, group.colour))
    label = "Fracture stress [MPa]" if strengths else _LIFE_AXES[groups[0].test == STATIC]
    return Chart(key, "Weibull plot", Axis(label, "log", limits), y, tuple(marks))


def rate_chart(layout: Layout | None, p: Parameters | None, spectrum: Spectrum) -> Chart:
    title = "Strength against stress rate"
    dynamic, inert = (layout.of(test) if layout else [] for test in (DYNAMIC, INERT))
    if not dynamic and not answers(p, "dynamic"):
        empty = "There are no tests at several stress rates. Set the crack growth to predict them."
        return Chart("rate", title, empty=empty)
    rates = np.concatenate([group.sample.rate for group in dynamic] or [np.array([1e-3, 1e3])])
    first, last = (
        math.floor(math.log10(rates.min()) - 0.3),
        math.ceil(math.log10(rates.max()) + 0.7),
    )
    stride = math.ceil((last - first) / 6)
    ticks = {10.0**decade: digits.plain(10.0**decade) for decade in range(first, last + 1, stride)}
    beyond = 10.0 ** (last + stride) if inert else 10.0**last
    marks: list[Mark] = []
    for group in dynamic:
        marks += group.points(group.sample.rate, group.sample.stress, "arrow-up")
    for group in inert:
        ticks[beyond] = "inert"
        marks += group.points(np.full(len(group.sample), beyond), group.sample.stress, "arrow-up")
    grid = np.logspace(first, last, 10)
    shapes = _one_for_each(dynamic, lambda group: int(group.sample.shape[0]))
    if p is not None and answers(p, "dynamic"):
        for size, colour in [(own.spectrum, colour) for own, colour in shapes] or [
            (spectrum, "ink")
        ]:
            marks += _quantile_lines(
                p, grid, lambda s: Ramp(s, grid), size, colour, len(shapes) < 2
            )
    if p is not None and inert and answers(p, "inert") and len(shapes) < 2:
        ends = beyond * np.array([0.4, 2.5]) ** stride
        marks += _quantile_lines(p, ends, Inert, inert[0].spectrum, "ink", True)
    x = Axis("Stress rate [MPa/s]", "log", (10.0**first, beyond * 3.0**stride), ticks)
    return Chart(
        "rate", title, x, _stress_axis("Fracture stress [MPa]", dynamic + inert), (*marks,)
    )


def life_chart(key: str, groups: list[Group], p: Parameters | None) -> Chart:
    """Run-outs point right. Fractures on load-up stand at the left edge, and point left."""
    lives = np.concatenate([group.sample.measured for group in groups])
    low, high = padded(np.append(lives, 1.0) if np.isnan(lives).all() else lives, 0.12)
    marks: list[Mark] = []
    for group in groups:
        x = np.nan_to_num(group.sample.measured, nan=low * (high / low) ** 0.03)
        marks += group.points(x, group.sample.stress, "arrow-right")
    grid = np.geomspace(low, high, 20)
    kinds = _one_for_each(groups, _cycle_and_size)
    for own, colour in kinds:
        if p is not None and answers(p, own.loading(grid).test):
            at = partial(own.loading, grid)
            marks += _quantile_lines(p, grid, at, own.spectrum, colour, len(kinds) < 2)
    static = groups[0].test == STATIC
    y = _stress_axis("Stress [MPa]" if static else "Peak stress [MPa]", groups, 0.3)
    return Chart(
        key, "Stress against life", Axis(_LIFE_AXES[static], "log", (low, high)), y, (*marks,)
    )


def _cycle_and_size(group: Group) -> object:
    return int(group.sample.shape[0]), f"{np.median(group.sample.ratio):.2f}"


def _one_for_each(
    groups: list[Group], kind: Callable[[Group], object]
) -> list[tuple[Group, Colour]]:
    """The first group of each kind, and the colour of its curves."""
    first = list({kind(group): group for group in reversed(groups)}.values())[::-1]
    return [(group, group.colour if len(first) > 1 else "ink") for group in first]


def _stress_axis(label: str, groups: list[Group], margin: float = 0.08) -> Axis:
    if not groups:
        return Axis(label, "log")
    stresses = np.concatenate([group.sample.stress for group in groups])
    low, high = padded(stresses, margin)
    return Axis(label, "log", (min(low, stresses.min() / 1.1), max(high, stresses.max() * 1.1)))


def _quantile_lines(
    p: Parameters,
    x: Floats,
    loading_at: Callable[[Floats], Loading],
    spectrum: Spectrum,
    colour: Colour,
    with_scatter: bool,
) -> list[Line]:
    targets = _QUANTILES if with_scatter else _QUANTILES[1:2]
    curves = stress_at_risk(p, loading_at, spectrum, targets + 0 * x, _DRAWING_TOLERANCE)
    if not with_scatter:
        return [Line(x, curves[0], "", colour)]
    return [
        Line(x, curves[1], "50 %", colour),
        *(Line(x, curve, "10 and 90 %", colour, "dotted") for curve in curves[::2]),
    ]
