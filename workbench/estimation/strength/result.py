"""The result of a strength analysis: its numbers, its tables and its JSON."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from html import escape
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from workbench.errors import InputError, NoEstimateError
from workbench.estimation.strength.bounds import Curve, LowerBound
from workbench.estimation.strength.checks import Checks
from workbench.estimation.strength.comparison import AgreementTests
from workbench.estimation.strength.distributions import Distributions, distributions_of
from workbench.estimation.strength.goodness import Goodness
from workbench.estimation.strength.group_tables import (
    GroupSummary,
    group_summaries,
    methods_paragraph,
)
from workbench.estimation.strength.populations import (
    StrengthPopulation,
    combined_log_risk,
    lines_of,
)
from workbench.estimation.strength.setup import Setup
from workbench.estimation.strength.sheets import sheets_of
from workbench.estimation.strength.uncertainty import (
    BAND,
    COMBINED,
    Estimates,
    Uncertainty,
)
from workbench.findings import Finding, gravest_first
from workbench.model.arrays import Numeric, probability_from_log_risk
from workbench.model.geometry.checks import as_numbers
from workbench.newtons import Wording
from workbench.options import as_number
from workbench.plottable import Plottable
from workbench.tables import Table, table_html, table_text
from workbench.wording import listed

_LINE = ("m", "sigma_theta")


@dataclass(frozen=True, eq=False, repr=False)
class StrengthAnalysis(Plottable):
    """The strengths of a table, analysed. Made by `analyse_strength`.

    Stresses are in MPa, or in N for loads with no geometry, and hold for the `reference` specimen.
    `groups`, `group_table` and `pairs` keep the groups apart. All else pools them, unless it is
    given a `group`.

    Attributes
    ----------
    populations : mapping
        By flaw population: its `params` and their `intervals`.
    a_basis, b_basis : LowerBound
        The stress that 99 % or 90 % of the specimens exceed, with 95 % confidence.
    goodness : mapping
        By population: the tests of the Weibull fit, and the `outliers`.
    groups, sizes : mapping
        Each group and each specimen size, fitted alone.
    group_table : DataFrame
        Each group's n, mean, sd, m, σθ and 5 % strength, their limits, and its letters.
    pairs : DataFrame
        For each two groups: `first`, `second`, the adjusted `p`, and whether they `differ`.
    group_tests, pooling_tests : mapping
        By population: whether the groups, and the sizes, share m and strength.
    distributions : mapping
        Six distributions fitted to the same fractures, by name.
    methods_paragraph : str
        How the groups were compared, for a paper.
    reference : geometry or None
        The specimen for which strengths are quoted.
    findings, warnings : tuple
        What qualifies the result, as `Finding` and as text.
    """

    _setup: Setup
    _found: Uncertainty
    _checks: Checks
    _seed: int = 0

    @property
    def parts(self) -> tuple[Setup, Uncertainty, Checks]:
        """Internal: what its charts are drawn from."""
        return self._setup, self._found, self._checks

    @property
    def reference(self) -> str | None:
        return self._setup.reference or None

    @property
    def populations(self) -> Mapping[str, Estimates]:
        return MappingProxyType(self._found.populations)

    @property
    def groups(self) -> Mapping[str, Estimates]:
        """The first population, fitted to each group alone."""
        return MappingProxyType(self._found.groups)

    @property
    def group_table(self) -> pd.DataFrame:
        """The table of the groups, as numbers. NaN is an open end, or no estimate."""
        rows = {}
        for name, summary in group_summaries(self._setup, self._found, self._checks).items():
            each = self.groups[name]
            row: dict[str, float | None] = {"n": summary.n, "mean": summary.mean, "sd": summary.sd}
            for key, value, limits in (
                *((key, each.params.get(key), each.intervals.get(key)) for key in _LINE),
                ("strength_5", summary.strength_5, summary.strength_5_interval),
            ):
                low, high = limits or (None, None)
                row |= {key: value, f"{key}_low": low, f"{key}_high": high}
            numbers = {key: np.nan if value is None else value for key, value in row.items()}
            rows[name] = numbers | {"letters": summary.letters}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("group")

    @property
    def pairs(self) -> pd.DataFrame:
        """Each pair of groups: `first`, `second`, `p` and `differ`.

        p tests one m and one σθ for both. It is adjusted, so that the chance of any false
        difference among all the pairs is 5 %.
        """
        pairs = self._checks.pairs.pairs if self._checks.pairs else ()
        rows = [(each.first, each.second, each.p, each.differ) for each in pairs]
        table = pd.DataFrame(rows, columns=["first", "second", "p", "differ"])
        return table.astype({"p": float, "differ": bool})

    @property
    def methods_paragraph(self) -> str:
        """How the groups were compared, with the software's version, for a manuscript."""
        if not self._setup.partition:
            raise InputError(
                "There are no groups to compare. Add a column group, or name another with group_by."
            )
        return self.wording(methods_paragraph(self._setup, self._found, self._checks))

    @property
    def sizes(self) -> Mapping[str, Estimates]:
        """The first population, fitted to each size alone and quoted for that size."""
        return MappingProxyType(self._found.sizes)

    @property
    def goodness(self) -> Mapping[str, Goodness]:
        return MappingProxyType(self._checks.goodness)

    @property
    def group_tests(self) -> Mapping[str, AgreementTests]:
        return MappingProxyType(self._checks.groups)

    @property
    def pooling_tests(self) -> Mapping[str, AgreementTests]:
        return MappingProxyType(self._checks.pooling)

    @cached_property
    def distributions(self) -> Distributions:
        """The Weibull law beside five others, fitted when first asked for.

        The keys are "weibull", "weibull3", "concurrent", "mixture", "lognormal" and "normal". Each
        has `params`, `log_likelihood`, `delta_aicc`, `weight`, `other_maxima` and `strength()`.
        Raises `NoEstimateError` for specimens of several sizes, or under six fractures.
        """
        return MappingProxyType(distributions_of(self._setup.lead, self._seed))

    def group_distributions(self, group: str) -> Distributions:
        """The `distributions` of one group alone.

        Parameters
        ----------
        group : str
            Its name.

        Returns
        -------
        mapping
            By name: "weibull", "weibull3", "lognormal", "normal", "concurrent" and "mixture".

        Raises
        ------
        InputError
            If there is no such group.

        Examples
        --------
        >>> import workbench as wb
        >>> zirconias = wb.analyse_strength(wb.example("dental").table)
        >>> round(zirconias.group_distributions("5Y-PSZ")["lognormal"].strength(0.5))
        578
        """
        return MappingProxyType(distributions_of(self._group(group), self._seed))

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What the tests found against the pooled fit and against each group's, gravest first."""
        return gravest_first((*self._checks.findings, *self._checks.group_findings))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Every finding and note as a sentence."""
        pooled = (*self._checks.warnings, *self._setup.warnings, *self._found.warnings)
        return self.wording(tuple(dict.fromkeys((*pooled, *self.group_warnings))))

    @property
    def wording(self) -> Wording:
        """Internal: words a result in newtons, where the specimens have loads and no geometry."""
        return self._setup.populations[0].sample.wording

    @property
    def group_warnings(self) -> tuple[str, ...]:
        """The `warnings` that still matter when no pooled result is used."""
        own = (*map(str, self._checks.group_findings), *self._found.group_warnings)
        return self.wording((*own, *self._setup.warnings, *self._checks.notes))

    @property
    def a_basis(self) -> LowerBound:
        """99 % of specimens are stronger than its `lower`, with 95 % confidence."""
        return self.lower_bound(0.01)

    @property
    def b_basis(self) -> LowerBound:
        """90 % of specimens are stronger than its `lower`, with 95 % confidence."""
        return self.lower_bound(0.1)

    def strength(self, probability: Numeric, population: str | None = None) -> Numeric:
        """The stress that breaks a share of the specimens.

        Parameters
        ----------
        probability : float or array
            That share, between 0 and 1.
        population : str, optional
            One flaw population alone. By default all of them, as in a specimen.

        Returns
        -------
        float or array
            The estimate, in MPa.

        Raises
        ------
        InputError
            If the probability is out of range, or there is no such population.

        Examples
        --------
        >>> import workbench as wb
        >>> strength = wb.analyse_strength(wb.example("nt551").table)
        >>> round(float(strength.strength(0.05)))
        680
        """
        return self._curve(population).strength(_probabilities(probability))

    def failure_probability(self, stress: Numeric, population: str | None = None) -> Numeric:
        """The share of the specimens that a stress breaks.

        Parameters
        ----------
        stress : float or array
            In MPa.
        population : str, optional
            One flaw population alone. By default all of them, as in a specimen.

        Returns
        -------
        float or array
            Between 0 and 1.

        Raises
        ------
        InputError
            If there is no such population.

        Examples
        --------
        >>> import workbench as wb
        >>> strength = wb.analyse_strength(wb.example("nt551").table)
        >>> round(float(strength.failure_probability(600)), 2)
        0.01
        """
        if not np.all((values := as_numbers("stress", stress)) > 0):
            raise InputError("The stress must be positive.")
        lines = lines_of(self._curve(population).populations)
        return probability_from_log_risk(combined_log_risk(*lines, np.log(values)))

    def lower_bound(
        self,
        probability: float,
        confidence: float = 0.95,
        population: str | None = None,
        *,
        group: str | None = None,
    ) -> LowerBound:
        """A one-sided lower confidence bound on the strength at a failure probability.

        Parameters
        ----------
        probability : float
            The share of the specimens that is weaker.
        confidence : float
            Between 0.5 and 1.
        population : str, optional
            One flaw population alone. By default all of them, as in a specimen.
        group : str, optional
            One group alone, with all its flaw populations.

        Returns
        -------
        LowerBound

        Raises
        ------
        InputError
            If a number is out of range, or there is no such population or group.
        NoEstimateError
            If a population has too few fractures for a bound.

        Examples
        --------
        >>> import workbench as wb
        >>> strength = wb.analyse_strength(wb.example("nt551").table)
        >>> bound = strength.lower_bound(0.01)
        >>> bound.lower < bound.strength
        True
        """
        probability = float(_probabilities(as_number("probability", probability)))
        if not 0.5 < (confidence := as_number("confidence", confidence)) < 1:
            raise InputError(f"A one-sided confidence lies between 0.5 and 1, not {confidence}.")
        if group is None:
            return self._curve(population).lower_bound(probability, confidence)
        if population is not None:
            raise InputError("A group's bound counts all its populations. Leave population out.")
        if (curve := self._found.group_curves.get(self._group(group).name)) is None:
            raise NoEstimateError(f"The group {group} has no estimate of its own. See the notes.")
        return curve.lower_bound(probability, confidence)

    def group_bounds(self, probability: float, confidence: float = 0.95) -> dict[str, LowerBound]:
        """The `lower_bound` of each group.

        Parameters
        ----------
        probability, confidence : float
            As for `lower_bound`.

        Returns
        -------
        dict of LowerBound
            By group. Those with too few fractures are absent.

        Raises
        ------
        InputError
            If a value is out of range.

        Examples
        --------
        >>> import workbench as wb
        >>> zirconias = wb.analyse_strength(wb.example("dental").table)
        >>> round(zirconias.group_bounds(0.01)["5Y-PSZ"].lower, -1)
        230.0
        """
        groups = self._found.group_bases
        return {name: self.lower_bound(probability, confidence, group=name) for name in groups}

    def band(self, population: str | None = None) -> pd.DataFrame:
        """The two-sided interval of the strength, at each of a few failure probabilities.

        Parameters
        ----------
        population : str, optional
            One flaw population alone. By default all of them, as in a specimen.

        Returns
        -------
        DataFrame
            Stresses in MPa; NaN is an open end. It holds point by point, not for the whole line.

        Raises
        ------
        InputError
            If there is no such population.

        Examples
        --------
        >>> import workbench as wb
        >>> strength = wb.analyse_strength(wb.example("nt551").table)
        >>> list(strength.band().columns)
        ['probability', 'strength', 'lower', 'upper']
        """
        curve, name = self._curve(population), self._name(population)
        if (limits := self._found.bands.get(name)) is None:
            each_side = (1 + self._found.confidence) / 2
            limits = np.array([curve.limits(each, each_side) for each in BAND], dtype=float)
        columns = {"probability": BAND, "strength": curve.strength(BAND)}
        return pd.DataFrame(columns | {"lower": limits[:, 0], "upper": limits[:, 1]})

    def region(self, population: str | None = None) -> pd.DataFrame:
        """The outline of the confidence region that holds m and σθ together.

        Parameters
        ----------
        population : str, optional
            By default the first.

        Returns
        -------
        DataFrame
            One row a point.

        Raises
        ------
        InputError
            If there is no such population.

        Examples
        --------
        >>> import workbench as wb
        >>> strength = wb.analyse_strength(wb.example("nt551").table)
        >>> list(strength.region().columns)
        ['m', 'sigma_theta']
        """
        name = self._name(population or self._setup.lead.name)
        if name not in self._found.regions:
            raise NoEstimateError(f"{name} has too few fractures for a joint region.")
        return pd.DataFrame(dict(zip(("m", "sigma_theta"), self._found.regions[name], strict=True)))

    def positions(self) -> pd.DataFrame:
        """The points of the Weibull plot.

        Returns
        -------
        DataFrame
            One row a fracture. `row` is its position in the table.

        Examples
        --------
        >>> import workbench as wb
        >>> strength = wb.analyse_strength(wb.example("nt551").table)
        >>> list(strength.positions().columns)
        ['population', 'row', 'stress', 'scaled_stress', 'probability']
        """
        parts = [
            pd.DataFrame(
                {
                    "population": each.name,
                    "row": each.sample.rows,
                    "stress": each.sample.stress,
                    "scaled_stress": each.equivalent_stress,
                    "probability": each.positions(self._setup.ranks),
                }
            )[each.sample.failed].sort_values("probability")
            for each in self._setup.fitted
        ]
        return pd.concat(parts, ignore_index=True)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values: what `workbench strength --json` prints.

        Returns
        -------
        dict
            It lacks only the bounds that the command's flags ask for.

        Examples
        --------
        >>> import workbench as wb
        >>> strength = wb.analyse_strength(wb.example("nt551").table)
        >>> strength.to_dict()["method"]
        'mle'
        """
        found, checks = self._found, self._checks

        def limits(name: str) -> dict[str, Any]:
            bases = found.bases.get(name, {})
            band = self.band(name).to_dict("list") if name in found.bands else None
            return {
                "a_basis": _plain(bases.get("A-basis")),
                "b_basis": _plain(bases.get("B-basis")),
                "band": band,
            }

        def population(name: str, each: Estimates) -> dict[str, Any]:
            return (
                _plain_estimates(each)
                | limits(name)
                | {
                    "region": self.region(name).to_dict("list") if name in found.regions else None,
                    "goodness": _plain(checks.goodness.get(name)),
                    "group_tests": _plain(checks.groups.get(name)),
                    "pooling_tests": _plain(checks.pooling.get(name)),
                }
            )

        def group(name: str, summary: GroupSummary) -> dict[str, Any]:
            bases = found.group_bases.get(name, {})
            return (
                _plain_estimates(found.groups[name])
                | asdict(summary)
                | {"a_basis": _plain(bases.get("A-basis")), "b_basis": _plain(bases.get("B-basis"))}
                | {"goodness": _plain(checks.group_goodness.get(name))}
            )

        summaries = group_summaries(self._setup, found, checks)
        return {
            "method": self._setup.lead.choices.method,
            "ranks": self._setup.ranks,
            "confidence": found.confidence,
            "reference": self.reference,
            "unit": self.wording("MPa"),
            "populations": {name: population(name, e) for name, e in found.populations.items()},
            **limits(self._name(None)),
            "groups": {name: group(name, each) for name, each in summaries.items()},
            "pairs": self.pairs.to_dict("records"),
            "methods_paragraph": self.methods_paragraph if summaries else None,
            "n_unused": round(self._setup.unused.count.sum()),
            "sizes": {name: _plain_estimates(each) for name, each in found.sizes.items()},
            "positions": self.positions().to_dict("list"),
            "warnings": list(self.warnings),
            "findings": [asdict(each) for each in self.findings],
        }

    def sheets(self, chosen: LowerBound | None = None) -> list[Table]:
        """Internal: the tables. `chosen` adds its probability and confidence to the bounds."""
        bounds = {} if chosen is None else {self._name(None): chosen}
        if chosen is not None and self._setup.groups_first:
            bounds = self.group_bounds(chosen.probability, chosen.confidence)
        return self.wording(sheets_of(self._setup, self._found, bounds, self._checks))

    def text(self, chosen: LowerBound | None = None) -> str:
        parts = map(table_text, self.sheets(chosen))
        notes = "\n".join(f"Note: {each}" for each in self._notes)
        return "\n\n".join([*parts, notes]).rstrip()

    def __repr__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        parts = map(table_html, self.sheets())
        notes = "".join(f"<li>{escape(each)}</li>" for each in self._notes)
        return f"{''.join(parts)}<ul>{notes}</ul>"

    @property
    def _notes(self) -> tuple[str, ...]:
        if not self._setup.groups_first:
            return self.warnings
        return (*self.group_warnings, "The groups are kept apart. pool=True (--pool) pools them.")

    def _group(self, name: str) -> StrengthPopulation:
        for each in self._setup.groups:
            if each.name == str(name):
                return each
        raise InputError(f"There is no group {name!r}. The groups are {listed(self.groups)}.")

    def _name(self, population: str | None) -> str:
        names = list(self._found.populations)
        if population is None or population == COMBINED:
            return COMBINED if len(names) > 1 else names[0]
        for name in names:
            if name.casefold() == str(population).casefold():
                return name
        raise InputError(f"There is no population {population!r}. Use {listed(names, 'or')}.")

    def _curve(self, population: str | None) -> Curve:
        if (name := self._name(population)) in self._found.curves:
            return self._found.curves[name]
        lacking = (e for e in self._setup.populations if e.problem and name in (e.name, COMBINED))
        raise NoEstimateError(" ".join(f"{each.name}: {each.problem}" for each in lacking))


def _probabilities(probability: Numeric) -> Numeric:
    values = as_numbers("probability", probability)
    if not np.all((values > 0) & (values < 1)):
        raise InputError("A failure probability lies between 0 and 1, such as 0.01.")
    return values


def _plain(result: Any) -> dict[str, Any] | None:
    return None if result is None else asdict(result)


def _plain_estimates(each: Estimates) -> dict[str, Any]:
    return {
        "flaws_in": each.flaws_in,
        "n_failures": each.n_failures,
        "n_censored": each.n_censored,
        "params": dict(each.params),
        "intervals": {name: list(limits) for name, limits in each.intervals.items()},
        "interval_kind": each.interval_kind or None,
        "unbiased_modulus": each.unbiased_modulus,
        "effective_size": each.effective_size,
        "problem": each.problem or None,
    }
