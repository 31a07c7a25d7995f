"""Which of a user's files holds what, by its name and its header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from services.data.fishery import unread_landings
from services.data.own.columns import CATCH, NO_UNIT, meaning_of
from services.data.own.layouts import SPECIES_ROLES, Layout, layout_of
from services.data.own.sheets import open_file
from services.data.own.stock_file import StockFile, fault
from services.data.reading.features import Feature
from services.data.reading.folders import COMPANIONS, SECOND_CHOICES, SHAPES, TEXT, WORKBOOKS, File, Folder, is_readable
from services.data.reading.text import key_of
from services.data.remarks import Remark, passed_over
from services.engines.errors import OpilioError
from services.engines.message import Message

_NAMED = {
    "tows": re.compile("tows?|traits?|hauls?"),
    "depth": re.compile("depths?|profondeurs?|bathy"),
    "landings": re.compile("landings?|debarquements?"),
}
_NAMED_AS_STRATA = re.compile(r"(^|[\[/])strat(a|um|es?)(_areas?)?[.\]]", re.IGNORECASE)
_ROLES = {
    "tows": Message("tows"),
    "catches": Message("catches"),
    "species": Message("species' names"),
    "strata": Message("strata"),
    "depth": Message("depths"),
    "landings": Message("landings"),
}
_FEWEST_KNOWN_COLUMNS = 3  # In a file whose ending does not say that it is a table.


@dataclass
class Contents:
    """`catches` are tables without positions, whose rows belong to the hauls in `tows`."""

    tows: list[Layout] = field(default_factory=list)
    catches: list[Layout] = field(default_factory=list)
    species: list[Layout] = field(default_factory=list)
    strata: list[Layout] = field(default_factory=list)
    depth: list[Layout] = field(default_factory=list)
    landings: list[Layout] = field(default_factory=list)
    polygons: dict[str, list[Feature]] = field(default_factory=dict)
    remarks: list[Remark] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    @property
    def tables(self) -> list[Layout]:
        return [layout for role in _ROLES for layout in getattr(self, role)]

    def pass_over(self, name: str, why: str) -> None:
        self.remarks.append(passed_over(name, why))

    def pass_over_landings(self, name: str, why: str) -> None:
        self.pass_over(name, why)
        self.cautions.append(unread_landings(why))


@dataclass(frozen=True)
class Holding:
    """What one file holds, whether or not the survey uses it. `kinds` are words such as "tows" and "zones"."""

    kinds: tuple[str, ...] = ()
    polygons: dict[str, list[Feature]] = field(default_factory=dict)


def holding_of(file: File, folder: Folder, described: StockFile) -> Holding:
    alone = Contents()
    try:
        layouts = [] if file.suffix in COMPANIONS else _open([file], folder, described, alone)
    except OpilioError:
        return Holding()
    kinds = [Message("zones")] if alone.polygons else []
    for layout in layouts:
        apparent = "catches" if layout.agency and layout.has(CATCH) else _apparent_role(layout)
        if role := _named_role(layout.sheet.name) or apparent:
            kinds.append(_ROLES[role])
    return Holding(tuple(dict.fromkeys(kinds)), alone.polygons)


def sort_out(folder: Folder, described: StockFile) -> Contents:
    contents = Contents()
    first = [file for file in folder.files if file.suffix in (*TEXT, *WORKBOOKS, *SHAPES)]
    unknown = _place(_open(first, folder, described, contents), contents)
    others = [file for file in folder.files if file not in first and file.suffix not in COMPANIONS]
    unknown += _place(_open(others, folder, described, contents), contents)

    if not contents.tows and (likely := unknown + contents.catches):  # So that the message can say what it lacks.
        contents.tows.append(max(likely, key=lambda layout: sum(map(bool, layout.meanings))))
        contents.catches = []
    _part_hauls_from_catches(contents)
    if all(layout.has(CATCH) for layout in contents.tows):
        unknown += contents.catches
        contents.catches = []
    for layout in unknown:
        if not any(layout is taken for taken in contents.tows):
            contents.pass_over(layout.sheet.name, Message("it is not the table of tows, depths or landings"))
            if not contents.strata and _NAMED_AS_STRATA.search(layout.sheet.name):
                caution = Message(
                    "{name} is not used as strata, since it lacks columns known as stratum and area_km2.",
                    name=layout.sheet.name,
                )
                contents.cautions.append(caution)
    return contents


def require_mapped_columns(contents: Contents, described: StockFile) -> None:
    present = {key_of(name) for layout in contents.tables for name in layout.header.names}
    for ours, theirs in described.columns.items():
        if not (meaning := meaning_of(ours)) or meaning.role == NO_UNIT:
            raise fault(
                Message("under [columns], {ours!r} is no column that Opilio knows, or lacks its unit", ours=ours)
            )
        if key_of(theirs) not in present:
            raise fault(Message("under [columns], no table has the column {theirs!r}", theirs=theirs))


def _open(files: Sequence[File], folder: Folder, described: StockFile, contents: Contents) -> list[Layout]:
    """Their tables. Their polygons go to `contents`, unless it has some already."""
    has_polygons = bool(contents.polygons)
    layouts = []
    for file in files:
        if not is_readable(file, folder):
            contents.pass_over(file.name, Message("Opilio reads no such files"))
            continue
        is_guess = file.suffix not in (*TEXT, *WORKBOOKS, *SHAPES, *SECOND_CHOICES)
        try:
            opened = open_file(file, folder, described.reading.projection)
        except OpilioError as error:
            if _named_role(file.name) == "landings":
                contents.pass_over_landings(file.name, error.message)
                continue
            if file.suffix in (".csv", *WORKBOOKS, *SHAPES) or (len(folder.files) == 1 and not is_guess):
                raise
            if file.suffix in SECOND_CHOICES and not contents.tows:
                raise
            contents.pass_over(file.name, error.message)
            if file.suffix in SECOND_CHOICES:
                lost = Message("The totals are made without this file, and may differ for it. {why}", why=error.message)
                contents.cautions.append(lost)
            continue
        for name, features in opened.polygons.items():
            if has_polygons:
                contents.pass_over(name, Message("another file holds the zones"))
            else:
                contents.polygons[name] = features
        for sheet in opened.sheets:
            try:
                layout = layout_of(sheet, described)
            except OpilioError as error:
                if _named_role(sheet.name) == "landings":
                    contents.pass_over_landings(sheet.name, error.message)
                    continue
                if not is_guess and (_named_role(sheet.name) or (len(folder.files) == 1 and not sheet.typed)):
                    raise
                contents.pass_over(sheet.name, error.message)
                continue
            if is_guess and sum(one.role != NO_UNIT for one in layout.meanings if one) < _FEWEST_KNOWN_COLUMNS:
                contents.pass_over(file.name, Message("Opilio reads no such files"))
            else:
                layouts.append(layout)
    return layouts


def _place(layouts: Sequence[Layout], contents: Contents) -> list[Layout]:
    """Gives back those without a place. Where some tables are named for a role, no other table is taken for it."""
    filled = {role for role in _ROLES if getattr(contents, role)}
    named = {_named_role(layout.sheet.name) for layout in layouts}
    unknown = []
    for layout in layouts:
        role = _named_role(layout.sheet.name)
        if role is None and (role := _apparent_role(layout)) in named:
            role = "catches" if role == "tows" and layout.agency and layout.has(CATCH) else None
        if role and role not in filled:
            getattr(contents, role).append(layout)
        else:
            unknown.append(layout)
    return unknown


def _part_hauls_from_catches(contents: Contents) -> None:
    """An agency's table of catches may repeat its hauls' positions, and so look like a table of tows."""
    if all(layout.agency for layout in contents.tows) and not all(layout.has(CATCH) for layout in contents.tows):
        contents.catches += [layout for layout in contents.tows if layout.has(CATCH)]
        contents.tows = [layout for layout in contents.tows if not layout.has(CATCH)]


def _named_role(written: str) -> str | None:
    """By a sheet's own name, or its file's."""
    name = written.rpartition("[")[2] if written.endswith("]") else written.rpartition(".")[0]
    return next(
        (
            role
            for role, start in _NAMED.items()
            if re.fullmatch(rf"({start.pattern})(grid|metry|metrie|m|\d*)", key_of(name))
        ),
        None,
    )


def _apparent_role(layout: Layout) -> str | None:
    timed = layout.has("year", "date")
    if layout.has("longitude") and layout.has("latitude"):
        return "tows" if timed or layout.has(CATCH) else "depth" if layout.has("depth") else None
    if timed and any(meaning and meaning.spelling.startswith("landings") for meaning in layout.meanings):
        return "landings"
    if layout.has(CATCH) or (layout.has(*SPECIES_ROLES) and layout.has(NO_UNIT)):
        return "catches"
    if all(map(layout.has, SPECIES_ROLES)) and not timed:
        return "species"
    return "strata" if layout.has("stratum") and layout.has("swept_area") and not timed else None
