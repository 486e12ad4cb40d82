"""Groups of fatigue tests, and specimens that have loads and no geometry."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import workbench as wb
from tests.estimation.known import broken, dynamic, inert, material
from workbench.cli.main import main
from workbench.report.sections import sections_of
from workbench.study.results import Results
from workbench.study.settings.common import Service
from workbench.views import VIEWS
from workbench.views.fatigue.settings import Fatigue


@pytest.fixture(scope="module")
def three_groups():
    truths = {"dry": material(N=40.0), "wet": material(N=15.0), "also wet": material(N=15.0)}
    tables = (
        broken(truth, inert(15) + dynamic(12), seed=seed).assign(group=name)
        for seed, (name, truth) in enumerate(truths.items())
    )
    return pd.concat(tables, ignore_index=True)


def test_each_group_has_its_own_fit_and_letters_say_whose_n_differs(three_groups):
    found = wb.compare_groups(three_groups, stress=80)
    wet = wb.fit(three_groups, where={"group": "wet"})
    life = wb.material(wet).answer("life", stress=80, probability=0.01)
    row = found.loc["wet"]
    assert [row.N, row.N_low, row.life, row.life_bound] == approx(
        [wet.params["N"], wet.intervals()["N"][0], life.value, life.bound]
    )
    assert found.letters.tolist() == ["a", "b", "b"] and found.trusted.all()
    assert "groups-differ" in [each.code for each in wb.fit(three_groups).findings if each.blocks]


def test_the_page_keeps_groups_apart_and_answers_for_the_chosen_one(three_groups):
    app = wb.app(three_groups)
    assert app.page.store.results.group == "dry"
    app.page.sliders.service.enter("group", "wet")
    study = app.study.with_settings(Service, stress=80.0).with_settings(Fatigue, topic="groups")
    found, results = wb.compare_groups(three_groups, stress=80), Results(study)
    lives = [row[1].value for row in VIEWS["life"].content(results).tables[0].rows]
    assert found.life["wet"] == approx(lives[2]) and approx(found.N["wet"]) == wb.material(study).N
    table = next(t for t in VIEWS["fatigue"].content(results).tables if t.key == "fatigue-groups")
    assert [row[7].value for row in table.rows] == approx(found.life.tolist())
    app.page.sliders.service.enter("group", None)
    assert not wb.material(app.study).answer("life", stress=80, probability=0.01).trusted


def test_the_command_compares_groups_and_warns_of_pooling(three_groups, tmp_path, capsys):
    three_groups.to_csv(path := tmp_path / "bars.csv", index=False)
    assert main(["fit", str(path), "--by-group", "--stress", "80", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["groups"]["dry"]["letters"] == "a"
    assert main(["fit", str(path)]) == 0
    assert capsys.readouterr().out.startswith("Not to be trusted. The groups")


@pytest.fixture(scope="module")
def crowns():
    table = wb.example("barium-titanate").table
    return table.rename(columns={"stress": "load"}).assign(group="stress relieved at 9 MPa")


def test_loads_with_no_geometry_give_the_same_numbers_in_newtons(crowns):
    fit, plain = wb.fit(crowns), wb.fit(wb.example("barium-titanate").table)
    assert fit.params == plain.params
    assert (fit.units["sigma_theta"], fit.units["B"]) == ("N", "N²·s")
    answer = wb.material(fit).answer("allowable_stress", probability=0.01, time=1e7)
    assert (answer.quantity, answer.unit) == ("Allowable load", "N") and "MPa" not in repr(answer)
    assert "σθ [N]" in repr(wb.analyse_strength(crowns))
    with pytest.raises(wb.NoEstimateError, match="cannot be scaled"):
        wb.material(fit).life(stress=50, probability=0.01, size=10)
    with pytest.raises(wb.InputError, match="in MPa, and the loads"):
        wb.fit(pd.DataFrame({"load": np.arange(100.0, 110.0), "stress_rate": 1.0}))


def test_no_page_or_report_of_loads_speaks_of_stresses_but_for_the_users_words(crowns):
    results = Results(wb.Study(table=crowns))
    contents = [section.content for section in sections_of(results, lambda _: None)]
    contents += [VIEWS[name].content(results) for name in ("proof", "plan")]
    assert "MPa" not in repr(contents).replace("stress relieved at 9 MPa", "").replace("MPa·√m", "")
    assert results.wording("stress relieved at 9 MPa: 5 MPa") == "stress relieved at 9 MPa: 5 N"
    fields = wb.app(crowns).page.sliders.service.shown
    assert (fields["stress"]["label"], fields["stress"]["unit"]) == ("Service load", "N")


def test_an_answer_for_one_group_names_it():
    answer = wb.material(wb.example("dental")).answer("allowable_stress", probability=0.01)
    assert "for the group 3Y-TZP alone" in repr(answer)
