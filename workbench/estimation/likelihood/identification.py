"""Whether a maximum means anything: what the data leave open is said in words."""

from dataclasses import dataclass

import numpy as np

from workbench import digits
from workbench.errors import NoEstimateError
from workbench.estimation.likelihood.problem import Problem, Solution
from workbench.estimation.likelihood.profile import ProfileLikelihood, normal_limit
from workbench.estimation.likelihood.structure import at_level
from workbench.estimation.quantities import is_constant, split_name, symbol_of
from workbench.estimation.sample import STATIC
from workbench.model.growth import Law
from workbench.wording import listed

# N = ∞, B = ∞ and β = 0 lie on a boundary, so half of all likelihood ratios there are zero, and
# the 5 % point is that of a one-sided normal test: 2.71, not 3.84.
_ROOT = normal_limit(0.9)
_TWO_ENDS = 5.14  # the same point where N is free too: an even mixture of χ²(1) and χ²(2)
_NO_GROWTH_B, _ANY_N = 1e300, 20.0


@dataclass(frozen=True, eq=False)
class Identified:
    """`widest` has free each β that `solution` holds at zero for want of evidence."""

    solution: Solution
    widest: Solution
    unidentified: dict[str, str]


def identify(problem: Problem, start: Solution | None = None) -> Identified:
    """The checked maximum. Raises `NoEstimateError` if there is none."""
    unidentified: dict[str, str] = {}
    betas, law = _free(problem, "beta"), problem.structure.law
    solution = widest = (problem.fixing(dict.fromkeys(betas, 0.0)) if betas else problem).solve(
        start
    )
    if betas and solution.converged:
        solution, widest = _thresholds(problem, solution, betas, unidentified)
    for name in _free(solution.problem, law.constant.name):
        solution = _check_growth(solution, name, unidentified)
    for name in _free(solution.problem, law.exponent.name):
        _check_exponent(solution, name, unidentified)
        if name in solution.at_bounds and name not in unidentified:
            raise NoEstimateError(
                f"The data{at_level(split_name(name)[1])} ask for an {law.exponent.symbol} of "
                f"{law.exponent.least:g} or less, which the crack-growth law does not allow. "
                + (
                    f"Choose fixed values nearer the estimates, or fix {law.exponent.name} too."
                    if any(not each.startswith("beta") for each in problem.fix)
                    else "Check that lives shorten as the stress rises, and check the units. If "
                    f"the tests are few or nearly inert, fix {law.exponent.name}."
                )
            )
    _check_maximum(solution, unidentified)
    return Identified(solution, widest, unidentified)


def _free(problem: Problem, key: str) -> list[str]:
    return [name for name, (own, _) in problem.coordinates.owner.items() if own == key]


def _always(law: Law) -> list[str]:
    """The extras that cannot be switched off."""
    return [each.name for each in law.extras if not each.optional]


def _supported(best: Solution, restricted: Solution) -> bool:
    return 2 * (best.log_likelihood - restricted.log_likelihood) < _ROOT**2


def _thresholds(
    problem: Problem, plain: Solution, betas: list[str], unidentified: dict[str, str]
) -> tuple[Solution, Solution]:
    trials = []
    for beta in (0.0, 0.03, 0.3):
        point = plain.point | dict.fromkeys(betas, beta)
        trials.append(problem.climb(np.array([point[name] for name in problem.names])))
    widest = max(trials, key=lambda each: (each.converged, each.log_likelihood))
    if not widest.converged:
        raise NoEstimateError("The fit of β did not converge. Fix β, or use the power law.")
    for name in betas:
        without = plain if len(betas) == 1 else problem.fixing({name: 0.0}).solve(widest)
        if _supported(widest, without):
            upper = ProfileLikelihood(widest, name).limit(_ROOT)
            limit = f"β is below {digits.number(upper, 2)} 1/s (95 % bound). " if upper else ""
            unidentified[name] = (
                f"β is not identified{at_level(split_name(name)[1])}: the fractures do not level "
                f"off with time. {limit}It is taken as 0, which is conservative."
            )
    if len(unidentified) == len(betas):
        return plain, widest
    kept = (
        problem.fixing(dict.fromkeys(unidentified, 0.0)).solve(widest) if unidentified else widest
    )
    return kept, widest


def _check_exponent(solution: Solution, name: str, unidentified: dict[str, str]) -> None:
    if solution.converged and solution.standard_errors[name] < 0.25 and not solution.at_bounds:
        return
    law = solution.problem.structure.law
    N = law.exponent
    if not _supported(solution, solution.problem.fixing({name: N.largest}).solve(solution)):
        return
    reason = (
        f"{N.symbol} is not identified{at_level(split_name(name)[1])}: the strength does not fall "
        f"significantly with time under load. {_lower_bound(solution, name)}Test over a wider "
        f"range of rates or times, or fix {N.symbol}."
    )
    unidentified[name] = reason
    for level in solution.problem.structure.levels:
        if level.names.get(N.name) == name:
            dependants = (law.constant.name, "log10_product", *_always(law))
            free = [level.names[key] for key in dependants if key in level.names]
            unidentified |= {each: reason for each in free if each in solution.problem.names}


def _check_growth(solution: Solution, name: str, unidentified: dict[str, str]) -> Solution:
    """The solution; or the one with no crack growth, if that explains the data as well."""
    problem, law = solution.problem, solution.problem.structure.law
    N, B = law.exponent, law.constant
    levels = [level for level in problem.structure.levels if level.names.get(B.name) == name]
    delayed = any((level.sample.failed & (level.sample.test >= STATIC)).any() for level in levels)
    if delayed or solution.point[name] > 4 * solution.standard_errors[name]:
        return solution
    others = [level for level in problem.structure.levels if level not in levels]
    needed = {each for level in others if level.form != "strength" for each in level.names.values()}
    idle = {
        each: value
        for key, value in law.start(_ANY_N, 0.0).items()
        for each in _free(problem, key)
        if each not in needed and key in (N.name, *_always(law))
    }
    inert = problem.fixing({name: _NO_GROWTH_B, **idle}).solve(solution)
    if 2 * (solution.log_likelihood - inert.log_likelihood) > (_TWO_ENDS if idle else _ROOT**2):
        return solution
    where = at_level(split_name(name)[1])
    cause = "the fatigue strengths are not significantly below the inert strengths."
    if idle:
        reason = (
            f"{N.symbol} and {B.symbol} are not identified{where}: {cause} On that plateau any "
            f"{N.symbol} fits, so the data do not even bound it. Test at slower rates, or fix "
            f"{N.symbol} to get a bound on {B.symbol}."
        )
    else:
        limit = _lower_bound(solution, name)
        reason = f"{B.symbol} is not identified{where}: {cause} {limit}Test at slower rates."
    unidentified |= dict.fromkeys((*idle, name), reason)
    return inert


def _lower_bound(solution: Solution, name: str) -> str:
    """A sentence, or "" if the data give no bound."""
    try:
        lower = ProfileLikelihood(solution, name).limit(-_ROOT)
    except NoEstimateError:
        return ""
    key = split_name(name)[0]
    unit = f" {solution.problem.structure.law.constant.unit}" if is_constant(key) else ""
    return f"{key} is above {digits.number(lower, 2)}{unit} (95 % bound). " if lower else ""


def _check_maximum(solution: Solution, unidentified: dict[str, str]) -> None:
    for name in solution.at_bounds:
        key, label = split_name(name)
        if key == "m":
            raise NoEstimateError(
                f"The modulus m{at_level(label)} has no finite estimate, since the model fits the "
                "fractures with no scatter at all, or not at all. Add specimens, or fix m."
            )
    open_names = [n for n in (*solution.flat, *solution.at_bounds) if n not in unidentified]
    if solution.log_likelihood == -float("inf"):
        raise NoEstimateError(
            "The fixed values make the data impossible. With β, ageing would stop before a "
            "specimen broke: lower β."
            if any(v for n, v in solution.problem.fix.items() if n.startswith("beta"))
            else "The fixed values make the data impossible. Fix fewer, or choose nearer values."
        )
    if open_names:
        raise NoEstimateError(
            f"The data do not identify {listed(symbol_of(n) for n in dict.fromkeys(open_names))}. "
            "Add tests at other levels, or fix a parameter."
        )
    if not solution.converged:
        raise NoEstimateError(
            "The likelihood has no clear maximum: the search did not converge. Check the data for "
            "mistakes and mixed units, or fix a parameter."
        )
