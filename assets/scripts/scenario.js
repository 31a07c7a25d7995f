// The URL holds the scenario. Everything that changes it goes through `update`.
{
  const QUOTAS = ["quota", "zone_quota"];
  const MAP_VIEW = ["layer", "threshold"];

  const write = (parameters) => parameters.toString().replaceAll("%3A", ":");

  const without = (search, names) => {
    const parameters = new URLSearchParams(search);
    names.forEach((name) => parameters.delete(name));
    parameters.sort();
    return write(parameters);
  };

  // A value of null removes the choice; a list repeats it.
  const changed = (search, changes) => {
    const parameters = new URLSearchParams(search);
    for (const [name, value] of Object.entries(changes)) {
      parameters.delete(name);
      [value ?? []].flat().forEach((entry) => parameters.append(name, entry));
    }
    parameters.sort();
    return write(parameters);
  };

  const update = (changes) => {
    const query = changed(location.search, changes);
    if (query !== without(location.search, [])) dash_clientside.set_props("url", { search: query && `?${query}` });
  };

  // Dash also calls back when a button first appears, unclicked.
  const clicked = () => {
    const { triggered, triggered_id: id } = dash_clientside.callback_context;
    return triggered.length === 1 && triggered[0].value ? id : null;
  };

  (window.opilio ??= {}).scenario = { changed, update, clicked };

  (window.dash_clientside ??= {}).scenario = {
    split(path, search, ...stored) {
      if (!path) throw dash_clientside.PreventUpdate;
      const [analysis, mapView] = [without(search, [...QUOTAS, ...MAP_VIEW]), without(search, QUOTAS)];
      opilio.panels.expect({ analysis, "map-view": mapView });
      const parts = [path.replace(/(.)\/$/, "$1"), new URLSearchParams(search).get("survey") ?? "", analysis, mapView];
      return parts.map((part, index) => (part === stored[index] ? dash_clientside.no_update : part));
    },

    links(path, search = "") {
      const paths = dash_clientside.callback_context.outputs_list[0].map((output) => output.id.page);
      return [paths.map((page) => page + search), paths.map((page) => (page === path ? "current" : ""))];
    },

    reset() {
      const button = clicked();
      if (button) update(Object.fromEntries(button.reset.split(" ").map((name) => [name, null])));
    },
  };
}
