// Adding and removing procedures, which are written in the link as services/scenario/procedures.py reads them.
{
  const PERCENT = { unit: "%", least: 0, most: 100 };
  const OWN_UNLISTED = "-own";

  // The standard procedures depend on the stock, so the table tells them.
  const table = () => JSON.parse(document.querySelector("[data-procedures]").dataset.procedures);
  const list = () => ({ choice: "procedure", standard: table().standard });
  const isOwn = (text) => /^own\b/.test(text);
  const hasCorners = () => new URLSearchParams(location.search).has("own_rule");

  // As `listed` in services/evaluation/candidates.py: a rule of the user's own joins the others once it has corners.
  const listed = () => {
    const written = opilio.lists.entries(list());
    const joins = hasCorners() && !written.some(isOwn) && !written.includes(OWN_UNLISTED);
    return [...written.filter((text) => text !== OWN_UNLISTED), ...(joins ? ["own"] : [])];
  };

  // The corners of the user's rule outlast its row.
  const write = (texts, also) => opilio.lists.write(list(), [...(texts.length ? texts : ["none"]), ...(hasCorners() && !texts.some(isOwn) ? [OWN_UNLISTED] : [])], also);

  // Whether there was room.
  const add = (text) => {
    const texts = [...new Set([...listed(), text])];
    if (texts.length <= table().most) write(texts, { chosen: text });
    return texts.length <= table().most;
  };

  addEventListener("click", ({ target, detail }) => {
    const { addProcedure, removeProcedure } = target.closest?.("[data-add-procedure], [data-remove-procedure]")?.dataset ?? {};
    if (addProcedure) add(addProcedure);
    if (removeProcedure && detail < 2) write(listed().filter((text) => text !== removeProcedure));
  });

  addEventListener("submit", (event) => {
    const form = event.target;
    if (!form.matches(".procedure-form")) return;
    event.preventDefault();
    const { kind, amount, cap, floor, name } = Object.fromEntries([...form.querySelectorAll("[name]")].map((box) => [box.name, box]));
    const limits = { rate: PERCENT, catch: linkRules.numbers.quota, cap: PERCENT, floor: linkRules.numbers.quota };
    const boxes = Object.entries({ ...(kind.value in limits && { [kind.value]: amount }), cap, floor });
    const refusal = form.querySelector(".refusal");
    const words = kind.value in limits ? [] : [kind.value];
    for (const [word, box] of boxes) {
      const { value, problem } = opilio.numbers.read(box.value, limits[word]);
      if (problem || (value === null && box === amount)) {
        refusal.textContent = tr("{name}: {caution}", { name: box.ariaLabel, caution: problem ?? tr("Give a number.") });
        return;
      }
      if (value !== null) words.push(`${word}:${value}`);
    }
    if (name.value.trim()) words.push(`name:${name.value.trim()}`);
    refusal.textContent = add(words.join(",")) ? "" : tr("The table is full. Remove a row first.");
  });

  window.opilio ??= {};
  opilio.procedures = {
    // Moving a corner brings the rule's row back.
    withOwnRule(changes) {
      const written = new URLSearchParams(location.search).getAll("procedure");
      return changes.own_rule && written.includes(OWN_UNLISTED) ? { procedure: written.filter((text) => text !== OWN_UNLISTED), ...changes } : changes;
    },
  };
}
