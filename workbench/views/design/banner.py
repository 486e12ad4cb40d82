"""The verdict that Life, Proof and Component open on."""

from collections.abc import Iterable
from dataclasses import replace

from workbench import digits
from workbench.findings import Finding
from workbench.plots.content import Banner, Headline, Note
from workbench.prediction.question import Question
from workbench.study.results import Results
from workbench.study.settings.design import PartSettings
from workbench.views.design.answers import Reply
from workbench.views.fit.numbers import WAITING

_LOADING_ALONE = Finding(
    "loading-alone", "caution", "Time under load is left out.", "", "no crack grows in service"
)


def banner(
    part: str,
    service: str,
    risk: Reply,
    accepted: float,
    lead: Headline,
    remarks: Iterable[Note | None] = (),
) -> Banner:
    """Whether the `risk` in `service` stays within the `accepted` failure probability."""
    assert risk.question is not None
    if risk.question.duty.load is None and risk.checked is not None:
        risk = replace(risk, checked=(*risk.checked, _LOADING_ALONE))
    status, reason, conditions = "checking", "", tuple[str, ...]()
    if (answer := risk.answer) is not None:
        verdict = answer.verdict(accepted)
        status = verdict.status
        reason = verdict.reason if answer.trusted else "these numbers are only a what-if."
        reason = reason if status == "passes only if" else _capitalised(reason)
        assumed = (f.condition for f in answer.findings if f.condition)
        conditions = verdict.conditions or tuple(dict.fromkeys(assumed))
    return Banner(
        status,
        _capitalised(part),
        f"{service}, failure probability at most {digits.chosen_probability(accepted)}",
        lead,
        reason,
        tuple(filter(None, remarks)),
        conditions,
    )


def part_text(results: Results, question: Question) -> str:
    """With the group and the temperature of its material."""
    text = question.duty.exposure.label
    text += f", of the group {results.group}" if results.group else ""
    return text + (f", at {results.level} °C" if results.level else "")


def part_notes(results: Results, stress: float) -> list[Note]:
    """Where the part leaves the range of its stress formula, at this peak stress."""
    part = results.study.settings(PartSettings)
    made = part.geometry if part.kind == "geometry" else None
    return [Note(text, "warning") for text in made.warnings(stress)] if made else []


def bound_first(label: str, reply: Reply) -> Headline:
    """The number to design with, and the estimate second. Typed-in values have only the one."""
    if reply.question is None:
        return Headline(label, reply.text)
    if reply.question.is_typed_in:
        return Headline(label, reply.text, "from typed-in values, with no bound")
    estimate = f"estimate{'' if reply.text[0].isdigit() else ':'} {reply.text}"
    if reply.limit is None:
        return Headline(label, "no bound" if reply.bound else WAITING, estimate)
    level = "what-if" if reply.level is None else digits.percent(reply.level)
    detail = f"{level} {reply.question.side} bound; {estimate}"
    return Headline(label, reply.worded(reply.limit), detail)


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
