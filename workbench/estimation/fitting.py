"""`fit`: from a specimen table and keywords to a `Fit`."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Protocol, cast, runtime_checkable

import msgspec
import numpy as np
import pandas as pd

from workbench.errors import InputError, NoEstimateError, WorkbenchError
from workbench.estimation.choices import Choices
from workbench.estimation.methods import METHODS, Request
from workbench.estimation.plain_fit import plain_fit
from workbench.estimation.result import Fit
from workbench.estimation.sample import Sample
from workbench.estimation.selection import select
from workbench.estimation.selection.sizes import typical_dimensions
from workbench.model.distributions import DISTRIBUTIONS
from workbench.model.geometry import Geometry
from workbench.model.geometry import geometry as make_geometry
from workbench.model.laws import LAWS
from workbench.model.loads import Load, Recipe
from workbench.model.profiles import recipe_of
from workbench.options import as_number
from workbench.progress import Progress, unobserved
from workbench.reading.arrays import Columns
from workbench.wording import listed

GeometrySpec = str | Geometry


@runtime_checkable
class ChosenSpecimens(Protocol):
    """A `Study`, whose layer builds on this one. The public calls in `notebook` unpack it."""

    @property
    def table(self) -> pd.DataFrame: ...

    @property
    def choices(self) -> Choices: ...


def fit(
    table: pd.DataFrame | ChosenSpecimens,
    *,
    method: str = "mle",
    law: str = "power",
    distribution: str = "weibull",
    geometry: GeometrySpec | Mapping[str, GeometrySpec] | None = None,
    flaws_in: str | Mapping[str, str] | None = None,
    flaw: str | Iterable[str] = (),
    leave_out: str | Iterable[str] = (),
    artefacts: str | Iterable[str] = (),
    merge: Mapping[str, str] | None = None,
    unknown: str = "own",
    where: Mapping[str, Any] | None = None,
    fix: Mapping[str, float] | None = None,
    sharing: Mapping[str, str] | None = None,
    waveforms: Mapping[str, Any] | None = None,
    profiles: Mapping[str, Load] | None = None,
    progress: Progress = unobserved,
    **options: Any,
) -> Fit:
    """Estimate the strength and crack-growth parameters of one flaw population.

    Parameters
    ----------
    table : DataFrame or Study
        The specimens, as from `read`. A study brings its choices and pinned sliders, which keywords
        replace.
    method : str
        "mle", the joint likelihood; "bayes"; or another that `workbench methods` lists.
    law : str
        The crack-growth law: "power", "threshold", "exponential", "paris", "walker", or another
        that `workbench methods` lists.
    distribution : {"weibull", "weibull3", "concurrent"}
        Of the inert strength. "weibull3" adds the threshold `sigma_u`. "concurrent" is two
        populations with no fractography, and adds `m_2` and `sigma_2`.
    geometry : str, Geometry or dict, optional
        The specimen, or one for each label of the `geometry` column. It turns loads into stresses,
        and gives σ0.
    flaws_in : {"surface", "volume", "edge"} or dict, optional
        Where the flaws lie, for all or by flaw label.
    flaw : str or list of str
        The labels that form the population; other fractures are censored. By default all.
    leave_out : str or list of str
        The labels of populations that only some specimens have. Those specimens are left out.
    artefacts : str or list of str
        The labels of fractures that the test causes: censored, and not in the part.
    merge : dict, optional
        For a label, the name of the population that it belongs to.
    unknown : {"own", "leave-out", "share"}
        Unknown origins form a population of their own, are left out, or count towards each
        population by its hazard.
    where : dict, optional
        For a column, the value or the values whose rows are used.
    fix : dict, optional
        For a parameter, the value to hold it at, in MPa, mm and s.
    sharing : dict, optional
        For a parameter, "shared" or "separate" between temperatures; with "bayes" also "partial".
        By default only m is shared.
    waveforms : dict, optional
        For a name in the `waveform` column, its (time, stress) points over one period.
    profiles : dict, optional
        For a name in the `profile` column, its `Load.steps` or `Load.blocks`.
    progress : callable, optional
        Called now and then with the share of the work that is done, from 0 to 1.
    **options
        Those of the method, which `workbench methods` lists.

    Returns
    -------
    Fit

    Raises
    ------
    InputError
        If the table or a choice cannot be used.
    NoEstimateError
        If the data hold no estimate.

    Examples
    --------
    >>> import workbench as wb
    >>> bars = wb.example("nt551").table
    >>> fit = wb.fit(bars, flaw="SURFACE,SUR-MD", geometry="c1161-b-4pt", flaws_in="surface")
    >>> round(fit.params["N"])
    29
    """
    table = cast(pd.DataFrame, table)
    given = (geometry, flaws_in, merge, where, fix, sharing, waveforms)
    usual = (method, law, unknown, flaw, leave_out, artefacts) == (
        "mle",
        "power",
        "own",
        (),
        (),
        (),
    )
    if (
        usual
        and distribution == "weibull"
        and not options
        and all(each is None for each in given)
        and (found := plain_fit(table, _with_no_choices))
    ):
        return found
    choices = choices_from(
        table,
        method=method,
        law=law,
        distribution=distribution,
        geometry=geometry,
        flaws_in=flaws_in,
        flaw=flaw,
        leave_out=leave_out,
        artefacts=artefacts,
        merge=merge,
        unknown=unknown,
        where=where,
        fix=fix,
        sharing=sharing,
        waveforms=waveforms,
        profiles=profiles,
        **options,
    )
    return estimate(select(table, choices), choices, progress=progress)


def _with_no_choices(table: pd.DataFrame) -> Fit:
    return estimate(select(table, Choices()), Choices())


def estimate(
    sample: Sample, choices: Choices, start: Fit | None = None, progress: Progress = unobserved
) -> Fit:
    """Run the chosen method on a sample."""
    method, law = METHODS[choices.method], LAWS[choices.law]
    known = {option.name: option for option in method.options}
    if unknown := [name for name in choices.options if name not in known]:
        offered = f"Its options are {listed(known)}." if known else "It has none."
        raise InputError(f"The method {method.name} has no option {unknown[0]!r}. {offered}")
    if choices.fix and not method.takes_fixed:
        raise InputError(f"The method {method.name} cannot fix parameters. Use mle.")
    if reason := method.unsuited(sample, choices):
        raise InputError(f"The method {method.name} does not suit these data. {reason}")
    options = {name: option.checked(choices.options.get(name)) for name, option in known.items()}
    if DISTRIBUTIONS[choices.distribution].extras:
        if method.name != "mle":
            raise InputError(f"Only the method mle fits the distribution {choices.distribution}.")
        from workbench.estimation.other_distributions import fit_other_distribution  # loads SciPy

        return fit_other_distribution(sample, choices)
    if not (given := {name: value for name, value in law.given if name not in choices.fix}):
        return method.estimate(sample, Request(choices, options, start, progress))
    # What the law itself gives is no parameter of the fit.
    request = Request(choices.but(fix=given | choices.fix), options, start, progress)
    found = method.estimate(sample, request)
    params = {name: value for name, value in found.params.items() if name not in given}
    return replace(found, params=params, choices=choices)


def refitted(sample: Sample, choices: Choices, before: Choices) -> Fit:
    """Another fit of a sample's specimens, which were selected by the choices `before`."""
    of_method = {
        name: getattr(before, name)
        for name in ("method", "law", "distribution", "fix", "sharing", "options")
    }

    def compute() -> Fit | WorkbenchError:
        try:
            if choices.but(**of_method) == before:
                return estimate(sample, choices)
            assert sample.table is not None
            return estimate(select(sample.table, choices), choices)
        except (InputError, NoEstimateError) as error:
            return error

    if isinstance(found := sample.remembered(("fit", repr(choices)), compute), Fit):
        return found
    raise found.with_traceback(None)


def choices_from(table: pd.DataFrame, **keywords: Any) -> Choices:
    """The keywords of `fit`, in any of their forms, as checked plain data."""
    given = {name: value for name, value in keywords.items() if value is not None}
    fields = {name: given.pop(name) for name in _KEYWORDS if name in given}
    for name in ("flaw", "leave_out", "artefacts"):
        if name in fields:
            fields[name] = [str(label) for label in _several(fields[name], ",")]
    for name in ("merge", "where", "fix", "sharing", "waveforms", "profiles"):
        if not isinstance(fields.get(name, {}), Mapping):
            raise InputError(f"{name} must be a dict, not {fields[name]!r}.")
    if "where" in fields:
        fields["where"] = {
            column: [v if isinstance(v, str) else as_number(column, v) for v in _several(values)]
            for column, values in fields["where"].items()
        }
    if "fix" in fields:
        fields["fix"] = {name: as_number(name, value) for name, value in fields["fix"].items()}
    if "waveforms" in fields:
        fields["waveforms"] = {
            name: points.tolist() if isinstance(points, np.ndarray) else points
            for name, points in fields["waveforms"].items()
        }
    if "profiles" in fields:
        fields["profiles"] = {str(k): _recipe(k, v) for k, v in fields["profiles"].items()}
    geometries = _geometries(table, given.pop("geometry", None))
    try:
        return msgspec.convert(fields, Choices).but(options=given, **geometries)
    except msgspec.ValidationError as error:
        name = str(error).rpartition("`$.")[2].rstrip("`").partition("[")[0]
        raise InputError(f"{name}={keywords[name]!r} cannot be used. {_KEYWORDS[name]}") from None


_KEYWORDS = {
    "method": "Give the name of a method.",
    "law": "Give the name of a law.",
    "distribution": "Give the name of a distribution.",
    "flaws_in": "Flaws lie in the surface, the volume or the edge.",
    "flaw": "Give labels.",
    "leave_out": "Give labels.",
    "artefacts": "Give labels.",
    "merge": "Map each label to the name of its population.",
    "unknown": "Use own, leave-out or share.",
    "where": "Map each column to a value.",
    "fix": "Map each parameter to a number.",
    "sharing": "Each parameter is shared, separate or partial.",
    "waveforms": "Map each name to (time, stress) points.",
    "profiles": "Map each name to a Load.steps or a Load.blocks.",
}


def _recipe(name: str, given: Any) -> Recipe:
    try:
        return recipe_of(given)
    except InputError as error:
        raise InputError(f"The profile {name!r}: {error}") from None


def _several(values: Any, separator: str = "") -> list[Any]:
    if isinstance(values, str):
        return [part.strip() for part in values.split(separator)] if separator else [values]
    return list(values) if isinstance(values, Iterable) else [values]


def _geometries(table: pd.DataFrame, spec: Any) -> dict[str, Any]:
    if spec is None:
        return {}
    columns = Columns(table)

    def made(each: GeometrySpec, label: str | None = None) -> Geometry:
        rows = columns.has_label("geometry", lambda text: label in (None, text))
        if not rows.any() and columns.size:
            raise InputError(f"No specimen has the geometry label {label!r}.")
        return make_geometry(each, defaults=typical_dimensions(columns, rows))

    if isinstance(spec, Mapping):
        return {"geometries": {label: made(each, label) for label, each in spec.items()}}
    return {"geometry": made(spec)}
