"""What the Compare view shows."""

import math
from dataclasses import replace

from workbench import digits
from workbench.errors import InputError, NoEstimateError
from workbench.estimation.classical.outcome import ClassicalFit
from workbench.plots.content import Content, Headline, Note, NumberCell, Table
from workbench.plots.forest import forest_chart
from workbench.plots.marks import Chart
from workbench.prediction.comparison.attempts import Attempt
from workbench.prediction.comparison.comparing import require_power_law
from workbench.prediction.comparison.result import Comparison
from workbench.prediction.comparison.rows import Row
from workbench.study.results import Results
from workbench.views.compare.comparison import comparison_of, comparison_script, inspected
from workbench.views.compare.own import own_charts, own_tables
from workbench.views.compare.settings import Compare
from workbench.views.fit.numbers import WAITING


def content(results: Results) -> Content:
    if not results.has_data:
        return Content(notes=(Note("There are no specimens to compare the methods on."),))
    try:
        require_power_law(results.study.choices.law)
        comparison, waiting = comparison_of(results)
    except (InputError, NoEstimateError) as error:
        return Content(notes=(Note(str(error)),))
    shown = inspected(results)
    marked = shown.method.name if shown else ""
    own: tuple[Chart, ...] = ()
    if shown is not None:
        level = results.level
        own = results.kept(("own plots", shown, level), lambda: own_charts(shown, level), "data")
    forests = _forests(comparison, marked, results)
    first = [forests.pop(name) for name in ("life", "N") if name in forests]
    charts = (*first, *own, *forests.values())
    tables = [_estimates(comparison, waiting, results)] if comparison.rows else []
    if shown is not None and isinstance(shown.fit, ClassicalFit):
        tables += own_tables(shown.fit, shown.short)
    return Content(
        _headlines(comparison),
        charts,
        (*tables, _remarks(comparison)),
        _notes(comparison, shown, results),
    )


def _forests(comparison: Comparison, marked: str, results: Results) -> dict[str, Chart]:
    """Kept, so that a slider's move redraws none of them."""
    names = comparison.names if comparison.rows else []
    drawn = tuple((row.attempt.fit, *row.spread.limits.items()) for row in comparison.rows)
    kept = results.kept(
        ("forests", drawn, comparison.terms, marked),
        lambda: {name: forest_chart(comparison, name, marked) for name in names},
        "data",
    )
    return dict(kept)


def _headlines(comparison: Comparison) -> tuple[Headline, ...]:
    suited = sum(row.attempt.suits for row in comparison.tried)
    headlines = [
        Headline("Methods with a fit", f"{len(comparison.rows)} of {suited}", "that suit the data")
    ]
    terms, biased = comparison.terms, any(row.attempt.caveat for row in comparison.rows)
    across = "across the methods, ✕ left out" if biased else "across the methods"
    if N := comparison.extremes("N"):
        headlines.append(Headline("N", _range(*map(digits.number, N)), across))
    if life := comparison.extremes("life"):
        headlines.append(Headline(terms.life_title, _range(*map(terms.life_text, life)), across))
        if 0 < life[0] < life[1] < math.inf:
            factor = f"× {digits.number(life[1] / life[0], 2)}"
            headlines.append(Headline("The method moves the life", factor, "longest over shortest"))
    return tuple(headlines)


def _range(low: str, high: str) -> str:
    return low if low == high else f"{low.removesuffix(' cycles')} to {high}"


def _notes(comparison: Comparison, shown: Attempt | None, results: Results) -> tuple[Note, ...]:
    notes = []
    if shown is not None:
        notes += [Note(f"{shown.short}: {text}", "warning") for text in shown.remarks]
    notes += [
        Note(f"{each.short} gives no estimate for these data. The last table says why.", "warning")
        for each in comparison.without_fit
        if each.suits and each is not shown
    ]
    asked = results.study.settings(Compare)
    if (asked.m is None) != (asked.sigma_theta is None):
        notes.append(Note("A known inert strength takes both m and σθ. It is not in use yet."))
    if results.sliders.free or results.sliders.values:
        notes.append(Note("Each method fits on its own, without the what-if values."))
    return (*notes, *(Note(text) for text in comparison.notes))


def _estimates(comparison: Comparison, waiting: set[str], results: Results) -> Table:
    asked, names = results.study.settings(Compare), comparison.names
    confidence = digits.percent(comparison.confidence)

    def cells(row: Row, name: str) -> tuple[str | NumberCell, ...]:
        text, interval = row.text(name, comparison.terms)
        value = row.values.get(name)
        if value is not None and row.attempt.method.name in waiting:
            interval = WAITING
        finite = value is not None and math.isfinite(value)
        cell = NumberCell(value, text) if value is not None and finite else text or "–"
        return (cell, interval) if asked.intervals else (cell,)

    columns = [
        text
        for name in names
        for text in (comparison.heading(name), confidence)[: 1 + asked.intervals]
    ]
    rows = tuple(
        (row.attempt.short, *(cell for name in names for cell in cells(row, name)))
        for row in comparison.rows
    )
    caption = "The life is that of a test specimen. A method that is given the inert m repeats it."
    if asked.intervals:
        caption += (
            " The published methods have bootstrap intervals, which can be too narrow, and do "
            "not allow for what a method leaves out. Design with those of the likelihood."
        )
    title = replace(comparison, tried=()).caption
    return Table("comparison", title, ("Method", *columns), rows, caption)


def _remarks(comparison: Comparison) -> Table:
    def remark(row: Row) -> str:
        start = "" if row.attempt.suits else "Does not suit. "
        return start + " ".join((*row.attempt.remarks, *row.spread.notes))

    ordered = sorted(comparison.tried, key=lambda row: not row.attempt.suits)
    rows = tuple((row.attempt.short, row.attempt.method.source, remark(row)) for row in ordered)
    return Table("method-remarks", "What to know of each", ("Method", "Source", "Remarks"), rows)


script = comparison_script
