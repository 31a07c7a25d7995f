import json
from types import SimpleNamespace

import pytest

from app.cli.commands import run


@pytest.fixture
def opilio(capsys):
    """Runs a command line, whose words are split at spaces unless given apart."""

    def call(line, *more):
        code = run([*line.split(), *map(str, more)])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err, rows=json.loads(out) if out.startswith("[") else None)

    return call
