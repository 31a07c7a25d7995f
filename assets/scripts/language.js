// Words of ours in the reader's language, from the catalogue that services/language.py reads.
{
  const french = () => document.documentElement.lang === "fr";

  // Values go where the template names them. They may be nodes, so this gives a list.
  const words = (template, values = {}) =>
    ((french() && catalogues.fr[template]) || template).split(/\{(\w+)\}/).map((part, index) => (index % 2 ? values[part] : part));

  window.tr = (template, values) => words(template, values).join("");
  window.trNodes = words;

  const follow = (search) => {
    document.documentElement.lang = new URLSearchParams(search).get("language") === "fr" ? "fr" : "en";
    document.documentElement.style.setProperty("--calculating", JSON.stringify(tr("Calculating…")));
  };

  (window.opilio ??= {}).language = { french, follow };

  // A link that names no language opens in the browser's.
  const address = new URL(location);
  if (!address.searchParams.has("language") && navigator.language.startsWith("fr")) {
    address.searchParams.set("language", "fr");
    history.replaceState(null, "", address);
  }
}
