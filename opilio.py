"""Opilio's public Python calls.

survey = opilio.load_survey("my-survey")
opilio.estimate(survey, year="all")
opilio.risk(survey, quota=[800, 1000])

model = opilio.VariogramModel(nugget=1.92, partial_sill=0.91, range_km=44)
field = opilio.krige(points_km, values, nodes_km, model, drift=depths, node_drift=node_depths)
"""

import importlib.machinery
import importlib.util
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any


def _import_our_services() -> None:
    """Python looks in the user's folder first, and would take a `services.py` there for our package."""
    ours = importlib.machinery.PathFinder.find_spec("services", [str(Path(__file__).parent)])
    found = sys.modules["services"].__spec__ if "services" in sys.modules else importlib.util.find_spec("services")
    if not (ours and ours.origin and ours.loader and found):
        return
    if found.origin and Path(found.origin).resolve() == Path(ours.origin).resolve():
        return
    theirs = found.origin or next(iter(found.submodule_search_locations or ()), "services")
    clash = f"Opilio has a package named 'services', so a program cannot import both it and {theirs}. Rename that."
    if "services" in sys.modules:
        raise ImportError(clash)
    package = sys.modules["services"] = importlib.util.module_from_spec(ours)
    ours.loader.exec_module(package)

    def name_the_clash(name: str) -> None:
        """Python asks this for what our package lacks, which the user may be seeking in their own."""
        if name.startswith("_") or importlib.util.find_spec(f"services.{name}"):
            raise AttributeError(name)
        raise AttributeError(f"There is no services.{name}. {clash}")

    vars(package)["__getattr__"] = name_the_clash


_import_our_services()

from services.catalogue.fetching import fetch
from services.data.survey import Survey
from services.engines.errors import OpilioError
from services.engines.kriging.neighbours import Neighbourhood
from services.engines.kriging.point import KrigedField, krige
from services.engines.spatiotemporal.fit import SpatiotemporalFit, fit_spatiotemporal
from services.engines.spatiotemporal.mesh import Mesh
from services.engines.spatiotemporal.meshing import make_mesh
from services.engines.variograms.model import VariogramModel
from services.output import notebook as _notebook
from services.output.notebook import (
    OpilioWarning,
    check,
    coverage_index,
    estimate,
    evaluate,
    forecast,
    hindcast,
    indicators,
    influence,
    load_survey,
    mortality,
    population,
    risk,
    spatiotemporal_index,
    stratified_index,
    tows,
    two_survey_index,
)
from services.runtime.libraries import our_settings, prepare_compilers

if TYPE_CHECKING:
    from pandas import DataFrame

    from services.output.tables.table import Table

prepare_compilers()


@our_settings()
def table(
    name: str | None = None,
    survey: _notebook.Data = None,
    *,
    link: str = "",
    of: str | None = None,
    added_years: _notebook.File = None,
    mesh: _notebook.File = None,
    sizes: _notebook.File = None,
    second_survey: _notebook.File = None,
    **choices: Any,
) -> "DataFrame":
    """Any table of any page, under the page's headings. Without a `name`, the list of them.

    `link` is a page's address, whose choices are used unless `survey` or a keyword overrides them.
    """
    arguments = {
        "name": name,
        "survey": None if survey is None else load_survey(survey),
        "link": link,
        "choices": _notebook.checked_choices(choices | ({"record_of": of} if of else {})),
        "added_years": added_years,
        "mesh": mesh,
        "sizes": sizes,
        "second_survey": second_survey,
    }
    return _notebook.data_frame(_page_table(arguments))


def _page_table(arguments: dict[str, Any]) -> "Table":
    """The pages are in our packages `app` and `components`. If the user has their own, another process opens ours."""
    if _is_ours("app") and _is_ours("components"):
        from app.page_tables.tables import page_table

        return page_table(**arguments)

    import pickle
    import subprocess
    import tempfile

    start = "import runpy, sys; sys.path.insert(0, sys.argv[2]); runpy.run_module('app.page_tables', None, '__main__')"
    with tempfile.TemporaryDirectory() as folder:
        exchange = Path(folder) / "table.pickle"
        exchange.write_bytes(pickle.dumps(arguments))
        subprocess.run([sys.executable, "-P", "-c", start, exchange, Path(__file__).parent], check=True)
        answer: Table | OpilioError = pickle.loads(exchange.read_bytes())
    if isinstance(answer, OpilioError):
        raise answer
    return answer


def _is_ours(package: str) -> bool:
    found = sys.modules[package].__spec__ if package in sys.modules else importlib.util.find_spec(package)
    ours = Path(__file__).parent / package / "__init__.py"
    return bool(found and found.origin and Path(found.origin).resolve() == ours.resolve())


__all__ = [
    "KrigedField",
    "Mesh",
    "Neighbourhood",
    "OpilioError",
    "OpilioWarning",
    "SpatiotemporalFit",
    "Survey",
    "VariogramModel",
    "check",
    "coverage_index",
    "estimate",
    "evaluate",
    "fetch",
    "fit_spatiotemporal",
    "forecast",
    "hindcast",
    "indicators",
    "influence",
    "krige",
    "load_survey",
    "make_mesh",
    "mortality",
    "population",
    "risk",
    "spatiotemporal_index",
    "stratified_index",
    "table",
    "tows",
    "two_survey_index",
]
