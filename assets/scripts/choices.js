// Keeps the controls of components/choices.py and the URL in step.
{
  // What each control showed last. A control that shows anything else has been changed by the user.
  let shown = new Map();

  const written = (control) => String(control.value ?? "");
  const change = (control) => [control.id.choice, [control.id.default, ""].includes(written(control)) ? null : written(control)];

  const typed = ({ kind }, text) => {
    if (kind === "flag") return opilio.scenario.isOn(text);
    return kind === "number" && text && Number.isFinite(Number(text)) ? Number(text) : text;
  };

  (window.dash_clientside ??= {}).choices = {
    sync() {
      const groups = dash_clientside.callback_context.inputs_list.slice(0, 2);
      const key = (control) => JSON.stringify(control.id);
      const moved = groups.flat().filter((control) => shown.has(key(control)) && shown.get(key(control)) !== written(control));
      const parameters = new URLSearchParams(opilio.scenario.update(Object.fromEntries(moved.map(change))));

      shown = new Map();
      return groups.map((controls) =>
        controls.map((control) => {
          const value = typed(control.id, parameters.get(control.id.choice) ?? control.id.default);
          shown.set(key(control), String(value));
          return String(value) === written(control) ? dash_clientside.no_update : value;
        }),
      );
    },

    stepYear(_, [options]) {
      const button = opilio.scenario.clicked();
      if (!button) return;
      const latest = dash_clientside.callback_context.states_list[0][0].id.default;
      const years = options.map((option) => option.value).sort();
      const year = years[years.indexOf(new URLSearchParams(location.search).get("year") ?? latest) + button.step];
      if (year) opilio.scenario.update({ year: year === latest ? null : year });
    },
  };
}
