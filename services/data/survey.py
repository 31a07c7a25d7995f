"""A survey as every analysis sees it, whatever files it came from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress, groupby
from pathlib import Path
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from services.data.depth_grid import DepthGrid
from services.data.model_tables.sizes import SizeTable
from services.data.outline import Outline
from services.data.remarks import Remark
from services.data.sparse_densities import SparseDensities, of_tows
from services.data.stock import Stock
from services.engines.errors import NoEstimateError, OpilioError
from services.engines.map_projection import Projection
from services.engines.message import Message, joined
from services.engines.numerics.arrays import Flags, Floats

TOTAL = "total"
FEWEST_TOWS = 10


@dataclass(frozen=True)
class Tows:
    """One year's tows. Positions have shape (n, 2); `densities` holds, for each variable, its unit per km².

    Where the files give them, `swept_km2` is each tow's area, and `daylight` its time: 0 at sunrise and 1 at sunset.
    `strata` names each tow's stratum, as the file does.
    """

    ids: tuple[str, ...]
    degrees: Floats
    positions_km: Floats
    depth_m: Floats
    temperature_c: Floats
    densities: Mapping[str, Floats]
    swept_km2: Floats | None = None
    daylight: Floats | None = None
    strata: np.ndarray | None = None

    def with_value(self, variable: str) -> "Tows":
        """A tow may lack one variable and still count for the others."""
        return self.where(~np.isnan(self.densities[variable]))

    def unknown(self, variable: str) -> Flags:
        """The tows that looked for the variable and have no value for it, as when a catch was not weighed."""
        lacking = np.isnan(self.densities[variable])
        if isinstance(self.densities, SparseDensities):
            lacking &= ~self.densities.not_recorded(variable)
        return np.asarray(lacking)

    def where(self, kept: Flags) -> "Tows":
        if kept.all():
            return self
        columns: dict[str, Any] = {
            name: column[kept] for name, column in vars(self).items() if isinstance(column, np.ndarray)
        }
        return Tows(ids=tuple(compress(self.ids, kept)), densities=of_tows(self.densities, kept), **columns)


@dataclass(frozen=True)
class Stratum:
    """Of a second, stratified survey of the same waters. The outline is in degrees."""

    outline: BaseGeometry
    area_km2: float


@dataclass(frozen=True)
class Origin:
    """Where a survey's files are, and a stamp of their names, sizes and times as they were read."""

    path: Path
    stamp: str


@dataclass(frozen=True, eq=False)
class Survey:
    """`fingerprint` is a hash of the content, and stands for the survey in cache keys.

    `missing` gives the reason why each year that was surveyed has no tows here. Polygons are in degrees;
    `areas` starts with the study area, under TOTAL, and goes on with the zones. `remarks` is the reader's whole
    account, `notes` the unusual part of it in words, and `cautions` what must be said beside every result.
    `catch_cautions` bear on one variable in one year, and are said beside its results alone.
    `stratum_areas_km2` is the survey's own design, and `kinds` lists the surveys, seasons or gears to choose among.
    The fishery's `effort` goes by area and year. A survey that was opened by its path has an `origin`.
    One whose study area was drawn for want of zones has an `outline`.
    `landings_cautions` are those of the `cautions` that bear on the landings, and `strata_fault` says why a table of
    strata gives no stratified total.
    """

    name: str
    fingerprint: str
    stock: Stock
    projection: Projection
    tows: Mapping[int, Tows]
    depths: DepthGrid | None
    areas: Mapping[str, BaseGeometry]
    closed_areas: Mapping[str, BaseGeometry]
    landings_t: Mapping[int, float]
    missing: Mapping[int, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    simulated: bool = False
    remarks: tuple[Remark, ...] = ()
    cautions: tuple[str, ...] = ()
    catch_cautions: Mapping[str, Mapping[int, Sequence[str]]] = field(default_factory=dict)
    strata: Mapping[str, Stratum] = field(default_factory=dict)
    zone_landings_t: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    sizes: SizeTable | None = None
    stratum_areas_km2: Mapping[str, float] = field(default_factory=dict)
    kinds: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    effort: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    effort_in_traps: bool = True
    origin: Origin | None = None
    outline: Outline | None = None
    landings_cautions: tuple[str, ...] = ()
    strata_fault: str | None = None

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Survey) and other.fingerprint == self.fingerprint

    @property
    def is_demonstration(self) -> bool:
        return self.simulated and self.stock.published

    @property
    def area_km2(self) -> float:
        return float(self.projection.polygon_km(self.areas[TOTAL]).area)

    @property
    def zones(self) -> list[str]:
        return [name for name in self.areas if name != TOTAL]

    @property
    def years(self) -> list[int]:
        """Every year surveyed, the missing ones too."""
        return sorted({*self.tows, *self.missing})

    @property
    def series_years(self) -> list[int]:
        """The years whose totals can be compared."""
        return sorted(year for year in self.tows if year >= self.stock.series_start)

    def years_with(self, variable: str) -> list[int]:
        """Those in which enough tows have it for an estimate."""
        return [
            year
            for year, tows in sorted(self.tows.items())
            if np.isfinite(tows.densities[variable]).sum() >= FEWEST_TOWS
        ]

    def cautions_on(self, variable: str, years: Iterable[int]) -> list[str]:
        """What the reader doubts of this variable's catches in these years."""
        by_year = self.catch_cautions.get(variable, {})
        return [caution for year in years for caution in by_year.get(year, ())]

    def tows_of(self, year: int) -> Tows:
        if year in self.missing:
            raise NoEstimateError(Message("There is no estimate for {year}: {why}.", year=year, why=self.missing[year]))
        if year not in self.tows:
            raise OpilioError(
                Message(
                    "This survey has no year {year}. Choose from: {years}.",
                    year=year,
                    years=year_spans(sorted(self.tows)),
                )
            )
        return self.tows[year]


def consecutive(years: Iterable[int]) -> list[list[int]]:
    """Sorted years, split at each gap."""
    return [[year for _, year in run] for _, run in groupby(enumerate(years), lambda pair: pair[1] - pair[0])]


def place_of(area: str) -> str:
    """Name the study area or a zone, as a sentence would."""
    return Message("the study area") if area == TOTAL else Message("zone {name}", name=area)


def year_spans(years: list[int]) -> str:
    """Sorted years as "1989 to 2018, 2022"."""
    return joined(
        Message("{first} to {last}", first=run[0], last=run[-1]) if len(run) > 1 else run[0]
        for run in consecutive(years)
    )
