// Keeps the controls of components/widgets/choices.py and the URL in step.
{
  // What each control showed last. A control that shows anything else has been changed by the user.
  let shown = new Map();

  const written = (control) => String(control.value ?? "");
  const defaultOf = ({ id }, parameters) => parameters.get(linkRules.follows[id.choice]) ?? id.default;

  const change = (control) => {
    const isDefault = written(control) === defaultOf(control, new URLSearchParams(location.search));
    return [control.id.choice, isDefault || !written(control) ? null : written(control)];
  };

  const inLink = (control, parameters) => parameters.getAll(control.id.choice).at(-1) ?? defaultOf(control, parameters);

  const typed = ({ kind }, text) => (kind === "flag" ? opilio.scenario.isOn(text) : text);

  (window.dash_clientside ??= {}).choices = {
    sync() {
      const groups = dash_clientside.callback_context.inputs_list.slice(0, 2);
      const key = (control) => JSON.stringify(control.id);
      const moved = groups.flat().filter((control) => shown.has(key(control)) && shown.get(key(control)) !== written(control));
      const parameters = new URLSearchParams(opilio.scenario.update(Object.fromEntries(moved.map(change))));

      shown = new Map();
      return groups.map((controls) =>
        controls.map((control) => {
          const value = typed(control.id, inLink(control, parameters));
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
