"""Where the files that ship with Opilio are, in a checkout and in an installed wheel alike."""

from pathlib import Path

ASSETS = Path(__file__).resolve().parents[2] / "assets"
