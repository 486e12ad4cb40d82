"""Draws any chart with bqplot."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import bqplot
import ipywidgets as widgets
import numpy as np
import pandas as pd
import traitlets

from workbench.model.arrays import Floats, Integers
from workbench.plots import axes
from workbench.plots.marks import Area, Chart, Line, Map, Points, Text
from workbench.plots.specimens import specimen_texts
from workbench.widgets.kit import layers, legend
from workbench.widgets.kit.internals import wearing
from workbench.widgets.kit.layers import EXTENT, Path, Paths, Ruler, update
from workbench.widgets.kit.message import explain
from workbench.widgets.kit.style import Scripted, css_colour, script, set_class, shared_layout

OnPick = Callable[[tuple[int, ...]], object]
"""Gets the table rows of the clicked or brushed markers, or none after a click on nothing."""
Specimens = Callable[[], pd.DataFrame | None]
"""Gives the table that the rows of a chart's markers count in."""

MOST_POINTS = 3000
_MANY_POINTS = 400
_PICK_PIXELS = 12
_MARGINS = {"top": 6, "right": 16, "bottom": 38, "left": 58}
_NO_MARGINS = dict.fromkeys(_MARGINS, 0)
_TICK_CHARACTER_PIXELS = 6.2


class _Head(Scripted):
    _esm = script("ask.js", "chart-values.js", "chart-hover.js", "chart-tools.js", "chart.js")
    html = traitlets.Unicode().tag(sync=True)
    markers = traitlets.Unicode().tag(sync=True)
    axes = traitlets.Dict().tag(sync=True)
    maps = traitlets.List(traitlets.Dict()).tag(sync=True)
    parts = traitlets.Dict().tag(sync=True)  # the ids of the figure's scales, axes and marks
    series = traitlets.List(traitlets.List()).tag(sync=True)  # each marker set's meaning and names


@dataclass(frozen=True, eq=False)
class _Pickable:
    x: Floats
    y: Floats
    rows: Integers


class ChartFigure:
    """One chart with its title and legend. `height` is in pixels; without it, CSS decides."""

    def __init__(
        self,
        on_pick: OnPick | None = None,
        height: int | None = None,
        specimens: Specimens | None = None,
    ) -> None:
        self.chart: Chart | None = None
        self._was_held = False
        self._on_pick = on_pick
        self._rulers: tuple[Ruler, Ruler] | None = None
        self._highlighted: list[int] = []
        self._point_paths: list[Path] = []
        self._pickable: list[_Pickable] = []
        self._specimens = specimens
        self._named: tuple[pd.DataFrame | None, list[tuple[str, bytes]]] = (None, [])
        self._scales = {
            name: bqplot.LinearScale(min=0, max=EXTENT, allow_padding=False) for name in "xy"
        }
        self._curves, self._points = Paths(self._scales), Paths(self._scales)
        self._words: bqplot.Label | None = None
        self.figure = bqplot.Figure(
            marks=[self._curves, self._points],
            axes=[
                bqplot.Axis(scale=self._scales["x"], label_offset="32px"),
                bqplot.Axis(scale=self._scales["y"], side="left"),
            ],
            scale_x=self._scales["x"],
            scale_y=self._scales["y"],
            fig_margin=_MARGINS,
            padding_y=0,
            display_toolbar=False,
            layout=shared_layout(),
        )
        parts = [*self._scales.values(), *self.figure.axes, self._curves, self._points]
        names = ("xScale", "yScale", "xAxis", "yAxis", "curves", "points")
        self._head = _Head(parts={n: p.model_id for n, p in zip(names, parts, strict=True)})
        self._head.on_msg(self._receive)
        self.widget = widgets.Box(
            [self._head, self.figure],
            layout=widgets.Layout(height=f"{height}px") if height else shared_layout(),
            **wearing(["bw-chart", "bw-chart-blank"]),
        )

    def show(self, chart: Chart, hold_axes: bool = False) -> None:
        """Draw `chart`. With `hold_axes` it keeps the limits of the last one, if it is alike."""
        if chart is self.chart and (hold_axes or not self._was_held):
            return
        is_alike = self._has_axes_of(chart)
        if self._rulers is None or not (hold_axes and is_alike):
            x_span, y_span = axes.spans(chart)
            rulers = Ruler(chart.x, x_span), Ruler(chart.y, y_span)
            if not is_alike or rulers != self._rulers:
                self._draw_axes(chart, *rulers)
            self._rulers = rulers
        self.chart, self._was_held = chart, hold_axes
        x, y = self._rulers
        self._curves.draw(_curve_paths(chart, x, y))
        self._draw_points(chart, x, y, with_names=not hold_axes)
        self._draw_maps_and_words(chart, x, y)
        set_class(self.widget, "bw-chart-blank", not chart.marks)
        set_class(self.widget, "bw-pickable", bool(self._pickable and self._on_pick))

    def highlight(self, rows: Iterable[int]) -> None:
        """Ring the markers of these table rows, in this chart and the following ones."""
        self._highlighted = list(rows)
        self._send_points()

    def _has_axes_of(self, chart: Chart) -> bool:
        last = self.chart
        if last is None or not last.marks or last.key != chart.key or chart.diagram or last.diagram:
            return False
        return all(
            (old.label, old.scale, old.ticks) == (new.label, new.scale, new.ticks)
            for old, new in ((last.x, chart.x), (last.y, chart.y))
        )

    def _draw_axes(self, chart: Chart, x: Ruler, y: Ruler) -> None:
        ticks = _tick_labels(x, 8), _tick_labels(y, 7)
        self._head.axes = {
            "x": [x.axis.scale, *x.span],
            "y": [y.axis.scale, *y.span],
            "words": {"x": _axis_words(x, ticks[0]), "y": _axis_words(y, ticks[1])},
            "key": "" if chart.diagram else chart.key,
        }
        for widget, ruler, labels in zip(self.figure.axes, (x, y), ticks, strict=True):
            # Sent first: bqplot moves ticks in a transition that keeps the labels it began with.
            update(widget, tick_labels=labels)
            update(
                widget,
                visible=not chart.diagram,
                label=axes.axis_title(ruler.axis),
                tick_values=np.array(list(labels), dtype=float),
            )
        if chart.diagram:
            shape = _aspect_ratio(x, y)
            update(
                self.figure, fig_margin=_NO_MARGINS, min_aspect_ratio=shape, max_aspect_ratio=shape
            )
            return
        vertical = self.figure.axes[1]
        longest = max(len(text) for text in vertical.tick_labels.values())
        left = max(_MARGINS["left"], round(longest * _TICK_CHARACTER_PIXELS) + 26)
        vertical.label_offset = f"{left - 14}px"
        margins = {**_MARGINS, "left": left}
        update(self.figure, fig_margin=margins, min_aspect_ratio=0.01, max_aspect_ratio=100)

    def _draw_points(self, chart: Chart, x: Ruler, y: Ruler, with_names: bool) -> None:
        sets = [mark for mark in chart.marks if isinstance(mark, Points)]
        styles = [legend.marker_style(points) for points in sets]
        total = sum(len(points.x) for points in sets)
        self._point_paths, self._pickable = [], []
        thinned, shown = False, []
        for points, style in zip(sets, styles, strict=True):
            across, up = x.place(points.x), y.place(points.y)
            most = max(MOST_POINTS * across.size // max(total, 1), 100)
            thinned |= across.size > most
            kept = axes.thin(across, up, most)
            self._point_paths.append(_markers(across[kept], up[kept], points.label, style))
            rows = np.empty(0, int) if points.rows is None else np.asarray(points.rows)[kept]
            shown.append((points.meaning, rows))
            if points.rows is not None:
                self._pickable.append(_Pickable(across, up, np.asarray(points.rows)))
        self._send_points()
        if with_names:
            self._name(shown)
        drawn = sum(path.x.size for path in self._point_paths)
        remark = f"{drawn:,} of {total:,} points drawn, tails kept" if thinned else ""
        definitions = legend.marker_definitions([*styles, legend.RING], many=drawn > _MANY_POINTS)
        if chart.diagram:
            width = f"calc((100cqh - 40px) * {_aspect_ratio(x, y)})"
            definitions += f"<style>#@id + .bqplot{{max-width:{width}}}</style>"
        update(self._head, html=legend.head_html(chart, remark), markers=definitions)

    def _name(self, shown: list[tuple[str, Integers]]) -> None:
        """Tell the browser whose each marker is, so that a hover need not ask."""
        table = self._specimens() if self._specimens else None
        content = [(meaning, rows.tobytes()) for meaning, rows in shown]
        if table is not self._named[0] or content != self._named[1]:
            self._named = table, content
            every = np.concatenate([np.empty(0, int), *(rows for _, rows in shown)])
            is_known = table is not None and every.size and every.max() < len(table)
            texts = iter(specimen_texts(table, every) if is_known else ())
            self._head.series = [
                [meaning, list(islice(texts, rows.size))] for meaning, rows in shown
            ]

    def _send_points(self) -> None:
        rings = []
        if self._highlighted and self._pickable:
            every = self._all_pickable()
            lit = np.isin(every.rows, self._highlighted)
            x, y = every.x[lit], every.y[lit]
            kept = axes.thin(x, y, MOST_POINTS)
            rings.append(_markers(x[kept], y[kept], "", legend.RING))
        self._points.draw([*self._point_paths, *rings])

    def _all_pickable(self) -> _Pickable:
        return _Pickable(
            np.concatenate([each.x for each in self._pickable]),
            np.concatenate([each.y for each in self._pickable]),
            np.concatenate([each.rows for each in self._pickable]),
        )

    def _draw_maps_and_words(self, chart: Chart, x: Ruler, y: Ruler) -> None:
        self._head.maps = [
            layers.map_image(
                np.asarray(mark.z, dtype=float),
                x.at_position(axes.cell_edges(chart.x, mark.x)),
                y.at_position(axes.cell_edges(chart.y, mark.y)),
            )
            for mark in chart.marks
            if isinstance(mark, Map)
        ]
        texts = [
            mark
            for mark in chart.marks
            if isinstance(mark, Text) and np.isfinite([x.place(mark.x), y.place(mark.y)]).all()
        ]
        marks = [self._curves, self._points]
        if texts:
            self._words = self._words or layers.Words(self._scales)
            update(
                self._words,
                x=x.place([text.x for text in texts]),
                y=y.place([text.y for text in texts]),
                text=np.array([text.text for text in texts]),
                colors=[css_colour(text.colour) for text in texts],
            )
            marks.append(self._words)
        update(self.figure, marks=marks)

    def _receive(self, _head: Any, message: dict[str, Any], _buffers: Any) -> None:
        if "save" in message:
            self._save(message["request"], message["save"], message["zoom"])
        elif "brush" in message:
            self._brush(*message["brush"])
        else:
            self._pick(**message)

    def _save(self, request: str, file_format: str, zoom: list[axes.Span] | None) -> None:
        """The figure of a report, within the `zoom`ed spans if there are any."""
        from workbench.report.figures import figure_bytes  # Matplotlib loads only now

        try:
            chart = self.chart
            assert chart is not None
            if zoom:
                x, y = (
                    replace(axis, limits=tuple(axes.to_value(axis, span)))
                    for axis, span in zip((chart.x, chart.y), zoom, strict=True)
                )
                chart = replace(chart, x=x, y=y)
            data = figure_bytes(chart, file_format)
            self._head.send({"request": request, "name": f"{chart.key}.{file_format}"}, [data])
        except Exception as error:
            self._head.send({"request": request, "error": explain(error)})

    def _brush(self, left: float, right: float, bottom: float, top: float) -> None:
        """A box, in shares of the plot area before any zoom."""
        if self._on_pick is not None and self._pickable:
            every = self._all_pickable()
            x, y = every.x / EXTENT, every.y / EXTENT
            inside = (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
            self._on_pick(tuple(np.unique(every.rows[inside]).tolist()))

    def _pick(self, x: float, y: float, width: float, height: float) -> None:
        """A click at the shares `x` and `y` of a plot area of `width` by `height` pixels."""
        if self._on_pick is None or not any(each.rows.size for each in self._pickable):
            return
        every = self._all_pickable()
        pixels = np.hypot((every.x / EXTENT - x) * width, (every.y / EXTENT - y) * height)
        pixels[np.isnan(pixels)] = np.inf
        nearest = every.rows[pixels <= min(pixels.min(), _PICK_PIXELS)]
        self._on_pick(tuple(np.unique(nearest).tolist()))


def _tick_labels(ruler: Ruler, most: int) -> dict[int, str]:
    return {
        round(float(ruler.at_position(tick.position))): tick.text
        for tick in axes.ticks(ruler.axis, ruler.span, most)
    } or {0: ""}  # without any, bqplot would label its own scale


def _axis_words(ruler: Ruler, labels: dict[int, str]) -> dict[str, Any]:
    """What the browser needs to read a value off an axis, and to label it while zoomed."""
    axis = ruler.axis
    return {
        "title": axes.axis_title(axis),
        "isTime": axis.is_time,
        "ownTicks": axis.ticks is not None,
        "ticks": list(labels.items()),
    }


def _aspect_ratio(x: Ruler, y: Ruler) -> float:
    return abs((x.span[1] - x.span[0]) / (y.span[1] - y.span[0]))


def _markers(x: Floats, y: Floats, label: str, style: legend.MarkerStyle) -> Path:
    return Path(x, y, label, f"var({legend.marker_name(style)}, none)")


def _curve_paths(chart: Chart, x: Ruler, y: Ruler) -> list[Path]:
    areas, lines = [], []
    for mark in chart.marks:
        if isinstance(mark, Area):
            outline = layers.closed_outline(x.place(mark.x), y.place(mark.y))
            areas.append(
                Path(*outline, mark.label, "var(--bw-area, none)", css_colour(mark.colour))
            )
        elif isinstance(mark, Line):
            stroke = f"var(--bw-{mark.style}, {css_colour(mark.colour)})"
            lines.append(Path(x.place(mark.x), y.place(mark.y), mark.label, stroke))
    return areas + lines
