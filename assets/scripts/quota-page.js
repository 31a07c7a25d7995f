// The Quota page's controls. Nothing here asks the server, and the URL is written only once a control comes to rest.
{
  const REST_MS = 250;
  let advice, quotas, unsaved, timer;
  let pointerDown = false;

  const save = () => {
    if (!unsaved) return;
    const changes = unsaved;
    unsaved = null;
    opilio.scenario.update(changes);
  };
  const saveAtRest = () => pointerDown || save();
  addEventListener("pointerdown", () => (pointerDown = true), true);
  for (const release of ["pointerup", "pointercancel"]) {
    addEventListener(release, () => ((pointerDown = false), setTimeout(save)), true);
  }
  addEventListener("popstate", ({ isTrusted }) => isTrusted && (unsaved = null));

  const show = () => {
    opilio.quotaControls.show(advice, [quotas.total, ...quotas.zones], { held: pointerDown });
    opilio.quotaView.show(advice, quotas);
  };

  const ask = (wanted) => {
    quotas = wanted;
    unsaved = opilio.quotas.toUrl(advice, quotas);
    opilio.room.userChanged(unsaved);
    clearTimeout(timer);
    timer = setTimeout(saveAtRest, REST_MS);
    show();
  };

  // Back or a room may have changed the link a moment before the page has heard.
  const current = () => (unsaved ? quotas : opilio.quotas.fromUrl(advice, location.search));
  const askTotal = (tonnes) => ask(opilio.quotas.withTotal(advice, opilio.risk.asQuota(tonnes), current().weights));
  const indexOf = (part) => advice?.areas.findIndex((area) => area.name === part.closest(".quota-row").dataset.area) ?? -1;

  const askOfRow = (input, asked) => {
    const index = indexOf(input);
    if (index) ask(opilio.quotas.withZones(current().zones.with(index - 1, opilio.risk.asQuota(asked))));
    else askTotal(asked);
  };

  opilio.boxes.kinds.quota = {
    keys: () => "decimal",
    shown: (place) => (quotas && indexOf(place) >= 0 ? opilio.numbers.written([quotas.total, ...quotas.zones][indexOf(place)]) : undefined),

    take(place, text) {
      const read = opilio.numbers.read(text, linkRules.numbers.quota);
      if (read.problem) return read;
      if (read.value === null) return { problem: tr("Give a number.") };
      askOfRow(place, read.value);
      save();
    },
  };

  addEventListener("input", ({ target }) => target.matches(".quota-row .slider input") && askOfRow(target, target.valueAsNumber));
  addEventListener("click", ({ target }) => {
    const { preset, quota } = target.closest?.("[data-preset], [data-quota]")?.dataset ?? {};
    if (!(preset || quota) || !advice) return;
    opilio.boxes.drop((place) => place.dataset.box === "quota");
    if (preset === "shares") ask(opilio.quotas.withTotal(advice, current().total, null));
    else askTotal(quota ? Number(quota) : advice.presets[preset]);
    save();
  });

  (window.opilio ??= {}).quotaPage = { total: () => advice && current().total, save };

  (window.dash_clientside ??= {}).quota = {
    follow(newAdvice) {
      // Another survey's advice can come before its page does, which then asks for it again.
      if (newAdvice?.areas.some((area) => !opilio.quotaControls.rowOf(area.name))) throw dash_clientside.PreventUpdate;
      const sameAreas = String(newAdvice?.areas.map((area) => area.name)) === String(advice?.areas.map((area) => area.name));
      advice = newAdvice;
      if (!sameAreas) unsaved = null;
      if (!advice) throw dash_clientside.PreventUpdate;
      if (!unsaved) quotas = opilio.quotas.fromUrl(advice, location.search);
      opilio.trust.followLink();
      show();
      return dash_clientside.no_update;
    },
  };
}
