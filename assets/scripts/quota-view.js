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

  // Laid over the chart: asking Plotly to redraw would take longer than all the rest together.
  const showQuotaLine = ({ plot, colours }, total, risks) => {
    const { element, chance: chanceText } = opilio.format;
    const across = total / plot.mostQuota;
    const at = (part, chance, colour) => {
      Object.assign(part.style, { left: `${100 * Math.min(across, 1)}%`, bottom: `${(100 * chance) / plot.top}%`, color: colour });
      return part;
    };
    // The steep curve's label goes to its left, and the other two above and to the right, apart from each other.
    const crossing = ([name, chance]) => {
      const steep = name === "exploitation";
      const higher = name === (risks.limit >= risks.upper ? "limit" : "upper");
      const toLeft = across > (steep ? 0.1 : 0.9);
      const clear = steep ? chance + (toLeft ? 0 : 0.3) : Math.max(chance, higher ? Math.min(risks.limit, risks.upper) + LABEL_GAP : 0) + 0.03;
      const height = Math.min(clear, steep || higher ? 0.88 : 0.88 - LABEL_GAP);
      return [at(element("i", "dot"), chance, colours[name]), at(element("b", toLeft ? "left" : "right", chanceText(chance)), height, colours[name])];
    };
    const overlay = document.getElementById("quota-line");
    overlay.style.inset = plot.margins.map((margin) => `${margin}px`).join(" ");
    if (across > 1) overlay.replaceChildren(at(element("b", "left", "The quota is off the chart →"), 0.5));
    else overlay.replaceChildren(at(element("i", "upright"), 0), ...Object.entries(risks).flatMap(crossing));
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

    show(advice, { total, zones, weights, problem }) {
      const risks = stockRisks(advice, total);
      document.getElementById("answer").replaceChildren(...sentence(advice, total, risks));
      document.getElementById("rule-note").textContent = ruleNote(advice);
      document.getElementById("quota-note").replaceChildren(problem ? opilio.format.element("p", "note", problem) : "");
      document.querySelector(".preset-shares").disabled = !weights;
      document.querySelector(".preset-landings").disabled = advice.presets.landings === null;
      showAreas(advice, [total, ...zones]);
      showQuotaLine(advice, total, risks);
    },
  };
}
