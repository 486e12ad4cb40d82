"""The script that reproduces the screen: the fit, the material, and each view that is in use."""

from collections.abc import Collection
from contextlib import suppress

from workbench.errors import WorkbenchError
from workbench.study.material import material_script
from workbench.study.results import Results
from workbench.study.script import fit_script
from workbench.views import VIEWS

_HEAD = """import sys

import workbench as wb

if hasattr(sys.stdout, "reconfigure"):  # a Windows code page has no Greek letters
    sys.stdout.reconfigure(errors="backslashreplace")"""


def as_script(results: Results, with_specimens: bool = True, also: Collection[str] = ()) -> str:
    """It uses only the public interface. Users' text enters through `repr`, so it stays text.

    `also` names views that are wanted although nothing in them was changed.
    """
    parts = [_HEAD, fit_script(results, with_specimens)]
    with suppress(WorkbenchError):  # the script's own call of `fit` gives the same refusal
        parts.append(material_script(results))
    for view in VIEWS:
        with suppress(WorkbenchError):  # such a view shows no numbers
            wanted = view.name in also or view.reported(results)
            if wanted and (script := view.script(results)):
                parts.append(f"# {view.title}\n{script.strip()}")
    return "\n\n".join(filter(None, parts)) + "\n"
