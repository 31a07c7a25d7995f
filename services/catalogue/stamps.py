"""Telling cheaply whether files have changed, by their names, sizes and times and without reading them."""

import hashlib
import threading
import time
from pathlib import Path

from services.data.dfo.files import surveyed_years, used_files
from services.data.reading.folders import is_readable, open_folder
from services.engines.errors import OpilioError

ABSENT = "absent"

_TRUSTED_S = 0.5


def stamp_of(place: Path) -> str:
    """Return a stamp of a file, or of those in a folder that a reader may use."""
    try:
        folder = open_folder(place)
    except OpilioError:
        return ABSENT
    readable = [file for file in folder.files if file.suffix == ".zip" or is_readable(file, folder)]
    files = used_files(folder) if surveyed_years(folder) else readable
    return short_hash([(file.name, file.size, file.modified_ns) for file in files])


def short_hash(plain_values: object) -> str:
    return hashlib.sha256(ascii(plain_values).encode()).hexdigest()[:16]


class Stamps:
    """Stamps that are at most half a second old, so that a crowd's requests do not each list the same folder."""

    def __init__(self) -> None:
        self._taken: dict[Path, tuple[float, str]] = {}
        self._lock = threading.Lock()

    def of(self, place: Path) -> str:
        with self._lock:
            when, stamp = self._taken.get(place, (0, ""))
            if not stamp or time.monotonic() - when > _TRUSTED_S:
                stamp = stamp_of(place)
                self._taken[place] = time.monotonic(), stamp
            return stamp

    def forget(self) -> None:
        with self._lock:
            self._taken.clear()
