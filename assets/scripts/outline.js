// Shows on the Data page's map, dashed, the outline that is chosen and not yet in use.
{
  const STYLE = { color: "#c2410c", weight: 2, dashArray: "6 4", fillOpacity: 0.08, className: "outline-tried" };
  let tried = null;

  addEventListener("change", ({ target }) => {
    const choice = target.closest?.("[data-outlines]");
    const map = opilio.map.views["data-map"]?.map;
    if (!choice || !map) return;
    tried?.remove();
    const shape = JSON.parse(choice.dataset.outlines)[target.value];
    for (const hint of choice.querySelectorAll("code")) hint.textContent = `outline = "${target.value}"`;
    if (!shape) {
      delete choice.dataset.unsaved;
      return;
    }
    tried = L.geoJSON(shape, { pane: "marks", interactive: false, style: STYLE }).addTo(map);
    if (!map.getBounds().contains(tried.getBounds())) map.fitBounds(tried.getBounds(), { animate: false, padding: [10, 10] });
  });
}
