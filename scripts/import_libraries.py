"""python -m scripts.import_libraries: import every library that Opilio uses, those that it loads lazily too.

It fails if one cannot load, as when the system lacks a shared library that a wheel needs.
"""

import ast
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from services.runtime.libraries import prepare_libraries

_ROOT = Path(__file__).parents[1]
_PACKAGES = ("app", "components", "services")


def library_imports() -> set[tuple[str, str | None]]:
    """Each library's module that the code imports anywhere, with the name that it takes from it, if any."""
    files = [path for package in _PACKAGES for path in (_ROOT / package).rglob("*.py")]
    not_libraries = {*_PACKAGES, *sys.stdlib_module_names}
    imports = (one for path in files for one in _imports_in(path))
    return {(module, name) for module, name in imports if module.partition(".")[0] not in not_libraries}


def _imports_in(path: Path) -> Iterator[tuple[str, str | None]]:
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name, None) for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield from ((node.module, alias.name) for alias in node.names)


def main() -> None:
    prepare_libraries()
    imports = library_imports()
    for module, name in sorted(imports, key=str):
        loaded = import_module(module)
        if name and not hasattr(loaded, name):
            import_module(f"{module}.{name}")
    print("Imported", ", ".join(sorted({module.partition(".")[0] for module, _ in imports})))


if __name__ == "__main__":
    main()
