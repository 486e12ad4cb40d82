"""Where the example data, the notebooks and the template are, in a wheel and in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent

DATA = _ROOT / "data"
NOTEBOOKS = _ROOT / "notebooks"
JUPYTER_DATA = _PACKAGE / "cli/jupyter"
VOILA_TEMPLATE = JUPYTER_DATA / "voila/templates/workbench"
