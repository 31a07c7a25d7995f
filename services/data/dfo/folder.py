"""A folder of DFO's files, read into one survey."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import compress
from pathlib import Path

import numpy as np
import shapely

from services.data.dfo.crab import Catches, read_catches
from services.data.dfo.design import read_strata, read_vessel_changes
from services.data.dfo.files import GEOGRAPHY_FILES, LANDINGS_FILE, fingerprint, surveyed_years
from services.data.dfo.geography import read_depths, read_polygons
from services.data.dfo.landings import read_fishery
from services.data.dfo.sources import is_unchecked
from services.data.dfo.tows import TowFile, read_tows
from services.data.fishery import Fishery
from services.data.model_tables.sizes import SEXES, Sex, SizeTable
from services.data.own.geography import Ground
from services.data.own.stock_file import StockFile, read_stock_file
from services.data.plausible_landings import with_fishery
from services.data.reading.conventions import STOCK_FILE
from services.data.reading.folders import Folder, open_folder
from services.data.remarks import NOTED, Remark, notes_of
from services.data.snow_crab import SNOW_CRAB
from services.data.survey import TOTAL, Survey, Tows
from services.engines.errors import NoEstimateError, OpilioError
from services.engines.map_projection import Projection
from services.engines.message import Message
from services.engines.numerics.arrays import Floats

# A year's tows and their catches. It raises NoEstimateError, with the reason, if the year is missing.
YearReader = Callable[[], tuple[TowFile, Catches]]


def read_dfo_folder(folder: Path | Folder) -> Survey:
    files = open_folder(folder)
    if not (years := surveyed_years(files)):
        raise OpilioError(Message("{folder} lacks {names}.", folder=files.label, names="scs.set.YYYY.csv"))
    (ground, closed_areas) = read_ground(files)
    described = read_stock_file(files)
    readers = {year: partial(_read_year, files, year, ground.areas[TOTAL], described) for year in years}
    return assemble(files, fingerprint(files), ground, closed_areas, readers, [])


def read_ground(folder: Folder) -> tuple[Ground, dict[str, shapely.Geometry]]:
    """With the areas closed to fishing."""
    if absent := [name for name in GEOGRAPHY_FILES if not folder.get(name)]:
        message = Message(
            "{folder} lacks {names}. Add them, or download DFO's survey first.",
            folder=folder.label,
            names=", ".join(absent),
        )
        raise OpilioError(message)
    areas, closed_areas = read_polygons(folder)
    projection = Projection.around(*areas[TOTAL].centroid.coords[0])
    return Ground(projection, areas, read_depths(folder, projection), []), closed_areas


def assemble(
    folder: Folder,
    digest: str,
    ground: Ground,
    closed_areas: Mapping[str, shapely.Geometry],
    readers: Mapping[int, YearReader],
    remarks: list[Remark],
) -> Survey:
    tows: dict[int, Tows] = {}
    missing: dict[int, str] = {}
    sizes: dict[Sex, dict[int, Floats]] = {sex: {} for sex in SEXES}
    for year, read in readers.items():
        try:
            tow_file, catches = read()
        except NoEstimateError as error:
            missing[year] = error.message
            continue
        tows[year], on_depths = _placed_tows(tow_file, catches, ground)
        for sex, densities in catches.sizes.items():
            sizes[sex][year] = densities
        remarks += [*tow_file.remarks, *catches.remarks, *on_depths]
    if not tows:
        last = max(readers)
        message = Message(
            "{folder} has no year that can be used. In {year}, {why}.",
            folder=folder.label,
            year=last,
            why=missing[last],
        )
        raise OpilioError(message)

    if not (landings := folder.get(LANDINGS_FILE)):
        remarks.append(Remark(LANDINGS_FILE, NOTED, Message("it is missing, so survival cannot be estimated")))
    if folder.get(STOCK_FILE):
        remarks.append(Remark(STOCK_FILE, NOTED, Message("only [reading] applies to DFO's files")))
    fishery = read_fishery(landings, remarks) if landings else Fishery()
    strata = read_strata(folder, remarks)
    vessel_changes = read_vessel_changes(folder, remarks)
    survey = Survey(
        name=Message("DFO survey"),
        fingerprint=digest,
        stock=replace(SNOW_CRAB, vessel_changes=vessel_changes),
        projection=ground.projection,
        tows=tows,
        depths=ground.depths,
        areas=ground.areas,
        closed_areas=closed_areas,
        landings_t={},
        missing=missing,
        notes=notes_of(remarks),
        remarks=tuple(remarks),
        cautions=tuple(ground.cautions),
        strata=strata,
        sizes=SizeTable(sizes),
    )
    return with_fishery(survey, fishery, confirmed=bool(read_stock_file(folder).reading.landings))


def require_positions(tow_file: TowFile) -> None:
    count = len(tow_file.ids)
    unplaced = int(np.isnan(tow_file.degrees[:, 0]).sum())
    if 2 * unplaced >= count:
        if unplaced == 1:
            raise NoEstimateError(Message("1 tow of {count} has no longitude and latitude", count=count))
        unknown = Message(
            "{unplaced} of its {count} tows have no longitude and latitude", unplaced=unplaced, count=count
        )
        raise NoEstimateError(unknown if count else Message("no tow is valid"))


def _read_year(folder: Folder, year: int, area: shapely.Geometry, described: StockFile) -> tuple[TowFile, Catches]:
    names = f"scs.set.{year}.csv", f"scs.bio.{year}.csv"
    if absent := [name for name in names if not folder.get(name)]:
        raise NoEstimateError(Message("the file {name} is missing", name=absent[0]))
    tow_file = read_tows(folder[names[0]], year, area, described.reading)
    require_positions(tow_file)
    try:
        return tow_file, read_catches(folder[names[1]], year, tow_file, described.reading)
    except OpilioError as error:
        if is_unchecked(folder[names[1]]):  # A download that the user did not write must not cost them every year.
            raise NoEstimateError(Message("its crab file cannot be read ({why})", why=error.message)) from error
        raise


def _placed_tows(tow_file: TowFile, catches: Catches, ground: Ground) -> tuple[Tows, list[Remark]]:
    """Depth comes from the grid, as it does for nodes, since the tow file's own is often missing."""
    placed = ~np.isnan(tow_file.degrees[:, 0])
    positions_km = ground.projection.to_km(tow_file.degrees[placed])
    ids = tuple(compress(tow_file.ids, placed))
    depth_m = np.full(len(ids), np.nan)
    remarks = list[Remark]()
    if ground.depths:
        depth_m, remarks = ground.depths.under_tows(positions_km, tow_file.depth_m[placed], ids, tow_file.file_name)
    tows = Tows(
        ids=ids,
        degrees=tow_file.degrees[placed],
        positions_km=positions_km,
        depth_m=depth_m,
        temperature_c=tow_file.temperature_c[placed],
        densities={name: (catch / tow_file.swept_area_km2)[placed] for name, catch in catches.by_variable.items()},
        swept_km2=tow_file.swept_area_km2[placed],
        daylight=None if tow_file.daylight is None else tow_file.daylight[placed],
    )
    return tows, remarks
