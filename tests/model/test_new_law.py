"""A law in one file: it declares its parameters and its velocity, and all else follows."""

import json

import numpy as np
import pytest

import workbench as wb
from workbench.cli.main import main
from workbench.estimation.quantities import quantities
from workbench.findings import Finding
from workbench.model.laws import LAWS
from workbench.model.laws.general.law import IntegratedLaw
from workbench.model.parameters import Parameter
from workbench.resources import DATA
from workbench.study.remedies import remedies_for
from workbench.study.results import Results
from workbench.study.settings.common import Sliders
from workbench.study.slider_state import sliders


class ToyLaw(IntegratedLaw):
    """The power law in disguise, so that every result can be checked: N = 2·steepness + 2."""

    name, title, source = "toy", "toy law", "this test"
    exponent = Parameter(
        name="steepness", meaning="How steep", largest=100.0, slider=(1.0, 99.0), prior=(2.0, 74.0)
    )
    constant = Parameter(
        name="patience", meaning="How slow", unit="MPa²·s", slider=(1e-6, 1e9), logarithmic=True
    )

    def log_velocity(self, log_k, growth):
        return (2 * growth["steepness"] + 2) * log_k - np.log(2 * growth["steepness"])

    def start(self, N, weakening):
        return {"steepness": N / 2 - 1}


TEN_YEARS = {"probability": 0.01, "time": 3.156e8}


@pytest.fixture(scope="module", autouse=True)
def registered():
    before = list(LAWS), list(quantities())
    LAWS.register(ToyLaw())
    yield
    LAWS.unregister("toy")
    assert (list(LAWS), list(quantities())) == before


@pytest.fixture(scope="module")
def fits(plain_glass):
    return wb.fit(plain_glass.table, law="toy"), wb.fit(plain_glass.table)


def test_it_is_fitted_with_intervals(fits):
    toy, power = fits
    assert list(toy.params) == ["m", "sigma_theta", "steepness", "patience"]
    assert toy.log_likelihood == pytest.approx(power.log_likelihood, abs=1e-4)
    assert toy.params["patience"] == pytest.approx(power.params["B"], rel=1e-3)
    assert toy.units["patience"] == "MPa²·s"
    limits, known = toy.intervals(), power.intervals()
    assert 2 * np.array(limits["steepness"]) + 2 == pytest.approx(known["N"], rel=1e-3)
    assert limits["patience"] == pytest.approx(known["B"], rel=1e-2)


def test_it_predicts_with_a_bound(fits):
    toy, power = (wb.material(fit).answer("allowable_stress", **TEN_YEARS) for fit in fits)
    assert (toy.value, toy.bound) == pytest.approx((power.value, power.bound), rel=1e-3)


def test_it_is_typed_in_and_proof_tested():
    found = []
    for growth in ({"steepness": 9, "patience": 50}, {"N": 20, "B": 50}):
        material = wb.Material(m=8, sigma_0=300, flaws_in="surface", **growth)
        cycle = {"stress": 150, "load_rate": 50, "hold": 2, "unload_rate": 500}
        test = wb.proof_test(material, geometry="c1161-b-4pt", **cycle)
        after = test.failure_probability(stress=90, time=1e6)
        left = material.remaining_strength(stress=100, time=1e5, probability=0.01)
        more = material.failure_probability(stress=100, time=10, survived=1e8)
        found.append((test.guaranteed_strength, test.share_broken, after, left, more))
    assert found[0] == pytest.approx(found[1], rel=1e-3)


def test_it_takes_priors(plain_glass):
    held = wb.fit(plain_glass.table, law="toy", method="bayes", priors={"steepness": (6.9, 7.1)})
    assert held.params["steepness"] == pytest.approx(7, abs=0.1)
    pinned = wb.fit(plain_glass.table, fix={"N": 16})
    assert np.log(held.params["patience"] / pinned.params["B"]) == pytest.approx(0, abs=0.3)
    assert any("Your prior decides steepness" in warning for warning in held.warnings)


def test_sliders_study_files_and_reports_follow(plain_glass, tmp_path):
    study = plain_glass.with_choices(law="toy").with_settings(Sliders, values={"steepness": 6.0})
    wb.save_study(study, tmp_path / "toy.workbench")
    results = Results(wb.open_study(tmp_path / "toy.workbench"))
    shown = {each.name: (each.value, each.low, each.high) for each in sliders(results)}
    assert list(shown) == ["m", "steepness"] and shown["steepness"] == (6.0, 1.0, 99.0)
    pinned = wb.fit(plain_glass.table, fix={"N": 14})
    assert results.fit.params["patience"] == pytest.approx(pinned.params["B"], rel=1e-3)
    wb.write_report(results.study, tmp_path / "toy.html")
    text = (tmp_path / "toy.html").read_text(encoding="utf-8")
    assert "The toy law (this test)" in text and "patience" in text


def test_the_command_line_follows(capsys):
    file = str(DATA / "soda_lime_dynamic.csv")
    assert main(["fit", file, "--law", "toy", "--fix", "sigma_theta=380", "--json"]) == 0
    assert set(json.loads(capsys.readouterr().out)["intervals"]) >= {"steepness", "patience"}


def test_a_law_may_have_a_third_parameter(plain_glass):
    """v = A exp(n k^bend) is the exponential law at bend = 1."""

    class BentLaw(IntegratedLaw):
        name, title, source = "bent", "bent law", "this test"
        exponent, constant = LAWS["exponential"].exponent, LAWS["exponential"].constant
        extras = (Parameter(name="bend", meaning="How bent", slider=(0.5, 2.0), start=1.0),)

        def log_velocity(self, log_k, growth):
            return growth["N_exp"] * np.exp(growth["bend"] * log_k) - np.log(2)

    LAWS.register(BentLaw())
    try:
        bent = wb.fit(plain_glass.table, law="bent", fix={"bend": 1.0})
    finally:
        LAWS.unregister("bent")
    plain = wb.fit(plain_glass.table, law="exponential")
    assert bent.params["N_exp"] == pytest.approx(plain.params["N_exp"], rel=1e-4)


def test_messages_name_the_parameters_of_the_chosen_law(plain_glass):
    strengths = plain_glass.table.head(30)[["stress"]]
    fitted = wb.material(wb.fit(strengths, law="toy"))
    for material in fitted, wb.Material(m=8, sigma_0=300, law="toy"):
        with pytest.raises(wb.NoEstimateError, match="steepness and patience"):
            material.life(stress=50, probability=0.1)
    study = plain_glass.with_choices(law="toy")
    (offer,) = remedies_for(Finding("no-growth", "info", ""), study)
    assert offer.label == "Type in steepness and patience"
