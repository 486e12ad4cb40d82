"""The editable specimen table.

The browser holds one page of rows, as text. So a table of any length is as quick as a short one,
and what is typed is read by the same rules as a file.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from ipydatagrid import DataGrid
from ipywidgets import Layout

from workbench.errors import InputError
from workbench.reading import editing
from workbench.reading.blocks.block import distinct
from workbench.reading.schema import COLUMNS
from workbench.widgets.data import cells
from workbench.widgets.data.widgets import GridKeys, GridTheme, stylesheet
from workbench.widgets.kit.form import Choice, Form, Integer, Toggle
from workbench.widgets.kit.internals import GRID_ROWS, GRID_TRANSFORMS
from workbench.widgets.kit.message import Message, guarded
from workbench.widgets.kit.style import button, column, markup, row
from workbench.widgets.store import Store

PAGE_ROWS = 1000
_ALWAYS_SHOWN = ("flaw", "outcome", "excluded")
_MOST_PATCHED_CELLS = 20
_INDEX = "row"
_FROM_LOAD = "stress from load [MPa]"
_HINT = (
    "Double-click a cell, or just type, to edit it. A value may carry a unit (0.35 GPa) or mark a "
    "run-out (&gt;1e6). Picked rows light up in the charts."
)


class SpecimenTable:
    def __init__(self, store: Store, in_sight: Callable[[], bool]) -> None:
        self._store = store
        self._settings: dict[str, Any] = {
            "sort": None,
            "descending": False,
            "only_picked": False,
            "page": 1,
            "new": None,
        }
        self._listed = np.arange(0)  # positions in the table, in the order shown
        self._rows = np.arange(0)  # those on this page
        self._names: list[str] = []
        self._texts = pd.DataFrame()
        self._drawn: tuple[object, ...] = ()
        self._selection: tuple[int, ...] = ()
        self._singled_out: tuple[int, ...] = ()
        self._is_drawing = False
        self._was_filtered = False
        # The browser reports each cell that we set as if the user had typed it.
        self._echoes: Counter[tuple[int, int, str]] = Counter()
        self.message = Message()
        self.form = Form(self._fields(), self._set)
        self.form.widget.add_class("bw-table-form")
        self.grid = DataGrid(
            pd.DataFrame({"stress": [""]}),
            editable=True,
            selection_mode="cell",
            base_row_size=22,
            base_column_header_size=26,
            layout=Layout(height="max(260px, 100vh - 200px)", width="100%", margin="0"),
        )
        self.grid.on_cell_change(self._on_cell_change)
        self.grid.observe(self._on_pick, "selections")
        self.grid.observe(self._on_filter, GRID_ROWS)
        self.grid.observe(self._sort_from_header, GRID_TRANSFORMS)
        self._count = markup("", "bw-data-title")
        self._delete = button("Delete picked rows", guarded(self.delete_picked, self.message))
        actions = [self._count, button("Add a row", guarded(self.add_row, self.message))]
        self.widget = column(
            [
                stylesheet(),
                GridKeys(),
                GridTheme(grid=self.grid.model_id),
                row([*actions, self._delete]),
                self.form.widget,
                self.message.widget,
                self.grid,
                markup(_HINT, "bw-data-hint"),
            ]
        )
        store.subscribe(lambda: self.refresh() if in_sight() else None, "study", "selection")

    def _fields(self) -> list[Any]:
        def absent(_: Any) -> list[Any]:
            return [(None, "Choose…"), *(name for name in COLUMNS if name not in self._names)]

        return [
            Choice("sort", "Sort by", lambda _: [(None, "row"), *self._store.study.table.columns]),
            Toggle("descending", "Descending", visible=lambda settings: settings["sort"]),
            Choice("new", "Add a column", absent),
            Integer(
                "page",
                "Page",
                minimum=1,
                unit=lambda _: f"of {self._pages():,}",
                visible=lambda _: self._pages() > 1,
            ),
            Toggle("only_picked", "Only picked rows"),
        ]

    def _pages(self) -> int:
        return max(1, -(-len(self._listed) // PAGE_ROWS))

    def _set(self, name: str, value: Any) -> None:
        if name != "new":
            if name == "only_picked":
                if value and not self._store.selection:
                    raise InputError("Pick rows here, or specimens in a chart, first.")
                self._singled_out = self._store.selection
            self._settings |= {"page": 1, name: value}
            self.refresh()
        elif value:
            self._edit(lambda table: editing.with_column(table, value))

    def _edit(self, change: Callable[[pd.DataFrame], pd.DataFrame]) -> None:
        self._store.edit(lambda study: study.with_table(change(study.table)))

    def type(self, position: int, name: str, text: str) -> None:
        """Enter `text` in a row of the table. A refused value is shown as it was."""
        try:
            if name == _FROM_LOAD and name not in self._store.study.table:
                raise InputError("This stress is computed. Edit the load or the geometry.")
            self._edit(lambda table: editing.with_cell(table, position, name, text))
        finally:
            self._drawn = ()
            self.refresh()

    def add_row(self) -> None:
        self._edit(editing.with_new_row)
        self._store.select([len(self._store.study.table) - 1])
        # The grid cannot be told to scroll, so in a long table the new row is shown on its own.
        if len(self._store.study.table) > 20:
            self._set("only_picked", True)

    def delete_picked(self) -> None:
        if not self._store.selection:
            raise InputError("Pick the rows to delete first.")
        self._edit(lambda table: editing.without_rows(table, self._store.selection))

    def refresh(self) -> None:
        table, selection, settings = self._store.study.table, self._store.selection, self._settings
        if settings["sort"] not in table:
            settings["sort"] = None
        is_new_pick = selection != self._selection
        self._selection = selection
        # Picking one of the rows that are listed on their own leaves the others in sight.
        if is_new_pick or not settings["only_picked"]:
            self._singled_out = selection
        settings["only_picked"] &= bool(self._singled_out) and self._singled_out[-1] < len(table)
        choices = self._store.study.choices  # the stresses follow the geometry
        drawn = (table, settings["sort"], settings["descending"], settings["only_picked"], choices)
        is_stale = not self._drawn or self._drawn[0] is not table or self._drawn[1:] != drawn[1:]
        if is_stale or (is_new_pick and settings["only_picked"]):
            self._listed = self._order(table)
        self._drawn = drawn
        page = min(settings["page"], self._pages())
        if is_new_pick and selection and not np.isin(self._rows, selection).any():
            page = int(np.isin(self._listed, selection).argmax()) // PAGE_ROWS + 1
        settings["page"] = page
        rows = self._listed[(page - 1) * PAGE_ROWS : page * PAGE_ROWS]
        if is_stale or not np.array_equal(rows, self._rows):
            self._draw(table, rows)
        self._light_up()
        self._show_counts()
        self.form.show(settings)

    def _show_counts(self) -> None:
        picked = len(self._selection)
        self._count.value = f"Specimen table: {len(self._store.study.table):,} rows" + (
            f", {picked:,} picked" if picked else ""
        )
        self._delete.disabled = not picked

    def _order(self, table: pd.DataFrame) -> np.ndarray:
        picked = self._settings["only_picked"]
        listed = np.array(self._singled_out) if picked else np.arange(len(table))
        if name := self._settings["sort"]:
            keys = table[name].iloc[listed].reset_index(drop=True)
            listed = listed[
                keys.sort_values(ascending=not self._settings["descending"], kind="stable").index
            ]
        return listed

    def _draw(self, table: pd.DataFrame, rows: np.ndarray) -> None:
        page = table.iloc[rows]
        for name in _ALWAYS_SHOWN:
            page = editing.with_column(page, name)
        names = sorted(page.columns, key=lambda name: name not in COLUMNS)
        stresses = cells.stresses_from_loads(self._store.results)
        if stresses is not None and _FROM_LOAD not in names:
            page = page.assign(**{_FROM_LOAD: stresses[rows]})
            names.insert(names.index("load") + 1, _FROM_LOAD)
        titles = distinct([_INDEX, "ipydguuid", *map(cells.title, names)])[2:]
        texts = pd.DataFrame(
            {title: cells.texts(page[name]) for title, name in zip(titles, names, strict=True)},
            index=pd.Index(rows + 1, name=_INDEX),
            dtype=object,
        )
        same_layout = names == self._names and np.array_equal(rows, self._rows)
        changed = np.argwhere(texts.to_numpy() != self._texts.to_numpy()) if same_layout else None
        self._is_drawing = True
        try:
            if changed is not None and len(changed) <= _MOST_PATCHED_CELLS:
                # New data would scroll the grid to its top.
                for at, across in changed.tolist():
                    self._echoes[at, across, texts.iat[at, across]] += 1
                    self.grid.set_cell_value_by_index(titles[across], at, texts.iat[at, across])
            else:
                self._echoes.clear()
                with self.grid.hold_sync():
                    self.grid.selections = []
                    self.grid.revert()
                    self.grid.data = texts
                    self.grid.column_widths = {title: _width(texts[title]) for title in titles}
        finally:
            self._is_drawing = False
        self._names, self._rows, self._texts = names, rows, texts

    def _on_cell_change(self, cell: dict[str, Any]) -> None:
        at, across = cell["row"], cell["column_index"]
        text = "" if cell["value"] is None else str(cell["value"])
        if self._is_drawing:
            return
        if self._echoes[at, across, text]:
            self._echoes[at, across, text] -= 1
        elif text != self._texts.iat[at, across]:
            self._texts.iat[at, across] = text
            guarded(self.type, self.message)(int(self._rows[at]), self._names[across], text)

    def _sort_from_header(self, change: Any) -> None:
        """The grid's own menu would sort one page, and its numbers as text."""
        names = dict(zip(self._texts.columns, self._names, strict=True))
        for step in change.new:
            if step["type"] == "sort":
                self.grid.revert()
                self._settings["descending"] = step["desc"]
                self._set("sort", names.get(step["column"]))

    def _in_grid_order(self) -> np.ndarray:
        """The grid's own menu can filter the page."""
        visible = [at for at in getattr(self.grid, GRID_ROWS) if at < len(self._rows)]
        return self._rows[visible] if getattr(self.grid, GRID_TRANSFORMS) else self._rows

    def _picked_in_grid(self) -> set[int]:
        rows = self._in_grid_order()
        return {int(p) for box in self.grid.selections for p in rows[box["r1"] : box["r2"] + 1]}

    def _on_pick(self, _change: Any) -> None:
        if not self._is_drawing and self.grid.selections:
            self._selection = tuple(sorted(self._picked_in_grid()))
            self._store.select(self._selection)

    def _on_filter(self, _change: Any) -> None:
        """The browser also reports its rows after an edit, at times along with a new pick."""
        if self._was_filtered or getattr(self.grid, GRID_TRANSFORMS):
            self._light_up()
        self._was_filtered = bool(getattr(self.grid, GRID_TRANSFORMS))

    def _light_up(self) -> None:
        rows = self._in_grid_order()
        picked = np.isin(rows, self._store.selection)
        if set(rows[picked].tolist()) == self._picked_in_grid():
            return
        edges = np.flatnonzero(np.diff(picked, prepend=False, append=False)).reshape(-1, 2)
        self._is_drawing = True
        try:
            self.grid.selections = [
                {"r1": first, "r2": end - 1, "c1": 0, "c2": len(self._names) - 1}
                for first, end in edges.tolist()
            ]
        finally:
            self._is_drawing = False


def _width(texts: pd.Series) -> int:
    longest = max(len(str(texts.name)) + 4, *map(len, texts), 0)
    return min(max(7 * longest + 12, 90), 260)
