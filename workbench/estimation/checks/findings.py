"""Runs every check of a fit, and says what they found. A fit does this on demand."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from workbench import digits
from workbench.errors import WorkbenchError
from workbench.estimation.checks.assumptions import SEPARATE, assumptions, lumped_labels
from workbench.estimation.checks.diagnosis import CLEARLY_WORSE, Diagnosis, diagnose, p_text
from workbench.estimation.checks.fixed_values import freest, support_of
from workbench.estimation.checks.hidden import could_hide_another, hidden_in
from workbench.estimation.checks.population import p_of_groups, p_of_labels
from workbench.estimation.checks.residuals import log_residuals
from workbench.estimation.modulus_test import modulus_test
from workbench.estimation.quantities import symbol_of
from workbench.estimation.result import Fit
from workbench.estimation.sample import INERT, LOAD_UP, UNKNOWN, Sample
from workbench.estimation.selection.flaws import confounded_labels
from workbench.estimation.strength.comparison import compare
from workbench.estimation.strength.goodness import goodness_of_fit
from workbench.estimation.strength.partitions import groups_of, sizes_of
from workbench.estimation.strength.populations import StrengthPopulation
from workbench.findings import REJECTED_AIC, Finding, gravest_first, severity_of
from workbench.model.laws import LAWS
from workbench.wording import listed

Test = tuple[float, Finding]
"""The p-value of a test of the model, and what it would mean if it were small."""

_LEAST_FOR_A_TEST = 8  # fractures


def fit_findings(fit: Fit, populations: int = 1, borrowed: bool = False) -> tuple[Finding, ...]:
    """Among several `populations` each p-value counts less, so that false alarms do not add up.

    With `borrowed`, the fixed values are another population's, and a finding says so elsewhere.
    """
    found = [*fit.sample.findings, *assumptions(fit, borrowed)]
    try:
        free = freest(fit)
    except WorkbenchError as error:
        message = f"The model could not be checked against the data. {error}"
        return gravest_first([*found, Finding("unchecked", "caution", message, "", "it fits them")])
    tests, others = free.sample.remembered(("checks", repr(free.choices)), lambda: _checked(free))
    for p, finding in (*_fixed_values(fit, free), *tests):
        if severity := severity_of(p * populations):
            message = f"{finding.message} (p {p_text(p)})."
            if severity == "caution":
                message = f"There is a weak sign that {message[0].lower()}{message[1:]}"
            found.append(replace(finding, severity=severity, message=message))
    rejected = {each.code for each in found if each.blocks}
    found = [each for each in found if f"{each.code}-rejected" not in rejected]
    if rejected & {"groups-differ", "lumped-rejected"}:  # a mixture explains the poor fit
        found = [x for x in found if x.code not in ("distribution-rejected", "hidden-population")]
    return gravest_first([*found, *others])


def _fixed_values(fit: Fit, free: Fit) -> Iterator[Test]:
    held = {name: value for name, value in fit.choices.fix.items() if name not in free.choices.fix}
    if not held:
        return
    with suppress(WorkbenchError):
        own = fit.refit_with(fit.choices.by_likelihood())
        comparable = own.log_likelihood if len(own.sample) == len(free.sample) else None
        if found := support_of(held, comparable, free):
            values = listed(f"{symbol_of(n)} = {digits.number(v)}" for n, v in held.items())
            message = f"The data speak against {values}"
            yield found.p_value, Finding("fixed-rejected", "blocks", message, "Let it be fitted.")


def _checked(fit: Fit) -> tuple[list[Test], list[Finding]]:
    sample, tests, others = fit.sample, list[Test](), list[Finding]()
    only_strengths = _is_one_weibull(sample)
    checks = [_groups, _labels, _sizes if only_strengths else _modulus, _distribution, _hidden]
    for check in checks:
        with suppress(WorkbenchError):  # too few specimens for this test
            tests += check(fit)
    if not only_strengths:
        diagnosis = diagnose(fit)
        tests += _levels(diagnosis)
        others += _law(diagnosis)
        others += [Finding("plateau", "caution", text) for text in diagnosis.plateau]
    others += [Finding("label-is-level", "caution", text) for text in confounded_labels(sample)]
    return tests, others


def _is_one_weibull(sample: Sample) -> bool:
    return sample.tests == (INERT,) and len(sample.levels) == 1 and not sample.special


def _strengths(sample: Sample) -> Sample:
    return sample.only((sample.test == INERT) & (sample.state != LOAD_UP) & np.isnan(sample.proof))


def _distribution(fit: Fit) -> Iterator[Test]:
    """Of the inert strengths at the temperature that has most of them."""
    inert = _strengths(fit.sample)
    if len(inert):
        inert = inert.only(inert.level == np.bincount(inert.level, inert.failed).argmax())
    if len(inert) and inert.n_failures >= _LEAST_FOR_A_TEST and inert.median_of.max() == 1:
        message = "The strengths do not follow a Weibull distribution"
        remedy = "Look for a second flaw population, mixed batches or rounded values."
        if _has_tail(fit):  # its residuals are a Weibull sample, if it holds
            message = "The strengths do not follow the chosen distribution"
            risks = np.maximum(log_residuals(inert, fit.models), -100)
            inert = replace(inert, stress=np.exp(risks / 10), sizes=None)
        p = goodness_of_fit(inert).anderson_darling_p
        yield p, Finding("distribution-rejected", "blocks", message, remedy)


def _has_tail(fit: Fit) -> bool:
    return any(p.tail for p in fit.models.values())


def _hidden(fit: Fit) -> Iterator[Test]:
    if could_hide_another(fit) and fit.n_failures >= _LEAST_FOR_A_TEST:
        message = "The weakest specimens come from a second flaw population that no label shows"
        remedy = "Look at their fracture origins, or fit two hidden populations."
        yield hidden_in(fit).p, Finding("hidden-population", "blocks", message, remedy)


def _labels(fit: Fit) -> Iterator[Test]:
    if len(labels := lumped_labels(fit)) > 1 and not confounded_labels(fit.sample):
        p = p_of_labels(fit.sample, log_residuals(fit.sample, fit.models))
        message = f"The origins {listed(labels)} are fitted as one flaw population, but differ"
        yield p, Finding("lumped-rejected", "blocks", message, SEPARATE)


def _groups(fit: Fit) -> Iterator[Test]:
    sample = fit.sample
    if sample.table is None or "group" not in sample.table:
        return
    if len(groups := groups_of(sample.table, "group", sample.rows)) < 2:
        return
    if _is_one_weibull(sample) and not _has_tail(fit):
        p = compare(sample, parts=groups).common_law.p
    elif not (sample.state == UNKNOWN).any():
        p = p_of_groups(sample, fit.models, groups.values())
    else:
        return
    message = f"The groups {listed(groups, most=5)} are pooled, but differ"
    yield p, Finding("groups-differ", "blocks", message, "Choose one group.", subject="group")


def _sizes(fit: Fit) -> Iterator[Test]:
    sample = fit.sample
    whole = StrengthPopulation("", fit.choices, sample, sample.nominal, sample.count, fit)
    if len(parts := sizes_of(whole).members) > 1:
        message = "Size scaling does not explain how the specimens differ"
        remedy = "Check where the flaws lie, and look for a second flaw population."
        if _has_tail(fit):
            p = p_of_groups(sample, fit.models, parts.values())
        else:
            p = compare(sample, parts=parts).common_law.p
        yield p, Finding("sizes-differ", "blocks", message, remedy)


def _modulus(fit: Fit) -> Iterator[Test]:
    if len(fit.sample.levels) > 1 and "m" in fit.params:
        message = "The temperatures share one m in this fit, but differ in it"
        p = modulus_test(fit.sample, fit.choices).p_value
        yield p, Finding("modulus-differs", "blocks", message, "Fit m for each temperature.")


def _levels(diagnosis: Diagnosis) -> Iterator[Test]:
    if (p := diagnosis.p_one_population) is not None:
        message = (
            "The test levels do not share one flaw population under this law, least of all "
            f"{diagnosis.population.worst.label}"
        )
        remedy = "Check the fracture origins and the law."
        yield p, Finding("levels-differ", "blocks", message, remedy)


def _law(diagnosis: Diagnosis) -> Iterator[Finding]:
    own, best = diagnosis.own_law, diagnosis.best_law
    if own is not None and best is not None and own.excess_aic > CLEARLY_WORSE:
        yield Finding(
            "law-rejected",
            "blocks" if own.excess_aic > REJECTED_AIC else "caution",
            diagnosis.law_warning,
            f"Fit the {LAWS[best.law.name].title}.",
            subject=best.law.name,
        )
