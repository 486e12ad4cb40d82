"""The kinds of `test_cases` in other languages, orders and units. All are simulated."""

import numpy as np
import pytest

import workbench as wb
from tests.reading.test_cases import CASES, answers_to, lines, ramp, table_of
from workbench.cli.main import main
from workbench.errors import InputError
from workbench.plots.content import Content, Note
from workbench.study.remedies import remedies_for
from workbench.study.results import Results
from workbench.study.script import fit_script


def codes(table):
    return [finding.code for finding in table.attrs["findings"]]


@pytest.mark.parametrize(
    "head",
    [
        "Muestra,Resistencia (MPa),\n,Media,Desv. est.",
        "Probe,Biegefestigkeit,Biegefestigkeit\n,Mittelwert,Standardabw.\n,MPa,MPa",
        "試料,曲げ強さ (MPa),\n,平均,標準偏差",
        "Sample,Strength,Strength\n,(MPa),SD (MPa)",
        "id,strength_mean,strength_sd",
        "Sample,Mean (MPa),Sigma (MPa)",
        "Próbka,Wytrzymałość [MPa],Odchylenie [MPa]",
    ],
)
def test_a_spread_under_any_name_is_no_strength(head):
    table = table_of(head + "\n1,334,12\n2,376,30\n3,317,21\n")
    assert table["stress"].tolist() == [334, 376, 317] and codes(table) == ["means"]


def test_a_spread_in_the_cell_of_its_mean():
    table = table_of("Sample,Strength (MPa)\nA,334 ± 12\nB,376+/-30.5\nC,317 (21)\n")
    assert table["stress"].tolist() == [334, 376, 317] and codes(table) == ["means"]


def test_a_group_as_small_as_a_spread_is_pointed_out():
    text = "Hållfasthet (MPa),Spridning (MPa)\n334,12\n376,30\n317,21\n"
    assert codes(table_of(text)) == ["may-be-spread"]
    assert table_of(text, ignore=["Spridning (MPa)"])["stress"].tolist() == [334, 376, 317]


def test_a_table_of_statistics_alone_is_no_table_of_groups():
    table = table_of("Nr;Fmax [N]\n1;400\n2;350\n\nSerie;Fmax [kN]\nx;0,375\ns;0,0354\nν;9,43\n")
    assert table["load"].tolist() == [400, 350] and not codes(table)


def test_results_in_stress_win_over_curves_of_load():
    curve = "Temps,Force\n(s),(N)\n" + lines(ramp(400))
    results = "Éprouvette,Force maximale,Contrainte\n,(N),(MPa)\nA,400,200\nB,350,175\n"
    assert table_of(f"{curve}\n{results}")["stress"].tolist() == [200, 175]


def test_curves_under_one_header_are_told_apart_by_their_names():
    rows = [(name, t / 1e3, s) for name in (1, 2, 3) for t, s in ramp(300 + name)]
    table = table_of("Specimen,Strain (%),Stress (MPa)\n" + lines(rows))
    assert table["stress"].tolist() == [301, 302, 303]


@pytest.mark.parametrize("head", ["Strain,Load (N)", "Time (s),Load (N)", "X,Нагрузка/Н"])
@pytest.mark.parametrize("points", [80, 400])
def test_a_noisy_curve_is_one_specimen(head, points):
    loads = np.linspace(200, 700, points) + np.random.default_rng(0).normal(0, 35, points)
    table = table_of(f"{head}\n" + lines(zip(np.arange(points) / 50, loads, strict=True)))
    assert table["load"].tolist() == pytest.approx([loads.max()], rel=1e-5)


@pytest.mark.parametrize("m", [1.5, 3, 10])
def test_scattered_or_sorted_results_are_no_noisy_curve(m):
    for seed in range(5):
        loads = 400 * np.random.default_rng(seed).weibull(m, 60)
        for order in (loads, np.sort(loads)) if m > 2 else (loads,):
            assert len(table_of("Load (N)\n" + lines(zip(order)))) == 60


def test_a_noisy_plateau_and_a_short_record_are_curves():
    noise = np.random.default_rng(0).normal(size=(2, 160))
    stress = np.minimum(np.arange(1, 161) * 25, 300) + 10 * noise[0]
    rows = zip(stress, np.arange(160) / 1e4 + 2e-4 * noise[1], strict=True)
    assert len(table_of("Stress (MPa),Strain\n" + lines(rows))) == 1
    assert table_of("Time (s),Load (N)\n" + lines(ramp(400, points=6)[:-1]))["load"][0] == 400


def test_a_curve_with_no_unit_is_offered_as_a_load_first():
    text = "Tiempo,Carga\n" + lines(ramp(400, rate=7))
    assert answers_to(text)[0] == {"columns": {"load": "Carga"}}


def test_titles_in_a_single_column_are_groups():
    table = table_of("Strength (MPa)\nAs fired\n334\n376\n\nAnnealed\n417\n")
    assert table["group"].tolist() == ["As fired", "As fired", "Annealed"]


@pytest.mark.parametrize("header", ["Épaisseur (mm)", "Espesor [mm]", "Thick. (mm)"])
def test_the_thickness_of_discs_in_other_words(header):
    assert table_of(f"{header},Load (N)\n1.2,400\n1.3,420\n")["thickness"].tolist() == [1.2, 1.3]


@pytest.mark.parametrize("header", ["Effectif", "Number", "#", "Adet"])
def test_a_histogram_with_uneven_classes_is_asked_about(header):
    rows = zip((300, 320, 345, 360, 385, 400), (1, 3, 8, 12, 7, 2), strict=True)
    assert answers_to(f"Strength,{header}\n" + lines(rows))[0] == {"columns": {"count": header}}


@pytest.mark.parametrize(
    "text",
    [
        "stress,cycles\n300,1210\n280,52300\n260,2000013\n260,2000140\n",
        "stress,time [h],status\n300,1.4,failed\n280,31,failed\n260,500,\n260,500,\n",
    ],
)
def test_stopped_tests_that_overran_or_have_no_status_are_asked_about(text):
    yes, _ = answers_to(text)
    assert table_of(text, **yes)["outcome"].tolist() == ["failed"] * 2 + ["runout"] * 2


def test_an_earlier_stop_is_not_left_in_silence():
    lives = (1210, 8450, 52300, 230100, 1000000, 1000000, 5000000, 5000000)
    text = "stress,cycles\n" + "".join(f"300,{life}\n" for life in lives)
    assert codes(table_of(text, runouts=True)) == ["tied-lives"]


@pytest.mark.parametrize("head", ["stress,Ciclos,x", "stress,Çevrim,R"])
def test_cycles_under_an_unknown_name_are_asked_about(head):
    use, _ = answers_to(head + "\n300,1210,0.1\n280,52300,0.1\n260,912000,0.1\n")
    assert use == {"columns": {"cycles": head.split(",")[1]}}


@pytest.mark.parametrize(
    "header", ["Einspannlänge [mm]", "Longueur de jauge (mm)", "l_gauge_mm", "Crack length (mm)"]
)
def test_gauge_lengths_under_other_names(header):
    table = table_of(f"{header},Strength\n5,4100\n5,3800\n50,2900\n50,3100\n")
    assert ("length" in table) == ("Crack" not in header)


def test_gauge_lengths_with_their_unit_in_the_cell():
    assert table_of("Gauge,Strength\n5 mm,4100\n2 in,2900\n")["length"].tolist() == [5, 50.8]


@pytest.mark.parametrize("mark", ".,")
def test_a_long_single_column_and_its_running_numbers(mark):
    strengths = (400 * np.random.default_rng(0).weibull(10, 6000)).round(2).tolist()
    cells = [str(each).replace(".", mark) for each in strengths]
    assert table_of("\n".join(["Strength", *cells]))["stress"].tolist() == strengths
    table = table_of("No;Strength\n" + "".join(f"{i};{x}\n" for i, x in enumerate(cells, 1)))
    assert table["id"].tolist() == list(map(str, range(1, 6001)))


def test_lengths_are_pooled_on_request_with_a_finding_that_blocks():
    study = wb.Study(table=wb.read(CASES / "two_lengths.csv"))
    with pytest.raises(InputError) as asked:
        wb.fit(study.table)
    (pool,) = remedies_for(asked.value.finding, study)
    script = {"wb": wb}
    exec(fit_script(Results(pool.edit(study))), script)
    saved_by_release = wb.open_study(CASES / "two_lengths_0.1.0.json").table
    for table in (script["table"], saved_by_release):
        fit = wb.fit(table)
        assert fit.params["m"] == pytest.approx(4.08455, abs=1e-5)
        assert ("lengths-pooled", True) in [(each.code, each.blocks) for each in fit.findings]
        assert any("no scaling" in text for text in wb.analyse_strength(table).warnings)
    scaled = wb.fit(saved_by_release, geometry="round-tension:diameter=0.01")
    assert "lengths-pooled" not in [each.code for each in scaled.findings]


def test_unlike_spans_block_until_a_geometry_scales_them():
    table = wb.read(CASES / "two_lengths.csv").rename(columns={"length": "span"})

    def codes(**choices):
        return {each.code: each.blocks for each in wb.fit(table, **choices).findings}

    assert codes()["spans-pooled"]
    assert any("Unlike spans" in text for text in wb.analyse_strength(table).warnings)
    assert "spans-pooled" not in codes(geometry="rod-3pt:diameter=0.01,span=10")
    assert "spans-pooled" not in codes(where={"span": table["span"].min()})


def test_a_caution_is_shown_once(capsys):
    main(["fit", str(path := CASES / "mean_sd_subheader.csv"), "--check"])
    assert capsys.readouterr().out.count("Means scatter less") == 1
    (finding,) = wb.read(path).attrs["findings"]
    assert Content(notes=(Note(str(finding)), Note.of(finding))).notes == (Note.of(finding),)
