"""The other flaw populations of a fit: each is fitted in its turn, with the rest censored."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.errors import NoEstimateError, WorkbenchError
from workbench.estimation.checks.assumptions import assumed_place
from workbench.estimation.choices import Choices
from workbench.estimation.quantities import split_name
from workbench.estimation.result import Fit
from workbench.estimation.sample import INERT
from workbench.estimation.selection.flaws import UNKNOWN_LABEL, competing_labels
from workbench.estimation.selection.places import proposed_place
from workbench.estimation.selection.sizes import stated_location
from workbench.findings import Finding
from workbench.model.laws import LAWS
from workbench.prediction.exposure import missing_population
from workbench.prediction.population import Concurrent, Population
from workbench.wording import counted, listed

_LEAST_FRACTURES = 3
_LEAST_FOR_OWN_GROWTH = 5
_ALONE = "Ask wb.material(fit), which holds every population."
_UNFITTED = (
    "Merge the label into another population, or make it an artefact if only the test causes it."
)
_UNFITTED_UNKNOWN = "Share the unknown origins among the other populations."


@dataclass(frozen=True, eq=False)
class _Other:
    """With no `fit`, the finding says why."""

    fit: Fit | None
    findings: tuple[Finding, ...] = ()


def all_populations(fit: Fit, temperature: float | str | None) -> Concurrent:
    main = Population.of_fit(fit, temperature)
    populations, findings = [main], list(_unrecorded(fit, temperature))
    if len(groups := fit.choices.where.get("group", ())) == 1:
        findings.append(Finding("one-group", "info", f"This is for the group {groups[0]} alone."))
    for other in (_other(fit, name) for name in competing_labels(fit.sample, fit.choices)):
        if other.fit is None:
            findings += other.findings
        else:
            own = Population.of_fit(other.fit, main.level or None)
            populations.append(replace(own, findings=other.findings))
    return Concurrent(tuple(populations), tuple(findings))


def one_population(fit: Fit, temperature: float | str | None) -> Concurrent:
    """The fitted population alone. Any other that the fit censored blocks its answers."""
    missing = [
        missing_population(name, "This material is one population.", _ALONE, "population-missing")
        for name in competing_labels(fit.sample, fit.choices)
    ]
    main = Population.of_fit(fit, temperature)
    return Concurrent((main,), (*missing, *_unrecorded(fit, temperature)))


def _unrecorded(fit: Fit, temperature: float | str | None) -> tuple[Finding, ...]:
    """A table with no temperatures can stand for room temperature, and for no other."""
    recorded = fit.sample.temperature is not None or len(fit.sample.levels) > 1
    if recorded or temperature is None or 10 <= float(temperature) <= 40:
        return ()
    message = f"The tests have no temperature, so they do not vouch for {float(temperature):g} °C."
    return (Finding("temperature-untested", "blocks", message, "Add a column `temperature`."),)


def _other(fit: Fit, name: str) -> _Other:
    """What is fixed or pinned belongs to the main population, and is not carried over."""
    choices = fit.choices.by_likelihood().but(flaw=(name,), fix={}, distribution="weibull")
    stated, proposed = stated_location(choices), proposed_place([name])
    # One place for all labels may have been meant for the fitted one alone.
    guessed = stated is None or (stated is choices.flaws_in and proposed not in (None, stated))
    if guessed and proposed:
        given = choices.flaws_in
        places = given if isinstance(given, dict) else dict.fromkeys(fit.choices.flaw, given)
        choices = choices.but(flaws_in={k: at for k, at in places.items() if at} | {name: proposed})
    try:
        _check_fractures(fit, name)
        other = _with_growth(fit, name, choices)
        assert other.fit is not None
        place = assumed_place(other.fit, even_if_stated=True) if guessed and proposed else None
        return _Other(other.fit, (*other.findings, *filter(None, [place])))
    except WorkbenchError as error:
        remedy = _UNFITTED_UNKNOWN if name == UNKNOWN_LABEL else _UNFITTED
        why = f"They cannot be fitted. {error}"
        return _Other(None, (missing_population(name, why, remedy, "population-unfitted"),))


def _check_fractures(fit: Fit, name: str) -> None:
    if (count := _fractures(fit, name)) < _LEAST_FRACTURES:
        raise NoEstimateError(f"There are too few of them: {counted(count, 'fracture')}.")


def _fractures(fit: Fit, name: str, aged: bool = False) -> int:
    sample = fit.sample
    own = (sample.flaw == sample.flaws.index(name)) & sample.competing
    return round(sample.count @ (own & ((sample.test != INERT) | (not aged))))


def _with_growth(main: Fit, name: str, choices: Choices) -> _Other:
    """With its own crack growth if the fractures give it, and else as much borrowed as it needs."""
    lasting = [level for level in main.models if not main.why_no_lifetime(level)]
    if not lasting:
        return _Other(main.refit_with(choices))
    law, failure = LAWS[main.law], None
    shape = (law.exponent.name, *law.extra)
    loans: list[tuple[str, ...]] = [shape, (*shape, law.constant.name)]
    if _fractures(main, name, aged=True) >= _LEAST_FOR_OWN_GROWTH:
        loans.insert(0, ())
    for loan in loans:
        fix = {key: value for key, value in main.params.items() if split_name(key)[0] in loan}
        try:
            own = main.refit_with(choices.but(fix=fix))
        except WorkbenchError as error:
            failure = error
            continue
        if all(_answers_as_much(own, main, level) for level in lasting):
            return _Other(own, (_borrowed(main, name, fix),) if fix else ())
    raise failure or NoEstimateError("Their fractures do not say how these cracks grow.")


def _answers_as_much(own: Fit, main: Fit, level: str) -> bool:
    lacks_inert = own.models[level].asymptotic and not main.models[level].asymptotic
    return not (own.why_no_lifetime(level) or lacks_inert)


def _borrowed(main: Fit, name: str, fix: dict[str, float]) -> Finding:
    what = listed(dict.fromkeys(split_name(key)[0] for key, value in fix.items() if np.any(value)))
    lender = " + ".join(main.choices.flaw)
    return Finding(
        "growth-borrowed",
        "caution",
        f"The flaws “{name}” have too few fatigue fractures for their own {what}, and borrow from "
        f"“{lender}”. The bound takes what is borrowed as known.",
        f"Break more specimens from “{name}” in fatigue.",
        f"“{name}” has the {what} of “{lender}”",
        name,
    )
