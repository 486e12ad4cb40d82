"""Serves the dashboard with Voila, and the notebooks with JupyterLab."""

import errno
import ipaddress
import os
import secrets
import shutil
import socket
import tempfile
from pathlib import Path
from urllib.parse import quote

from workbench.cli.hosting import KERNEL_MANAGER, TORNADO_SETTINGS, VOILA_SETTINGS
from workbench.errors import InputError
from workbench.resources import JUPYTER_DATA, NOTEBOOKS

DASHBOARD = NOTEBOOKS / "dashboard.ipynb"
COURSE = NOTEBOOKS / "index.ipynb"
LAB_FOLDER = "workbench-notebooks"

_DASHBOARD_PORT = 8866
_LAB_PORT = 8888
_PORTS_TO_TRY = 50


def serve_dashboard(
    path: str | Path | None = None,
    *,
    port: int | None = None,
    host: str = "127.0.0.1",
    token: str | None = None,
    open_browser: bool = True,
    theme: str = "light",
    notebook: str | Path = DASHBOARD,
) -> None:
    """Serve the dashboard, opened on the study or data file `path`, until Ctrl-C.

    Beyond the loopback address there is always a token: a random one, unless one is given.
    """
    notebook = Path(notebook).resolve()
    for file in (notebook, path):
        if file is not None and not Path(file).is_file():
            raise InputError(f"There is no file {file}. Check its name and folder.")
    if theme not in ("light", "dark"):
        raise InputError(f"There is no theme {theme!r}. Choose light or dark.")
    port = choose_port(host, port, _DASHBOARD_PORT)
    token = token or ("" if is_loopback(host) else secrets.token_hex(24))
    _prepare_environment()
    if path is not None:
        os.environ["WORKBENCH_OPEN"] = str(Path(path).resolve())

    from workbench.cli.voila_app import run_voila

    # A copy, so that the server can reach nothing else and no kernel writes into the package.
    with tempfile.TemporaryDirectory(prefix="workbench-") as folder:
        if notebook.is_relative_to(NOTEBOOKS.resolve()):
            copy_notebooks(Path(folder))
            home = notebook.relative_to(NOTEBOOKS.resolve()).as_posix()
        else:
            home = Path(shutil.copy(notebook, folder)).name
        run_voila(
            folder,
            home,
            host=host,
            port=port,
            token=token,
            theme=theme,
            url=address(host, port, token),
            open_browser=open_browser,
            # A kernel that is made ahead would show a file as it was then.
            preheat=notebook == DASHBOARD.resolve() and path is None,
            tornado_settings={**TORNADO_SETTINGS, "allow_remote_access": not is_loopback(host)},
        )


def serve_lab(
    directory: str | Path | None = None,
    *,
    port: int | None = None,
    host: str = "127.0.0.1",
    token: str | None = None,
    open_browser: bool = True,
) -> None:
    """Open JupyterLab on a copy of the notebooks in `directory`, until Ctrl-C.

    JupyterLab runs any code, so it has a token even on the loopback address.
    """
    port = choose_port(host, port, _LAB_PORT)
    token = token or secrets.token_hex(24)
    folder = Path(directory or LAB_FOLDER).resolve()
    copy_notebooks(folder)
    _prepare_environment()

    from jupyterlab.labapp import LabApp

    settings = {
        "ServerApp.ip": host,
        "ServerApp.port": port,
        "ServerApp.port_retries": 0,
        "ServerApp.root_dir": folder,
        "ServerApp.answer_yes": True,
        "ServerApp.allow_root": True,
        "ServerApp.log_level": "ERROR",
        "ServerApp.tornado_settings": TORNADO_SETTINGS,
        "IdentityProvider.token": token,
        "ServerApp.kernel_manager_class": KERNEL_MANAGER,
        **{f"VoilaConfiguration.{name}": value for name, value in VOILA_SETTINGS.items()},
        "LabApp.open_browser": open_browser,
        "LabApp.default_url": f"/lab/tree/{DASHBOARD.name}",
        # Each of these three would call out to the internet.
        "LabApp.news_url": None,
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "LabApp.extension_manager": "readonly",
    }
    print(f"JupyterLab on {folder} is at {address(host, port, token)}", flush=True)
    print("Ctrl-C stops it.", flush=True)
    LabApp.launch_instance(argv=[f"--{name}={value}" for name, value in settings.items()])


def copy_notebooks(folder: Path) -> None:
    """Copy the shipped notebooks that `folder` lacks. A file that is there stays as it is."""
    try:
        for source in sorted(NOTEBOOKS.rglob("*")):
            name = source.relative_to(NOTEBOOKS)
            hidden = any(part.startswith((".", "__")) for part in name.parts)
            if source.is_file() and not hidden and not os.path.lexists(folder / name):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, folder / name)
    except OSError as error:
        raise InputError(
            f"The notebooks cannot be copied to {folder}: {error.strerror}. Name another folder."
        ) from error


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def address(host: str, port: int, token: str) -> str:
    name = socket.gethostname() if host in ("", "0.0.0.0", "::") else host
    name = f"[{name}]" if ":" in name else name
    return f"http://{name}:{port}/" + (f"?token={quote(token, safe='')}" if token else "")


def choose_port(host: str, wanted: int | None, usual: int) -> int:
    """The wanted port, or an error if it is busy. With no wish, the first free one from `usual`."""
    if wanted is not None and not 0 <= wanted <= 65535:
        raise InputError(f"There is no port {wanted}. Choose one from 1024 to 65535.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in range(usual, usual + _PORTS_TO_TRY) if wanted is None else (wanted,):
        try:
            with socket.create_server((host, port), family=family) as trial:
                return trial.getsockname()[1]
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise InputError(
                    f"Cannot listen on {host}, port {port}: {error.strerror}. "
                    "Choose an address of this computer, and a port from 1024 up."
                ) from error
    raise InputError(f"Port {port} is in use. Stop what uses it, or choose another with --port.")


def _prepare_environment() -> None:
    paths = [str(JUPYTER_DATA), os.environ.get("JUPYTER_PATH", "")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, paths))
