// Numbers as a reader wants them, and text as nodes, so that nothing from a file or a link can become markup.
(window.opilio ??= {}).format = {
  whole: (value) => Math.round(value).toLocaleString("en-CA"),
  tonnes: (value) => `${opilio.format.whole(value)}\u00a0t`,
  significant: (value) => value.toLocaleString("en-CA", { maximumSignificantDigits: 3 }),
  rate: (share) => (share > 9.99 ? ">999%" : `${(100 * share).toFixed(1)}%`),

  // No model here is good enough to say 0% or 100%.
  chance(probability) {
    if (probability < 0.01) return "<1%";
    return probability > 0.99 ? ">99%" : `${Math.round(100 * probability)}%`;
  },
  chanceInWords: (probability) => opilio.format.chance(probability).replace("<", "under ").replace(">", "over "),

  element(tag, className, ...children) {
    const element = document.createElement(tag);
    if (className) element.className = className;
    element.append(...children);
    return element;
  },
};
