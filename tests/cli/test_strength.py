import json

import pytest

import workbench as wb
from tests.estimation.strength.samples import LARGE, SMALL, plain, two_flaws
from workbench.cli.main import main
from workbench.resources import DATA


@pytest.fixture
def run(tmp_path, capsys):
    def run(table, *words):
        table.to_csv(path := tmp_path / "bars.csv", index=False)
        return main(["strength", str(path), *words]), capsys.readouterr()

    return run


def test_the_published_plates_by_both_estimators(capsys):
    words = [str(DATA / "soda_lime_inert.csv"), "--geometry", "tm4699-ring-on-ring"]
    for method, m, sigma_theta in (("mle", 2.8713, 385.91), ("least-squares", 2.6751, 386.96)):
        assert main(["strength", *words, "--flaws-in=surface", "--method", method, "--json"]) == 0
        (found,) = json.loads(capsys.readouterr().out)["populations"].values()
        assert found["params"]["m"] == pytest.approx(m, abs=5e-5)
        assert found["params"]["sigma_theta"] == pytest.approx(sigma_theta, abs=5e-3)
    assert found["effective_size"] == pytest.approx(191.0, abs=0.05)


def test_flags_give_the_result_of_the_keywords(run):
    table = two_flaws(hidden=3).round(1).assign(lot=["x", "y"] * 20)
    status, printed = run(
        table,
        *("--geometry", SMALL, "--scale-to", LARGE, "--unknown", "leave-out", "--group-by", "lot"),
        *("--flaws-in", "pore=volume", "--flaws-in", "scratch=surface", "--ranks", "kaplan-meier"),
        *("--probability", "1e-3", "--bound-confidence", "0.9", "--intervals", "profile"),
        *("--confidence", "0.8", "--seed", "3", "--json"),
    )
    analysis = wb.analyse_strength(
        table,
        geometry=SMALL,
        scale_to=LARGE,
        unknown="leave-out",
        group_by="lot",
        flaws_in={"pore": "volume", "scratch": "surface"},
        ranks="kaplan-meier",
        kind="profile",
        confidence=0.8,
        seed=3,
    )
    result, expected = json.loads(printed.out), analysis.to_dict()
    assert status == 0 and result["reference"] == LARGE and set(result["groups"]) == {"x", "y"}
    assert result["lower_bound"]["lower"] == pytest.approx(analysis.lower_bound(1e-3, 0.9).lower)
    bound = result["groups"]["x"].pop("lower_bound"), result["groups"]["y"].pop("lower_bound")
    assert bound[0]["lower"] == pytest.approx(analysis.lower_bound(1e-3, 0.9, group="x").lower)
    assert result["groups"] == json.loads(json.dumps(expected["groups"]))
    for key in ("pairs", "band", "positions", "b_basis"):
        assert result[key] == expected[key]


def test_groups_come_first_and_go_into_a_manuscript(run, tmp_path):
    figure = tmp_path / "groups.svg"
    status, printed = run(wb.example("dental").table, "--manuscript", str(figure))
    assert status == 0 and printed.out.startswith("Groups") and "pooled" not in printed.out
    assert "5Y-PSZ" in figure.read_text()
    assert "with the groups pooled" in run(wb.example("dental").table, "--pool")[1].out


def test_the_json_tells_a_program_that_its_pooled_bounds_cannot_be_trusted(run):
    def blocking(table):
        found = json.loads(run(table, "--json")[1].out)["findings"]
        return [each["code"] for each in found if each["severity"] == "blocks"]

    zirconias = wb.example("dental").table
    assert "groups-differ" in blocking(zirconias)
    assert blocking(zirconias[zirconias.group.str.startswith("3Y")]) == []


def test_distributions_are_compared_on_request(run):
    found = json.loads(run(plain(), "--distributions", "--json")[1].out)["distributions"]
    assert found["normal"]["params"]["mean"] == pytest.approx(plain().stress.mean())
    table = plain(33).assign(group=["x"] * 30 + ["y"] * 3)
    status, printed = run(table, "--distributions")
    assert status == 0 and "Distributions: x" in printed.out and "for y" in printed.err


def test_the_text_has_each_table_and_names_the_kind_of_interval(run):
    status, printed = run(plain(), "--probability", "0.001")
    assert status == 0
    for words in ("Unbiased m", "exact", "A-basis", "B-basis", "0.1 %", "Anderson-Darling"):
        assert words in printed.out


@pytest.mark.parametrize(
    ("table", "flags", "words"),
    [
        (plain(5).assign(stress=400), [], "All values are equal"),
        (plain(5).assign(outcome="runout"), [], "no fracture"),
        (plain(2).assign(stress=[300, 400], outcome=["runout", "failed"]), [], "also the largest"),
        (plain(), ["--probability", "10"], "between 0 and 1"),
        (plain(), ["--bound-confidence", "0.9"], "needs the --probability"),
        (plain(), ["--law", "walker"], "fatigue"),
    ],
)
def test_refusals_have_status_2_and_a_reason(run, table, flags, words):
    status, printed = run(table, *flags)
    assert status == 2 and words in printed.err and not printed.out
