// The boxes that people type in. The page gives each a place, and the browser's own input goes there.
// Typed text is a draft until it is taken. A draft outlives a redrawing of its panel, and is taken before the next click acts.
{
  // Each kind has `shown(place)`, the text for the scenario in force, and `take(place, text)`, which may give a refusal.
  const kinds = {};
  // By key: the `text`, the text that it is typed `over`, and any `refusal`, which has a `problem` and may have `meanings`.
  const drafts = new Map();
  let typingIn = null;

  const keyOf = (place) => `${place.dataset.box} ${place.dataset.name}`;
  const placeOf = (target) => (target.matches?.("[data-box] > input") ? target.parentElement : null);
  const places = () => [...document.querySelectorAll("[data-box]")];

  const inputIn = (place) => {
    if (!place.firstChild) {
      const input = place.appendChild(document.createElement("input"));
      Object.assign(input, { type: "text", autocomplete: "off", maxLength: 60, inputMode: kinds[place.dataset.box].keys?.(place) ?? "text" });
    }
    const input = place.firstChild;
    for (const [name, value = ""] of [["aria-label", place.dataset.label], ["placeholder", place.dataset.blank]]) {
      if (input.getAttribute(name) !== value) input.setAttribute(name, value);
    }
    return input;
  };

  const showRefusal = (place, refusal, inUse) => {
    const { element } = opilio.format;
    const words = refusal ? `${tr("{name}: {caution}", { name: place.dataset.label, caution: refusal.problem })} ${inUse}`.trim() : "";
    if ((place.dataset.refused ?? "") === words) return;
    place.dataset.refused = words;
    place.firstChild.setAttribute("aria-invalid", Boolean(refusal));
    place.querySelector(".refusal")?.remove();
    if (!refusal) return;
    const answers = (refusal.meanings ?? []).map((value) => {
      const button = element("button", "preset", opilio.numbers.written(value));
      // With a fourth decimal, neither meaning can be taken for the other.
      Object.assign(button, { type: "button" }).dataset.means = value.toFixed(4);
      return button;
    });
    const note = place.appendChild(element("span", "refusal", words, ...answers));
    note.role = "alert";
    const edge = (place.closest(".method-controls") ?? document.documentElement).getBoundingClientRect().right;
    note.classList.toggle("leftward", note.getBoundingClientRect().right > edge - 8);
    note.classList.toggle("upward", note.getBoundingClientRect().bottom > innerHeight && place.getBoundingClientRect().top < innerHeight);
  };

  const drawOne = (place) => {
    const kind = kinds[place.dataset.box];
    const shown = kind.shown(place);
    if (shown === undefined) return;
    const key = keyOf(place);
    const isNew = !place.firstChild;
    const input = inputIn(place);
    // Another control, such as a slider, has since given the choice a value.
    if (drafts.get(key)?.refusal && drafts.get(key).over !== shown) drafts.delete(key);
    const draft = drafts.get(key);
    if (input.value !== (draft?.text ?? shown)) input.value = draft?.text ?? shown;
    const inUse = draft && shown && !draft.refusal?.meanings ? tr("The result is still for {value}.", { value: shown }) : "";
    showRefusal(place, draft ? draft.refusal : kind.wrongInLink?.(place), inUse);
    if (isNew && typingIn === key && document.activeElement === document.body) input.focus({ preventScroll: true });
  };

  const draw = () => places().forEach(drawOne);

  // Whether the draft was refused.
  const take = (place) => {
    const key = keyOf(place);
    const draft = drafts.get(key);
    if (!draft) return false;
    drafts.delete(key);
    const kind = kinds[place.dataset.box];
    const refusal = kind.take(place, draft.text);
    if (refusal) drafts.set(key, { text: draft.text, over: kind.shown(place), refusal });
    draw();
    return Boolean(refusal);
  };

  const drop = (which = () => true) => {
    for (const place of places().filter(which)) drafts.delete(keyOf(place));
  };

  addEventListener("input", ({ target }) => {
    const place = placeOf(target);
    if (!place) return;
    drafts.set(keyOf(place), { text: target.value });
    drawOne(place);
  });

  addEventListener("keydown", ({ target, key }) => {
    const place = placeOf(target);
    if (place && key === "Enter") take(place);
    if (place && key === "Escape" && drafts.delete(keyOf(place))) drawOne(place);
  });

  addEventListener("focusin", ({ target }) => {
    typingIn = placeOf(target) && keyOf(placeOf(target));
  });

  // A box also loses the focus when its panel is redrawn, and the typing then goes on in its successor.
  addEventListener("focusout", ({ target }) => {
    const place = placeOf(target);
    if (!place) return;
    queueMicrotask(() => {
      if (!place.isConnected) return;
      if (typingIn === keyOf(place)) typingIn = null;
      if (!drafts.get(keyOf(place))?.refusal) take(place);
    });
  });

  addEventListener("click", (event) => {
    const answer = event.target.closest?.("[data-means]");
    if (!answer) return;
    event.preventDefault();
    const place = answer.closest("[data-box]");
    drafts.set(keyOf(place), { text: answer.dataset.means });
    take(place);
  });

  // Back and Forward leave what was typed behind.
  addEventListener("popstate", ({ isTrusted }) => {
    if (isTrusted) drafts.clear();
    draw();
  });

  const watched = { subtree: true, childList: true, attributeFilter: ["data-name", "data-default", "data-label", "data-blank"] };
  new MutationObserver((changes) => {
    const hasPlace = (node) => node.matches?.("[data-box]") || node.querySelector?.("[data-box]");
    if (changes.some(({ type, addedNodes }) => type === "attributes" || [...addedNodes].some(hasPlace))) draw();
  }).observe(document.documentElement, watched);

  window.opilio ??= {};
  opilio.boxes = {
    kinds,
    draw,
    drawOne,
    drop,
    clear: () => drafts.clear(),
    draftIn: (place) => drafts.get(keyOf(place))?.text,

    // Takes what is being typed. Gives the places whose text was refused just now.
    takeDrafts: () => places().filter((place) => drafts.has(keyOf(place)) && !drafts.get(keyOf(place)).refusal && take(place)),
  };
}
