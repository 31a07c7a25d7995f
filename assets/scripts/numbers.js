// Reads a number as a person typed it, for every box. What is certain is read, and what is not is asked about.
{
  const UNITS = {
    t: /^(t|tonnes?)$/,
    "%": /^(%|percent|per cent|pour cent)$/,
    "°C": /^(°|°? ?c)$/,
    "km²": /^km2$/,
    years: /^(y|years?|ans?|années?)$/,
  };
  const PARTS = /^([+-]?) ?([\d.,' ]*\d[.,]?)(e[+-]?\d+)? ?(\D.*)?$/;

  const FIGURES = new Intl.NumberFormat("en-CA", { maximumSignificantDigits: 12 });
  const UNGROUPED = new Intl.NumberFormat("en-CA", { maximumSignificantDigits: 12, useGrouping: false });

  const written = (value, { grouped = true } = {}) => opilio.format.local((grouped ? FIGURES : UNGROUPED).format(value));

  // With `mark` before the decimals. Any other mark must stand between thousands.
  const readingWith = (digits, mark) => {
    const [whole, decimals = "", ...more] = digits.split(mark);
    const grouped = /^[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*$/.test(whole);
    if (more.length || !(grouped || /^\d*$/.test(whole)) || !/^\d*$/.test(decimals)) return null;
    return `${whole.replace(/\D/g, "") || 0}.${decimals || 0}`;
  };

  // One value if the text is certain. Otherwise those that it could mean, which may be none.
  const meanings = (digits, numberFrom, { unit, whole, most = Infinity }) => {
    const [byPoint, byComma] = [".", ","].map((mark) => readingWith(digits, mark)).map((plain) => plain && numberFrom(plain));
    const inThousands = unit === "t" || whole;
    if (byPoint === null && byComma === null) return [];
    if (byComma === null || byComma === byPoint) return [byPoint];
    // "17,50" tonnes is more likely short of a zero, in English, than 17.5.
    if (byPoint === null) return inThousands && !opilio.language.french() ? [] : [byComma];
    const [smaller, larger] = [byPoint, byComma].sort((first, second) => Math.abs(first) - Math.abs(second));
    if (!opilio.language.french() && (byPoint === larger || !inThousands)) return [byPoint];
    return larger > most ? [smaller] : [larger, smaller];
  };

  const outside = (value, { least = -Infinity, above = -Infinity, most = Infinity, whole, grouped }) => {
    const limits = { least: written(least, { grouped }), above: written(above, { grouped }), most: written(most, { grouped }) };
    if (value <= above) return tr("Give a number above {above}.", limits);
    if (value < least || value > most) {
      if (least === -Infinity) return tr("Give a number of at most {most}.", limits);
      return most === Infinity ? tr("Give a number of at least {least}.", limits) : tr("Give a number from {least} to {most}.", limits);
    }
    return whole && !Number.isInteger(value) ? tr("Give a whole number.") : undefined;
  };

  const notANumber = (text, { unit, whole }) => {
    const example = unit === "t" ? written(17500) : whole ? "12" : written(2.5);
    return { problem: tr("“{text}” cannot be read as a number. Write it like {example}.", { text: text.trim().slice(0, 30), example }) };
  };

  window.opilio ??= {};
  opilio.numbers = {
    written,
    outside,

    // Gives `value`, which is null for a blank; or else a `problem`, with the `meanings` to choose from if it asks.
    // `box` may have a `unit`, the limits `least`, `above` and `most`, and `whole`.
    read(text, box = {}) {
      const plain = text.normalize("NFKC").toLowerCase().replace(/[−–]/g, "-").replace(/’/g, "'").replace(/\s+/g, " ").trim();
      if (!plain) return { value: null };
      const [, sign, digits, exponent = "", unit] = plain.match(PARTS) ?? [];
      if (!digits) return notANumber(text, box);
      if (unit && !(UNITS[box.unit]?.test(unit) || unit === box.unit?.normalize("NFKC").toLowerCase())) {
        const named = box.unit && box.unit !== "years" && !/\d/.test(unit);
        return named ? { problem: tr("Give it in {unit}, and not in “{other}”.", { unit: box.unit, other: unit.slice(0, 30) }) } : notANumber(text, box);
      }
      const found = meanings(digits, (figures) => Number(sign + figures + exponent) + 0, box);
      if (!found.length || !found.every(Number.isFinite)) return notANumber(text, box);
      if (found.length > 1) {
        const [larger, smaller] = found.map((value) => written(value));
        return { problem: tr("Is that {larger} or {smaller}?", { larger, smaller }), meanings: found };
      }
      const problem = outside(found[0], box);
      return problem ? { problem } : { value: found[0] };
    },
  };
}
