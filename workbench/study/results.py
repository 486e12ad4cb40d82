"""What follows from a study. Each result is computed when first asked for, and then kept."""

import math
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeVar

import numpy as np

from workbench.errors import CancelledError, WorkbenchError
from workbench.estimation.choices import Choices
from workbench.estimation.fitting import estimate
from workbench.estimation.intervals import INTERVAL_KINDS
from workbench.estimation.methods import METHODS
from workbench.estimation.result import Fit, Intervals
from workbench.estimation.sample import INERT, Sample
from workbench.estimation.selection import select
from workbench.estimation.selection.rows import group_labels, only_group
from workbench.model.geometry import Geometry
from workbench.model.laws import LAWS
from workbench.model.parameters import Parameters
from workbench.model.spectrum import UNIT_SIZE, Spectrum
from workbench.newtons import IN_MPA, Wording
from workbench.progress import Progress, unobserved
from workbench.study.settings.common import Confidence, Service, Sliders
from workbench.study.sliders import pinned_choices, typed_model
from workbench.study.study import Study

T = TypeVar("T")
Scope = Literal["data", "fit"]
"""What a kept result depends on: the table and the choices, or those and the sliders too."""

_KEPT_AT_MOST = 64


class PendingError(WorkbenchError):
    """Nothing can be shown until work that is still to run has finished."""


@dataclass(frozen=True, eq=False)
class Task:
    """Work that a view is waiting for. Running it keeps its outcome for the next drawing."""

    label: str
    run: Callable[[Progress], None]
    key: Hashable
    home: dict[Hashable, Any]  # where its outcome is kept

    def same_as(self, other: "Task | None") -> bool:
        return other is not None and other.home is self.home and other.key == self.key


class Results:
    """`previous` lends what still holds. With `background`, slow work is listed in `tasks`
    instead of being done at once.
    """

    def __init__(
        self,
        study: Study,
        previous: "Results | None" = None,
        *,
        background: bool = False,
        progress: Progress = unobserved,
    ) -> None:
        self.study, self.background, self._progress = study, background, progress
        self.sliders = study.settings(Sliders)
        self.dragging = False  # while it is set, answers under a long history are only close
        self.tasks: dict[Hashable, Task] = {}
        self._kept: dict[str, dict[Hashable, Any]] = {"data": {}, "fit": {}}
        self._latest_fit: Fit | None = None
        if (
            previous
            and previous.study.table is study.table
            and previous.study.choices == study.choices
            and previous.study.settings(Service).group == study.settings(Service).group
        ):
            self._kept["data"], self._latest_fit = previous._kept["data"], previous._latest_fit
            if previous.sliders == self.sliders:
                self._kept["fit"] = previous._kept["fit"]

    def kept(self, key: Hashable, compute: Callable[[], T], scope: Scope = "fit") -> T:
        """`compute()`, done once. `key` must hold every setting that it depends on."""
        kept = self._kept[scope]
        if (outcome := kept.pop(key, None)) is None:
            outcome = _outcome(compute)
        kept[key] = outcome
        if len(kept) > _KEPT_AT_MOST:
            kept.pop(next(iter(kept)), None)
        value, error = outcome
        if error:
            raise error.with_traceback(None)
        return value

    def later(
        self, key: Hashable, label: str, work: Callable[[Progress], T], scope: Scope = "fit"
    ) -> T | None:
        """Like `kept`, for work too slow for a slider step. None until the page has run it."""
        kept = self._kept[scope]
        if key in kept or not self.background:
            return self.kept(key, lambda: work(self._progress), scope)

        def run(progress: Progress) -> None:
            kept[key] = _outcome(lambda: work(progress))

        self.tasks[scope, key] = Task(label, run, key, kept)
        return None

    def hurry(self, key: Hashable, scope: Scope = "fit") -> None:
        """Put a task that `later` has listed before all others."""
        self.tasks = {(scope, key): self.tasks[scope, key]} | self.tasks

    def can_use(self, task: Task) -> bool:
        """Whether the outcome of a task that began earlier still belongs to this study."""
        return any(task.home is kept for kept in self._kept.values())

    @property
    def has_data(self) -> bool:
        return len(self.study.table) > 0

    @property
    def groups(self) -> list[str]:
        """The labels of the specimens' groups."""

        def labels() -> list[str]:
            with suppress(WorkbenchError):  # the view says what is wrong with the table
                return group_labels(self.study.table, self.study.choices.where)
            return []

        return self.kept("group labels", labels, "data")

    @property
    def group(self) -> str | None:
        """The group that is fitted; None if there is only one, or if they are pooled."""
        chosen = self.study.settings(Service).group
        if chosen is None or len(self.groups) < 2:
            return None
        return chosen if chosen in self.groups else self.groups[0]

    @property
    def choices(self) -> Choices:
        """The study's, narrowed to the group that is fitted."""
        choices, group = self.study.choices, self.group
        return choices if group is None else choices.but(where=only_group(choices.where, group))

    @property
    def wording(self) -> Wording:
        """Words results in newtons, where the specimens have loads and no geometry."""
        if "load" in self.study.table:
            with suppress(WorkbenchError):
                return self.sample.wording
        return IN_MPA

    @property
    def has_lives(self) -> bool:
        return self.has_data and self.sample.tests != (INERT,)

    @property
    def sample(self) -> Sample:
        """All chosen specimens. A method may take fewer: see `Fit.sample`."""
        return self.kept("sample", lambda: select(self.study.table, self.choices), "data")

    @property
    def sample_of_all_groups(self) -> Sample:
        """The same, whichever group is fitted."""
        if self.group is None:
            return self.sample
        return self.kept("all groups", lambda: select(self.study.table, self.study.choices), "data")

    @property
    def best(self) -> Fit:
        """The fit of the chosen method, with no slider pinned."""
        choices, sample = self.choices, self.sample
        if not METHODS[choices.method].slow:
            return self.kept("best", lambda: estimate(sample, choices), "data")
        label = METHODS[choices.method].title
        found = self.later(
            "best", label, lambda progress: estimate(sample, choices, None, progress), "data"
        )
        if found is None:
            raise PendingError(f"{label} has not finished yet.")
        return found

    @property
    def likeliest(self) -> Fit:
        """The maximum-likelihood fit with no slider pinned, whatever the chosen method."""
        if self.study.choices.method == "mle":
            return self.best
        choices = pinned_choices(self.choices, {})
        return self.kept("likeliest", lambda: estimate(self.sample, choices), "data")

    @property
    def fit(self) -> Fit | None:
        """The fit on show: `best`, or the likelihood's with the pins. None with free sliders."""
        if self.sliders.free:
            return None
        return self.kept("pinned", self._pinned_fit) if self.sliders.values else self.best

    @property
    def level(self) -> str:
        """The label of the temperature on show."""
        levels = self.sample.levels if self.has_data else ("",)
        chosen = self.study.settings(Service).temperature
        return chosen if chosen in levels else levels[0]

    @cached_property
    def models(self) -> Mapping[str, Parameters]:
        """The material on show at each temperature: fitted, pinned or typed in."""
        if (fit := self.fit) is not None:
            return fit.models
        return {self.level: typed_model(self.sliders.values, self.study.choices.law, self.spectrum)}

    @property
    def model(self) -> Parameters:
        return self.models[self.level if self.fit is None else self.fit.level(self.level or None)]

    @property
    def why_no_lifetime(self) -> str:
        """Why the material on show cannot predict over time, or "" if it can."""
        if (fit := self.fit) is not None:
            return fit.why_no_lifetime(fit.level(self.level or None))
        names = LAWS[self.study.choices.law].named()
        return "" if self.model.growth else f"Set {names} to predict over time."

    @property
    def geometry(self) -> Geometry | None:
        """The nominal specimen's geometry, or None if no geometry was chosen."""
        return self.sample.shapes[0][1] if self.has_data else None

    @property
    def spectrum(self) -> Spectrum:
        """The nominal specimen's spectrum; unit size if no geometry was chosen."""
        return self.sample.nominal if self.has_data else UNIT_SIZE

    @property
    def intervals(self) -> Intervals | None:
        """Those of `fit`; None while they are still to come, and with free sliders."""
        fit, asked = self.fit, self.study.settings(Confidence)
        if fit is None:
            return None
        return self.later(
            ("intervals", asked),
            "Intervals",
            lambda progress: fit.intervals(
                asked.level, kind=self.interval_kind, seed=asked.seed, progress=progress
            ),
        )

    @property
    def interval_kind(self) -> str | None:
        """The chosen kind where it suits the fit on show; else None, for the default."""
        name, fit = self.study.settings(Confidence).kind, self.fit
        return name if name and fit and not INTERVAL_KINDS[name].unsuited(fit) else None

    @property
    def service_stress(self) -> float:
        """The user's, or else a round number well below the tested stresses."""
        if (stress := self.study.settings(Service).stress) is not None:
            return stress
        if not self.has_data:
            return 100.0
        typical = self.kept("typical", lambda: float(np.median(self.sample.stress)) / 3, "data")
        return round(typical, -math.floor(math.log10(typical)))

    def _pinned_fit(self) -> Fit:
        choices = pinned_choices(self.choices, self.sliders.values)
        start = self._latest_fit or _outcome(lambda: self.likeliest)[0]
        self._latest_fit = estimate(self.sample, choices, start)
        return self._latest_fit


def _outcome(compute: Callable[[], Any]) -> tuple[Any, WorkbenchError | None]:
    """A refusal is kept like a result, so that it is not worked out again at every drawing."""
    try:
        return compute(), None
    except (CancelledError, PendingError):
        raise
    except WorkbenchError as error:
        return None, error
