// The URL holds the scenario. Everything that changes it goes through `update`.
{
  // Choices that change no biomass. Each store of app/shell.py holds all the others, and those of these that it lists.
  const QUOTAS = ["quota", "zone_quota"];
  const EXTRAS = { analysis: [], "map-view": ["layer", "threshold"], "advice-view": ["band"], "with-quotas": [...QUOTAS, "pin"] };
  const ALONE = ["survey", "view"];
  const HAND_SET = ["nugget", "partial_sill", "range_km", "slope_per_km"];

  const none = (names) => Object.fromEntries(names.map((name) => [name, null]));

  // A value of null removes the choice; a list repeats it.
  const changed = (search, changes) => {
    const parameters = new URLSearchParams(search);
    for (const [name, value] of Object.entries(changes)) {
      parameters.delete(name);
      [value ?? []].flat().forEach((entry) => parameters.append(name, entry));
    }
    parameters.sort();
    return parameters.toString().replaceAll("%3A", ":");
  };

  // "method" is what a pin keeps: the year, the variable, and how they are kriged.
  const part = (store, search = location.search) => {
    const extras = [...Object.values(EXTRAS).flat(), "view", ...(store === "method" ? ["survey", "inputs"] : [])];
    return changed(search, none(extras.filter((name) => !EXTRAS[store]?.includes(name))));
  };

  // What belongs to one survey, year, variable or model goes when that does.
  const withConsequences = (changes) => ({
    ...("survey" in changes && none(["year", "exclude", "pin"])),
    ...(["survey", "year", "variable"].some((name) => name in changes) && none(HAND_SET)),
    ...("model" in changes && none(["slope_per_km"])),
    ...changes,
  });

  const update = (changes) => {
    const query = changed(location.search, withConsequences(changes));
    if (query !== changed(location.search, {})) dash_clientside.set_props("url", { search: query && `?${query}` });
    return query;
  };

  // Dash also calls back when a button first appears, unclicked.
  const clicked = () => {
    const { triggered, triggered_id: id } = dash_clientside.callback_context;
    return triggered.length === 1 && triggered[0].value ? id : null;
  };

  const isOn = (text) => ["true", "1", "yes", "on"].includes(text?.toLowerCase());

  addEventListener("click", ({ target }) => {
    const changes = target.closest?.("[data-set]")?.dataset.set;
    if (changes) update(JSON.parse(changes));
  });

  (window.opilio ??= {}).scenario = { changed, part, update, clicked, isOn };

  (window.dash_clientside ??= {}).scenario = {
    split(path, search, ...stored) {
      if (!path) throw dash_clientside.PreventUpdate;
      const queries = Object.fromEntries(Object.keys(EXTRAS).map((store) => [store, part(store, search)]));
      opilio.panels.expect(queries);
      const values = Object.fromEntries(ALONE.map((name) => [name, new URLSearchParams(search).get(name) ?? ""]));
      const parts = { route: path.replace(/(.)\/$/, "$1"), ...values, ...queries };
      return dash_clientside.callback_context.outputs_list.map(({ id }, index) => (parts[id] === stored[index] ? dash_clientside.no_update : parts[id]));
    },

    links(path, search = "") {
      const paths = dash_clientside.callback_context.outputs_list[0].map((output) => output.id.page);
      return [paths.map((page) => page + search), paths.map((page) => (page === path ? "current" : ""))];
    },
  };
}
