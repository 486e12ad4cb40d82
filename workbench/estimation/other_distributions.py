"""Maximum likelihood with a threshold strength, two hidden flaw populations, or other extras.

All start from the two-parameter fit. Its residuals make one sample of equivalent strengths, whose
own maximum is the answer for one size and no crack growth, and else lies near it.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from workbench import digits
from workbench.errors import InputError, NoEstimateError
from workbench.estimation.checks.hidden import as_one_sample, hidden_in
from workbench.estimation.choices import Choices
from workbench.estimation.fitting import refitted
from workbench.estimation.likelihood.identification import Identified
from workbench.estimation.likelihood.problem import Problem, Solution
from workbench.estimation.methods.mle import Likelihood, named_values
from workbench.estimation.quantities import MODULUS, SCALES
from workbench.estimation.result import Fit
from workbench.estimation.sample import INERT, LOAD_UP, Sample
from workbench.estimation.strength.distributions import Strengths, with_threshold
from workbench.estimation.strength.hidden import LEAST_FRACTURES, STEEPEST
from workbench.model.distributions import DISTRIBUTIONS
from workbench.model.parameters import WEIBULL

_SAME_MAXIMUM = 0.01  # in ln L
_FLATTEST = 2.0  # the least m2, unless the single m is itself that low
_Point = dict[str, float]


@dataclass(frozen=True)
class _Search:
    """`ranges` are those of `Structure`. `why_none` is the refusal if no maximum lies inside."""

    ranges: dict[str, tuple[float, float]]
    starts: list[_Point]
    is_inside: Callable[[Solution], bool]
    why_none: str


def fit_other_distribution(sample: Sample, choices: Choices, steepest: float | None = None) -> Fit:
    """Raises `NoEstimateError` if the likelihood has no inner maximum.

    Of two populations, the first one's m may stand at `steepest` times the single m, if given.
    """
    extras = [each.name for each in DISTRIBUTIONS[choices.distribution].extras]
    if len(sample.levels) > 1 or sample.rivals:
        raise InputError(
            f"The distribution {choices.distribution} is fitted at one temperature, and shares no "
            "unknown origins. Select one temperature, or use the distribution weibull."
        )
    plain = _two_parameter_fit(sample, choices, extras)
    base, level = plain.method_state.solution, plain.method_state.structure.levels[0]
    match choices.distribution:
        case "weibull3":
            search = _threshold(plain, choices)
        case "concurrent":
            search = _two(plain, choices, steepest)
        case _:
            search = _as_declared(choices)
    structure = replace(
        plain.method_state.structure,
        levels=(replace(level, names=level.names | {name: name for name in extras}),),
        distribution=choices.distribution,
        ranges=search.ranges,
    )
    problem = Problem(structure, base.problem.fix | choices.fix)
    climbs = [
        problem.climb(np.array([(base.point | start)[name] for name in problem.names]))
        for start in search.starts
    ]
    maxima = [each for each in climbs if each.converged and search.is_inside(each)]
    if not maxima:
        raise NoEstimateError(search.why_none)
    best = max(maxima, key=lambda each: each.log_likelihood)
    unidentified = dict(plain.unidentified)
    params = named_values(structure, best.models, choices.fix, unidentified)
    return replace(
        plain,
        params={name: v for name, v in params.items() if name in (*plain.params, *extras)},
        choices=choices,
        models=best.models,
        log_likelihood=best.log_likelihood,
        notes=(*plain.notes, *_notes(best, maxima)),
        method_state=Likelihood(structure, choices.fix, Identified(best, best, unidentified)),
    )


def _two_parameter_fit(sample: Sample, choices: Choices, extras: list[str]) -> Fit:
    """m and σ0 mean something else there, so their fixed values are left out."""
    fix = {name: v for name, v in choices.fix.items() if name not in ("m", SCALES[1], *extras)}
    plain = refitted(sample, choices.but(distribution=WEIBULL, fix=fix), choices)
    if plain.n_failures < LEAST_FRACTURES:
        raise NoEstimateError(
            f"The distribution {choices.distribution} needs {LEAST_FRACTURES} fractures or more."
        )
    if plain.method_state.is_open or next(iter(plain.models.values())).asymptotic:
        raise NoEstimateError(
            f"The distribution {choices.distribution} needs the inert strength and the crack "
            f"growth apart. {next(iter(plain.unidentified.values()))}"
        )
    return plain


def _as_declared(choices: Choices) -> _Search:
    """From the `start` of each extra, or else the middle of its slider."""
    start = {}
    for each in DISTRIBUTIONS[choices.distribution].extras:
        value = sum(each.slider) / 2 if each.start is None else each.start
        evened = float(each.evened({each.key: each.held(value)}))
        start[each.name] = evened / each.step if each.logarithmic or each.is_linear else evened
    return _Search(
        {},
        [start],
        lambda found: not found.at_bounds,
        f"Under the distribution {choices.distribution} the likelihood has no inner maximum. Fix a "
        "parameter, or use the distribution weibull.",
    )


def _threshold(plain: Fit, choices: Choices) -> _Search:
    """With m < 1, ln L grows without limit as σu nears the least strength. That is no estimate."""
    sample, (p,) = plain.sample, plain.models.values()
    risks, failed, count = as_one_sample(plain)
    strengths = np.exp(p.log_sigma_theta(sample.nominal) + risks / p.m)
    at_once = (sample.failed & (sample.test == INERT)) | (sample.state == LOAD_UP)
    least = float(sample.stress[at_once].min() if at_once.any() else strengths[failed].min())
    if (given := choices.fix.get("sigma_u", 0.0)) >= least:
        raise NoEstimateError(
            f"A specimen broke at {digits.number(least)} MPa, so sigma_u must lie below that."
        )
    theta, weakest = math.exp(p.log_sigma_theta(sample.nominal)), strengths[failed].min()
    trials = [(given or share * min(least, weakest)) for share in (0.0, 0.6)]
    starts = [{"m": math.log(p.m * (1 - u / theta)), "sigma_u": u / least} for u in trials]
    if not given:
        with suppress(NoEstimateError):
            found = with_threshold(Strengths(strengths, failed, count)).params
            share = min(found["sigma_u"] / least, 0.999)
            starts.append({"m": math.log(found["m"]), "sigma_u": share})

    def is_inside(found: Solution) -> bool:
        point = found.point
        is_free = point.get("sigma_u", 0.0) > 0
        return not is_free or (point.get("m", 1.0) > 0 and point["sigma_u"] < 1 - 1e-6)

    return _Search(
        {
            "m": (-4.0 if given else 0.0, math.log(MODULUS.largest)),
            "sigma_u": (0.0, least * (1 - 1e-9)),
        },
        starts,
        is_inside,
        "The likelihood rises all the way as σu nears the least strength, so the threshold has no "
        "estimate. Add specimens, fix sigma_u, or use the distribution weibull.",
    )


def _two(plain: Fit, choices: Choices, steepest: float | None) -> _Search:
    """The first population is the steeper. As its m grows, ln L has no limit, so m is capped."""
    (p,), found = plain.models.values(), hidden_in(plain)
    log_m, log_theta = math.log(p.m), float(p.log_sigma_theta(plain.sample.nominal))
    (flat, steep), (log_flat, log_steep) = found.m, found.log_sigma_theta
    trials = [(steep, flat, log_steep, flat * (log_steep - log_flat))]
    trials += [(1.15, 0.3, 0.05, -3.0), (1.5, 0.55, 0.2, -1.2)]
    starts = [
        {
            "m": log_m + math.log(first),
            "m_2": log_m + math.log(second),
            "sigma_theta": log_theta + shift / p.m,
            "sigma_2": log_risk,
        }
        for first, second, shift, log_risk in trials
    ]
    cap = log_m + math.log(steepest or STEEPEST)

    def is_inside(each: Solution) -> bool:
        gains = each.log_likelihood > plain.method_state.solution.log_likelihood + _SAME_MAXIMUM
        is_held = bool({"m", "m_2", "sigma_2"} & choices.fix.keys())
        return bool(steepest) or ((gains or is_held) and each.point.get("m", log_m) < cap)

    return _Search(
        {"m": (log_m, cap), "m_2": (math.log(min(_FLATTEST, p.m / 2)), log_m)},
        starts,
        is_inside,
        "Two flaw populations fit no better than one, unless one of them has next to no scatter. "
        "Use the distribution weibull.",
    )


def _notes(best: Solution, maxima: list[Solution]) -> list[str]:
    notes = []
    if best.point.get("sigma_u") == 0:
        notes.append("The data show no threshold: σu = 0 fits best.")
    if "m_2" in best.at_bounds:
        notes.append("m₂ stands at the end of its range, and so is no estimate.")
    gaps = [best.log_likelihood - each.log_likelihood for each in maxima]
    if lower := [gap for gap in gaps if gap > _SAME_MAXIMUM]:
        notes.append(
            f"This maximum is one of several: the next is lower by {min(lower):.2f} in ln L."
        )
    return notes
