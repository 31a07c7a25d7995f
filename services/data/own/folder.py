"""A user's files, read into one survey."""

from collections.abc import Mapping, Sequence
from itertools import compress
from pathlib import Path

import numpy as np
import shapely

from services.data.own.contents import Contents, require_mapped_columns, sort_out
from services.data.own.depths import DepthRows, read_depths
from services.data.own.description import describe_stock, lag_from_data
from services.data.own.geography import Ground, lay_ground
from services.data.own.hauls import catches_for
from services.data.own.landings import read_landings
from services.data.own.layouts import Layout, only_table
from services.data.own.outlining import Outlining
from services.data.own.positions import projection_shown
from services.data.own.species import Key, read_species_names
from services.data.own.stock_file import StockFile, read_stock_file
from services.data.own.strata import read_strata
from services.data.own.tows import TowRows, read_tows
from services.data.own.zones import Zones, read_zones
from services.data.plausible_landings import with_fishery
from services.data.reading.folders import Folder
from services.data.reading.text import key_of
from services.data.remarks import LEFT_OUT, NOTED, UNNAMED_SPECIES, Remark, notes_of
from services.data.sparse_densities import SparseDensities, of_tows
from services.data.stock import Variable
from services.data.survey import TOTAL, Survey, Tows
from services.engines.errors import OpilioError
from services.engines.map_projection import middle_longitude, unwrapped
from services.engines.message import Message
from services.engines.numerics.arrays import Floats

_MOST_SHARED_POSITIONS = 0.25


def read_own_folder(folder: Folder, fingerprint: str, *, keep_hull: bool = False) -> Survey:
    """Read a user's survey. With `keep_hull`, only stock.toml can make its study area narrower than the hull."""
    described = read_stock_file(folder)
    contents = sort_out(folder, described)
    if not contents.tows:
        raise OpilioError(
            Message(
                "{folder} holds no survey: no table of tows, and no files named scs.set.YYYY.csv.", folder=folder.label
            )
        )
    require_mapped_columns(contents, described)
    if contents.depth and not described.reading.projection and (shown := projection_shown(contents.tows[0], described)):
        described = described.model_copy(update={"reading": described.reading.model_copy(update={"projection": shown})})
    zones, depths = read_zones_and_depths(contents, described)
    known = (
        zones.areas[TOTAL]
        if zones
        else depths and shapely.box(*depths.degrees.min(axis=0), *depths.degrees.max(axis=0))
    )
    tables = [
        read_tows(layout, catches_for(layout, contents.tows, contents.catches), described, known)
        for layout in contents.tows
    ]
    _require_own_years(contents.tows, tables)

    degrees = np.vstack([table.degrees for table in tables])
    centre = known.centroid.x if known else middle_longitude(degrees[:, 0])
    degrees = unwrapped(degrees, centre)
    years = np.concatenate([table.years for table in tables])
    by_year = [degrees[years == year] for year in np.unique(years)]
    tows_a_year = float(np.median([len(year) for year in by_year]))
    depths = depths and depths.sounded(degrees)
    ground = lay_ground(zones, depths, degrees, tows_a_year, Outlining(by_year, described.outline, keep_hull))
    variables = _variables(tables, read_species_names(contents.species, described))
    on_depths: list[Remark] = []
    tows = {
        year: _tows(table, year, variables, ground, centre, on_depths)
        for table in tables
        for year in np.unique(table.years).tolist()
    }

    fishery, on_landings = read_landings(contents.landings, described, zones.areas if zones else {})
    in_use = {*ground.areas, *(name for table in tables if table.strata is not None for name in table.strata.tolist())}
    area_km2 = ground.projection.polygon_km(ground.areas[TOTAL]).area
    strata = read_strata(contents.strata, described, in_use, area_km2)
    on_tows = [remark for table in tables for remark in table.remarks]
    on_ground = [*(zones.remarks if zones else ()), *(depths.remarks if depths else ())]
    remarks = (
        *on_tows,
        *on_ground,
        *on_depths,
        *on_landings,
        *strata.remarks,
        *_on_names(contents, tables, variables),
        *contents.remarks,
    )
    name = described.name or Path(folder.label).resolve().stem[:80] or Message("Your survey")
    lag_km = lag_from_data(area_km2, tows_a_year)
    of_tables = [caution for table in tables for caution in table.cautions]
    kinds = {kind: names for table in tables for kind, names in table.kinds.items()}
    survey = Survey(
        name=name,
        fingerprint=fingerprint,
        stock=describe_stock(described, name, list(variables.values()), tows, lag_km, one_of_several=bool(kinds)),
        projection=ground.projection,
        tows=dict(sorted(tows.items())),
        depths=ground.depths,
        areas=ground.areas,
        outline=ground.outline,
        closed_areas={},
        landings_t={},
        notes=notes_of(remarks),
        simulated=described.simulated,
        remarks=remarks,
        cautions=tuple(
            dict.fromkeys(
                (
                    *contents.cautions,
                    *ground.cautions,
                    *notes_of(remark for remark in on_ground if remark.action == LEFT_OUT),
                    *of_tables,
                    *strata.cautions,
                    *_cautions(tows, on_tows, replicated=contents.tows[0].has("replicate")),
                )
            )
        ),
        catch_cautions=_catch_cautions(tables, variables),
        stratum_areas_km2=strata.areas_km2,
        strata_fault=strata.fault,
        kinds=kinds,
    )
    return with_fishery(survey, fishery, confirmed=bool(described.reading.landings))


def read_zones_and_depths(contents: Contents, described: StockFile) -> tuple[Zones | None, DepthRows | None]:
    zones = read_zones(contents.polygons) if contents.polygons else None
    if not contents.depth:
        return zones, None
    return zones, read_depths(only_table(contents.depth), described, zones.areas[TOTAL] if zones else None)


def _require_own_years(layouts: Sequence[Layout], tables: Sequence[TowRows]) -> None:
    """Else the same tows, saved twice, would count twice."""
    seen: dict[int, str] = {}
    for layout, table in zip(layouts, tables, strict=True):
        for year in np.unique(table.years).tolist():
            if year in seen:
                message = Message(
                    "{first} and {second} both hold tows of {year}. Keep each year in one table.",
                    first=seen[year],
                    second=layout.sheet.name,
                    year=year,
                )
                raise OpilioError(message)
            seen[year] = layout.sheet.name


def _variables(tables: Sequence[TowRows], listed: Mapping[str, tuple[str, ...]]) -> dict[Key, Variable]:
    """A catch that is both weighed and counted is two variables, of which the second ends in "_count".

    `listed` has species' names by their codes. The most abundant species also goes by the name of its column.
    """
    found = dict.fromkeys(
        key for table in tables for key in table.densities if table.species or not np.isnan(table.densities[key]).all()
    )
    names = {name: others for table in tables if table.species for name, others in table.species.names.items()}
    codes = {name: others for table in tables if table.species for name, others in table.species.other_codes.items()}
    of_columns = tuple(name for table in tables if table.species for name in table.species.catch_names)
    variables: dict[Key, Variable] = {}
    for name, unit in sorted(found, key=lambda key: bool(names) and key[1] != "t"):
        own = name
        while ((own, "t") in found and unit != "t") or (own != name and (own, unit) in found):
            own += "_count"
        label: str = name.replace("_", " ").capitalize()
        if others := (*listed.get(name, ()), *names.get(name, ())):
            label = others[0].capitalize() + f" ({name})" * (key_of(others[0]) != key_of(name))
        if own != name:
            label = Message("{species}, in numbers", species=label)
        others += codes.get(name, ())
        others = tuple(other + own.removeprefix(name) for other in (*others, *(() if variables else of_columns)))
        variables[name, unit] = Variable(own, label, unit, others)
    return variables


def _catch_cautions(tables: Sequence[TowRows], variables: Mapping[Key, Variable]) -> dict[str, dict[int, list[str]]]:
    found: dict[str, dict[int, list[str]]] = {}
    for table in tables:
        for key, doubts in table.doubts.items():
            for doubt in doubts:
                found.setdefault(variables[key].name, {}).setdefault(doubt.year, []).append(doubt.message)
    return found


def _on_names(contents: Contents, tables: Sequence[TowRows], variables: Mapping[Key, Variable]) -> list[Remark]:
    """Say how to name the species, if the most abundant goes by a bare code."""
    if not (any(table.species for table in tables) and next(iter(variables.values())).label.isdecimal()):
        return []
    return [Remark((contents.catches or contents.tows)[0].sheet.name, NOTED, UNNAMED_SPECIES, routine=True)]


def _tows(
    table: TowRows,
    year: int,
    variables: dict[Key, Variable],
    ground: Ground,
    centre: float,
    remarks: list[Remark],
) -> Tows:
    """What was done with its depths is added to `remarks`."""
    rows = table.years == year
    degrees = unwrapped(table.degrees[rows], centre)
    positions_km = ground.projection.to_km(degrees)
    ids = tuple(compress(table.ids, rows))
    depth_m = table.depth_m[rows]
    if ground.depths:
        depth_m, mended = ground.depths.under_tows(positions_km, depth_m, ids, str(year))
        remarks += mended
    return Tows(
        ids=ids,
        degrees=degrees,
        positions_km=positions_km,
        depth_m=depth_m,
        temperature_c=table.temperature_c[rows],
        densities=_by_name(of_tows(table.densities, rows), variables, len(ids)),
        swept_km2=table.swept_km2[rows],
        strata=None if table.strata is None else table.strata[rows],
    )


def _by_name(densities: Mapping[Key, Floats], variables: dict[Key, Variable], tows: int) -> Mapping[str, Floats]:
    """A table that lacks a variable's column did not record it, but one that lists no row of a species caught none."""
    if isinstance(densities, SparseDensities):
        numbers = {variable.name: densities.numbers.get(key, -1) for key, variable in variables.items()}
        return densities.renamed(numbers)
    return {variable.name: densities.get(key, np.full(tows, np.nan)) for key, variable in variables.items()}


def _cautions(tows: dict[int, Tows], remarks: Sequence[Remark], *, replicated: bool) -> list[str]:
    found: list[str] = []
    lost = {
        (one.file_name, row)
        for one in remarks
        if one.action == LEFT_OUT and not one.routine
        for row in one.rows.tolist()
    }
    if lost:
        found.append(
            Message(
                "Rows of tows left out, in whole or in part: {count:,}. The Data page and “opilio check” say why.",
                count=len(lost),
            )
        )
    counts = np.array([(len(np.unique(year.degrees, axis=0)), len(year.ids)) for year in tows.values()]).sum(axis=0)
    if not replicated and counts[0] < (1 - _MOST_SHARED_POSITIONS) * counts[1]:
        found.append(
            Message(
                "Many rows share a year and a position. Each counts as a whole tow: if they are parts of one, "
                "add them up first."
            )
        )
    return found
