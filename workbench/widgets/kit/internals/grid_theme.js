// ipydatagrid repaints for JupyterLab's theme manager only, which Voila's page does not have.
export default {
  render({ model, el }) {
    el.classList.add("bw-hidden");
    const observer = new MutationObserver(async () => {
      const grid = await model.widget_manager.get_model(model.get("grid"));
      for (const view of await Promise.all(Object.values(grid.views))) {
        view.isLightTheme = document.body.dataset.jpThemeLight !== "false";
        view.onThemeChanged();
      }
    });
    observer.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
    return () => observer.disconnect();
  },
};
