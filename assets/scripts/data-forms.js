// The Data page's forms: their numbers are read here, and a refusal or a question is shown beside the box that it concerns.
{
  const NUMBER = "input[data-number-in]";
  const element = (...parts) => opilio.format.element(...parts);

  const button = (label, act) => Object.assign(element("button", "preset", label), { type: "button", onclick: act });

  const noteId = (box) => `about-${encodeURIComponent(box.name)}`;

  const unmark = (box) => {
    document.getElementById(noteId(box))?.remove();
    box.removeAttribute("aria-invalid");
    box.removeAttribute("aria-describedby");
  };

  const mark = (box, ...parts) => {
    unmark(box);
    box.closest(".form-row").append(Object.assign(element("p", "refusal beside", ...parts), { id: noteId(box) }));
    box.setAttribute("aria-invalid", "true");
    box.setAttribute("aria-describedby", noteId(box));
  };

  const clear = (request) => {
    for (const box of request.querySelectorAll("[aria-invalid=true]")) unmark(box);
    request.querySelector(".outcome").replaceChildren();
  };

  // Gives the box's value, or else marks the box and gives undefined.
  const read = (box) => {
    const { value, problem, meanings = [] } = opilio.numbers.read(box.value, { unit: box.dataset.numberIn });
    if (!problem) return value ?? "";
    const choose = (meaning) => {
      // A further zero leaves no doubt that these are decimals. The box is React's, which hears only of an edit.
      const plain = opilio.numbers.written(meaning, { grouped: false });
      box.select();
      document.execCommand("insertText", false, /[.,]\d{3}$/.test(plain) ? `${plain}0` : plain);
    };
    const choices = meanings.map((meaning) => button(opilio.numbers.written(meaning), () => choose(meaning)));
    mark(box, tr("{name}: {value}", { name: box.ariaLabel, value: problem }), ...choices);
  };

  const sayNotSaved = (request, ...more) => {
    const said = element("span", "refusal", tr("Nothing was saved yet. See the marked boxes."));
    request.querySelector(".outcome").replaceChildren(said, ...more);
    request.querySelector("[aria-invalid=true]").focus();
  };

  // What was asked was about the figures as they stood, so an edit withdraws the question.
  addEventListener("input", ({ target }) => {
    const form = target.closest?.("form[data-send]");
    if (!form) return;
    form.dataset.unsaved = "true";
    unmark(target);
    form.querySelector(".outcome").replaceChildren();
  });

  window.opilio ??= {};
  opilio.dataForms = {
    clear,

    // The form's fields with its numbers in plain form, or null if a box cannot be read.
    fieldsOf(form) {
      clear(form);
      const values = [...form.querySelectorAll(NUMBER)].map((box) => [box.name, read(box)]);
      if (values.some(([, value]) => value === undefined)) return sayNotSaved(form) ?? null;
      return { ...Object.fromEntries(new FormData(form)), ...Object.fromEntries(values) };
    },

    // Shows why nothing was stored. `goOn` is given the fields of the reply that the user picks.
    explain(request, { points, replies }, goOn) {
      const boxOf = (point) => point.box && request.elements?.namedItem(point.box);
      const loose = points.filter((point) => !boxOf(point)).map(({ sentence }) => element("p", "refusal", sentence));
      const buttons = replies.map(({ label, fields }) => button(label, () => goOn(fields)));
      if (buttons.length && !request.elements) buttons.push(button(tr("Cancel"), () => clear(request)));
      const offer = buttons.length ? [element("p", "replies", ...buttons)] : [];
      for (const point of points.filter(boxOf)) mark(boxOf(point), point.sentence);
      if (points.some(boxOf)) sayNotSaved(request, ...loose, ...offer);
      else request.querySelector(".outcome").replaceChildren(...loose, ...offer);
    },
  };
}
