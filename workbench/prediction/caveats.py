"""What an answer rests on, in words: its assumptions, and how far it lies beyond the tests."""

from dataclasses import dataclass

import numpy as np

from workbench import digits
from workbench.estimation.quantities import symbol_of
from workbench.estimation.sample import CYCLIC, DYNAMIC, LOAD_UP, RIVAL, STATIC, Sample
from workbench.model.laws import LAWS
from workbench.prediction.loads import CONSTANT, CyclicLoad, ServiceLoad
from workbench.prediction.question import Question
from workbench.wording import listed


@dataclass(frozen=True)
class Extrapolation:
    time_factor: float | None = None
    size_factor: float | None = None
    notes: tuple[str, ...] = ()


def caveats(question: Question) -> tuple[str, ...]:
    basis, load, notes = question.basis, question.load, list(question.notes)
    if load is not None and basis.model.asymptotic:
        notes.append(
            "Only the product B·σ0^(N-2) is known, so this leaves out fracture on loading. It "
            "understates the risk at times shorter than the tests."
        )
    if load not in (None, CONSTANT) and basis.model.beta:
        notes.append("β acts only under a constant stress. This load takes β = 0.")
    if load is not None and load.cyclings:
        notes += _cyclic_caveats(question, load)
    if basis.fit is not None and basis.tested is not None:
        if pinned := [symbol_of(name) for name, value in basis.fit.choices.fix.items() if value]:
            notes.append(f"The bound takes {listed(pinned)} as known, so it is too narrow if not.")
        if load is not None and basis.fit.method not in ("mle", "bayes"):
            notes.append(
                "In simulations, the bounds of classical methods held less often than stated. "
                "Size parts with maximum likelihood."
            )
        if question.part is not None and (basis.tested.state == RIVAL).any():
            notes.append(
                "This is for the fitted flaw population alone. Some specimens broke from other "
                "flaws, whose risk adds to it."
            )
    return tuple(notes)


def extrapolation(question: Question) -> Extrapolation:
    basis, tested, notes = question.basis, question.basis.tested, []
    if basis.fit is None or tested is None:
        return Extrapolation()
    time_factor = size_factor = None
    if question.load is not None and question.span is not None:
        span = question.span(question.value())
        counts_cycles = "static" not in LAWS[basis.model.law].tests
        if counts_cycles:
            span *= _cycles_a_second(question.load)
        longest = _longest(tested, counts_cycles) or _longest(basis.fit.sample, counts_cycles)
        if longest and span:
            time_factor = span / longest
            test = f"{digits.number(longest, 2)} cycles"
            notes.append(_in_time(time_factor, test if counts_cycles else digits.duration(longest)))
    if question.part is not None:
        m = basis.model.m
        sizes = np.atleast_1d(tested.spectrum.log_size(m))
        log_size = question.part.spectrum.log_size(m)
        size_factor = float(np.exp(log_size - sizes.max()))
        if size_factor > 1.05:
            factor = digits.number(size_factor, 2)
            notes.append(f"The part's effective size is {factor} times the largest specimen's.")
        elif (smaller := float(np.exp(sizes.min() - log_size))) > 1.05:
            factor = digits.number(smaller, 2)
            notes.append(f"The smallest specimen's effective size is {factor} times the part's.")
    return Extrapolation(time_factor, size_factor, tuple(notes))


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


def _cycles_a_second(load: ServiceLoad) -> float:
    if isinstance(load, CyclicLoad):
        return load.frequency or 1.0
    course = load.course  # type: ignore[attr-defined]
    return sum(course.duration[i] * c.frequency for i, c in course.cycled.items()) / course.period


def _cyclic_caveats(question: Question, load: ServiceLoad) -> list[str]:
    ratios = question.basis.tested_ratios
    if not ratios.size:
        if "static" not in LAWS[question.basis.model.law].tests:
            return []
        return [
            "Cycles count only by their time under stress. If cycling itself does harm, as in "
            "toughened ceramics, the life is shorter."
        ]
    low, high = ratios.min(), ratios.max()
    if all(low - 0.02 <= cyclic.ratio <= high + 0.02 for cyclic in load.cyclings):
        return []
    tested = f"{low:.2g}" if high - low < 0.02 else f"{low:.2g} to {high:.2g}"
    return [f"The stress ratio lies outside the tested R = {tested}."]
