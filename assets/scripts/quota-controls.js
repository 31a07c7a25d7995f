// The slider and the box in each row of components/quota/controls.py.
// They are the browser's own inputs, because one step through Dash takes longer than a frame.
{
  const rowOf = (area) => document.querySelector(`.quota-row[data-area="${CSS.escape(area)}"]`);

  const inputIn = (place, attributes) => {
    if (!place.firstChild) {
      const input = place.appendChild(document.createElement("input"));
      for (const [name, value] of Object.entries({ ...attributes, "aria-label": place.dataset.label })) input.setAttribute(name, value);
    }
    return place.firstChild;
  };

  // A slider stretches to hold a larger quota, but never shrinks under the pointer.
  const showSlider = (slider, area, tonnes, held) => {
    const most = Math.max(area.most, tonnes, held ? Number(slider.max) : 0);
    Object.assign(slider, { max: most, step: area.step, value: tonnes });
    slider.style.setProperty("--filled", tonnes / most);
    slider.setAttribute("aria-valuetext", opilio.format.tonnes(tonnes));
  };

  window.opilio ??= {};
  opilio.quotaControls = {
    rowOf,

    // `quotas` has one number for each of the advice's areas.
    show(advice, quotas, { held }) {
      advice.areas.forEach((area, index) => {
        const row = rowOf(area.name);
        showSlider(inputIn(row.querySelector(".slider"), { type: "range", min: 0 }), area, quotas[index], held);
        opilio.boxes.drawOne(row.querySelector("[data-box]"));
      });
    },
  };
}
