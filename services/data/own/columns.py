"""What a header means, in English or in French."""

import re
from dataclasses import dataclass
from functools import lru_cache

from services.data.reading.text import words_of
from services.data.stock import Unit

AREAS_KM2 = {"km2": 1.0, "m2": 1e-6, "ha": 0.01, "nm2": 1.852**2}
AMOUNTS: dict[str, tuple[Unit, float]] = {"t": ("t", 1), "kg": ("t", 1e-3), "g": ("t", 1e-6), "n": ("individuals", 1)}
LENGTHS_KM = {"dm": 1e-4, "m": 1e-3, "km": 1.0, "nm": 1.852}
DEPTHS_M = {"m": 1.0, "fathoms": 1.8288, "ft": 0.3048}
CATCH = "catch"
NO_UNIT = "no unit"
MAY_BE_PROJECTED = 3  # The rank of a position under X or Y.

_SYNONYMS = {
    **dict.fromkeys(("tonnes", "tonne"), "t"),
    **dict.fromkeys(("nb", "count", "nombre", "ind", "individuals", "individus", "numbers"), "n"),
    **dict.fromkeys(("fathom", "fm", "brasses", "brasse"), "fathoms"),
    **dict.fromkeys(("metres", "meters"), "m"),
    **dict.fromkeys(("feet", "pieds"), "ft"),
    "kgs": "kg",
    "sqkm": "km2",
    "sqm": "m2",
}
# Each role's names without their spaces, the surest first.
_NAMES = {
    "year": ("year|annee|surveyyear|anneedureleve", "yr|an|season|saison"),
    "date": ("date|(tow|set|survey|event|haul)date|datedu(trait|releve)", "date(time|heure)|timestamp"),
    "tow_id": (
        "(tow|haul|set)id|id(du)?trait|traitid",
        "id|station(id)?",
        "(n|no|numero)?(de|du)?(tow|haul|set|trait)(n|no|number)?",
    ),
    "temperature": ("(bottom|bot)?temp(erature)?(du|de|au)?(fond)?(c|degc|celsius)?",),
    "replicate": ("replicates?|rep|replicat|repetition",),
    "species": (
        "(english)?commonname|nomcommun|vernacularname",
        "species(name)?|especes?|nom(del)?espece",
        "taxon(name)?|scientificname|nomscientifique|latinname|acceptedname|spp?",
    ),
    "species_code": ("(species|spec|spp?|taxon)(code|id)|code(del)?espece", "(valid)?aphiaid|itis(tsn)?|tsn|svspp"),
    "stratum": ("strat(um|a|e)(id|code|name)?",),
    "valid": ("(is|tow|haul|set)?(valide?|validity|validite|usable)(tow|haul|set)?",),
    "haul_validity": ("haulval",),
    "performance": ("(gear|tow|haul)?performance",),
    "survey": (
        "srvy|survey(name|code)?|releve",
        "survey(abbrev|abbreviation|acronym|series(name|desc|id)?|unit|type|desc|description|definitionid)|nomdureleve",
        "(project|projet|program|programme)(name)?|campagne|surveyid",
    ),
    "season": ("quarter|qtr|trimestre",),
    "gear": ("gear(type|code|name)?|engin",),
    "country": ("country|pays", "(vessel|ship|navire)(name|id|code)?"),
    "effort": (
        "(effort)?((trap|pot)s?(hauls|lifts|hauled)?|casiers(leves)?)",
        "(fishing)?effort(depeche|days|hours|h)?",
    ),
    "zone": ("zone|area|region|secteur|managementarea|zonedegestion",),
}
_AXES = {"longitude": "longitude|long|lon|lng", "latitude": "latitude|lat"}
_START = "start|debut|shoot|begin"
_END = "end|stop|fin|haul"
_PLAIN = "decimale?|decimaux|degree?s|deg|dd|dec|mid|mean|tow|set|wgs84|de|du|ddmm|dms?|north|nord|ea?st|e|n"
_WEST_OR_SOUTH = "west|ouest|south|sud|w|o|s"
_DEPTH = "(bottom|water|mean)?(depth|profondeur|prof|bathymetry|bathymetrie|elevation|z)"
_SWEPT = "(swept(area)?|areaswept|(aire|surface|superficie)(balayee|chalutee)|towarea|area|aire|surface)"
_LANDINGS = "(landings?|landed|debarquements?)"
# What a swept area can be worked out from, in kilometres and hours.
_TOWING = (
    ("distance", "(tow)?distance(towed|fished)?", LENGTHS_KM),
    ("wing_spread", "wingspread|netwidth", LENGTHS_KM),
    ("door_spread", "(trawl)?doorspread", LENGTHS_KM),
    ("duration", "(tow|haul)?duration|duree", {"min": 1 / 60, "hr": 1.0, "h": 1.0}),
    ("speed", "(vessel|ground|tow)?speed|vitesse", {"knots": 1.852, "kn": 1.852, "mmin": 0.06}),
)
_BARE_CATCH = {
    "density",
    "densite",
    "cpue",
    "pue",
    "biomass",
    "biomasse",
    "abundance",
    "abondance",
    "catch",
    "capture",
    "captures",
    "prise",
    "prises",
    "weight",
    "poids",
}
_NOT_CAUGHT = {"tow", "haul", "set", "trait", "station", "sample", "row"}


@dataclass(frozen=True)
class Meaning:
    """`factor` turns a cell into our unit. Where two columns have one role, the lower `rank` wins.

    A catch has a `variable`, a `unit`, and is `per_area` unless it is a tow's whole catch.
    `spelling` is a header that means the same.
    """

    role: str
    spelling: str
    factor: float = 1.0
    rank: int = 0
    variable: str = ""
    unit: Unit = "t"
    per_area: bool = False


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning | None:
    """A header in two languages, as year__annee, goes by whichever of them is known."""
    meanings = [_meaning_of(text) for text in (header, *re.split("__| / ", header))]
    return next((one for one in meanings if one and one.role != NO_UNIT), meanings[0])


def _meaning_of(header: str) -> Meaning | None:
    words = [_SYNONYMS.get(word, word) for word in words_of(header[:120].replace("^2", "2"))]
    key = "".join(words)
    for role, spellings in _NAMES.items():
        for rank, spelling in enumerate(spellings):
            if re.fullmatch(spelling, key):
                return Meaning(role, role, rank=rank)
    return _position(key) or _measure(key) or _catch(header, words)


def _position(key: str) -> Meaning | None:
    if found := re.fullmatch("(?:utm)?(?:(x|easting)|y|northing)(?:utm)?(?:k?m)?", key):
        axis = "longitude" if found[1] else "latitude"
        return Meaning(axis, axis, rank=MAY_BE_PROJECTED)
    for axis, names in _AXES.items():
        around = f"(?:{_START}|{_END}|{_PLAIN})"
        if found := re.fullmatch(
            f"({around}{{0,3}})(?:{names})({around}{{0,3}})(min|minutes)?({_WEST_OR_SOUTH})?", key
        ):
            qualifiers = found[1] + found[2]
            role = axis + "_end" * bool(re.search(_END, qualifiers)) + "_minutes" * bool(found[3])
            side = ("_west" if axis == "longitude" else "_south") * bool(found[4])
            return Meaning(
                role, role + side, -1 if side else 1, 2 if re.search(_START, qualifiers) else bool(qualifiers)
            )
    return None


def _measure(key: str) -> Meaning | None:
    tonnes = {unit: AMOUNTS[unit][1] for unit in ("t", "kg")}
    for role, names, units in _TOWING:
        if found := re.fullmatch(f"(?:{names})(?P<unit>{'|'.join(units)})", key):
            return Meaning(role, f"{role}_{found['unit']}", units[found["unit"]])
    for role, names, units in (
        ("depth", _DEPTH, DEPTHS_M),
        ("swept_area", _SWEPT, AREAS_KM2),
        ("landings", _LANDINGS, tonnes),
    ):
        if found := re.fullmatch(f"{names}(?:in|en)?(?P<unit>{'|'.join(units)})?", key):
            if unit := found["unit"]:
                return Meaning(role, f"{role}_{unit}", units[unit])
            # No depth's unit changes a total, since a drift may be scaled freely.
            return Meaning(role, "depth_m", rank=1) if role == "depth" else Meaning(NO_UNIT, role, variable=role)
    return None


def _catch(header: str, words: list[str]) -> Meaning | None:
    if len(words) == 1:  # Such as CodKgKm2.
        words = [_SYNONYMS.get(word, word) for word in words_of(re.sub("(?<=[a-z0-9])(?=[A-Z])", " ", header[:120]))]
    text = re.sub(
        r" (km|m|nm) 2$", r" \g<1>2", " ".join(word for word in words if word not in ("per", "par", "en", "in"))
    )
    text = re.sub(r"\b(kg|t|g|n|no|num)(km2|ha|m2|nm2)$", r"\1 \2", text)  # As in NOAA's cpue_kgha.
    text = re.sub(r" (?:standard|std) (tow|haul|set)$| (trait) standard$", r" \1\2", text)
    text = re.sub(r"\b(no|num|number) (km2|ha|m2|nm2)$", r"n \2", text)
    found = re.fullmatch(f"(?:(.+) )?({'|'.join(AMOUNTS)})(?: ({'|'.join(AREAS_KM2)})| (tow|trait|haul|set))?", text)
    # Alone, a last letter says too little: bottom_t is a temperature.
    if (
        found
        and found[1] not in _NOT_CAUGHT
        and (
            found[3]
            or found[4]
            or found[2] == "kg"
            or (found[1] and found[2] == "n")
            or _is_spelt_out(found[1], found[2])
        )
    ):
        name = (found[1] or CATCH).replace(" ", "_")[:60]
        (unit, size) = AMOUNTS[found[2]]
        spelling = f"{name}_{found[2]}_{found[3] or 'tow'}"
        return Meaning(CATCH, spelling, size / AREAS_KM2.get(found[3], 1), not found[3], name, unit, bool(found[3]))
    name = "_".join(words)[:60]
    return Meaning(NO_UNIT, name, variable=name) if _BARE_CATCH.intersection(words) or words == ["n"] else None


def _is_spelt_out(name: str | None, amount: str) -> bool:
    return amount in ("t", "g") and bool(_BARE_CATCH.intersection((name or "").split()))
