import re
from pathlib import Path

from plotly import graph_objects
from plotly.basedatatypes import BaseTraceType

from app.factory import create_dashboard
from app.plotly_script import KINDS_OF_TRACE

ROOT = Path(__file__).parents[2]
SCRIPT = "/_dash-component-suites/plotly/package_data/plotly.min.js"


def test_no_chart_has_a_kind_of_trace_that_the_browser_would_draw_as_scatter():
    classes = [getattr(graph_objects, name) for name in graph_objects.__all__ if name[0].isupper()]
    kinds = {one.__name__.lower() for one in classes if issubclass(one, BaseTraceType)}
    paths = [*(ROOT / "components").rglob("*.py"), *(ROOT / "assets/scripts").glob("*.js")]
    types = {name for path in paths for name in re.findall(r'\btype"?(?:: |=)"(\w+)"', path.read_text("utf-8"))}
    assert "heatmap" in types & kinds
    assert types & kinds <= {"scatter", *KINDS_OF_TRACE}


def test_a_browser_keeps_its_copy_of_the_script_only_while_it_is_the_same(demonstration, monkeypatch):
    client = create_dashboard(demonstration).app.server.test_client()
    client.get("/")
    held = {"If-None-Match": client.get(SCRIPT).headers["ETag"]}
    assert client.get(SCRIPT, headers=held).status_code == 304
    monkeypatch.setattr("app.plotly_script._COMPILE_AHEAD", b"")
    assert client.get(SCRIPT, headers=held).status_code == 200
