"""The files that make a DFO survey."""

import re
from pathlib import Path

from services.data.reading.conventions import STOCK_FILE
from services.data.reading.folders import File, Folder, checksum, open_folder
from services.data.reading.text import decode, key_of

POLYGON_FILES = ("scs.kriging.polygons.shp", "scs.kriging.polygons.dbf")
DEPTH_FILE = "kriging.depth.rda"
LANDINGS_FILE = "fishery.statistics.csv"
STRATUM_FILES = ("survey.stratum.polygons.shp", "survey.stratum.polygons.dbf")
VESSELS_FILE = "survey.csv"
GEOGRAPHY_FILES = (*POLYGON_FILES, DEPTH_FILE)

_YEARLY_FILE = re.compile(r"scs\.(set|bio)\.(\d{4})\.csv", re.IGNORECASE)
_HEAD_BYTES = 8000


def fingerprint(folder: Path | Folder) -> str:
    """A hash of the names and bytes of every file that the reader uses."""
    return checksum(used_files(open_folder(folder)))


def used_files(folder: Folder) -> list[File]:
    yearly = [file for file in folder.files if _YEARLY_FILE.fullmatch(file.name)]
    return [
        *yearly,
        *filter(None, map(folder.get, (*GEOGRAPHY_FILES, LANDINGS_FILE, *STRATUM_FILES, VESSELS_FILE, STOCK_FILE))),
    ]


def surveyed_years(folder: Path | Folder) -> list[int]:
    return sorted({int(match[2]) for file in open_folder(folder).files if (match := _YEARLY_FILE.fullmatch(file.name))})


def open_data_files(folder: Folder) -> tuple[list[File], list[File]]:
    """The tow files and the crab files in DFO's open-data spelling, known by their bilingual headers."""
    heads = [
        (file, decode(file.load(_HEAD_BYTES)).split("\n"))
        for file in folder.files
        if file.suffix in (".csv", ".txt", ".tsv")
    ]
    headers = [(file, key) for file, lines in heads for key in map(key_of, lines) if "setnumbernum" in key]
    return [file for file, key in headers if "sweptarea" in key], [
        file for file, key in headers if "carapacewidth" in key
    ]
