"""Unlike gauge lengths or spans with no geometry. Longer ones are weaker, so pooling lowers m."""

import numpy as np
import pandas as pd

from workbench.estimation.choices import Choices
from workbench.estimation.selection.sizes import has_no_geometry
from workbench.findings import Finding, UnsettledError
from workbench.model.arrays import Floats, Mask
from workbench.reading.arrays import Columns

POOLED = Finding(
    "lengths-pooled",
    "blocks",
    "Unlike gauge lengths are pooled with no scaling, so m comes out too low.",
    "Choose a geometry, which scales by length.",
)
"""Among a table's findings, it records that its lengths are to be pooled as they are."""
_SPANS_POOLED = Finding(
    "spans-pooled",
    "blocks",
    "Unlike spans are pooled with no scaling, so m comes out too low.",
    "Choose a geometry, which scales by span.",
)


def with_lengths_pooled(table: pd.DataFrame) -> pd.DataFrame:
    """The table, marked so that it is fitted unasked, if its gauge lengths are unlike."""
    found = table.attrs.get("findings", ())
    if POOLED in found or "length" not in table or not _are_unlike(table["length"].to_numpy()):
        return table
    marked = table.copy(deep=False)
    marked.attrs["findings"] = (*found, POOLED)
    return marked


def table_findings(columns: Columns, used: Mask, choices: Choices) -> tuple[Finding, ...]:
    """Those of the table that hold for these rows. Raises if nobody chose to pool the lengths."""
    found = tuple(columns.table.attrs.get("findings", ()))
    if _unlike_in_a_group(columns, "span", used, choices) is not None:
        found = (*found, _SPANS_POOLED)
    if (lengths := _unlike_in_a_group(columns, "length", used, choices)) is None:
        return tuple(each for each in found if each != POOLED)
    if POOLED not in found:
        raise _question(lengths.min(), lengths.max())
    return found


def _unlike_in_a_group(columns: Columns, name: str, used: Mask, choices: Choices) -> Floats | None:
    """The values of this dimension in the first group where they are unlike, and not scaled."""
    if name not in columns or not has_no_geometry(columns, choices):
        return None
    values, groups = columns.numbers(name), columns.labels("group")[0]
    each = (values[used & (groups == group) & (values > 0)] for group in np.unique(groups[used]))
    return next(filter(_are_unlike, each), None)


def _are_unlike(lengths: np.ndarray) -> bool:
    lengths = lengths[lengths > 0]
    return bool(lengths.size and lengths.max() >= 2 * lengths.min())


def _question(least: float, most: float) -> UnsettledError:
    message = (
        f"The gauge length runs from {least:g} to {most:g} mm, and longer specimens are weaker."
    )
    return UnsettledError(
        Finding("lengths-unlike", "blocks", message, POOLED.remedy),
        "To scale by length, choose a geometry, such as round-tension:diameter=0.01 (--geometry). "
        "To pool them as they are, read the file with that column unused (ignore=, --ignore).",
    )
