"""`analyse_strength`: the whole strength analysis of a specimen table."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, cast

import pandas as pd

from workbench.errors import InputError
from workbench.estimation.fitting import ChosenSpecimens, GeometrySpec, choices_from
from workbench.estimation.methods import METHODS
from workbench.estimation.result import checked_confidence
from workbench.estimation.strength.checks import checks_of
from workbench.estimation.strength.result import StrengthAnalysis
from workbench.estimation.strength.setup import set_up
from workbench.estimation.strength.uncertainty import (
    uncertainty_of,
)
from workbench.progress import Progress, unobserved


def analyse_strength(
    table: pd.DataFrame | ChosenSpecimens,
    *,
    geometry: GeometrySpec | Mapping[str, GeometrySpec] | None = None,
    flaws_in: str | Mapping[str, str] | None = None,
    flaw: str | Iterable[str] = (),
    leave_out: str | Iterable[str] = (),
    merge: Mapping[str, str] | None = None,
    unknown: str = "own",
    where: Mapping[str, Any] | None = None,
    temperature: float | None = None,
    method: str = "mle",
    ranks: str = "benard",
    regress: str | None = None,
    group_by: str | None = None,
    scale_to: GeometrySpec | None = None,
    pool: bool = False,
    rates: str = "fastest",
    confidence: float = 0.9,
    kind: str | None = None,
    seed: int = 0,
    progress: Progress = unobserved,
) -> StrengthAnalysis:
    """Fit every flaw population of the strength tests, bound it, and test it.

    Parameters
    ----------
    table : DataFrame or Study
        The specimens, as `read` gives them. A study brings its choices, which keywords replace.
    geometry, flaws_in, flaw, leave_out, merge, unknown, where
        As for `fit`, but every flaw label is a concurrent population of its own. `flaw` joins
        labels into the first population, whose groups and sizes are listed.
    temperature : float
        The one to analyse, in °C, if several were tested.
    method : {"mle", "least-squares"}
    ranks : {"benard", "hazen", "mean", "blom", "kaplan-meier"}
        The plotting positions.
    regress : {"probability-on-stress", "stress-on-probability"}
        The direction of least squares.
    group_by : str
        The column whose groups are compared: `group` by default, and "" for none.
    scale_to : geometry
        The specimen to quote strengths for; by default the first tested one by name.
    pool : bool
        Whether the printed result also takes all groups as one material.
    rates : {"fastest", "all"}
        The inert tests, or else those at the fastest stress rate; or every rate as one sample.
    confidence : float
        Of the two-sided intervals, the band and the joint regions.
    kind : str
        The kind of interval, such as "profile" or "bootstrap".
    seed : int
        Of all simulation.
    progress : function
        Called with the share that is done.

    Returns
    -------
    StrengthAnalysis
        Print it for every table. Its stresses are in MPa.

    Raises
    ------
    InputError
        If a choice does not suit the table, or it holds no strengths.
    NoEstimateError
        If no population has a finite estimate.

    Examples
    --------
    >>> import workbench as wb
    >>> bars = wb.example("nt551").table
    >>> wb.analyse_strength(bars, geometry="c1161-b-4pt", flaws_in="surface").b_basis.confidence
    0.95
    """
    table, confidence = cast(pd.DataFrame, table), checked_confidence(confidence)
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed is a whole number, 0 or more, not {seed!r}.")
    given = {"ranks": ranks, "regress": regress}
    line = {o.name: o.checked(given[o.name]) for o in METHODS["least-squares"].options}
    if regress is not None and method == "mle":
        raise InputError("regress is an option of the method least-squares.")
    choices = choices_from(
        table,
        method=method,
        geometry=geometry,
        flaws_in=flaws_in,
        flaw=flaw,
        leave_out=leave_out,
        merge=merge,
        unknown=unknown,
        where=where,
        **({} if method == "mle" else line),
    )
    setup = set_up(
        table,
        choices,
        ranks=line["ranks"],
        group_by=group_by,
        temperature=temperature,
        scale_to=scale_to,
        each_label=True,
        pool=bool(pool),
        rates=rates,
    )
    if kind is not None and setup.lead.fit is not None:
        setup.lead.fit.interval_kind(kind, derived=True)
    found = uncertainty_of(setup, confidence, kind, seed, lambda at: progress(at / 2))
    checks = checks_of(setup, seed, lambda at: progress((1 + at) / 2))
    return StrengthAnalysis(setup, found, checks, seed)
