"""What a column can be taken as, in the user's words."""

import re

from services.language import tr

_SYMBOLS = {"km2": "km²", "m2": "m²", "nm2": "NM²", "nm": "NM", "hr": "h", "knots": "kn", "mmin": "m/min"}


def meanings_for(taken_as: str) -> dict[str, str]:
    """Return the meanings on offer for a column, by their headers. Its present meaning is always among them."""
    offered = _offered()
    return offered if taken_as in offered else {taken_as: _in_words(taken_as), **offered}


def _offered() -> dict[str, str]:
    per = {"t_km2": "t/km²", "kg_km2": "kg/km²", "kg_ha": "kg/ha", "g_m2": "g/m²"}
    return {
        "": tr("not used"),
        "year": tr("Year"),
        "date": tr("Date"),
        "longitude": tr("Longitude"),
        "longitude_west": tr("Longitude, all west"),
        "latitude": tr("Latitude"),
        "latitude_south": tr("Latitude, all south"),
        "tow_id": tr("Name of the tow"),
        "species": tr("Species"),
        "species_code": tr("Species' code"),
        "stratum": tr("Stratum"),
        "country": tr("Country or vessel"),
        "valid": tr("Whether the haul is valid"),
        **{f"_{ending}": tr("Catch, {unit}", unit=unit) for ending, unit in per.items()},
        **{f"_n_{area}": tr("Catch, number per {area}", area=area.replace("2", "²")) for area in ("km2", "ha", "m2")},
        **{f"_{unit}_tow": tr("Catch, {unit} in the tow", unit=unit) for unit in ("kg", "t")},
        "_n_tow": tr("Catch, number in the tow"),
        **{f"swept_area_{unit}": tr("Swept area, {unit}", unit=unit.replace("2", "²")) for unit in ("m2", "km2", "ha")},
        "depth_m": tr("Depth, m"),
        "depth_fathoms": tr("Depth, fathoms"),
        "temperature": tr("Bottom temperature, °C"),
        "zone": tr("Zone of the landings"),
        **{f"landings_{unit}": tr("Landings, {unit}", unit=unit) for unit in ("t", "kg")},
    }


def _in_words(spelling: str) -> str:
    """Name a meaning that a header can have, but that is too rare to be offered."""
    if position := re.fullmatch("(longitude|latitude)(_end)?(_minutes)?(_west|_south)?", spelling):
        name = _offered()[position[1] + (position[4] or "")]
        name = tr("{position}, end of the tow", position=name) if position[2] else name
        return tr("{position}, minutes", position=name) if position[3] else name
    if catch := re.fullmatch("_(t|kg|g|n)_([a-z0-9]+)", spelling):
        amount, area = catch[1], _SYMBOLS.get(catch[2], catch[2])
        if area == "tow":
            return tr("Catch, {unit} in the tow", unit=amount)
        return (
            tr("Catch, number per {area}", area=area) if amount == "n" else tr("Catch, {unit}", unit=f"{amount}/{area}")
        )
    role, _, unit = spelling.rpartition("_")
    unit = _SYMBOLS.get(unit, unit)
    measures = {
        "distance": tr("Distance towed, {unit}", unit=unit),
        "wing_spread": tr("Wing spread, {unit}", unit=unit),
        "door_spread": tr("Door spread, {unit}", unit=unit),
        "duration": tr("Duration, {unit}", unit=unit),
        "speed": tr("Speed, {unit}", unit=unit),
        "swept_area": tr("Swept area, {unit}", unit=unit),
        "depth": tr("Depth, {unit}", unit=unit),
    }
    others = {
        "survey": tr("Survey"),
        "season": tr("Season"),
        "gear": tr("Gear"),
        "replicate": tr("Replicate"),
        "effort": tr("Fishing effort"),
        "haul_validity": tr("Code of the haul's validity"),
        "performance": tr("Code of the gear's performance"),
    }
    return others.get(spelling) or measures.get(role) or tr("as its format defines it")
