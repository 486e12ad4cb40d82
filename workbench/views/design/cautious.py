"""The cautious answer on a design view: the worst plausible bound, each model, and their curves."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from workbench import digits
from workbench.errors import InputError, NoEstimateError
from workbench.plots.content import Content, Note, NumberCell, Table
from workbench.plots.design.curves import stress_curve
from workbench.plots.design.models import models_chart
from workbench.prediction.cautious import plausible_duties, worst_model
from workbench.prediction.duty import Duty
from workbench.study.results import Results
from workbench.views.design.answers import Reply

_PARTED = 1.05  # the ratio of stresses from which it is worth telling the laws apart


def with_caution(
    results: Results, content: Content, risk: Reply, lead: Reply, stress: float, probability: float
) -> Content:
    """The view's content, with what the other models say once that is known.

    `risk` is the reply that the verdict is about, and `lead` the number to design with.
    """
    if risk.models and (warning := risk.models[0].remark):
        content = replace(content, notes=(Note(warning, "warning"), *content.notes))
    compared = [each for each in dict.fromkeys((lead, risk)) if len(each.models) > 1]
    if not compared or content.banner is None:
        return content
    remarks = (_remark(compared[0], named=compared[0] is not lead), *content.banner.remarks)
    content = replace(
        content,
        banner=replace(content.banner, remarks=remarks),
        tables=(*content.tables, _table(compared)),
    )
    duties = plausible_duties(risk.models)
    if len(duties) < 2:
        return content
    key = ("models chart", *duties.values(), stress, probability)
    chart = results.kept(key, lambda: models_chart(duties, stress, probability))
    notes = list(content.notes)
    after_warnings = next((at for at, x in enumerate(notes) if x.level == "info"), len(notes))
    notes[after_warnings:after_warnings] = _settling(results, list(duties.values()), probability)
    # It comes last, so that the other charts keep their places while it is worked out.
    return replace(content, charts=(*content.charts, chart), notes=tuple(notes))


def _remark(reply: Reply, named: bool) -> Note:
    """It is `named` where it is not about the number that leads the banner."""
    worst, others = worst_model(reply.models), reply.models[1:]
    if worst.bound is None:
        why = worst.remark if worst in others else ""
        return Note(f"No cautious bound: there is none under “{worst.model}”. {why}".rstrip())
    of = f" of {reply.ask.label}" if named else ""
    label = f"Cautious {'bound' if reply.level else 'what-if'}{of}: {reply.worded(worst.bound)}"
    if worst in others:
        return Note(f"{label} ({worst.model}). The tests do not rule that model out.", "warning")
    if any(each.plausible for each in others):
        return Note(f"{label}. No other plausible model gives a worse one.")
    return Note(f"{label}. The tests rule the other models out.")


def _table(compared: Sequence[Reply]) -> Table:
    def cell(reply: Reply, value: float | None) -> str | NumberCell:
        return "" if value is None else NumberCell(value, reply.worded(value))

    rows = tuple(
        (
            "" if at else reply.ask.label,
            each.model + ("" if at else " (chosen)"),
            cell(reply, each.value),
            cell(reply, each.bound),
            (each.remark if at else "")
            or ("the cautious bound" if each is worst_model(reply.models) else ""),
        )
        for reply in compared
        for at, each in enumerate(reply.models)
    )
    level = digits.percent(compared[0].confidence) if compared[0].level else "What-if"
    return Table(
        "across-models",
        "The same answers under other models",
        ("Answer", "Model", "Estimate", f"{level} bound", "Remark"),
        rows,
        "A bound covers the scatter under one model. The cautious bound is the worst among the "
        "models that the data do not rule out.",
    )


def _settling(results: Results, duties: list[Duty], probability: float) -> Iterator[Note]:
    """The tests that would tell the laws apart, where that matters. Not for a what-if."""
    own = duties[0].flaws[0].population
    rivals = [x for x in duties if x.flaws[0].population.law.is_power != own.law.is_power]
    if not rivals or (fit := own.fit) is None or results.sliders.values:
        return

    def allowable() -> list[float]:
        return sorted(float(stress_curve(x, x.time, probability)) for x in (duties[0], rivals[0]))

    low, high = results.kept(("laws apart", duties[0], probability), allowable)
    if high <= _PARTED * low:
        return
    from workbench.prediction.planning.laws_apart import plan_law_tests  # loads SciPy

    level = float(own.level) if own.level else None
    with suppress(InputError, NoEstimateError):  # then there is no plan to offer
        tests = results.later(
            ("law tests", fit, level),
            "Tests that tell the laws apart",
            lambda progress: plan_law_tests(fit, temperature=level, progress=progress),
        )
        if tests is not None:
            yield Note(str(tests))
