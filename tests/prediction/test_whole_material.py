"""Verdicts that must not be wrong with confidence, and one number by every route."""

import dataclasses
import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from tests.validation import two_populations
from workbench.model.geometry import SHAPES
from workbench.report.sections import sections_of
from workbench.study.remedies import remedies_for
from workbench.study.results import Results
from workbench.study.settings.common import YEAR, Service, Sliders
from workbench.study.settings.design import PartSettings, ProofSettings
from workbench.views import VIEWS

PLACES = {"pore": "volume", "scratch": "surface"}
BAR, LARGE_BAR = "c1161-b-4pt", "c1161-c-4pt"
DISC = wb.geometry(
    "ring-on-ring", load_radius=5, support_radius=16, plate_radius=18, thickness=1.5, poisson=0.25
)


def codes(result, severity="blocks"):
    return {each.code for each in result.findings if each.severity == severity}


def text_of(content):
    details = (each.detail for each in content.headlines)
    return " ".join([*(note.text for note in content.notes), *details, repr(content.banner)])


def reported(study, key):
    return next(
        s.content for s in sections_of(Results(study), lambda _: None, [key]) if s.key == key
    )


def as_component(geometry, places=("surface", "volume")):
    """Its integration points as a table of elements, at a peak of 1 MPa."""
    tables = []
    for place in places:
        field = SHAPES[geometry.shape].field(geometry._values(), place)
        stresses = {f"s{at + 1}": each for at, each in enumerate(field.principal.T)}
        sizes = {"area": 0.0, "volume": 0.0, "area" if place == "surface" else "volume": field.size}
        tables.append(pd.DataFrame(stresses | sizes))
    return wb.Component.read(pd.concat(tables), length_unit="mm", stress_unit="MPa")


@pytest.fixture(scope="module")
def scratches():
    table = wb.example("two-populations").table
    return wb.fit(table, flaw="scratch", flaws_in=PLACES, unknown="share")


def test_one_population_of_two_is_not_trusted(scratches):
    asked = {"stress": 350, "geometry": LARGE_BAR}
    alone = wb.Material.from_fit(scratches).answer("failure_probability", **asked)
    assert alone.value == approx(0.003, abs=5e-4) and codes(alone) == {"population-missing"}
    assert repr(alone).startswith("Not to be trusted. The risk from the flaws “pore”")
    assert "wb.material" in repr(alone) and "95 %" not in repr(alone)
    assert alone.verdict(0.01).status == "no verdict"
    whole = wb.material(scratches).answer("failure_probability", **asked)
    assert whole.value == approx(0.15, abs=0.01) and whole.value < whole.bound and whole.trusted
    statuses = [whole.verdict(p).status for p in (0.01, (whole.value + whole.bound) / 2, 0.5)]
    assert statuses == ["fails", "not proven", "passes"]


def test_every_route_gives_one_number(scratches):
    study = (
        wb.example("two-populations")
        .with_choices(flaw=("scratch",))
        .with_settings(Service, stress=350.0)
        .with_settings(PartSettings, kind="geometry", geometry=wb.geometry(LARGE_BAR))
        .with_settings(ProofSettings, stress=1.0)
    )
    whole = wb.material(scratches)
    answer = whole.answer("failure_probability", stress=350, geometry=LARGE_BAR)
    for content in (VIEWS["life"].content(Results(study)), reported(study, "life")):
        assert [c.value for c in content.tables[0].rows[0][1:3]] == approx(
            [answer.value, answer.bound]
        )
        assert content.banner.status == "fails"
    rows = {row[0]: row[1].value for row in reported(study, "proof").tables[0].rows[:5]}
    strength = wb.analyse_strength(
        study.table, flaws_in=PLACES, unknown="share", scale_to=LARGE_BAR, group_by=""
    )
    others = [
        rows["P at 350 MPa, tested"],
        wb.material(study).failure_probability(stress=350, geometry=LARGE_BAR),
        wb.proof_test(whole, stress=350, geometry=LARGE_BAR).share_broken,
        strength.failure_probability(350),
    ]
    assert others == approx([answer.value] * 4, rel=1e-6)
    meshed = as_component(wb.geometry(LARGE_BAR)).answer(
        "failure_probability", whole, load_factor=350
    )
    assert [meshed.value, meshed.bound] == approx([answer.value, answer.bound], rel=1e-3)


@pytest.mark.parametrize("question", ["life", "allowable_stress", "remaining_strength"])
def test_a_joint_bound_is_where_the_bound_of_the_risk_meets_the_target(question):
    whole, part = two_populations.fitted(0), {"geometry": BAR}
    given = {"stress": 150, "time": 1e6, "probability": 0.01}
    given.pop({"life": "time", "allowable_stress": "stress"}.get(question, ""), None)
    found = whole.answer(question, **given, **part)
    each = [one.answer(question, **given, **part) for one in whole.populations.values()]
    assert found.bound <= min(one.bound for one in each) and found.bound < found.value
    if question != "remaining_strength":
        at = {"stress": 150, "time": 1e6, "time" if question == "life" else "stress": found.bound}
        assert whole.answer("failure_probability", **at, **part).bound == approx(0.01, rel=2e-3)


def test_a_proof_test_guarantees_what_the_worst_population_allows():
    slow = wb.Material(m=10, sigma_0=500, N=40, B=10, flaws_in="volume")
    fast = wb.Material(m=12, sigma_0=600, N=14, B=1, flaws_in="surface")
    tests = [
        wb.proof_test(each, stress=250, unload_rate=1e7, geometry=BAR)
        for each in (slow, fast, wb.material([slow, fast]))
    ]
    lives = [test.least_life(stress=100) for test in tests]
    assert lives[0] > 1e6 * lives[1] and lives[2] == lives[1]
    assert tests[2].share_surviving == approx(tests[0].share_surviving * tests[1].share_surviving)
    needed = tests[2].required_stress(stress=60, time=1e4, probability=1e-6)
    assert tests[2].at(needed).failure_probability(stress=60, time=1e4) == approx(1e-6, rel=1e-5)


def test_the_proof_stress_of_two_fitted_populations_has_a_joint_bound():
    test = wb.proof_test(two_populations.fitted(0), geometry=BAR, B=math.inf)
    service = {"stress": 150, "time": 1e7}
    needed = test.answer("required_stress", probability=1e-3, **service)
    after = test.at(needed.bound).answer("failure_probability", **service)
    assert needed.bound > needed.value and after.bound == approx(1e-3, rel=0.01)


def test_a_rejected_pin_is_a_what_if_on_the_page_and_in_the_report():
    study = wb.example("soda-lime").with_settings(Sliders, values={"m": 3.67})
    for content in (VIEWS["life"].content(Results(study)), reported(study, "life")):
        reason = content.notes[0]
        assert content.banner.status == "no verdict" and "against m = 3.67" in reason.text
        assert reason.leads and "95 %" not in text_of(content)
    (remedy,) = remedies_for(reason.finding, study)
    assert not remedy.edit(study).settings(Sliders).values
    plausible = wb.material(study.with_settings(Sliders, values={"m": 2.5}))
    verdict = plausible.answer("life", stress=8, probability=0.01).verdict(1.0)
    assert verdict.status == "passes only if" and "m is 2.50" in verdict.reason


def test_a_rejected_law_blocks_the_answer():
    table, cycles = wb.example("cyclic").table, wb.Load.cyclic(ratio=0.1, frequency=10)
    asked = {"stress": 380, "probability": 0.5, "load": cycles, "unit": "cycles"}
    wrong = wb.material(wb.fit(table)).answer("life", **asked)
    assert "law-rejected" in codes(wrong) and "Walker" in " ".join(wrong.notes)
    right = wb.material(wb.fit(table, law="walker")).answer("life", **asked)
    truth = wb.Material(m=12, sigma_0=600, N=24, B=1e5, Q=6).life(**asked)  # as simulated
    assert right.trusted and right.bound < truth < wrong.bound and truth == approx(1.5e4, abs=500)


def test_a_reversed_load_pulls_on_the_far_face():
    ceramic = wb.Material(m=10, sigma_0=500, N=20, B=10, flaws_in="surface")

    def risk(load, geometry=BAR, **more):
        return ceramic.failure_probability(time=10 * YEAR, load=load, geometry=geometry, **more)

    assert risk(wb.Load.history([0, 1, 2], [40, -120, 40])) > 0.999
    sine = wb.Load.cyclic(ratio=-1, frequency=10)
    assert risk(sine, stress=60) == approx(0.040, abs=5e-4)
    t = np.linspace(0, 0.1, 2001)
    assert risk(wb.Load.history(t, 60 * np.sin(20 * np.pi * t))) == approx(
        risk(sine, stress=60), 1e-4
    )
    block = {"stress": 60, "cycles": 10, "ratio": -1, "frequency": 10}
    assert risk(wb.Load.blocks([block])) == approx(risk(sine, stress=60))
    rod = "round-tension:diameter=4,length=20"
    pulled, reversed_ = ([0, 1, 2], [40, 0, 40]), ([0, 1, 1, 1, 2], [40, 0, -120, 0, 40])
    assert risk(wb.Load.history(*reversed_), rod) == approx(risk(wb.Load.history(*pulled), rod))
    test = wb.proof_test(ceramic, stress=300, B=math.inf, geometry=BAR)
    assert test.least_life(stress=60, load=sine) == 0
    assert test.failure_probability(stress=60, time=10 * YEAR, load=sine) > 0.02


def test_a_component_under_a_reversed_load_is_its_two_halves():
    ceramic = wb.Material(m=10, sigma_0=500, N=20, B=10, flaws_in="volume")

    def risk(stresses, ratio):
        table = {"volume": np.ones(len(stresses)), "s1": stresses}
        part = wb.Component.read(table, length_unit="mm", stress_unit="MPa")
        load = wb.Load.cyclic(ratio=ratio, frequency=1)
        return -math.log1p(-part.failure_probability(ceramic, time=YEAR, load=load))

    assert risk([60, -150], -0.5) == approx(risk([60], -0.5) + risk([75], -2.0), rel=1e-6)


@pytest.mark.parametrize("shape", ["c-ring", "sectored-bar"])
def test_the_two_sides_of_a_section_make_the_whole(shape):
    typical = {each.name: each.typical for each in SHAPES[shape].dimensions}
    made = wb.geometry(shape, defaults=typical)
    both, d = made.spectrum("volume", reverse=True), made.dimensions
    annulus = d["outer_radius"] ** 2 - d["inner_radius"] ** 2
    length = np.pi / 2 * d["width"] if shape == "c-ring" else np.radians(d["angle"]) / 2 * d["span"]
    assert both.size(1e-9) + both.reverse.size(1e-9) == approx(annulus * length, rel=1e-5)


@pytest.mark.parametrize("model", [None, "max-principal", "batdorf-shear"])
def test_life_and_component_share_the_multiaxial_model(model):
    study = wb.example("nt551")
    nitride, chosen = wb.material(study), {"model": model} if model else {}
    asked = {"time": 10 * YEAR, **chosen}
    main = next(iter(nitride.populations.values()))
    found = main.failure_probability(stress=250, geometry=DISC, **asked)
    meshed = as_component(DISC, ["surface"]).failure_probability(main, load_factor=250, **asked)
    assert found == approx(meshed, rel=1e-3)
    if model != "batdorf-shear":
        assert found == approx(0.00145 if model else 0.00255, abs=2e-5)


def test_a_typed_in_material_says_that_no_multiaxial_model_was_chosen():
    ceramic = wb.Material(m=10, sigma_0=500, flaws_in="surface")
    plain, pia = (
        ceramic.answer("failure_probability", stress=100, geometry=DISC, **how)
        for how in ({}, {"model": "pia"})
    )
    assert plain.value == approx(DISC.effective_size(10, "surface") * 0.2**10, rel=1e-4)
    assert "multiaxial-model" in codes(plain, "caution") - codes(pia, "caution")


def test_unlike_specimens_are_pooled_under_the_model_that_predicts():
    truth, rng = wb.Material(m=8, sigma_0=700, flaws_in="surface"), np.random.default_rng(0)
    shapes = {"bar": wb.geometry(BAR), "disc": DISC}
    table = pd.concat(
        pd.DataFrame(
            {
                "geometry": name,
                "stress": truth.allowable_stress(
                    probability=rng.random(3000), geometry=shape, model="pia"
                ),
            }
        )
        for name, shape in shapes.items()
    )
    whole = wb.material(wb.fit(table, geometry=shapes, flaws_in="surface"))
    for shape in shapes.values():
        expected = truth.allowable_stress(probability=0.5, geometry=shape, model="pia")
        assert whole.allowable_stress(probability=0.5, geometry=shape) == approx(
            expected, rel=0.006
        )


def test_an_untested_temperature_is_refused():
    fit = wb.fit(wb.example("soda-lime").table.dropna(subset="stress").assign(temperature=20.0))
    with pytest.raises(wb.InputError, match="tested: 20 °C"):
        wb.Material.from_fit(fit, temperature=500)
    assert wb.Material.from_fit(fit, temperature=22).m == fit.params["m"]
    unrecorded = wb.Material.from_fit(wb.fit(wb.example("barium-titanate").table), 500)
    assert codes(unrecorded) == {"temperature-untested"}


def test_a_material_over_temperature():
    cold = wb.Material(m=10, sigma_0=400, N=30, B=100)
    hot = wb.Material(m=5, sigma_0=100, N=10, B=1)
    both, asked = wb.material({20: cold, 820: hot}), {"stress": 50, "time": 1e3}
    middle = wb.Material(m=20 / 3, sigma_0=200, N=20, B=10)
    assert both.failure_probability(temperature=420, **asked) == approx(
        middle.failure_probability(**asked)
    )
    assert both.at(820).failure_probability(**asked) == hot.failure_probability(**asked)
    assert not both.answer("failure_probability", temperature=900, **asked).trusted
    with pytest.raises(wb.InputError, match="known at 20 and 820"):
        both.failure_probability(**asked)
    assert dataclasses.replace(cold, m=5).life(stress=50, probability=0.1) > 0


def test_an_assumed_place_is_named_in_the_verdict_and_the_label_proposes_one():
    strengths = 500 * np.random.default_rng(4).weibull(10, 30)  # no sign of a second population
    table = pd.DataFrame({"stress": strengths, "flaw": "surface"})
    study = wb.Study(table=table).with_choices(geometry=wb.geometry(BAR))
    asked = {"stress": 100, "geometry": LARGE_BAR}
    answer = wb.material(study).answer("failure_probability", **asked)
    assert str(answer.verdict(0.01)) == "Passes only if the flaws lie in the volume."
    (remedy,) = remedies_for(answer.findings[0], study)
    assert remedy.label == "The flaws lie in the surface"
    settled = wb.material(remedy.edit(study)).answer("failure_probability", **asked)
    assert settled.verdict(0.01).status == "passes"
    assert not codes(wb.material(study).answer("failure_probability", stress=100), "caution")


def test_a_rare_population_borrows_and_a_rarer_one_blocks_until_it_is_an_artefact():
    table = two_populations.study(1)
    aged = table.index[(table.flaw == "scratch") & (table.stress_rate > 0)]
    keywords = {"flaw": "pore", "flaws_in": PLACES, "geometry": BAR}
    few = wb.material(wb.fit(table.drop(aged[2:]), **keywords))
    assert few.populations["scratch"].N == few.N and "growth-borrowed" in codes(few, "caution")
    table.loc[table.index[0], "flaw"] = "edge"
    blocked = wb.material(wb.fit(table, **keywords))
    assert codes(blocked) == {"population-unfitted"}
    with pytest.warns(UserWarning, match="“edge” is left out"):
        blocked.failure_probability(stress=300)
    settled = wb.material(fit := wb.fit(table, artefacts="edge", **keywords))
    assert not codes(settled) and fit.params == blocked.concurrent.main.fit.params
    study = wb.Study(table=table, choices=blocked.concurrent.main.fit.choices)
    for remedy in remedies_for(blocked.findings[0], study):
        assert not codes(wb.material(remedy.edit(study)))


def test_a_size_must_cover_every_place(scratches):
    whole = wb.material(scratches)
    assert codes(whole.answer("failure_probability", stress=300, size=100)) == {"part-lacks-place"}
    with pytest.raises(wb.InputError, match="no volume"):
        whole.failure_probability(stress=300, size=100)
    sizes = {"surface": 100, "volume": 10}
    each = [
        1 - one.failure_probability(stress=300, size=sizes) for one in whole.populations.values()
    ]
    assert whole.failure_probability(stress=300, size=sizes) == approx(1 - np.prod(each))


def test_pooled_groups_labels_and_sizes_that_differ_block():
    rng = np.random.default_rng(0)
    strengths = np.r_[500 * rng.weibull(10, 30), 650 * rng.weibull(10, 30)]
    halves = {"group": ["A", "B"], "flaw": ["pore", "scratch"], "geometry": [BAR, LARGE_BAR]}
    for column, code in zip(
        halves, ("groups-differ", "lumped-rejected", "sizes-differ"), strict=True
    ):
        table = pd.DataFrame({"stress": strengths, column: np.repeat(halves[column], 30)})
        assert code in codes(wb.fit(table))
    lives = two_populations.study(2).drop(columns="flaw")
    both = pd.concat([lives.assign(group="A"), lives.assign(group="B", stress=1.2 * lives.stress)])
    assert "groups-differ" in codes(wb.fit(both))
