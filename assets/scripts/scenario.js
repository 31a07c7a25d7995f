// The URL holds the scenario. Everything that changes it goes through `update`.
{
  // From services/scenario/links.py. Each view's store holds the choices that bear on every panel, and those that it lists.
  const { views: EXTRAS, goesWith, ofTheStock, pinned } = linkRules;
  // Stores that hold these alone.
  const ONLY = { edition: ["survey", "language"], "masthead-view": ["survey", "inputs", "language"] };
  const DISPLAY = ["view", "topic", "stock_tab", "outlook_tab", "slide", "dark", "room"];

  const isSnowCrab = (survey) => ["dfo", "demo", "official"].includes(survey ?? document.getElementById("survey-controls")?.dataset.default);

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
    if (store === "trust-view" && !isOn(new URLSearchParams(search).get("reasons"))) return "";
    const only = store === "method" ? pinned : ONLY[store];
    if (only) return changed(search, none([...new URLSearchParams(search).keys()].filter((name) => !only.includes(name))));
    const extras = [...Object.values(EXTRAS).flat(), ...DISPLAY];
    return changed(search, none(extras.filter((name) => !EXTRAS[store]?.includes(name))));
  };

  const queriesOf = (search) => Object.fromEntries(Object.keys({ ...EXTRAS, ...ONLY }).map((store) => [store, part(store, search)]));

  // The standard scenario has no banner in any year, so a new year need not ask for one.
  const bannerQuery = (page, search) => {
    const said = changed(search, none(linkRules.unsaid));
    const isStandard = !changed(said, none(["year", "survey", "language", ...DISPLAY]));
    return changed(said, { page, slide: opilio.present.slowSlide() || null, ...(isStandard && { year: null }) });
  };

  const differs = (changes) => changed(location.search, changes) !== changed(location.search, {});

  // Another series of the same stock keeps the year if it has it. If not, the year waits for the way back.
  let yearSetAside = null;
  const keptYear = (changes) => {
    const { years = "{}", default: usual } = document.getElementById("survey-controls")?.dataset ?? {};
    const [before, after] = [location.search, changed(location.search, changes)].map((query) => new URLSearchParams(query));
    const series = after.get("survey") === "official" ? "official" : (after.get("inputs") ?? after.get("survey") ?? usual);
    const year = before.get("year") ?? yearSetAside;
    const kept = isSnowCrab(before.get("survey")) && JSON.parse(years)[series]?.includes(Number(year));
    yearSetAside = kept ? null : year;
    return kept ? { year } : {};
  };

  // What belongs to one survey, year, variable or model goes when that does.
  const withConsequences = (changes) => ({
    ...none(Object.keys(goesWith).filter((name) => goesWith[name].some((other) => other in changes))),
    ...("survey" in changes && ![changes.survey, new URLSearchParams(location.search).get("survey")].every(isSnowCrab) && none(ofTheStock)),
    ...(Object.keys(changes).some((name) => name !== "language") && none(["stopped"])),
    ...(Object.keys(changes).some((name) => !["language", "stopped"].includes(name)) && none(["rerun"])),
    ...opilio.procedures.withOwnRule(changes),
  });

  // The address changes at once, so that a second change builds on the first. Dash hears of it as it would of Back.
  const go = (address, how = "pushState") => {
    if (address.split("?")[0] !== opilio.addresses.page()) opilio.boxes.clear();
    history[how](null, "", opilio.addresses.of(address));
    opilio.panels.expect(queriesOf(location.search));
    queueMicrotask(() => dispatchEvent(new PopStateEvent("popstate")));
  };

  // Edits reach the link in the order in which they were made: a box being typed in, or a slider not yet at rest, goes first.
  const settle = () => {
    const refused = opilio.boxes.takeDrafts();
    opilio.quotaPage.save();
    return refused;
  };

  const update = (changes) => {
    const names = Object.keys(changes);
    if (names.length) opilio.quotaPage.save();
    opilio.boxes.drop((place) => names.includes(place.dataset.name.split(".")[0]));
    if ("year" in changes) yearSetAside = null;
    const switches = !("year" in changes) && ["survey", "inputs"].some((name) => name in changes && differs({ [name]: changes[name] }));
    const query = changed(location.search, { ...withConsequences(changes), ...(switches && keptYear({ ...("survey" in changes && { inputs: null }), ...changes })) });
    if (names.length) queueMicrotask(opilio.boxes.draw);
    if (query === changed(location.search, {})) return query;
    opilio.room.userChanged(changes);
    go(`${opilio.addresses.page()}${query && "?"}${query}`);
    return query;
  };

  // Dash also calls back when a button first appears, unclicked.
  const clicked = () => {
    const { triggered, triggered_id: id } = dash_clientside.callback_context;
    return triggered.length === 1 && triggered[0].value ? id : null;
  };

  const isOn = (text) => ["true", "1", "yes", "on"].includes(text?.toLowerCase());

  // A press that finds a wrong value in a box is not carried out as though the value had been taken.
  let refusedByPress = [];
  addEventListener("pointerdown", ({ target }) => (refusedByPress = target.closest?.("button, a") ? settle() : []), true);
  addEventListener("click", ({ target, detail }) => target.closest?.("button, a") && (refusedByPress = [...(detail ? refusedByPress : []), ...settle()]), true);

  addEventListener("click", (event) => {
    const { target } = event;
    const changes = target.closest?.("[data-set]")?.dataset.set;
    if (changes) update(JSON.parse(changes));
    const page = target.closest?.("[data-go]")?.dataset.go;
    if (!page || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(page + location.search);
    scrollTo(0, 0);
  });

  (window.opilio ??= {}).scenario = { changed, withConsequences, part, go, update, settle, refusedByPress: () => refusedByPress, clicked, isOn };

  (window.dash_clientside ??= {}).scenario = {
    split(pathname, search, ...stored) {
      if (!pathname) throw dash_clientside.PreventUpdate;
      const path = opilio.addresses.page(pathname);
      // The command line's name for the official series.
      if (new URLSearchParams(search).get("inputs") === "official") {
        go(`${path}?${changed(search, { inputs: null, survey: "official" })}`, "replaceState");
        throw dash_clientside.PreventUpdate;
      }
      const route = path.replace(/(.)\/$/, "$1");
      const queries = queriesOf(search);
      opilio.language.follow(search);
      opilio.panels.expect(queriesOf(location.search));
      opilio.present.follow(route, search);
      opilio.room.follow(route, search);
      const parts = { route, "banner-view": bannerQuery(route, search), "slow-slide": opilio.present.slowSlide(), ...Object.fromEntries(["view", "topic", "stock_tab", "outlook_tab"].map((name) => [name, new URLSearchParams(search).get(name) ?? ""])), ...queries };
      return dash_clientside.callback_context.outputs_list.map(({ id }, index) => (parts[id] === stored[index] ? dash_clientside.no_update : parts[id]));
    },

    links(pathname, search = "") {
      const path = opilio.addresses.page();
      const paths = dash_clientside.callback_context.outputs_list[0].map((output) => output.id.page);
      return [paths.map((page) => opilio.addresses.of(page + search)), paths.map((page) => (page === path ? "current" : ""))];
    },
  };
}
