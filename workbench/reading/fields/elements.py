"""Finite-element results as plain arrays, in mm and MPa."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.errors import InputError
from workbench.model.arrays import Floats, Integers, Mask
from workbench.model.multiaxial import StressField
from workbench.model.tensors import as_matrices, largest_principal, principal_values
from workbench.reading.units import find_unit

TENSOR = ("xx", "yy", "zz", "xy", "yz", "xz")
PRINCIPAL = ("s1", "s2", "s3")
SIZE_NAMES = {"volume": "volume", "surface": "area"}
ONE_STRESS = (
    "Each element counts at its mean stress. Where the stress is steep, as in bending, that "
    "understates the risk: check with a finer mesh."
)
_AT_ONCE = 100_000

Singles = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Skin:
    """The outer faces of a mesh as triangles, for a picture. A 2D model has its own flat cells.

    `points` are in mm, and each row of `triangles` names three, anticlockwise from outside. For
    each triangle, `number` is its element, `face` matches `Elements.cell` of a solid's surface,
    and `is_cut` says that it lies in a plane of symmetry, and so has no surface pieces.
    """

    points: Singles
    triangles: Integers
    number: Integers
    face: Integers
    is_cut: Mask


@dataclass(frozen=True, eq=False)
class Elements:
    """Pieces of the volume or of the surface, each under one stress at a time.

    All but `field` and `number` are optional, and None where the source does not give them.

    Attributes
    ----------
    field : StressField
        Each piece's size in mm³ or mm², and its principal stresses in MPa. In a history they are
        those of the piece's own worst step. That is an envelope and no load: see `check_one_step`.
        On the edges of a 2D model in one step they are all three, as in a table.
    number : (pieces,)
        The element. Pieces with the same number are its integration points.
    position : (pieces, 3)
        In mm.
    times : (steps,)
        In s, never falling. None for one step, and for steps without times, such as load cases.
    tensor : (steps, pieces, 6 or 3), float32
        In MPa, also for a single step. A volume has the components of `TENSOR` in the file's
        axes. A surface has 11, 22 and 12 in its `frame`; one from a table has no frame, and
        keeps all six. Tensors of one piece can be added and
        interpolated; `principal_stresses` takes either kind. The pieces are placed by the
        stresses that are read, so fields that are to be added must be read together, as steps.
    frame : (pieces, 2, 3), float32
        Two unit vectors in the surface, the same for all steps. See `in_frame`.
    temperature : (steps, pieces), float32
        In °C.
    region, region_names : (pieces,) and a tuple
        Each piece lies in `region_names[region]`: its material if the file says, else its first
        element set or block, else "".
    cell : (pieces,)
        Equal for the pieces of one cell, or of one face. Only where stresses came at the nodes.
    smoothed : Elements
        Only where stresses came for each cell: the same part with them averaged at the nodes.
    skin : Skin
        The same for the volume and the surface.
    """

    field: StressField
    number: Integers
    position: Floats | None = None
    _: KW_ONLY
    times: Floats | None = None
    tensor: Singles | None = None
    frame: Singles | None = None
    temperature: Singles | None = None
    region: Integers | None = None
    region_names: tuple[str, ...] = ()
    cell: Integers | None = None
    smoothed: "Elements | None" = None
    skin: Skin | None = None

    def __post_init__(self) -> None:
        principal, count = self.field.principal, self.number.size
        sound = (
            count > 0
            and self.field.size.shape == (count,)
            and principal.shape in [(count, columns) for columns in (1, 2, 3)]
            and (self.position is None or self.position.shape == (count, 3))
            and (self.tensor is None or self.tensor.shape[1:] in [(count, 3), (count, 6)])
            and (self.times is None or self.times.shape == (self.step_count,))
            and (self.temperature is None or self.temperature.shape == (self.step_count, count))
        )
        arrays = (principal, self.field.size, self.position)
        if not sound or not all(a is None or np.isfinite(a).all() for a in arrays):
            raise InputError("A stress, a size or a position of the component is missing.")
        if self.field.size.min() < 0:
            raise InputError("An element of the component has a negative size.")

    @property
    def step_count(self) -> int:
        return 1 if self.tensor is None else len(self.tensor)

    def nodal_and_mean(self) -> "tuple[Elements, Elements] | None":
        """This part with stresses that vary within each cell, and with one mean stress for each.

        The two risks meet as the mesh is refined, so their gap measures its error. In a very
        large mesh only the cells under a high and steep stress differ. None without a mesh, and
        for principal stresses, which cannot be averaged.
        """
        if self.smoothed is not None:
            return self.smoothed, self
        if self.cell is None or self.tensor is None:
            return None
        _, first, owner = np.unique(self.cell, return_index=True, return_inverse=True)
        size = np.bincount(owner, self.field.size).astype(float)
        share = self.field.size / np.where(size > 0, size, 1.0)[owner]

        def mean(rows: np.ndarray) -> Any:
            columns = [np.bincount(owner, share * column) for column in rows.T]
            return np.column_stack(columns).astype(rows.dtype)

        tensor = np.empty((self.step_count, size.size, self.tensor.shape[2]), np.float32)
        for at, step in enumerate(self.tensor):
            tensor[at] = mean(step)
        return self, replace(
            self,
            field=StressField(worst_principal(tensor), size),
            number=self.number[first],
            position=None if self.position is None else mean(self.position),
            tensor=tensor,
            frame=None if self.frame is None else self.frame[first],
            temperature=None if self.temperature is None else mean(self.temperature.T).T,
            region=None if self.region is None else self.region[first],
            cell=None,
        )

    def of_steps(self, steps: list[int]) -> "Elements":
        """The same pieces in some of their steps, which must rise."""
        if self.tensor is None or self.step_count == 1:
            return self
        return replace(
            self,
            field=StressField(worst_principal(self.tensor[steps]), self.field.size),
            times=None if self.times is None or len(steps) == 1 else self.times[steps],
            tensor=self.tensor[steps],
            temperature=None if self.temperature is None else self.temperature[steps],
            smoothed=self.smoothed and self.smoothed.of_steps(steps),
        )

    @cached_property
    def count(self) -> int:
        # `np.unique` hashes, which is many times slower where most values differ.
        ordered = np.sort(self.number)
        return int(np.count_nonzero(np.diff(ordered, prepend=ordered[:1] - 1)))

    @cached_property
    def size(self) -> float:
        return float(self.field.size.sum())

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The least and the greatest principal stress."""
        principal = self.field.principal[self.field.size > 0]
        return float(principal.min(initial=0.0)), float(principal.max(initial=0.0))

    @cached_property
    def share_in_tension(self) -> float:
        return float(self.field.size @ (self.field.principal.max(axis=1) > 0)) / (self.size or 1.0)


def check_one_step(name: str, elements: Mapping[str, Elements]) -> None:
    """For whatever takes `Elements.field` as the whole load, which it is not in a history."""
    if any(each.step_count > 1 for each in elements.values()):
        raise InputError(
            f"{name} holds a history of several steps, and this question is for one set of "
            "stresses. Ask the component itself, or take one step with component.step(-1)."
        )


def principal_stresses(tensor: Floats) -> Floats:
    """One row for each row of six components, or of the three in a surface."""
    if tensor.shape[1] == 3:
        return _without_rounding(np.column_stack(principal_values(tensor)))
    starts = range(0, len(tensor), _AT_ONCE)
    found: Floats = np.concatenate(
        [np.linalg.eigvalsh(as_matrices(tensor[i : i + _AT_ONCE])) for i in starts]
    )
    return _without_rounding(found)


def worst_principal(history: Singles) -> Floats:
    """Each piece's principal stresses in the step in which its largest one is greatest."""
    worst, greatest = history[0].astype(float), largest_principal(history[0])
    for step in history[1:]:
        worse = (largest := largest_principal(step)) > greatest
        worst[worse], greatest[worse] = step[worse], largest[worse]
    return principal_stresses(worst)


def in_frame(tensor: Floats, frame: np.ndarray) -> Floats:
    """From rows of six components to 11, 22 and 12 along each piece's two unit vectors."""
    found = (frame @ as_matrices(tensor) @ frame.swapaxes(1, 2))[:, (0, 1, 0), (0, 1, 1)]
    found[np.abs(found) < 1e-13 * np.abs(tensor).max(axis=-1, keepdims=True)] = 0.0
    return found


def _without_rounding(principal: Floats) -> Floats:
    """Rounding must not put a compressed element in tension."""
    principal[np.abs(principal) < 1e-13 * np.abs(principal).max(axis=1, keepdims=True)] = 0.0
    return principal


def unit_factor(unit: object, kind: str) -> float:
    """What turns `unit` into "mm" or "MPa"."""
    if isinstance(unit, str) and (found := find_unit(unit, kind)):
        return found.factor
    what, usual = ("length", "mm, m or in") if kind == "mm" else ("stress", "MPa, Pa or psi")
    if unit is None:
        raise InputError(
            f"The unit of {what} is not stated, and is never guessed. Give {what}_unit, such as "
            f"{usual}."
        )
    raise InputError(f"{unit!r} is not a unit of {what}. Use one such as {usual}.")
