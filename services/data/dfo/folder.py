"""A folder of DFO's files, read into one survey."""

from itertools import compress
from pathlib import Path

import numpy as np

from services.data.dfo.crab import Catches, read_catches
from services.data.dfo.files import LANDINGS_FILE, fingerprint, surveyed_years
from services.data.dfo.geography import read_depths, read_polygons
from services.data.dfo.landings import read_landings
from services.data.dfo.tows import TowFile, read_tows
from services.data.snow_crab import SNOW_CRAB
from services.data.survey import TOTAL, DepthGrid, Survey, Tows
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.engines.projection import Projection


def read_dfo_folder(folder: Path) -> Survey:
    years = surveyed_years(folder)
    areas, closed_areas = read_polygons(folder)
    projection = Projection.around(*areas[TOTAL].centroid.coords[0])
    depths = read_depths(folder, projection)

    tows: dict[int, Tows] = {}
    missing: dict[int, str] = {}
    notes: list[str] = []
    for year in years:
        tow_path, crab_path = folder / f"scs.set.{year}.csv", folder / f"scs.bio.{year}.csv"
        if absent := [path.name for path in (tow_path, crab_path) if not path.exists()]:
            missing[year] = Message("the file {name} is missing", name=absent[0])
            continue
        tow_file = read_tows(tow_path, year, areas[TOTAL])
        count, unplaced = len(tow_file.ids), int(np.isnan(tow_file.degrees[:, 0]).sum())
        if 2 * unplaced >= count:
            missing[year] = (
                Message("{unplaced} of its {count} tows have no longitude and latitude", unplaced=unplaced, count=count)
                if count
                else Message("no tow is valid")
            )
            continue
        catches = read_catches(crab_path, year, tow_file)
        tows[year] = _placed_tows(tow_file, catches, projection, depths)
        notes += [*tow_file.notes, *catches.notes]
        if unplaced:
            notes.append(
                Message("{name}: left out {unplaced} tows without a position.", name=tow_path.name, unplaced=unplaced)
            )
    if not tows:
        raise OpilioError(f"{folder} has no year that can be used. In {years[-1]}, {missing[years[-1]]}.")

    has_landings = (folder / LANDINGS_FILE).exists()
    if not has_landings:
        notes.append(
            Message("{landings_file} is missing, so survival cannot be estimated.", landings_file=LANDINGS_FILE)
        )
    return Survey(
        name=Message("DFO survey"),
        fingerprint=fingerprint(folder),
        stock=SNOW_CRAB,
        projection=projection,
        tows=tows,
        depths=depths,
        areas=areas,
        closed_areas=closed_areas,
        landings_t=read_landings(folder / LANDINGS_FILE) if has_landings else {},
        missing=missing,
        notes=tuple(notes),
    )


def _placed_tows(tow_file: TowFile, catches: Catches, projection: Projection, depths: DepthGrid) -> Tows:
    """Depth comes from the grid, as it does for nodes. The tow file's own is in fathoms and often missing."""
    placed = ~np.isnan(tow_file.degrees[:, 0])
    positions_km = projection.to_km(tow_file.degrees[placed])
    return Tows(
        ids=tuple(compress(tow_file.ids, placed)),
        degrees=tow_file.degrees[placed],
        positions_km=positions_km,
        depth_m=depths.at(positions_km),
        temperature_c=tow_file.temperature_c[placed],
        densities={name: (catch / tow_file.swept_area_km2)[placed] for name, catch in catches.by_variable.items()},
    )
