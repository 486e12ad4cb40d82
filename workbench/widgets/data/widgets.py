"""The controls of the Data panel that the kit has no form for, and their style."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import traitlets

from workbench.reading.account import ColumnUse
from workbench.reading.headers import KINDS
from workbench.reading.options import NAMES
from workbench.reading.units import OFFERED
from workbench.widgets.kit.internals import internal_script
from workbench.widgets.kit.style import Markup, Scripted, markup

_STATIC = Path(__file__).parent / "static"
# A server drops the connection, in silence, at a message of 10 MiB.
MOST_PASTED_BYTES = 4 * 10**6


def _static(name: str) -> str:
    return (_STATIC / name).read_text(encoding="utf-8")


def stylesheet() -> Markup:
    return markup(f"<style>{_static('data.css')}</style>", "bw-hidden")


class GridKeys(Scripted):
    """Lets any character start the edit of a cell. It shows nothing."""

    _esm = _static("typing.js")


class GridTheme(Scripted):
    """Repaints the grid with this model id when the theme is switched. It shows nothing."""

    _esm = internal_script("grid_theme.js")
    grid = traitlets.Unicode().tag(sync=True)


class PasteBox(Scripted):
    """Reports its text as it changes. Too long a text is refused in the browser."""

    _esm = _static("paste.js")
    most_bytes = traitlets.Int(MOST_PASTED_BYTES).tag(sync=True)

    def __init__(self, on_text: Callable[[str], object]) -> None:
        super().__init__()
        self.on_msg(lambda _widget, message, _buffers: on_text(message["text"]))


class SheetView(Scripted):
    """The file's own cells, marked with their use, and a menu on each row to correct it."""

    _esm = _static("sheet.js")
    sheets = traitlets.List(traitlets.Dict()).tag(sync=True)

    def __init__(self, on_correction: Callable[[int, int, str], object]) -> None:
        """`on_correction(position of the sheet, row, "header" or "skip" or "keep")`."""
        super().__init__()
        self.on_msg(lambda _widget, m, _buffers: on_correction(m["sheet"], m["row"], m["action"]))

    def show(self, sheets: list[dict[str, Any]]) -> None:
        self.sheets = sheets
        self.send({})


class ColumnChooser(Scripted):
    """A line for each column of the file, with what it is read as, and in what unit."""

    _esm = _static("columns.js")
    names = traitlets.List(traitlets.Unicode(), default_value=list(NAMES)).tag(sync=True)
    columns = traitlets.List(traitlets.Dict()).tag(sync=True)

    def __init__(self, on_choice: Callable[[str, str, str], object]) -> None:
        """`on_choice(header, "name" or "unit", value)`."""
        super().__init__()
        self.on_msg(lambda _widget, m, _buffers: on_choice(m["header"], m["what"], m["value"]))

    def show(self, uses: Sequence[ColumnUse]) -> None:
        self.columns = [_described(use) for use in uses]
        # The state may be as it was, while the browser shows a choice that was refused.
        self.send({})


def _described(use: ColumnUse) -> dict[str, Any]:
    offered = OFFERED.get(KINDS.get(use.name, ""), ())
    return {
        "header": use.header,
        "examples": "  ·  ".join(use.examples),
        "name": use.name,
        "unit": use.unit,
        "units": list(dict.fromkeys((use.unit, *offered))) if offered else [],
        "assumed": use.unit_assumed,
    }
