"""Kriging beside R's gstat and PyKrige, all on the 2012 tows with the nearest 32 and one model."""

import math
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measure import Line, duration, median_seconds
from opilio import Neighbourhood, VariogramModel, krige
from services.data.survey import TOTAL, Survey
from services.engines.arrays import Floats
from services.engines.grid import fill_polygon
from services.engines.kriging.cross_validation import leave_one_out
from services.grids import depths_at

MODEL = VariogramModel(nugget=1.92, partial_sill=0.91, range_km=44)
NEAREST = Neighbourhood(sectors=1, per_sector=32)


def kriging_lines(survey: Survey) -> Iterator[Line]:
    tows, area = survey.tows[2012], survey.projection.polygon_km(survey.areas[TOTAL])
    points, density = tows.positions_km, tows.densities["commercial"]
    table = np.column_stack([points, tows.depth_m, density])
    for count, budget in ((3094, 10), (58_000, 15)):
        nodes = fill_polygon(area, math.sqrt(area.area / count), area.bounds[:2]).nodes_km
        depths = depths_at(survey, nodes)
        work = partial(krige, points, density, nodes, MODEL, drift=tows.depth_m, node_drift=depths)
        ours = median_seconds(partial(work, neighbourhood=NEAREST), 31)
        beside = f"PyKrige {duration(_pykrige(table, nodes))}; ours by quadrants {duration(median_seconds(work, 7))}"
        gstat = _gstat(table, np.column_stack([nodes, depths]))
        yield _against_gstat(f"Krige {len(nodes):,} nodes, with variance", ours, gstat, budget, beside)
    ours = median_seconds(partial(leave_one_out, points, density, MODEL, drift=tows.depth_m, neighbourhood=NEAREST), 31)
    yield _against_gstat(f"Leave-one-out, {len(points)} tows", ours, _gstat(table), 100, "")


def _against_gstat(work: str, ours: float, gstat: float | None, budget: int, beside: str) -> Line:
    if gstat is None:
        return Line(work, duration(ours), f"{budget} × gstat", None, f"gstat is not installed; {beside}".strip("; "))
    measured, peers = f"{duration(ours)}, {gstat / ours:,.0f} ×", f"gstat {duration(gstat)}; {beside}".strip("; ")
    return Line(work, measured, f"{budget} × gstat", gstat / ours >= budget, peers)


def _gstat(*tables: Floats) -> float | None:
    if not shutil.which("Rscript"):
        return None
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{index}.csv") for index in range(len(tables))]
        for path, table in zip(paths, tables, strict=True):
            header = ",".join(("x", "y", "depth", "density")[: table.shape[1]])
            np.savetxt(path, table, delimiter=",", header=header, comments="")
        run = subprocess.run(["Rscript", Path(__file__).with_name("gstat.R"), *paths], capture_output=True, check=False)
    return float(run.stdout.split()[-1]) if run.returncode == 0 else None


def _pykrige(tows: Floats, nodes: Floats) -> float:
    """Ordinary kriging, the only kind that PyKrige does in C or with a neighbourhood."""
    from pykrige.ok import OrdinaryKriging

    parameters = {"nugget": MODEL.nugget, "psill": MODEL.partial_sill, "range": MODEL.range_km}
    peer = OrdinaryKriging(tows[:, 0], tows[:, 1], tows[:, 3], "spherical", parameters)
    return median_seconds(lambda: peer.execute("points", *nodes.T.copy(), backend="C", n_closest_points=32), 3)
