"""Plain profile-likelihood intervals."""

import math
from collections.abc import Iterator

from workbench.digits import Limits
from workbench.errors import NoEstimateError
from workbench.estimation.intervals import INTERVAL_KINDS, Asked, Derived, IntervalKind, Side
from workbench.estimation.likelihood.profile import ProfileLikelihood, normal_limit
from workbench.estimation.likelihood.region import Region
from workbench.estimation.methods.mle import Likelihood
from workbench.estimation.quantities import is_exponent, split_name, symbol_of
from workbench.estimation.result import Fit


def unsuited(fit: Fit) -> str:
    return "" if isinstance(fit.method_state, Likelihood) else "They need the method mle."


def profiles(fit: Fit, asked: Asked) -> Iterator[ProfileLikelihood]:
    """Of each free parameter, and of an N or a β that the data bound on one side only."""
    names = (*fit.params, *fit.unidentified)
    for done, name in enumerate(names):
        asked.progress(done / len(names))
        key = split_name(name)[0]
        solution = fit.method_state.widest if key == "beta" else fit.method_state.solution
        one_sided = key == "beta" or is_exponent(key)
        bounded = name in fit.params or (one_sided and name in solution.problem.names)
        if bounded and name not in fit.fixed:
            yield ProfileLikelihood(solution, name)


def region_of(fit: Fit, derived: Derived, sign: float, asked: Asked) -> Region:
    solution = fit.method_state.solution
    free = [name for name in fit.unidentified if name in solution.problem.names]
    open_N = tuple(name for name in free if is_exponent(name))
    return Region(solution, derived, sign, open_N, asked.lead)


def _parameters(fit: Fit, asked: Asked) -> dict[str, Limits]:
    root = normal_limit(asked.confidence)

    def end(each: ProfileLikelihood, root: float) -> float | None:
        try:
            return each.limit(root)
        except NoEstimateError:
            side = "upper" if root > 0 else "lower"
            asked.notes.append(
                f"The search for the {side} limit of {symbol_of(each.name)} did not converge, so "
                "that end is left open."
            )
            return None

    return {each.name: (end(each, -root), end(each, root)) for each in profiles(fit, asked)}


def limit(fit: Fit, derived: Derived, side: Side, asked: Asked) -> float | None:
    sign = 1.0 if side == "upper" else -1.0
    value = region_of(fit, derived, sign, asked).extreme(normal_limit(asked.confidence)).value
    return None if value == math.inf else sign * value


INTERVAL_KINDS.register(
    IntervalKind("profile", "profile likelihood", unsuited, _parameters, limit, order=30)
)
