"""Taking in a user's files, and listing, replacing and removing those of an upload."""

import io
import os
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import IO

from services.catalogue.questions import NotStoredError, OvertakenError, Point, Reply
from services.catalogue.surveys import open_files, open_upload, upload_files, uploads
from services.catalogue.uploads import Upload, file_name
from services.data.dfo.files import open_data_files, surveyed_years
from services.data.own.columns import CATCH
from services.data.own.contents import Holding, holding_of, sort_out
from services.data.own.layouts import Layout
from services.data.own.stock_file import StockFile, read_stock_file
from services.data.own.zones import redrawn
from services.data.reading.conventions import STOCK_FILE
from services.data.reading.folders import SHAPEFILE_PARTS, File, Folder
from services.data.reading.grids import first_rows
from services.data.reading.text import key_of
from services.engines.errors import OpilioError
from services.engines.message import Message, joined
from services.runtime.cache import cache_key, remember

Files = Sequence[tuple[str, IO[bytes]]]

# Names of files that say nothing of which survey they hold.
_PLAIN_NAME = re.compile(
    r"(tows?|hauls?|traits?|sets?|catch(es)?|captures?|data|donnees|survey|releve|export|download|archive)\d*"
)
_PLAIN_CATCH = ("cpue", "catch", "weight", "density", "biomass", "count")


@dataclass(frozen=True)
class StoredFile:
    """`holds` says what is in it, such as "zones", where Opilio can tell."""

    name: str
    size: int
    holds: tuple[str, ...]


def add_survey(files: Files) -> Upload:
    """Store a new survey, even one that cannot be read yet, so that the form can settle what is unclear."""
    if not files:
        raise OpilioError(Message("No file was sent."))
    paths = sorted(
        (PureWindowsPath(name) for name, _ in files),
        key=lambda path: (path.suffix != ".zip", not any(word in path.stem.lower() for word in ("tow", "haul"))),
    )
    stem = paths[0].stem.strip() or "?"

    def check_and_name(path: Path) -> str:
        folder = unpacked(Upload("", stem, "", ""), path)
        layouts = layouts_of(folder)
        if not (layouts or _is_dfo(folder)):
            open_files(folder)  # It fails, and says what is missing.
        from_tables = _name_in(layouts) if _PLAIN_NAME.fullmatch(key_of(stem)) else None
        return read_stock_file(folder).name or from_tables or stem

    return uploads().add(stem, files, check_and_name)


def files_of(upload: Upload) -> list[StoredFile]:
    """List an upload's files, with those of an archive in its place."""

    def listed() -> list[StoredFile]:
        folder = _as_read(upload_files(upload))
        holdings = _holdings(folder, folder.files)
        return [StoredFile(file.name, file.size, holdings[file.name].kinds) for file in folder.files]

    return remember(cache_key("files of an upload", str(uploads().folder_of(upload))), listed, on_disk=False)


def add_files(
    upload_id: str, files: Files, *, replacing: Collection[str] = (), keep_both: bool = False, seen: str | None = None
) -> None:
    """Add files to an upload, in place of those named in `replacing` and of any with the same name.

    `seen` is the revision that the sender's page showed. A person there is asked what to do with an old file that holds
    the same kind of thing as a new one. A program, which has no page, is asked only about zones that are drawn again.
    """
    if not files:
        raise OpilioError(Message("No file was sent."))
    upload = uploads().get(upload_id)
    old = _as_read(upload_files(upload))
    new = Folder(upload.name, tuple(_as_file(name, content) for name, content in files)).unpacked()
    if not new.files:
        raise OpilioError(Message("No file was sent."))
    going = _with_their_parts(old, [*replacing, *(file.name for file in new.files)])
    if going:
        _require_seen(upload, seen)
    _require_files(old, replacing)
    kept = [file for file in old.files if file.name not in going]
    if not (replacing or keep_both):
        replaced = [file for file in old.files if file.name in going]
        _require_no_rivals(Folder(upload.name, (*kept, *new.files)), kept, new.files, replaced, ask=seen is not None)
    store(upload, [*kept, *new.files])


def remove_file(upload_id: str, name: str, *, seen: str | None = None) -> None:
    """Remove one of the files that `files_of` lists. A shapefile's other parts go with it."""
    upload = uploads().get(upload_id)
    old = _as_read(upload_files(upload))
    _require_files(old, [name])
    _require_seen(upload, seen)
    going = _with_their_parts(old, [name])
    if not (kept := [file for file in old.files if file.name not in going]):
        raise OpilioError(Message("That is the survey's only file. Replace it, or delete the survey."))
    store(upload, kept)


def store(upload: Upload, files: Sequence[File]) -> None:
    """Make these the upload's files. A survey that can be read is never changed into one that cannot."""
    check: Callable[[Upload, Path], object] = unpacked
    with suppress(OpilioError):
        open_upload(upload)
        check = _require_readable
    uploads().amend(upload, ((file.name, io.BytesIO(file.read_bytes())) for file in files), partial(check, upload))


def unpacked(upload: Upload, path: Path | None = None) -> Folder:
    return upload_files(upload, path).unpacked()


def layouts_of(folder: Folder) -> list[Layout]:
    """Return the tables whose columns a user may describe. DFO's files have none, since their columns are fixed."""
    if _is_dfo(folder):
        return []
    contents = sort_out(folder, read_stock_file(folder))
    return [*contents.tows, *contents.catches, *contents.depth, *contents.landings] if contents.tows else []


def _as_read(folder: Folder) -> Folder:
    return folder if surveyed_years(folder) else folder.unpacked()


def _as_file(sent_as: str, content: IO[bytes]) -> File:
    def load(count: int) -> bytes:
        content.seek(0)
        return content.read(count)

    return File(file_name(sent_as), content.seek(0, os.SEEK_END), load)


def _is_dfo(folder: Folder) -> bool:
    return bool(surveyed_years(folder) or any(open_data_files(folder)))


def _name_in(layouts: Sequence[Layout]) -> str | None:
    """Return the survey's name as its first row gives it, or else the name of what it caught."""
    for layout in layouts[:1]:
        named = [
            place for place, header in enumerate(layout.header.names) if key_of(header) in ("survey", "surveyname")
        ]
        row = next(iter(first_rows(layout.sheet, layout.header, 1)), [])
        cells = [row[place] for place in (*named, *layout.places("survey")) if place < len(row)]
        if name := next((cell for cell in cells if any(map(str.isalpha, cell)) and cell != "NA"), None):
            return name[0].upper() + name[1:]
    caught = (one.variable for layout in layouts for one in layout.meanings if one and one.role == CATCH)
    return next((name.replace("_", " ").capitalize() for name in caught if name and name not in _PLAIN_CATCH), None)


def _with_their_parts(folder: Folder, names: Collection[str]) -> set[str]:
    """Return the folder's files of these names, in any case, with the other parts of any shapefile among them."""
    named = [file for name in names if (file := folder.get(name))]
    shapefiles = {file.stem for file in named if file.suffix == ".shp"}
    parts = [file for file in folder.files if file.stem in shapefiles and file.suffix in SHAPEFILE_PARTS]
    return {file.name for file in (*named, *parts)}


def _holdings(folder: Folder, files: Sequence[File]) -> dict[str, Holding]:
    if _is_dfo(folder):
        return {file.name: Holding() for file in files}
    described = StockFile()
    with suppress(OpilioError):  # The list is how a user removes a stock.toml that cannot be read.
        described = read_stock_file(folder)
    settings = Holding((Message("settings"),))
    return {
        file.name: settings if file.name.lower() == STOCK_FILE else holding_of(file, folder, described)
        for file in files
    }


def _require_files(folder: Folder, names: Collection[str]) -> None:
    if absent := [name[:200] for name in names if not folder.get(name)]:
        raise OpilioError(Message("This survey has no file {name}. Someone may have removed it.", name=absent[0]))


def _require_seen(upload: Upload, seen: str | None) -> None:
    if seen not in (None, upload.revision):
        said = Message("Someone has changed this survey since this page was opened, and this may undo their change.")
        raise OvertakenError([Point(said)], [Reply(Message("Go on anyway"), {"revision": [upload.revision]})])


def _require_no_rivals(
    folder: Folder, kept: Sequence[File], new: Sequence[File], replaced: Sequence[File], *, ask: bool
) -> None:
    """Raise if a new file may be meant to correct an old one of another name, with which it would be read."""
    holdings = _holdings(folder, folder.files)
    corrections = {file.name.lower() for file in replaced}
    additions = [file for file in new if file.name.lower() not in corrections]
    pairs = list(_rivals(kept, additions, holdings, ask=ask))
    if not pairs:
        return
    points = [
        Point(
            Message(
                "{new} holds {kinds}, and so does {old}. Does it replace that file, or add to it?",
                new=name,
                kinds=joined(holdings[name].kinds),
                old=joined(old for other, old in pairs if other == name),
            )
        )
        for name in dict(pairs)
    ]
    replies = [Reply(Message("Keep both"), {"keep": ["both"]})]
    one_each = len(dict(pairs)) == len(pairs)
    if one_each and all(set(holdings[old].kinds) <= set(holdings[name].kinds) for name, old in pairs):
        olds = list(dict.fromkeys(old for _, old in pairs))
        replies.insert(0, Reply(Message("Replace {name}", name=joined(olds)), {"replaces": olds}))
    else:
        points.append(Point(Message("To replace one file, use “Replace” beside its name.")))
    raise NotStoredError(points, replies)


def _rivals(
    kept: Sequence[File], new: Sequence[File], holdings: dict[str, Holding], *, ask: bool
) -> Iterator[tuple[str, str]]:
    for file in new:
        ours = holdings[file.name]
        for old in kept:
            theirs = holdings[old.name]
            if set(ours.kinds) & set(theirs.kinds) and (ask or redrawn(theirs.polygons | ours.polygons)):
                yield file.name, old.name


def _require_readable(upload: Upload, path: Path) -> None:
    try:
        open_upload(upload, path)
    except OpilioError as error:
        raise OpilioError(Message("Nothing was changed. {why}", why=error.message)) from error
