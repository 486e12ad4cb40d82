"""A window under pressure: the thickness that meets the requirement, and its proof pressure."""

import math
from contextlib import suppress
from typing import Any

from workbench import digits
from workbench.errors import InputError
from workbench.findings import Finding
from workbench.model.geometry import geometry
from workbench.plots.content import Note
from workbench.prediction.cautious import worst_model
from workbench.study.design import pressure_of
from workbench.study.results import Results
from workbench.study.settings.design import PartSettings
from workbench.views.design.answers import Ask, Reply
from workbench.views.fit.numbers import WAITING

_MARGIN = 1.0004  # for the search, and for the rounding of the service stress


def thickness_asks(results: Results, subject: str, **given: Any) -> dict[str, Ask]:
    """Nothing, unless a pressure is given."""
    if (pressure := pressure_of(results)) is None:
        return {}

    def worded(needed: float, unit: str) -> str:
        if not 0 < needed < math.inf:
            return "out of reach"
        return f"{digits.number(_rounded_up(results, needed))} {unit}"

    label, given = "Thickness needed, rounded up", {"pressure": pressure, **given}
    return {"thickness": Ask(label, subject, "required_thickness", given, worded)}


def thickness_notes(results: Results, reply: Reply | None, proof_stress: float = 0) -> list[Note]:
    """By the chosen model's bound, and by the cautious one where that needs more."""
    if pressure_of(results) is None:
        return []
    label = "Thickness needed"
    if proof_stress:
        label += f" if tested at {digits.plain(proof_stress)} MPa"
    if reply is not None and reply.question is None:
        return [Note(f"No thickness was found. {reply.refusal}", "warning")]
    if reply is None or (answer := reply.answer) is None:
        return [Note(f"{label}: {WAITING}")]
    if answer.question.is_typed_in:
        return [_note(results, label, answer.value, "typed-in values", not proof_stress)]
    if not answer.bound or answer.bound == math.inf:
        return [Note("No thickness was found. The data give it no bound.", "warning")]
    level = "what-if" if reply.level is None else digits.percent(reply.level)
    notes = [_note(results, label, answer.bound, f"{level} bound", not proof_stress)]
    if reply.models and (worst := worst_model(reply.models)) is not reply.models[0]:
        if worst.bound and worst.bound < math.inf:
            label = "Cautious thickness"
            notes.append(_note(results, label, worst.bound, worst.model, not proof_stress))
        else:
            notes.append(Note(f"No thickness is proven under “{worst.model}”.", "warning"))
    return notes


def _rounded_up(results: Results, needed: float) -> float:
    """Never beyond the present thickness, if that is enough."""
    window = results.study.settings(PartSettings).geometry
    assert window is not None
    thickness, present = digits.rounded_up(needed * _MARGIN, 3), window.dimensions["thickness"]
    return min(thickness, present) if needed <= present else thickness


def _note(results: Results, label: str, needed: float, basis: str, offers: bool) -> Note:
    window, pressure = results.study.settings(PartSettings).geometry, pressure_of(results)
    assert window is not None and pressure is not None
    thickness = _rounded_up(results, needed)
    text = f"{label}: {digits.number(thickness)} mm ({basis})."
    made, known = (
        geometry(window, thickness=thickness),
        window.warnings(float(window.stress(pressure))),
    )
    if new := [w for w in made.warnings(float(made.stress(pressure))) if w not in known]:
        text += f" At that thickness: {' '.join(new)}"
    if not offers or thickness == window.dimensions["thickness"]:
        return Note(text, "warning" if new else "info")
    return Note.of(Finding("thickness", "caution" if new else "info", text, "", "", str(thickness)))


def proof_pressure_text(results: Results, stress: float) -> str:
    """Such as " (a pressure of 0.31 MPa)" for a window, and else nothing."""
    window = results.study.settings(PartSettings).geometry
    with suppress(InputError):
        if window is not None and pressure_of(results) is not None:
            return f" (a pressure of {digits.number(stress / float(window.stress(1.0)))} MPa)"
    return ""
