// The Stock page's year player. It moves the map alone, and starts again from the scenario's year when that changes.
{
  const FRAME_MS = 800;
  let timer = null;

  const stop = () => {
    clearTimeout(timer);
    timer = null;
  };

  // The next year waits until this one has been drawn.
  const advanceTo = (year) => {
    timer = setTimeout(() => {
      const panel = document.getElementById("stock-map-panel");
      if (!panel) stop();
      else if (panel.getAttribute("aria-busy") === "true") advanceTo(year);
      else dash_clientside.set_props("player-year", { value: year });
    }, FRAME_MS);
  };

  (window.dash_clientside ??= {}).player = {
    follow(analysis, sliderYear, _clicks, years) {
      const trigger = dash_clientside.callback_context.triggered_id;
      const chosen = Number(new URLSearchParams(analysis).get("year") ?? years.at(-1));
      let [year, playing] = [sliderYear, timer !== null];
      stop();
      if (trigger === "player-toggle") {
        playing = !playing;
        if (playing && year >= years.at(-1)) year = years[0];
      } else if (trigger !== "player-year") {
        [year, playing] = [chosen, false];
      }
      const next = years.find((later) => later > year);
      if (playing && next) advanceTo(next);

      const moved = year === chosen ? { year } : opilio.scenario.withConsequences({ year });
      const frame = opilio.scenario.changed(analysis, { ...moved, inputs: null });
      opilio.panels.expect({ frame });
      return [frame, year, timer === null ? tr("Play") : tr("Pause"), String(year)];
    },
  };
}
