"""The headers, codes and arithmetic of ICES's DATRAS exchange format."""

from dataclasses import replace

import numpy as np
import pandas as pd

from services.data.own.raising import Amounts, DoubtfulRows
from services.data.own.spoilt_rows import readable_numbers, unreadable
from services.data.reading.tables import Table
from services.engines.message import Message
from services.engines.numerics.arrays import Flags, Floats, Integers

# The headers of the present download and of ICES's R packages, each with the older one that means the same.
OTHER_HEADERS = {
    "RecordHeader": "RecordType",
    "Platform": "Ship",
    "StationName": "StNo",
    "HaulNumber": "HaulNo",
    "DepthStratum": "Stratum",
    "HaulDuration": "HaulDur",
    "ShootLatitude": "ShootLat",
    "ShootLongitude": "ShootLong",
    "HaulLatitude": "HaulLat",
    "HaulLongitude": "HaulLong",
    "BottomDepth": "Depth",
    "BottomTemperature": "BotTemp",
    "HaulValidity": "HaulVal",
    "SpeedGround": "GroundSpeed",
    "StandardSpeciesCode": "StdSpecRecCode",
    "BycatchSpeciesCode": "BycSpecRecCode",
    "BySpecRecCode": "BycSpecRecCode",
    "SpeciesCodeType": "SpecCodeType",
    "SpeciesCode": "SpecCode",
    "SpeciesValidity": "SpecVal",
    "SpeciesSex": "Sex",
    "DevelopmentStage": "DevStage",
    "TotalNumber": "TotalNo",
    "SpeciesCategory": "CatIdentifier",
    "SubsamplingFactor": "SubFactor",
    "SpeciesCategoryWeight": "CatCatchWgt",
    "LengthCode": "LngtCode",
    "LengthClass": "LngtClass",
    "LngtClas": "LngtClass",
    "NumberAtLength": "HLNoAtLngt",
    "Valid_Aphia": "ValidAphiaID",
    "AphiaID": "ValidAphiaID",
    "aphia": "ValidAphiaID",
}
SUBMITTED_CODE = "species_code again"  # SpecCode, where a column of valid AphiaIDs stands before it.

_INVALID_RECORD = 0
_ALL_RECORDED = 1
_CM_PER_UNIT = {".": 0.1, "0": 0.1, "1": 1.0, "2": 1.0, "5": 1.0}  # By LngtCode.
_AT_ODDS = 1.25  # The ratio between two counts of one catch, beyond any rounding.


def datras_amounts(rows: Table, hauls: Table, written: Amounts) -> Amounts:
    """A row is a length class of a category. The category's weight and total number are repeated on each of its rows.

    count = HLNoAtLngt × SubFactor, or TotalNo where nothing was measured
    both × HaulDur / 60 where DataType is C, whose figures are for an hour's towing

    Where DataType is P, the categories 11, 12 and so on are samples of one catch, and each repeats its figures.
    """
    data_type = _codes(hauls, "DataType")
    category = rows.numbers("CatIdentifier")
    parts = pd.DataFrame(
        {
            "haul": hauls.cells.index,
            **{name: _codes(rows, name) for name in ("species_code", "species", "Sex", "DevStage")},
            "sample": category,
            "category": np.where((data_type == "P") & (category >= 10), category // 10, category),
            "weight": written.weight,
            "total": readable_numbers(rows, "TotalNo"),
        }
    )

    def group_of(*columns: str) -> Integers:
        groups = parts.groupby(["haul", "species_code", "species", *columns], dropna=False, sort=False)
        return groups.ngroup().to_numpy()

    def first_of(*columns: str) -> Flags:
        return np.asarray(~pd.Index(group_of(*columns)).duplicated())

    def summed(values: Floats | Flags, group: Integers) -> Floats:
        return np.asarray(np.bincount(group, np.nan_to_num(values))[group], dtype=float)

    sub_factor = readable_numbers(rows, "SubFactor")
    at_length = written.count * np.where(sub_factor > 0, sub_factor, 1)
    total = parts.total.where(parts.total >= 0).to_numpy()
    measured = summed(at_length, group_of("Sex", "DevStage", "category"))
    unmeasured = np.where(first_of("Sex", "DevStage", "category", "total"), total, 0)
    count = np.where(measured > 0, np.nan_to_num(at_length), np.where(np.isnan(total), at_length, unmeasured))
    count[unreadable(rows, "SubFactor")] = np.nan

    # Sexes that were weighed together each carry the weight of both.
    counts_once = first_of("category", "weight")
    blank_beside_a_weight = np.isnan(written.weight) & (summed(written.weight, group_of("category")) > 0)
    weight = np.where(counts_once & ~blank_beside_a_weight, written.weight, 0)

    weighed = written.weight > 0
    doubtful = [
        DoubtfulRows(
            weighed & (summed(first_of("sample", "weight"), group_of("category", "weight")) > 1),
            "t",
            Message("DataType P repeats one weight in several categories, and it was counted once"),
        ),
        DoubtfulRows(
            weighed & (summed(counts_once, group_of("weight")) > 1),
            "t",
            Message("several categories have the very same weight, and each was counted. It may be that of them all"),
        ),
        DoubtfulRows(
            ~(sub_factor > 0) & (measured > 0) & (total > _AT_ODDS * measured),
            "individuals",
            Message("SubFactor is missing and taken as 1, though TotalNo is more than the fish measured"),
        ),
    ]

    minutes = hauls.numbers("duration")
    invalid = rows.numbers("SpecVal") == _INVALID_RECORD
    share = np.where(data_type == "C", np.where(minutes > 0, minutes / 60, np.nan), 1)
    share[invalid] = np.nan
    cubed_cm = np.where(count == 0, 0, count * _lengths_cm(rows) ** 3)
    return Amounts(weight * share, count * share, cubed_cm * share, invalid, doubtful)


def with_valid_codes(table: Table) -> Table:
    """Fill a blank valid AphiaID from another row of the same SpecCode, or else with the SpecCode itself."""
    if not table.has(SUBMITTED_CODE):
        return table
    valid, submitted = (table.text(column).str.removesuffix(".0") for column in ("species_code", SUBMITTED_CODE))
    known = valid.where(valid != "").groupby(submitted.where(submitted != "")).transform("first")
    return replace(table, cells=table.cells.assign(species_code=valid.where(valid != "", known.fillna(submitted))))


def without_oxygen(hauls: Table) -> Flags:
    """Stations marked N, where nothing lives, and which are often not towed."""
    return np.asarray(_codes(hauls, "haul_validity") == "N")


def partial_lists(hauls: Table) -> np.ndarray:
    """Each haul's codes for the species that it recorded, or "" if it recorded all, or does not say."""
    standard, bycatch = (
        np.nan_to_num(readable_numbers(hauls, column), nan=_ALL_RECORDED)
        for column in ("StdSpecRecCode", "BycSpecRecCode")
    )
    codes = np.array([f"{one:g} {other:g}" for one, other in zip(standard, bycatch, strict=True)], dtype=object)
    return np.where((standard == _ALL_RECORDED) & (bycatch == _ALL_RECORDED), "", codes)


def code_systems(rows: Table) -> np.ndarray:
    """Each row's SpecCodeType, or "" where valid AphiaIDs name the species."""
    by_spec_code = rows.has("species_code") and not rows.has(SUBMITTED_CODE)
    if by_spec_code and "aphia" not in rows.headers["species_code"].lower():
        return _codes(rows, "SpecCodeType")
    return np.full(len(rows), "", dtype=object)


def _lengths_cm(rows: Table) -> Floats:
    if not rows.has("LngtCode"):
        return np.full(len(rows), np.nan)
    spellings, codes = rows.spellings("LngtCode")
    unit_cm = np.array([_CM_PER_UNIT.get(text.removesuffix(".0"), np.nan) for text in spellings])[codes]
    lengths = readable_numbers(rows, "LngtClass") * unit_cm
    return np.where(lengths > 0, lengths, np.nan)


def _codes(table: Table, column: str) -> np.ndarray:
    if not table.has(column):
        return np.full(len(table), "", dtype=object)
    spellings, codes = table.spellings(column)
    return np.asarray(np.array([text.upper() for text in spellings], dtype=object)[codes])
