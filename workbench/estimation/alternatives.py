"""Other models of the same specimens, and whether the data rule them out."""

import math
from contextlib import suppress

from workbench.errors import WorkbenchError
from workbench.estimation.checks.hidden import (
    could_hide_another,
    fixed_without_distribution,
    hidden_in,
)
from workbench.estimation.other_distributions import fit_other_distribution
from workbench.estimation.quantities import SCALES, split_name
from workbench.estimation.result import Fit
from workbench.model.distributions import DISTRIBUTIONS
from workbench.model.growth import Law
from workbench.model.laws import LAWS
from workbench.model.parameters import WEIBULL

# In multiples of the single m. A steeper population mostly fits chance among the strongest
# specimens, and that gain would push a plausible weak tail out of the bound.
_STEEPEST = 2.2
_USUAL_N = 30.0


def likeliest(fit: Fit) -> Fit:
    """The fit itself, or the likelihood's in place of another method's."""
    return fit.refit_with(fit.choices.by_likelihood())


def rival_laws(law: Law) -> list[Law]:
    """The other laws of just an exponent and a constant that describe the same loads.

    A measured law assumes no form, so it has no rival and is none.
    """
    return [
        each
        for each in LAWS
        if each.runs_on_time == law.runs_on_time
        and not (each.extras or each.given or law.given)
        and each.name not in (law.name, law.contains)
    ]


def hidden_p(fit: Fit) -> float:
    """The p-value of "one flaw population"; 1 where two could not be tested for or fitted."""
    if could_hide_another(fit) and len(fit.sample.levels) == 1:
        with suppress(WorkbenchError):
            return hidden_in(likeliest(fit)).p
    return 1.0


def under_model(
    fit: Fit, law: str | None = None, distribution: str | None = None, lender: Fit | None = None
) -> Fit:
    """The likelihood's fit under another law or distribution; None keeps the fit's own.

    A fixed value stays if it means the same there. A population that borrowed its crack growth
    borrows as much from the `lender`, which is already under the other law.
    """
    fit = likeliest(fit)
    own, fix = LAWS[fit.law], dict(fit.choices.fix)
    other = own if law is None else LAWS[law]
    if law is not None:
        lost = {each.name for each in own.parameters} - {each.name for each in other.parameters}
        lost |= {"beta"} if other.is_power else {"beta", "log10_product"}
        held = {split_name(name)[0] for name in fix}
        fix = {name: v for name, v in fix.items() if split_name(name)[0] not in lost}
        if lender is not None:
            pairs = ((own.exponent, other.exponent), (own.constant, other.constant))
            loan = {theirs.name for ours, theirs in pairs if ours.name in held}
            fix |= {name: v for name, v in lender.params.items() if split_name(name)[0] in loan}
    if distribution is not None:
        fix = fixed_without_distribution(fit.choices.but(fix=fix), ["sigma_0"])
    distribution = distribution or fit.choices.distribution
    if distribution != WEIBULL:
        fix = anchors(fit) | fix
    choices = fit.choices.but(law=law or fit.choices.law, distribution=distribution, fix=fix)
    if law is not None:
        shared = {own.exponent.name: other.exponent.name, own.constant.name: other.constant.name}
        choices = choices.but(sharing={shared.get(k, k): v for k, v in choices.sharing.items()})
    if (
        distribution == fit.choices.distribution
        or not DISTRIBUTIONS[distribution].has_two_populations
    ):
        return fit.refit_with(choices)
    return fit.sample.remembered(
        ("weak tail", repr(choices)), lambda: fit_other_distribution(fit.sample, choices, _STEEPEST)
    )


def excess_aic(other: Fit, fit: Fit) -> float:
    """How much worse the `other` model describes the specimens; 0 if they are not the same ones."""

    def aic(each: Fit) -> float:
        solution = each.method_state.solution
        return 2 * (len(solution.problem.names) - solution.log_likelihood)

    return aic(other) - aic(likeliest(fit)) if len(other.sample) == len(fit.sample) else 0.0


def anchors(fit: Fit) -> dict[str, float]:
    """With no inert strengths, a σθ far above the tests: long lives hardly depend on which."""
    sample, found = fit.sample, {}
    for index, (label, p) in enumerate(fit.models.items()):
        if p.asymptotic:
            ratio = min(max(2.0, math.exp(5 / p.m)), max(250 / p.growth.get("N", _USUAL_N), 1.3))
            highest = float(sample.stress[sample.level == index].max())
            name, value = SCALES[0], ratio * highest
            if len(sample.shapes) > 1:
                name, value = SCALES[1], value * float(sample.nominal.size(p.m)) ** (1 / p.m)
            found[f"{name}[{label}]" if label else name] = value
    return found
