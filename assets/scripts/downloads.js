// Saving a table as CSV, a chart as SVG, or a file that the server makes.
{
  const save = (name, blob) => {
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  };

  const fileName = (title, ending) => `opilio-${title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "")}.${ending}`;

  const wordsOf = (element) => {
    const copy = element.cloneNode(true);
    copy.querySelectorAll("button, .tag").forEach((control) => control.remove());
    return (element.querySelector("input")?.value ?? copy.textContent).trim();
  };

  // An apostrophe keeps a spreadsheet from running text as a formula.
  const quoted = (text) => `"${text.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;

  const savers = {
    csv(button) {
      const frame = button.closest(".data-table");
      const source = frame.querySelector(".simulated-key")?.textContent;
      const lines = [...frame.querySelectorAll("tr")].map((row, index) => {
        const cells = [...row.cells].filter((cell) => !cell.querySelector(".actions")).map((cell) => cell.dataset.value || quoted(wordsOf(cell).replace(/^–$/, "")));
        return [...cells, ...(source ? [quoted(index ? source : tr("Source"))] : [])].join(",");
      });
      save(fileName(frame.querySelector(".scroller").ariaLabel, "csv"), new Blob([`\ufeff${lines.join("\r\n")}\r\n`], { type: "text/csv" }));
    },

    async svg(button) {
      const frame = button.closest(".chart");
      while (!frame.querySelector(".js-plotly-plot:not(.dash-graph--pending)")?.layout?.margin) {
        if (!frame.isConnected) return;
        await new Promise((done) => setTimeout(done, 100));
      }
      const [{ data, layout, clientWidth, clientHeight }, title] = [frame.querySelector(".js-plotly-plot"), wordsOf(frame.querySelector("figcaption"))];
      const heading = { text: `<b>${title}</b>`, x: 0, xanchor: "left", y: 1, yanchor: "top", pad: { t: 8, l: 2 }, font: { size: 16 } };
      const titled = { ...layout, title: heading, paper_bgcolor: "white", margin: { ...layout.margin, t: layout.margin.t + 28 } };
      const options = { format: "svg", width: Math.max(clientWidth, 560), height: Math.max(clientHeight, 320) + 28, imageDataOnly: true };
      save(fileName(title, "svg"), new Blob([await Plotly.toImage({ data, layout: titled }, options)], { type: "image/svg+xml" }));
    },
  };

  const pause = (ms) => new Promise((done) => setTimeout(done, ms));

  // A busy server says when to ask again.
  const fetchInTurn = async (address) => {
    for (;;) {
      const response = await opilio.asOperator(() => fetch(address, { headers: { "Opilio-As-Shown": "true" } })).catch(() => null);
      if (!response) throw new Error(tr("The server cannot be reached."));
      if (response.status !== 503 || !response.headers.has("Retry-After")) return response;
      await pause(1000 * (Number(response.headers.get("Retry-After")) || 2));
    }
  };

  const refuse = (button, words) => {
    button.parentElement.querySelector(":scope > .refusal")?.remove();
    if (words) button.after(opilio.format.element("span", "refusal", words));
  };

  const fetchFile = async (button) => {
    const { element } = opilio.format;
    button.disabled = true;
    const waiting = element("span", "pending", tr("Preparing the file…"));
    const slow = setTimeout(() => button.after(waiting), 400);
    try {
      const response = await fetchInTurn(opilio.addresses.of(`/download/${button.dataset.file}${location.search}`));
      const content = await response.blob();
      if (!response.ok) throw new Error(opilio.refusal(response.status, response.headers.get("Content-Type"), await content.text()));
      await opilio.freshness.requireCurrent();
      save(response.headers.get("Content-Disposition").match(/"(.*)"/)[1], content);
    } catch (error) {
      refuse(button, error instanceof TypeError ? tr("The server cannot be reached.") : error.message);
    }
    clearTimeout(slow);
    waiting.remove();
    button.disabled = false;
  };

  // A table or a chart is saved once its panel has answered the scenario in force. The panel's buttons are new by then.
  const saveShown = async (button) => {
    const panel = button.closest(".panel");
    const buttons = () => [...panel.querySelectorAll(`[data-download="${button.dataset.download}"]`)];
    const [index, count] = panel ? [buttons().indexOf(button), buttons().length] : [];
    while (panel?.isConnected && (panel.closest('[aria-busy="true"]') || panel.querySelector(":scope > .failure .pending"))) await pause(100);
    const current = button.isConnected ? button : panel.isConnected && buttons().length === count && buttons()[index];
    if (current && (!panel || panel.dataset.failed === "false")) savers[current.dataset.download](current);
  };

  addEventListener("click", ({ target }) => {
    const button = target.closest?.("[data-download], [data-file]");
    if (!button) return;
    const [wrong] = opilio.scenario.refusedByPress();
    refuse(button, wrong && tr("Nothing was saved, since “{name}” was not taken.", { name: wrong.dataset.label }));
    if (wrong) wrong.scrollIntoView({ behavior: "smooth", block: "center" });
    else if (button.dataset.file) fetchFile(button);
    else saveShown(button);
  });
}
