// A set of quotas, and its place in the URL. `weights` is null while the zones share the total by biomass.
{
  const zonesOf = (advice) => advice.areas.slice(1);

  const withTotal = (advice, total, weights) => ({
    total,
    weights,
    zones: opilio.risk.share(total, weights?.some(Boolean) ? weights : zonesOf(advice).map((zone) => zone.mean)),
  });

  const withZones = (zones) => ({ total: opilio.risk.totalOf(zones), weights: zones, zones });

  const read = (advice, search) => {
    const parameters = new URLSearchParams(search);
    const tonnes = (text) => {
      if (!(text.trim() && Number(text) >= 0 && Number(text) <= advice.mostQuota)) throw new RangeError(tr('"{text}" is not a quota in tonnes', { text }));
      return Number(text);
    };
    const zones = zonesOf(advice);
    const byZone = (choice) => {
      const given = new Map(parameters.getAll(choice).filter(Boolean).map((pair) => [pair.replace(/:[^:]*$/, "").trim(), tonnes(pair.replace(/.*:/, ""))]));
      for (const name of given.keys()) if (!zones.some((zone) => zone.name === name)) throw new RangeError(tr('there is no zone "{name}"', { name }));
      return given;
    };
    const written = parameters.getAll("quota").filter(Boolean).at(-1);
    const total = written ? tonnes(written) : null;
    const [fixed, shares] = [byZone("zone_quota"), byZone("zone_share")];
    if (shares.size && shares.size < zones.length) throw new RangeError(tr("some zones have a share and others none"));
    const start = withTotal(advice, total ?? advice.startingQuota, shares.size ? zones.map((zone) => shares.get(zone.name)) : null);
    if (!fixed.size) return start;

    if (total === null) return withZones(zones.map((zone, index) => fixed.get(zone.name) ?? start.zones[index]));
    const free = zones.filter((zone) => !fixed.has(zone.name));
    const left = total - opilio.risk.sum([...fixed.values()]);
    if (left < -0.5 || (left > 0.5 && !free.length)) throw new RangeError(tr("the zones' quotas do not add up to the total"));
    const weights = free.map((zone) => shares.get(zone.name) ?? 0);
    const shared = opilio.risk.share(Math.max(left, 0), weights.some(Boolean) ? weights : free.map((zone) => zone.mean));
    return { ...withZones(zones.map((zone) => fixed.get(zone.name) ?? shared[free.indexOf(zone)])), total };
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

    // Quotas set zone by zone go in as they are. Once the total moves they are its shares, which outlast even a total of 0.
    toUrl(advice, { total, weights, zones }) {
      const pairs = weights && zonesOf(advice).map((zone, index) => `${zone.name}:${weights[index]}`);
      return weights === zones ? { quota: null, zone_quota: pairs, zone_share: null } : { quota: total, zone_quota: null, zone_share: pairs };
    },
  };
}
