"""The years that users have added to the official series, kept in one file of the data folder."""

import json
import logging
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from services.catalogue.questions import NotStoredError, OvertakenError, Point, Reply
from services.catalogue.uploads import Sent
from services.data.published.official import LABELS, OfficialSeries
from services.data.published.official_years import ALL_COLUMNS, fault_in, with_years_of
from services.data.published.surprises import Surprise, surprises_in
from services.data.reading.folders import File, as_file
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.runtime.folders import data_folder
from services.runtime.whole_files import write_whole

FORMAT = 1

_MOST_BYTES = 1_000_000
_UNREAD = "unread-columns"

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Consent:
    """What the sender knows and has agreed to.

    `confirmed` holds the tokens of surprises. `opened` is `as_opened` of the series that their page showed, and is None
    for a program, which has no page.
    """

    confirmed: Collection[str] = ()
    opened: str | None = None


_NONE = Consent()


def stored_file() -> Path:
    return data_folder() / "official-years.json"


def official_series(added_years: str | Path | None = None) -> OfficialSeries:
    """Return the series with the years in that CSV file, or else with those that were added on the Data page.

    A file's surprises and unknown columns are logged as warnings.
    """
    if added_years is None:
        return _stored()
    if not (path := Path(added_years).expanduser()).is_file():
        raise OpilioError(Message("There is no file {path}.", path=str(added_years)))
    read = with_years_of(as_file(path), OfficialSeries())
    for sentence in read.surprises(read.series).values():
        _log.warning(Message("{surprise} Check it, since the results rest on it.", surprise=sentence))
    for sentence in read.unread_columns:
        _log.warning(sentence)
    return read.series


def as_opened(series: OfficialSeries) -> str:
    """Return the added figures as a page keeps them, to send back with a change."""
    return json.dumps(series.added, sort_keys=True)


def add_file(files: Sent, consent: Consent = _NONE) -> list[str]:
    """Store a CSV file's years, and return a sentence for each column that was not read."""
    if len(sent := list(files)) != 1 or len(content := sent[0][1].read(_MOST_BYTES + 1)) > _MOST_BYTES:
        raise OpilioError(Message("Send one CSV file."))
    file = File(sent[0][0][:80], len(content), lambda size: content[:size])
    unread: list[str] = []

    def with_its_years(series: OfficialSeries) -> OfficialSeries:
        read = with_years_of(file, series)
        unread.extend(read.unread_columns)
        if unread and consent.opened is not None and _UNREAD not in consent.confirmed:
            go_on = Reply(Message("Add the other columns"), {"confirmed": [*consent.confirmed, _UNREAD]})
            raise NotStoredError([Point(sentence) for sentence in unread], [go_on])
        return _confirmed(
            read.series, consent, lambda now: {one: Point(said) for one, said in read.surprises(now).items()}
        )

    _change(with_its_years, consent)
    return unread


def add_form(form: Mapping[str, str], consent: Consent = _NONE) -> None:
    """Store one year, from fields that are named as the series' columns."""
    figures: dict[str, float] = {}
    for column in ALL_COLUMNS:
        try:
            figures |= {column: float(form[column])} if form.get(column, "").strip() else {}
        except ValueError:
            raise NotStoredError([_point(column, Message("is not a number"))]) from None
    written = form.get("year", "")
    if not (written.isdecimal() and len(written) == 4):
        raise NotStoredError([_point("year", Message("is not a year of four figures"))])
    year = int(written)

    def points(series: OfficialSeries) -> dict[Surprise, Point]:
        typed = [one for one in surprises_in(series) if one.year == year and one.column in figures]
        return {one: _point(one.column, one.cause) for one in typed}

    def with_the_year(series: OfficialSeries) -> OfficialSeries:
        if fault := fault_in(year, figures, series):
            raise NotStoredError([_point(*fault)])
        return _confirmed(series.with_year(year, figures), consent, points)

    _change(with_the_year, consent)


def confirm(tokens: Collection[str]) -> None:
    """Confirm surprises that are already stored."""

    def with_them(series: OfficialSeries) -> OfficialSeries:
        for one in surprises_in(series):
            if one.token in tokens:
                series = series.confirming(one.year, one.column)
        return series

    _change(with_them, _NONE)


def remove_year(year: int, consent: Consent = _NONE) -> None:
    """A year that came with Opilio goes back to the figures that came with it."""

    def without_it(series: OfficialSeries) -> OfficialSeries:
        rest = series.without_year(year)
        if year not in rest.years and year < rest.years[-1]:
            raise OpilioError(Message("Remove {year} first, so that no year is skipped.", year=rest.years[-1]))
        return rest

    _change(without_it, consent)


def _point(column: str, cause: str) -> Point:
    return Point(Message("“{label}” {cause}.", label=LABELS[column], cause=cause), column)


def _confirmed(
    series: OfficialSeries, consent: Consent, points_of: Callable[[OfficialSeries], dict[Surprise, Point]]
) -> OfficialSeries:
    """Mark the surprises that the user has confirmed, and raise if any is left. One may bring out another."""
    while points := points_of(series):
        agreed = [one for one in points if one.token in consent.confirmed]
        if not agreed:
            label = (
                Message("It is as published: add it")
                if len(points) == 1
                else Message("They are as published: add them")
            )
            tokens = [*consent.confirmed, *(one.token for one in points)]
            raise NotStoredError(list(points.values()), [Reply(label, {"confirmed": tokens})])
        for one in agreed:
            series = series.confirming(one.year, one.column)
    return series


def _require_nothing_undone(stored: OfficialSeries, changed: OfficialSeries, opened: str) -> None:
    """Raise if the change replaces or removes a figure that was stored after the sender's page was opened."""
    seen: dict[tuple[int, str], float] = {}
    with suppress(ValueError, AttributeError):  # Of what cannot be read, nothing was seen.
        for year, figures in json.loads(opened).items():
            seen |= {(int(year), column): value for column, value in figures.items()}
    points = [
        Point(
            Message(
                "Since this page was opened, someone has saved {value:,.10g} as “{label}” for {year}.",
                value=value,
                label=LABELS[column],
                year=year,
            ),
            column,
        )
        for year, figures in stored.added.items()
        for column, value in figures.items()
        if column in LABELS and value not in (seen.get((year, column)), changed.added.get(year, {}).get(column))
    ]
    if points:
        raise OvertakenError(points, [Reply(Message("Undo their change, and go on"), {"opened": [as_opened(stored)]})])


def _stored() -> OfficialSeries:
    try:
        record = json.loads(stored_file().read_bytes())
        if record["format"] != FORMAT:
            raise ValueError
        series = OfficialSeries()
        for year, figures in sorted(record["years"].items()):
            series = series.with_year(int(year), {column: float(value) for column, value in figures.items()})
            series.biomass(int(year))
            for column in record.get("confirmed", {}).get(year, ()):
                series = series.confirming(int(year), column)
    except (FileNotFoundError, NotADirectoryError):
        return OfficialSeries()
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        message = Message(
            "{name}, in the data folder, cannot be read. Mend it, or delete it and add its years again.",
            name=stored_file().name,
        )
        raise OpilioError(message) from error
    return series


def _change(change: Callable[[OfficialSeries], OfficialSeries], consent: Consent) -> None:
    """The file is replaced in one step, so a crash leaves the old years or the new."""
    from filelock import FileLock

    try:
        data_folder().mkdir(parents=True, exist_ok=True)
        with FileLock(stored_file().with_suffix(".lock")):
            stored = _stored()
            changed = change(stored)
            if consent.opened is not None:
                _require_nothing_undone(stored, changed, consent.opened)
            confirmed = {year: sorted(columns) for year, columns in changed.confirmed.items()}
            record = {"format": FORMAT, "years": changed.added, "confirmed": confirmed}
            write_whole(stored_file(), json.dumps(record, indent=1).encode())
    except OSError as error:
        message = Message("The change cannot be stored: {cause}. What was stored is unharmed.", cause=error.strerror)
        raise OpilioError(message) from error
