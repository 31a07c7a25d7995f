// The Quota page's controls. Nothing here asks the server, and the URL is written only once a control comes to rest.
{
  const REST_MS = 250;
  const NEW_SLIDER_REACH = 1;
  let quotas, shown, unsaved, timer;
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

  // The quotas that the user has just asked for, if they have.
  const asked = (advice, sliders, boxes) => {
    const preset = opilio.scenario.clicked()?.preset;
    if (preset === "shares") return opilio.quotas.withTotal(advice, quotas.total, null);
    if (preset) return opilio.quotas.withTotal(advice, Math.round(advice.presets[preset]), quotas.weights);
    for (const values of [sliders, boxes]) {
      const index = values.findIndex((value, area) => Number.isFinite(value) && value !== shown[area]);
      if (index < 0) continue;
      const tonnes = Math.round(Math.min(Math.max(values[index], 0), advice.mostQuota));
      return index ? opilio.quotas.withZones(quotas.zones.with(index - 1, tonnes)) : opilio.quotas.withTotal(advice, tonnes, quotas.weights);
    }
    return null;
  };

  (window.opilio ??= {}).quotaPage = { total: () => quotas?.total };

  (window.dash_clientside ??= {}).quota = {
    follow(advice, _search, sliders, boxes, _presets, reaches, steps) {
      if (!advice) throw dash_clientside.PreventUpdate;
      // Sliders that have just appeared stand at zero, which nobody asked for.
      if (reaches[0] === NEW_SLIDER_REACH) shown = null;
      const wanted = shown && asked(advice, sliders, boxes);
      if (wanted) {
        quotas = wanted;
        unsaved = opilio.quotas.toUrl(advice, quotas);
        opilio.room.userChanged(unsaved);
        clearTimeout(timer);
        timer = setTimeout(save, REST_MS);
      } else if (!unsaved || !shown) {
        quotas = opilio.quotas.fromUrl(advice, location.search);
      }

      shown = [quotas.total, ...quotas.zones];
      opilio.quotaView.show(advice, quotas);
      // A slider stretches to hold a larger quota, but never shrinks under the pointer.
      const wantedReaches = advice.areas.map((area, index) => Math.max(area.most, shown[index], pointerDown ? reaches[index] : 0));
      const changes = (wanted, now) => wanted.map((value, index) => (value === now[index] ? dash_clientside.no_update : value));
      return [changes(shown, sliders), changes(wantedReaches, reaches), changes(advice.areas.map((area) => area.step), steps), changes(shown, boxes)];
    },
  };
}
