"""Which hauls belong in the survey: the valid ones, of one survey, season and gear, each in its cruise's year."""

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np
import pandas as pd

from services.data.own.agencies import Agency
from services.data.own.cruises import series_of_cruises
from services.data.own.hauls import plain_code
from services.data.own.layouts import KINDS, VALIDITY_ROLES
from services.data.own.stock_file import fault
from services.data.reading.conventions import remedy
from services.data.reading.dates import FIRST_YEAR, last_year
from services.data.reading.tables import Table
from services.data.reading.text import key_of
from services.data.remarks import ASSUMED, NOTED
from services.data.survey import FEWEST_TOWS, year_spans
from services.engines.errors import OpilioError
from services.engines.message import Message, joined
from services.engines.numerics.arrays import Flags, Floats, Integers

POOLED = "all"

_VALID = {"v", "valid", "valide", "y", "yes", "o", "oui", "t", "true", "vrai", "1", "satisfactory", "good", "ok", ""}
_INVALID = {
    "i",
    "invalid",
    "invalide",
    "n",
    "no",
    "non",
    "f",
    "false",
    "faux",
    "0",
    "unsatisfactory",
    "bad",
    "foul",
    "failed",
}
_VALID_IN_DATRAS = ("v", "s", "n", "")  # Valid, standard, and a station without oxygen, which caught nothing.
_DAYS_BETWEEN_SEASONS = 60
_PLURALS = {"survey": Message("surveys"), "season": Message("seasons"), "gear": Message("gears")}


@dataclass
class Selection:
    """`kinds` has the surveys, seasons or gears that the user can choose among."""

    table: Table
    years: Floats
    kinds: dict[str, tuple[str, ...]] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)

    def keep(self, kept: Flags, reason: str) -> None:
        self.table = self.table.without(~kept, reason, routine=True)
        self.years = self.years[kept]


def select_hauls(table: Table, agency: Agency | None) -> Selection:
    selection = Selection(table, read_years(table))
    for role in filter(table.has, VALIDITY_ROLES):
        selection.keep(
            _are_valid(selection.table, role), Message("{column} marks it as not valid", column=table.headers[role])
        )
    if agency and agency.other_hauls:
        selection.keep(~agency.other_hauls(selection.table), Message("not one of the survey's standard hauls"))
    if len(table) and not len(selection.table):
        raise OpilioError(Message("{name} has no valid haul.", name=table.file_name))
    for kind in KINDS:
        dated = _seasons_by_date(selection) if kind == "season" else None
        # One cruise can run from one quarter into the next, and its dates then show no gap.
        if selection.table.has(kind) and (dated is None or len(set(dated) - {""}) > 1):
            values = np.array([plain_code(text) for text in selection.table.text(kind)], dtype=object)
            if kind == "survey":
                _keep_one_survey(selection, values)
            else:
                _keep_one(selection, kind, values)
        if (
            kind == "season"
            and kind not in selection.kinds
            and dated is not None
            and len(dated) == len(selection.table)
        ):
            _keep_one(selection, kind, dated, fewest=FEWEST_TOWS)
    return selection


def read_years(table: Table) -> Floats:
    if not table.has("year"):
        return np.asarray(table.dates("date", years_alone=True).dt.year.to_numpy(dtype=float, na_value=np.nan))
    years = table.numbers("year")
    wrong = (years % 1 > 0) | (years < FIRST_YEAR) | (years > last_year())
    table.refuse(wrong, "year", Message("is not a year of four figures"))
    return years


def _are_valid(table: Table, role: str) -> Flags:
    spellings, codes = table.spellings(role)
    words = [key_of(plain_code(text)) for text in spellings]
    if role == "haul_validity":
        return np.isin(words, _VALID_IN_DATRAS)[codes]
    figures = np.asarray(pd.to_numeric([text.replace(",", ".") for text in spellings], errors="coerce"), dtype=float)
    by_sign = np.isfinite(figures) & (role == "performance")  # At NOAA, a haul is valid from 0 up.
    unclear = ~by_sign & ~np.isin(words, [*_VALID, *_INVALID])
    table.remark(
        unclear[codes],
        NOTED,
        Message("{column} says neither valid nor invalid, so the haul counts", column=table.headers[role]),
    )
    return np.asarray(np.where(by_sign, figures >= 0, ~np.isin(words, list(_INVALID)))[codes])


def _seasons_by_date(selection: Selection) -> np.ndarray | None:
    """Each haul's season, named for the month in which it starts. Seasons lie two months or more apart in the calendar.

    A season that runs over New Year is also put in one year, unless the table has its own survey years.
    """
    table = selection.table
    dates = None
    with suppress(OpilioError):  # The year is all that must be certain.
        dates = table.dates("date") if table.has("date") and len(table) else None
    if dates is None or dates.isna().all():
        return None
    calendar_years = dates.dt.year.to_numpy(dtype=float, na_value=np.nan)
    ahead = selection.years - calendar_years
    at_odds = (abs(ahead) > 1) | ((ahead != 0) & dates.dt.month.between(5, 8).to_numpy() & np.isfinite(ahead))
    table.remark(at_odds, NOTED, Message("its year and its date contradict each other, and the year serves"))

    days = dates.dt.day_of_year.to_numpy(dtype=float, na_value=np.nan)
    towed = np.unique(days[np.isfinite(days)])
    starts = towed[np.diff(towed, prepend=towed[-1] - 365) >= _DAYS_BETWEEN_SEASONS]
    if len(starts) == 0:
        return np.full(len(table), "", dtype=object)
    season: Integers = np.searchsorted(starts, days, side="right") - 1  # Before the first start, it is the last season.
    late, early = days >= starts[-1], days < starts[0]
    if early.any() and not np.nan_to_num(ahead).any():
        moved, years = (early, -1) if late.sum() >= early.sum() else (late, 1)
        selection.years[moved] += years
        said = Message("its cruise runs over New Year, so it is put in the year that holds most of such cruises' hauls")
        table.remark(moved, ASSUMED, said, routine=True)
    months = [(pd.Timestamp("2000-01-01") + pd.Timedelta(days=day - 1)).month_name() for day in starts]
    return np.where(np.isfinite(days), np.array(months, dtype=object)[season], "")


def _keep_one_survey(selection: Selection, values: np.ndarray) -> None:
    """Keep one of the surveys that the column names. If it holds the codes of one survey's cruises, keep them all."""
    table, wanted = selection.table, selection.table.conventions.survey
    is_named = wanted is not None and key_of(plain_code(wanted)) in map(key_of, set(values))
    series = None if is_named else series_of_cruises(values, selection.years)
    if series is None or any(series):
        _keep_one(selection, "survey", values if series is None else series)
        return
    named = values != ""
    said = Message("{column} holds the codes of cruises, which are taken as one survey", column=table.headers["survey"])
    table.remark(named, ASSUMED, said, routine=True)
    cruises = pd.crosstab(selection.years[named], values[named]) >= FEWEST_TOWS
    if (shared := cruises[cruises.sum(axis=1) > 1]).size and wanted != POOLED:
        caution = Message(
            "In {name}, {column} changes each year, so it is taken for a cruise's code. The cruises of {years} are "
            "pooled within their year: {names}. If they are different surveys, give each one name in every year.",
            name=table.file_name,
            column=table.headers["survey"],
            years=year_spans([int(year) for year in shared.index]),
            names=joined(shared.columns[shared.any()][:8]),
        )
        selection.cautions.append(caution)


def _take_turns(present: pd.DataFrame) -> bool:
    """Say whether a survey (column) comes back in a later year (row) after another has had its turn."""
    turns = [survey for survey, _ in groupby(present.idxmax(axis=1))]
    return len(turns) > len(set(turns))


def _keep_one(selection: Selection, kind: str, values: np.ndarray, *, fewest: int = 1) -> None:
    """The one that the user names, or else the one with most hauls. A haul that names none belongs to any."""
    named = values != ""
    by_year = pd.crosstab(selection.years[named], values[named])
    found = tuple(by_year.sum().sort_values(ascending=False, kind="stable").index)
    wanted = getattr(selection.table.conventions, kind)
    if len(found) < 2:
        return
    facts = {
        "name": selection.table.file_name,
        "count": len(found),
        "kinds": _PLURALS[kind],
        "names": joined(found[:8]),
    }
    in_one_year = ((by_year >= fewest).sum(axis=1) > 1).any()
    if not in_one_year and wanted is None and not (kind == "survey" and _take_turns(by_year)):
        if kind == "survey":
            selection.kinds[kind] = found
            message = Message(
                "{name} holds {count} {kinds} ({names}), one after another, and they are read as one series. {remedy}.",
                remedy=remedy(kind, *found[:4], POOLED),
                **facts,
            )
            selection.cautions.append(message)
        elif fewest == 1:
            said = Message("its {kinds} differ between years, and are taken as one series", kinds=_PLURALS[kind])
            selection.table.remark(named, ASSUMED, said, routine=True)
        return
    selection.kinds[kind] = found
    if wanted == POOLED:
        selection.cautions.append(
            Message("{name} holds {count} {kinds} ({names}), which are pooled as you asked.", **facts)
        )
        return
    chosen = next((one for one in found if key_of(one) == key_of(plain_code(wanted))), None) if wanted else found[0]
    if chosen is None:
        raise fault(
            Message("{key} cannot be {value}: the hauls have {names}", key=kind, value=wanted, names=facts["names"])
        )
    selection.keep(
        (values == chosen) | ~named, Message("of other {kinds} than {chosen}", kinds=_PLURALS[kind], chosen=chosen)
    )
    if not wanted:
        message = Message(
            "{name} holds {count} {kinds} ({names}), and only {chosen} is read. {remedy}.",
            chosen=chosen,
            remedy=remedy(kind, *found[:4], POOLED),
            **facts,
        )
        selection.cautions.append(message)
