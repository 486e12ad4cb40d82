"""A component: finite-element stresses, and the design questions that they answer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from workbench import digits
from workbench.errors import InputError
from workbench.findings import Finding, gravest_first
from workbench.model.arguments import common_shape, single
from workbench.model.arrays import Floats, Numeric
from workbench.model.loads import CyclicLoad, RepeatedLoad
from workbench.model.multiaxial import SIZE_UNITS
from workbench.plottable import Plottable
from workbench.prediction.answer import Answer, answered
from workbench.prediction.component.asking import (
    Materials,
    OneCaseAtATimeError,
    answered_at,
    question_of,
)
from workbench.prediction.component.examples import EXAMPLE_PARTS
from workbench.prediction.component.location import RiskMap, piece_risks, risk_maps
from workbench.prediction.component.mesh_error import mesh_error
from workbench.prediction.component.mesh_part import MeshPart
from workbench.prediction.duty import Duty
from workbench.prediction.material import plain_value
from workbench.prediction.question import Question
from workbench.progress import Progress, unobserved
from workbench.reading.fields.component import read_component
from workbench.reading.fields.elements import Elements
from workbench.reading.fields.request import FieldRequest
from workbench.resources import DATA
from workbench.wording import counted, listed

_QUESTIONS = ("failure_probability", "allowable_load_factor", "life")
_KEYWORDS = (
    *("load_factor", "probability", "time", "cycles", "repeats", "load", "survived", "unit"),
    *("model", "shetty", "poisson", "flaws_in", "specimen", "temperature", "residual", "proof"),
)
_IDLE = {
    "allowable_load_factor": ("unit", "load_factor"),
    "failure_probability": ("unit", "probability"),
}
_NUMBERS = ("load_factor", "probability", "time", "cycles", "repeats", "survived")


@dataclass(frozen=True, eq=False, repr=False)
class Component(Plottable):
    """A part from a finite-element analysis: one step, or a history. Make one with `read`.

    A load factor multiplies all its stresses. Each question takes a `Material`, a list of
    concurrent ones, or a dict of either by region, and these keywords:

    - `model`: "pia" (default), "batdorf-normal", "batdorf-shear", "shetty-griffith",
      "shetty-penny" or "max-principal". Shetty's take `shetty` (C, 0.82), and penny cracks in the
      volume `poisson` (0.25).
    - `load`: any `Load` on a single step; by default it is constant. Blocks and histories are in
      load factors.
    - `cycles`, `repeats`: in place of `time`, for a cyclic load, and for a history or blocks. A
      history is borne once by default.
    - `survived`: what was already survived under this load, in the same unit.
    - `residual`: a single step on the same pieces, whose stress is added and is not multiplied.
    - `proof`: a `proof_test` that the parts have passed, made with `geometry=` the same pieces
      under the proof load.
    - `temperature`: in °C, for all of the part. By default each point has its own, if it was read.
    - `copies`: how many of the meshed piece make the part: 4 for a quarter model.
    - `flaws_in`: for a typed-in material that does not say.
    - `specimen`: for a typed-in material, the geometry whose largest principal stress gave its σ0.
      By default σ0 is that of uniaxial tension.
    - `progress`: is called with the share done of long work, and cancels it by raising.

    Attributes
    ----------
    name : str
        Its title.
    notes : tuple of str
        How the file was read.
    volume, area : float or None
        In mm³ and mm², of the meshed piece. None if only the other is known.
    peak_stress : float
        The greatest tension in MPa, at the load factor 1.
    times : array or None
        Of the steps of a history, in s.
    regions : tuple of str
        The names by which a dict gives each region its material.
    """

    name: str
    elements: Mapping[str, Elements]  # by where the flaws lie
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not any(each.size > 0 for each in self.elements.values()):
            raise InputError(f"{self.name} has no element with a volume or an area.")

    @classmethod
    def read(
        cls,
        source: Any,
        *,
        length_unit: str | None = None,
        stress_unit: str | None = None,
        columns: Mapping[str, str] | None = None,
        field: str | None = None,
        components: str | None = None,
        cells_2d: str | None = None,
        thickness: float | None = None,
        step: int | str | Sequence[int] | None = None,
        time_unit: str | None = None,
        temperature_field: str | None = None,
        temperature_unit: str | None = None,
        symmetry: str | Sequence[str] | None = None,
        leave_out: str | int | Sequence[str | int] | None = None,
    ) -> Self:
        """Read the results of a finite-element analysis.

        Parameters
        ----------
        source : path, open file, list of paths, DataFrame, dict or meshio.Mesh
            A table of elements, a solver's result file, or a mesh with its stresses. A list
            holds files that belong together, or one mesh file for each step; so does
            ``{time: path}``.
        length_unit, stress_unit : str
            Such as "mm" and "MPa". Needed unless the file states them.
        columns : dict, optional
            For a table: our name -> its header, as ``{"volume": "V_el"}``.
        field, components : str, optional
            For a mesh: the array that holds the stress, and its order, as "xx yy zz xy xz yz".
            The array is found if only one is named like a stress, or each component has its own.
        cells_2d : {"plate", "surface", "about-x", "about-y"}, optional
            What flat cells stand for. The last two are axisymmetric, with the hoop stress as zz.
        thickness : float, optional
            Of a plate, in `length_unit`.
        step : int, list of int or "all", optional
            Needed if several steps are stored: 0 is the first, -1 the last, "all" the history.
        time_unit : str, optional
            Of the steps' times. Needed with ``step="all"``, unless the file states it.
            Files for each step take their times from a .pvd file, or from ``{time: path}``.
        temperature_field, temperature_unit : str, optional
            The array that holds the temperature, and "°C", "K" or "°F". Temperatures are read
            only if their unit is given, or stated in the file. The array is found if it is named
            like T, temp or NT11.
        symmetry : str or list of str, optional
            Planes of symmetry, such as ``["x=0", "z=1.5"]`` in `length_unit`. Faces that lie in
            them are not surface. A slanted one is written "0.5x-0.866025y=0". Ask with `copies` for
            the whole part.
        leave_out : str, int or list of them, optional
            Regions (materials, element sets or blocks) that are not the brittle part, by name, or
            by number if they have none. Faces laid bare count as surface.

        Returns
        -------
        Component
            Its `notes` say how the file was read.

        Raises
        ------
        InputError
            If the file is damaged, or leaves open something that was not given.

        Examples
        --------
        >>> import workbench as wb
        >>> table = {"volume": [120, 80], "s1": [95, 60]}
        >>> wb.Component.read(table, length_unit="mm", stress_unit="MPa").volume
        200.0
        """
        request = FieldRequest(
            length_unit=length_unit,
            stress_unit=stress_unit,
            columns=columns,
            field=field,
            components=components,
            cells_2d=cells_2d,
            thickness=thickness,
            step=step,
            time_unit=time_unit,
            temperature_field=temperature_field,
            temperature_unit=temperature_unit,
            symmetry=symmetry,
            leave_out=leave_out,
        )
        return cls(*read_component(source, request))

    @staticmethod
    def example(name: str = "spinning-disc") -> "Component":
        """A shipped component.

        Parameters
        ----------
        name : {"spinning-disc", "quenched-ring"}
            A disc whose risk has a closed form, or an eighth of a ring in a thermal shock.

        Returns
        -------
        Component

        Raises
        ------
        InputError
            If there is no example of that name.

        Examples
        --------
        >>> import workbench as wb
        >>> wb.Component.example("quenched-ring").times.size
        17
        """
        if name not in EXAMPLE_PARTS:
            raise InputError(f"There is no example {name!r}. Take {listed(EXAMPLE_PARTS, 'or')}.")
        return _example(name)

    def step(self, which: int | Sequence[int]) -> "Component":
        """The same pieces in one of the steps that were read, or in some of them.

        Parameters
        ----------
        which : int or list of int
            Among the steps that were read: 0 is the first, -1 the last.

        Returns
        -------
        Component
            Steps of one component can be each other's `residual` stress and `proof` load.

        Raises
        ------
        InputError
            If there is no such step.

        Examples
        --------
        >>> import workbench as wb
        >>> round(wb.Component.example("quenched-ring").step(7).peak_stress)
        176
        """
        count, wanted = self.step_count, np.atleast_1d(which)
        if wanted.dtype.kind not in "iu" or ((wanted < -count) | (wanted >= count)).any():
            raise InputError(f"{self.name} has the steps 0 to {count - 1}, and not {which!r}.")
        if (steps := tuple(np.unique(wanted % count).tolist())) == tuple(range(count)):
            return self
        if steps not in self._steps:
            elements = {at: each.of_steps(list(steps)) for at, each in self.elements.items()}
            name = f"{self.name}, step{'s' * (len(steps) > 1)} {listed(map(str, steps))}"
            self._steps[steps] = Component(name, elements, self.notes)
        return self._steps[steps]

    @property
    def step_count(self) -> int:
        """Internal: how many steps were read."""
        return next(iter(self.elements.values())).step_count

    @property
    def times(self) -> Floats | None:
        """Of the steps of a history, in s; otherwise None."""
        return next(iter(self.elements.values())).times

    @property
    def regions(self) -> tuple[str, ...]:
        """The names by which a dict gives each region its material."""
        return tuple(dict.fromkeys(x for each in self.elements.values() for x in each.region_names))

    @property
    def volume(self) -> float | None:
        """In mm³; None if only the surface is known."""
        return self.elements["volume"].size if "volume" in self.elements else None

    @property
    def area(self) -> float | None:
        """In mm²; None if only the volume is known."""
        return self.elements["surface"].size if "surface" in self.elements else None

    @property
    def peak_stress(self) -> float:
        """The greatest tension in MPa, at the load factor 1."""
        return max(each.extremes[1] for each in self.elements.values())

    def failure_probability(
        self, material: Materials, *, load_factor: Numeric = 1.0, time: Numeric = None, **how: Any
    ) -> Numeric:
        """The probability that the component breaks within a time.

        Parameters
        ----------
        material : Material, or a list or dict of them
            A list holds concurrent flaw populations, and a dict gives each region its own.
        load_factor : float or array
            Multiplies all stresses.
        time : float or array, optional
            In s. Without it the answer is for fracture on loading, or in one pass of a history.
        **how
            The model, the load and so on, as listed for `Component`.

        Returns
        -------
        float or array
            Between 0 and 1.

        Raises
        ------
        InputError
            If a value is out of range, or the component lacks the place in which the flaws lie.
        NoEstimateError
            If the material lacks a parameter that the question needs.

        Examples
        --------
        >>> import workbench as wb
        >>> ceramic = wb.Material(m=10, sigma_0=400, N=20, B=10, flaws_in="volume")
        >>> disc = wb.Component.example()
        >>> round(disc.failure_probability(ceramic, load_factor=2), 3)
        0.08
        """
        return self._value(
            "failure_probability", material, load_factor=load_factor, time=time, **how
        )

    def allowable_load_factor(
        self, material: Materials, *, probability: Numeric, time: Numeric = None, **how: Any
    ) -> Numeric:
        """The load factor at which the component just reaches the failure probability.

        Parameters
        ----------
        material : Material, or a list or dict of them
            A list holds concurrent flaw populations, and a dict gives each region its own.
        probability : float or array
            The accepted failure probability, between 0 and 1.
        time : float or array, optional
            In s. Without it the answer is for fracture on loading, or in one pass of a history.
        **how
            The model, the load and so on, as listed for `Component`.

        Returns
        -------
        float or array
            The estimate: design with the bound that `answer` gives.

        Raises
        ------
        InputError
            If a value is out of range, or the component lacks the place in which the flaws lie.
        NoEstimateError
            If the material lacks a parameter that the question needs.

        Examples
        --------
        >>> import workbench as wb
        >>> ceramic = wb.Material(m=10, sigma_0=400, N=20, B=10, flaws_in="volume")
        >>> disc = wb.Component.example()
        >>> round(disc.allowable_load_factor(ceramic, probability=1e-3), 2)
        1.29
        """
        given = {"probability": probability, "time": time}
        return self._value("allowable_load_factor", material, **given, **how)

    def life(
        self, material: Materials, *, probability: Numeric, load_factor: Numeric = 1.0, **how: Any
    ) -> Numeric:
        """The time until the failure probability is reached.

        Parameters
        ----------
        material : Material, or a list or dict of them
            A list holds concurrent flaw populations, and a dict gives each region its own.
        probability : float or array
            The accepted failure probability, between 0 and 1.
        load_factor : float or array
            Multiplies all stresses.
        **how
            The model, the load and so on, as listed for `Component`.

        Returns
        -------
        float or array
            In s; or with `unit="cycles"` or `unit="repeats"`, in those.

        Raises
        ------
        InputError
            If a value is out of range, or the component lacks the place in which the flaws lie.
        NoEstimateError
            If the material lacks a parameter that the question needs.

        Examples
        --------
        >>> import workbench as wb
        >>> ceramic = wb.Material(m=10, sigma_0=400, N=20, B=10, flaws_in="volume")
        >>> disc = wb.Component.example()
        >>> round(disc.life(ceramic, probability=1e-3, load_factor=0.6) / 3600)  # hours
        1
        """
        return self._value(
            "life", material, probability=probability, load_factor=load_factor, **how
        )

    def risk_map(self, material: Materials, **how: Any) -> pd.DataFrame:
        """Each element's share of the risk, greatest first.

        Parameters
        ----------
        material : Material, or a list or dict of them
            A list holds concurrent flaw populations, and a dict gives each region its own.
        **how
            The keywords of `failure_probability`, as single numbers.

        Returns
        -------
        DataFrame
            One row an element. With `proof`, the shares are those of the survivors, and `unproven`
            is the part of an element's risk that the test leaves: near 1 where it does not protect.

        Raises
        ------
        InputError
            If the risk is zero, or fracture is certain.

        Examples
        --------
        >>> import workbench as wb
        >>> ceramic = wb.Material(m=10, sigma_0=400, N=20, B=10, flaws_in="volume")
        >>> disc = wb.Component.example()
        >>> round(float(disc.risk_map(ceramic)["share"].sum()), 6)
        1.0
        """
        if any(np.ndim(how.get(name, 0)) for name in _NUMBERS):
            raise InputError("A map is for one load factor and one time.")
        if not (maps := self.maps(material, **how)):
            raise InputError("There is no risk to map: it is zero, or fracture is certain.")
        frames = [_frame(each, how.get("load_factor", 1.0)) for each in maps]
        return pd.concat(frames).sort_values("share", ascending=False, ignore_index=True)

    def maps(self, material: Materials, asked: Question | None = None, **how: Any) -> list[RiskMap]:
        """Internal: those of the failure probability with these keywords, if it was `asked`."""
        stress = how.get("load_factor", 1.0) * self._per_factor(how)
        progress = how.get("progress", unobserved)

        def risks(own: Question | None, **changed: Any) -> dict[str, Floats]:
            own = own or self.ask("failure_probability", material, **how | changed)
            return piece_risks(self.part, own.duty, stress, own.duty.time, progress)

        untested = None if how.get("proof") is None else risks(None, proof=None)
        return risk_maps(self.part, risks(asked), untested)

    def answer(
        self,
        question: str,
        material: Materials,
        /,
        *,
        confidence: float = 0.95,
        kind: str | None = None,
        seed: int = 0,
        **given: Any,
    ) -> Answer:
        """The answer to a design question, with its confidence bound and its findings.

        Parameters
        ----------
        question : {"failure_probability", "allowable_load_factor", "life"}
            The method that is asked.
        material : Material, or a list or dict of them
            A list holds concurrent flaw populations, and a dict gives each region its own.
        confidence : float
            Of the one-sided bound, between 0.5 and 1.
        kind, seed
            As for `Fit.intervals`.
        **given
            The arguments of that method, as single numbers.

        Returns
        -------
        Answer
            It has a bound only if the material was fitted.

        Raises
        ------
        InputError
            If a value is out of range, or the component lacks the place in which the flaws lie.
        NoEstimateError
            If the material lacks a parameter that the question needs.

        Examples
        --------
        >>> import workbench as wb
        >>> ceramic = wb.Material(m=10, sigma_0=400, N=20, B=10, flaws_in="volume")
        >>> disc = wb.Component.example()
        >>> round(disc.answer("allowable_load_factor", ceramic, probability=1e-3).value, 2)
        1.29
        """
        if any(np.ndim(given.get(name, 0)) for name in _NUMBERS):
            raise InputError("An answer with a bound is for single values. Ask for each in turn.")
        asked = self.ask(question, material, **given)
        answer = answered(asked, confidence, kind, seed)
        stress = given.get("load_factor", 1.0) * self._per_factor(given)
        stress, time = answered_at(asked, question, stress)
        # Over unlimited time, or none, the risk still lies where the stress is.
        time = None if time is None else float(np.clip(time, 1e-30, 1e30))
        maps = risk_maps(self.part, piece_risks(self.part, asked.duty, stress, time))
        of_mesh = [each.finding for each in maps]
        of_mesh.append(self.mesh_finding(material, asked.duty, stress, time, given))
        read = (Finding("component-reading", "info", note) for note in self.notes)
        found = gravest_first([*filter(None, of_mesh), *answer.findings, *read])
        return replace(answer, findings=found)

    def mesh_finding(
        self,
        material: Materials,
        duty: Duty,
        stress: float,
        time: Numeric,
        given: Mapping[str, Any],
    ) -> Finding | None:
        """Internal: the mesh's error in the risk of new parts, at this peak stress and time."""
        residual = given.get("residual")
        if not (self._rival and 0 < stress < np.inf) or (residual and not residual._rival):
            return None
        how = {k: v for k, v in given.items() if k not in (*_NUMBERS, "unit", "proof")}
        how["load_factor"] = stress / self._per_factor(given)
        if time is not None:
            counted_in = isinstance(duty.load, CyclicLoad) and duty.load.frequency is None
            is_ramp_at_rate = getattr(duty.load, "rate", None)
            how |= {} if is_ramp_at_rate else {"cycles" if counted_in else "time": time}
        other, is_mean = self._rival
        if duty.is_of_survivors:
            own = self.ask("failure_probability", material, **how).estimate
        else:
            with np.errstate(all="ignore"):
                own = duty.log_risk(stress, time)
        how["residual"] = residual and residual._rival[0]
        theirs = other.ask("failure_probability", material, **how).estimate
        nodal, mean = map(float, (own, theirs) if is_mean else (theirs, own))
        return mesh_error(nodal, mean, float(duty.flaws[0].model.m), is_mean)

    def ask(
        self,
        sought: str,
        material: Materials,
        *,
        copies: float = 1.0,
        progress: Progress = unobserved,
        **given: Any,
    ) -> Question:
        """Internal: the engine's question."""
        if sought not in _QUESTIONS:
            raise InputError(
                f"There is no question {sought!r}. Ask for {listed(_QUESTIONS, 'or')}."
            )
        given = {key: value for key, value in given.items() if value is not None}
        for key in given:
            if key in _IDLE.get(sought, ()) or key not in _KEYWORDS:
                raise InputError(f"{sought} of a component takes no {key!r}.")
        given["size_ratio"] = single("copies", copies)
        return question_of(self.part, sought, material, given, progress)

    def _value(self, sought: str, material: Materials, **given: Any) -> Numeric:
        try:
            return plain_value(self.ask(sought, material, **given))
        except OneCaseAtATimeError:
            numbers = {name: given[name] for name in _NUMBERS if given.get(name) is not None}
        found = np.empty(common_shape(**numbers))
        for at in np.ndindex(found.shape):
            case: dict[str, Any] = {
                name: np.broadcast_to(each, found.shape)[at] for name, each in numbers.items()
            }
            found[at] = plain_value(self.ask(sought, material, **given | case))
        return found

    @cached_property
    def _steps(self) -> dict[tuple[int, ...], "Component"]:
        return {}

    @cached_property
    def _rival(self) -> "tuple[Component, bool] | None":
        """The same mesh with the other kind of stresses, and whether those are the cells' means."""
        pairs = {at: each.nodal_and_mean() for at, each in self.elements.items()}
        known = {at: pair for at, pair in pairs.items() if pair is not None}
        if len(known) < len(pairs):
            return None
        is_mean = all(pair[0] is self.elements[at] for at, pair in known.items())
        return Component(self.name, {at: pair[is_mean] for at, pair in known.items()}), is_mean

    def _per_factor(self, given: Mapping[str, Any]) -> float:
        """The peak stress at the load factor 1, which multiplies the values of a history."""
        load = given.get("load")
        return self.part.peak * (load.peak if isinstance(load, RepeatedLoad) else 1.0)

    @cached_property
    def part(self) -> MeshPart:
        """Internal: its elements, as the engine takes a part."""
        return MeshPart(self.name, self.elements)

    @property
    def sizes(self) -> str:
        """Internal: its volume and its area, in words."""
        return listed(
            f"{digits.number(each.size)} {SIZE_UNITS[at]} in {counted(each.count, 'element')}"
            for at, each in self.elements.items()
        )

    def __repr__(self) -> str:
        return (
            f"Component({self.name!r}: {self.sizes}, up to {digits.number(self.peak_stress)} MPa)"
        )


def _frame(found: RiskMap, factor: float) -> pd.DataFrame:
    place = {} if found.position is None else dict(zip("xyz", found.position.T, strict=True))
    columns = {"element": found.number, "flaws_in": found.flaws_in, "share": found.share}
    columns |= {} if found.unproven is None else {"unproven": found.unproven}
    return pd.DataFrame(columns | {"size": found.size, "stress": found.stress * factor} | place)


@cache
def _example(name: str) -> Component:
    own = EXAMPLE_PARTS[name]
    return Component(
        own.title, Component.read(DATA / own.file, **own.reading).elements, (own.note,)
    )
