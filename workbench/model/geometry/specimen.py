"""One specimen geometry, as plain data that a study file can hold."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NoReturn

import msgspec
import numpy as np

from workbench.errors import InputError
from workbench.model.arrays import Numeric
from workbench.model.geometry.checks import as_numbers, check_names, check_values
from workbench.model.geometry.shape import PRESETS, SHAPES, Values
from workbench.model.geometry.sketch import Drawing, Sketch
from workbench.model.geometry.table import StressTable
from workbench.model.multiaxial import check_flaws_in, field_spectrum, uniaxial_spectrum
from workbench.model.roots import crossing
from workbench.model.spectrum import Spectrum


class _FrozenDict(dict):
    """Hashable, yet written to a study file as a plain JSON object."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[type, tuple[dict]]:
        return _FrozenDict, (dict(self),)

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("A geometry cannot be changed. Use with_dimensions() for a new one.")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse


class Geometry(
    msgspec.Struct, frozen=True, cache_hash=True, omit_defaults=True, forbid_unknown_fields=True
):
    """A shape with its dimensions. Made by `geometry`.

    Attributes
    ----------
    shape : str
        Its name.
    dimensions, options : mapping
        By name; lengths are in mm.
    """

    shape: str
    dimensions: dict[str, float] = {}
    options: dict[str, str] = {}
    table: StressTable | None = None

    def __post_init__(self) -> None:
        shape = SHAPES[self.shape]
        check_names(shape, self.dimensions, self.options, self.table is not None)
        dimensions = {
            each.name: float(as_numbers(each.name, self.dimensions[each.name], single=True))
            for each in shape.dimensions
            if each.name in self.dimensions
        }
        # Defaults are written out, so that a saved study keeps its meaning.
        options = {each.name: self.options.get(each.name, each.default) for each in shape.options}
        msgspec.structs.force_setattr(self, "dimensions", _FrozenDict(dimensions))
        msgspec.structs.force_setattr(self, "options", _FrozenDict(options))
        check_values(shape, self._values())

    @property
    def dimension_names(self) -> tuple[str, ...]:
        return tuple(self.dimensions)

    @property
    def load_unit(self) -> str:
        """N, or MPa where the load is a pressure."""
        return SHAPES[self.shape].load_unit

    @property
    def preset(self) -> str | None:
        """The name of the preset that this geometry equals, if any."""
        values = {**self.dimensions, **self.options}
        return next((p.name for p in PRESETS if (p.shape, p.values) == (self.shape, values)), None)

    @property
    def label(self) -> str:
        if preset := self.preset:
            return PRESETS[preset].label
        shape = SHAPES[self.shape]
        sizes = ", ".join(
            f"{each.symbol} {_short(self.dimensions[each.name])} {each.unit}".rstrip()
            for each in shape.dimensions
            if each.name in self.dimensions
        )
        for option in shape.options:
            if shape.options_in_label:
                sizes += f", {option.title_of(self.options[option.name]).lower()}"
        return f"{shape.label} ({sizes})" if sizes else shape.label

    def with_dimensions(self, **dimensions: float) -> "Geometry":
        return Geometry(self.shape, {**self.dimensions, **dimensions}, self.options, self.table)

    def sizing_dimensions(self, flaws_in: str) -> tuple[str, ...]:
        """Internal: the dimensions that the spectrum depends on."""
        check_flaws_in(flaws_in)
        idle = SHAPES[self.shape].not_sizing(flaws_in)
        return tuple(name for name in self.dimensions if name not in idle)

    def spectrum(
        self, flaws_in: str, multiaxial: str = "max-principal", reverse: bool = False
    ) -> Spectrum:
        """Internal: the area, volume or length of edge at each fraction of the peak stress.

        With `reverse`, it also holds what is in tension when the load changes sign.
        """
        check_flaws_in(flaws_in)
        return (_both_signs if reverse else _spectrum)(self, flaws_in, multiaxial)

    def is_uniaxial(self, flaws_in: str) -> bool:
        """Internal: whether the flaws in this place feel only one tensile principal stress."""
        return _is_uniaxial(self, flaws_in)

    def effective_size(
        self, m: Numeric, flaws_in: str, N: Numeric = None, *, multiaxial: str = "max-principal"
    ) -> Numeric:
        """The size of the tension specimen with the same risk at the same peak stress.

        It is ∫ (σ/σmax)^m, and with `N` ∫ (σ/σmax)^(mN/(N-2)), which holds once cracks have grown
        (NASA TM-4699, eq. 65 and 67).

        Parameters
        ----------
        m : float or array
            Weibull modulus.
        flaws_in : {"surface", "volume", "edge"}
        N : float or array, optional
            Crack-growth exponent. Broadcasts with `m`.
        multiaxial : str
            The multiaxial model.

        Returns
        -------
        float or array
            Area in mm², volume in mm³, or length of edge in mm.

        Raises
        ------
        InputError
            If m or N is out of range, or the geometry has no such place in tension.

        Examples
        --------
        >>> import workbench as wb
        >>> round(float(wb.geometry("c1161-b-4pt").effective_size(10, "edge")), 2)
        43.64
        """
        exponent = as_numbers("m", m)
        if not np.all(np.isfinite(exponent) & (exponent > 0)):
            raise InputError("The Weibull modulus m must be a positive number.")
        if N is not None:
            N = as_numbers("N", N)
            if not np.all(N > 2):
                raise InputError("The crack-growth exponent N must be greater than 2.")
            exponent = exponent / (1 - 2 / N)
        log_size = self.spectrum(flaws_in, multiaxial).log_size(exponent)
        return np.exp(log_size - uniaxial_spectrum(flaws_in, multiaxial).log_size(exponent))

    def stress(self, load: Numeric, **dimensions: Numeric) -> Numeric:
        """The peak stress that a load causes.

        Parameters
        ----------
        load : float or array
            The total load in N, or the pressure on a window in MPa.
        **dimensions : float or array
            In mm, specimen by specimen. NaN stands for the geometry's own value.

        Returns
        -------
        float or array
            In MPa.

        Raises
        ------
        InputError
            If the shape has no formula for its stress, or a dimension is impossible.

        Examples
        --------
        >>> import workbench as wb
        >>> wb.geometry("c1161-b-4pt").stress([300, 600]).round(1).tolist()
        [250.0, 500.0]
        """
        shape = SHAPES[self.shape]
        check_names(shape, {**self.dimensions, **dimensions}, self.options, self.table is not None)
        values = self._values()
        for name, given in dimensions.items():
            numbers = as_numbers(name, given)
            own = self.dimensions.get(name, np.nan)
            setattr(values, name, np.where(np.isnan(numbers), own, numbers))
        check_values(shape, values)
        return shape.stress(as_numbers("load", load), values)

    def thickness_for(self, stress: Numeric, load: Numeric) -> Numeric:
        """The thickness at which a load, or a window's pressure, causes a given peak stress.

        Parameters
        ----------
        stress : float or array
            Peak stress in MPa.
        load : float or array
            Total load in N, or the pressure on a window in MPa. Broadcasts with `stress`.

        Returns
        -------
        float or array
            Thickness in mm, with the other dimensions as they are.

        Raises
        ------
        InputError
            If the shape has no thickness, a number is not positive, or no thickness will do.

        Examples
        --------
        >>> import workbench as wb
        >>> pane = wb.geometry("window:support_radius=50,thickness=5,poisson=0.2")
        >>> round(float(pane.thickness_for(stress=12, load=0.1)), 2)
        5.0
        """
        if "thickness" not in self.dimensions:
            raise InputError(f"The geometry {self.shape} has no thickness to find.")
        shape, values = SHAPES[self.shape], self._values()
        stress, load = np.broadcast_arrays(as_numbers("stress", stress), as_numbers("load", load))
        if not np.all((stress > 0) & (load > 0) & np.isfinite(stress + load)):
            raise InputError(f"The stress and the {shape.load_name} must be positive numbers.")

        def margin(log_thickness: Numeric) -> Numeric:
            values.thickness = np.exp(log_thickness)
            return np.log(stress / np.maximum(shape.stress(load, values), 1e-300))

        start = np.full(stress.shape, np.log(values.thickness))
        values.thickness = np.exp(crossing(margin, start, step=0.5, slope=2.0, reach=40.0))
        check_values(shape, values)
        return values.thickness

    def deflection(self, stress: float) -> float | None:
        """How far the centre of a plate deflects.

        Parameters
        ----------
        stress : float
            The peak stress in MPa.

        Returns
        -------
        float or None
            In mm. None unless the geometry is a plate with a `youngs_modulus`.

        Raises
        ------
        InputError
            If the stress is not a number.

        Examples
        --------
        >>> import workbench as wb
        >>> plate = wb.geometry("tm4699-ring-on-ring:theory=plate,youngs_modulus=70000")
        >>> round(float(plate.deflection(200)), 2)
        0.27
        """
        return SHAPES[self.shape].deflection(_peak(stress), self._values())

    def warnings(self, stress: Numeric = None) -> tuple[str, ...]:
        """Where the geometry leaves the range in which its stress formula holds.

        Parameters
        ----------
        stress : float or array, optional
            The peak stresses in question, in MPa. At the greatest, a plate that has a
            `youngs_modulus` is checked for deflection beyond linear theory.

        Returns
        -------
        tuple of str
            One sentence or two for each warning.

        Raises
        ------
        InputError
            If `stress` is not a number.

        Examples
        --------
        >>> import workbench as wb
        >>> plate = wb.geometry("tm4699-ring-on-ring:theory=plate,youngs_modulus=70000")
        >>> len(plate.warnings(stress=200)), len(plate.warnings(stress=900))
        (0, 1)
        """
        shape, values = SHAPES[self.shape], self._values()
        peak = None if stress is None else _peak(stress) or None
        return (*shape.warnings(values), *shape.deflection_warnings(peak, values))

    def drawing(self) -> Drawing:
        shape = SHAPES[self.shape]
        sketch = Sketch(
            {
                each.name: f"{each.symbol} {self.dimensions[each.name]:.4g}"
                for each in shape.dimensions
                if each.name in self.dimensions
            }
        )
        shape.draw(self._values(), sketch)
        return sketch.drawing()

    def _values(self) -> Values:
        absent: Mapping[str, Any] = {each.name: None for each in SHAPES[self.shape].dimensions}
        return Values(**{**absent, **self.dimensions, **self.options}, table=self.table)


def _short(value: float) -> str:
    return f"{value:.4g}" if value < 1e4 else f"{value:.0f}"


def _peak(stress: Numeric) -> float:
    return float(np.nanmax(np.abs(as_numbers("stress", stress)), initial=0.0))


@lru_cache(maxsize=2048)
def _spectrum(geometry: Geometry, flaws_in: str, multiaxial: str) -> Spectrum:
    shape = SHAPES[geometry.shape]
    if flaws_in == "edge" and shape.no_edge:
        raise InputError(
            f"The geometry {shape.name} {shape.no_edge}, so edge flaws have no effective length "
            "in it. Choose surface or volume flaws, or give your own edge_length in effective-size."
        )
    field = shape.field(geometry._values(), flaws_in)
    return field_spectrum(field, flaws_in, multiaxial)


@lru_cache(maxsize=256)
def _both_signs(geometry: Geometry, flaws_in: str, multiaxial: str) -> Spectrum:
    spectrum = _spectrum(geometry, flaws_in, multiaxial)
    field = SHAPES[geometry.shape].reversed_field(geometry._values(), flaws_in)
    return spectrum.with_reverse(field_spectrum(field, flaws_in, multiaxial) if field else None)


@lru_cache(maxsize=256)
def _is_uniaxial(geometry: Geometry, flaws_in: str) -> bool:
    shape = SHAPES[geometry.shape]
    return flaws_in == "edge" or shape.field(geometry._values(), flaws_in).is_uniaxial
