// A set of quotas, and its place in the URL. `weights` is null while the zones share the total by biomass.
{
  const zonesOf = (advice) => advice.areas.slice(1);

  const withTotal = (advice, total, weights) => ({
    total,
    weights,
    zones: opilio.risk.share(total, weights?.some(Boolean) ? weights : zonesOf(advice).map((zone) => zone.mean)),
  });

  const withZones = (zones) => ({ total: opilio.risk.sum(zones), weights: zones, zones });

  const read = (advice, search) => {
    const parameters = new URLSearchParams(search);
    const tonnes = (text) => {
      if (!(text.trim() && Number(text) >= 0 && Number(text) <= advice.mostQuota)) throw new RangeError(tr('"{text}" is not a quota in tonnes', { text }));
      return Math.round(Number(text));
    };
    const total = parameters.has("quota") ? tonnes(parameters.get("quota")) : null;
    const start = withTotal(advice, total ?? advice.startingQuota, null);
    if (!parameters.has("zone_quota")) return start;

    const zones = zonesOf(advice);
    const fixed = new Map(parameters.getAll("zone_quota").map((pair) => [pair.replace(/:[^:]*$/, ""), tonnes(pair.replace(/.*:/, ""))]));
    for (const name of fixed.keys()) if (!zones.some((zone) => zone.name === name)) throw new RangeError(tr('there is no zone "{name}"', { name }));
    if (total === null) return withZones(zones.map((zone, index) => fixed.get(zone.name) ?? start.zones[index]));
    const free = zones.filter((zone) => !fixed.has(zone.name));
    const left = total - opilio.risk.sum([...fixed.values()]);
    if (left < 0 || (left > 0 && !free.length)) throw new RangeError(tr("the zones' quotas do not add up to the total"));
    const shares = opilio.risk.share(left, free.map((zone) => zone.mean));
    return withZones(zones.map((zone) => fixed.get(zone.name) ?? shares[free.indexOf(zone)]));
  };

  (window.opilio ??= {}).quotas = {
    withTotal,
    withZones,

    fromUrl(advice, search) {
      try {
        return read(advice, search);
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        return { ...read(advice, ""), problem: tr("In this link, {why}. The starting quota is shown instead.", { why: error.message }) };
      }
    },

    toUrl: (advice, { total, weights, zones }) =>
      weights
        ? { quota: null, zone_quota: zonesOf(advice).map((zone, index) => `${zone.name}:${zones[index]}`) }
        : { quota: total, zone_quota: null },
  };
}
