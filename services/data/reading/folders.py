"""A file, a folder or a zip archive, as named files. Archives are read in memory, so they can write nowhere."""

import hashlib
import io
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import IO

from services.data.limits import MOST_FILE_BYTES, MOST_FILES, MOST_SURVEY_BYTES, require_count, require_size
from services.engines.errors import OpilioError
from services.engines.message import Message

TEXT = (".csv", ".tsv", ".txt", ".dat", ".xyz", "")
WORKBOOKS = (".xlsx", ".xlsm")
SHAPES = (".geojson", ".json", ".shp")

R_DATA = (".rda", ".rdata", ".rds")
RASTERS = (".tif", ".tiff")
# These serve only for what no file of the kinds above holds, since users often keep a file beside its plainer copy.
SECOND_CHOICES = (".xls", ".ods", ".gpkg", ".parquet", ".tab", *R_DATA, *RASTERS)
SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")
COMPANIONS = (*SHAPEFILE_PARTS, ".toml")
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # Python unpacks the others without a bound.


@dataclass(frozen=True)
class File:
    """`load` gives at most so many of its first bytes. Only a file on disk has the time at which it was modified."""

    name: str
    size: int
    load: Callable[[int], bytes]
    modified_ns: int = 0

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem.lower()

    def read_bytes(self) -> bytes:
        require_size(self.name, self.size, MOST_FILE_BYTES)
        return self.load(self.size)


@dataclass(frozen=True)
class Folder:
    """`label` is what messages call it."""

    label: str
    files: tuple[File, ...]

    def get(self, name: str) -> File | None:
        return next((file for file in self.files if file.name.lower() == name.lower()), None)

    def __getitem__(self, name: str) -> File:
        if found := self.get(name):
            return found
        raise OpilioError(Message("{folder} lacks {names}.", folder=self.label, names=name))

    def unpacked(self) -> "Folder":
        """With each archive's files in its place, and those of archives within it. A loose file beats a packed one."""
        files = self.files
        for _ in range(2):
            opened: list[File] = []
            loose = {file.name.lower() for file in files}
            for file in files:
                opened += (
                    (one for one in _members(file) if one.name.lower() not in loose)
                    if file.suffix == ".zip"
                    else [file]
                )
                require_count(self.label, len(opened), MOST_FILES, Message("files"))
                require_size(self.label, sum(one.size for one in opened), MOST_SURVEY_BYTES)
            files = tuple(opened)
        names = [file.name.lower() for file in files]
        if twice := next((file for file in files if names.count(file.name.lower()) > 1), None):
            raise OpilioError(
                Message("{folder} holds two files named {name}. Keep one.", folder=self.label, name=twice.name)
            )
        return Folder(self.label, tuple(sorted(files, key=lambda file: file.name)))


def open_folder(place: Path | Folder) -> Folder:
    """The files directly in a folder, or one file alone."""
    if isinstance(place, Folder):
        return place
    try:
        paths = sorted(place.iterdir()) if place.is_dir() else [place]
        shown = [path for path in paths if path == place or (path.is_file() and not _is_hidden(path.name))]
        return Folder(str(place), tuple(map(as_file, shown)))
    except OSError as error:
        raise _unreadable(place, error) from error


def as_file(path: Path | File) -> File:
    if isinstance(path, File):
        return path
    try:
        found = path.stat()
        return File(path.name, found.st_size, partial(_from_disk, path), found.st_mtime_ns)
    except OSError as error:
        raise _unreadable(path, error) from error


def is_readable(file: File, folder: Folder) -> bool:
    """Where no file has a table's ending, one with any other may be the table."""
    if file.suffix in (*TEXT, *WORKBOOKS, *SHAPES, *SECOND_CHOICES, *COMPANIONS):
        return True
    return file.size <= MOST_FILE_BYTES and not any(one.suffix in (*TEXT, *WORKBOOKS) for one in folder.files)


def checksum(files: Iterable[File]) -> str:
    """A hash of their names and bytes."""
    digest = hashlib.sha256()
    for file in files:
        digest.update(file.name.encode(errors="replace") + hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()


def open_archive(name: str, content: IO[bytes]) -> zipfile.ZipFile:
    """Only if all of it is within the limits. Python never unpacks more than a member declares."""
    try:
        archive = zipfile.ZipFile(content)
    except Exception as error:  # A damaged binary file can fail in any way.
        raise _damaged(name) from error
    members = archive.infolist()
    require_count(name, len(members), 2 * MOST_FILES, Message("files"))
    require_size(name, sum(member.file_size for member in members), MOST_SURVEY_BYTES)
    if any(member.compress_type not in _BOUNDED_METHODS or member.flag_bits & 1 for member in members):
        raise OpilioError(Message("{name} has a password or an unusual compression. Make a plain zip.", name=name))
    return archive


def _members(file: File) -> Iterator[File]:
    archive = open_archive(file.name, io.BytesIO(file.read_bytes()))
    for member in archive.infolist():
        path = PureWindowsPath(member.filename)  # It splits at either kind of slash.
        if path.anchor or ".." in path.parts:
            message = Message(
                "{name} names a place outside itself, {path!r}. Make the zip again.",
                name=file.name,
                path=member.filename[:80],
            )
            raise OpilioError(message)
        if path.name and not member.filename.endswith(("/", "\\")) and not any(map(_is_hidden, path.parts)):
            yield File(path.name, member.file_size, partial(_from_archive, file.name, archive, member))


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$", "__MACOSX"))


def _from_disk(path: Path, count: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise _unreadable(path, error) from error


def _from_archive(name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo, count: int) -> bytes:
    try:
        with archive.open(member) as file:
            return file.read(count)
    except Exception as error:  # As above.
        raise _damaged(name) from error


def _damaged(name: str) -> OpilioError:
    return OpilioError(Message("{name} is damaged, or is not what its name says.", name=name))


def _unreadable(path: Path, error: OSError) -> OpilioError:
    if isinstance(error, FileNotFoundError):
        return OpilioError(Message("There is no folder or file {path}. Give a survey's, or 'demo'.", path=str(path)))
    return OpilioError(Message("{path} cannot be read: {cause}.", path=str(path), cause=error.strerror))
