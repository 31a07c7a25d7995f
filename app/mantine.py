"""Mantine's controls for the server. Python takes a third of a second to define all of them, and Opilio uses six."""

import importlib
import sys
from types import ModuleType

CONTROLS = ("MantineProvider", "SegmentedControl", "Select", "Slider", "Switch", "TextInput")

_PACKAGE = "dash_mantine_components"


def import_only_our_controls() -> None:
    """For a process of Opilio's own, before any page is imported. It shortens the package's list of what to import."""
    no_controls = ModuleType(f"{_PACKAGE}._imports_")
    vars(no_controls)["__all__"] = []
    sys.modules.setdefault(no_controls.__name__, no_controls)
    package = importlib.import_module(_PACKAGE)
    for name in CONTROLS:
        setattr(package, name, getattr(importlib.import_module(f"{_PACKAGE}.{name}"), name))
