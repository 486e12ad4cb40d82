"""The settings that the pages need of any Jupyter server, and their installation."""

import json
import shutil
from pathlib import Path
from typing import Any

from workbench.resources import JUPYTER_DATA

"""The page template, and a kernel that Jupyter runs with the server's own interpreter."""

KERNEL_MANAGER = "workbench.cli.kernels.PageKernelManager"
# The kit's uploads come in small pieces. This is for ipywidgets' own, and for pasted text.
TORNADO_SETTINGS = {"websocket_max_message_size": 128 * 2**20}
VOILA_SETTINGS: dict[str, Any] = {
    "template": "workbench",
    # Neither can start outside its own application, and each would log an error on every page.
    "extension_denylist": [
        "@voila-dashboards/jupyterlab-preview",
        "@jupyter-notebook/lab-extension",
    ],
}


def install(prefix: Path) -> None:
    """Set up the environment at `prefix`, for servers that Binder or a JupyterHub starts.

    Other settings in its files stay, and running it again changes nothing.
    """
    shutil.copytree(JUPYTER_DATA / "voila", prefix / "share/jupyter/voila", dirs_exist_ok=True)
    folder = prefix / "etc/jupyter"
    folder.mkdir(parents=True, exist_ok=True)
    server = {"tornado_settings": TORNADO_SETTINGS, "kernel_manager_class": KERNEL_MANAGER}
    for name, settings in (
        ("voila.json", {"VoilaConfiguration": VOILA_SETTINGS}),
        ("jupyter_server_config.json", {"ServerApp": server}),
    ):
        path = folder / name
        before = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
        path.write_text(json.dumps(_merged(before, settings), indent=2), encoding="utf-8")


def _merged(old: Any, new: Any) -> Any:
    if isinstance(old, dict) and isinstance(new, dict):
        return old | {key: _merged(old.get(key), value) for key, value in new.items()}
    if isinstance(old, list) and isinstance(new, list):
        return list(dict.fromkeys(old + new))
    return new
