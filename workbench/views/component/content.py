"""What the Component view shows, and the script that gives its numbers."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import msgspec

from workbench import digits
from workbench.digits import chosen_probability
from workbench.errors import InputError, NoEstimateError
from workbench.estimation.methods import METHODS
from workbench.findings import Finding
from workbench.model.multiaxial import MULTIAXIAL_MODELS
from workbench.plots.content import Content, Headline, Note, Table
from workbench.plots.design.component import load_chart, time_chart
from workbench.plots.design.solid import solid_of
from workbench.plots.design.whereabouts import Whereabouts, unmapped, whereabouts
from workbench.prediction.caveats import Extrapolation, extrapolation
from workbench.prediction.component.examples import EXAMPLE_PARTS
from workbench.progress import Progress
from workbench.study import remedies
from workbench.study.results import Results
from workbench.study.script import call
from workbench.study.study import Study
from workbench.views.component.case import ComponentCase, case_of, component_replies, span_text
from workbench.views.component.component import has_component, with_component
from workbench.views.design.answers import Reply, answers_table, bound_options, printed, reply_notes
from workbench.views.design.banner import banner, bound_first
from workbench.views.design.cautious import with_caution
from workbench.views.fit.numbers import WAITING, cares_table

_INVITATION = Finding(
    "no-part",
    "info",
    "There is no part yet. Upload your finite-element results on the left, as a solver's file or "
    "a table of elements, to see where it would break and how much it may carry.",
    "Or take an example.",
)


def content(results: Results) -> Content:
    if not has_component(results.study):
        return Content(notes=(Note(str(_INVITATION), leads=True, finding=_INVITATION),))
    case = case_of(results)
    found, refusals = component_replies(results, case)
    if (main := found.get("in time") or found.get("at once")) is None or main.question is None:
        raise NoEstimateError(" ".join(refusals))
    where = _whereabouts(results, case, main)
    why_not = "" if "in time" in found else _why_not_in_time(case, refusals)
    curves = results.kept(
        ("component curves", case.key, main.limit),
        lambda: (load_chart(case, found), time_chart(case, found, why_not)),
    )
    if main.checked is not None:
        main = replace(main, checked=(*where.findings, *main.checked))
    remarks = [*((why_not,) if why_not else refusals), " ".join(case.component.notes)]
    lead = found.get("allowable") or found.get("allowable at once") or main
    others = (reply.headline for reply in found.values() if reply is not lead)
    charts = [*(each for each in curves if each.marks), *where.charts]
    page = Content(
        (*others, _reach(case, extrapolation(main.question))),  # type: ignore[arg-type]
        tuple(sorted(charts, key=lambda each: each.solid is None)),
        (_answers(case, found), *where.tables, *_for_cares(results, case)),
        (
            *reply_notes([main, *found.values()], main.question),  # type: ignore[arg-type]
            *(Note(text) for text in remarks if text),
        ),
        banner(
            _part(case),
            _service(case, main),
            main,
            case.probability,
            bound_first(lead.ask.label, lead),
        ),
    )
    return with_caution(results, page, main, lead, case.stress, case.probability)


def script(results: Results) -> str:
    case = case_of(results)
    settings, stored = case.settings, case.settings.component
    source = f"wb.Component.example({settings.example!r})"
    if stored is not None:
        reading = msgspec.structs.asdict(stored.reading)
        source = call("wb.Component.read", repr(list(stored.files) or stored.name), **reading)
    made = {"component": "whole"} | case.script
    lines = [f"whole = {source}", *(f"{name} = {line}" for name, line in made.items())]
    options = {k: v for k, v in bound_options(results).items() if v not in (0.95, 0)}
    for reply in component_replies(results, case)[0].values():
        given = {**reply.ask.given, **case.how, **options}
        if results.fit is None and (tested := case.material.concurrent.main.specimens):
            given["specimen"] = tested[0][1]
        named = [f"{name}={name}" for name in made if given.pop(name, None)]
        material = (
            "materials" if "materials" in made else "ceramic" if "ceramic" in made else "material"
        )
        asked = call("component.answer", repr(reply.ask.name), material, *named, **given)
        lines.append(printed(reply, asked))
    return "\n".join(lines)


def _examples(_: str, study: Study) -> Iterator[remedies.Remedy]:
    for name, each in EXAMPLE_PARTS.items():
        label = f"Take the {each.title.lower()}"
        yield remedies.Remedy(label, partial(with_component, stored=None, example=name))


remedies.offer(_INVITATION.code, _examples)


def _why_not_in_time(case: ComponentCase, refusals: list[str]) -> str:
    if case.lasting is None:
        return "These steps have no times. For a life, choose one of them as the service load."
    return refusals[0] if case.is_slow else case.material.concurrent.why_no_lifetime or refusals[0]


def _whereabouts(results: Results, case: ComponentCase, risk: Reply) -> Whereabouts:
    """It takes every element, so the last one stays on show until the slider is let go."""
    component, settings, question = case.component, case.settings, risk.question
    assert question is not None

    def work(progress: Progress) -> Whereabouts:
        given, duty = {**risk.ask.given, **case.how, "progress": progress}, question.duty
        maps = component.maps(case.materials, question, **given)
        solid = solid_of(component, maps, case.factor, case.how.get("residual"))
        found = whereabouts(maps, settings.plane, solid)
        error = component.mesh_finding(case.materials, duty, case.stress, duty.time, given)
        return replace(found, findings=(*found.findings, *filter(None, [error])))

    latest: list[Whereabouts] = results.kept(("component map", component), list, "data")
    key = ("component map", case.key, settings.plane)
    if found := results.later(key, "Map of the risk", work):
        latest[:] = [found]
    elif case.is_slow:  # its bounds take far longer than its map
        results.hurry(key)
    return latest[0] if latest else unmapped(WAITING)


def _for_cares(results: Results, case: ComponentCase) -> Iterator[Table]:
    """The parameters that CARES/Life needs with the same multiaxial model."""
    if (fit := results.fit) is None or METHODS[fit.method].slow:
        return
    with suppress(InputError, NoEstimateError):  # the answers do not need it
        own = results.later(
            ("cares", case.model),
            "Parameters for CARES/Life",
            lambda _: (cares_table(fit.refit(multiaxial=case.model)),),
        )
        if own and own[0]:
            yield replace(own[0], key="component-cares", title="This model's values for CARES/Life")


def _reach(case: ComponentCase, beyond: Extrapolation) -> Headline:
    peak = case.component.peak_stress * case.factor
    factors = (("size", beyond.size_factor), ("time", beyond.time_factor))
    reach = ", ".join(f"{name} × {digits.number(by, 2)}" for name, by in factors if by)
    label = "Peak stress of the load" if "residual" in case.how else "Peak stress"
    return Headline(label, f"{digits.number(peak)} MPa", reach and f"Tests: {reach}")


def _part(case: ComponentCase) -> str:
    is_thermal = next(iter(case.component.elements.values())).temperature is not None
    level = "" if is_thermal else case.material.concurrent.main.level
    return case.component.name + (f" at {level} °C" if level else "")


def _service(case: ComponentCase, risk: Reply) -> str:
    load, given = f"load factor {digits.plain(case.factor)}", risk.ask.given
    if not {"time", "repeats"} & set(given):
        return f"{load}, applied once{_beside(case)}"
    shape = f", {_shape(case)}," if "load" in given else ""
    further = f" after {digits.duration(own)} survived" if (own := case.settings.survived) else ""
    return f"{load}{shape} for {span_text(case)}{further}{_beside(case)}"


def _shape(case: ComponentCase) -> str:
    if case.component.step_count > 1:
        return f"through {case.component.step_count} steps"
    return case.settings.shape or ("cyclic" if case.settings.cyclic else "constant")


def _beside(case: ComponentCase) -> str:
    settings, text = case.settings, ""
    if "residual" in case.how:
        text += f", with step {settings.residual_step} as residual stress"
    if settings.proof_factor is not None:
        load = "the service load" if settings.proof_step is None else f"step {settings.proof_step}"
        text += f", proved at {digits.plain(settings.proof_factor)} × {load}"
    return text


def _answers(case: ComponentCase, found: dict[str, Reply]) -> Table:
    settings, shape = case.settings, _shape(case)
    when = f"in {span_text(case)}" if "allowable" in found else "on loading"
    if shape == "cyclic":
        shape = f"cycling at R {settings.ratio:g} and {settings.frequency:g} Hz"
    cycle = " The test has the rates and the environment of the Proof view." * ("proof" in case.how)
    return answers_table(
        "component-answers",
        _part(case),
        f"{MULTIAXIAL_MODELS[case.model].label}; load factor {digits.plain(case.factor)}, {shape}"
        f"{_beside(case)}; {digits.plain(settings.copies)} × {case.component.sizes}. The allowable "
        f"load factor gives P {chosen_probability(case.probability)} {when}.{cycle}",
        found.values(),
    )
