// Pinned scenarios. Each is a query of its own inside the link, so a comparison can be shared like anything else.
{
  const MOST_PINS = 3;
  const LETTERS = "ABC";

  const actions = {
    add(pins) {
      const year = document.querySelector(".choice-year input").value.slice(0, 4);
      const query = opilio.scenario.changed(opilio.scenario.part("method"), { year });
      const status = document.getElementById("pin-status");
      if (!pins.includes(query) && pins.length >= MOST_PINS) {
        status.textContent = tr("Three are pinned already. Unpin one under Compare.");
        return {};
      }
      const all = [...new Set([...pins, query])];
      status.textContent = tr("Pinned as {letter}. Change a setting, and look under Compare.", { letter: LETTERS[all.indexOf(query)] });
      return { pin: all };
    },

    remove: (pins, query) => ({ pin: pins.filter((pin) => pin !== query) }),

    open(_, pin) {
      const [now, pinned] = [opilio.scenario.part("method"), pin].map((query) => new URLSearchParams(query));
      return Object.fromEntries([...now.keys(), ...pinned.keys()].map((name) => [name, pinned.getAll(name)]));
    },
  };

  addEventListener("click", ({ target, detail }) => {
    const { pin, query } = target.closest?.("[data-pin]")?.dataset ?? {};
    if (pin && detail < 2) opilio.scenario.update(actions[pin](new URLSearchParams(location.search).getAll("pin"), query));
  });
}
