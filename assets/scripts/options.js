// Adding, naming and removing the rows of the decision table, which live in the link as in services/scenario/advice_choices.py.
{
  const LIST = { choice: "option", standard: ["none", "landings", "rule", "level"], none: "-" };
  const MOST_OPTIONS = 20;
  // A row keeps its old entry until the server has redrawn it.
  const renamed = new Map();

  const read = () => opilio.lists.entries(LIST);
  const write = (options) => opilio.lists.write(LIST, options);
  const named = (kind, name) => (name.trim() ? `${kind}:${name.trim()}` : kind);
  const indexOf = (entry) => (read().includes(entry) ? read().indexOf(entry) : read().indexOf(renamed.get(entry)));

  opilio.boxes.kinds.option = {
    shown: ({ dataset }) => read()[indexOf(dataset.name)]?.split(":").slice(1).join(":") || dataset.default,

    take({ dataset }, name) {
      const index = indexOf(dataset.name);
      if (index < 0) return;
      renamed.set(dataset.name, named(dataset.name.split(":")[0], name));
      write(read().with(index, renamed.get(dataset.name)));
    },
  };

  addEventListener("click", ({ target, detail }) => {
    const index = indexOf(target.closest?.("[data-remove]")?.dataset.remove);
    if (index >= 0 && detail < 2) write(read().toSpliced(index, 1));
    if (target.closest?.(".try")) document.querySelector("#answer, #rules-answer").scrollIntoView({ behavior: "smooth", block: "end" });
  });

  addEventListener("submit", (event) => {
    if (!event.target.matches(".option-form")) return;
    event.preventDefault();
    const [name, quota] = event.target.querySelectorAll("input");
    const { value, problem } = opilio.numbers.read(quota.value, linkRules.numbers.quota);
    const tonnes = value ?? opilio.quotaPage.total();
    const option = named(String(tonnes), name.value);
    const refusal = event.target.querySelector(".refusal");
    refusal.textContent = "";
    if (problem || tonnes === undefined) refusal.textContent = tr("{name}: {caution}", { name: quota.ariaLabel, caution: problem ?? tr("Give a number.") });
    else if (read().includes(option)) return;
    else if (read().length >= MOST_OPTIONS) refusal.textContent = tr("The table is full. Remove a row first.");
    else write([...read(), option]);
  });
}
