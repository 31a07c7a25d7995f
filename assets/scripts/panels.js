// An old result never passes for the current one: a panel is busy until its stamp names the query now in force.
{
  const PATIENCE_MS = 3000;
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
  };
  new MutationObserver(mark).observe(document.documentElement, { subtree: true, childList: true, attributeFilter: ["data-for"] });

  // A panel that stays busy has a slow server or none. Only the second needs saying.
  let wasWaiting = false;
  setInterval(async () => {
    const waiting = Boolean(document.querySelector('.panel[aria-busy="true"], .pending'));
    if (waiting && wasWaiting && !(await fetch("/healthz").then((response) => response.ok, () => false))) {
      const { element } = opilio.format;
      const reload = Object.assign(element("a", "", "Reload"), { href: location.href });
      const message = element("p", "", "The server cannot be reached, so dimmed results are out of date. ", reload);
      document.getElementById("connection").replaceChildren(message);
    } else if (!waiting) {
      document.getElementById("connection")?.replaceChildren();
    }
    wasWaiting = waiting;
  }, PATIENCE_MS);
}
