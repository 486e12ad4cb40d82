"""The one-sided confidence bound of a question, on its safe side."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from workbench.errors import NoEstimateError
from workbench.estimation.intervals import Side
from workbench.model.arrays import Numeric
from workbench.model.loads import RepeatedLoad
from workbench.model.parameters import Parameters
from workbench.model.roots import crossing
from workbench.prediction.joint_limit import joint_limit
from workbench.prediction.question import Question
from workbench.progress import Progress, unobserved

_VALUES_AT_ONCE = 2_000_000
_FAR = 80.0  # in the logarithm: here a life, or a risk, is as good as 0 or endless
_END = 700.0  # and here a float ends
_OfModel = Callable[[Parameters], Numeric]
_Limits = Callable[[Question, float], list[float]]


@dataclass(frozen=True)
class Bound:
    """`remark` says why there is no value."""

    value: float | None
    remark: str = ""


TYPED_IN = Bound(None, "Typed-in values are taken as exact, so there is no confidence bound.")


def safe_bound(
    question: Question,
    confidence: float,
    *,
    kind: str | None = None,
    seed: int = 0,
    progress: Progress = unobserved,
) -> Bound:
    """Over all flaw populations. `kind` is for the main one; the others take their own default."""
    if question.is_typed_in:
        return TYPED_IN
    try:
        return Bound(question.unscaled(scaled_bound(question, confidence, kind, seed, progress)))
    except NoEstimateError as error:
        return Bound(None, f"There is no confidence bound. {error}")


def scaled_bound(
    question: Question, confidence: float, kind: str | None, seed: int, progress: Progress
) -> float:
    """The same on the scale of `question.scaled`. Raises `NoEstimateError` if there is none."""

    def limits(asked: Question, level: float) -> list[float]:
        return [
            _limit(each, level, None if at else kind, seed, progress)
            for at, each in enumerate(_each_alone(asked))
        ]

    return _joint(question, limits, confidence)


def _each_alone(question: Question) -> list[Question]:
    if len(question.duty.flaws) == 1:
        return [question]  # itself, which keeps its estimate
    return [replace(question, duty=each) for each in question.duty.alone()]


def _joint(question: Question, limits: _Limits, confidence: float) -> float:
    if len(question.duty.flaws) == 1:
        return limits(question, confidence)[0]
    if question.unit == "probability":
        estimates = [float(each.estimate) for each in _each_alone(question)]
        return joint_limit(estimates, partial(limits, question), confidence)
    own = limits(question, confidence)
    # Where the worst population decides, the worst of their bounds holds at the same confidence.
    sign = 1.0 if question.side == "lower" else -1.0
    worst = sign * min(sign * each for each in own)
    if (risk_at := question.risk_at) is None or sign * worst == -math.inf:
        return worst

    def excess(x: float) -> float:
        """Rises with x for a life or a stress, and falls for a proof stress."""
        return (
            _joint(replace(risk_at(sign * x), lead=question.lead), limits, confidence)
            - question.target
        )

    is_life = question.unit in ("s", "cycles")
    if sign * worst == math.inf:  # no population alone reaches the target
        if excess(_FAR if is_life else 10.0) < 0:
            return worst
        worst = sign * (20.0 if is_life else -5.0)
    found = crossing(
        excess, sign * worst, step=0.5 if is_life else 0.03, reach=_FAR, tolerance=1e-3
    )
    return sign * min(float(found), sign * worst if math.isfinite(min(own, key=abs)) else math.inf)


def _limit(
    question: Question, confidence: float, kind: str | None, seed: int, progress: Progress
) -> float:
    """The scaled bound of a question about one population."""
    population = question.duty.flaws[0].population
    if len(population.by_fit) > 1:  # independent errors add in quadrature
        flaws, estimate = question.duty.flaws[0], float(question.estimate)
        each = (question.about((replace(flaws, population=one),)) for one in population.by_fit)
        ends = [_limit(one, confidence, kind, seed, progress) for one in each]
        sign = -1.0 if question.side == "lower" else 1.0
        if not math.isfinite(estimate):
            return sign * max(sign * end for end in ends)
        return estimate + sign * math.hypot(*(end - estimate for end in ends))
    fit, unsafer = population.fit, min if question.side == "lower" else max
    if fit is None or question.estimate == unsafer(-np.inf, np.inf):
        return float(question.estimate)
    used = fit.interval_kind(kind, derived=True).name
    searches = used in ("corrected", "profile")

    def limit(function: _OfModel, side: Side, lead: _OfModel | None = None) -> float | None:
        def derived(models: Mapping[str, Parameters]) -> Numeric:
            if searches:
                progress(0.0)  # a search has no share done, but must stop when it is cancelled
            with np.errstate(all="ignore"):
                return _in_batches(function, population.model_in(models), question)

        led = None if lead is None else lambda models: lead(population.model_in(models))
        return fit.bound(
            derived, side, confidence, kind=kind, seed=seed, progress=progress, lead=led
        )

    ordered = partial(_ordered, question)
    if (found := limit(ordered, question.side, question.lead)) is None:
        raise NoEstimateError("The data are too few to bound this answer at this confidence.")
    if used == "corrected" and question.lead is not None:
        # The correction is that of one extreme, and may reach further at the other.
        with np.errstate(all="ignore"):
            found = unsafer(found, float(ordered(_where_least(question.lead, limit))))
    return found if abs(found) < _END else found * math.inf


def _where_least(lead: _OfModel, limit: Callable[[_OfModel, Side], float | None]) -> Parameters:
    """The parameters at the lower bound of `lead`; the lowest tried, if it has none."""
    tried: dict[float, Parameters] = {}

    def noted(p: Parameters) -> float:
        tried[value := float(lead(p))] = p
        return value

    least = limit(noted, "lower")
    return tried[min(tried) if least is None else min(tried, key=lambda v: abs(v - least))]


def _ordered(question: Question, p: Parameters) -> Numeric:
    """The scaled answer, continued where it is 0 or endless so that a search has a slope."""
    duty = question.duty.with_models(lambda _: p)
    scaled = question.scaled(duty)
    if question.margin is None:
        return scaled
    ordered = np.clip(scaled, 1 - _END, _END - 1)
    for end in (-1.0, 1.0):
        if np.any(there := scaled == end * np.inf):
            margin = np.minimum(np.abs(question.margin(duty, end * _FAR)), _END)
            ordered = np.where(there, end * (_END + margin), ordered)
    return ordered


def _in_batches(function: _OfModel, p: Parameters, question: Question) -> Numeric:
    """Posterior draws times the points of a long history would not fit in memory at once."""
    load = question.duty.load
    if not isinstance(load, RepeatedLoad):
        return function(p)
    shape = np.broadcast_shapes(*map(np.shape, (p.m, p.log_sigma_0, *p.growth.values())))
    if not shape:
        return function(p)
    nodes = question.duty.flaws[0].spectrum.log_s.size
    size = max(_VALUES_AT_ONCE // (load.course.duration.size * nodes), 1)
    return np.concatenate([function(p.take(slice(i, i + size))) for i in range(0, shape[0], size)])
