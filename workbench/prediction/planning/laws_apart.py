"""`plan_law_tests`: the further tests that best tell the crack-growth laws apart.

Each law in turn is taken as true. The expected outcome of the new tests under it joins the
specimens so far, the other law is fitted to both, and the gap in 2 ln L is what those tests will
typically show. Batches are added one at a time, each where it raises the lesser gap most.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import msgspec
import numpy as np

from workbench import digits
from workbench.errors import InputError, NoEstimateError
from workbench.estimation.alternatives import anchors, likeliest, rival_laws, under_model
from workbench.estimation.likelihood.newton import maximise
from workbench.estimation.likelihood.terms import Terms, log_likelihood, terms_of
from workbench.estimation.result import Fit
from workbench.estimation.simulation import Batch
from workbench.findings import REJECTED_AIC
from workbench.model.arguments import single
from workbench.model.arrays import Floats
from workbench.model.inverse import stress_at_risk
from workbench.model.laws import LAWS
from workbench.model.loading import Hold, Ramp
from workbench.prediction.planning.batches import MOST_SPECIMENS, label_of
from workbench.prediction.planning.expected import outcomes_of
from workbench.prediction.planning.planner import specimen_of
from workbench.prediction.population import Population
from workbench.progress import Progress, unobserved
from workbench.wording import listed

MONTH = 30 * 86400.0
_STEPS = 4
_SHORTEST = 0.1  # s: a ramp that a machine can still control
_RAMPS = 5
_HELD_RISKS = (-1.0, 0.3)  # ln H at the run-out: 31 % and 74 % break


@dataclass(frozen=True, repr=False)
class LawTests:
    """Further tests, and how far they will typically set two laws apart.

    Attributes
    ----------
    laws : tuple of str
    batches : tuple of dict
        As `plan_tests` takes them.
    machine_time : float
        In s, with one specimen at a time.
    separation : float
        The gap in 2 ln L in favour of the true law, whichever that is. It scatters from study to
        study by about twice its square root.
    settles : bool
        Whether the gap reaches 9.2, at which the cautious answer drops the other law.
    """

    laws: tuple[str, str]
    batches: tuple[dict[str, Any], ...]
    machine_time: float
    separation: float

    @property
    def settles(self) -> bool:
        return self.separation >= REJECTED_AIC

    def __repr__(self) -> str:
        def worded(batch: Batch) -> str:
            until = f" for up to {digits.duration(batch.runout)}" if batch.runout else ""
            return f"{batch.specimens} at {label_of(batch)}{until}"

        tests = listed(worded(Batch(**each)) for each in self.batches)
        laws = " from ".join(f"the {LAWS[name].title}" for name in self.laws)
        gap = math.floor(10 * self.separation) / 10  # never rounded up to what settles it
        outcome = "would typically tell" if self.settles else "would still not tell"
        return (
            f"Further tests, {tests}, {outcome} {laws}: a gap of {gap:.1f} in 2 ln L, "
            f"where {REJECTED_AIC:g} settles it. They take {digits.duration(self.machine_time)} "
            "of machine time."
        )


def plan_law_tests(
    fit: Fit,
    *,
    specimens: int = 60,
    longest: float = MONTH,
    temperature: float | None = None,
    progress: Progress = unobserved,
) -> LawTests:
    """The further tests that best tell the power law from the exponential law.

    Parameters
    ----------
    fit : Fit
        Of fatigue tests, under a law that runs on time.
    specimens : int
        The most that may be tested. Fewer are planned if they settle it.
    longest : float
        The longest that a test may typically last, in s. By default 30 days.
    temperature : float, optional
        In °C, if several were tested.
    progress : callable, optional
        Called now and then with the share of the work that is done, from 0 to 1.

    Returns
    -------
    LawTests
        With `batches`, `machine_time`, `separation` and `settles`.

    Raises
    ------
    NoEstimateError
        If the tests so far do not give both laws.

    Examples
    --------
    >>> import workbench as wb
    >>> fit = wb.fit(wb.example("barium-titanate").table)
    >>> wb.plan_law_tests(fit, specimens=20, longest=3600).settles
    False
    """
    if not isinstance(fit, Fit):
        raise InputError(f"Give the result of workbench.fit, not a {type(fit).__name__}.")
    count, longest = single("specimens", specimens), single("longest", longest)
    if not (count.is_integer() and _STEPS <= count <= MOST_SPECIMENS):
        raise InputError(f"specimens must be a whole number from {_STEPS} to {MOST_SPECIMENS:,}.")
    if not 1 <= longest <= 1e10:
        raise InputError(f"longest is a time from 1 to 1e10 s, not {longest:g}.")
    own, other = (_Truth(each, temperature) for each in _both_fits(likeliest(fit), temperature))
    candidates = (own if LAWS[own.fit.law].is_power else other).candidates(longest)  # either way
    plan, separation = Counter[Batch](), -math.inf

    def gap(trial: Counter[Batch]) -> float:
        return min(own.gap(other, trial), other.gap(own, trial))

    for step, size in enumerate(np.diff(np.linspace(0, count, _STEPS + 1).round()).tolist()):
        gaps = {}
        for done, batch in enumerate(candidates):
            progress((step + done / len(candidates)) / _STEPS)
            gaps[batch] = gap(plan + Counter({batch: int(size)}))
        best = max(gaps, key=gaps.__getitem__)
        plan[best] += int(size)
        if (separation := gaps[best]) >= REJECTED_AIC:
            break
    if separation == -math.inf:
        raise NoEstimateError("The laws could not be fitted to the expected outcome of any test.")
    return LawTests(
        (own.fit.law, other.fit.law),
        tuple(msgspec.to_builtins(each) | {"specimens": n} for each, n in plan.items()),
        max(each.machine_time(plan) for each in (own, other)),
        max(separation, 0.0),
    )


def _both_fits(fit: Fit, temperature: float | None) -> tuple[Fit, Fit]:
    level, law = fit.level(temperature), LAWS[fit.law]
    if not (rivals := rival_laws(law)):
        raise NoEstimateError(f"The {law.title} has no rival to be told from.")
    if why_not := fit.why_no_lifetime(level):
        raise NoEstimateError(why_not)
    other = under_model(fit, rivals[0].name)
    if why_not := other.why_no_lifetime(level):
        raise NoEstimateError(why_not)
    return fit, other


class _Truth:
    """A fit, and what further tests of its first geometry would give if it were true."""

    def __init__(self, fit: Fit, temperature: float | None) -> None:
        if not LAWS[fit.law].is_power:  # its arbitrary σ0 could break specimens on load-up
            fit = fit.refit(fix=anchors(fit) | fit.choices.fix)
        population = Population.of_fit(fit, temperature)
        self.fit, self.level, self.p = fit, population.level, population.model
        self.spectrum, self.choices = specimen_of(population, fit.sample.shapes[0][1])
        self._expected: dict[Batch, tuple[tuple[Terms, ...], float, float]] = {}

    def candidates(self, longest: float) -> list[Batch]:
        """Ramps from the fastest to the slowest, and holds that use the longest time."""

        def rounded(value: float) -> float:
            return float(f"{value:.2g}")

        times = np.geomspace(_SHORTEST, longest, _RAMPS)
        ramped = stress_at_risk(self.p, lambda s: Ramp(s, s / times), self.spectrum, 0 * times)
        held = stress_at_risk(
            self.p, lambda s: Hold(s, longest), self.spectrum, np.array(_HELD_RISKS)
        )
        return [
            *(Batch(specimens=1, stress_rate=rounded(rate)) for rate in ramped / times),
            *(Batch(specimens=1, stress=float(f"{s:.3g}"), runout=longest) for s in held),
        ]

    def machine_time(self, plan: Counter[Batch]) -> float:
        return sum(n * self._of(batch)[2] for batch, n in plan.items())

    def gap(self, rival: "_Truth", plan: Counter[Batch]) -> float:
        """Twice the ln L by which the refitted `rival` falls short; -inf if it has no maximum."""
        solution = rival.fit.method_state.solution
        problem, own = solution.problem, slice(len(solution.problem.coordinates.names))

        def objective(x: Floats) -> tuple[float, Floats]:
            value, gradient = problem(x)
            with np.errstate(all="ignore"):
                p, jacobian = problem.coordinates.models_and_jacobians(x[own])[self.level]
                for batch, n in plan.items():
                    for terms in self._of(batch)[0]:
                        found = terms(p, scores=True)
                        value += n * found.values.sum()
                        for name in found.scores.keys() & jacobian.keys():
                            gradient[own] += n * found.scores[name].sum() * jacobian[name]
            return (value, gradient) if np.isfinite(value + gradient.sum()) else (-np.inf, 0 * x)

        best = maximise(objective, solution.x, problem.lower, problem.upper, tolerance=1e-4)
        true = self.fit.method_state.solution.log_likelihood
        true += sum(n * self._of(batch)[1] for batch, n in plan.items())
        return 2 * float(true - best.value) if best.converged else -math.inf

    def _of(self, batch: Batch) -> tuple[tuple[Terms, ...], float, float]:
        """For one specimen: its expected outcome, the ln L of that, and its time."""
        if batch not in self._expected:
            outcomes = outcomes_of(self.p, (batch,), self.spectrum, self.choices)
            terms = terms_of(replace(outcomes.sample, count=outcomes.chance))
            seconds = float(outcomes.chance @ outcomes.seconds)
            self._expected[batch] = terms, float(log_likelihood(terms, self.p)), seconds
        return self._expected[batch]
