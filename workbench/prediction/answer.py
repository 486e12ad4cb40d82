"""An answer: its value, its one-sided bound, its findings, and whether it can be trusted."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Literal

import numpy as np

from workbench import digits
from workbench.errors import InputError
from workbench.findings import Finding, gravest_first
from workbench.options import as_number
from workbench.plottable import Plottable
from workbench.prediction.bounds import TYPED_IN, Bound, safe_bound
from workbench.prediction.cautious import (
    ModelAnswer,
    across_models,
    conditions_against,
    worst_model,
)
from workbench.prediction.caveats import caveats, checked_findings, extrapolation
from workbench.prediction.question import Question
from workbench.wording import listed

if TYPE_CHECKING:
    import pandas as pd

_STILL_ASKED = "the other plausible models agree, which is still being checked"
Status = Literal["passes", "passes only if", "not proven", "fails", "no verdict"]


@dataclass(frozen=True)
class Verdict:
    """Whether an answer meets a requirement.

    Attributes
    ----------
    status : str
        "passes" if the bound meets it and nothing blocks. "passes only if" if that rests on an
        assumption that the data cannot check, such as one of several plausible models.
        "not proven" if only the estimate meets it. "fails"
        if the estimate misses it. "no verdict" if a finding blocks, or the values are typed in.
    reason : str
        What follows the status in a sentence.
    conditions : tuple of str
        For "passes only if": each assumption by itself.
    """

    status: Status
    reason: str
    conditions: tuple[str, ...] = ()

    def __str__(self) -> str:
        joint = " " if self.status == "passes only if" else ": "
        return f"{self.status.capitalize()}{joint}{self.reason}"


@dataclass(frozen=True, kw_only=True, repr=False)
class Answer(Plottable):
    """The answer to a design question.

    Attributes
    ----------
    value, unit
        The estimate.
    bound, side, confidence
        The bound on the safe `side` of the value. It is None for a typed-in material, and where
        the data give none: a finding then says so.
    part : str
        What it is for.
    time_factor, size_factor
        The time asked over the longest test, and the part's effective size over the largest
        specimen's; None where there is nothing to compare.
    findings : tuple of Finding
        What it rests on and what speaks against it, gravest first. `notes` are the same as text.
    trusted : bool
        False if a finding blocks. The numbers are then only a what-if.
    """

    quantity: str
    value: float
    unit: str
    bound: float | None
    side: str
    confidence: float
    part: str
    time_factor: float | None
    size_factor: float | None
    findings: tuple[Finding, ...]
    question: Question = field(compare=False)  # internal
    # Internal: a page works these out in the background, and they are () until they come.
    known_models: tuple[ModelAnswer, ...] | None = field(default=None, compare=False)
    bounded_by: tuple[str | None, int] = (None, 0)  # internal: the kind of bound, and its seed

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(map(str, self.findings))

    @property
    def trusted(self) -> bool:
        return not any(each.blocks for each in self.findings)

    @cached_property
    def models(self) -> tuple[ModelAnswer, ...]:
        """Internal: the answer of each model, the chosen one first."""
        if self.known_models is not None:
            return self.known_models
        return across_models(self.question, self.bound, self.confidence)

    def across_models(self) -> "pd.DataFrame":
        """The same question, asked of each model that could change the answer.

        Those are the other crack-growth law where the time lies beyond the tests, β = 0 and σu = 0
        in place of a threshold, and two hidden flaw populations where the data hint at them.

        Returns
        -------
        DataFrame
            A row for each `model`, the chosen one first. It is `plausible` unless the data rule it
            out. `value` and `bound` are in the answer's unit, and `remark` says why one is NaN.
            The first row's warns if a somewhat larger part would be asked of more models.

        Examples
        --------
        >>> import workbench as wb
        >>> glass = wb.material(wb.example("soda-lime"))
        >>> answer = glass.answer("allowable_stress", probability=0.01, time=3.156e8)
        >>> answer.across_models().set_index("model").value.round().to_dict()
        {'power law': 14.0, 'exponential law': 8.0}
        """
        import pandas as pd

        columns = ("model", "plausible", "value", "bound", "remark")
        table = pd.DataFrame({name: [getattr(x, name) for x in self.models] for name in columns})
        return table.astype({"plausible": bool, "value": float, "bound": float})

    def cautious_bound(self) -> float | None:
        """The worst bound among the plausible models of `across_models`.

        Returns
        -------
        float or None
            In the answer's unit. None if a plausible model gives no bound.

        Examples
        --------
        >>> import workbench as wb
        >>> glass = wb.material(wb.example("soda-lime"))
        >>> answer = glass.answer("allowable_stress", probability=0.01, time=3.156e8)
        >>> answer.cautious_bound() < answer.bound
        True
        """
        return worst_model(self.models).bound

    def verdict(self, required: float) -> Verdict:
        """Whether the answer meets a requirement.

        Parameters
        ----------
        required : float
            In the answer's unit: the greatest accepted probability, or the least life or stress.

        Returns
        -------
        Verdict

        Raises
        ------
        InputError
            If the requirement is not a number.

        Examples
        --------
        >>> import workbench as wb
        >>> fit = wb.fit(wb.example("barium-titanate").table)
        >>> wb.material(fit).answer("life", stress=30, probability=0.01).verdict(1e12).status
        'fails'
        """
        required = as_number("required", required)

        def meets(value: float) -> bool:
            return value <= required if self.side == "upper" else value >= required

        if not self.trusted:
            return Verdict("no verdict", f"these numbers are a what-if. {self.findings[0]}")
        if self.question.is_typed_in:
            outcome = "meet" if meets(self.value) else "miss"
            return Verdict(
                "no verdict", f"the values are typed in. They {outcome} the requirement."
            )
        confidence = f"{digits.percent(self.confidence)} confidence"
        if not meets(self.value):
            return Verdict("fails", "the estimate misses the requirement.")
        if self.bound is None or not meets(self.bound):
            return Verdict("not proven", "the estimate meets the requirement, but no bound does.")
        failing = [
            x for x in self.models if x.plausible and (x.bound is None or not meets(x.bound))
        ]
        assumed = conditions_against(failing) if self.models else [_STILL_ASKED]
        assumed += [each.condition for each in self.findings if each.condition]
        if conditions := dict.fromkeys(assumed):
            return Verdict("passes only if", f"{listed(conditions)}.", tuple(conditions))
        return Verdict("passes", f"the requirement is met with {confidence}.")

    def __repr__(self) -> str:
        return "\n".join([self._headline(), *(f"- {note}" for note in self._listed_notes)])

    def _repr_html_(self) -> str:
        notes = "".join(f"<li>{escape(note)}</li>" for note in self._listed_notes)
        return f"<p>{escape(self._headline())}</p><ul>{notes}</ul>"

    @property
    def _listed_notes(self) -> tuple[str, ...]:
        return self.notes if self.trusted else self.notes[1:]

    def _headline(self) -> str:
        text = f"{self.quantity}: {shown(self.value, self.unit)}"
        if self.bound is not None:
            confidence = self.confidence if self.trusted else None
            text += f" ({bound_text(shown(self.bound, self.unit), self.side, confidence)})"
        text = f"{text}, for {self.part}" if self.part else text
        return text if self.trusted else f"Not to be trusted. {self.notes[0]}\nAs a what-if: {text}"


def answered(question: Question, confidence: float, kind: str | None, seed: int) -> Answer:
    if not 0.5 < (confidence := as_number("confidence", confidence)) < 1:
        raise InputError(f"A one-sided confidence lies between 0.5 and 1, not {confidence:g}.")
    if np.ndim(question.value()):
        raise InputError("An answer with a bound is for single values. Ask for each in turn.")
    bound = safe_bound(question, confidence, kind=kind, seed=seed)
    answer = assembled(question, bound, confidence, checked_findings(question.duty.exposure))
    return replace(answer, bounded_by=(kind, seed))


def assembled(
    question: Question, bound: Bound, confidence: float, checked: tuple[Finding, ...]
) -> Answer:
    """From its slow parts, which a page works out in the background."""
    beyond, findings = extrapolation(question), [*checked, *caveats(question)]
    if bound.remark:
        findings.insert(
            0, Finding("no-bound", "info" if bound is TYPED_IN else "caution", bound.remark)
        )
    worded = question.duty.flaws[0].population.wording
    return Answer(
        quantity=worded(question.title),
        value=question.value(),
        unit=worded(question.unit),
        bound=bound.value,
        side=question.side,
        confidence=confidence,
        part=question.duty.exposure.label if question.depends_on_size else "",
        time_factor=beyond.time_factor,
        size_factor=beyond.size_factor,
        findings=worded(gravest_first([*findings, *beyond.findings])),
        question=question,
    )


def shown(value: float, unit: str) -> str:
    if unit == "probability":
        return digits.probability(value) if value else "0"
    if unit == "s":
        return digits.duration(value)
    if value == np.inf:
        return "unlimited"
    return f"{digits.number(value, 2 if unit == 'cycles' else 3)} {unit}".rstrip()


def bound_text(bound: str, side: str, confidence: float | None) -> str:
    """With no `confidence` where a finding blocks, or is still to be looked for."""
    level = "what-if" if confidence is None else digits.percent(confidence)
    return f"{level} {side} bound {bound}"
