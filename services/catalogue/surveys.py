"""Opening a survey by the name or path that a user gave."""

import hashlib
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from cachetools import LRUCache

from services.catalogue.stamps import ABSENT, Stamps, short_hash, stamp_of
from services.catalogue.uploads import Upload, Uploads
from services.data.demonstration.simulation import simulate
from services.data.dfo.files import GEOGRAPHY_FILES, LANDINGS_FILE, open_data_files, surveyed_years, used_files
from services.data.limits import MOST_SURVEY_BYTES, require_size
from services.data.reading.folders import File, Folder, checksum, is_readable, open_folder
from services.data.remarks import NOTED, Remark
from services.data.survey import Origin, Survey
from services.engines.errors import OpilioError, require_choice
from services.engines.message import Message
from services.runtime.cache import cache_key, remember
from services.runtime.folders import data_folder

DEMONSTRATION = "demo"
DOWNLOADED = "dfo"
OWN = "own"


def downloaded_folder() -> Path:
    return data_folder() / "dfo"


def uploads() -> Uploads:
    return Uploads(data_folder() / "surveys")


def open_survey(data: str | Path | None = None) -> Survey:
    """`data` is a file, a folder or "demo". Without it: the downloaded survey, or else the demonstration."""
    if data is None:
        data = downloaded_folder() if downloaded_folder().is_dir() else DEMONSTRATION
    if data == DEMONSTRATION:
        return remember(cache_key("demonstration"), lambda: simulate().survey)
    path = Path(data).expanduser()
    origin = Origin(path.absolute(), stamp_of(path))  # Before the reading, so that a change during it shows.
    return replace(open_files(open_folder(path)), origin=origin)


def open_files(folder: Folder, *, keep_hull: bool = False) -> Survey:
    """Read a survey's files, or take it from the cache. `keep_hull` is an upload's.

    DFO's files, in either spelling, borrow the study area, depths and landings that they lack from the download.
    """
    if not surveyed_years(folder):
        folder = folder.unpacked()
    yearly = bool(surveyed_years(folder))
    dfo = yearly or any(open_data_files(folder))
    borrowed = _borrowed(folder, yearly=yearly) if dfo else ()
    folder = replace(folder, files=(*folder.files, *borrowed))
    used = used_files(folder) if yearly else [file for file in folder.files if dfo or is_readable(file, folder)]
    require_size(folder.label, sum(file.size for file in used), MOST_SURVEY_BYTES)
    digest = checksum(used)
    # A user's survey is named after its folder, and lists the files that it passes over.
    named = None if dfo else [Path(folder.label).resolve().name, *(file.name for file in folder.files)]
    key = cache_key("survey", digest, named, keep_hull)
    survey = remember(key, lambda: _read_unchanged(folder, used, digest, keep_hull=keep_hull))
    lent = (Remark(file.name, NOTED, Message("taken from the downloaded survey")) for file in borrowed)
    return replace(survey, remarks=(*survey.remarks, *lent)) if borrowed else survey


def _borrowed(folder: Folder, *, yearly: bool) -> tuple[File, ...]:
    has_zones = not yearly and any(file.suffix in (".geojson", ".shp") for file in folder.files)
    if has_zones or any(map(folder.get, GEOGRAPHY_FILES)) or not downloaded_folder().is_dir():
        return ()
    spare = open_folder(downloaded_folder())
    return tuple(
        file for name in (*GEOGRAPHY_FILES, LANDINGS_FILE) if not folder.get(name) and (file := spare.get(name))
    )


def _read_unchanged(folder: Folder, used: Sequence[File], digest: str, *, keep_hull: bool) -> Survey:
    """Raise if a file changed while it was read, since the survey is about to be kept under the old bytes' checksum."""
    survey = _read(folder, digest, keep_hull=keep_hull)
    if checksum(used) != digest:
        raise OpilioError(Message("The survey's files changed while they were being read. Try again."))
    return survey


def _read(folder: Folder, digest: str, *, keep_hull: bool) -> Survey:
    # The readers bring pandas, which a cached survey never needs.
    from services.data.dfo.folder import read_dfo_folder
    from services.data.dfo.open_data import read_open_data
    from services.data.own.folder import read_own_folder

    if surveyed_years(folder):
        return read_dfo_folder(folder)
    if any(open_data_files(folder)):
        return read_open_data(folder, digest)
    survey = read_own_folder(folder, digest, keep_hull=keep_hull)
    if keep_hull and survey.outline and survey.outline.is_too_wide:
        # The same files may have another area elsewhere, and results are cached by fingerprint.
        return replace(survey, fingerprint=hashlib.sha256(f"{digest} hull".encode()).hexdigest())
    return survey


def open_upload(upload: Upload, path: Path | None = None) -> Survey:
    """Read an upload, or the files at `path` that are about to become its own."""
    return open_files(upload_files(upload, path), keep_hull=upload.keep_hull)


def upload_files(upload: Upload, path: Path | None = None) -> Folder:
    """Under the upload's name, since its path is the server's own business."""
    return replace(open_folder(path or uploads().folder_of(upload)), label=upload.name)


class SurveyShelf:
    """The surveys that a dashboard offers. A link picks one by name, and never by path.

    The default is the `first`, unless that was not `chosen` and DFO's has since been downloaded. A survey whose
    files have changed is read again.
    """

    def __init__(self, first: Survey, *, chosen: bool = True) -> None:
        self._first = first
        self._chosen = chosen
        self._first_name = DEMONSTRATION if first.is_demonstration else DOWNLOADED if first.stock.published else OWN
        self._opened: LRUCache[object, Survey] = LRUCache(8)
        self._other_stocks: set[str] = set()
        self._lock = threading.Lock()
        self._stamps = Stamps()
        self._first_version = (first.origin.stamp, self.download_stamp) if first.origin else None

    @property
    def labels(self) -> dict[str, str]:
        """The default comes first."""
        labels: dict[str, str] = {DOWNLOADED: Message("DFO survey")} if downloaded_folder().is_dir() else {}
        labels |= {self._first_name: self._first.name} | {upload.id: upload.name for upload in uploads().listed()}
        labels[DEMONSTRATION] = Message("Demonstration")
        return {self.default: labels[self.default]} | labels

    @property
    def default(self) -> str:
        return DOWNLOADED if not self._chosen and downloaded_folder().is_dir() else self._first_name

    @property
    def download_stamp(self) -> str:
        """Any other copy of DFO's survey may borrow from the download."""
        return self._stamps.of(downloaded_folder())

    @property
    def other_stocks(self) -> list[str]:
        """The names of the surveys that have been read, and are not of southern Gulf snow crab."""
        with self._lock:
            return sorted(self._other_stocks)

    def versions(self) -> dict[str, str]:
        """Return, for each survey with files, a text that changes when they do. No survey is read for it."""
        versions = {upload.id: short_hash([upload.revision, upload.name]) for upload in uploads().listed()}
        versions[DOWNLOADED] = self.download_stamp
        if self._first.origin:
            versions[self._first_name] = self._stamps.of(self._first.origin.path)
        return versions

    def look_again(self) -> None:
        """Make the next answer rest on the files as they are now, and not as they were a moment ago."""
        self._stamps.forget()

    def get(self, name: str | None) -> Survey:
        name = name or self.default
        survey = self._get(name)
        with self._lock:
            if survey.stock.published:
                self._other_stocks.discard(name)
            else:
                self._other_stocks.add(name)
        return survey

    def _get(self, name: str) -> Survey:
        if name == self._first_name:
            return self._first_as_it_is()
        require_choice(Message("survey"), name, self.labels)
        if name == DEMONSTRATION:
            return open_survey(DEMONSTRATION)
        if name == DOWNLOADED:
            return self._once(self.download_stamp, lambda: open_survey(downloaded_folder()))
        upload = uploads().get(name)
        survey = self._once((upload.revision, self.download_stamp), lambda: open_upload(upload))
        stock = survey.stock if survey.stock.published else replace(survey.stock, name=upload.name)
        return replace(survey, name=upload.name, stock=stock)

    def _first_as_it_is(self) -> Survey:
        if not (origin := self._first.origin):
            return self._first
        stamp = self._stamps.of(origin.path)
        version = (stamp, self.download_stamp)
        if version == self._first_version:
            return self._first
        name = origin.path.resolve().name  # The whole path is the server's own business.
        if stamp == ABSENT:
            raise OpilioError(Message("{name} is no longer there, or cannot be opened.", name=name))
        return self._once(version, lambda: open_files(replace(open_folder(origin.path), label=name)))

    def _once(self, version: object, read: Callable[[], Survey]) -> Survey:
        """Else every request would hash the files again."""
        with self._lock:
            found = self._opened.get(version)
        if found is None:
            found = read()
            with self._lock:
                self._opened[version] = found
        return found
