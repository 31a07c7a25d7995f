// Keeps the controls of components/choices.py and the URL in step.
{
  // What each control showed last. A control that shows anything else has been changed by the user.
  let shown = new Map();

  const changes = (id, value) => {
    const isDefault = value === id.default || value === "" || value === "null" || value === "undefined";
    const change = { [id.choice]: isDefault ? null : value };
    // Years and tows belong to one survey.
    return id.choice === "survey" ? { ...change, year: null, exclude: null } : change;
  };

  const typed = (id, text) => {
    if (id.prop === "checked") return ["true", "1", "yes", "on"].includes(text.toLowerCase());
    return id.choice === "threshold" ? Number(text) : text;
  };

  (window.dash_clientside ??= {}).choices = {
    sync() {
      const groups = dash_clientside.callback_context.inputs_list.slice(0, 2);
      const key = (control) => JSON.stringify(control.id);
      const moved = groups.flat().filter((control) => shown.has(key(control)) && shown.get(key(control)) !== String(control.value));
      const wanted = Object.assign({}, ...moved.map((control) => changes(control.id, String(control.value))));
      const parameters = new URLSearchParams(opilio.scenario.changed(location.search, wanted));
      if (moved.length) opilio.scenario.update(wanted);

      shown = new Map();
      return groups.map((controls) =>
        controls.map((control) => {
          const value = typed(control.id, parameters.get(control.id.choice) ?? control.id.default);
          shown.set(key(control), String(value));
          return String(value) === String(control.value) ? dash_clientside.no_update : value;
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
