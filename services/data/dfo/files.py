"""The files that make a DFO survey."""

import hashlib
import re
from pathlib import Path

from services.engines.errors import OpilioError

POLYGON_FILES = ("scs.kriging.polygons.shp", "scs.kriging.polygons.dbf")
DEPTH_FILE = "kriging.depth.rda"
LANDINGS_FILE = "fishery.statistics.csv"

_YEARLY_FILE = re.compile(r"scs\.(set|bio)\.(\d{4})\.csv")


def fingerprint(folder: Path) -> str:
    """A hash of the names and bytes of every file that the reader uses."""
    digest = hashlib.sha256()
    for path in _files(folder):
        try:
            with path.open("rb") as file:
                digest.update(path.name.encode() + hashlib.file_digest(file, "sha256").digest())
        except OSError as error:
            raise OpilioError(f"{path} cannot be read: {error.strerror}.") from error
    return digest.hexdigest()


def surveyed_years(folder: Path) -> list[int]:
    return sorted({int(match[2]) for path in _files(folder) if (match := _YEARLY_FILE.fullmatch(path.name))})


def _files(folder: Path) -> list[Path]:
    try:
        present = {path.name for path in folder.iterdir()}
    except FileNotFoundError as error:
        raise OpilioError(f"There is no folder {folder}. Give a folder of DFO's survey files, or 'demo'.") from error
    except NotADirectoryError as error:
        raise OpilioError(f"{folder} is a file. Give the folder of DFO's survey files, or 'demo'.") from error
    except OSError as error:
        raise OpilioError(f"{folder} cannot be read: {error.strerror}.") from error
    yearly = sorted(filter(_YEARLY_FILE.fullmatch, present))
    if not yearly:
        raise OpilioError(f"{folder} holds no survey: it has no files named scs.set.YYYY.csv and scs.bio.YYYY.csv.")
    if absent := [name for name in (*POLYGON_FILES, DEPTH_FILE) if name not in present]:
        raise OpilioError(f"{folder} lacks {', '.join(absent)}.")
    return [folder / name for name in (*yearly, *POLYGON_FILES, DEPTH_FILE, LANDINGS_FILE) if name in present]
