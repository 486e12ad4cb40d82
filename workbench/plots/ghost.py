"""The curves of the best fit, left behind in grey while a slider is pinned."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from workbench.plots.marks import Chart, Line

GHOST = "best fit"


def with_ghosts(charts: Iterable[Chart], best: Iterable[Chart]) -> tuple[Chart, ...]:
    """Each chart over the main curves of its twin among `best`, if that has the same axes."""
    twins = {_kind(chart): chart for chart in best}
    return tuple(
        _over(chart, twins[_kind(chart)]) if chart.marks and _kind(chart) in twins else chart
        for chart in charts
    )


@lru_cache(maxsize=8)
def _over(chart: Chart, twin: Chart) -> Chart:
    """The same pair gives the same object, which a figure then need not draw again."""
    return replace(chart, marks=(*_ghosts(twin), *chart.marks))


def _kind(chart: Chart) -> tuple[str, ...]:
    return chart.key, chart.x.label, chart.y.label


def _ghosts(chart: Chart) -> list[Line]:
    return [
        Line(mark.x, mark.y, GHOST, "muted", "ghost")
        for mark in chart.marks
        if isinstance(mark, Line) and mark.style == "solid"
    ]
