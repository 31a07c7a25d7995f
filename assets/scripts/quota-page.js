// The Quota page's controls. Nothing here asks the server, and the URL is written only once a control comes to rest.
{
  const REST_MS = 250;
  let advice, quotas, unsaved, timer;
  let pointerDown = false;

  const save = () => {
    if (pointerDown || !unsaved) return;
    opilio.scenario.update(unsaved);
    unsaved = null;
  };
  addEventListener("pointerdown", () => (pointerDown = true), true);
  for (const release of ["pointerup", "pointercancel"]) {
    addEventListener(release, () => ((pointerDown = false), setTimeout(save)), true);
  }

  const show = (entered, problem = quotas.problem) => {
    opilio.quotaControls.show(advice, [quotas.total, ...quotas.zones], { held: pointerDown, entered });
    opilio.quotaView.show(advice, { ...quotas, problem });
  };

  const ask = (wanted) => {
    quotas = wanted;
    unsaved = opilio.quotas.toUrl(advice, quotas);
    opilio.room.userChanged(unsaved);
    clearTimeout(timer);
    timer = setTimeout(save, REST_MS);
    show(true);
  };

  const askOfRow = (input, asked) => {
    const index = advice.areas.findIndex((area) => area.name === input.closest(".quota-row").dataset.area);
    const tonnes = Math.round(Math.min(asked, advice.mostQuota));
    ask(index ? opilio.quotas.withZones(quotas.zones.with(index - 1, tonnes)) : opilio.quotas.withTotal(advice, tonnes, quotas.weights));
  };

  addEventListener("input", ({ target }) => target.matches(".quota-row .slider input") && askOfRow(target, target.valueAsNumber));
  addEventListener("change", ({ target }) => {
    if (!target.matches(".quota-row .box input")) return;
    const tonnes = opilio.format.read(target.value);
    if (Number.isNaN(tonnes)) show(true, tr("Give the quota in tonnes, such as 25000."));
    else askOfRow(target, tonnes);
  });
  addEventListener("click", ({ target }) => {
    const preset = target.closest?.("[data-preset]")?.dataset.preset;
    if (!preset || !advice) return;
    if (preset === "shares") ask(opilio.quotas.withTotal(advice, quotas.total, null));
    else ask(opilio.quotas.withTotal(advice, Math.round(advice.presets[preset]), quotas.weights));
  });

  (window.opilio ??= {}).quotaPage = { total: () => quotas?.total };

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
      show(false);
      return dash_clientside.no_update;
    },
  };
}
