// What a map says in words: its legend, and the values under the pointer.
{
  const TOW_REACH_PX = 7;
  const probe = document.createElement("canvas").getContext("2d");

  const contains = (shape, { lat, lng }) => {
    const place = ([latitude, longitude]) => [1000 * (longitude - lng), 1000 * (latitude - lat)];
    return probe.isPointInPath(opilio.surface.outlinePath(shape, place), 0, 0, "evenodd");
  };

  (window.opilio ??= {}).mapKey = {
    legend({ scale, year, simulated, closed }) {
      const { element, significant } = opilio.format;
      const swatches = scale.colours.map((colour, index) => {
        const limit = scale.breaks[index];
        const tick = limit === undefined ? "" : scale.isChance ? `${100 * limit}%` : significant(limit);
        const swatch = element("span", "swatch", element("span", "tick", tick));
        swatch.style.background = colour;
        return swatch;
      });
      const marks = [element("span", "tow-key", `${year} tows`), closed.length ? element("span", "closed-key", "Closed") : ""];
      return [
        element("div", "key-title", scale.title),
        element("div", "swatches", ...swatches),
        element("div", "marks", ...marks, simulated ? element("span", "simulated-key", "Simulated tows") : ""),
      ];
    },

    towNear({ map, content }, point) {
      const reach = (tow) => map.latLngToContainerPoint(tow.at).distanceTo(point);
      const nearest = content.tows.reduce((best, tow) => (reach(tow) < reach(best) ? tow : best));
      return reach(nearest) <= TOW_REACH_PX ? nearest : null;
    },

    // Lines of text, none where there is nothing to say.
    reading(view, { latlng, containerPoint }) {
      const { content, surface, risks } = view;
      const { significant, chance } = opilio.format;
      const zone = content.zones.find(({ shape }) => contains(shape, latlng));
      const closed = content.closed.find(({ shape }) => contains(shape, latlng));
      const tow = opilio.mapKey.towNear(view, containerPoint);
      const value = surface && contains(content.studyArea, latlng) ? surface.valueAt(latlng) : NaN;
      const wording = {
        density: () => `Kriged density ${significant(value)} ${content.unit}`,
        se: () => `Standard error ${significant(value)} ${content.unit}`,
        difference: () => tr("Difference {value} {unit}", { value: significant(value), unit: content.unit }),
        chance: () => `${chance(value)} chance of a tow above ${significant(content.surface.threshold)} ${content.unit}`,
      };
      return [
        zone && `Zone ${zone.name}`,
        closed && `${closed.name}: closed to fishing`,
        !Number.isNaN(value) && wording[surface.quantity](),
        zone && risks?.[zone.name]?.summary,
        tow && `Tow ${tow.id} caught ${significant(tow.density)} ${content.unit}`,
        tow?.error !== undefined && tr("Predicted {value} {unit}", { value: significant(tow.density + tow.error), unit: content.unit }),
      ].filter(Boolean);
    },
  };
}
