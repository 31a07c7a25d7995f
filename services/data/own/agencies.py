"""What each agency's tables call things. One reader serves them all, as it does a user's own tables."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from services.data.own import agency_codes, datras
from services.data.own.columns import NO_UNIT, Meaning, meaning_of
from services.data.own.raising import Amounts, crab_amounts
from services.data.reading.tables import Table
from services.data.reading.text import key_of
from services.engines.message import Message
from services.engines.numerics.arrays import Flags


@dataclass(frozen=True)
class Agency:
    """Headers are written with spaces between, and match in any case and punctuation.

    A table is the agency's if it has every header of one of its `signs`. `columns` gives the header that Opilio knows
    for each of theirs, and of two for one thing the first serves. The first of `keys` in the tables names a haul.
    `other_headers` gives theirs for each other spelling. A table with one of the `unused` signs is passed over.
    `derived` has each length that `decode` works out, in metres, with the role that it comes from. If the format is
    `open_ended`, a column that the user has added is read by its usual name.

    `as_named` are read too, for these functions:

    decode         rewrites a table's codes as Opilio's own
    amounts        raises each catch row to its part of the haul
    other_hauls    marks the hauls that are no part of the survey
    lifeless       marks the stations that are a catch of zero, towed or not
    partial_lists  gives each haul's code for the species that it recorded, or "" for all
    code_systems   gives each catch row's system of species codes
    cautions       says what every result rests on, from the hauls
    """

    name: str
    signs: tuple[str, ...]
    keys: tuple[str, ...]
    columns: Mapping[str, str]
    as_named: str = ""
    missing: float | None = None
    other_headers: Mapping[str, str] = field(default_factory=dict)
    unused: tuple[str, ...] = ()
    derived: Mapping[str, str] = field(default_factory=dict)
    open_ended: bool = False
    decode: Callable[[Table], Table] | None = None
    amounts: Callable[[Table, Table, Amounts], Amounts] | None = None
    other_hauls: Callable[[Table], Flags] | None = None
    lifeless: Callable[[Table], Flags] | None = None
    partial_lists: Callable[[Table], np.ndarray] | None = None
    code_systems: Callable[[Table], np.ndarray] | None = None
    cautions: Callable[[Table], list[str]] | None = None
    assumed: str | None = None

    def key_of(self, header: str) -> str:
        """The header in one spelling, whichever of the agency's it has."""
        return self._usual_keys.get(key_of(header), key_of(header))

    def meaning_of(self, header: str) -> Meaning | None:
        if meaning := self._meanings.get(self.key_of(header)):
            return meaning
        meaning = meaning_of(header) if self.open_ended else None
        # A bare DEPTH may be in fathoms, and a SEASON is no year.
        is_guess = meaning and (meaning.role == NO_UNIT or (meaning.role in ("depth", "year") and meaning.rank > 0))
        return None if is_guess else meaning

    def shows(self, signs: tuple[str, ...], headers: Collection[str]) -> bool:
        present = set(map(self.key_of, headers))
        return any(set(map(key_of, sign.split())) <= present for sign in signs)

    @cached_property
    def _usual_keys(self) -> dict[str, str]:
        return {key_of(other): key_of(usual) for other, usual in self.other_headers.items()}

    @cached_property
    def _meanings(self) -> dict[str, Meaning]:
        known = {
            key_of(theirs): replace(meaning, rank=10 + rank)
            for rank, (theirs, ours) in enumerate(self.columns.items())
            if (meaning := meaning_of(ours))
        }
        return known | {key_of(name): Meaning(name, name) for name in self.as_named.split()}


_MARITIMES = Message("DFO Maritimes' tables")

AGENCIES = (
    Agency(
        Message("NOAA's Alaska groundfish tables"),
        signs=("hauljoin area_swept_km2", "hauljoin species_code weight_kg", "hauljoin cpue_kgkm2", "srvy cruise haul"),
        keys=("hauljoin", "srvy cruise vessel_id haul"),
        columns={
            "year": "year",
            "srvy": "survey",
            "vessel_name": "country",
            "hauljoin": "tow_id",
            "station": "tow_id",
            "stratum": "stratum",
            "longitude_dd_start": "longitude",
            "latitude_dd_start": "latitude",
            "longitude_dd": "longitude",
            "latitude_dd": "latitude",
            "longitude_dd_end": "longitude_end",
            "latitude_dd_end": "latitude_end",
            "depth_m": "depth_m",
            "bottom_temperature_c": "temperature",
            "area_swept_km2": "swept_area_km2",
            "area_swept_ha": "swept_area_ha",
            "performance": "performance",
            "species_code": "species_code",
            "common_name": "species",
            "scientific_name": "species",
            "cpue_kgkm2": "cpue_kg_km2",
            "cpue_nokm2": "cpue_n_km2",
            "weight_kg": "weight_kg",
            "count": "weight_n",
        },
    ),
    Agency(
        Message("an ICES DATRAS exchange file"),
        signs=("RecordType StNo HaulNo HaulVal", "RecordType StNo HaulNo HLNoAtLngt"),
        keys=("Survey Year Quarter Country Ship Gear StNo HaulNo", "Year Quarter Country Ship Gear StNo HaulNo"),
        columns={
            "Year": "year",
            "Survey": "survey",
            "Quarter": "quarter",
            "Gear": "gear",
            "Country": "country",
            "Stratum": "stratum",
            "ShootLong": "longitude",
            "ShootLat": "latitude",
            "HaulLong": "longitude_end",
            "HaulLat": "latitude_end",
            "Depth": "depth_m",
            "BotTemp": "temperature",
            "HaulVal": "haulval",
            "HaulDur": "duration_min",
            "Distance": "distance_m",
            "GroundSpeed": "speed_knots",
            "WingSpread": "wing_spread_m",
            "DoorSpread": "door_spread_m",
            "ValidAphiaID": "species_code",
            "SpecCode": "species_code",
            "ScientificName_WoRMS": "species",
            "CatCatchWgt": "catch_g",
            "HLNoAtLngt": "catch_n",
        },
        as_named="DataType StdSpecRecCode BycSpecRecCode SpecCodeType SpecVal Sex DevStage CatIdentifier TotalNo "
        "SubFactor LngtCode LngtClass",
        missing=-9,
        other_headers=datras.OTHER_HEADERS,
        unused=("RecordType StNo HaulNo AreaType", "RecordType StNo HaulNo IndividualWeight", "StNo HaulNo LTREF"),
        decode=datras.with_valid_codes,
        amounts=datras.datras_amounts,
        lifeless=datras.without_oxygen,
        partial_lists=datras.partial_lists,
        code_systems=datras.code_systems,
        assumed=Message("a valid haul recorded every species, unless its codes say otherwise"),
    ),
    Agency(
        Message("FishGlob's table"),
        signs=("haul_id accepted_name wgt_cpua", "haul_id accepted_name num_cpua"),
        keys=("haul_id",),
        columns={
            "year": "year",
            "survey_unit": "survey",
            "survey": "survey",
            "gear": "gear",
            "country": "country",
            "haul_id": "tow_id",
            "stratum": "stratum",
            "longitude": "longitude",
            "latitude": "latitude",
            "depth": "depth_m",
            "sbt": "temperature",
            "area_swept": "swept_area_km2",
            "aphia_id": "species_code",
            "accepted_name": "species",
            "wgt_cpua": "catch_kg_km2",
            "num_cpua": "catch_n_km2",
            "wgt": "catch_kg",
            "num": "catch_n",
        },
    ),
    Agency(
        Message("NOAA's west coast table"),
        signs=("Trawl_id total_catch_wt_kg",),
        keys=("Trawl_id",),
        columns={
            "Year": "year",
            "Project": "survey",
            "Trawl_id": "tow_id",
            "Longitude_dd": "longitude",
            "Latitude_dd": "latitude",
            "Depth_m": "depth_m",
            "Area_swept_ha": "swept_area_ha",
            "Performance": "performance",
            "Station_invalid": "valid",
            "Vessel": "country",
            "Common_name": "species",
            "Scientific_name": "species",
            "total_catch_wt_kg": "total_catch_wt_kg",
            "total_catch_numbers": "total_catch_wt_n",
        },
        decode=agency_codes.decode_west_coast,
    ),
    Agency(
        Message("DFO Pacific's tables"),
        signs=("Survey.Year Trip.identifier Set.number",),
        keys=("Trip.identifier Set.number",),
        columns={
            "Survey.Year": "year",
            "Start.longitude": "longitude",
            "Start.latitude": "latitude",
            "End.longitude": "longitude_end",
            "End.latitude": "latitude_end",
            "Bottom.depth.m": "depth_m",
            "Tow.duration.min": "duration_min",
            "Distance.towed.m": "distance_m",
            "Vessel.speed.m.min": "speed_m_min",
            "Trawl.door.spread.m": "door_spread_m",
            "Species.code": "species_code",
            "English.common.name": "species",
            "Scientific.name": "species",
            "French.common.name": "species",
            "Catch.weight.kg": "catch_weight_kg",
            "Catch.count.pieces": "catch_weight_n",
        },
    ),
    Agency(
        Message("NOAA's crab specimens"),
        signs=("HAULJOIN SAMPLING_FACTOR", "HAULJOIN HAUL_TYPE AREA_SWEPT"),
        keys=("HAULJOIN",),
        columns={
            "YEAR": "year",
            "REGION": "survey",
            "HAULJOIN": "tow_id",
            "STRATUM": "stratum",
            "MID_LONGITUDE": "longitude",
            "MID_LATITUDE": "latitude",
            "LONGITUDE": "longitude",
            "LATITUDE": "latitude",
            "BOTTOM_DEPTH": "depth_m",
            "GEAR_TEMPERATURE": "temperature",
            "AREA_SWEPT": "swept_area_nm2",
            "PERFORMANCE": "performance",
            "SPECIES_CODE": "species_code",
            "SPECIES": "species",
            "CALCULATED_WEIGHT": "catch_g",
            "CALCULATED_WEIGHT_1MM": "catch_g",
            "SAMPLING_FACTOR": "catch_n",
        },
        as_named="HAUL_TYPE",
        amounts=crab_amounts,
        other_hauls=lambda hauls: hauls.numbers("HAUL_TYPE") == _CRAB_RETOW,
        assumed=Message(
            "a species is all its crab, of both sexes and every size, and the retows of type 17 are left out"
        ),
    ),
    Agency(
        Message("MEDITS's TA and TB tables"),
        signs=(
            "HAUL_NUMBER SHOOTING_QUADRANT SHOOTING_LATITUDE",
            "HAUL_NUMBER GENUS SPECIES TOTAL_WEIGHT_IN_THE_HAUL",
        ),
        keys=(
            "NAME_OF_SURVEY COUNTRY AREA VESSEL YEAR HAUL_NUMBER",
            "COUNTRY AREA VESSEL YEAR HAUL_NUMBER",
            "COUNTRY AREA YEAR HAUL_NUMBER",
        ),
        columns={
            "YEAR": "year",
            "NAME_OF_SURVEY": "survey",
            "GEAR": "gear",
            "COUNTRY": "country",
            "VESSEL": "country",
            "NUMBER_OF_THE_STRATUM": "stratum",
            "SHOOTING_LONGITUDE": "longitude",
            "SHOOTING_LATITUDE": "latitude",
            "HAULING_LONGITUDE": "longitude_end",
            "HAULING_LATITUDE": "latitude_end",
            "SHOOTING_DEPTH": "depth_m",
            "BOTTOM_TEMPERATURE_BEGINNING": "temperature",
            "VALIDITY": "valid",
            "HAUL_DURATION": "duration_min",
            "DISTANCE": "distance_m",
            "WING_OPENING": "wing_spread_dm",
            "GENUS": "species",
            "SPECIES": "species",
            "TOTAL_WEIGHT_IN_THE_HAUL": "catch_g",
            "TOTAL_NUMBER_IN_THE_HAUL": "catch_n",
        },
        as_named="SHOOTING_QUADRANT HAULING_QUADRANT RECORDED_SPECIES",
        other_headers={"ptot": "TOTAL_WEIGHT_IN_THE_HAUL", "nbtot": "TOTAL_NUMBER_IN_THE_HAUL"},
        unused=("HAUL_NUMBER GENUS SPECIES LENGTH_CLASS", "HAUL_NUMBER LITTER_CATEGORY"),
        open_ended=True,
        decode=agency_codes.decode_medits,
        partial_lists=agency_codes.medits_lists,
        assumed=Message("weights are in grams, distances in metres and the wing opening in decimetres"),
    ),
    Agency(
        _MARITIMES,
        signs=("SETNO SLAT SLONG", "SETNO SLAT_DD SLONG_DD", "MISSION SETNO SPEC TOTWGT"),
        keys=("MISSION SETNO",),
        columns={
            "SDATE": "date",
            "MISSION": "country",
            "GEAR": "gear",
            "GEARDESC": "gear",
            "STRAT": "stratum",
            "SLONG_DD": "longitude_west",
            "SLAT_DD": "latitude",
            "ELONG_DD": "longitude_end_west",
            "ELAT_DD": "latitude_end",
            "SLONG": "longitude_west",
            "SLAT": "latitude",
            "ELONG": "longitude_end_west",
            "ELAT": "latitude_end",
            "DEPTH_M": "depth_m",
            "BOTTOM_TEMPERATURE": "temperature",
            "DUR": "duration_min",
            "DIST": "distance_nm",
            "SPEED": "speed_knots",
            "SPEC": "species_code",
            "TOTWGT": "catch_kg",
            "TOTNO": "catch_n",
        },
        as_named="TYPE",
        derived={"wing_spread": "gear"},
        open_ended=True,
        decode=agency_codes.decode_maritimes,
        other_hauls=agency_codes.other_maritimes_sets,
        cautions=agency_codes.nominal_width_caution,
        assumed=Message("TOTWGT is the set's own catch in kilograms, and DIST is in nautical miles"),
    ),
    Agency(
        _MARITIMES,
        signs=("CODE SPEC COMM",),
        keys=(),
        columns={"CODE": "species_code", "COMM": "species", "SPEC": "species"},
    ),
    Agency(
        _MARITIMES,
        signs=("STRAT DMIN DMAX AREA NAME",),
        keys=(),
        columns={"STRAT": "stratum", "AREA": "area_nm2"},
    ),
)
_CRAB_RETOW = 17


def agency_of(headers: Collection[str]) -> Agency | None:
    return next((one for one in AGENCIES if one.shows((*one.signs, *one.unused), headers)), None)
