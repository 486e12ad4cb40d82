"""What an answer rests on, in words: its assumptions, and how far it lies beyond the tests."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from workbench import digits
from workbench.errors import WorkbenchError
from workbench.estimation.checks.assumptions import assumed_place
from workbench.estimation.sample import CYCLIC, DYNAMIC, LOAD_UP, STATIC, Sample
from workbench.findings import Finding
from workbench.model.loads import CONSTANT, CyclicLoad, Load
from workbench.model.risk import log_required
from workbench.prediction.exposure import ExposedFlaws, Exposure
from workbench.prediction.population import Population
from workbench.prediction.question import Question

_PRODUCT_ONLY = Finding(
    "product-only",
    "caution",
    "Only the product B·σ0^(N-2) is known, so this leaves out fracture on loading. It understates "
    "the risk at times shorter than the tests.",
)
_NO_INERT_STRENGTH = replace(
    _PRODUCT_ONLY,
    message="The inert strength is not known, so this leaves out fracture on loading. It "
    "understates the risk at times shorter than the tests.",
)
_NO_RELAXATION = Finding(
    "no-relaxation", "info", "β acts only under a constant stress. This load takes β = 0."
)
_CLASSICAL = Finding(
    "classical-bound",
    "caution",
    "In simulations, the bounds of classical methods held less often than stated.",
    "Size parts with maximum likelihood.",
    "maximum likelihood confirms this classical method's bound",
)
_FEW_FRACTURES = Finding(
    "few-fractures",
    "caution",
    "The fractures are few and others are censored. The bound is then approximate, and can hold "
    "less often than stated.",
    "Break more specimens, or ask for a higher confidence.",
    "a confidence a few points below the stated one is enough",
)
_FRACTURES_PER_PARAMETER = 6
_THRESHOLD_STRENGTH = Finding(
    "threshold-strength",
    "caution",
    "This takes it that no flaw is weaker than σu, in any size. Tests place σu poorly, so the "
    "estimate alone is no basis for design.",
    "Use the cautious bound.",
    "the threshold strength is real",
)


@dataclass(frozen=True)
class Extrapolation:
    """How far a question lies beyond the tests: the farthest of any population."""

    time_factor: float | None = None
    size_factor: float | None = None
    findings: tuple[Finding, ...] = ()


def checked_findings(exposure: Exposure) -> tuple[Finding, ...]:
    """What the checks of each population's fit find. This takes a moment the first time."""
    return population_checks([each.population for each in exposure.flaws])


def fits_to_check(exposure: Exposure) -> Hashable:
    """What the slow checks depend on: the specimens, and the choices with few values fixed."""
    from workbench.estimation.checks.fixed_values import freest

    fits = [each.population.fit for each in exposure.flaws if each.population.fit is not None]
    with suppress(WorkbenchError):  # the checks say why
        fits = [freest(fit) if fit.choices.fix else fit for fit in fits]
    return tuple((fit.sample, repr(fit.choices)) for fit in fits)


def population_checks(populations: Sequence[Population]) -> tuple[Finding, ...]:
    found = []
    for each in populations:
        if each.fit is not None:
            from workbench.estimation.checks.findings import fit_findings  # loads SciPy

            borrowed = any(finding.code == "growth-borrowed" for finding in each.findings)
            own = fit_findings(each.fit, len(populations), borrowed)
            found += [_whose(finding, each, len(populations)) for finding in own]
    return tuple(found)


def caveats(question: Question) -> tuple[Finding, ...]:
    """The assumptions of a question. These need no computing."""
    duty = question.duty
    found = [*duty.exposure.findings, *question.findings]
    scales = question.depends_on_size and not duty.exposure.is_specimen
    for each in (flaws.population for flaws in duty.flaws):
        found += [*each.findings, *filter(None, [assumed_place(each.fit) if each.fit else None])]
        found += _of_small_samples(each, question)
        found += [] if duty.load is None else _in_service(each, duty.load)
    return tuple(each for each in dict.fromkeys(found) if scales or each.code != "place-assumed")


def extrapolation(question: Question) -> Extrapolation:
    times, sizes, findings = list[float](), list[float](), list[tuple[Finding, Population]]()
    for flaws in (each for each in question.duty.flaws if each.population.fit is not None):
        time, size, notes = _beyond(question, flaws)
        times += [time] if time else []
        sizes += [size] if size else []
        own = [Finding("extrapolation", "info", note) for note in notes]
        own += _vouched_for(question, flaws)
        findings += [(each, flaws.population) for each in own]
    count, often = len(question.duty.flaws), Counter(each for each, _ in findings)
    named = (each if often[each] == count else _whose(each, of, count) for each, of in findings)
    found = (*dict.fromkeys(named), *_of_the_laws(question))
    return Extrapolation(max(times, default=None), max(sizes, default=None), found)


def _of_the_laws(question: Question) -> list[Finding]:
    """What each population's law has to say of the flaw that just fails at the peak stress."""
    duty, found = question.duty, []
    others = [each for each in duty.flaws if not each.population.law.is_power]
    if not others or duty.load is None or question.span is None or np.ndim(question.value()):
        return []
    stress = question.value() if question.stress is None else question.stress
    if not (0 < stress < np.inf and (time := question.span(question.value())) > 0):
        return []
    for each in others:
        needed = log_required(each.model, duty.loading(stress, time), np.zeros(1))[0]
        doubts = each.population.law.doubts(each.model, np.log(stress), needed, time)
        found += [_whose(doubt, each.population, len(duty.flaws)) for doubt in doubts]
    return found


def _whose(finding: Finding, population: Population, populations: int) -> Finding:
    if populations == 1:
        return finding
    return replace(finding, message=f"“{population.name}”: {finding.message}")


def _of_small_samples(population: Population, question: Question) -> Iterator[Finding]:
    if (fit := population.fit) is None:
        return
    if question.depends_on_size and population.model.tail.get("sigma_u"):
        yield _THRESHOLD_STRENGTH
    free = {name for name in fit.params if name not in fit.fixed}
    count = len({name.replace("sigma_0", "sigma_theta") for name in free})
    if fit.method == "mle" and fit.n_censored and fit.n_failures < _FRACTURES_PER_PARAMETER * count:
        yield _FEW_FRACTURES


def _vouched_for(question: Question, flaws: ExposedFlaws) -> Iterator[Finding]:
    """If all specimens bore a load, what does that alone prove of the part?

    With k parts' worth of material among them, (1 - P)^k = 5 % at the 95 % bound of P.
    """
    tested, m = flaws.population.tested, flaws.model.m
    if tested is None or not question.depends_on_size or question.duty.proven is not None:
        return
    sizes = np.broadcast_to(tested.spectrum.size(m), tested.count.shape)
    with np.errstate(all="ignore"):
        least = float(-np.expm1(np.log(0.05) * np.exp(flaws.log_size) / (sizes @ tested.count)))
    specimens = f"With no distribution assumed, {round(tested.count.sum()):,} specimens vouch"
    if least > 0.99:
        message = f"{specimens} for no failure probability at this size: it rests on the model."
    else:
        message = (
            f"{specimens} at best for a failure probability of {digits.probability(least)} at this "
            "size, with one chance in 20 of being wrong. Anything lower rests on the model."
        )
    if least > 0:
        yield Finding("reach", "info", message)


def _in_service(population: Population, load: Load) -> list[Finding]:
    p, fit, found = population.model, population.fit, []
    if p.asymptotic:
        found.append(_PRODUCT_ONLY if population.law.is_power else _NO_INERT_STRENGTH)
    if p.beta and load is not CONSTANT:
        found.append(_NO_RELAXATION)
    if load.cyclings:
        found += _under_cycling(population, load)
    if fit is not None and fit.method not in ("mle", "bayes"):
        found.append(_CLASSICAL)
    return found


def _beyond(
    question: Question, flaws: ExposedFlaws
) -> tuple[float | None, float | None, list[str]]:
    """The factors in time and in size, and the same in words."""
    population, load, notes = flaws.population, question.duty.load, []
    tested, time_factor, size_factor = population.tested, None, None
    assert tested is not None and population.fit is not None
    if load is not None and question.span is not None:
        span = question.span(question.value())
        if counts_cycles := not population.law.runs_on_time:
            span *= _cycles_a_second(load)
        longest = _longest(tested, counts_cycles) or _longest(population.fit.sample, counts_cycles)
        if longest and span:
            time_factor = span / longest
            test = f"{digits.number(longest, 2)} cycles"
            notes.append(_in_time(time_factor, test if counts_cycles else digits.duration(longest)))
    if question.depends_on_size:
        sizes = np.atleast_1d(tested.spectrum.log_size(population.model.m))
        size_factor = float(np.exp(flaws.log_size - sizes.max()))
        if size_factor > 1.05:
            factor = digits.number(size_factor, 2)
            notes.append(f"The part's effective size is {factor} times the largest specimen's.")
        elif size_factor and (smaller := float(np.exp(sizes.min() - flaws.log_size))) > 1.05:
            factor = digits.number(smaller, 2)
            notes.append(f"The smallest specimen's effective size is {factor} times the part's.")
    return time_factor, size_factor, notes


def _in_time(factor: float, longest: str) -> str:
    if factor <= 1:
        return f"The time lies within the longest test ({longest})."
    if factor == np.inf:
        return f"This speaks of unlimited time, and the longest test ran for {longest}."
    return (
        f"This extrapolates to {digits.number(factor, 2)} times the longest test ({longest}). "
        "The bound assumes that the crack-growth law holds that far."
    )


def _longest(sample: Sample, in_cycles: bool) -> float:
    if in_cycles:
        lives = np.where(sample.test == CYCLIC, sample.cycles, np.nan)
    else:
        lives = np.select(
            [sample.test == DYNAMIC, sample.test == STATIC, sample.test == CYCLIC],
            [sample.stress / sample.rate, sample.time, sample.cycles / sample.frequency],
        )
    return float(np.fmax.reduce(lives[sample.state != LOAD_UP], initial=0.0))


def _cycles_a_second(load: Load) -> float:
    if isinstance(load, CyclicLoad):
        return load.frequency or 1.0
    course = load.course  # type: ignore[attr-defined]
    return sum(course.duration[i] * c.frequency for i, c in course.cycled.items()) / course.period


def _under_cycling(population: Population, load: Load) -> list[Finding]:
    ratios = population.tested_ratios
    if not ratios.size:
        message = (
            "Cycles count only by their time under stress. If cycling itself does harm, as in "
            "toughened ceramics, the life is shorter."
        )
        untested = Finding(
            "cycling-untested", "caution", message, "", "cycling itself does no harm"
        )
        return [untested] if population.law.runs_on_time else []
    low, high = ratios.min(), ratios.max()
    if all(low - 0.02 <= cyclic.ratio <= high + 0.02 for cyclic in load.cyclings):
        return []
    tested = f"{low:.2g}" if high - low < 0.02 else f"{low:.2g} to {high:.2g}"
    message = f"The stress ratio lies outside the tested R = {tested}."
    return [Finding("ratio-untested", "caution", message, "", "the law holds at this stress ratio")]
