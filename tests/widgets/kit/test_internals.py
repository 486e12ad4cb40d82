"""Each test fails when a library changes a private part that `kit/internals` lists."""

import re
import sys
from pathlib import Path

import ipywidgets
import pandas as pd
import pytest
from ipydatagrid import DataGrid
from jupyter_client.session import Session
from jupyter_core.paths import jupyter_path

import workbench
from workbench.plots.marks import Axis, Chart, Line
from workbench.widgets.kit import internals
from workbench.widgets.kit.figure import ChartFigure
from workbench.widgets.kit.internals.batch import Relay
from workbench.widgets.kit.style import box, markup

PACKAGE = Path(workbench.__file__).parent


def front_end(extension):
    (folder, *_) = filter(Path.is_dir, (Path(p, extension) for p in jupyter_path("labextensions")))
    return "".join(path.read_text(encoding="utf-8") for path in folder.rglob("*.js"))


@pytest.mark.parametrize(
    ("extension", "parts"),
    [
        (
            "@jupyter-widgets/jupyterlab-manager",
            [r"_handle_comm_msg\(\w+\)\{", r"_handle_status\(\w+\)\{", r"async restoreWidgets\("],
        ),
        (
            "anywidget",
            [r"AbortSignal\.timeout\((2e3|2000)\)", r"\.off\(null, ?null,", r"widget_manager"],
        ),
        ("bqplot", ["plotarea_events", "plotarea_background", "svg-figure"]),
    ],
)
def test_the_scripts_of_a_library_have_the_parts_that_ours_use(extension, parts):
    text = front_end(extension)
    assert [part for part in parts if not re.search(part, text)] == []


def test_voila_still_ends_a_kernel_on_the_event_that_our_template_holds_back():
    folder = Path(sys.prefix, "share/jupyter/voila/labextensions/@voila-dashboards")
    text = "".join(p.read_text("utf-8") for p in folder.glob("widgets-manager8/static/*.js"))
    assert re.search(r'"beforeunload".{0,300}voila/api/shutdown', text)


def test_a_relay_gathers_what_ipywidgets_would_send(monkeypatch):
    relay, text, sent = Relay(), markup(), []
    for widget in (relay, text):
        monkeypatch.setattr(widget.comm, "send", lambda data, buffers: sent.append(data))
    relay._handle_custom_msg({}, [])
    with relay.one_message():
        text.value = "new"
    (message,) = sent
    ((model, change, _),) = message["content"]["parts"]
    assert (model, change["state"]) == (text.model_id, {"value": "new"})


def test_classes_given_at_birth_are_those_that_ipywidgets_adds_and_removes():
    widget = box([], "first").add_class("second").remove_class("first")
    assert [internals.has_class(widget, name) for name in ("first", "second")] == [False, True]
    born, dressed = ipywidgets.Box(**internals.wearing(["a"])), ipywidgets.Box().add_class("a")
    assert list(born.get_state()["_dom_classes"]) == list(dressed.get_state()["_dom_classes"])


def test_a_figure_can_be_made_while_messages_are_gathered():
    relay, sent = Relay(), []
    relay._handle_custom_msg({}, [])
    relay.send = lambda message, buffers: sent.extend(message["parts"])
    with relay.one_message():
        figure = ChartFigure()
        figure.show(Chart("c", "Title", Axis("x"), Axis("y"), (Line([1.0, 2.0], [1.0, 3.0]),)))
    assert figure.figure.marks[0].model_id in [model for model, *_ in sent]


def test_a_grid_tells_its_sorts_and_its_visible_rows():
    grid = DataGrid(pd.DataFrame({"a": [2, 1]}))
    grid.transform([step := {"type": "sort", "column": "a", "desc": False}])
    assert getattr(grid, internals.GRID_TRANSFORMS) == [step]
    assert internals.GRID_ROWS in grid.keys


def test_a_kernel_numbers_its_messages():
    session = Session()
    numbers = [int(session.msg("status")["msg_id"].rpartition("_")[2]) for _ in range(3)]
    assert numbers == [numbers[0], numbers[0] + 1, numbers[0] + 2]


def test_no_other_module_names_those_parts():
    private = re.compile(
        r"\b(_dom_classes|_handle_comm_msg|_handle_status|_visible_rows|_transforms)\b"
    )
    files = [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.js")]
    users = [
        p for p in files if "internals" not in p.parts and private.search(p.read_text("utf-8"))
    ]
    assert users == []
