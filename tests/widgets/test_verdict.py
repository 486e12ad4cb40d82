"""The page leads with the verdict, says little else, and gives each label one number."""

import re

import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from workbench import digits
from workbench.dashboard.help import TABS, with_help
from workbench.model.geometry import geometry
from workbench.plots.content import Note
from workbench.study.results import Results
from workbench.study.settings.common import YEAR, Confidence, Service, Sliders
from workbench.study.settings.design import PartSettings, ProofSettings
from workbench.views import VIEWS
from workbench.views.strength.settings import Strength, wanted_bound
from workbench.widgets.confidence import set_confidence
from workbench.widgets.kit.fields import Probability
from workbench.widgets.kit.summary import notes_html
from workbench.widgets.store import Store

WINDOW = geometry("window:support_radius=60,thickness=4,poisson=0.2")


def content(study, view):
    return VIEWS[view].content(Results(study, background=True))


def settled(page):
    while tasks := list(page.store.results.tasks.values()):
        tasks[0].run(lambda _: None)
        page.store.refresh()
    return page.view.content


def opened(study, view):
    page = wb.app(study).page
    page.store.show_view(view)
    return page


def test_a_later_slider_value_is_checked_with_no_task_and_blocks_as_in_python():
    page = opened("soda-lime", "life")
    settled(page)
    for m, blocks in ((2.4, False), (9.0, True)):
        page.sliders.receive("m", m)
        page.sliders.receive(release=True)
        fit = page.store.results.fit
        assert any(each.blocks for each in fit.findings) == blocks
        assert (settled(page).banner.status == "no verdict") == blocks
    results = Results(
        page.store.study.with_settings(Sliders, values={"m": 2.5}),
        page.store.results,
        background=True,
    )
    VIEWS["life"].content(results)
    assert next(iter(results.tasks.values())).label == "Bound: failure probability"


def test_pinned_charts_stay_the_same_objects_while_the_bounds_come():
    page = opened("soda-lime", "life")
    pinned = page.store.study.with_settings(Sliders, values={"m": 2.4})
    results = Results(pinned, page.store.results, background=True)
    first, again = (VIEWS["life"].content(results).charts for _ in range(2))
    assert any(getattr(mark, "style", "") == "ghost" for mark in first[0].marks)
    assert all(a is b for a, b in zip(first, again, strict=True))


def test_the_proof_stress_to_apply_comes_with_its_own_losses_and_passes():
    page = opened("soda-lime", "proof")
    banner, material = settled(page).banner, wb.material(page.store.study)
    test = wb.proof_test(material, load_rate=100, unload_rate=1000)
    needed = test.answer("required_stress", stress=30, time=YEAR, probability=0.01)
    assert banner.status == "fails" and banner.lead.value == f"{digits.number(needed.bound)} MPa"
    broken = [digits.probability(test.at(x).share_broken) for x in (needed.bound, needed.value)]
    assert broken[0] != broken[1] and f"breaks about {broken[0]}" in banner.remarks[-1].text
    assert "Cautious bound: out of reach" in banner.remarks[0].text
    assert needed.cautious_bound() == float("inf")
    page.view.press("Use this proof stress")
    assert page.store.study.settings(ProofSettings).stress == approx(needed.bound, rel=2e-3)
    assert settled(page).banner.status == "passes only if"  # the power law holds for a year


@pytest.mark.parametrize("flaws_in", ["surface", "volume"])
def test_a_window_passes_at_the_thickness_needed_and_not_below(flaws_in):
    study = wb.example("soda-lime").with_choices(flaws_in=flaws_in)
    page = opened(
        study.with_settings(PartSettings, kind="geometry", geometry=WINDOW, pressure=0.1), "life"
    )
    stress = 3 * 3.2 / 8 * 0.1 * (60 / 4) ** 2
    assert f"a constant {stress:g} MPa (a pressure of 0.1 MPa)" in settled(page).banner.requirement
    notes = [note.text for note in page.view.content.banner.remarks if "hickness" in note.text]
    offered = [re.search(r"[\d.]+ mm", text)[0] for text in notes]
    assert len(offered) == (2 if flaws_in == "surface" else 1)  # the exponential law needs more
    page.view.press(f"Use {offered[-1]}")
    assert settled(page).banner.status.startswith("passes")
    assert "power law" not in page.view.content.banner.reason
    if flaws_in == "surface":
        page.view.press(f"Use {offered[0]}")
        assert "the power law holds" in settled(page).banner.reason
    thinner = 0.985 * page.store.study.settings(PartSettings).geometry.dimensions["thickness"]
    page.store.set(PartSettings, geometry=geometry(WINDOW, thickness=thinner))
    assert settled(page).banner.status == "not proven"


@pytest.mark.parametrize("view", ["life", "proof"])
def test_a_part_outside_its_formula_is_warned_of(view):
    thick = geometry(WINDOW, thickness=30)
    study = wb.example("typed-in").with_settings(PartSettings, kind="geometry", geometry=thick)
    assert any("too thick" in note.text for note in content(study, view).notes)


def test_a_pin_raises_the_what_if_banner_and_the_fit_leads_with_what_blocks():
    page = opened("soda-lime", "fit")
    assert not settled(page).notes
    page.sliders.receive("N", text="40")
    (note,) = (each for each in settled(page).notes if each.leads)
    assert note.finding.code == "fixed-rejected"
    page.view.press("Back to the best fit")
    assert not page.store.study.settings(Sliders).values and not page.view.offered


def test_three_findings_show_each_with_its_button_and_the_rest_are_folded():
    notes = [Note("e"), *(Note(text, "warning") for text in "bcd"), Note("<a>", "error", True)]
    above, below = notes_html(notes, lambda note: [f"Settle {note.text}"])
    assert "&lt;a&gt;</span><button" in above and "<a>" not in above
    assert re.findall(r'bw-folded" role="status"><span>(\w)', below) == ["d", "e"]
    assert "2 more" in below and below.count("data-sends") == 4


def test_strengths_alone_get_one_plot_one_slider_and_no_example_part(plain_glass):
    table = plain_glass.table.iloc[:30]
    page = opened(table, "fit")

    def sliders():
        return [each["name"] for each in page.sliders.sliders.state["sliders"]]

    assert list(page.view.figures) == ["weibull"] and sliders() == ["m"]
    assert not page.sliders.service.shown
    page.view.press("Type in N and B")
    assert {"N", "B"} < set(sliders())
    assert all(chart.marks for chart in content(page.store.study, "proof").charts)
    assert content(page.store.study, "component").banner is None


@pytest.mark.parametrize(
    ("typed", "value", "shown"),
    [
        ("0.1 %", 1e-3, "0.1 %"),
        ("0,001", 1e-3, "0.1 %"),
        ("1 in 10,000", 1e-4, "0.01 %"),
        ("1/2e5", 5e-6, "5e-6"),
        ("1e-6", 1e-6, "1e-6"),
    ],
)
def test_a_probability_is_typed_in_any_form_and_shown_in_one(typed, value, shown):
    field = Probability("p", "P")
    assert field.read(typed, None) == approx(value) == field.read(shown, None)
    assert field.describe(value, None)["entry"] == shown


@pytest.mark.parametrize("typed", ["5", "100 %", "0", "1 in 0", "", "often"])
def test_what_is_no_probability_is_refused(typed):
    with pytest.raises(wb.InputError):
        Probability("p", "P").read(typed, None)


def test_one_confidence_serves_all_but_an_older_study_keeps_its_own():
    older = wb.Study().with_settings(Strength, bound_confidence=0.8)
    store = Store(older.with_settings(Confidence, level=0.95))
    assert wanted_bound(store.study)[1] == 0.8
    set_confidence(store, 0.98)
    assert wanted_bound(store.study)[1] == 0.99


def test_each_tab_and_tile_has_help():
    assert {view.name for view in VIEWS} <= set(TABS)
    results = Results(wb.example("soda-lime").with_settings(Service, stress=20.0), background=True)
    for name in ("fit", "strength", "fatigue", "life", "proof", "component"):
        shown = with_help(VIEWS[name].content(results))
        tiles = (*shown.headlines, *([shown.banner.lead] if shown.banner else []))
        assert not [each.label for each in tiles if not each.help]


def test_the_table_shows_the_stresses_of_the_loads_and_follows_the_geometry():
    loads = wb.Study(table=pd.DataFrame({"load": [400.0, 480, 510, 560]}))
    page = opened(loads, "table")
    table, column = page.step("data").table, "stress from load [MPa]"
    assert column not in table.grid.data
    page.store.choose(geometry=geometry("c1161-b-4pt"))
    assert table.grid.data[column].iloc[0] == f"{3 * 400 * 20 / (2 * 4 * 3**2):.1f}"
    with pytest.raises(wb.InputError, match="computed"):
        table.type(0, column, "300")
