"""The solver for any velocity, against the power law's closed forms and against SciPy's ODEs."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import workbench as wb
from workbench.model.laws import LAWS
from workbench.model.laws.general.law import IntegratedLaw
from workbench.model.laws.power import POWER
from workbench.model.loading import Cycling, Hold, ProofCycle, Ramp
from workbench.model.parameters import Parameters
from workbench.model.spectrum import Spectrum
from workbench.model.waveforms import waveform_spectrum


class IntegratedPower(IntegratedLaw):
    exponent, constant = POWER.exponent, POWER.constant

    def log_velocity(self, log_k, growth):
        return growth["N"] * log_k - np.log(growth["N"] - 2)


GENERAL, EXPONENTIAL = IntegratedPower(), LAWS["exponential"]
NODES, PEAK = np.log([1.0, 0.8, 0.3]), np.zeros(1)
DRAWS = Parameters(8.0, 5.0, {"N": np.array([6.0, 12, 31, 70]), "log_B": np.log([9, 300, 0.1, 5])})
SINE = waveform_spectrum("sine", 0.1)
POINTS = np.array([[0, 1, 1.5, 3, 4, 6.0], [0, 110, 60, 90, -50, 0]])
HISTORY = wb.Load.history(*POINTS)
BLOCKS = wb.Load.blocks(
    [
        {"stress": 80, "time": 20},
        {"stress": 125, "cycles": 50, "ratio": 0.5, "frequency": 10},
        {"stress": 0, "time": 3},
        {"stress": 100, "time": 1},
    ]
)
_TIMES = np.arange(2000.0)
RECORD = np.array([_TIMES, 60 + 20 * np.random.default_rng(0).normal(size=_TIMES.size)])
STEADY = {
    "hold": Hold(90.0, 1e4),
    "brief hold": Hold(90.0, 1e-5),
    "ramp": Ramp(120.0, 3.0),
    "fast ramp": Ramp(120.0, 1e5),
    "cycling": Cycling(100.0, 1e5, 0.1, 10.0, SINE),
}
VARYING = {
    **{f"history for {t} s": HISTORY.at(110.0, t) for t in (0.7, 1.2, 3.3, 6, 20, 500.3, 3e8)},
    **{f"blocks for {t} s": BLOCKS.at(125.0, t) for t in (10, 22, 27, 28.5, 100, 1e4, 3e8)},
    "proof": ProofCycle(150.0, 100.0, 1.0, 50.0),
    "fast proof": ProofCycle(150.0, 1e3, 0.0, 1e5),
    "held proof": ProofCycle(150.0, hold=5.0),
    "overload": ProofCycle(150.0, 100.0, 1.0, 500.0, (90.0, 1e4)),
}


@pytest.mark.parametrize("name", STEADY)
def test_steady_loads_equal_the_closed_forms_with_their_derivatives(name):
    found, exact = (
        law.required_strength(STEADY[name], DRAWS, NODES, True) for law in (GENERAL, POWER)
    )
    np.testing.assert_allclose(found.log_strength, exact.log_strength, atol=2e-6)
    np.testing.assert_allclose(found.slope, exact.slope, rtol=1e-4)
    for key, pair in exact.derivatives.items():
        np.testing.assert_allclose(found.derivatives[key], pair, rtol=2e-3, atol=2e-5)


@pytest.mark.parametrize("name", STEADY | VARYING)
def test_survivors_equal_the_closed_forms(name):
    loading = (STEADY | VARYING)[name]
    needed, known = (law.required_strength(loading, DRAWS, NODES) for law in (GENERAL, POWER))
    np.testing.assert_allclose(needed.log_strength, known.log_strength, atol=3e-4)
    # After a history the closed form subtracts two sums, and at a high N no digit is left.
    p = DRAWS.take(slice(2)) if name.startswith("history") else DRAWS
    found, exact = (law.survivor(loading, p, NODES) for law in (GENERAL, POWER))
    np.testing.assert_allclose(found.log_left - exact.log_left, 0, atol=1e-4)
    for lead in (1e-9, 0.05, 1.0):
        began, rise = found.began_at(found.log_left + lead)
        exactly, exact_rise = exact.began_at(exact.log_left + lead)
        np.testing.assert_allclose(began, exactly, atol=1e-3)
        np.testing.assert_allclose(rise, exact_rise, atol=5e-3)


@pytest.mark.parametrize("time", [700.0, 1999.0, 1e4, 1e9])
def test_a_long_record_is_near_the_closed_form(time):
    loading = wb.Load.history(*RECORD).at(120.0, time)
    found, exact = (law.required_strength(loading, DRAWS, NODES) for law in (GENERAL, POWER))
    np.testing.assert_allclose(found.log_strength, exact.log_strength, atol=5e-3)


def exponential(N=25.0, B=2e13):
    return Parameters(8.0, 5.0, {"N_exp": N, "log_B_exp": np.log(B)}, "exponential")


def test_the_exponential_law_gives_known_lives_and_strengths():
    """For a flaw of 100 MPa: the lives in closed form, and the strengths by another program."""
    held = Hold(np.array([30, 40, 50.0]), np.array([1.448058e7, 72033.66, 384.589]))
    ramps = Ramp(np.array([51.284, 55.715, 60.159, 64.616]), np.array([0.01, 0.1, 1, 10]))
    for loading in (held, ramps):
        found = EXPONENTIAL.required_strength(loading, exponential(50.0, 3.328402e18), PEAK)
        np.testing.assert_allclose(np.exp(found.log_strength), 100, rtol=1e-5)


def grown(strength, times, stresses, N=25.0, B=2e13):
    """The strength that is left, or 0, by integrating the crack's length 1/S² in time."""
    length = strength**-2.0
    for (start, end), (first, last) in zip(pairwise(times), pairwise(stresses), strict=True):

        def k(t, u, start=start, end=end, first=first, last=last):
            return (first + (last - first) * (t - start) / (end - start)) * np.sqrt(abs(u[0]))

        def breaks(t, u, k=k):
            return k(t, u) - 1

        def speed(t, u, k=k):
            return [np.exp(N * min(k(t, u), 1.1)) / B * (k(t, u) > 0)]

        breaks.terminal = True
        run = solve_ivp(speed, (start, end), [length], events=breaks, rtol=1e-9, atol=1e-16)
        if run.status or breaks(start, [length]) > 0:
            return 0.0
        length = run.y[0, -1]
    return length**-0.5


def passes(count):
    times = np.concatenate([POINTS[0, 1:] + 6 * i for i in range(count)])
    return np.append(0, times), np.append(0, np.tile(POINTS[1, 1:], count))


@pytest.mark.parametrize(
    ("loading", "path"),
    [
        (HISTORY.at(110.0, 6.0), passes(1)),
        (HISTORY.at(110.0, 72.0), passes(12)),
        (ProofCycle(150.0, 100.0, 1.0, 50.0), ([0, 1.5, 2.5, 5.5], [0, 150, 150, 0])),
        (ProofCycle(150.0, 100.0, 0.0, 5e4), ([0, 1.5, 1.503], [0, 150, 0])),
    ],
)
def test_the_exponential_law_follows_a_crack_through_a_history(loading, path):
    survivor = EXPONENTIAL.survivor(loading, exponential(), PEAK)
    least = np.exp(survivor.log_initial[0])
    assert grown(least * 0.999, *path) == 0 < grown(least * 1.001, *path)
    left = grown(least * 1.02, *path)
    assert np.log(left) > survivor.log_left[0]
    assert np.exp(survivor.began_at(np.log([left]))[0][0]) == pytest.approx(least * 1.02, rel=1e-3)


@pytest.mark.parametrize(
    "loading", [*STEADY.values(), BLOCKS.at(125.0, 22.0), BLOCKS.at(125.0, 99.0)]
)
def test_the_exponential_laws_slope_and_derivatives_are_those_of_its_values(loading):
    p, h = exponential(), 1e-5
    found = EXPONENTIAL.required_strength(loading, p, NODES, True)
    measured = {Ramp: "stress", Cycling: "cycles"}.get(type(loading), "time")
    more, less = (
        EXPONENTIAL.required_strength(
            replace(loading, **{measured: getattr(loading, measured) * np.exp(step)}), p, NODES
        ).log_strength
        for step in (h, -h)
    )
    np.testing.assert_allclose(found.slope, (more - less) / (2 * h), rtol=1e-4, atol=1e-9)
    for key, (by_value, by_slope) in found.derivatives.items():
        more, less = (
            EXPONENTIAL.required_strength(
                loading, p.with_growth(**{key: p[key] + step}), NODES, True
            )
            for step in (h, -h)
        )
        change = (more.log_strength - less.log_strength, more.slope - less.slope)
        np.testing.assert_allclose((by_value, by_slope), np.divide(change, 2 * h), 1e-4, 1e-9)


def test_each_specimen_takes_its_own_waveform():
    each = [SINE, waveform_spectrum("square", 0.5), SINE]
    together = Cycling(np.full(3, 100.0), 1e5, 0.1, 10.0, Spectrum.stack(each))
    found = GENERAL.required_strength(together, DRAWS.take(1), NODES).log_strength
    exact = POWER.required_strength(together, DRAWS.take(1), NODES).log_strength
    np.testing.assert_allclose(found, exact, atol=2e-6)


def test_a_load_that_no_flaw_survives_needs_a_finite_strength_that_still_rises():
    times = np.array([1e7, 1e9, 1e12, 1e100, np.inf])
    needed = EXPONENTIAL.required_strength(Hold(100.0, times), exponential(), PEAK, True)
    assert np.isfinite([needed.log_strength, needed.slope, *needed.derivatives["N_exp"]]).all()
    assert (np.diff(needed.log_strength[:, 0]) > 0).all() and needed.log_strength[1] > np.log(1e5)


CYCLES = {name: each for name, each in VARYING.items() if isinstance(each, ProofCycle)}


@pytest.mark.parametrize("name", CYCLES)
def test_a_rough_proof_cycle_is_exact_under_a_power_law(name):
    found = GENERAL.survivor(replace(CYCLES[name], rough=True), DRAWS, NODES)
    exact = POWER.survivor(CYCLES[name], DRAWS, NODES)
    np.testing.assert_allclose(found.log_left - exact.log_left, 0, atol=1e-5)
    np.testing.assert_allclose(found.log_initial, exact.log_initial, atol=1e-5)


@pytest.mark.parametrize("name", CYCLES)
@pytest.mark.parametrize(("N", "B"), [(25.0, 2e13), (50.0, 3e18), (50.0, 1e24), (150.0, 1e66)])
def test_a_rough_proof_cycle_is_within_one_per_cent_under_the_exponential_law(name, N, B):
    rough, fine = (
        EXPONENTIAL.survivor(replace(CYCLES[name], rough=each), exponential(N, B), NODES)
        for each in (True, False)
    )
    np.testing.assert_allclose(rough.log_left - fine.log_left, 0, atol=0.01)
    for left in (fine.log_left + 0.02, fine.log_left + 1):
        np.testing.assert_allclose(rough.began_at(left)[0], fine.began_at(left)[0], atol=0.01)


@pytest.mark.parametrize("load", [HISTORY, BLOCKS, wb.Load.history(*RECORD)])
def test_a_rough_history_is_close_and_equal_after_many_passes(load):
    fine = load.at(110.0, load.course.period * np.array([0.1, 0.4, 0.9, 1.5, 4.2, 70.7, 1e5]))
    rough = replace(fine, course=fine.course.roughly)
    found, known = (
        EXPONENTIAL.required_strength(each, exponential(), NODES).log_strength
        for each in (rough, fine)
    )
    np.testing.assert_allclose(found, known, atol=0.03)
    np.testing.assert_allclose(found[-2:], known[-2:], atol=1e-3)
