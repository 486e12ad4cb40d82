// A row of tabs, in groups. The arrow keys move between them, and Enter or Space opens one.
export default {
  render({ model, el }) {
    const groups = new Map();
    const buttons = model.get("tabs").map(([name, title, group, help]) => {
      const button = Object.assign(document.createElement("button"), { role: "tab", textContent: title, title: help });
      button.dataset.name = name;
      button.onclick = () => model.send(name);
      if (!groups.has(group)) groups.set(group, Object.assign(document.createElement("div"), { role: "none" }));
      groups.get(group).dataset.group = group;
      groups.get(group).append(button);
      return button;
    });
    const mark = () =>
      buttons.forEach((button) => (button.ariaSelected = button.dataset.name === model.get("current")));
    el.onkeydown = ({ key, target }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (step) buttons.at((buttons.indexOf(target) + step) % buttons.length).focus();
    };
    el.role = "tablist";
    el.dataset.lmSuppressShortcuts = "true";
    el.classList.add("bw-tabs");
    el.append(...groups.values());
    model.on("change:current", () => {
      mark();
      // The views share one pane, and each must open at its verdict.
      if (el.closest(".bw-sidebar")) return;
      el.closest(".bw-app")?.querySelectorAll(".bw-main > .bw-view").forEach((pane) => (pane.scrollTop = 0));
    });
    mark();
  },
};
