// An old result never passes for the current one: a panel is busy until its stamp names the query now in force.
{
  const expected = {};

  const mark = () => {
    for (const panel of document.querySelectorAll(".panel")) {
      const stamp = panel.dataset.for;
      const store = stamp.slice(0, stamp.indexOf("?"));
      const busy = String(stamp !== `${store}?${expected[store]}`);
      if (panel.getAttribute("aria-busy") !== busy) panel.setAttribute("aria-busy", busy);
    }
  };

  (window.opilio ??= {}).panels = {
    expect(queries) {
      Object.assign(expected, queries);
      mark();
    },

    // How far a panel's request is, or null once it has its answer.
    sayWaiting(id, text) {
      const panel = document.getElementById(id);
      const line = panel?.querySelector(":scope > .turn");
      if (!text) line?.remove();
      else if (line) opilio.format.write(line, text);
      else panel?.append(Object.assign(opilio.format.element("p", "turn", text), { role: "status" }));
    },
  };
  new MutationObserver(mark).observe(document.documentElement, { subtree: true, childList: true, attributeFilter: ["data-for"] });
}
