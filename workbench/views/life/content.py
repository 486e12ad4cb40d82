"""What the Life view shows: of stress, life and failure probability, each from the other two."""

from dataclasses import replace
from typing import Any

from workbench import digits
from workbench.digits import chosen_probability
from workbench.errors import NoEstimateError
from workbench.model.loads import CyclicLoad, RampLoad, RepeatedLoad
from workbench.plots.bands import BandRequest, with_bands
from workbench.plots.content import Content, NumberCell
from workbench.plots.design import life as charts
from workbench.plots.design.bands import life_bands
from workbench.plots.design.condensing import condensed
from workbench.plots.marks import Area, Chart
from workbench.progress import Progress
from workbench.study.design import DesignCase, case_of, case_script, load_text, service_text
from workbench.study.results import Results
from workbench.study.settings.design import Life
from workbench.study.slider_state import no_growth_note
from workbench.views.design.answers import (
    Ask,
    Reply,
    answers_script,
    answers_table,
    bound_options,
    reach_headline,
    replies,
    reply_notes,
)
from workbench.views.design.banner import banner, bound_first, part_notes, part_text
from workbench.views.design.cautious import with_caution
from workbench.views.design.window import thickness_asks, thickness_notes

_HEADLINES = ("risk", "life", "remaining", "plateau")
_DRAWN = ("risk", "allowable", "remaining")  # the answers whose bounds the charts mark


def content(results: Results) -> Content:
    case, life = case_of(results), results.study.settings(Life)
    found = _replies(results, case, life)
    if (main := found["risk"].question) is None:
        raise NoEstimateError(found["risk"].refusal)
    headlines = [found[name].headline for name in _HEADLINES if name in found]
    part = part_text(results, main)
    setting = f"The load is {load_text(results)}."
    service, lead = service_text(results), bound_first("Allowable stress", found["allowable"])
    if survived := _service(case, life).get("survived"):
        service += f" after {digits.chosen_time(survived)} survived"
        setting += f" The part has survived it for {digits.chosen_time(survived)}."
    thickness = thickness_notes(results, found.get("thickness"))
    page = Content(
        tuple(filter(None, (*headlines, reach_headline(main)))),
        _banded_charts(results, case, life, found),
        banner=banner(part, service, found["risk"], case.probability, lead, thickness),
    )
    if results.dragging:  # notes and tables wait for the end of the drag
        return page
    notes = [*part_notes(results, case.stress), *reply_notes(found.values(), main)]
    if why_not := case.material.concurrent.why_no_lifetime:
        notes.insert(0, no_growth_note(results, "caution", f"This is for loading alone. {why_not}"))
    table = answers_table("life-answers", part, setting, found.values(), _more_rows(case, found))
    page = replace(page, tables=(table,), notes=tuple(notes))
    return with_caution(
        results, page, found["risk"], found["allowable"], case.stress, case.probability
    )


def script(results: Results) -> str:
    found = _replies(results, case_of(results), results.study.settings(Life))
    return f"{case_script(results)}\n{answers_script(results, found.values())}"


def _service(case: DesignCase, life: Life) -> dict[str, Any]:
    if case.time is None:
        return case.part
    survived = None if isinstance(case.load, RampLoad) else life.survived
    return {"load": case.load, "survived": survived, **case.part}


def _replies(results: Results, case: DesignCase, life: Life) -> dict[str, Reply]:
    asks = _asks(case, life)
    service = {"probability": case.probability, "time": case.time, **_service(case, life)}
    return replies(
        results,
        asks | thickness_asks(results, "material", **service),
        {"material": case.material},
        (case.key, life),
        at_once=asks,
        compared=("risk", "allowable", "thickness"),
    )


def _asks(case: DesignCase, life: Life) -> dict[str, Ask]:
    service, stress, time = _service(case, life), case.stress, case.time
    probability, further = case.probability, " more" if service.get("survived") else ""
    at, accepted = f"{digits.plain(stress)} MPa", f"P {chosen_probability(probability)}"
    span = "on loading" if time is None else f"in {digits.chosen_time(time)}{further}"

    def ask(label: str, name: str, **given: Any) -> Ask:
        return Ask(label, "material", name, given)

    asks = {
        "risk": ask(
            f"P {span} at {at}", "failure_probability", stress=stress, time=time, **service
        ),
        "allowable": ask(
            f"Stress for {accepted} {span}",
            "allowable_stress",
            probability=probability,
            time=time,
            **service,
        ),
    }
    if time is None:
        return asks
    both = {"stress": stress, "probability": probability, **service}
    asks["life"] = ask(
        f"{'Further life' if further else 'Life'} at {at}, {accepted}", "life", **both
    )
    asks["remaining"] = ask(f"Strength left, {accepted}", "remaining_strength", time=time, **both)
    main = case.material.concurrent.main
    if not isinstance(case.load, RampLoad) and main.law.is_power and not main.model.tail:
        label = f"Aged Weibull scale at {digits.chosen_time(time)}"
        asks["aged"] = ask(label, "aged_strength", time=time, load=case.load, **case.part)
    if case.material.beta and case.load is None:
        label = "P from new levels off at" if further else "P levels off at"
        asks["plateau"] = ask(label, "plateau", stress=stress, **case.part)
        asks["stop"] = ask(f"Ageing at {at} stops after", "ageing_time", stress=stress)
    if case.material.beta and life.toughness:
        label = f"K_th/K_Ic of a {digits.plain(life.crack_size)} mm crack"
        asks["threshold"] = ask(label, "threshold_ratio", **life.crack)
    return asks


def _more_rows(case: DesignCase, found: dict[str, Reply]) -> list[tuple[str, str | NumberCell]]:
    values = {}
    if "aged" in found and len(case.material.concurrent.populations) == 1:
        values["Aged Weibull modulus, mN/(N − 2)"] = case.material.aged_modulus
    if isinstance(case.load, CyclicLoad) and case.time:
        values["Cycles in service"] = case.time * (case.load.frequency or 1.0)
        values["Life in cycles"] = found["life"].value * (case.load.frequency or 1.0)
    if isinstance(case.load, RepeatedLoad):
        values["Life in passes of the load"] = found["life"].value / case.load.course.period
    return [(label, NumberCell(value, digits.number(value))) for label, value in values.items()]


def _banded_charts(
    results: Results, case: DesignCase, life: Life, found: dict[str, Reply]
) -> tuple[Chart, ...]:
    drawn = {name: found[name] for name in _DRAWN if name in found}
    if any(each.question and each.bound is None for each in drawn.values()):
        # The bounds join the charts together, so that no drawing holds up the next bound.
        found = found | {name: replace(each, bound=None) for name, each in drawn.items()}
    key, risk = ("life charts", case.key, life), found["risk"]
    limits = (found[name].limit for name in drawn)
    plain = results.kept((*key, *limits), lambda: _charts(results, case, life, found))
    if risk.limit is None or (question := risk.question) is None:
        return plain
    options, trusted = bound_options(results), risk.level is not None

    def bands(progress: Progress) -> dict[str, Area]:
        asked, brief = (
            BandRequest(**options, progress=progress),
            condensed(case, life.survived or 0.0),
        )
        return life_bands(plain, brief, question.duty, trusted, asked)

    return with_bands(
        plain, results.later((*key, "bands", *options.values()), "Confidence bands", bands)
    )


def _charts(
    results: Results, case: DesignCase, life: Life, found: dict[str, Reply]
) -> tuple[Chart, ...]:
    load, case = case.whole_load or case.load, condensed(case, life.survived or 0.0)
    service, allowable = _service(case, life), found["allowable"]
    if case.time is None:
        return (
            charts.inert_chart(case, found["risk"], allowable),
            charts.size_chart(case, allowable),
        )
    if isinstance(load, RepeatedLoad):
        last = results.kept(("load chart", load), lambda: charts.load_chart(load), "data")
    elif "stop" in found and found["stop"].question is not None:
        last = charts.threshold_chart(
            case, life.toughness, life.crack_size, life.Y, life.known_threshold
        )
    else:
        last = charts.size_chart(case, allowable)
    return (
        charts.spt_chart(case, service, allowable),
        charts.probability_chart(case, service, found["risk"]),
        charts.strength_chart(case, allowable, found["remaining"]),
        last,
    )
