"""Each catch's weight held against its number and lengths, by country and year.

A fish of L cm weighs about L³/100 g. A catch's condition is its weight over what that rule gives: near 1 for most
fish, 0.03 for a pipefish, and up to 150 for a crustacean measured by its carapace. A condition that no animal has
shows a wrong unit. Without lengths, only the mean weight of an animal can be compared between countries and years.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from services.data.own.doubts import BOTH_UNITS, Doubt, by_species_and_year
from services.data.stock import Unit
from services.engines.message import Message, joined
from services.engines.numerics.arrays import Flags, Floats, Integers

TONNES_PER_CUBED_CM = 1e-8

_POSSIBLE_CONDITION = np.log([0.02, 500])
_AT_ODDS = np.log(5)  # Between two figures for one species' condition or mean weight.
_OTHER_SIZE = np.log(30)  # A strong year class can make one species' mean weight many times less.
_OTHER_SIZES = np.log(7)  # But not that of most species at once.
_FEWEST_CATCHES = 5
_FEWEST_SPECIES = 5
_NOTABLE_SHARE = 0.1


@dataclass(frozen=True)
class Catches:
    """An entry for each haul and species. Amounts are per km², and `implied_t` is the weight at a condition of 1."""

    file_name: str
    species: Integers
    years: Integers
    sources: np.ndarray
    weight_t: Floats
    count: Floats
    implied_t: Floats

    @property
    def cruise(self) -> Integers:
        """A number for each country and year."""
        return np.asarray(pd.factorize(pd.factorize(self.sources)[0] * 10_000 + self.years)[0])

    def named(self, places: Integers) -> str:
        """The countries or vessels of these entries, or the file if it names none."""
        sources = sorted(set(self.sources[places]) - {""})
        if not sources:
            return self.file_name
        return Message("{name} for {sources}", name=self.file_name, sources=joined(sources[:8]))


def checked_weights(catches: Catches) -> tuple[Floats, list[Doubt]]:
    """The weights, replaced where both numbers and lengths show them to be in the wrong unit, and what is in doubt."""
    condition = _log(catches.weight_t) - _log(catches.implied_t)
    if np.isnan(condition).all():
        return catches.weight_t, _mean_weight_doubts(catches)

    cruise = catches.cruise
    whole_cruise = _is_impossible(_median(condition, cruise, fewest=_FEWEST_CATCHES))
    suspect = whole_cruise | _is_impossible(_median(condition, cruise, catches.species, fewest=_FEWEST_CATCHES))
    usual = _usual_condition(np.where(suspect, np.nan, condition), catches.species)
    expected_t = catches.implied_t * np.exp(usual)
    excess = condition - usual
    suspect &= ~(abs(excess) < _AT_ODDS)

    def beyond_usual(values: Floats) -> Floats:
        sound = _median(np.where(suspect, np.nan, values), catches.species)
        return _median(np.where(suspect, values - sound, np.nan), cruise)

    # Wrong lengths or numbers spoil the condition too, but they leave the weights as large as other hauls'.
    error = _median(np.where(suspect, excess, np.nan), cruise)
    mended = suspect.copy()
    for figure in (_log(catches.weight_t), _log(catches.weight_t) - _log(catches.count)):
        mended &= abs(beyond_usual(figure) - error) < abs(error) / 2
    weight_t = np.where(
        mended, np.where(expected_t > 0, expected_t, catches.weight_t / np.exp(error)), catches.weight_t
    )

    doubts = [
        Doubt(species, year, _mended(catches, year, places, float(np.median(error[places]))), ("t",))
        for species, year, places in by_species_and_year(mended & (weight_t > 0), catches.species, catches.years)
    ]
    compared = _median(condition, catches.species, fewest=_FEWEST_CATCHES)
    gap_t = np.where((abs(excess) > _AT_ODDS) & np.isfinite(compared) & ~mended, abs(weight_t - expected_t), 0)
    notable = _summed(gap_t, catches) > _NOTABLE_SHARE * _summed(weight_t, catches)
    at_odds = ((gap_t > 0) & notable) | (suspect & ~mended & np.isfinite(condition))
    off_by = np.where(np.isnan(excess), condition, excess)
    for species, year, places in by_species_and_year(at_odds, catches.species, catches.years):
        worst = places[np.argmax(gap_t[places])]
        doubts.append(Doubt(species, year, _at_odds(catches, year, places, off_by[worst])))
    return weight_t, doubts


def doubts_of_columns(
    file_name: str, densities: Mapping[tuple[str, Unit], Floats], years: Floats, sources: np.ndarray
) -> dict[tuple[str, Unit], list[Doubt]]:
    """The same comparison for a table with a column for each catch, of those that are both weighed and counted."""
    names = [name for name, unit in densities if unit == "t" and (name, "individuals") in densities]
    if not names:
        return {}
    weight_t, count = (np.concatenate([densities[name, unit] for name in names]) for unit in BOTH_UNITS)
    catches = Catches(
        file_name,
        species=np.repeat(np.arange(len(names)), len(years)),
        years=np.tile(np.nan_to_num(years).astype(np.int64), len(names)),
        sources=np.tile(sources, len(names)),
        weight_t=weight_t,
        count=count,
        implied_t=np.full(len(count), np.nan),
    )
    found: dict[tuple[str, Unit], list[Doubt]] = {}
    for doubt in _mean_weight_doubts(catches):
        for unit in doubt.units:
            found.setdefault((names[doubt.species], unit), []).append(doubt)
    return found


def _usual_condition(condition: Floats, species: Integers) -> Floats:
    """Each species' middle condition. Where its catches fall in two camps, that which is nearer to a fish's."""
    by_species = pd.Series(condition).groupby(species)
    low, high = (by_species.quantile(share, interpolation="nearest").reindex(species) for share in (0.4, 0.6))
    return np.asarray(np.clip(0, low.to_numpy(), high.to_numpy()))


def _mean_weight_doubts(catches: Catches) -> list[Doubt]:
    """Doubt a country and year whose animals weigh far more, or less, than those of most others."""
    cruise = catches.cruise
    entries = pd.DataFrame({"size": _log(catches.weight_t) - _log(catches.count), "weight": _log(catches.weight_t)})
    known = entries["size"].notna().to_numpy()
    groups = entries[known].groupby([catches.species[known], cruise[known]])
    medians = groups.median()[groups.size() >= _FEWEST_CATCHES]
    apart = []
    for _, own in medians.groupby(level=0):
        if len(own) > 1:
            apart.append(pd.DataFrame(_from_the_others(own.to_numpy()), own.index, own.columns))
    if not apart:
        return []
    found = pd.concat(apart)
    by_cruise = found["size"].groupby(level=1)
    most_species = (by_cruise.transform("size") >= _FEWEST_SPECIES) & (
        abs(by_cruise.transform("median")) > _OTHER_SIZES
    )
    found = found[(abs(found["size"]) > _OTHER_SIZE) | (most_species & (found["size"] != 0))]

    doubts = []
    for (species, number), (size, weight) in zip(found.index.tolist(), found.to_numpy(), strict=True):
        places = np.flatnonzero((cruise == number) & (catches.species == species))
        year = int(catches.years[places[0]])
        message = Message(
            "In {year}, weight over number in {source} makes an animal of this species {times} what it is in other "
            "hauls. Check the units of both.",
            year=year,
            source=catches.named(places),
            times=_times(size),
        )
        weights_moved = weight / size > 0.5
        doubts.append(Doubt(species, year, message, ("t",) if weights_moved else ("individuals",)))
    return doubts


def _from_the_others(medians: Floats) -> Floats:
    """Each row less the median of the other rows, or zero where half of those agree with it in the first column."""
    sizes = medians[:, 0]
    agreeing = (abs(sizes[:, None] - sizes) < _AT_ODDS).sum(axis=1) - 1
    apart = np.zeros_like(medians)
    for row in np.flatnonzero(agreeing < (len(sizes) - 1) / 2):
        apart[row] = medians[row] - np.median(np.delete(medians, row, axis=0), axis=0)
    return apart


def _mended(catches: Catches, year: int, places: Integers, error: float) -> str:
    return Message(
        "In {year}, the weights in {source} are {times} what the numbers and lengths imply, so they seem to be in "
        "another unit. The implied weights are used instead. Hauls: {count:,}.",
        year=year,
        source=catches.named(places),
        times=_times(error),
        count=len(places),
    )


def _at_odds(catches: Catches, year: int, places: Integers, excess: float) -> str:
    return Message(
        "In {year}, weights in {source} are as far off as {times} what the numbers and lengths imply, and are used as "
        "written. Check the units of all three. Hauls: {count:,}.",
        year=year,
        source=catches.named(places),
        times=_times(excess),
        count=len(places),
    )


def _times(log_ratio: float) -> str:
    factor = float(f"{np.exp(abs(log_ratio)):.2g}")
    if log_ratio > 0:
        return Message("{factor:,.0f} times", factor=factor)
    return Message("1/{factor:,.0f} of", factor=factor)


def _is_impossible(condition: Floats) -> Flags:
    return np.asarray((condition < _POSSIBLE_CONDITION[0]) | (condition > _POSSIBLE_CONDITION[1]))


def _log(values: Floats) -> Floats:
    return np.asarray(np.log(np.where(values > 0, values, np.nan)))


def _median(values: Floats, *groups: Integers, fewest: int = 1) -> Floats:
    """For each entry, the median of its group's known values, or NaN if they are too few."""
    grouped = pd.Series(values).groupby(list(groups))
    return np.where(grouped.transform("count") >= fewest, grouped.transform("median"), np.nan)


def _summed(values: Floats, catches: Catches) -> Floats:
    """For each entry, the sum over its species and year."""
    return pd.Series(values).groupby([catches.species, catches.years]).transform("sum").to_numpy()
