// The boxes of components/widgets/choices.py: each holds one number of the scenario, or one side of a rule's corner.
{
  const inLink = () => new URLSearchParams(location.search);
  const limitsOf = (place) => ({ ...linkRules.numbers[place.dataset.name.replace(/^\w+\.\d+\./, "corner.")], ...(place.dataset.unit && { unit: place.dataset.unit }) });

  // A link's text that is no number is shown as it is, for its refusal to be understood.
  const asShown = (place, text) => (text?.trim() && Number.isFinite(Number(text)) ? opilio.numbers.written(Number(text), limitsOf(place)) : (text ?? ""));

  // A phone's keypad of digits has no minus sign.
  const keys = (place) => (limitsOf(place).least < 0 ? "text" : "decimal");

  opilio.boxes.kinds.number = {
    keys,
    shown: (place) => asShown(place, inLink().getAll(place.dataset.name).at(-1) || place.dataset.default),

    take(place, text) {
      const read = opilio.numbers.read(text, limitsOf(place));
      if (read.problem) return read;
      const isDefault = read.value === null || String(read.value) === place.dataset.default;
      opilio.scenario.update({ [place.dataset.name]: isDefault ? null : read.value });
    },

    wrongInLink(place) {
      const text = inLink().getAll(place.dataset.name).at(-1);
      if (!text) return undefined;
      const problem = Number.isFinite(Number(text)) ? opilio.numbers.outside(Number(text), limitsOf(place)) : tr("Give a number.");
      return problem && { problem: `${problem} ${tr("The link's value is not used.")}` };
    },
  };

  const sideInForce = (place) => {
    const [choice, corner, side] = place.dataset.name.split(".");
    const rule = [choice, linkRules.follows[choice]].find((name) => inLink().has(name));
    return (rule ? inLink().getAll(rule)[corner]?.split(":")[side] : place.dataset.default) ?? "";
  };

  const valueIn = (place) => {
    const typed = opilio.boxes.draftIn(place);
    if (typed !== undefined) return opilio.numbers.read(typed, limitsOf(place));
    return { value: sideInForce(place) === "" ? null : Number(sideInForce(place)) };
  };

  // A harvest rule is one choice, a list of corners, shown in the boxes "CHOICE.CORNER.SIDE".
  // It enters the link only when all its boxes make a rule, so that corners can be changed in any order.
  opilio.boxes.kinds.corner = {
    keys,
    shown: (place) => asShown(place, sideInForce(place)),

    take(place, text) {
      const own = opilio.numbers.read(text, limitsOf(place));
      if (own.problem) return own;
      const all = [...place.closest(".corners").querySelectorAll("[data-box]")];
      const read = all.map((one) => (one === place ? own : valueIn(one)));
      if (read.some((one) => one.problem)) return { problem: tr("It waits until the rule's other boxes are right.") };
      const values = read.map((one) => one.value);
      const corners = values.flatMap((rate, index) => (index % 2 ? [[values[index - 1], rate]] : [])).filter((corner) => corner.some((side) => side !== null));
      if (corners.flat().includes(null)) return { problem: tr("A corner needs both a biomass and a rate.") };
      if (corners.some(([tonnes], index) => index && tonnes <= corners[index - 1][0])) return { problem: tr("The biomass must rise from each corner of the rule to the next.") };
      const [choice] = place.dataset.name.split(".");
      const isDefault = !inLink().has(linkRules.follows[choice]) && all.every((one, index) => String(values[index] ?? "") === one.dataset.default);
      opilio.boxes.drop((one) => all.includes(one));
      opilio.scenario.update({ [choice]: isDefault ? null : corners.map((corner) => corner.join(":")) });
    },
  };
}
