"""The charts of an answer, a proof test and a component, by name."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from workbench import digits
from workbench.errors import InputError
from workbench.model.arguments import single, target_risk
from workbench.model.arrays import probability_from_log_risk
from workbench.model.loads import CyclicLoad, Load, RepeatedLoad
from workbench.plots.bands import BandRequest, with_bands
from workbench.plots.design import component as component_charts
from workbench.plots.design import life, proof
from workbench.plots.design.bands import life_bands
from workbench.plots.design.case import DesignCase
from workbench.plots.design.condensing import condensed
from workbench.plots.design.models import models_chart
from workbench.plots.design.solid import solid_of
from workbench.plots.design.whereabouts import whereabouts
from workbench.plots.marks import Axis, Chart, Line, Mark, Points
from workbench.plots.results import Offered, charts_of
from workbench.prediction.answer import Answer, shown
from workbench.prediction.cautious import plausible_duties
from workbench.prediction.component.asking import Materials
from workbench.prediction.component.component import Component
from workbench.prediction.life import probability_in, stress_in
from workbench.prediction.material import Material
from workbench.prediction.population import Concurrent
from workbench.prediction.proof import ProofTest
from workbench.prediction.question import Question

_USUAL_PROBABILITY = 1e-4
_USUAL_PROOF_RATIOS = (1.5, 2.0, 3.0)
_ALLOWABLE = ("Allowable stress", "Allowable load factor")


@dataclass(frozen=True)
class _Found:
    """An answer as the charts take it."""

    question: Question
    limit: float | None = None

    @property
    def value(self) -> float:
        return float(self.question.value())


@charts_of.register
def _of_answer(answer: Answer) -> Offered:
    """A life, a stress or a probability is a point on the part's curves. All have a `bound`."""
    offered: Offered = {"bound": partial(_bound_chart, answer)}
    if (case := _case_of(answer)) is None:
        return offered
    offered["models"] = partial(_models_chart, answer, case)
    asked, is_risk = answer.question, answer.unit == "probability"
    duty = replace(asked.duty, time=case.time)
    least = answer.bound and answer.bound * asked.per_unit if asked.title in _ALLOWABLE else None
    risk = _Found(probability_in(duty, case.stress), answer.bound if is_risk else None)
    allowable = _Found(stress_in(duty, target_risk(case.probability)), least)
    brief, service = condensed(case, duty.survived or 0.0), {"survived": duty.survived}

    def finished(make: Any, *arguments: Any) -> Chart:
        chart = make(brief, *arguments)
        if is_risk:  # no probability was accepted
            marks = (m for m in chart.marks if getattr(m, "label", "") != "accepted")
            chart = replace(chart, marks=tuple(marks))
        if answer.bound is not None:
            request = BandRequest(answer.confidence, *answer.bounded_by)
            bands = life_bands([chart], brief, duty, answer.trusted, request)
            (chart,) = with_bands([chart], bands)
        return chart if answer.trusted else replace(chart, title=f"What-if: {chart.title}")

    if case.time is None:
        return {"probability": partial(finished, life.inert_chart, risk, allowable), **offered}
    return {
        "probability": partial(finished, life.probability_chart, service, risk),
        "spt": partial(finished, life.spt_chart, service, allowable),
        **offered,
    }


def _models_chart(answer: Answer, case: DesignCase) -> Chart:
    duties = {
        name: replace(x, time=case.time) for name, x in plausible_duties(answer.models).items()
    }
    if len(duties) < 2:
        return Chart("models", "Where the models part", empty="No other model is plausible here.")
    return models_chart(duties, case.stress, case.probability)


def _case_of(answer: Answer) -> DesignCase | None:
    """The stress, the time and the probability of an answer that gives one from the other two."""
    asked = answer.question
    duty, stress, time = asked.duty, asked.stress, asked.duty.time
    if asked.title in _ALLOWABLE:
        stress = float(f"{answer.value * asked.per_unit:.4g}")  # it stands in a title
    elif answer.unit in ("s", "cycles") and asked.target is not None:
        time = answer.value / duty.per_second
    elif asked.title != "Failure probability":
        return None
    is_timeless = isinstance(duty.load, CyclicLoad) and duty.load.frequency is None
    if stress is None or is_timeless or (time is None and (duty.load or duty.proven)):
        return None
    share = answer.value if asked.target is None else probability_from_log_risk(asked.target)
    if not (0 < share < 1 and 0 < stress < math.inf and (time is None or 0 < time < 1e200)):
        return None
    material = Material.of(Concurrent(tuple(each.population for each in duty.flaws)))
    time = None if time is None else float(time)
    return DesignCase(material, float(stress), time, float(share), {}, duty.load, ())


def _bound_chart(answer: Answer) -> Chart:
    title = answer.quantity + (f" for {answer.part}" if answer.part else "")
    if not 0 < answer.value < math.inf:
        return Chart(
            "bound", title, empty=f"{answer.quantity}: {shown(answer.value, answer.unit)}."
        )
    ends, height = np.array([answer.value]), np.zeros(1)
    marks: list[Mark] = [Points(ends, height, f"estimate {shown(answer.value, answer.unit)}")]
    if answer.bound is not None:
        level = digits.percent(answer.confidence) if answer.trusted else "what-if"
        label = f"{level} {answer.side} bound {shown(answer.bound, answer.unit)}"
        ends = np.array([answer.value, answer.bound])
        marks += [Line(ends, np.zeros(2)), Points(ends[1:], height, label, hollow=True)]
    drawn, unit = ends[(ends > 0) & (ends < math.inf)], answer.unit.replace("probability", "")
    x = Axis(
        f"{answer.quantity} [{unit}]" if unit else answer.quantity,
        "log",
        (drawn.min() / 1.5, drawn.max() * 1.5),
    )
    return Chart("bound", title, x, Axis("", limits=(-1, 1), ticks={}), tuple(marks))


@charts_of.register
def _of_proof_test(
    test: ProofTest,
    *,
    stress: float | None = None,
    time: float | None = None,
    probability: float = _USUAL_PROBABILITY,
    load: Load | None = None,
    ratios: tuple[float, ...] = _USUAL_PROOF_RATIOS,
) -> Offered:
    if test.stress is None:
        raise InputError("A proof test needs its stress to be drawn. Use .at(stress).")
    parts, broken = test.proof, _Found(test.question("share_broken"))
    target_risk(probability)
    if stress is None and isinstance(load, RepeatedLoad):
        stress = load.peak
    served = test.stress if stress is None else single("stress", stress)
    time = None if time is None else single("time", time)
    case = condensed(
        DesignCase(Material.of(parts.material), served, time, probability, parts.part, load, ())
    )
    offered: Offered = {
        "survivors": partial(proof.survivors_chart, case, parts, broken),
        "unloading": partial(
            proof.unloading_chart, parts, _Found(test.question("guaranteed_strength"))
        ),
    }
    if stress is None or time is None:
        why = "Give the stress and the time of service, as stress= and time=."
        return offered | {
            name: partial(Chart, name, "", empty=why) for name in ("diagram", "choice")
        }
    needed = test.question(
        "required_stress", stress=stress, time=time, probability=probability, load=load
    )
    return {
        "diagram": partial(proof.diagram, case, parts, tuple(ratios)),
        "choice": partial(proof.choice_chart, case, parts, broken, _Found(needed)),
        **offered,
    }


@charts_of.register
def _of_component(
    component: Component,
    *,
    material: Materials | None = None,
    load_factor: float = 1.0,
    time: float | None = None,
    probability: float = _USUAL_PROBABILITY,
    plane: str | None = None,
    **how: Any,
) -> Offered:
    if not isinstance(material, Material | Mapping):
        raise InputError("A component is drawn with its risk. Give material=wb.material(fit).")
    if isinstance(how.get("load"), RepeatedLoad) or "cycles" in how:
        raise InputError(
            "Under blocks, a history or a count of cycles, plot component.answer(...)."
        )
    if plane not in (None, "xy", "xz", "yz"):
        raise InputError(f"The plane is xy, xz or yz, not {plane!r}.")
    factor = single("load_factor", load_factor)

    how |= {"time": time}
    risk = component.ask("failure_probability", material, load_factor=factor, **how)
    allowable = component.ask("allowable_load_factor", material, probability=probability, **how)
    lasts = float(risk.duty.time or 0.0)
    found = {"in time" if lasts else "at once": _Found(risk), "allowable": _Found(allowable)}
    case = component_charts.LoadedComponent(component, factor, lasts, probability)

    @cache
    def places() -> tuple[Chart, ...]:
        maps = component.maps(material, risk, load_factor=factor, **how)
        solid = None if plane else solid_of(component, maps, factor, how.get("residual"))
        return whereabouts(maps, plane, solid).charts

    return {
        "map": lambda: places()[0],
        "concentration": lambda: places()[1],
        "load": partial(component_charts.load_chart, case, found),
        "time": partial(component_charts.time_chart, case, found, "Give the time, as time=."),
    }
