"""The result of an estimation."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from numbers import Integral
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from workbench import digits
from workbench.digits import Limits
from workbench.errors import InputError, NoEstimateError
from workbench.estimation.choices import Choices
from workbench.estimation.intervals import INTERVAL_KINDS, Asked, Derived, IntervalKind, Side
from workbench.estimation.methods import METHODS
from workbench.estimation.pivotal import pivots_of
from workbench.estimation.quantities import (
    cares_values,
    is_constant,
    is_exponent,
    split_name,
    unit_of,
)
from workbench.estimation.sample import Sample
from workbench.estimation.selection.rows import SAME_TEMPERATURE
from workbench.estimation.staircase import Staircase, staircase_of
from workbench.findings import Finding, gravest_first
from workbench.model.laws import LAWS
from workbench.model.multiaxial import MULTIAXIAL_MODELS, with_constants
from workbench.model.parameters import Parameters
from workbench.options import as_number
from workbench.plottable import Plottable
from workbench.progress import Progress, unobserved
from workbench.wording import counted, listed

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Intervals(Mapping[str, Limits]):
    """Maps each parameter's name to its (low, high). None is an end that the data leave open.

    Attributes
    ----------
    confidence : float
        Two-sided.
    kind : str
        How they were found.
    notes : tuple of str
        What qualifies them.
    """

    _limits: Mapping[str, Limits]
    confidence: float
    kind: str
    notes: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> Limits:
        return self._limits[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._limits)

    def __len__(self) -> int:
        return len(self._limits)

    @property
    def title(self) -> str:
        return f"{digits.percent(self.confidence)} intervals, {INTERVAL_KINDS[self.kind].title}"

    def __repr__(self) -> str:
        return " ".join([f"{dict(self)} ({self.title})", *self.notes])


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Fit(Plottable):
    """The estimates for one flaw population, in MPa, mm and s. Made by `fit`.

    Attributes
    ----------
    params, units : mapping
        Each estimate and its unit, by the parameter's name.
    unidentified : mapping
        For each parameter that the data do not tell, why it is absent from `params`.
    fixed : tuple of str
        The parameters that were held.
    method, law : str
        Their names.
    unbiased_modulus : float or None
        m times the unbiasing factor, for a complete sample of three or more.
    log_likelihood : float or None
        At the estimates.
    n_failures, n_censored : int
        Counts of specimens.
    warnings : tuple of str
        What was assumed, and what the data cannot tell.
    findings : tuple of Finding
        What the checks of the model find, gravest first. They run when this is first asked.
    staircase : object or None
        The Dixon-Mood summary, if the tests in the order of the table form a staircase.
    """

    method: str
    params: Mapping[str, float]
    sample: Sample  # the specimens as the method took them
    choices: Choices
    models: Mapping[str, Parameters]  # by temperature label; empty if the method gives no model
    law: str = "power"
    log_likelihood: float | None = None
    unidentified: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    method_state: Any = None  # what the method keeps for its intervals and its own plots
    _known: dict[Any, Intervals] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        floats = {name: float(value) for name, value in self.params.items()}
        object.__setattr__(self, "params", MappingProxyType(floats))
        object.__setattr__(self, "unidentified", MappingProxyType(dict(self.unidentified)))

    @property
    def n_failures(self) -> int:
        return self.sample.n_failures

    @property
    def n_censored(self) -> int:
        return self.sample.n_censored

    @property
    def warnings(self) -> tuple[str, ...]:
        texts = (*self.unidentified.values(), *self.notes, *self.sample.notes)
        return self.sample.wording(tuple(dict.fromkeys(texts)))

    @cached_property
    def staircase(self) -> Staircase | None:
        """The Dixon-Mood summary, if the tests in the order of the table form a staircase."""
        return staircase_of(self.sample)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """What the checks of the model find, gravest first. They run when this is first asked."""
        from workbench.estimation.checks.assumptions import assumed_place
        from workbench.estimation.checks.findings import fit_findings

        found = filter(None, (*fit_findings(self), assumed_place(self)))
        return self.sample.wording(gravest_first(found))

    def cares(self, model: str = "max-principal", **constants: float) -> "pd.DataFrame":
        """The parameters in the units of CARES/Life, fitted under a multiaxial model.

        Parameters
        ----------
        model : str
            The one that CARES/Life will predict with, named as for a `Component`.
        **constants : float
            `shetty` and `poisson`, for Shetty's criterion.

        Returns
        -------
        DataFrame
            The `value` and `unit` of each: σ0 for 1 m² or 1 m³ in uniaxial tension, B in hours.

        Raises
        ------
        NoEstimateError
            If the fit has no geometry, or a law or distribution that CARES/Life does not have.

        Examples
        --------
        >>> import workbench as wb
        >>> glass = wb.example("soda-lime")
        >>> fit = wb.fit(glass.table, geometry=glass.choices.geometry, flaws_in="surface")
        >>> fit.cares("pia").value["sigma_0"] > fit.cares().value["sigma_0"]
        np.True_
        """
        import pandas as pd

        name = with_constants(model, constants.pop("shetty", None), constants.pop("poisson", None))
        if constants:
            raise InputError(f"A multiaxial model takes no {next(iter(constants))!r}.")
        own = self.refit(multiaxial=MULTIAXIAL_MODELS[name].name)
        if not (values := cares_values(own.params, own.models, own.law, own.sample)):
            raise NoEstimateError(
                "CARES/Life needs a geometry, a power law and a plain Weibull law."
            )
        return pd.DataFrame.from_dict(values, orient="index", columns=["value", "unit"])

    def refit(self, **changes: Any) -> "Fit":
        """Internal: the fit of the same table with some of the `choices` changed."""
        return self.refit_with(self.choices.but(**changes))

    def refit_with(self, choices: Choices) -> "Fit":
        """Internal: the same, with all the choices given. Each is made once for a sample."""
        from workbench.estimation.fitting import refitted

        return self if choices == self.choices else refitted(self.sample, choices, self.choices)

    @property
    def fixed(self) -> tuple[str, ...]:
        return tuple(name for name in self.params if name in self.choices.fix)

    @property
    def units(self) -> dict[str, str]:
        flaws_in = None if self.sample.sizes is None else self.sample.flaws_in
        return self.sample.wording({n: unit_of(n, self.law, flaws_in) for n in self.params})

    @property
    def unbiased_modulus(self) -> float | None:
        """m times the unbiasing factor. Only a complete sample of three or more has one."""
        pivots = pivots_of(self)
        factor = None if pivots is None else pivots.unbiasing_factor
        return None if factor is None else factor * self.params["m"]

    def intervals(
        self,
        confidence: float = 0.9,
        *,
        kind: str | None = None,
        seed: int = 0,
        resamples: int | None = None,
        progress: Progress = unobserved,
    ) -> Intervals:
        """Two-sided confidence intervals of the parameters, with equal tails.

        Parameters
        ----------
        confidence : float
            Between 0 and 1. Each end of a 90 % interval is a one-sided 95 % bound.
        kind : {"posterior", "exact", "regression", "corrected", "profile", "bootstrap"}, optional
            By default the first of these that suits the fit.
        seed : int
            Of any simulation.
        resamples : int, optional
            The number of simulated repeats in a bootstrap.
        progress : callable, optional
            Called now and then with the share of the work that is done, from 0 to 1.

        Returns
        -------
        Intervals
            (low, high) by name, in the fit's `units`.

        Raises
        ------
        InputError
            If the kind does not suit the fit.
        NoEstimateError
            If no kind does.

        Examples
        --------
        >>> import workbench as wb
        >>> fit = wb.fit(wb.example("nt551").table)
        >>> [round(end) for end in fit.intervals(0.9, kind="profile")["N"]]
        [26, 33]
        """
        confidence, chosen = checked_confidence(confidence), self.interval_kind(kind)
        key = (confidence, chosen.name, seed, resamples)
        if key not in self._known:
            asked = _asked(confidence, seed, resamples, progress)
            limits = chosen.parameters(self, asked)
            self._known[key] = Intervals(limits, confidence, chosen.name, tuple(asked.notes))
        return self._known[key]

    def bound(
        self,
        derived: Derived,
        side: Side,
        confidence: float = 0.95,
        *,
        kind: str | None = None,
        seed: int = 0,
        resamples: int | None = None,
        progress: Progress = unobserved,
        lead: Derived | None = None,
    ) -> float | None:
        """Internal: a one-sided confidence bound on a derived value, or None if there is none.

        A lower bound of +inf, or an upper bound of -inf, says that the value is surely infinite. A
        likelihood bound is searched for from the estimate, and for a value with two extremes also
        from the plausible parameters at which `lead` is least.
        """
        if side not in ("lower", "upper"):
            raise InputError(f"A bound is lower or upper, not {side!r}.")
        if not 0.5 < as_number("confidence", confidence) < 1:
            raise InputError(f"A one-sided confidence lies between 0.5 and 1, not {confidence}.")
        limit = self.interval_kind(kind, derived=True).limit
        assert limit is not None
        asked = _asked(2 * confidence - 1, seed, resamples, progress)
        return limit(self, derived, side, replace(asked, lead=lead))

    def interval_kind(self, name: str | None = None, derived: bool = False) -> IntervalKind:
        """Internal: the named kind if it suits this fit, or else the default."""
        reasons = []
        for kind in INTERVAL_KINDS if name is None else [INTERVAL_KINDS[name]]:
            cannot = "It gives no bounds on derived values." if derived and not kind.limit else ""
            if not (reason := kind.unsuited(self) or cannot):
                return kind
            reasons.append(reason)
        if name is not None:
            raise InputError(f"{name} intervals do not suit this fit. {reasons[0]}")
        raise NoEstimateError(f"This fit has no intervals. {reasons[-1]}")

    def level(self, temperature: float | str | None = None) -> str:
        """Internal: the key of `models` for a temperature, needed only if there are several."""
        if not self.models:
            raise NoEstimateError(f"The method {self.method} gives no full model to predict with.")
        only = self.sample.temperature
        asked = only if temperature is None else as_number("temperature", temperature)
        if only is not None and asked is not None and abs(asked - only) > SAME_TEMPERATURE:
            raise InputError(f"Choose a temperature that was tested: {only:g} °C.")
        if "" in self.models or (temperature is None and len(self.models) == 1):
            return next(iter(self.models))
        for label in self.models:
            if temperature is not None and float(label) == asked:
                return label
        raise InputError(f"Choose a temperature that was tested: {listed(self.models, 'or')} °C.")

    def why_no_lifetime(self, level: str) -> str:
        """Internal: why this fit cannot predict over time at a level, or "" if it can."""
        for name, reason in self.unidentified.items():
            key, label = split_name(name)
            lacks_product = is_constant(key) and not self.models[level].asymptotic
            if label in ("", level) and (is_exponent(key) or lacks_product):
                return reason
        if not self.models[level].growth:
            names = LAWS[self.choices.law].named()
            return (
                f"Strengths alone say nothing of crack growth. Add fatigue tests, or give {names}."
            )
        return ""

    def to_dict(self, intervals: Intervals | None = None) -> dict[str, Any]:
        """The result as plain values: what `workbench fit --json` prints.

        Parameters
        ----------
        intervals : Intervals, optional
            By default those of `intervals()`.

        Returns
        -------
        dict

        Raises
        ------
        NoEstimateError
            If no intervals are given, and no kind of interval suits the fit.

        Examples
        --------
        >>> import workbench as wb
        >>> fit = wb.fit(wb.example("nt551").table)
        >>> fit.to_dict(fit.intervals(0.95, kind="profile"))["confidence"]
        0.95
        """
        intervals = self.intervals() if intervals is None else intervals
        return {
            "method": self.method,
            "law": self.law,
            "params": dict(self.params),
            "units": self.units,
            "unbiased_modulus": self.unbiased_modulus,
            "intervals": {name: list(limits) for name, limits in intervals.items()},
            "confidence": intervals.confidence,
            "interval_kind": intervals.kind,
            "log_likelihood": self.log_likelihood,
            "n_failures": self.n_failures,
            "n_censored": self.n_censored,
            "warnings": [*self.warnings, *intervals.notes],
        }

    def summary_rows(self, intervals: Mapping[str, Limits]) -> list[tuple[str, str, str, str]]:
        """Internal: name, estimate, interval and unit, as text."""
        rows, units = [], self.units
        for name in (*self.params, *self.unidentified):
            value, limits = self.params.get(name), intervals.get(name)
            shown = "not identified" if value is None else digits.estimate(value, limits)
            spread = "" if limits is None else digits.interval(limits, value)
            rows.append(
                (name, shown, "fixed" if name in self.fixed else spread, units.get(name, ""))
            )
        return rows

    @property
    def caption(self) -> str:
        return (
            f"{METHODS[self.method].title}: {counted(self.n_failures, 'fracture')}, "
            f"{self.n_censored:,} censored"
        )

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.5g}" for name, value in self.params.items())
        return f"Fit({self.method}: {values}; {counted(len(self.warnings), 'warning')})"

    def _repr_html_(self) -> str:
        try:
            quick = None if self.interval_kind().slow else self.intervals()
        except NoEstimateError:
            quick = None
        header = ("", "estimate", "" if quick is None else quick.title, "unit")
        limits: Mapping[str, Limits] = quick or {}
        body = self.summary_rows(limits)
        if (unbiased := self.unbiased_modulus) is not None:
            body.insert(1, ("m, unbiased", digits.estimate(unbiased, limits.get("m")), "", ""))
        rows = "".join(
            "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
            for tag, row in [("th", header), *(("td", r) for r in body)]
        )
        notes = (*self.warnings, *(quick.notes if quick else ()))
        warnings = "".join(f"<li>{escape(note)}</li>" for note in notes)
        return f"<p>{escape(self.caption)}</p><table>{rows}</table><ul>{warnings}</ul>"


def _asked(confidence: float, seed: int, resamples: int | None, progress: Progress) -> Asked:
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed is a whole number, 0 or more, not {seed!r}.")
    if resamples is not None:
        least = math.ceil(2 / (1 - confidence) - 1e-9)
        if not isinstance(resamples, Integral) or not least <= resamples <= 10_000_000:
            raise InputError(
                f"At this confidence, resamples is a whole number from {least:,} to 10,000,000, "
                f"not {resamples!r}."
            )
    return Asked(confidence, seed, resamples, progress)


def checked_confidence(confidence: float) -> float:
    if not 0 < (value := as_number("confidence", confidence)) < 1:
        raise InputError(f"The confidence lies between 0 and 1, such as 0.9, not {confidence}.")
    return value
