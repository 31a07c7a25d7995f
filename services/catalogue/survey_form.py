"""A user's answers about an upload's columns, reading and reference points, which are kept in its stock.toml."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from services.catalogue.questions import NotStoredError, OvertakenError, Point, Reply
from services.catalogue.surveys import upload_files, uploads
from services.catalogue.uploading import layouts_of, store, unpacked
from services.catalogue.uploads import Upload
from services.data.own.columns import CATCH, NO_UNIT, Meaning, meaning_of
from services.data.own.stock_file import MOST_TONNES, StockFile, read_stock_file, with_changes
from services.data.reading.conventions import STOCK_FILE, SWEPT_KM2, Conventions
from services.data.reading.folders import File
from services.data.reading.grids import first_rows
from services.data.reading.text import decode, key_of, words_of
from services.engines.errors import OpilioError
from services.engines.message import Message

# What the form and its messages call each box. A column's box has the column's header.
LABELS = {
    "removal_percent": Message("Removal reference, %"),
    "limit_t": Message("Limit, t"),
    "upper_t": Message("Upper reference, t"),
    "fishable": Message("Fished variable"),
    "outline": Message("Outline of the study area"),
    "dates": Message("Dates"),
    "decimal": Message("Decimal mark"),
    "positions": Message("Positions"),
    "blank_catch": Message("A blank catch"),
    "swept_width": Message("Swept width"),
    "swept_gaps": Message("An unmeasured width or distance"),
    "standard_tow_km2": Message("Area of a standard tow, km²"),
    "landings": Message("Unusual landings"),
    "survey": Message("Survey"),
    "season": Message("Season"),
    "gear": Message("Gear"),
    "projection": Message("Projection of X and Y"),
}

_ABOUT_PEOPLE = ("sampler", "captain", "capitaine", "comment", "observ", "crew", "echantillonneur")
_STANDARD_TOW = "standard_tow_km2"
_POINTS = {"removal_percent": "removal_rate", "limit_t": "limit_t", "upper_t": "upper_t"}


@dataclass(frozen=True)
class Column:
    """`taken_as` is a header that Opilio knows, or for a catch the ending of one, or empty."""

    header: str
    examples: list[str]
    taken_as: str
    needs_unit: bool


@dataclass(frozen=True)
class Form:
    """`columns` is empty for DFO's files, whose columns are fixed."""

    columns: list[Column]
    described: StockFile

    @property
    def points(self) -> dict[str, float | None]:
        """The reference points, in the units of their boxes."""
        points = self.described.reference_points
        percent = points.removal_rate and 100 * points.removal_rate
        return {"removal_percent": percent, "limit_t": points.limit_t, "upper_t": points.upper_t}

    @property
    def answers(self) -> dict[str, str]:
        """What is stored, as each box would send it."""
        return {
            **{name: value or "" for name, value in self.described.reading.model_dump().items()},
            **{name: _written(value) for name, value in self.points.items()},
            _STANDARD_TOW: _written(self.described.reading.standard_tow_km2),
            **{f"column:{column.header}": column.taken_as for column in self.columns},
            "fishable": self.described.fishable or "",
            "outline": self.described.outline or "",
        }

    @property
    def as_opened(self) -> str:
        """The answers as a page keeps them, to send back with a change."""
        return json.dumps(self.answers)


def form_of(upload: Upload) -> Form:
    folder = unpacked(upload)
    columns: dict[str, Column] = {}
    for layout in layouts_of(folder):
        rows = first_rows(layout.sheet, layout.header, 3)
        for place, (header, meaning) in enumerate(zip(layout.header.names, layout.meanings, strict=True)):
            private = any(word in key_of(header) for word in _ABOUT_PEOPLE)
            examples = [] if private else [row[place][:24] for row in rows if place < len(row) and row[place]]
            if key_of(header):
                columns.setdefault(
                    key_of(header),
                    Column(header, examples, _taken_as(meaning), bool(meaning and meaning.role == NO_UNIT)),
                )
    return Form(list(columns.values()), read_stock_file(folder))


def outline_as_opened(upload: Upload) -> str:
    """Return `as_opened` for a form that holds the outline alone."""
    return json.dumps({"outline": read_stock_file(unpacked(upload)).outline or ""})


def save_form(upload_id: str, answers: Mapping[str, str], opened: str | None = None) -> None:
    """Save answers into the survey's stock.toml. A column's answer is under "column:" and its header.

    `opened` is `as_opened` of the form that the sender saw. Only the answers that they changed are then saved, so that
    what others have saved since stays.
    """
    upload = uploads().get(upload_id)
    form = form_of(upload)
    numbers = (*_POINTS, _STANDARD_TOW)
    answers = {name: _written(_number(name, text)) if name in numbers else text for name, text in answers.items()}
    if opened is not None:
        answers = _own_changes(form, answers, opened)
    changes: dict[str, Any] = {
        f"reading.{name}": answers.get(name) or None for name in Conventions.model_fields if name in answers
    }
    if answers.get(_STANDARD_TOW):
        changes[f"reading.{_STANDARD_TOW}"] = area_km2 = float(answers[_STANDARD_TOW])
        if not SWEPT_KM2[0] <= area_km2 <= SWEPT_KM2[1]:
            raise _refusal(_STANDARD_TOW, Message("is no tow's area in that unit"))
    if form.columns:
        changes |= _column_changes(form, answers)
        changes |= {name: answers[name] or None for name in ("fishable", "outline") if name in answers}
        changes |= _point_changes(form, answers)
    stored = unpacked(upload).get(STOCK_FILE)
    content = with_changes(decode(stored.read_bytes()) if stored else "", changes).encode()
    others = [file for file in upload_files(upload).files if file.name.lower() != STOCK_FILE]
    store(upload, [*others, File(STOCK_FILE, len(content), lambda size: content[:size])])


def _own_changes(form: Form, answers: Mapping[str, str], opened: str) -> dict[str, str]:
    """Return the answers that the sender changed. Raise if someone else has since changed one of those."""
    seen: dict[str, str] = {}
    with suppress(ValueError, TypeError):  # Of what cannot be read, nothing was seen.
        seen = dict(json.loads(opened))
    stored = form.answers
    changed = {name: answer for name, answer in answers.items() if name in stored and answer != seen.get(name, "")}
    clashes = [name for name, answer in changed.items() if stored[name] not in (answer, seen.get(name, ""))]
    if clashes:
        knowing = json.dumps(seen | {name: stored[name] for name in clashes})
        reply = Reply(Message("Undo their change, and go on"), {"opened": [knowing]})
        raise OvertakenError([_clash(form, name) for name in clashes], [reply])
    return changed


def _clash(form: Form, name: str) -> Point:
    label = LABELS.get(name) or name.removeprefix("column:")
    value = form.points.get(name)
    if value is None:
        return Point(Message("Since this page was opened, someone has changed “{label}”.", label=label), name)
    said = Message(
        "Since this page was opened, someone has saved {value:,.10g} as “{label}”.", value=value, label=label
    )
    return Point(said, name)


def _point_changes(form: Form, answers: Mapping[str, str]) -> dict[str, float | None]:
    given = {name: _number(name, answers[name]) for name in _POINTS if name in answers}
    for name, value in given.items():
        least, most = (1, 100) if name == "removal_percent" else (0, MOST_TONNES)
        if value is not None and not least <= value <= most:
            raise _refusal(name, Message("must be from {least:,} to {most:,}", least=least, most=most))
    points = form.points | given
    limit_t = points["limit_t"]
    upper_t = points["upper_t"]
    if limit_t is not None and upper_t is not None and limit_t >= upper_t:
        if "limit_t" in given:
            raise _refusal("limit_t", Message("must lie below the upper reference, {value:,.10g} t", value=upper_t))
        raise _refusal("upper_t", Message("must lie above the limit, {value:,.10g} t", value=limit_t))
    if percent := given.get("removal_percent"):
        given["removal_percent"] = round(percent / 100, 10)
    return {f"reference_points.{_POINTS[name]}": value for name, value in given.items()}


def _taken_as(meaning: Meaning | None) -> str:
    if meaning is None or meaning.role == NO_UNIT:
        return ""
    return meaning.spelling.removeprefix(meaning.variable) if meaning.role == CATCH else meaning.spelling


def _column_changes(form: Form, answers: Mapping[str, str]) -> dict[str, Any]:
    renamed = {key_of(theirs): (ours, theirs) for ours, theirs in form.described.columns.items()}
    ignored = {key_of(header): header for header in form.described.ignore}
    for column in form.columns:
        key = key_of(column.header)
        wanted = answers.get(f"column:{column.header}", column.taken_as)
        if wanted != column.taken_as:
            renamed.pop(key, None)
            ignored.pop(key, None)
            if not wanted:
                ignored[key] = column.header
                continue
            known = meaning_of(column.header)
            name = known.variable if known and known.variable else "_".join(words_of(column.header))[:60]
            renamed[key] = (name + wanted if wanted.startswith("_") else wanted, column.header)
    if len(columns := dict(renamed.values())) < len(renamed):
        raise OpilioError(Message("Two columns were given the same meaning."))
    return {"columns": columns or None, "ignore": list(ignored.values()) or None}


def _number(name: str, written: str) -> float | None:
    """The browser has already read it in the user's language."""
    try:
        return float(written) if written else None
    except ValueError:
        raise _refusal(name, Message("is not a number")) from None


def _written(value: float | None) -> str:
    return "" if value is None else f"{value:.10g}"


def _refusal(name: str, cause: str) -> OpilioError:
    return NotStoredError([Point(Message("“{label}” {cause}.", label=LABELS[name], cause=cause), name)])
