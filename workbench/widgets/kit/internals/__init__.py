"""All that leans on private parts of the widget libraries, and why nothing public will do.

| Library | Private part | Needed because |
|---|---|---|
| ipywidgets | `_send`, `_handle_comm_msg` | It cannot send several widgets' changes at once |
| ipywidgets | `_dom_classes` | `add_class` costs a message, and classes cannot be read back |
| ipywidgets | `_handle_status` | After one lost message a widget never sends its state again |
| anywidget | Its time limit, its listeners | See `classes.js`, and `patience.js` by the template |
| ipydatagrid | `_visible_rows`, `_transforms` | They alone tell how its menu filters and sorts |
| ipydatagrid | `onThemeChanged` | Under Voila nothing tells it of another theme |
| bqplot | The class names of its SVG | It has no dashes or markers by row, and no click position |
| ipywidgets | `widget_manager`, `set_state` | bqplot's zoom goes through the kernel |
| jupyter_client | The count in a message's id | The protocol does not number its messages |

Voila's share is in `cli/voila_app.py` and the page template. `pyproject.toml` bounds the version
of each library, and `tests/widgets/kit/test_internals.py` fails when one of these parts changes.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ipywidgets import DOMWidget

GRID_ROWS = "_visible_rows"
"""The trait of a `DataGrid` that lists the rows which its filters leave."""
GRID_TRANSFORMS = "_transforms"
"""The trait of a `DataGrid` that lists its sorts and filters."""


def internal_script(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def wearing(classes: Iterable[str]) -> dict[str, Any]:
    """The keywords that give a new widget these CSS classes."""
    return {"_dom_classes": tuple(classes)}


def has_class(widget: DOMWidget, name: str) -> bool:
    return name in widget._dom_classes
