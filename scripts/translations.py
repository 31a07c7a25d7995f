"""python -m scripts.translations: bring assets/translations/fr.po up to date with the words in the source."""

import ast
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).parents[1]
FRENCH = ROOT / "assets" / "translations" / "fr.po"

_CALLS = ("tr", "trNodes", "Message")


def words_in_source() -> Catalog:
    found = Catalog(project="Opilio")
    kinds = [("**.js", "javascript"), ("report/*.html", "jinja2"), ("sign-in.html", "jinja2")]
    options = {"**.js": {"parse_template_string": True}}
    for name, _, text, *_ in extract_from_dir(ROOT / "assets", kinds, options, keywords=dict.fromkeys(_CALLS)):
        found.add(text, locations=[(f"assets/{name}", 0)])
    # Babel's own reader of Python does not look inside f-strings.
    for path in sorted(path for folder in ("app", "components", "services") for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.Call(ast.Name(name), [ast.Constant(str(template)), *_]) if name in _CALLS:
                    found.add(template, locations=[(path.relative_to(ROOT).as_posix(), 0)])
    return found


def read_french() -> Catalog:
    with FRENCH.open("rb") as file:
        return read_po(file)


def write_french(catalogue: Catalog) -> None:
    for entry in list(catalogue)[1:]:
        entry.flags.clear()  # Babel takes "95% interval" for a printf format.
    with FRENCH.open("wb") as file:
        write_po(file, catalogue, width=0, ignore_obsolete=True, include_lineno=False, sort_by_file=True)


if __name__ == "__main__":
    french = read_french()
    french.update(words_in_source(), no_fuzzy_matching=True, update_creation_date=False)
    write_french(french)
    print(f"{sum(not entry.string for entry in french)} entries have no French yet.")
