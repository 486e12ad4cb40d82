"""The crack-velocity law behind N and B, from measured velocities or by conversion.

    v = A_relative (K/K_Ic)^N = A_absolute K^N,   K = Y σ √a
    B = 2 K_Ic² / (A_relative Y² (N-2)) = 2 K_Ic^(2-N) / (A_absolute Y² (N-2))

(Grutzik et al.; NASA TM-4699, eq. 5.) K is in MPa·√m and v in m/s, and Y holds any √π.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from scipy.special import stdtr, stdtrit

from workbench import digits
from workbench.errors import InputError, NoEstimateError
from workbench.estimation.result import checked_confidence
from workbench.model.arrays import Floats, Numeric
from workbench.options import as_number

_FAR_OFF = math.log(6.0)  # of one velocity from the line
_CURVED = 0.01  # the p-value of a quadratic term below which a line is in doubt


@dataclass(frozen=True, eq=False, repr=False)
class VelocityLaw:
    """A power law of crack velocity. Made by `velocity_law` and `fit_velocities`.

    Attributes
    ----------
    N, A_relative, A_absolute, B, toughness, Y : float or None
        As for `velocity_law`. A value that needs a missing K_Ic or Y is None.
    intervals : mapping
        (low, high) by name, if the law was fitted.
    warnings : tuple of str
        Doubts about the fitted points.
    """

    N: float
    log_A: float  # of A_absolute, which alone can overflow
    toughness: float | None = None
    Y: float | None = None
    intervals: Mapping[str, digits.Limits] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    Q: float | None = None  # Walker's exponent of 1 - R; N, as for Paris, if None

    @classmethod
    def of_B(cls, N: Numeric, log_B: Numeric, toughness: float, Y: float) -> Self:
        """Internal: unchecked, and for arrays too."""
        log_relative = _log_product(N, toughness, Y) - log_B
        return cls(N, log_relative - N * math.log(toughness), toughness, Y)

    @property
    def A_absolute(self) -> float:
        """A of v = A K^N: the velocity in m/s at 1 MPa·√m."""
        return _exp(self.log_A)

    @property
    def A_relative(self) -> float | None:
        """A of v = A (K/K_Ic)^N: the velocity in m/s at K_Ic."""
        return None if self.toughness is None else float(self.velocity(self.toughness))

    @property
    def B(self) -> float | None:
        """In MPa²·s; in MPa²·cycle if v is in m a cycle."""
        if self.toughness is None or self.Y is None:
            return None
        log_relative = self.log_A + self.N * math.log(self.toughness)
        return _exp(_log_product(self.N, self.toughness, self.Y) - log_relative)

    def velocity(self, K: Numeric, ratio: float = 0.0) -> Numeric:
        """The crack velocity at a stress intensity.

        Parameters
        ----------
        K : float or array
            In MPa·√m; for a cyclic law, its peak.
        ratio : float
            R, for a cyclic law.

        Returns
        -------
        float or array
            In m/s, or in m a cycle.

        Raises
        ------
        InputError
            If K is not positive, or R is not below 1.

        Examples
        --------
        >>> import workbench as wb
        >>> law = wb.velocity_law(N=24, A_relative=0.325, toughness=0.75, Y=1.985)
        >>> print(f"{law.velocity(0.4):.1e}")
        9.1e-08
        """
        if (ratio := as_number("ratio", ratio)) >= 1:
            raise InputError(f"The stress ratio R must be below 1, not {ratio:g}.")
        log_range = (self.N if self.Q is None else self.Q) * math.log1p(-ratio)
        with np.errstate(over="ignore"):
            return np.exp(self.log_A + log_range + self.N * np.log(_positive_array("K", K)))

    def __repr__(self) -> str:
        values = {name: getattr(self, name) for name in ("N", "A_relative", "A_absolute", "B")}
        shown = (f"{name}={value:.5g}" for name, value in values.items() if value is not None)
        return f"VelocityLaw({', '.join(shown)})"


def velocity_law(
    *,
    N: float,
    B: float | None = None,
    A_relative: float | None = None,
    A_absolute: float | None = None,
    toughness: float,
    Y: float,
    Q: float | None = None,
) -> VelocityLaw:
    """Convert between B and the velocity coefficient A. Give one of the three forms.

    Parameters
    ----------
    N : float
        The exponent, above 2.
    B : float, optional
        In MPa²·s; or in MPa²·cycle, for da/dn = A K^N (1-R)^Q (NASA TM-4699, eq. 31).
    A_relative : float, optional
        Of v = A (K/K_Ic)^N, in m/s.
    A_absolute : float, optional
        Of v = A K^N, with v in m/s and K in MPa·√m.
    toughness : float
        K_Ic in MPa·√m.
    Y : float
        Of K = Yσ√a, so with any √π inside it.
    Q : float, optional
        Walker's exponent; by default N, as in the Paris law.

    Returns
    -------
    VelocityLaw
        It has all three forms.

    Raises
    ------
    InputError
        If not exactly one form is given, or a value is out of range.

    Examples
    --------
    >>> import workbench as wb
    >>> round(wb.velocity_law(N=24, A_relative=0.325, toughness=0.75, Y=1.985).B, 4)
    0.0399
    """
    offered = {"B": B, "A_relative": A_relative, "A_absolute": A_absolute}
    given = {name: value for name, value in offered.items() if value is not None}
    if len(given) != 1:
        raise InputError("Give exactly one of B, A_relative and A_absolute.")
    if (N := as_number("N", N)) <= 2:
        raise InputError(f"N must be above 2, not {N:g}.")
    toughness, Y = _positive("toughness", toughness), _positive("Y", Y)
    ((name, value),) = given.items()
    log_value = math.log(_positive(name, value))
    Q = None if Q is None else as_number("Q", Q)
    if name == "B":
        return replace(VelocityLaw.of_B(N, log_value, toughness, Y), Q=Q)
    if name == "A_relative":
        log_value -= N * math.log(toughness)
    return VelocityLaw(N, log_value, toughness, Y, Q=Q)


def fit_velocities(
    K: Any,
    v: Any,
    *,
    toughness: float | None = None,
    Y: float | None = None,
    confidence: float = 0.9,
) -> VelocityLaw:
    """Fit the power law to measured crack velocities, by least squares of ln v on ln K.

    Parameters
    ----------
    K, v : array
        Stress intensities in MPa·√m, and velocities in m/s. Give only region I, the straight part
        at low velocities.
    toughness : float, optional
        K_Ic in MPa·√m. `A_relative` and `B` need it.
    Y : float, optional
        Of K = Yσ√a. `B` needs it.
    confidence : float
        Of the two-sided intervals, which are Student's; that of B is linearised.

    Returns
    -------
    VelocityLaw

    Raises
    ------
    InputError
        If a value is not positive, or the lengths differ.
    NoEstimateError
        If there are under three points, or they give N ≤ 2.

    Examples
    --------
    >>> import workbench as wb
    >>> round(wb.fit_velocities([0.35, 0.40, 0.45, 0.50], [4e-9, 8e-8, 1.7e-6, 1.9e-5]).N, 1)
    23.9
    """
    K, v = _positive_array("K", K), _positive_array("v", v)
    toughness = None if toughness is None else _positive("toughness", toughness)
    Y = None if Y is None else _positive("Y", Y)
    if K.ndim != 1 or K.shape != v.shape:
        raise InputError(f"Give one v for each K, in two lists: these have {K.size} and {v.size}.")
    if K.size < 3 or np.ptp(K) <= 1e-9 * K.max():
        raise NoEstimateError("A velocity law needs three or more points, at more than one K.")
    x, y = np.log(K), np.log(v)
    centre, dx = x.mean(), x - x.mean()
    N = float(dx @ y / (dx @ dx))
    if N <= 2:
        raise NoEstimateError(
            f"These velocities give N = {N:.3g}, and the law needs more than 2. Check that K comes "
            "first and v second, and keep only the steep part at low velocities."
        )
    residuals = y - y.mean() - N * dx
    law = VelocityLaw(N, float(y.mean() - N * centre), toughness, Y)
    reach = stdtrit(K.size - 2, (1 + checked_confidence(confidence)) / 2)
    reach *= math.sqrt(residuals @ residuals / (K.size - 2))

    def around(value: float | None, lever: float) -> tuple[float, float] | None:
        """Of a value whose logarithm moves with the line's height, and `lever` times its slope."""
        factor = _exp(reach * math.sqrt(1 / K.size + lever**2 / (dx @ dx)))
        return None if value is None else (value / factor, value * factor)

    half, to_toughness = float(reach / math.sqrt(dx @ dx)), math.log(toughness or 1.0) - centre
    limits = {
        "N": (N - half, N + half),
        "A_relative": around(law.A_relative, to_toughness),
        "A_absolute": around(law.A_absolute, -centre),
        "B": around(law.B, to_toughness + 1 / (N - 2)),
    }
    return replace(
        law,
        intervals={name: ends for name, ends in limits.items() if ends},
        warnings=_doubts(K, dx, residuals, toughness),
    )


def _doubts(K: Floats, dx: Floats, residuals: Floats, toughness: float | None) -> tuple[str, ...]:
    doubts = []
    if toughness is not None and K.max() > toughness:
        doubts.append(
            f"K reaches {digits.number(K.max())} MPa·√m, above K_Ic. Check K_Ic and the units."
        )
    bent = np.abs(residuals).max() > _FAR_OFF  # a plateau between two steep parts has no one bend
    if K.size > 4 and np.unique(K).size > 2 and residuals @ residuals > 1e-12:
        square = dx**2 - (dx**2).mean() - dx * (dx**3).sum() / (dx @ dx)
        explained = (square @ residuals) ** 2 / (square @ square)
        left = max(residuals @ residuals - explained, 1e-300) / (K.size - 3)
        bent |= 2 * stdtr(K.size - 3, -math.sqrt(explained / left)) < _CURVED
    if bent:
        doubts.append(
            "The velocities do not lie on one straight line in logarithms. They may reach the "
            "threshold, or the plateau of region II. Narrow the range of K to region I."
        )
    return tuple(doubts)


def _log_product(N: float, toughness: float, Y: float) -> float:
    """ln(B·A_relative)."""
    return np.log(2 / (N - 2)) + 2 * math.log(toughness / Y)


def _exp(value: float) -> float:
    return math.exp(value) if value < 709 else math.inf


def _positive(name: str, value: Any) -> float:
    if (number := as_number(name, value)) <= 0:
        raise InputError(f"{name} must be above 0, not {number:g}.")
    return number


def _positive_array(name: str, values: Any) -> Floats:
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers.") from None
    if (bad := ~((numbers > 0) & (numbers < np.inf))).any():
        place = f" (point {bad.argmax() + 1})" if bad.ndim else ""
        raise InputError(f"Each {name} must be above 0, not {numbers[bad][0]:g}{place}.")
    return numbers
