import re
import subprocess
import sys
from pathlib import Path

from app.mantine import CONTROLS

ROOT = Path(__file__).parents[2]


def test_the_server_imports_exactly_the_controls_that_the_pages_use():
    sources = [path.read_text("utf-8") for folder in ("app", "components") for path in (ROOT / folder).rglob("*.py")]
    assert {name for source in sources for name in re.findall(r"\bdmc\.(\w+)", source)} == set(CONTROLS)


def test_no_other_control_is_defined():
    program = """
from app.mantine import import_only_our_controls
import_only_our_controls()
import app.server, dash_mantine_components as dmc
print(*sorted(name for name, value in vars(dmc).items() if isinstance(value, type)))
"""
    ran = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True)
    assert ran.stdout.split() == sorted(CONTROLS)
