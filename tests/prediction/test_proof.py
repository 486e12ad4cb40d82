"""Proof tests against Evans and Wiederhorn's equations, closed forms and single cracks."""

import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from pytest import approx

import workbench as wb
from tests.validation import cracks

GLASS = wb.Material(m=10, sigma_0=252, N=24, B=0.04, flaws_in="volume")
SLOW = {"load_rate": 100, "hold": 1, "unload_rate": 100}


def new(strength):
    return -np.expm1(-((strength / 252) ** 10))


def test_an_instant_cycle():
    test = wb.proof_test(GLASS, stress=150)
    assert test.share_broken == approx(0.005568, abs=5e-7) == 1 - test.share_surviving
    assert test.least_life(stress=50) == approx(502_097, abs=0.5)
    assert test.guaranteed_strength == approx(150) and test.least_life(stress=151) == 0
    assert "Unloading is taken as instant" in test.warnings[0]


@pytest.mark.parametrize(
    ("rate", "strength", "to"), [(1e2, 4.039, 5e-4), (1e5, 40.39, 5e-3), (1e7, 147.22, 5e-3)]
)
def test_unloading_lowers_the_guarantee(rate, strength, to):
    test = wb.proof_test(GLASS, stress=150, unload_rate=rate)
    assert test.guaranteed_strength == approx(strength, abs=to)
    assert any("far below" in warning for warning in test.warnings) == (strength < 100)


def test_a_slow_cycle_breaks_parts_far_stronger_than_its_stress():
    test = wb.proof_test(GLASS, stress=150, **SLOW)
    assert test.least_initial_strength == approx(275.23, abs=5e-3)
    assert test.share_broken == approx(new(test.least_initial_strength))


@pytest.mark.parametrize("unload_rate", [300.0, 3000.0])
def test_the_weakest_crack_that_survives_has_the_guaranteed_strength(unload_rate):
    times, stresses = [0, 100 / unload_rate], [100, 0]
    low, high = 100.0, 200.0
    for _ in range(3):
        strengths = np.linspace(low, high, 200)
        left = cracks.made_of(strengths, np.ones(200), np.arange(200), 200).after(times, stresses)
        low, high = strengths[left.whole.argmax() - 1 :][:2]
    test = wb.proof_test(cracks.MATERIAL, stress=100, unload_rate=unload_rate)
    assert test.least_initial_strength == approx(high, rel=1e-3)
    assert test.guaranteed_strength == approx(left.strength[left.whole].min(), rel=5e-3)


def test_the_survivors_follow_equations_8_and_13():
    before = np.array([230.0, 260.0, 300.0])
    for hold in (0.0, 0.01):
        equivalent = 150 * (1 + 150**2 * hold / 0.04) ** (1 / 22)
        after = before * (1 - (equivalent / before) ** 22 * (1 - (150 / equivalent) ** 22)) ** (
            1 / 22
        )
        attenuated = (new(before) - new(equivalent)) / (1 - new(equivalent))
        test = wb.proof_test(GLASS, stress=150, hold=hold)
        assert test.failure_probability(stress=after) == approx(attenuated)
        assert test.allowable_stress(probability=attenuated) == approx(after)
        assert test.least_life(stress=50) == approx(502_097, abs=0.5)


@pytest.mark.parametrize(("m", "stronger"), [(21, True), (23, False)])
def test_survivors_are_stronger_if_m_is_below_n_minus_2(m, stronger):
    material = wb.Material(m=m, sigma_0=252, N=24, B=0.04)
    test = wb.proof_test(material, stress=130, hold=10)
    gain = test.allowable_stress(probability=0.3) / material.allowable_stress(probability=0.3)
    assert (gain > 1) == stronger == (not any("N − 2" in each for each in test.warnings))


def test_life_after_proof_follows_appendix_2():
    test, probability = wb.proof_test(GLASS, stress=150), np.array([1e-4, 1e-2, 0.5])
    gain = (1 + np.log1p(-probability) / math.log1p(-test.share_broken)) ** (22 / 10)
    assert test.life(stress=50, probability=probability) == approx(502_097 * gain, rel=1e-5)
    assert test.failure_probability(stress=50, time=502_000) == 0


def test_small_probabilities_keep_their_digits_after_a_slow_cycle():
    with localcontext(prec=80):
        B, k = Decimal("0.04"), Decimal(22)
        left = (k * B * 100) ** (k / 3) * 3 / 25
        initial = left + Decimal(150) ** 24 * (1 + Decimal(3) / 25) / B
        risks = [(initial + lack) ** (10 / k) / 252**10 for lack in (0, Decimal(56) ** 22 - left)]
        exact = float(1 - (risks[0] - risks[1]).exp())
    test = wb.proof_test(GLASS, stress=150, **SLOW)
    assert exact < 1e-15 and test.failure_probability(stress=56) == approx(exact, 1e-11, 0)
    assert test.allowable_stress(probability=exact) == approx(56)


def test_the_inverse_gives_the_proof_stress():
    assert wb.proof_test(GLASS).required_stress(stress=50, time=502_097) == approx(150)
    assert wb.proof_test(GLASS).required_stress(stress=20, time=1e6, probability=0.01) == 0
    test = wb.proof_test(GLASS, geometry="c1161-b-4pt", **SLOW)
    service = {"stress": 50, "time": 1e7, "load": wb.Load.cyclic(ratio=0.1, frequency=1)}
    for probability in (1e-2, 1e-6):
        needed = test.required_stress(probability=probability, **service)
        assert test.at(needed).failure_probability(**service) == approx(probability)
    with pytest.raises(wb.NoEstimateError, match="Unload faster"):
        test.required_stress(**service)


def test_an_inert_test_needs_no_crack_growth_and_keeps_its_guarantee():
    test = wb.proof_test(wb.Material(m=10, sigma_0=252), stress=150, B=math.inf, **SLOW)
    assert test.guaranteed_strength == approx(150) and test.warnings == ()
    assert test.share_broken == approx(new(150))


def test_unlimited_time_needs_a_threshold():
    with pytest.raises(wb.NoEstimateError, match="never stop growing"):
        wb.proof_test(GLASS).required_stress(stress=60, time=math.inf)
    relaxing = wb.Material(m=10, sigma_0=252, N=24, B=0.04, beta=1e-9)
    needed = wb.proof_test(relaxing).required_stress(stress=60, time=math.inf)
    assert new(needed) == approx(relaxing.failure_probability(stress=60, time=math.inf))


def test_a_history_that_has_not_begun_needs_no_proof():
    load = wb.Load.history([0, 5, 10], [0, 50, 0])
    assert wb.proof_test(GLASS).required_stress(time=0, load=load) == 0
