"""The coded columns of MEDITS, DFO Maritimes and NOAA's west coast, rewritten as Opilio's own."""

from dataclasses import replace

import numpy as np

from services.data.reading.tables import Table
from services.data.reading.text import key_of
from services.engines.message import Message

_WESTERN_QUADRANTS = (5, 7)
_SOUTHERN_QUADRANTS = (3, 5)
_ALL_SPECIES_IN_MEDITS = 3
_STRATIFIED_RANDOM_SET = 1
# By gear code and by name, as in DFO's own export to DATRAS (Maritimes/CanaDatras).
_WING_SPREADS_M = {"3": 10.7, "yankee36": 10.7, "9": 12.5, "westerniia": 12.5, "15": 12.6, "us4seam": 12.6}


def decode_medits(table: Table) -> Table:
    """Give positions their quadrant's signs, join genus and species, and count only the hauls marked V."""
    cells = table.cells.copy()
    shooting = table.numbers("SHOOTING_QUADRANT")
    hauling = table.numbers("HAULING_QUADRANT")
    for end, quadrant in (("", shooting), ("_end", np.where(np.isnan(hauling), shooting, hauling))):
        for axis, negative in (("longitude", _WESTERN_QUADRANTS), ("latitude", _SOUTHERN_QUADRANTS)):
            if table.has(axis + end) and np.isin(quadrant, negative).any():
                written = table.numbers(axis + end)
                cells[axis + end] = np.where(np.isin(quadrant, negative), -abs(written), written)
    if table.has("species", "species again"):
        cells["species"] = (table.text("species") + " " + table.text("species again")).str.strip()
        del cells["species again"]
    if table.has("valid"):
        cells["valid"] = np.where(table.text("valid").str.upper() == "V", "yes", "no")
    return replace(table, cells=cells)


def medits_lists(hauls: Table) -> np.ndarray:
    """Each haul's RECORDED_SPECIES, or "" if it recorded all, or does not say."""
    codes = np.nan_to_num(hauls.numbers("RECORDED_SPECIES"), nan=_ALL_SPECIES_IN_MEDITS)
    return np.where(codes == _ALL_SPECIES_IN_MEDITS, "", codes.astype(str)).astype(object)


def decode_west_coast(table: Table) -> Table:
    """Station_invalid is 0 or "good_station" where the station is still one of the survey's."""
    if not table.has("valid") or key_of(table.headers["valid"]) != "stationinvalid":
        return table
    good = table.text("valid").map(key_of).isin(["", "0", "00", "false", "goodstation"])
    return replace(table, cells=table.cells.assign(valid=np.where(good, "yes", "no")))


def decode_maritimes(table: Table) -> Table:
    """Give each set its gear's nominal wing spread, unless the table has a width or a swept area of its own."""
    if not table.has("gear") or any(map(table.has, ("wing_spread", "door_spread", "swept_area"))):
        return table
    spellings, codes = table.spellings("gear")
    widths_m = np.array([_wing_spread_m(key_of(text.removesuffix(".0"))) for text in spellings])[codes]
    headers = {**table.headers, "wing_spread": table.headers["gear"]}
    return replace(table, cells=table.cells.assign(wing_spread=widths_m), headers=headers)


def other_maritimes_sets(hauls: Table) -> np.ndarray:
    kind = hauls.numbers("TYPE")
    return np.asarray(np.isfinite(kind) & (kind != _STRATIFIED_RANDOM_SET))


def nominal_width_caution(hauls: Table) -> list[str]:
    if not hauls.has("gear", "wing_spread") or hauls.headers["wing_spread"] != hauls.headers["gear"]:
        return []
    message = Message(
        "{name} gives no trawl width, so each set has DFO's nominal wing spread for its gear, mostly {metres:.3g} m. "
        "Totals scale with it. To use another, add a column wing_spread_m.",
        name=hauls.file_name,
        metres=float(np.nanmedian(hauls.numbers("wing_spread"))),
    )
    return [message]


def _wing_spread_m(gear: str) -> float:
    named = (width for name, width in _WING_SPREADS_M.items() if not name.isdecimal() and gear.startswith(name))
    return _WING_SPREADS_M.get(gear, next(named, np.nan))
