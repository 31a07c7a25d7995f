// Numbers as a reader wants them, and text as nodes, so that nothing from a file or a link can become markup.
{
  const FRENCH = { ",": "\u202f", ".": ",", "%": "\u202f%", "-": "−" };
  const local = (english) => english.replace(/[,.%-]/g, (mark) => (opilio.language.french() || mark === "-" ? FRENCH[mark] : mark));

  const QUOTA = new Intl.NumberFormat("en-CA", { maximumFractionDigits: 2 });
  const THREE_FIGURES = new Intl.NumberFormat("en-CA", { maximumSignificantDigits: 3 });

  // A half rounds up, as in services/engines/message.py and in a spreadsheet.
  const halfUp = (value) => value * (1 + 1e-13);

  // No model here is good enough to say 0% or 100%.
  const chance = (probability) => local(probability < 0.01 ? "<1%" : probability > 0.99 ? ">99%" : `${Math.round(100 * halfUp(probability))}%`);

  (window.opilio ??= {}).format = {
    local,
    chance,
    tonnes: (value) => `${local(QUOTA.format(halfUp(value)))}\u00a0t`,
    significant: (value) => local(THREE_FIGURES.format(halfUp(value))),
    rate: (share) => local(share > 9.99 ? ">999%" : `${(100 * halfUp(share)).toFixed(1)}%`),
    setRate: (share) => local(`${Number((100 * share).toFixed(6))}%`),
    chanceInWords: (probability) => (probability < 0.01 ? tr("under 1%") : probability > 0.99 ? tr("over 99%") : chance(probability)),

    // Writing the same text again would still have the browser lay it out and paint it.
    write(element, text) {
      if (element.textContent !== text) element.textContent = text;
    },

    element(tag, className, ...children) {
      const element = document.createElement(tag);
      if (className) element.className = className;
      element.append(...children);
      return element;
    },
  };
}
