// Leaving a tow out of the variogram, or putting it back. A tow is named YEAR:TOW.
{
  const toggle = (tow) => {
    const parameters = new URLSearchParams(location.search);
    const knownOutliers = JSON.parse(document.querySelector("[data-outliers]").dataset.outliers);
    const year = tow.slice(0, tow.indexOf(":") + 1);
    const named = parameters.getAll("exclude").map((name) => (/^\d+:./.test(name) ? name : year + name));
    const out = new Set([...named, ...(opilio.scenario.isOn(parameters.get("keep_outliers")) ? [] : knownOutliers)]);
    if (!out.delete(tow)) out.add(tow);

    // The known outliers go unnamed while they are all out, so that the standard method has one link.
    const standard = knownOutliers.every((outlier) => out.has(outlier));
    const exclude = [...out].filter((name) => !(standard && knownOutliers.includes(name)));
    opilio.scenario.update({ exclude, keep_outliers: standard ? null : true });
  };

  addEventListener("click", ({ target }) => {
    const tow = target.closest?.("[data-tow]")?.dataset.tow;
    if (tow) toggle(tow);
  });

  (window.opilio ??= {}).tows = { toggle };

  (window.dash_clientside ??= {}).tows = {
    // The click is forgotten, so that a second one on the same pair counts too.
    pickInCloud(click) {
      if (!click) return dash_clientside.no_update;
      toggle(click.points[0].customdata);
      return null;
    },
  };
}
