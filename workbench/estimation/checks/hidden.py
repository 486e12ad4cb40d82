"""Whether the tests of a Weibull fit hint at a second flaw population that no label shows."""

from collections.abc import Iterable

import numpy as np

from workbench.estimation.checks.residuals import log_residuals, log_residuals_before
from workbench.estimation.choices import Choices
from workbench.estimation.quantities import SCALES, split_name
from workbench.estimation.result import Fit
from workbench.estimation.sample import LOAD_UP
from workbench.estimation.strength.hidden import HiddenPopulations, hidden_populations
from workbench.model.arrays import (
    Floats,
    Mask,
    log_difference,
    log_risk_from_probability,
    probability_from_log_risk,
)
from workbench.model.distributions import DISTRIBUTIONS
from workbench.model.parameters import WEIBULL

_MOST_SPREAD = 200  # points for one row


def as_one_sample(fit: Fit) -> tuple[Floats, Mask, Floats]:
    """ln H of every test, whether it broke, and its count: a Weibull sample with m = 1.

    Fractures on load-up or between inspections are spread evenly over the range that they lie in.
    """
    sample = fit.sample
    within, count = (sample.state == LOAD_UP) | (sample.failed & sample.between), sample.count
    parts = np.where(within, np.clip(count, 1, _MOST_SPREAD), 1).astype(int)
    rows = np.repeat(np.arange(len(sample)), parts)
    with np.errstate(all="ignore"):
        risks, spread = log_residuals(sample, fit.models)[rows], within[rows]
        before = log_residuals_before(sample, fit.models)[rows][spread]
        share = (np.arange(spread.sum()) * 0.618034 + 0.5) % 1
        share *= probability_from_log_risk(log_difference(risks[spread], before))
        risks[spread] = np.logaddexp(before, log_risk_from_probability(share))
    known = np.isfinite(risks)
    return risks[known], (sample.failed | within)[rows][known], (count / parts)[rows][known]


def could_hide_another(fit: Fit) -> bool:
    """Whether the fit takes its fractures as one population's, with no other to share them."""
    return not (DISTRIBUTIONS[fit.choices.distribution].has_two_populations or fit.sample.rivals)


def fixed_without_distribution(choices: Choices, scales: Iterable[str]) -> dict[str, float]:
    """The fixed values that mean the same under another distribution, without these `scales`."""
    extras = DISTRIBUTIONS[choices.distribution].extras
    lost = {"m", "log10_product", *scales, *(each.name for each in extras)}
    return {name: value for name, value in choices.fix.items() if split_name(name)[0] not in lost}


def hidden_in(fit: Fit) -> HiddenPopulations:
    """The test on the residuals: its moduli are multiples of the fit's m, and its scales ln H.

    It is always about a two-parameter fit: a threshold of 0 must not hide a weak tail.
    """
    if fit.choices.distribution != WEIBULL:
        fix = fixed_without_distribution(fit.choices, SCALES)
        fit = fit.refit_with(fit.choices.but(distribution=WEIBULL, fix=fix))
    key = ("hidden", repr(fit.choices))
    return fit.sample.remembered(key, lambda: hidden_populations(*as_one_sample(fit)))
