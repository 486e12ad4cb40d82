import ipywidgets
import numpy as np
import pytest

from workbench.plots.content import Content, Headline, Note, NumberCell, Table
from workbench.plots.marks import Area, Axis, Chart, Line, Map, Points, Text
from workbench.widgets.kit.figure import MOST_POINTS, ChartFigure
from workbench.widgets.kit.layers import EXTENT
from workbench.widgets.kit.view import ContentView

X = np.array([1.0, 2.0, 3.0])
FIXED = Axis("", limits=(0, 4))


def chart(slope=1.0, key="c", axis=None):
    marks = (Points(X, X, "data", rows=np.array([7, 8, 9])), Line(X, slope * X, "fit"))
    return Chart(key, "Title", axis or Axis("x"), axis or Axis("y"), marks)


def click(figure, x, y):
    message = {"x": x, "y": y, "width": 400, "height": 200}
    figure.widget.children[0]._handle_custom_msg(message, [])


def html(widget):
    own = getattr(widget, "html", None) or getattr(widget, "value", "")
    return own + "".join(map(html, getattr(widget, "children", ())))


@pytest.fixture
def sent(monkeypatch):
    """The names in each state message to the browser."""
    messages = []
    monkeypatch.setattr(
        ipywidgets.Widget,
        "_send",
        lambda _widget, message, buffers=None: messages.append(set(message["state"])),
    )
    return messages


def test_a_drag_sends_only_the_array_that_moved(sent):
    view = ContentView()
    view.show(Content(charts=(chart(), chart(key="still"))))
    sent.clear()
    view.show(Content(charts=(chart(2), chart(key="still"))), hold_axes=True)
    assert sent == [{"y"}]


def test_axes_hold_during_a_drag_and_follow_after_it():
    figure, steep = ChartFigure(), chart(5)
    figure.show(chart())
    figure.show(steep, hold_axes=True)
    assert figure.figure.marks[0].y.max() > EXTENT
    figure.show(steep)
    assert figure.figure.marks[0].y.max() < EXTENT


def test_axes_follow_a_new_chart_only_where_its_range_is_new():
    figure = ChartFigure()

    def ticks(shown):
        figure.show(shown)
        return figure.figure.axes[1].tick_labels

    assert ticks(chart()) == ticks(chart()) != ticks(chart(5))
    figure.show(chart(axis=FIXED))
    before = figure.figure.marks[0].y
    figure.show(chart(0.5, axis=FIXED))
    assert figure.figure.marks[0].y == pytest.approx(before / 2)


def test_axes_of_another_quantity_are_not_held():
    figure = ChartFigure()
    figure.show(chart())
    figure.show(chart(axis=Axis("other", "log")), hold_axes=True)
    assert figure.figure.axes[0].label == "other"


def test_no_infinity_reaches_the_browser_and_each_row_ends_in_a_point():
    bad = np.array([1, 0, np.inf, 10, np.nan])
    marks = (Line(bad, bad), Line(X, -X), Area(bad, bad), Points(bad, bad), Text(0, 0, "lost"))
    figure = ChartFigure()
    figure.show(Chart("c", "", Axis("", "log"), Axis("", "log"), marks))
    curves, points = figure.figure.marks
    assert np.isfinite(curves.x).all() and np.isfinite(curves.y[:, -1]).all()
    assert np.isnan(curves.y[1, -4:]).tolist() == [False, True, True, False]
    assert np.isfinite(points.y).tolist() == [True, True]


def test_a_click_gives_the_row_of_the_nearest_marker_or_none():
    picks = []
    figure = ChartFigure(picks.append)
    figure.show(chart(axis=FIXED))
    click(figure, 0.51, 0.49)
    click(figure, 0.1, 0.9)
    assert picks == [(8,), ()]


def test_a_point_that_thinning_left_out_can_still_be_highlighted():
    x = np.linspace(0, 4, 100_001)
    figure = ChartFigure()
    figure.show(Chart("c", "", FIXED, FIXED, (Points(x, x, rows=np.arange(x.size)),)))
    figure.highlight([50_001])
    points = figure.figure.marks[1]
    assert points.x.shape[1] <= MOST_POINTS
    assert points.x[1, -1] == pytest.approx(5000.1)
    assert "of 100,001 points drawn" in html(figure.widget)


def test_one_figure_draws_a_diagram_a_map_and_a_plot_in_turn():
    figure = ChartFigure()
    figure.show(Chart("d", "", marks=(Line(4 * X, X), Text(8, 2, "L")), diagram=True))
    assert figure.figure.min_aspect_ratio == figure.figure.max_aspect_ratio == pytest.approx(4)
    figure.show(Chart("m", "", marks=(Map(X, X, np.eye(3), "z"),)))
    head = figure.widget.children[0]
    assert [image["href"][:14] for image in head.maps] == ["data:image/png"]
    figure.show(chart())
    assert not head.maps and len(figure.figure.marks) == 2 and figure.figure.axes[0].visible


def test_a_view_reuses_its_figures_and_keeps_the_highlight():
    view = ContentView()
    view.show(Content(charts=(chart(key="a"),)))
    first = view.figures["a"]
    view.highlight([8])
    view.show(Content(charts=(chart(key="b"), chart(key="c"))))
    assert view.figures["b"] is first
    assert all("ring" in each.figure.marks[1].colors[-1] for each in view.figures.values())


def test_stale_results_are_marked_until_the_next_show():
    view = ContentView()
    view.mark_stale("No fit.")
    assert "No fit." in html(view.widget)
    view.show(Content())
    assert "No fit." not in html(view.widget)


def test_all_text_stays_text():
    text = '"><img src=x>'
    view = ContentView()
    view.show(
        Content(
            (Headline(text, text, text),),
            (
                Chart(text, text, marks=(Line(X, X, text), Map(X, X, np.eye(3), text))),
                Chart("empty", text, empty=text),
            ),
            (Table(text, text, (text, text), ((text, NumberCell(1, text)),), text),),
            (Note(text),),
        )
    )
    view.mark_stale(text)
    assert "<img" not in html(view.widget)
    assert html(view.widget).count("&lt;img") == 18


@pytest.mark.parametrize(("count", "apart"), [(30, False), (2000, True)])
def test_only_many_markers_get_a_layer_of_their_own(count, apart):
    x = np.linspace(0, 4, count)
    figure = ChartFigure()
    figure.show(Chart("c", "", FIXED, FIXED, (Points(x, x),)))
    assert ("will-change" in figure.widget.children[0].markers) == apart
