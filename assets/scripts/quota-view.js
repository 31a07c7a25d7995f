// What the Quota page shows for a set of quotas: the sentence, the line on the curves, the rows and the zones' shading.
{
  const LABEL_GAP = 0.1;

  const stockRisks = (advice, total) => ({
    exploitation: opilio.risk.exploitation(advice.areas[0], total, advice.removalRate),
    ...(advice.curves && { limit: opilio.risk.along(advice.curves, "limit", total), upper: opilio.risk.along(advice.curves, "upper", total) }),
  });

  const sentence = (advice, total, risks) => {
    const { element, tonnes, rate, chanceInWords } = opilio.format;
    const figure = (name, text) => element("strong", name, text);
    const chance = (name) => figure(name, chanceInWords(risks[name]));
    const taken = total / advice.areas[0].mean;
    const opening = [
      `A ${advice.fishingYear} quota of `,
      figure("quota", tonnes(total)),
      ...(taken > 1 ? [" is more than the whole"] : [" takes ", figure("rate", rate(taken)), " of the"]),
      ` ${advice.biomassText} stock. The chance that it takes more than ${rate(advice.removalRate)} is `,
      chance("exploitation"),
    ];
    if (!advice.curves) return [...opening, "."];
    const ending = advice.doubtful ? ", by a forecast that did not converge." : ".";
    return [...opening, "; that the stock falls to its limit, ", chance("limit"), "; that it ends below the upper reference, ", chance("upper"), ending];
  };

  const ruleNote = ({ ruleRate, removalRate, presets }) => {
    const { rate, tonnes } = opilio.format;
    const rule = `At this biomass DFO's harvest rule allows ${rate(ruleRate)}, or ${tonnes(presets.rule)}.`;
    return ruleRate > removalRate ? `${rule} That is above the removal reference, so under the rule a high chance of passing it is by design.` : rule;
  };

  const withQuotaLine = ({ figure, colours }, total, risks) => {
    const reach = figure.layout.xaxis.range[1];
    if (total > reach) {
      const beyond = { x: reach, y: 0.5, text: "The quota is off the chart →", xanchor: "right", showarrow: false, bgcolor: "white" };
      return { ...figure, layout: { ...figure.layout, annotations: [...figure.layout.annotations, beyond] } };
    }
    // The steep curve's label goes to its left, and the other two above and to the right, apart from each other.
    const crossings = Object.entries(risks);
    const lower = Math.min(risks.limit, risks.upper);
    const labels = crossings.map(([name, chance]) => {
      const left = name === "exploitation" ? total > 0.1 * reach : total > 0.9 * reach;
      const isHigher = name === (risks.limit >= risks.upper ? "limit" : "upper");
      const height = name === "exploitation" ? chance + (left ? 0.05 : 0.3) : Math.max(chance, isHigher ? lower + LABEL_GAP : 0) + 0.08;
      return {
        x: total,
        y: Math.min(height, name === "exploitation" || isHigher ? 0.94 : 0.94 - LABEL_GAP),
        text: `<b>${opilio.format.chance(chance).replace("<", "&lt;")}</b>`,
        font: { color: colours[name], size: 14 },
        xanchor: left ? "right" : "left",
        xshift: left ? -7 : 7,
        bgcolor: "rgba(255, 255, 255, 0.8)",
        borderpad: 0,
        showarrow: false,
      };
    });
    const marks = { mode: "markers", name: "quota", x: crossings.map(() => total), y: crossings.map(([, chance]) => chance), hoverinfo: "skip", cliponaxis: false };
    const marker = { size: 10, color: crossings.map(([name]) => colours[name]), line: { color: "white", width: 1.5 } };
    const line = { mode: "lines", x: [total, total], y: [0, 1.03], line: { color: colours.limit, width: 1 }, hoverinfo: "skip" };
    return { data: [...figure.data, line, { ...marks, marker }], layout: { ...figure.layout, annotations: [...figure.layout.annotations, ...labels] } };
  };

  const showAreas = (advice, quotas) => {
    const { rate, chance: chanceText, tonnes, significant } = opilio.format;
    const risks = {};
    advice.areas.forEach((area, index) => {
      const chance = opilio.risk.exploitation(area, quotas[index], advice.removalRate);
      const taken = rate(quotas[index] && quotas[index] / area.mean);
      const row = document.querySelector(`.quota-row[data-area="${CSS.escape(area.name)}"]`);
      row.querySelector(".rate").textContent = taken;
      row.querySelector(".chance").textContent = chanceText(chance);
      risks[area.name] = { chance, summary: `${tonnes(quotas[index])} takes ${taken} of ${significant(area.mean)} t` };
    });
    opilio.map.shade("quota-map", risks);
  };

  (window.opilio ??= {}).quotaView = {
    stockRisks,

    // Text and map are written directly, for speed. The figure is returned for Dash to draw.
    show(advice, { total, zones, weights, problem }) {
      const risks = stockRisks(advice, total);
      document.getElementById("answer").replaceChildren(...sentence(advice, total, risks));
      document.getElementById("rule-note").textContent = ruleNote(advice);
      document.getElementById("quota-note").replaceChildren(problem ? opilio.format.element("p", "note", problem) : "");
      document.querySelector(".preset-shares").disabled = !weights;
      document.querySelector(".preset-landings").disabled = advice.presets.landings === null;
      showAreas(advice, [total, ...zones]);
      return withQuotaLine(advice, total, risks);
    },
  };
}
