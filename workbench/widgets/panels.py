"""The five panels that stand alone. Each wraps the one that the dashboard shows."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import pandas as pd
import traitlets
from ipywidgets import Widget

from workbench.errors import InputError, WorkbenchError
from workbench.estimation.choices import Choices
from workbench.estimation.fitting import choices_from
from workbench.estimation.methods import METHODS
from workbench.model.laws import LAWS
from workbench.options import as_number
from workbench.prediction.material import Material
from workbench.study.material import material_of
from workbench.study.opening import as_study
from workbench.study.script import fit_keywords
from workbench.study.settings import common
from workbench.study.sliders import pinned_choices
from workbench.study.study import Study
from workbench.widgets.data.panel import TABLE_VIEW, DataPanel
from workbench.widgets.flaws import FlawsPanel
from workbench.widgets.geometry import GeometryPanel
from workbench.widgets.kit.style import button, column, set_visible
from workbench.widgets.method import MethodPanel
from workbench.widgets.sliders import SliderPanel
from workbench.widgets.standalone import Panel
from workbench.wording import listed

_OF_FLAWS = ("flaw", "leave_out", "artefacts", "merge", "unknown", "flaws_in")
_OF_METHOD = ("method", "law", "fix", "sharing", "where")


class _LinkableTable(pd.DataFrame):
    """`traitlets.link` asks `value != value`, and needs a plain no for an answer."""

    def __ne__(self, other: Any) -> Any:
        return False if other is self else super().__ne__(other)


class Data(Panel):
    """Upload, paste and edit specimens.

    Parameters
    ----------
    source : DataFrame, path, name of an example, Study, Fit or another panel, optional
        The specimens to start with. Every panel takes these. Panels that are made from one
        another share one `study`, and each follows the others.

    Attributes
    ----------
    value : DataFrame
        The specimen table. New specimens take none of the choices that were made for the old.

    Raises
    ------
    InputError
        If the source cannot be read.

    Examples
    --------
    >>> import workbench as wb
    >>> data = wb.widgets.Data("nt551")
    >>> flaws = wb.widgets.Flaws(data)
    >>> flaws.study is data.study
    True
    """

    _tables: tuple[pd.DataFrame, pd.DataFrame] | None = None  # the study's, and as a value

    def _build(self) -> Sequence[Widget]:
        self.panel = DataPanel(self.store)
        close = button("Close", lambda: self.store.show_view("fit"))
        wide = column([self.panel.wide, close], "bw-wide")
        set_visible(wide, False)
        self.store.subscribe(lambda: set_visible(wide, self.store.view == TABLE_VIEW), "view")
        return [self.panel.widget, wide]

    def _read(self) -> pd.DataFrame:
        if self._tables is None or self._tables[0] is not self.study.table:
            self._tables = self.study.table, _LinkableTable(self.study.table.copy())
            self._tables[1].attrs = dict(self.study.table.attrs)
        return self._tables[1]

    def _holds(self, value: Any) -> bool:
        return value is self._read()

    def _written(self, study: Study, value: Any) -> Study:
        if value is None:  # a link from a widget that has no table yet
            return study
        other = as_study(value)
        return study.with_new_data(other.table, other.name)


class _Keywords(Panel):
    """Its value is those keywords of `workbench.fit` that are not at their default."""

    def _owns(self, name: str) -> bool:
        raise NotImplementedError

    def _read(self) -> dict[str, Any]:
        return {k: v for k, v in fit_keywords(self.study.choices).items() if self._owns(k)}

    def _given(self, value: Any) -> Choices:
        if not isinstance(value, Mapping):
            raise InputError(f"The value is a dict of keywords of wb.fit, not {value!r:.60}.")
        if others := [name for name in value if not self._owns(name)]:
            raise InputError(f"The {type(self).__name__} panel does not set {listed(others)}.")
        return choices_from(self.study.table, **value)


class Flaws(_Keywords):
    """Choose which flaw labels are fitted, censored or left out, and where their flaws lie.

    Parameters
    ----------
    source : as for `Data`

    Attributes
    ----------
    value : dict
        Keywords of `fit`: flaw, leave_out, artefacts, merge, unknown and flaws_in.

    Raises
    ------
    InputError
        If the source cannot be read, or `value` is set to other keywords.

    Examples
    --------
    >>> import workbench as wb
    >>> flaws = wb.widgets.Flaws(wb.example("two-populations").table)
    >>> flaws.value = {"flaw": "pore"}
    >>> wb.fit(flaws.study).choices.flaw
    ('pore',)
    """

    def _build(self) -> Sequence[Widget]:
        self.panel = FlawsPanel(self.store)
        return [self.panel.widget]

    def _owns(self, name: str) -> bool:
        return name in _OF_FLAWS

    def _written(self, study: Study, value: Any) -> Study:
        given = self._given(value)
        return study.with_choices(**{name: getattr(given, name) for name in _OF_FLAWS})


class Method(_Keywords):
    """Choose how to fit, and which rows.

    Parameters
    ----------
    source : as for `Data`

    Attributes
    ----------
    value : dict
        Keywords of `fit`: method, law, fix, sharing, where, and the method's options.

    Raises
    ------
    InputError
        If the source cannot be read, or `value` is set to an unknown keyword, method or law.

    Examples
    --------
    >>> import workbench as wb
    >>> method = wb.widgets.Method("soda-lime")
    >>> method.value = {"method": "c1368"}
    >>> wb.fit(method.study).method
    'c1368'
    """

    def _build(self) -> Sequence[Widget]:
        self.panel = MethodPanel(self.store)
        return [self.panel.widget]

    def _owns(self, name: str) -> bool:
        return name in _OF_METHOD or any(name == o.name for each in METHODS for o in each.options)

    def _written(self, study: Study, value: Any) -> Study:
        given = self._given(value)
        _ = METHODS[given.method], LAWS[given.law]  # an unknown name is refused
        return study.with_choices(**{n: getattr(given, n) for n in (*_OF_METHOD, "options")})


class Geometry(Panel):
    """Choose the specimen's shape and dimensions.

    Parameters
    ----------
    source : as for `Data`

    Attributes
    ----------
    value : geometry or None
        What `geometry=` takes; a dict by label if the specimens have several. It can be set to
        the name of a preset.
    flaws_in : str, dict or None
        Where the flaws lie, as `fit` takes it.

    Raises
    ------
    InputError
        If the source cannot be read, or `value` is set to an unknown geometry.

    Examples
    --------
    >>> import workbench as wb
    >>> shape = wb.widgets.Geometry()
    >>> shape.value = "c1161-b-4pt"
    >>> shape.value == wb.geometry("c1161-b-4pt")
    True
    """

    flaws_in = traitlets.Any(read_only=True)

    def _build(self) -> Sequence[Widget]:
        self.panel = GeometryPanel(self.store)
        return [self.panel.widget]

    def _read(self) -> Any:
        return fit_keywords(self.study.choices).get("geometry")

    def _written(self, study: Study, value: Any) -> Study:
        given = choices_from(study.table, geometry=value)
        return study.with_choices(geometry=given.geometry, geometries=given.geometries)

    def _follow(self) -> None:
        self.set_trait("flaws_in", self.study.choices.flaws_in)
        super()._follow()


class _SlidersAlone(SliderPanel):
    def _shows_duty(self, _: Any) -> bool:
        """The service stress and life belong to the dashboard's views."""
        return False


class Sliders(Panel):
    """Move a slider to pin its parameter. The others refit.

    Parameters
    ----------
    source : as for `Data`

    Attributes
    ----------
    value : dict
        The pinned values by name, as `fix=` takes them. With free sliders, all the values.
    fit, material : Fit or None, Material or None
        At the sliders' positions. They can be observed too. Free sliders have no fit.

    Raises
    ------
    InputError
        If the source cannot be read, or `value` names a parameter that has no slider.

    Examples
    --------
    >>> import workbench as wb
    >>> sliders = wb.widgets.Sliders(wb.fit(wb.example("soda-lime")))
    >>> sliders.value = {"N": 20}
    >>> round(sliders.fit.params["N"])
    20
    """

    fit = traitlets.Any(read_only=True)
    material = traitlets.Instance(Material, allow_none=True, read_only=True)

    def _build(self) -> Sequence[Widget]:
        self.panel = _SlidersAlone(self.store)
        return [self.panel.widget]

    def _read(self) -> dict[str, float]:
        return dict(self.store.results.sliders.values)

    def _written(self, study: Study, value: Any) -> Study:
        if not isinstance(value, Mapping):
            raise InputError(f'The value is a dict such as {{"m": 10}}, not {value!r:.60}.')
        values = {name: as_number(name, each) for name, each in value.items()}
        if unknown := set(values) - set(pinned_choices(study.choices, values).fix):
            raise InputError(f"There is no slider for {listed(sorted(unknown))}.")
        return study.with_settings(common.Sliders, values=values)

    def _follow(self) -> None:
        results, fit, material = self.store.results, None, None
        with suppress(WorkbenchError):  # the panel says that there is no fit
            fit = results.fit
            material = material_of(results)
        self.set_trait("fit", fit)
        self.set_trait("material", material)
        super()._follow()
        self.background.catch_up()
