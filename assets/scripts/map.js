// Draws the content of components/map/survey_map.py on a Leaflet map. The map, its content and its risks come in any order.
{
  const INK = "#1c2329";
  const views = {};
  const viewOf = (name) => (views[name] ??= {});
  const MOST_SVG_TOWS = 2000;
  let places;

  const labelAt = (position, content, className) => {
    const icon = L.divIcon({ html: content, className: `map-label ${className}`, iconSize: [0, 0] });
    return L.marker(position, { icon, interactive: false, keyboard: false });
  };

  const towMarker = ({ at, density, error, ringed }, view) => {
    const style = { pane: "marks", interactive: false, color: INK, renderer: view.content.tows.length > MOST_SVG_TOWS ? view.canvas : undefined };
    if (view.content.shows === "tows") return L.circleMarker(at, { ...style, radius: 2.2, stroke: false, fillColor: "#0f5e8c", fillOpacity: 0.8 });
    if (error !== undefined) {
      const { colours, breaks } = view.content.scale;
      const radius = Math.min(2.5 + 1.6 * Math.sqrt(Math.abs(error) / view.content.typicalDensity), 10);
      return L.circleMarker(at, { ...style, radius, weight: ringed ? 1.5 : 0.5, opacity: ringed ? 1 : 0.5, fillOpacity: 1, fillColor: colours[opilio.surface.classOf(error, breaks)] });
    }
    if (view.surface?.quantity !== "density" || view.content.riskScale) return L.circleMarker(at, { ...style, radius: 1.1, stroke: false, fillOpacity: 0.45 });
    if (density === 0) return L.circleMarker(at, { ...style, radius: 0.9, stroke: false, fillOpacity: 0.6 });
    const radius = Math.min(1 + 1.7 * Math.sqrt(density / view.content.typicalDensity), 12);
    return L.circleMarker(at, { ...style, radius, weight: 0.7, opacity: 0.55, fill: false });
  };

  const draw = (view) => {
    const { map, content } = view;
    if (!map || !content) return;
    const { element } = opilio.format;
    const outline = (shape, style) => L.geoJSON(shape, { pane: "zones", interactive: false, style: { color: INK, fillOpacity: 0, ...style } });
    const layers = [outline(content.studyArea, content.shows === "tows" ? { weight: 1.2 } : { weight: 0.6, opacity: 0.5 })];

    view.surface = content.surface && new opilio.surface.Surface(content.surface);
    if (view.surface) layers.push(L.svgOverlay(view.surface.paint(content.scale, content.studyArea), view.surface.bounds, { className: "surface" }));
    for (const { shape, value, sampled } of (content.patches ?? []).toSorted((one, other) => other.sampled - one.sampled)) {
      const fill = value === null ? {} : { fillColor: content.scale.colours[opilio.surface.classOf(value, content.scale.breaks)], fillOpacity: sampled ? 0.9 : 0.35 };
      layers.push(outline(shape, { ...fill, ...(sampled ? { weight: 0.6, opacity: 0.6, className: "stratum" } : { color: "#c2410c", weight: 1.6, dashArray: "4 3", className: "stratum unsampled" }) }));
    }
    view.zones = content.zones.map(({ name, shape, rim, labelAt: position }) => {
      const [area, risk] = [outline(shape, { weight: 1, className: `zone zone-${name.replace(/\W/g, "_")}` }), element("strong", "")];
      const edge = rim && outline(rim, { weight: 3, opacity: 0, className: `rim rim-${name.replace(/\W/g, "_")}` });
      const caution = element("small", "");
      const label = element("span", "", name, risk, caution);
      label.dataset.zone = name;
      layers.push(area, ...(edge ? [edge] : []), labelAt(position, label, "zone-label"));
      return { name, edge, label, risk, caution };
    });
    layers.push(...content.closed.map(({ shape }) => outline(shape, { weight: 1, dashArray: "2 2", fillColor: "#777", fillOpacity: 0.6, className: "closed" })));
    layers.push(...content.tows.map((tow) => towMarker(tow, view)));
    for (const { at, mark } of content.tows.filter((tow) => tow.mark && !content.riskScale)) {
      layers.push(L.circleMarker(at, { pane: "marks", interactive: false, radius: 11, color: "#c2410c", weight: 2.5, fill: false }));
      layers.push(labelAt(at, element("span", "", mark), "tow-label"));
    }

    view.layers?.remove();
    view.layers = L.layerGroup(layers).addTo(map);
    view.root.querySelector(".map-key").replaceChildren(...opilio.mapKey.legend(content));
    shade(view);
  };

  const shade = ({ zones, risks, content }) => {
    for (const zone of zones ?? []) {
      const shown = risks?.[zone.name];
      if (!shown) continue;
      opilio.format.write(zone.caution, shown.caution ? "⚠" : "");
      if (!zone.edge) continue;
      opilio.format.write(zone.risk, shown.chance === null ? "–" : opilio.format.chance(shown.chance));
      const color = shown.chance === null ? "grey" : content.riskScale.colours[opilio.surface.classOf(shown.chance, content.riskScale.breaks)];
      if (color === zone.color) continue;
      zone.color = color;
      zone.edge.setStyle({ color, opacity: 1 });
      zone.label.style.boxShadow = `0 0 0 2.5px ${color}`;
    }
  };

  const showReadings = (view) => {
    const { map } = view;
    const tip = L.tooltip({ direction: "auto", offset: [12, 0], className: "reading" });
    map.on("mousemove click", (event) => {
      const tow = view.root.dataset.picksTows === "true" && view.content && opilio.mapKey.towNear(view, event.containerPoint);
      map.getContainer().style.cursor = tow ? "pointer" : "";
      if (tow && event.type === "click") opilio.tows.toggle(`${view.content.year}:${tow.id}`);
      const lines = view.content ? opilio.mapKey.reading(view, event) : [];
      if (!lines.length) return tip.remove();
      const { element } = opilio.format;
      tip.setLatLng(event.latlng).setContent(element("div", "", ...lines.map((line) => element("div", "", line)))).addTo(map);
    });
    map.on("mouseout", () => tip.remove());
  };

  // Refit whenever the box changes size, which includes being shown for the first time.
  // The limits are lifted meanwhile, or Leaflet would start a slide back inside them.
  const keepFitted = (view) => {
    const { map } = view;
    const fit = () => {
      if (!map.getContainer().clientWidth) return;
      const limits = map.options.maxBounds;
      map.setMaxBounds(null).invalidateSize({ animate: false });
      map.fitBounds(JSON.parse(view.root.dataset.bounds), { animate: false, padding: [10, 10] }).setMaxBounds(limits);
    };
    const observer = new ResizeObserver(fit);
    observer.observe(map.getContainer());
    map.on("unload", () => observer.disconnect());
  };

  const attach = (map) => {
    const root = map.getContainer().closest(".map");
    const view = Object.assign(viewOf(root.id), { map, root, layers: null, zones: null });
    map.on("unload", () => view.map === map && delete views[root.id]);
    map.createPane("zones").style.zIndex = 405;
    map.createPane("marks").style.zIndex = 420;
    view.canvas = L.canvas({ pane: "marks" });
    places ??= fetch(opilio.addresses.of("/assets/geography/places.json")).then((response) => response.json());
    places.then((all) => {
      if (views[root.id] === view && root.dataset.places === "true") all.forEach(({ name, french, at }) => labelAt(at, opilio.format.element("span", "", (opilio.language.french() && french) || name), "place").addTo(map));
    });
    map.zoomControl.setPosition("topright");
    for (const [way, title] of [["in", tr("Zoom in")], ["out", tr("Zoom out")]]) {
      Object.assign(root.querySelector(`.leaflet-control-zoom-${way}`), { title, ariaLabel: title });
    }
    keepFitted(view);
    showReadings(view);
    draw(view);
  };
  L.Map.addInitHook(function () {
    this.whenReady(() => queueMicrotask(() => attach(this)));
  });

  (window.opilio ??= {}).map = {
    views,

    // `risks` gives, for each zone, its `chance`, which is null if it has none, and a `summary` to show on hover.
    shade(name, risks) {
      shade(Object.assign(viewOf(name), { risks }));
    },
  };

  (window.dash_clientside ??= {}).maps = {
    draw(content) {
      const name = dash_clientside.callback_context.inputs_list[0].id.map;
      if (content) draw(Object.assign(viewOf(name), { content }));
      return dash_clientside.no_update;
    },
  };
}
