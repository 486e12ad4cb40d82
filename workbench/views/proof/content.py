"""What the Proof view shows: what a test guarantees, what it costs, and which test is needed."""

import math
from dataclasses import replace

from workbench import digits
from workbench.digits import chosen_probability
from workbench.errors import NoEstimateError
from workbench.findings import Finding
from workbench.plots.content import Content, Note, NumberCell
from workbench.plots.design import proof as charts
from workbench.plots.design.condensing import condensed
from workbench.plots.marks import Chart
from workbench.prediction.answer import shown
from workbench.prediction.proof import UNREACHABLE, ProofTest, proof_test
from workbench.prediction.proof_cycle import ProofLoad
from workbench.prediction.proof_questions import ProvenParts, voids_guarantee, weakening_limit
from workbench.study.design import (
    DesignCase,
    case_of,
    case_script,
    load_text,
    proof_keywords,
    proof_of,
    service_text,
)
from workbench.study.remedies import proof_stress_for
from workbench.study.results import Results
from workbench.study.script import call
from workbench.study.slider_state import no_growth_note
from workbench.views.design.answers import (
    Ask,
    Reply,
    answers_script,
    answers_table,
    replies,
    reply_notes,
)
from workbench.views.design.banner import banner, bound_first, part_notes, part_text
from workbench.views.design.cautious import with_caution
from workbench.views.design.window import proof_pressure_text, thickness_asks, thickness_notes

_HEADLINES = ("guarantee", "broken", "least", "after")


def content(results: Results) -> Content:
    case, settings = case_of(results), proof_of(results)
    test, found = _replies(results, case)
    if (main := found["after"].question) is None:
        raise NoEstimateError(found["after"].refusal)
    proof, needed = test.proof, found["needed"]
    headlines = {name: found[name].headline for name in _HEADLINES if name in found}
    if voids_guarantee(proof):
        headlines["guarantee"] = replace(headlines["guarantee"], label="⚠ Guaranteed strength only")
    warnings = []
    if needed.value == math.inf:
        warnings.append(f"{needed.ask.label}: out of reach. {UNREACHABLE}")
    notes = part_notes(results, max(proof.test.stress, case.stress, _to_apply(needed) or 0))
    if case.time is None:
        text = f"Service is taken as loading alone. {proof.material.why_no_lifetime}"
        notes.append(no_growth_note(results, "caution", text))
    if settings.environment == "inert":
        warnings.append("The test is taken as inert. Any crack growth in it lowers the guarantee.")
    part = part_text(results, main)
    setting = f"{_cycle_text(proof.test)} The load in service is {load_text(results)}."
    thickness = thickness_notes(results, found.get("thickness"), proof.test.stress)
    page = Content(
        tuple(headlines.values()),
        results.kept(
            ("proof charts", case.key, settings, found["guarantee"].limit),
            lambda: _charts(condensed(case), proof, settings.ratios, found),
        ),
        banner=banner(
            f"{part}, proof-tested at {digits.plain(proof.test.stress)} MPa",
            service_text(results),
            found["after"],
            case.probability,
            bound_first("Proof stress needed", needed),
            [_cost(results, test, needed), *thickness],
        ),
    )
    if results.dragging:  # notes and tables wait for the end of the drag
        return page
    table = answers_table("proof-answers", part, setting, found.values(), _more_rows(test, found))
    notes += [*(Note(text, "warning") for text in warnings), *reply_notes(found.values(), main)]
    page = replace(page, tables=(table,), notes=tuple(notes))
    return with_caution(results, page, found["after"], needed, case.stress, case.probability)


def script(results: Results) -> str:
    found = _replies(results, case_of(results))[1].values()
    reachable = [r for r in found if r.ask.name != "required_stress" or r.value < math.inf]
    test = call("wb.proof_test", "material", "**part", **proof_keywords(results))
    return f"{case_script(results)}\ntest = {test}\n{answers_script(results, reachable)}"


def _charts(
    case: DesignCase, proof: ProvenParts, ratios: tuple[float, ...], found: dict[str, Reply]
) -> tuple[Chart, ...]:
    proof = _rough(proof)
    drawn = (
        charts.diagram(case, proof, ratios),
        charts.survivors_chart(case, proof, found["broken"]),
        charts.choice_chart(case, proof, found["broken"], found["needed"]),
        charts.unloading_chart(proof, found["guarantee"]),
    )
    return tuple(chart for chart in drawn if chart.marks)


def _rough(proof: ProvenParts) -> ProvenParts:
    return proof.under(proof.test.changed(rough=True))


def _replies(results: Results, case: DesignCase) -> tuple[ProofTest, dict[str, Reply]]:
    test = proof_test(case.material, **proof_keywords(results), **case.part)
    # These follow every flaw through the whole cycle, some many times: too slow for a drag.
    rough = ProofTest(_rough(test.proof)) if results.dragging else test
    subjects, asks = {"material": case.material, "test": test, "rough": rough}, _asks(case, test)
    service = {"probability": case.probability, "time": case.time, "load": case.load}
    asks |= thickness_asks(results, "test", **service)
    if results.dragging:
        asks |= {x: replace(asks[x], subject="rough") for x in ("needed", "after", "broken")}
    key = (case.key, proof_of(results), results.dragging)
    at_once, compared = ("after", "needed", *_HEADLINES), ("after", "needed", "thickness")
    found = replies(results, asks, subjects, key, at_once, compared)
    if (after := found["after"].question) is not None:
        about_test = results.kept(("voids", key), lambda: test.with_findings(after, "after"))
        found["after"] = replace(found["after"], question=about_test)
    return test, found


def _asks(case: DesignCase, test: ProofTest) -> dict[str, Ask]:
    at, accepted = (
        f"{digits.plain(case.stress)} MPa",
        f"P {chosen_probability(case.probability)}",
    )
    span = f"at {at}" if case.time is None else f"in {digits.chosen_time(case.time)}"
    held = {"stress": case.stress, "load": case.load}
    served, likely = held | {"time": case.time}, {"probability": case.probability}
    broken = f"Broken at {digits.plain(test.proof.test.stress)} MPa"
    asks = {
        "guarantee": Ask("Guaranteed strength", "test", "guaranteed_strength", {}),
        "broken": Ask(broken, "test", "share_broken", {}),
        "least": Ask(f"Least life at {at}", "test", "least_life", held),
        "after": Ask(f"P {span}, tested", "test", "failure_probability", served),
        "needed": Ask(
            f"Proof stress for {accepted}", "test", "required_stress", served | likely, _needed
        ),
        "certain": Ask("Proof stress for no failure", "test", "required_stress", served, _needed),
        "before": Ask(f"P {span}, untested", "material", "failure_probability", served | case.part),
        "life after": Ask(f"Life at {accepted}, tested", "test", "life", held | likely),
        "life before": Ask(
            f"Life at {accepted}, untested", "material", "life", held | likely | case.part
        ),
        "initial": Ask("Least initial strength to survive", "test", "least_initial_strength", {}),
    }
    return {name: ask for name, ask in asks.items() if case.time or "life" not in ask.name}


def _cycle_text(test: ProofLoad) -> str:
    cycle = test.cycle
    if test.is_inert:
        return "The test is inert."
    up, down = (
        "at once" if rate == math.inf else f"at {digits.plain(rate)} MPa/s"
        for rate in (cycle.load_rate, cycle.unload_rate)
    )
    text = f"The test loads {up}, holds for {digits.chosen_time(cycle.hold)} and unloads {down}"
    if cycle.earlier is not None:
        return f"{text}, after {digits.chosen_time(cycle.earlier[1])} in service."
    if test.B is None:
        return f"{text}, in the environment of service."
    exponent = f"N = {digits.plain(test.N)} and " if test.N else ""
    return f"{text}, with {exponent}B = {digits.plain(test.B)} MPa²·s."


def _needed(stress: float, unit: str) -> str:
    return {0.0: "none needed", math.inf: "out of reach"}.get(stress) or shown(stress, unit)


def _to_apply(needed: Reply) -> float | None:
    """The proof stress that the answer tells to apply: its bound, unless it is typed in."""
    if needed.question is None:
        return None
    stress = needed.value if needed.question.is_typed_in else needed.limit
    return stress if stress and stress < math.inf else None


def _broken_at(test: ProofTest, stress: float) -> NumberCell:
    share = test.at(stress).share_broken
    return NumberCell(share, shown(share, "probability"))


def _cost(results: Results, test: ProofTest, needed: Reply) -> Note | None:
    if (stress := _to_apply(needed)) is None:
        return None
    broken = _broken_at(test, stress).text
    at = f"{digits.plain(proof_stress_for(stress))} MPa" + proof_pressure_text(results, stress)
    text = f"A test at {at} breaks about {broken} of the parts."
    if 1 <= test.proof.test.stress / stress < 1.002:
        return Note(text)
    return Note.of(Finding("proof-stress", "info", text, subject=repr(stress)))


def _more_rows(test: ProofTest, found: dict[str, Reply]) -> list[tuple[str, str | NumberCell]]:
    stresses = (_to_apply(r) for r in found.values() if r.ask.name == "required_stress")
    rows: list[tuple[str, str | NumberCell]] = [
        (f"Broken at the {shown(stress, 'MPa')} needed", _broken_at(test, stress))
        for stress in stresses
        if stress
    ]
    p = test.proof.material.main.model
    if (limit := weakening_limit(test.proof.test, p)) is not None:
        form = "yes: {} < {}" if p.m < limit else "no: {} ≥ {}"
        holds = form.format(digits.number(p.m), digits.number(limit))
        rows.append(("Survivors are stronger than untested parts (m < N − 2)", holds))
    return rows
