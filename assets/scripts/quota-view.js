// What the Quota page shows for a set of quotas: the sentence, the line on the curves, the rows and the zones' shading.
{
  const LABEL_PX = 19;

  const stockRisks = (advice, total) => ({
    exploitation: opilio.risk.exploitation(advice.areas[0], total, advice.removalRate),
    ...Object.fromEntries(Object.entries(advice.curves).map(([name, curve]) => [name, opilio.risk.along(curve, total)])),
  });

  const ruleNote = ({ ruleRate, removalRate, presets }) => {
    const { rate, tonnes } = opilio.format;
    if (ruleRate === null) return "";
    const rule = tr("At this biomass the harvest rule allows {rate}, or {quota}.", { rate: rate(ruleRate), quota: tonnes(presets.rule) });
    return ruleRate > removalRate ? `${rule} ${tr("That is above the removal reference, so under the rule a high chance of passing it is by design.")}` : rule;
  };

  // Laid over the chart: asking Plotly to redraw would take longer than all the rest together.
  const showQuotaLine = ({ plot, colours }, total, risks) => {
    const { element, chance: chanceText } = opilio.format;
    const across = total / plot.mostQuota;
    const at = (part, chance, colour) => {
      Object.assign(part.style, { left: `${100 * Math.min(across, 1)}%`, bottom: `${(100 * chance) / plot.top}%`, color: colour });
      return part;
    };
    // The steep curve's label goes to its left and the others to the right, where there is room. Those on one side stack.
    const sideOf = (name) => (across > (name === "exploitation" ? 0.1 : 0.9) ? "left" : "right");
    const stacked = (side) => {
      const onSide = Object.entries(risks).filter(([name]) => sideOf(name) === side).sort((first, second) => first[1] - second[1]);
      let floor = "0px";
      return onSide.map(([name, chance], index) => {
        const label = at(element("b", side, chanceText(chance)), chance, colours[name]);
        const bottom = `min(max(${label.style.bottom} + 3px, ${floor}), 100% - ${(onSide.length - index) * LABEL_PX + 4}px)`;
        floor = `${bottom} + ${LABEL_PX}px`;
        label.style.bottom = bottom;
        return label;
      });
    };
    const dots = Object.entries(risks).map(([name, chance]) => at(element("i", "dot"), chance, colours[name]));
    const overlay = document.getElementById("quota-line");
    overlay.style.inset = plot.margins.map((margin) => `${margin}px`).join(" ");
    if (across > 1) overlay.replaceChildren(at(element("b", "left", tr("The quota is off the chart →")), 0.5));
    else overlay.replaceChildren(at(element("i", "upright"), 0), ...dots, ...stacked("left"), ...stacked("right"));
  };

  const showAreas = (advice, quotas) => {
    const { rate, chance: chanceText, tonnes, significant } = opilio.format;
    const risks = {};
    advice.areas.forEach((area, index) => {
      const chance = area.givesRisk ? opilio.risk.exploitation(area, quotas[index], advice.removalRate) : null;
      const taken = rate(quotas[index] && quotas[index] / area.mean);
      const row = opilio.quotaControls.rowOf(area.name);
      opilio.format.write(row.querySelector(".rate"), taken);
      opilio.format.write(row.querySelector(".chance"), chance === null ? "–" : chanceText(chance));
      row.querySelector(".rate").title = advice.zonesNote;
      row.classList.toggle("doubtful", Boolean(area.caution));
      risks[area.name] = { chance, caution: area.caution, summary: tr("{quota} takes {rate} of {biomass} t", { quota: tonnes(quotas[index]), rate: taken, biomass: significant(area.mean) }) };
    });
    const cautions = advice.areas.filter((area) => area.caution).map(({ name, caution }) => tr("⚠ Zone {name}: {caution}.", { name, caution }));
    opilio.format.write(document.getElementById("zone-cautions"), cautions.join(" "));
    opilio.map.shade("quota-map", risks);
  };

  (window.opilio ??= {}).quotaView = {
    stockRisks,

    show(advice, { total, zones, weights, problem }) {
      const risks = stockRisks(advice, total);
      opilio.quotaSentence.show(advice, total, risks);
      opilio.trust.show(advice, total);
      opilio.format.write(document.getElementById("rule-note"), ruleNote(advice));
      // It explains a high risk, so it waits for one. It keeps its place, or the sliders would move during a drag.
      document.getElementById("rule-note").classList.toggle("not-yet", total <= advice.presets.reference);
      document.getElementById("quota-note").replaceChildren(problem ? opilio.format.element("p", "note", problem) : "");
      opilio.format.write(document.getElementById("over-heading"), tr("Over {rate}", { rate: opilio.format.setRate(advice.removalRate) }));
      document.querySelector(".preset-shares")?.toggleAttribute("disabled", !weights);
      document.querySelector(".preset-landings").disabled = advice.presets.landings === null;
      document.querySelector(".preset-rule").disabled = advice.ruleRate === null;
      for (const note of document.querySelectorAll("#zones-note")) opilio.format.write(note, advice.zonesNote);
      showAreas(advice, [total, ...zones]);
      showQuotaLine(advice, total, risks);
    },
  };
}
