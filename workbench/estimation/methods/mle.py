"""Maximum likelihood over all tests, geometries and temperatures at once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat

import numpy as np

from workbench.errors import InputError, NoEstimateError
from workbench.estimation import partial as partial_fits
from workbench.estimation.likelihood.identification import Identified, identify
from workbench.estimation.likelihood.problem import Problem, Solution
from workbench.estimation.likelihood.structure import (
    OneLifeError,
    OneStressError,
    Structure,
    one_profile_warning,
    structure_of,
)
from workbench.estimation.methods import METHODS, Method, Request
from workbench.estimation.pivotal import Estimator
from workbench.estimation.quantities import quantities, scaled_value, split_name, unscaled_value
from workbench.estimation.result import Fit
from workbench.estimation.sample import CYCLIC, DYNAMIC, INERT, UNKNOWN, Sample
from workbench.estimation.weibull import fit_simulated_rows, fit_weibull
from workbench.model.parameters import Parameters
from workbench.options import OptionSpec
from workbench.wording import listed


@dataclass(frozen=True, eq=False)
class Likelihood:
    """The evidence of a fit. For a plain strength fit the general problem is set up on demand."""

    structure: Structure
    fix: Mapping[str, float]
    found: Identified | Parameters

    @cached_property
    def solution(self) -> Solution:
        if isinstance(self.found, Identified):
            return self.found.solution.sharpened
        problem, p = Problem(self.structure, self.fix), self.found
        point = {
            "m": math.log(p.m),
            "sigma_theta": p.log_sigma_theta(self.structure.sample.nominal),
        }
        return problem.climb(np.array([point[name] for name in problem.names]))

    @property
    def widest(self) -> Solution:
        """The solution with every β free, also one that the fit takes as 0."""
        return self.found.widest.sharpened if isinstance(self.found, Identified) else self.solution

    @property
    def is_open(self) -> bool:
        """Whether the data leave N or B open, though the tests could have shown them."""
        names = self.found.unidentified if isinstance(self.found, Identified) else ()
        return any(split_name(name)[0] != "beta" for name in names)

    @property
    def estimator(self) -> Estimator | None:
        """For the exact intervals of a complete sample."""
        return fit_simulated_rows if isinstance(self.found, Parameters) else None


def maximum_likelihood(sample: Sample, request: Request) -> Fit:
    choices = request.choices
    if partial := [key for key, how in choices.sharing.items() if how == "partial"]:
        raise InputError(f"Only the method bayes can pool {listed(partial)} partially.")
    alone = len(sample.levels) == 1 and not sample.rivals
    if alone and not sample.n_failures and choices.fix.keys() == {"m"}:
        return partial_fits.without_fracture(sample, choices)
    try:
        structure = _same_structure(sample, request) or structure_of(sample, choices)
    except (OneStressError, OneLifeError) as error:
        if not alone or choices.fix:
            raise
        one_stress = isinstance(error, OneStressError)
        make = (
            partial_fits.lives_at_one_stress if one_stress else partial_fits.strengths_at_one_life
        )
        fatigue = sample.only(sample.test != INERT)
        return make(fatigue, choices, lambda own, how: maximum_likelihood(own, Request(how)))
    unidentified = {name: why for name, why in structure.absent.items() if name not in choices.fix}
    found: Identified | Parameters
    if is_plain_weibull(structure.sample, choices.fix):
        found, value = _weibull(structure.sample, choices.fix.get("m"))
        models = {"": found}
    else:
        problem = Problem(structure, choices.fix, rival_structures(sample, structure, request))
        try:
            found = identify(problem, _warm_start(request.start))
        except NoEstimateError as error:
            raise NoEstimateError(_likely_cause(structure, choices.fix) or str(error)) from None
        models, value = found.solution.models, found.solution.log_likelihood
        unidentified |= found.unidentified
        if "N" in unidentified and (alone_reason := _one_profile(structure, choices.fix)):
            unidentified |= dict.fromkeys(("m", *found.unidentified), alone_reason)
    return Fit(
        method="mle",
        params=named_values(structure, models, choices.fix, unidentified),
        sample=structure.sample,
        choices=choices,
        models=models,
        law=structure.law.name,
        log_likelihood=value,
        unidentified=unidentified,
        notes=likelihood_notes(structure, request),
        method_state=Likelihood(structure, choices.fix, found),
    )


def _one_profile(structure: Structure, fix: Mapping[str, float]) -> str:
    """The warning, if every temperature has one profile alone. Without N, m is then open too."""
    warnings = [one_profile_warning(level, fix) for level in structure.levels]
    return warnings[0] if all(warnings) else ""


def _likely_cause(structure: Structure, fix: Mapping[str, float]) -> str:
    """Of a likelihood with no maximum, where the kind of tests explains that; else ""."""
    sample = structure.sample
    if (sample.failed & (sample.stress < sample.proof)).any():
        return (
            "Below its proof stress a specimen has a least life, and the likelihood is greatest "
            "where that just meets a fracture. Intervals would not hold there, so there is no "
            "estimate. Fit the specimens that had no proof test, and compare in the Proof view."
        )
    return _one_profile(structure, fix)


def is_plain_weibull(sample: Sample, fix: Mapping[str, float]) -> bool:
    """Whether the likelihood is that of one censored two-parameter Weibull sample."""
    return (
        sample.tests == (INERT,)
        and len(sample.levels) == 1
        and (sample.sizes is None or len(sample.sizes.log_s) == 1)
        and set(fix) <= {"m"}
        and fix.get("m", 1.0) > 0
        and not (sample.rivals or sample.special)
        and sample.median_of.max() == 1
        and sample.n_failures == sample.count @ sample.failed
    )


def reported_names(structure: Structure, fix: Mapping[str, float]) -> list[str]:
    """The names of a fit's parameters, in the order in which they are shown."""
    names = []
    for level in structure.levels:
        for key, name in level.names.items():
            if key != "sigma_theta" or len(structure.sample.shapes) == 1:
                names.append(name)
            if key == "sigma_theta" and structure.sample.sizes is not None:
                own = f"sigma_0[{level.label}]"
                common = "sigma_0" in fix or "[" not in name + level.names["m"]
                names.append("sigma_0" if common and own not in fix else own)
    order = list(quantities())
    return sorted(dict.fromkeys(names), key=lambda name: order.index(split_name(name)[0]))


def named_values(
    structure: Structure,
    models: Mapping[str, Parameters],
    fix: Mapping[str, float],
    unidentified: Mapping[str, str],
) -> dict[str, float]:
    nominal = structure.sample.nominal
    return {
        name: fix[name]
        if name in fix
        else unscaled_value(name, scaled_value(name, models, nominal))
        for name in reported_names(structure, fix)
        if name not in unidentified
    }


def _weibull(sample: Sample, m: float | None) -> tuple[Parameters, float]:
    found = fit_weibull(np.log(sample.stress), sample.failed, sample.count, m)
    log_size = 0.0 if sample.sizes is None else float(sample.spectrum.log_size(found.m))
    return Parameters(found.m, found.log_scale + log_size / found.m), found.log_likelihood


def _same_structure(sample: Sample, request: Request) -> Structure | None:
    """That of the last fit, if only the values that are fixed have changed."""
    last, choices = request.start, request.choices
    if last is None or last.sample is not sample or not isinstance(last.method_state, Likelihood):
        return None
    same = last.choices.fix.keys() == choices.fix.keys()
    return (
        last.method_state.structure
        if same and last.choices.but(fix=choices.fix) == choices
        else None
    )


def _warm_start(start: Fit | None) -> Solution | None:
    if start is None or not isinstance(start.method_state, Likelihood):
        return None
    found = start.method_state.found
    return found.solution if isinstance(found, Identified) and not found.unidentified else None


def rival_structures(
    sample: Sample, structure: Structure, request: Request
) -> tuple[Structure, ...]:
    rivals = []
    for rival in sample.rivals:
        name = rival.flaws[rival.flaw[rival.failed][0]]
        if np.unique(rival.measured[rival.failed]).size < 2:
            raise NoEstimateError(
                f"Unknown origins cannot be shared with {name}, which has too few fractures to "
                "fit. Merge that label with another, or leave it out."
            )
        rivals.append(structure_of(rival, request.choices.but(fix={})))
        if not np.array_equal(_unknown_rows(rivals[-1]), _unknown_rows(structure)):
            raise NoEstimateError(
                f"Unknown origins cannot be shared with {name}, which did not break in the same "
                "kinds of test. Treat them as a population of their own, or leave them out."
            )
    return tuple(rivals)


def _unknown_rows(structure: Structure) -> np.ndarray:
    sample = structure.sample
    return np.stack([sample.rows, sample.test])[:, sample.state == UNKNOWN]


def likelihood_notes(structure: Structure, request: Request) -> tuple[str, ...]:
    notes = []
    if "beta" in structure.law.extra and {DYNAMIC, CYCLIC} & set(structure.sample.tests):
        notes.append(
            "β acts only under a constant stress. Constant-rate and cyclic tests take β = 0, "
            "which is conservative."
        )
    if "beta" in structure.law.extra and structure.sample.stepped.any():
        notes.append("Step-stress tests take β = 0.")
    notes += filter(None, map(one_profile_warning, structure.levels, repeat(request.choices.fix)))
    if request.options.get("survival_factor"):
        notes.append(
            "Delayed fractures are counted as surviving load-up twice, as printed by Grutzik et "
            "al. That biases the strength upwards."
        )
    return tuple(notes)


METHODS.register(
    Method(
        name="mle",
        title="Joint maximum likelihood",
        source="Grutzik et al. (2023), extended to every kind of test; NASA TM-4699, eq. 63 and 64",
        summary="Uses every specimen, with run-outs and censored flaws. Not corrected for bias.",
        estimate=maximum_likelihood,
        options=(
            OptionSpec(
                "survival_factor",
                "Count surviving load-up twice",
                False,
                bool,
                help="The likelihood as Grutzik et al. print it. It biases the strength upwards.",
            ),
        ),
        takes_fixed=True,
        order=0,
    )
)
