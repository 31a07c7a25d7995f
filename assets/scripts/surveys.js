// Uploading, describing, renaming and deleting surveys and models' tables, and downloading DFO's survey. Each ends in a fresh page.
{
  const POLL_MS = 400;

  const inLanguage = (address) => `${address}?language=${document.documentElement.lang}`;

  const open = (path, changes, from = opilio.scenario.part("edition")) => {
    const query = opilio.scenario.changed(from, { language: shown("language"), room: shown("room"), dark: shown("dark"), ...changes });
    opilio.freshness.leave();
    location.assign(opilio.addresses.of(`${path}${query && "?"}${query}`));
  };

  const say = (place, text, className) => place.replaceChildren(opilio.format.element("span", className, text));

  // By XMLHttpRequest, since fetch cannot tell how much has been sent.
  const exchange = (method, address, body, onProgress = () => {}) =>
    new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.open(method, opilio.addresses.of(inLanguage(address)));
      request.setRequestHeader("X-Opilio", "page");
      request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
      const hasFiles = body instanceof FormData && body.has("files");
      request.onerror = () => reject(new Error(hasFiles ? tr("The server cannot be reached, or a file cannot be read. A folder must be zipped.") : tr("The server cannot be reached. Try again in a moment.")));
      request.onload = () => resolve(request);
      request.send(body);
    });

  const send = async (...what) => {
    const request = await opilio.asOperator(() => exchange(...what));
    if (request.getResponseHeader("Content-Type")?.startsWith("application/json") && [200, 400, 409].includes(request.status)) return JSON.parse(request.responseText);
    throw new Error(opilio.refusal(request.status, request.getResponseHeader("Content-Type"), request.responseText));
  };

  const bodyOf = (fields) => {
    const body = new FormData();
    for (const [name, values] of Object.entries(fields)) [values].flat().forEach((value) => body.append(name, value));
    return body;
  };

  // `work` is given the fields to send besides its own. It gives the survey to show afterwards, or else the table that a
  // model is to use, or else the points that kept the change from being stored.
  const attempt = async (control, work, replied = {}) => {
    const request = control.closest(".request");
    if (request.dataset.sending) return;
    request.dataset.sending = "true";
    const outcome = request.querySelector(".outcome");
    opilio.dataForms.clear(request);
    say(outcome, tr("Reading"), "pending");
    try {
      const { cautions, ...answer } = await work({ ...JSON.parse(request.dataset.fields ?? "{}"), ...replied }, outcome);
      if ("survey" in answer) return open("/data", answer);
      if (!answer.points) return open(opilio.addresses.page(), opilio.scenario.withConsequences(answer), location.search);
      opilio.dataForms.explain(request, answer, (fields) => attempt(control, work, { ...replied, ...fields }));
    } catch (error) {
      say(outcome, error.message, "refusal");
    }
    delete request.dataset.sending;
  };

  const upload = (zone, files) =>
    attempt(zone, async (fields, outcome) => {
      const [mostFile, most] = [Number(zone.dataset.mostFile), Number(zone.dataset.most)];
      if (files.some(({ size }) => size > mostFile) || files.reduce((sum, { size }) => sum + size, 0) > most) {
        throw new Error(tr("That is too much: a file can hold {file} MB, and a survey {survey} MB.", { file: mostFile / 1e6, survey: most / 1e6 }));
      }
      const show = (share) => say(outcome, share < 1 ? tr("Sending, {share}", { share: opilio.format.chance(share) }) : tr("Reading"), "pending");
      return send("POST", zone.dataset.upload, bodyOf({ ...fields, files }), show);
    });

  const describe = (form) => {
    const typed = !form.dataset.sending && opilio.dataForms.fieldsOf(form);
    if (typed) attempt(form, (fields) => send("POST", form.dataset.send, bodyOf({ ...typed, ...fields })));
  };

  const shown = (name = "survey") => new URLSearchParams(location.search).get(name);

  const rename = (button) => {
    const name = prompt(tr("A new name for this survey"), button.dataset.name);
    if (name !== null) attempt(button, () => send("POST", `/surveys/${button.dataset.renameSurvey}/name`, new URLSearchParams({ name })).then(() => ({ survey: shown() })));
  };

  const remove = (button) => {
    const { deleteSurvey: survey, name } = button.dataset;
    if (!confirm(tr("Delete “{name}” and its files from Opilio? This cannot be undone.", { name }))) return;
    attempt(button, () => send("DELETE", `/surveys/${survey}`).then(() => ({ survey: shown() === survey ? null : shown() })));
  };

  const removeTable = (button) => {
    const [kind, name] = [button.dataset.deleteTable, button.parentElement.querySelector("input").value];
    if (!shown(kind)) return say(button.parentElement.querySelector(".outcome"), tr("First choose the table to delete."), "refusal");
    if (confirm(tr("Delete “{name}” and its files from Opilio? This cannot be undone.", { name }))) attempt(button, () => send("DELETE", `/tables/${kind}/${shown(kind)}`));
  };

  const removeYear = (button) => {
    const year = button.dataset.removeYear;
    if (confirm(tr("Remove the figures that were added for {year}? This cannot be undone.", { year }))) attempt(button, (fields) => send("DELETE", `/official-years/${year}`, bodyOf(fields)));
  };

  const confirmFigure = (button) => attempt(button, (fields) => send("POST", "/official-years/confirmed", bodyOf(fields)));

  const removeFile = (button) => {
    const { removeFile: address, name } = button.dataset;
    if (confirm(tr("Remove {name} from this survey? This cannot be undone.", { name }))) attempt(button, (fields) => send("DELETE", `${address}/${encodeURIComponent(name)}`, bodyOf(fields)));
  };

  let fetching = false;
  const fetchSurvey = async () => {
    if (fetching) return;
    fetching = true;
    const { element } = opilio.format;
    const place = document.getElementById("fetching");
    const show = (...parts) => place.replaceChildren(element("p", "", ...parts));
    place.dataset.sending = "true";
    try {
      let state = await send("POST", "/fetch");
      while (state.stage === "running") {
        show(Object.assign(element("progress", ""), { value: state.share, ariaLabel: state.message }), ` ${state.message}…`);
        await new Promise((done) => setTimeout(done, POLL_MS));
        state = await send("GET", "/fetch");
      }
      if (state.stage !== "done") throw new Error(state.message);
      open(opilio.addresses.page(), { survey: "dfo" });
    } catch (error) {
      show(error.message);
      delete place.dataset.sending;
    }
    fetching = false;
  };

  addEventListener("click", ({ target }) => {
    for (const [mark, act] of Object.entries({ fetch: fetchSurvey, "rename-survey": rename, "delete-survey": remove, "delete-table": removeTable, "remove-year": removeYear, "confirm-figure": confirmFigure, "remove-file": removeFile })) {
      const button = target.closest?.(`[data-${mark}]`);
      if (button) act(button);
    }
  });
  // Back may bring this page out of the browser's memory as it was left, in the middle of a change.
  addEventListener("pageshow", ({ persisted }) => persisted && document.querySelector("[data-sending]") && location.reload());
  addEventListener("submit", (event) => {
    if (!event.target.dataset.send) return;
    event.preventDefault();
    describe(event.target);
  });
  addEventListener("change", ({ target }) => {
    if (target.type !== "file" || !target.files.length) return;
    upload(target.closest("[data-upload]"), [...target.files]);
    target.value = "";
  });

  // Anywhere on a page that takes files, since a drop that missed would make the browser leave for the file.
  for (const kind of ["dragover", "dragleave", "drop"]) {
    addEventListener(kind, (event) => {
      const zone = event.target.closest?.("[data-upload]") ?? document.querySelector("[data-upload]");
      if (!zone || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("over", kind === "dragover");
      if (kind === "drop") upload(zone, [...event.dataTransfer.files]);
    });
  }

  // Dash has no plain file input, and its own upload would carry the files through a callback.
  new MutationObserver(() => {
    for (const place of document.getElementsByClassName("picker")) {
      if (!place.firstChild) place.append(Object.assign(document.createElement("input"), { type: "file", multiple: true, className: "unseen", ariaLabel: place.dataset.label ?? null }));
    }
  }).observe(document.documentElement, { subtree: true, childList: true });
}
