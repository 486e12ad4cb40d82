"""How often the 95 % bounds of design answers hold: `python -m tests.validation.life [CASE]`.

Prints the tables of docs/validation/life.md. With maximum likelihood, it fails if a bound is
missing or a share lies outside 93 to 97 %. `--method` reports on another method.
The specimens are drawn here from closed forms, and all else goes through the public interface.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import workbench as wb

M, SIGMA_0, N, B = 10.0, 500.0, 20.0, 10.0
SPECIMEN_VOLUME, PART_VOLUME = 10.0, 1000.0
RATES = np.repeat([0.01, 0.1, 1.0, 10.0], 10)
HELD = np.repeat([130.0, 150.0, 170.0], 15)
RUNOUT = 36e3
TRUTH = wb.Material(m=M, sigma_0=SIGMA_0, N=N, B=B, flaws_in="volume")
BAR = wb.geometry("tension", width=1.0, thickness=1.0, length=SPECIMEN_VOLUME)


def strengths(rng, count):
    return SIGMA_0 * SPECIMEN_VOLUME ** (-1 / M) * rng.weibull(M, count)


def inert(rng):
    return pd.DataFrame({"stress": strengths(rng, 15)})


def dynamic(rng):
    """Solves S^(N-2) = σ^(N+1) / ((N+1) B σ̇) + σ^(N-2) for σ, by bisection."""
    strength = strengths(rng, RATES.size)
    low, high = np.zeros(RATES.size), strength
    for _ in range(50):
        stress = (low + high) / 2
        broken = stress * (1 + stress**3 / ((N + 1) * B * RATES)) ** (1 / (N - 2)) > strength
        low, high = np.where(broken, low, stress), np.where(broken, stress, high)
    return pd.DataFrame({"stress": stress, "stress_rate": RATES})


def static(rng):
    time = B / HELD**2 * ((strengths(rng, HELD.size) / HELD) ** (N - 2) - 1)
    outcome = np.select([time <= 0, time > RUNOUT], ["load-up", "runout"], "failed")
    time = np.where(time > 0, np.minimum(time, RUNOUT), np.nan)
    return pd.DataFrame({"stress": HELD, "time": time, "outcome": outcome})


def life_of_part(material):
    return material.answer("life", stress=30, probability=1e-3, size=PART_VOLUME)


def life_after_proof(material):
    test = wb.proof_test(material, stress=150, hold=1, unload_rate=1e5, size=PART_VOLUME)
    return test.answer("life", stress=45, probability=1e-3)


CASES = {
    "dynamic": ((dynamic, inert), life_of_part),
    "product": ((dynamic,), life_of_part),
    "static": ((static, inert), life_of_part),
    "proof": ((dynamic, inert), life_after_proof),
}


def bound_of(case, index, method="mle"):
    tests, ask = CASES[case]
    rng = np.random.default_rng([list(CASES).index(case), index])
    table = pd.concat([test(rng) for test in tests], ignore_index=True)
    try:
        fit = wb.fit(table, method=method, geometry=BAR, flaws_in="volume")
        return ask(wb.Material.from_fit(fit)).bound
    except wb.WorkbenchError:
        return None


def coverage(case, studies, folder, method="mle"):
    """The per cent of the bounds that hold, and the number of studies with none."""
    record = Path(folder, f"{case}-{method}.txt")
    with record.open("a", buffering=1) as file:
        for index in range(len(record.read_text().split()), studies):
            bound = bound_of(case, index, method)
            print(np.nan if bound is None else bound, file=file)
    truth, bounds = CASES[case][1](TRUTH).value, np.loadtxt(record, ndmin=1)[:studies]
    missing = np.isnan(bounds)
    held = 100 * np.mean(bounds[~missing] <= truth)
    print(
        f"| {case} | {studies:,} | {truth:.3g} | {np.nanmedian(bounds):.3g} "
        f"| {missing.sum()} | {held:.1f} |",
        flush=True,
    )
    return held, missing.sum()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", nargs="?", choices=CASES)
    parser.add_argument("--method", default="mle")
    parser.add_argument("--studies", type=int, default=1000)
    parser.add_argument("--keep", help="a folder for the bounds, from which a later run goes on")
    asked = parser.parse_args()
    print("| Case | Studies | True life [s] | Median bound [s] | No bound | Holds [%] |")
    print("|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        cases = [asked.case] if asked.case else CASES
        found = [coverage(c, asked.studies, asked.keep or folder, asked.method) for c in cases]
    met = all(93 <= share <= 97 and not missing for share, missing in found)
    return int(asked.method == "mle" and not met)


if __name__ == "__main__":
    sys.exit(main())
