"""The Report pane: the report, its figures and tables, and the script."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

import traitlets

from workbench.dashboard.help import TABS
from workbench.errors import WorkbenchError
from workbench.progress import Progress
from workbench.report.sections import chosen_sections, section_titles
from workbench.study.results import Results
from workbench.study.script import SHOWN_ROWS
from workbench.study.settings.report import ReportSettings
from workbench.views.script import as_script
from workbench.widgets.assets import asset
from workbench.widgets.kit.files import Download, NamedBytes
from workbench.widgets.kit.form import Form, MultiChoice, TextField
from workbench.widgets.kit.message import Message, explain
from workbench.widgets.kit.style import Scripted, box, markup, row
from workbench.widgets.kit.work import Job
from workbench.widgets.store import Store

if TYPE_CHECKING:
    from workbench.report.files import Report

_USED_BY_A_LOOK = ("strength", "fatigue", "life", "proof")  # the others need input, or take long
_BUTTONS = {
    "Report": {".html": "Report (HTML)"},
    "Figures": {"-svg.zip": "SVG", "-pdf.zip": "PDF", "-png.zip": "PNG"},
    "Tables": {".xlsx": "Excel", "-csv.zip": "CSV"},
}
_ABOUT = {
    "Report": "Page 1 has the verdict. Print the file for a PDF.",
    "Figures": "Sized for one column of a journal.",
    "Tables": "With the specimens, and the values for CARES/Life.",
}


class _Script(Scripted):
    _esm = asset("copy.js")
    text = traitlets.Unicode().tag(sync=True)


class ExportPane:
    """It does all the computing of a report when it comes into view.

    `seen` gives the views that the user has looked at, which count as used.
    """

    def __init__(self, store: Store, seen: Callable[[], Iterable[str]]) -> None:
        self._store, self._seen = store, seen
        self._report: Report | None = None
        self._shown: object = None
        self.job, self.script, self.message = Job(), _Script(), Message()
        self.form = Form(
            [
                TextField("title", "Title"),
                TextField("author", "Author"),
                MultiChoice("sections", "After page 1", lambda s: list(s["titles"].items())),
            ],
            lambda name, value: store.set(ReportSettings, **{name: value}),
        )
        self.downloads = {
            ending: Download(partial(self._make, ending), label)
            for buttons in _BUTTONS.values()
            for ending, label in buttons.items()
        }
        parts = [
            markup(f'<div class="bw-note">{TABS["report"]}</div>', "bw-help"),
            self.form.widget,
        ]
        for title, buttons in _BUTTONS.items():
            parts += [
                markup(f'<h3>{title}</h3><div class="bw-aside">{_ABOUT[title]}</div>'),
                row([self.downloads[ending].widget for ending in buttons]),
            ]
        parts += [self.job.widget, self.message.widget]
        self.download_script = Download(self._make_script, "Script (.py)")
        about = "The specimens and the calls that give the numbers on the screen."
        parts += [
            markup(f'<h3>Python</h3><div class="bw-aside">{about}</div>'),
            row([self.download_script.widget]),
            self.script,
        ]
        self.widget = box(parts, "bw-view", "bw-export")
        store.subscribe(self._show, "study", "view")
        self._show()

    def _show(self) -> None:
        if self._store.view != "report":
            self.job.cancel()
            self._shown = None
            return
        results, study = self._store.results, self._store.study
        heading, names = study.settings(ReportSettings), self._chosen()
        self.form.show(
            {"title": heading.title or study.name, "author": heading.author}
            | {"sections": names, "titles": section_titles(results)}
        )
        # A new title changes no number, so the files stay ready.
        settings = {name: each for name, each in study.sections.items() if each is not heading}
        if (shown := (id(study.table), study.choices, settings, names)) != self._shown:
            self._shown = shown
            self._offer(None)
            self._show_script(results)
            work = partial(_prepared, results, names)
            self.job.start(work, self._offer, label="Preparing the report")

    def _chosen(self) -> list[str]:
        seen = [name for name in self._seen() if name in _USED_BY_A_LOOK]
        try:
            return chosen_sections(self._store.results, seen)
        except WorkbenchError:  # preparing the report says why
            return []

    def _show_script(self, results: Results) -> None:
        try:
            small = len(results.study.table) <= SHOWN_ROWS
            self.script.text = as_script(results, small, self._chosen())
        except Exception as error:
            self.script.text = f"# {explain(error)!r}"

    def _offer(self, report: "Report | None") -> None:
        self._report = report
        self.message.show(report.font_warning if report else "", "warning")
        for download in self.downloads.values():
            download.widget.disabled = report is None

    def _make(self, ending: str) -> NamedBytes:
        if self._report is None:
            raise WorkbenchError("The report is still being prepared.")
        study = self._store.study
        return study.file_stem + ending, self._report.files(study)[ending]()

    def _make_script(self) -> NamedBytes:
        # Not named after the study: a file such as numpy.py would hide the library.
        return "reproduce.py", as_script(self._store.results, also=self._chosen()).encode()


def _prepared(results: Results, names: list[str], progress: Progress) -> "Report":
    from workbench.report.files import prepared  # Matplotlib loads only when it is needed

    return prepared(results, progress, names)
