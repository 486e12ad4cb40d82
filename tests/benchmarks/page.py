"""The dashboard against bare bqplot pages in the same Chromium, and its memory.

python -m tests.benchmarks.page [--only sliders|bounds|latency|first-plot|specimens] [--view life]

`--law "Exponential law"` moves the sliders under another law.
"""

import argparse
import statistics
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from tests.browser import servers
from tests.browser.line import Line
from tests.browser.screen import PATIENCE_MS, Screen, chromium
from workbench.views import VIEWS
from workbench.views.fatigue.content import TOPICS

BARE = """
import bqplot, ipywidgets, numpy as np
x = np.linspace(0, 1, 100)
figures = []
for _ in range({figures}):
    scales = dict(x=bqplot.LinearScale(), y=bqplot.LinearScale(min=0, max=1))
    axes = [bqplot.Axis(scale=scales["x"]), bqplot.Axis(scale=scales["y"], side="left")]
    line = bqplot.Lines(x=x, y=x**2, scales=scales)
    layout = dict(width="500px", height="280px")
    figures.append(bqplot.Figure(marks=[line], axes=axes, layout=layout))
slider = ipywidgets.FloatSlider(2, min=1, max=4, step=0.01)
slider.observe(lambda change: setattr(figures[0].marks[0], "y", x**change.new), "value")
ipywidgets.Box([slider, *figures], layout=dict(flex_flow="row wrap"))
"""

# From a key press on a slider to the frame after the last curve, or readout, that it changes.
STEP = """async ([handle, key]) => {
  let painted = 0;
  const afterPaint = () => {
    const channel = new MessageChannel();
    channel.port1.onmessage = () => (painted = performance.now());
    requestAnimationFrame(() => channel.port2.postMessage(0));
  };
  const observer = new MutationObserver((changes) => {
    const moved = (c) => c.type === "childList" || c.target.getAttribute("d") !== c.oldValue;
    if (changes.some(moved)) afterPaint();
  });
  const readout = document.querySelector(".bw-readout");
  if (readout) observer.observe(readout, {childList: true});
  observer.observe(document.body, {subtree: true, attributeFilter: ["d"], attributeOldValue: true});
  probe.timing = true;
  await new Promise((resolve) => setTimeout(resolve, Math.random() * 17));
  const start = performance.now();
  if (handle.type === "range") {
    key === "ArrowRight" ? handle.stepUp() : handle.stepDown();
    handle.dispatchEvent(new Event("input", {bubbles: true}));
  } else {
    handle.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
  }
  while (!painted || performance.now() - painted < 100) {
    if (performance.now() - start > 10000) throw new Error("The slider moved no curve");
    await new Promise((resolve) => setTimeout(resolve, 30));
  }
  observer.disconnect();
  probe.timing = false;
  return painted - start;
}"""
# A drag that moves at every frame. Counts the frames with a new curve, and times the last one.
DRAG = """async ([handle, milliseconds]) => {
  const frames = new Set();
  let [frame, lastChange] = [0, 0];
  const observer = new MutationObserver((changes) => {
    if (!changes.some((c) => c.target.getAttribute("d") !== c.oldValue)) return;
    frames.add(frame);
    lastChange = performance.now();
  });
  observer.observe(document.body, {subtree: true, attributeFilter: ["d"], attributeOldValue: true});
  const start = performance.now();
  for (; performance.now() - start < milliseconds; frame++) {
    handle.value = 120 + Math.abs((((performance.now() - start) / 15) % 160) - 80);
    handle.dispatchEvent(new Event("input", {bubbles: true}));
    await new Promise(requestAnimationFrame);
  }
  const [end, repaints] = [performance.now(), frames.size];
  await probe.settle(false, 10000);
  observer.disconnect();
  const position = handle.valueAsNumber;
  handle.dispatchEvent(new Event("change", {bubbles: true}));
  await probe.settle(true, 60000);
  if (Math.abs(handle.valueAsNumber - position) > 1) throw new Error("The last position was lost");
  return [(1000 * repaints) / (end - start), Math.max(lastChange - end, 0)];
}"""
# From the release of a slider to the frame that shows the verdict, and to that with every bound.
RELEASE = """async (handle) => {
  const waits = (selector) =>
    [...document.querySelectorAll(selector)].some((node) => node.textContent.includes("…"));
  if (!waits(".bw-verdict")) throw new Error("The step left the old bound on the screen");
  probe.timing = true;
  const [start, times] = [performance.now(), []];
  handle.dispatchEvent(new Event("change", {bubbles: true}));
  for (const selector of [".bw-verdict", ".bw-verdict, .bw-headline"]) {
    while (waits(selector)) {
      if (performance.now() - start > 20000) throw new Error("No bound came");
      await new Promise(requestAnimationFrame);
    }
    times.push(performance.now() - start);
  }
  probe.timing = false;
  return times;
}"""
FIRST_PLOT = "() => document.querySelector('.bqplot .curve .line[d]')"
WITHOUT_SLIDERS = ("compare", "bayes")
SLIDER = ".noUi-handle, input[type=range]"


def first_plot_seconds(browser, server):
    screen = Screen(browser)
    start = time.perf_counter()
    screen.page.goto(server.url, wait_until="commit")
    screen.page.wait_for_function(FIRST_PLOT, timeout=PATIENCE_MS)
    seconds = time.perf_counter() - start
    figures = screen.settle().page.locator(".bqplot.figure").count()
    screen.close()
    return seconds, figures


def repaint_milliseconds(screens, steps):
    """The pages take turns, so that other work on the computer weighs on all alike."""
    handles = [screen.visible(SLIDER).first.element_handle() for screen in screens]
    times = [[] for _ in screens]
    for step in range(steps):
        key = "ArrowRight" if step // 5 % 2 else "ArrowLeft"
        for screen, handle, taken in zip(screens, handles, times, strict=True):
            taken.append(screen.page.evaluate(STEP, [handle, key]))
    return [statistics.median(taken) for taken in times]


def megabytes(server):
    """Resident memory of a server, and of its largest kernel."""
    process = psutil.Process(server.process.pid)
    kernel = max(child.memory_info().rss for child in process.children())
    return process.memory_info().rss / 1e6, kernel / 1e6


def sliders(browser, start, steps, views, law):
    page = start()
    ours, bare = (
        Screen(browser).open(page),
        Screen(browser).open(start(bare_page(1)), ready=".curve"),
    )
    print("Memory: server {:.0f} MB, kernel {:.0f} MB (goal 300)".format(*megabytes(page)))
    print(f"Slider to repaint (goal {3 if law else 2}×)", law or "")
    if law:
        ours.choose_tab("4 Method").fill("Crack growth", law)
    for view in VIEWS:
        if view.name in views if views else view.name not in WITHOUT_SLIDERS:
            if not ours.choose_tab(view.title).visible(SLIDER).count():
                continue
            for topic in TOPICS.values() if view.name == "fatigue" else [None]:
                if topic:
                    ours.fill("Show", topic)
                print_ratio(topic or view.title, *repaint_milliseconds([ours, bare], steps), "ms")
                ours.visible(SLIDER).first.dispatch_event("change")
                ours.settle().press("Refit")
    print(f"Memory after those views: kernel {megabytes(page)[1]:.0f} MB")
    ours.close(), bare.close()


def bounds(browser, start, releases):
    print("Release of the m slider to the bounds in Life, against a bare step (goal 10×)")
    ours = Screen(browser).open(start()).choose_tab("Life")
    bare = Screen(browser).open(start(bare_page(1)), ready=".curve")
    handle, times = ours.visible(SLIDER).first.element_handle(), []
    for _ in range(releases):
        ours.page.evaluate(STEP, [handle, "ArrowLeft"])
        found = ours.page.evaluate(RELEASE, handle)
        assert not ours.settle().visible(".bw-stale").count(), "The page shows an error"
        times.append([*found, *repaint_milliseconds([bare], 10)])
    verdict, every, step = np.median(times, axis=0)
    print_ratio("the verdict", verdict, step, "ms")
    print_ratio("every bound", every, step, "ms")
    ours.close(), bare.close()


def latency(browser, start, drags):
    print("Repaints of a drag with 100 ms of round trip, and with none (goal 0.5× or more)")
    with Line(start()) as line:
        screen, found = Screen(browser).open(line), {0.1: [], 0.0: []}
        handle = screen.visible(SLIDER).first.element_handle()
        screen.page.evaluate(DRAG, [handle, 500])
        for _ in range(drags):
            for line.round_trip, results in found.items():
                results.append(screen.page.evaluate(DRAG, [handle, 3000]))
        (slow, slow_lag), (quick, quick_lag) = (np.median(each, axis=0) for each in found.values())
        print_ratio("repaints", slow, quick, "/s")
        print(f"  The last one comes {slow_lag:.0f} ms and {quick_lag:.0f} ms after the last move")
        screen.close()


def wait_for_spare_kernel(server):
    """Until the kernel that the server preheats has stopped using the processor."""
    process, used = psutil.Process(server.process.pid), -1.0
    time.sleep(4)
    while used + 0.05 < (used := sum(sum(each.cpu_times()[:2]) for each in process.children())):
        time.sleep(0.5)


def first_plot(browser, start, visits):
    page = start()
    figures = first_plot_seconds(browser, page)[1]
    first_plot_seconds(browser, bare := start(bare_page(figures)))
    times = []
    for _ in range(visits):
        wait_for_spare_kernel(page)
        ours = first_plot_seconds(browser, page)[0]
        wait_for_spare_kernel(page)
        times.append([ours, first_plot_seconds(browser, bare)[0]])
    print("Request to first plot (goal 1×)")
    print_ratio(f"{figures} figures", *map(statistics.median, zip(*times, strict=True)), "s")


def many_specimens(browser, start, steps, folder):
    print("Ten times the specimens, from upload to plot (goal 12×), and a slider step")
    page, bare = start(), Screen(browser).open(start(bare_page(1)), ready=".curve")
    rng, seconds = np.random.default_rng(0), []
    for size in (10_000, 100_000):
        path = folder / f"{size}.csv"
        table = {"stress": 400 * rng.weibull(10, size), "flaw": rng.choice(["pore", "edge"], size)}
        pd.DataFrame(table).round(2).to_csv(path, index=False)
        screen = Screen(browser).open(page)
        begun = time.perf_counter()
        screen.upload("Upload…", path).press("Replace the table", jobs=False)
        seconds.append(time.perf_counter() - begun)
        assert abs(screen.settle().number("m") - 10) < 0.3
        print_ratio(f"slider at {size:,}", *repaint_milliseconds([screen, bare], steps), "ms")
        screen.close()
    print_ratio("100,000 over 10,000", *seconds[::-1], "s")
    bare.close()


def bare_page(figures):
    return BARE.format(figures=figures)


def print_ratio(name, ours, other, unit):
    print(f"  {name:24}{ours:7.1f} /{other:6.1f} {unit:3}{ours / other:6.2f}×", flush=True)


def main(words=()):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "--only", choices=("sliders", "bounds", "latency", "first-plot", "specimens")
    )
    parser.add_argument("--view", action="append")
    parser.add_argument("--law", help="as in the menu Crack growth")
    parser.add_argument("--steps", type=int, default=100)
    parser.add_argument("--visits", type=int, default=5)
    asked = parser.parse_args(words)
    with ExitStack() as stack:

        def scratch():
            return Path(stack.enter_context(tempfile.TemporaryDirectory()))

        def start(code=None):
            folder = scratch()
            if code is None:
                return stack.enter_context(servers.start_dashboard(folder))
            notebook = servers.write_notebook(folder / "page.ipynb", code)
            return stack.enter_context(servers.start_notebook(folder, notebook))

        browser = stack.enter_context(chromium())
        if asked.only in (None, "sliders"):
            sliders(browser, start, asked.steps, asked.view, asked.law)
        if asked.only in (None, "bounds"):
            bounds(browser, start, asked.visits)
        if asked.only in (None, "latency"):
            latency(browser, start, asked.visits)
        if asked.only in (None, "first-plot"):
            first_plot(browser, start, asked.visits)
        if asked.only in (None, "specimens"):
            many_specimens(browser, start, asked.steps, scratch())


if __name__ == "__main__":
    main(sys.argv[1:])
