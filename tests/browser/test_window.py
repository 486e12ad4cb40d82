"""A whole job by the page alone, and the page's frame at every width."""

import io

import pytest
from PIL import Image, ImageStat

import workbench as wb
from workbench import digits
from workbench.resources import DATA
from workbench.study.settings.common import YEAR

FILES = [DATA / "soda_lime_inert.csv", DATA / "soda_lime_dynamic.csv"]
OVERFLOWING = """() => [...document.querySelectorAll(
    ".bw-toolbar button, .bw-tabs button, .bw-verdict, .bw-headline, .bw-chart, .bw-slider input")]
  .filter((node) => node.checkVisibility())
  .filter((node) => node.getBoundingClientRect().right > innerWidth
    || (!node.matches(".bw-chart") && node.scrollWidth > node.clientWidth + 1))
  .map((node) => node.textContent || node.value)"""


def test_two_files_become_a_windows_stresses_and_report_in_15_actions(screen, dashboard):
    screen.open(dashboard)
    actions = [
        screen.upload("Open", *FILES),
        screen.press("Replace the table"),
        screen.choose_tab("3 Geometry"),
        screen.fill("Specimen", "TM-4699 ring-on-ring plate"),
        screen.fill("Flaws lie in the", "Surface"),
        screen.choose_tab("Life"),
        screen.fill("Part", "Round window"),
        screen.fill("Pressure", 0.1),
        screen.fill("Service life", 10),
        screen.fill("Failure probability", "1 in 1000"),
    ]
    fit = wb.fit(wb.read(FILES), geometry="tm4699-ring-on-ring", flaws_in="surface")
    part = {"geometry": "window:support_radius=50,thickness=8,poisson=0.22"}
    asked = {"probability": 1e-3, "time": 10 * YEAR}
    allowable = wb.material(fit).answer("allowable_stress", **asked, **part)
    assert screen.number("Allowable stress") == pytest.approx(allowable.bound, rel=0.005)

    pane = screen.visible(".bw-main > .bw-view")
    assert pane.evaluate("node => (node.scrollTop = 400, node.scrollTop)") > 0
    actions += [screen.choose_tab("Proof")]
    assert pane.evaluate("node => node.scrollTop") == 0  # it opens at the verdict
    actions += [screen.press("Use this proof stress")]
    assert screen.verdict().startswith("passes")
    assert screen.page.evaluate("document.activeElement.closest('.bw-view') !== null")
    proof_stress = screen.headlines()["Proof stress needed"]
    actions += [screen.choose_tab("Report"), downloaded := screen.download("Report (HTML)")]
    first_page = downloaded[1].decode().partition("</section>")[0]
    assert f"{digits.number(allowable.bound)} MPa" in first_page and proof_stress in first_page
    assert len(actions) <= 15


def test_the_frame_fits_each_width_and_has_help_and_a_theme(screen, dashboard):
    screen.open(dashboard).fill("Example", "No data: type in a material")
    screen.fill("β", "1.234e-10").choose_tab("Life")
    for width in (820, 1024, 1366, 1920):
        screen.page.set_viewport_size({"width": width, "height": 768})
        assert not screen.settle().page.evaluate(OVERFLOWING), width
    assert screen.field("β").input_value() == "1.234e-10"
    assert not screen.visible(".bw-help").count()
    assert "Design with the bound" in screen.press("Help").visible(".bw-help").inner_text()
    screen.press("Light or dark theme").page.locator("[data-jp-theme-light=false]").wait_for()
    paper = screen.visible(".bw-app").evaluate("node => getComputedStyle(node).backgroundColor")
    assert paper == "rgb(33, 33, 33)"


def test_the_table_follows_a_switch_of_theme(screen, dashboard):
    def brightness():
        picture = Image.open(io.BytesIO(screen.visible(".lm-DataGrid-viewport").screenshot()))
        return ImageStat.Stat(picture.convert("L")).median[0]

    screen.open(dashboard).choose_tab("Table")
    assert brightness() > 200
    screen.press("Light or dark theme").page.locator("[data-jp-theme-light=false]").wait_for()
    screen.settle()
    assert brightness() < 80
