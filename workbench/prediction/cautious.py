"""The same question, asked of each model that the data allow. docs/models.md gives the rule."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING

from workbench import digits
from workbench.errors import CancelledError, NoEstimateError, WorkbenchError
from workbench.estimation.sample import INERT
from workbench.findings import REJECTED_AIC
from workbench.model.distributions import DISTRIBUTIONS
from workbench.model.laws import LAWS
from workbench.model.parameters import WEIBULL
from workbench.prediction.bounds import Bound, safe_bound
from workbench.prediction.caveats import extrapolation
from workbench.prediction.duty import Duty
from workbench.prediction.exposure import ExposedFlaws
from workbench.prediction.question import Question
from workbench.progress import Progress, unobserved

if TYPE_CHECKING:
    from workbench.estimation.result import Fit


@dataclass(frozen=True, eq=False)
class ModelAnswer:
    """One model's answer. With no `question` it could not be asked, and `remark` says why.

    The chosen model's `remark` is a warning about the choice of the others.
    `conditions` are the words that would set this model aside, after "Passes only if".
    """

    model: str
    plausible: bool
    question: Question | None
    bound: float | None = None
    remark: str = ""
    conditions: tuple[str, ...] = ()

    @property
    def value(self) -> float | None:
        return None if self.question is None else self.question.value()


@dataclass(frozen=True)
class _Change:
    """Another law, or another distribution. A `name` of None keeps the chosen one."""

    name: str | None = None
    label: str = ""
    condition: str = ""


_TWO = _Change("concurrent", "two hidden populations", "there is no second flaw population")
_NO_THRESHOLD = _Change(WEIBULL, "σu = 0", "the threshold strength is real")
_HINT, _HINT_A_DECADE = 0.1, 0.2
_NOT_IN_TEST = "The B of the proof environment belongs to the chosen law. Give its N too."


def across_models(
    question: Question, bound: float | None, confidence: float, progress: Progress = unobserved
) -> tuple[ModelAnswer, ...]:
    """The chosen model, whose `bound` is known, then each that could change the answer."""
    laws, distributions = [_own_law(question)], [_own_distribution(question)]
    if not question.is_typed_in:
        laws += _other_laws(question)
        distributions += _other_distributions(question)
    remark = "" if _TWO in distributions else _near_a_hint(question)
    (law, distribution), *others = product(laws, distributions)
    found = [ModelAnswer(_label(law, distribution), True, question, bound, remark)]
    for done, (law, distribution) in enumerate(others):
        progress(share := done / len(others))

        def held(_: float, share: float = share) -> None:
            progress(share)

        found.append(_asked(question, law, distribution, confidence, held))
    return tuple(found)


def worst_model(models: Sequence[ModelAnswer]) -> ModelAnswer:
    """The plausible model with the worst bound, or one that gives none."""
    assert models[0].question is not None
    sign = 1.0 if models[0].question.side == "lower" else -1.0
    plausible = (each for each in models if each.plausible)
    return min(plausible, key=lambda x: -float("inf") if x.bound is None else sign * x.bound)


def plausible_duties(models: Sequence[ModelAnswer]) -> dict[str, Duty]:
    return {x.model: x.question.duty for x in models if x.question and x.plausible}


def conditions_against(failing: Sequence[ModelAnswer]) -> list[str]:
    """What must hold to set all these models aside. One condition is enough for each."""
    needed: list[str] = []
    for each in sorted(failing, key=lambda each: len(each.conditions)):
        if not set(each.conditions) & set(needed):
            needed += each.conditions[:1]
    return needed


def _label(law: _Change, distribution: _Change) -> str:
    return ", ".join(filter(None, (law.label, distribution.label))) or "Weibull"


def _own_law(question: Question) -> _Change:
    p = question.duty.flaws[0].model
    return _Change(label=LAWS[p.law].title if p.growth else "")


def _own_distribution(question: Question) -> _Change:
    p = question.duty.flaws[0].model
    labels = {WEIBULL: "", "weibull3": "threshold strength", _TWO.name: _TWO.label}
    return _Change(label=labels.get(p.distribution, DISTRIBUTIONS[p.distribution].title))


def _fitted(question: Question) -> list[ExposedFlaws]:
    return [each for each in question.duty.flaws if each.population.fit is not None]


def _other_laws(question: Question) -> Iterator[_Change]:
    from workbench.estimation.alternatives import rival_laws  # loads SciPy

    if question.duty.load is None:
        return
    law = _fitted(question)[0].population.law
    if any(each.model.beta for each in _fitted(question)):
        yield _Change(
            "power", f"{LAWS['power'].title}, β = 0", "the crack-growth threshold is real"
        )
    factor = extrapolation(question).time_factor
    tested = _fitted(question)[0].population.tested
    if (factor or 0) > 1 or (tested is not None and tested.tests == (INERT,)):
        for each in rival_laws(law):
            yield _Change(each.name, each.title, f"the {law.title} holds beyond the tests")


def _other_distributions(question: Question) -> Iterator[_Change]:
    if not question.depends_on_size:
        return
    if any(each.model.distribution == "weibull3" for each in _fitted(question)):
        yield _NO_THRESHOLD
    if any(_hints_at_two(each, question) for each in _fitted(question)):
        yield _TWO


def hint_level(size_factor: float) -> float:
    """The p-value below which a second population is allowed for, in a part so many times larger.

    A population that is rare among the specimens can govern a large part, so less of a sign counts.
    """
    return _HINT + _HINT_A_DECADE * math.log10(min(max(size_factor, 1.0), 100.0))


def _hints_at_two(flaws: ExposedFlaws, question: Question) -> bool:
    return _p_of_one(flaws, question) < hint_level(extrapolation(question).size_factor or 1.0)


def _p_of_one(flaws: ExposedFlaws, question: Question) -> float:
    from workbench.estimation.alternatives import hidden_p

    fit = flaws.population.fit
    return 1.0 if fit is None else hidden_p(fit) * len(_fitted(question))


def _near_a_hint(question: Question) -> str:
    """A warning, if a part of up to twice the size would be asked under two populations."""
    if question.is_typed_in or not question.depends_on_size:
        return ""
    p = min(_p_of_one(each, question) for each in _fitted(question))
    if p >= hint_level(2 * (extrapolation(question).size_factor or 0.0)):
        return ""
    onset = digits.number(10 ** ((p - _HINT) / _HINT_A_DECADE), 2)
    return (
        f"From {onset} times the size of the largest specimen, a hidden second flaw population is "
        "allowed for. This part is close to that, and the cautious bound may drop sharply there."
    )


def _asked(
    question: Question, law: _Change, distribution: _Change, confidence: float, progress: Progress
) -> ModelAnswer:
    label, conditions = _label(law, distribution), (law.condition, distribution.condition)
    unasked = ModelAnswer(label, True, None, conditions=tuple(filter(None, conditions)))
    try:
        flaws, excess = _refitted(question, law, distribution)
        unasked = replace(unasked, plausible=excess <= REJECTED_AIC)
        if law.name and question.needs_own_law and not _same_constant(question, law.name):
            raise NoEstimateError(_NOT_IN_TEST)
        other = question.about(flaws)
        if other.duty.load is not None:
            other.duty.require_growth(other.duty.load)
        other.value()
    except CancelledError:
        raise
    except WorkbenchError as error:
        return replace(unasked, remark=str(error))
    if unasked.plausible:
        bound = safe_bound(other, confidence, progress=progress)
    else:
        bound = Bound(None, f"The data rule it out: its AIC is higher by {excess:.1f}.")
    return replace(unasked, question=other, bound=bound.value, remark=bound.remark)


def _same_constant(question: Question, law: str) -> bool:
    return question.duty.flaws[0].population.law.constant.name == LAWS[law].constant.name


def _refitted(
    question: Question, law: _Change, distribution: _Change
) -> tuple[tuple[ExposedFlaws, ...], float]:
    """Each fitted population under the other model, and how much higher its AIC is in all."""
    from workbench.estimation.alternatives import excess_aic, under_model

    flaws, excess = [], 0.0
    lender: Fit | None = None
    for each in question.duty.flaws:
        population = each.population
        if (fit := population.fit) is not None:
            changes = distribution is not _TWO or _hints_at_two(each, question)
            name = distribution.name if changes else None
            name = None if name == fit.choices.distribution else name
            borrows = any(finding.code == "growth-borrowed" for finding in population.findings)
            other = under_model(fit, law.name, name, lender if borrows else None)
            excess, lender = excess + excess_aic(other, fit), lender or other
            population = replace(
                population.refitted(other), why_no_lifetime=other.why_no_lifetime(population.level)
            )
        flaws.append(replace(each, population=population, model=population.model))
    return tuple(flaws), excess
