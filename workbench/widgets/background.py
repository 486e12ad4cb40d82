"""Runs the slow work that a view is waiting for, one task at a time."""

from workbench.study.results import Task
from workbench.widgets.kit.internals.batch import Relay
from workbench.widgets.kit.message import explain
from workbench.widgets.kit.style import button, column, set_visible
from workbench.widgets.kit.work import Job
from workbench.widgets.store import Store


class Background:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._running: Task | None = None
        self._stopped: Task | None = None  # cancelled or failed: it restarts only when asked to
        self.job, self._relay = Job(), Relay()
        self._again = button("Run again", self._run_again)
        self.widget = column([self.job.widget, self._again], "bw-background")
        set_visible(self._again, False)

    def catch_up(self) -> None:
        """Call after each drawing. Work for the study on show goes on, unless other work waits."""
        results = self._store.results
        waiting = [] if self._store.dragging else list(results.tasks.values())
        if self._stopped and not any(task.same_as(self._stopped) for task in waiting):
            self._forget_stop()
        waiting = [t for t in waiting if not t.same_as(self._stopped) and t.key not in t.home]
        undisputed = not waiting or any(task.same_as(self._running) for task in waiting)
        if self._running and results.can_use(self._running) and undisputed:
            return
        self.job.cancel()
        self._running = None
        if waiting and not self._stopped:
            self._running = task = waiting[0]
            self.job.start(task.run, self._finished, self._stop, label=task.label)

    def _finished(self, _: None) -> None:
        self._running = None
        with self._relay.one_message():
            self._store.refresh()

    def _stop(self, error: Exception) -> None:
        assert self._running is not None
        self._stopped, self._running = self._running, None
        self.job.message.show(f"{self._stopped.label}: {explain(error)}", "warning")
        set_visible(self._again, True)

    def _forget_stop(self) -> None:
        self._stopped = None
        self.job.message.clear()
        set_visible(self._again, False)

    def _run_again(self) -> None:
        self._forget_stop()
        self.catch_up()
