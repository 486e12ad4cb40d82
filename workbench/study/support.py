"""Whether the data support the slider positions: a likelihood-ratio test."""

from dataclasses import dataclass

from workbench.errors import WorkbenchError
from workbench.estimation.likelihood.terms import log_likelihood, terms_of
from workbench.estimation.quantities import split_name
from workbench.estimation.result import Fit
from workbench.estimation.sample import INERT, STATIC
from workbench.study.results import Results


@dataclass(frozen=True)
class Support:
    """`statistic` is twice the fall in ln L, and `held` counts the estimates that are held."""

    statistic: float
    held: int

    @property
    def p_value(self) -> float:
        from scipy.special import chdtrc  # slow to load, and the first plot needs none

        return float(chdtrc(self.held, self.statistic))


def support(results: Results) -> Support | None:
    """None if the sliders hold nothing that the data speak of."""
    if not (results.has_data and results.sliders.values):
        return None
    try:
        best = results.likeliest
    except WorkbenchError:
        return None
    values, fit = results.sliders.values, results.fit
    free = [name for name in best.params if name not in best.fixed]
    free += [name for name in best.unidentified if split_name(name)[0] == "N"]
    held = sum(split_name(name)[0] in values for name in free)
    held += bool(values.get("beta")) and STATIC in best.sample.tests and "beta" not in free
    if fit is None:
        value = _typed_log_likelihood(results, best)
    else:
        value = fit.log_likelihood if len(fit.sample) == len(best.sample) else None
    if value is None or best.log_likelihood is None or not held:
        return None
    return Support(max(2 * (best.log_likelihood - value), 0.0), held)


def _typed_log_likelihood(results: Results, best: Fit) -> float | None:
    model, sample = results.model, best.sample
    if len(sample.levels) > 1 or sample.rivals:
        return None
    if (model.N is None and sample.tests != (INERT,)) or (
        model.asymptotic and not best.models[""].asymptotic
    ):
        return None
    terms = results.kept("terms", lambda: terms_of(sample), "data")
    return float(log_likelihood(terms, model))
