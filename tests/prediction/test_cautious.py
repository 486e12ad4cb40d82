"""The same question under other models: the cautious bound, the verdict, and what settles it."""

import math
import re
from functools import cache

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from tests.validation.cautious import CASES, TEN_YEARS, table_of
from tests.validation.two_populations import BAR, LARGE_BAR, PLACES, study
from workbench.estimation.simulation import Batch, simulate
from workbench.notebook.plotting import chosen_charts
from workbench.study.results import Results
from workbench.study.settings.design import PartSettings
from workbench.views import VIEWS
from workbench.views.script import as_script

ASKED = {"probability": 0.01, **TEN_YEARS}


@cache
def ceramic(law="power"):
    return wb.fit(table_of("power", 2), law=law)


def codes(answer):
    return {each.code: each for each in answer.findings}


def test_beyond_the_tests_the_other_law_gives_its_own_answer():
    own, other = (
        wb.material(ceramic(law)).answer("allowable_stress", **ASKED)
        for law in ("power", "exponential")
    )
    table = own.across_models()
    assert list(table.model) == ["power law", "exponential law"] and table.plausible.all()
    assert list(table.value) == pytest.approx([own.value, other.value])
    assert own.cautious_bound() == pytest.approx(other.bound) == other.cautious_bound()
    between = (own.bound + other.bound) / 2
    assert str(own.verdict(between)) == "Passes only if the power law holds beyond the tests."
    assert own.verdict(0.99 * other.bound).status == "passes"


def test_within_the_tests_and_for_typed_values_there_is_one_model():
    soon = wb.material(ceramic()).answer("allowable_stress", probability=0.01, time=100)
    assert len(soon.across_models()) == 1 and soon.cautious_bound() == soon.bound
    typed = wb.Material(**CASES["power"].truth).answer("allowable_stress", **ASKED)
    assert len(typed.across_models()) == 1 and typed.cautious_bound() is None


def test_with_no_inert_strengths_the_other_law_is_still_asked():
    table = table_of("steep", 0).dropna(subset="stress_rate")
    found = wb.material(wb.fit(table)).answer("allowable_stress", **ASKED).across_models()
    known = wb.fit(table, law="exponential", fix={"sigma_theta": 100})
    value = found.set_index("model").value["exponential law"]
    assert value == pytest.approx(wb.material(known).allowable_stress(**ASKED), rel=0.01)


def test_a_threshold_counts_only_if_the_data_show_it():
    pinned = wb.fit(table_of("power", 2), fix={"beta": 1e-7})
    answer = wb.material(pinned).answer("allowable_stress", **ASKED)
    plain = answer.across_models().set_index("model").loc["power law, β = 0"]
    assert plain.plausible and plain.value < answer.value
    assert plain.value == pytest.approx(wb.material(ceramic()).allowable_stress(**ASKED))
    shown = wb.material(wb.example("s8061")).answer("allowable_stress", **ASKED)
    assert list(shown.across_models().plausible) == [True, False]
    assert shown.cautious_bound() == shown.bound


def test_proof_tests_and_components_are_asked_again_as_they_are():
    def answers(law):
        fit = wb.fit(table_of("power", 2), law=law, geometry=BAR, flaws_in="volume")
        material = wb.material(fit)
        test = wb.proof_test(material, stress=200, B=math.inf)
        yield test.answer("failure_probability", stress=60, **TEN_YEARS)
        yield wb.Component.example().answer("allowable_load_factor", material, **ASKED)

    for own, other in zip(answers("power"), answers("exponential"), strict=True):
        row = own.across_models().set_index("model").loc["exponential law"]
        assert (row.value, row.bound) == pytest.approx((other.value, other.bound), rel=1e-6)


def test_a_proof_environment_of_one_law_is_not_lent_to_another():
    test = wb.proof_test(wb.material(ceramic()), stress=200, hold=1, B=1e4)
    answer = test.answer("failure_probability", stress=40, **TEN_YEARS)
    assert "Give its N too" in answer.across_models().remark[1]
    assert answer.cautious_bound() is None and answer.verdict(0.5).status == "passes only if"


def test_several_populations_change_their_law_together():
    own, other = (
        wb.material(wb.fit(study(0), flaw="pore", flaws_in=PLACES, geometry=BAR, law=law)).answer(
            "allowable_stress", geometry=LARGE_BAR, **ASKED
        )
        for law in ("power", "exponential")
    )
    assert own.across_models().set_index("model").bound["exponential law"] == pytest.approx(
        other.bound, rel=1e-4
    )


def test_a_clear_second_population_blocks_and_the_cautious_bound_holds():
    service = {"probability": 0.01, "size_ratio": 100}
    truth = wb.Material(**CASES["hidden"].truth).allowable_stress(**service)
    answer = wb.material(wb.fit(table_of("hidden", 0))).answer("allowable_stress", **service)
    assert codes(answer)["hidden-population"].blocks
    assert answer.cautious_bound() < truth < answer.bound
    assert wb.material(wb.fit(table_of("hidden", 0), distribution="concurrent")).findings == ()


def test_a_warning_comes_before_the_size_at_which_two_populations_are_allowed_for():
    study = wb.Study(table=table_of("hidden", 12))
    material = wb.material(study)

    def models(ratio):
        return material.answer(
            "allowable_stress", probability=0.01, size_ratio=ratio
        ).across_models()

    onset = float(re.search(r"From (\S+) times", models(5).remark[0])[1])
    assert len(models(0.97 * onset)) == 1 and len(models(1.03 * onset)) == 2
    assert models(0.45 * onset).remark[0] == models(1.03 * onset).remark[0] == ""
    near = study.with_settings(PartSettings, size_ratio=5.0)
    notes = VIEWS["life"].content(Results(near)).notes
    assert notes[0].text == models(5).remark[0]


def test_59_specimens_vouch_for_five_per_cent_and_no_less():
    material = wb.material(wb.fit(table_of("one", 0).head(59)))
    for ratio, words in ((1, "of 5.0 %"), (10, "of 40 %"), (1000, "for no failure probability")):
        answer = material.answer("failure_probability", stress=200, size_ratio=ratio)
        assert words in codes(answer)["reach"].message


@pytest.mark.parametrize("name", ["small", "five"])
def test_few_fractures_with_censoring_give_no_plain_pass(name):
    answer = wb.material(wb.fit(table_of(name, 1))).answer("failure_probability", stress=100)
    assert codes(answer)["few-fractures"].condition in answer.verdict(0.9).conditions


def test_the_planned_tests_part_the_laws_as_far_as_foretold():
    plan, rng = wb.plan_law_tests(ceramic()), np.random.default_rng(0)
    batches, table, gaps = [Batch(**each) for each in plan.batches], table_of("power", 2), []
    for true, sign in (("power", 1), ("exponential", -1)):
        found = []
        for _ in range(20):
            more = pd.concat([table, simulate(ceramic(true).models[""], batches, rng)])
            one, two = (wb.fit(more, law=law).log_likelihood for law in ("power", "exponential"))
            found.append(2 * sign * (one - two))
        gaps.append(np.mean(found))
    assert min(gaps) == pytest.approx(plan.separation, abs=3 * 2 * math.sqrt(plan.separation / 20))
    forecast = wb.plan_tests(wb.material(ceramic()), plan.batches)
    assert plan.machine_time == pytest.approx(forecast.machine_time, rel=0.5)


def test_the_planner_refuses_what_has_no_law():
    with pytest.raises(wb.NoEstimateError, match="Strengths alone"):
        wb.plan_law_tests(wb.fit(table_of("one", 0)))
    with pytest.raises(wb.InputError, match="whole number"):
        wb.plan_law_tests(ceramic(), specimens=2)


def test_the_life_view_shows_the_cautious_bound_with_its_curves():
    content = VIEWS["life"].content(Results(wb.example("nt551")))
    rows = next(each for each in content.tables if each.key == "across-models").rows
    assert f"Cautious bound: {rows[1][3].text} (exponential law)" in content.banner.remarks[0].text
    assert rows[1][3].value < rows[0][3].value
    chart = next(each for each in content.charts if each.key == "models")
    assert [mark.label for mark in chart.marks[:2]] == ["power law", "exponential law"]
    assert any("machine time" in note.text for note in content.notes)


def test_a_threshold_of_zero_hides_no_second_population():
    rng = np.random.default_rng(2)
    table = pd.DataFrame(
        {"stress": np.minimum(400 * rng.weibull(20, 70), 570 * rng.weibull(6, 70))}
    )
    two, three = (
        wb.material(wb.fit(table, distribution=each)).answer(
            "allowable_stress", probability=1e-3, size_ratio=100
        )
        for each in ("weibull", "weibull3")
    )
    assert "hidden-population" in codes(three) and three.verdict(150).status == "no verdict"
    assert three.cautious_bound() == pytest.approx(two.cautious_bound(), rel=1e-3)


def test_the_plan_that_parts_the_laws_is_the_same_from_either():
    one, other = (
        wb.plan_law_tests(ceramic(law), specimens=8, longest=1e5)
        for law in ("power", "exponential")
    )
    assert one.batches == other.batches
    assert one.separation == pytest.approx(other.separation, abs=0.01)


def test_the_script_and_the_plot_of_an_answer_hold_the_other_models():
    study = wb.example("nt551")
    assert "answer.cautious_bound()" in as_script(Results(study, background=True), also=["life"])
    answer = wb.material(ceramic()).answer("allowable_stress", **ASKED)
    (chart,) = chosen_charts(answer, "models", {})
    assert [mark.label for mark in chart.marks[:2]] == ["power law", "exponential law"]
