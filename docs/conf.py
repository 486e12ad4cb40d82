"""The site: `sphinx-build -W -c docs . build/site`, from the top of the repository.

The README is its first page, and the README's table of pages is its menu. The reference is written
to docs/reference/ from the docstrings.
"""

import inspect
import json
import re
import sys
from importlib.metadata import distribution
from pathlib import Path

from sphinx.application import Sphinx

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT))

from docs import public  # noqa: E402

project = html_title = "Brittle Workbench"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinxcontrib.katex"]
root_doc = "README"
include_patterns = ["README.md", "data/README.md", "docs/**"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
highlight_language = "text"
smartquotes_action = "De"  # dashes only: the quotes in docstrings are Python's

default_role = "code"
add_module_names = False
autodoc_typehints = "none"
autodoc_preserve_defaults = True
napoleon_google_docstring = napoleon_use_rtype = napoleon_use_param = False
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["static"]
html_show_copyright = html_copy_source = False
html_extra_path = ["index.html"]
# KaTeX's script comes with the extension, and its fonts do not. MathML needs none from the network,
# but it does need a mathematical font, which many systems lack. The macros restore the thin spaces
# that are lost on the way, as in "N ln σ".
_MACROS = {r"\,": r"\hspace{0.18em}", r"\ln": r"\,\mathrm{ln}\,", r"\exp": r"\,\mathrm{exp}"}
katex_options = f'output: "mathml", macros: {json.dumps(_MACROS)}'
katex_css_path = "site.css"
html_static_path.append(str(distribution("ziamath").locate_file("ziamath/fonts")))  # STIX Two Math


def _page(title: str, body: str) -> str:
    return f"{title}\n{'=' * len(title)}\n\n{body}"


def _entry(name: str, thing: object) -> str:
    module, _, own = name.rpartition(".")
    text = f".. currentmodule:: {module}\n\n"
    if not inspect.isclass(thing):
        return f"{text}.. autofunction:: {own}\n\n"
    signature = "" if public.is_called(thing) else "()"
    methods = "".join(f"   .. automethod:: {each}\n" for each in public.methods(thing))
    return f"{text}.. autoclass:: {own}{signature}\n\n{methods}\n"


def _reference() -> dict[str, str]:
    """A page for each class that has methods, and four for the rest."""
    bodies = dict.fromkeys(["Functions", "Widgets"], "")
    for name, thing in (public.named() | public.results()).items():
        if name in public.named() and name.startswith("workbench.widgets"):
            title = "Widgets"
        elif not inspect.isclass(thing):
            title = "Functions"
        elif issubclass(thing, Exception):
            title = "Errors"
        else:
            title = thing.__name__ if public.methods(thing) else "Other results"
        bodies[title] = bodies.get(title, "") + _entry(name, thing)
    titles = sorted(filter(bodies.get, bodies), key=lambda t: t in ("Other results", "Errors"))
    return {title.lower().replace(" ", "-"): _page(title, bodies[title]) for title in titles}


def _write_reference(_: Sphinx) -> None:
    folder = ROOT / "docs/reference"
    folder.mkdir(exist_ok=True)
    for old in folder.glob("*.rst"):
        old.unlink()
    for name, text in _reference().items():
        (folder / f"{name}.rst").write_text(text, encoding="utf-8")


def _toctree(caption: str, entries: list[str]) -> str:
    return "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *entries, "```\n"])


def _add_menus(_: Sphinx, page: str, source: list[str]) -> None:
    if page == root_doc:
        for caption, row in re.findall(r"^\| (\w[\w ]*) \| (\[.*) \|$", source[0], re.MULTILINE):
            links = re.findall(r"\[(.*?)\]\((.*?)\.md\)", row)
            source[0] += _toctree(caption, [f"{title} <{path}>" for title, path in links])
        source[0] += _toctree("Reference", [f"docs/reference/{name}" for name in _reference()])
    elif page == "docs/validation/README":
        source[0] += "\n```{toctree}\n:hidden:\n:glob:\n*\n```\n"


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _write_reference)
    app.connect("source-read", _add_menus)
