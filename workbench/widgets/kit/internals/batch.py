"""Sends all that one drawing changes in one message.

Each message costs milliseconds in the kernel, the server and the browser, and the browser would
repaint between them. ipywidgets has no such thing, so this leans on its `_send` here and on its
`_handle_comm_msg` in the browser.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import anywidget
import ipywidgets as widgets

from workbench.widgets.kit.internals import internal_script


class _Gathering(threading.local):
    """Not a context variable: a callback scheduled during a drawing would inherit that."""

    held: list[tuple[str, Any, list[Any]]] | None = None


_gathering = _Gathering()


class Batched(widgets.Widget):
    """A widget whose messages a `Relay` may gather."""

    def _send(self, msg: Any, buffers: list[Any] | None = None) -> None:
        held = _gathering.held
        if held is None or self.comm is None:  # a widget that is being made has no id yet
            super()._send(msg, buffers)
        else:
            held.append((self.model_id, msg, buffers or []))


class Relay(anywidget.AnyWidget):
    """Needs no place on the page. Until a browser says that it listens, nothing is gathered."""

    _esm = internal_script("relay.js")

    def __init__(self) -> None:
        super().__init__()
        self._listening = False
        self.on_msg(lambda *_: setattr(self, "_listening", True))

    @contextmanager
    def one_message(self) -> Iterator[None]:
        if not self._listening or _gathering.held is not None:
            yield
            return
        held: list[tuple[str, Any, list[Any]]] = []
        _gathering.held = held
        try:
            yield
        finally:
            _gathering.held = None
            if held:
                parts = [[model, data, len(buffers)] for model, data, buffers in held]
                self.send({"parts": parts}, [each for *_, buffers in held for each in buffers])
