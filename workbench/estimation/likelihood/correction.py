"""The small-sample correction of the likelihood root: r* = r + ln(q/r)/r (Barndorff-Nielsen).

q is built from a local canonical parameter φ: a weighted sum of the specimens' log-likelihoods.
For complete data φ is the derivative of ln L by the data, in the directions in which they would
move with the parameters (Fraser, Reid and Wu). A censored value does not move like that, and the
limits come out lopsided, so there each specimen is weighted by its score instead (Severini).
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from workbench.errors import NoEstimateError
from workbench.estimation.likelihood.coordinates import Jacobian
from workbench.estimation.likelihood.newton import observed_information
from workbench.estimation.likelihood.problem import Problem, Solution
from workbench.estimation.likelihood.region import Extreme, Region
from workbench.estimation.likelihood.terms import Terms
from workbench.estimation.sample import Sample
from workbench.model.arrays import Floats, Numeric
from workbench.model.parameters import Parameters

LEAST_ROOT = 0.2  # nearer the maximum ln(q/r)/r is 0/0, and so is taken from here
_LEAST_SPREAD = 0.03  # below it the scores of a handful of specimens gave erratic limits

_Part = tuple[str, Terms, Floats]
"""A temperature, specimens, and their weights in each component of φ."""
_CORRECTIONS: "WeakKeyDictionary[Solution, Correction]" = WeakKeyDictionary()


class Correction:
    """r* - r at constrained maxima, for roots that are positive above the estimate."""

    def __init__(self, solution: Solution) -> None:
        sample = solution.problem.structure.sample
        complete = sample.failed.all() and _is_smooth(sample)
        self._parts = (None if complete else _by_scores(solution)) or _by_data(solution)
        self._phi, by_theta = self._canonical(solution.problem, solution.x)
        self._log_scale = _log_det(solution.information) / 2 - np.linalg.slogdet(by_theta)[1]

    def of_pinned(self, root: float, pinned: Solution) -> float:
        """Where a named parameter is held."""
        phi, by_nuisance = self._canonical(pinned.problem, pinned.x)
        return self._shift(root, phi, by_nuisance, pinned.sharpened.information)

    def of_extreme(self, root: float, region: Region, extreme: Extreme) -> float:
        """Where a derived value is held. The bend of its level surface adds information."""
        point, problem = extreme.point, region.problem
        whiten = np.linalg.cholesky(np.linalg.inv(region.solution.information))
        tangents = whiten @ np.linalg.svd((point.rise @ whiten)[None])[2][1:].T
        information = tangents.T @ observed_information(problem, point.x, -point.rise) @ tangents
        bend = _second_derivatives(partial(region.changes, point.x, extreme.value), tangents.T)
        phi, by_theta = self._canonical(problem, point.x)
        return self._shift(root, phi, by_theta @ tangents, information - extreme.multiplier * bend)

    def _shift(self, root: float, phi: Floats, by_nuisance: Floats, information: Floats) -> float:
        with np.errstate(invalid="ignore"):
            departure = np.linalg.slogdet(np.column_stack([self._phi - phi, by_nuisance]))[1]
        log_q = departure + self._log_scale - _log_det(information) / 2
        return float((log_q - math.log(abs(root))) / root)

    def _canonical(self, problem: Problem, x: Floats) -> tuple[Floats, Floats]:
        """φ, and its derivatives by the coordinates of `problem`."""
        models = problem.coordinates.models_and_jacobians(x)
        phi: Numeric = 0.0
        derivatives: Numeric = 0.0
        for label, terms, weights in self._parts:
            p, jacobian = models[label]
            found = terms(p, scores=True)
            phi = phi + weights @ found.values
            derivatives = derivatives + weights @ _by_coordinate(found.scores, jacobian, terms)
        return phi, derivatives


def correction_of(solution: Solution) -> Correction:
    """One serves all the bounds of a fit."""
    if solution not in _CORRECTIONS:
        _CORRECTIONS[solution] = Correction(solution)
    return _CORRECTIONS[solution]


def can_correct(solution: Solution) -> bool:
    """Steps and inspections have only the scores to go by, and those may be too few."""
    return _is_smooth(solution.problem.structure.sample) or _by_scores(solution) is not None


def _is_smooth(sample: Sample) -> bool:
    """Whether what was measured would move smoothly with the parameters."""
    return not (sample.between.any() or sample.stepped.any())


def corrected_root(target: float, shift_at: Callable[[float], float]) -> float:
    """The plain root r at which r + shift_at(r) = target. An undefined shift is NaN."""
    root, slope, before = target, 1.0, None
    for _ in range(30):
        miss = root + shift_at(math.copysign(max(abs(root), LEAST_ROOT), root)) - target
        if math.isnan(miss):
            break
        if before is not None and root != before[0]:
            slope = min(max((miss - before[1]) / (root - before[0]), 0.3), 3.0)
        before, root = (root, miss), root - max(min(miss / slope, 1.5), -1.5)
        if abs(miss) < 1e-4 or (abs(miss) < 0.05 and abs(root) < LEAST_ROOT):
            return root
    raise NoEstimateError("The small-sample correction is undefined here.")


def _each_terms(solution: Solution) -> Iterator[tuple[str, Terms, Parameters, Jacobian]]:
    models = solution.problem.coordinates.models_and_jacobians(solution.x)
    for level in solution.problem.structure.levels:
        for terms in level.terms:
            yield level.label, terms, *models[level.label]


def _by_scores(solution: Solution) -> list[_Part] | None:
    """None if too few specimens differ for their scores to span the parameters."""
    parts, spread = [], np.zeros((solution.x.size, solution.x.size))
    for label, terms, p, jacobian in _each_terms(solution):
        scores = _by_coordinate(terms(p, scores=True).scores, jacobian, terms)
        parts.append((label, terms, weights := scores.T / terms.sample.count))
        spread += weights @ scores
    # Many specimens make their spread equal the information, and so each of these ratios 1.
    ratios = np.linalg.eigvals(np.linalg.pinv(solution.information) @ spread).real
    return parts if (ratios > _LEAST_SPREAD).all() else None


def _by_data(solution: Solution) -> list[_Part]:
    """Central differences, each measurement moving so as to keep its risk."""
    parts = []
    for label, terms, p, jacobian in _each_terms(solution):
        part = terms.sample
        now = part.risk(p, derivatives=True)
        by_field = {name: d_risk for name, (d_risk, _) in now.derivatives.items()}
        shift = np.minimum(1e-4 / now.slope, 1e-2)  # in ln of what is measured
        weights = _by_coordinate(by_field, jacobian, terms).T / (2 * shift * now.slope)
        for sign in (1, -1):
            moved = part.ended_at(part.measured * np.exp(sign * shift))
            parts.append((label, Terms(moved), sign * weights))
    return parts


def _by_coordinate(by_field: dict[str, Numeric], jacobian: Jacobian, terms: Terms) -> Floats:
    """One row a specimen."""
    names = [name for name in by_field if name in jacobian]
    fields = np.empty((len(terms.sample), len(names)))
    for column, name in enumerate(names):
        fields[:, column] = by_field[name]
    return fields @ np.array([jacobian[name] for name in names])


def _log_det(information: Floats) -> float:
    """NaN unless the point is a true maximum."""
    if not np.isfinite(information).all():
        return math.nan
    curvatures = np.linalg.eigvalsh(information)
    return float(np.log(curvatures).sum()) if (curvatures > 0).all() else math.nan


def _second_derivatives(changes: Callable[[Floats], Floats], axes: Floats) -> Floats:
    """Along the `axes`, of a function whose `changes` with any steps are known."""
    rows, columns = np.triu_indices(len(axes), 1)
    steps = 3e-3 * np.vstack([axes, axes[rows] + axes[columns]])
    along = changes(np.vstack([steps, -steps])).reshape(2, -1).sum(axis=0) / 9e-6
    own, both = np.split(along, [len(axes)])
    result = np.diag(own)
    result[rows, columns] = result[columns, rows] = (both - own[rows] - own[columns]) / 2
    return result
