"""Workbooks, as the text of each sheet.

Calamine reads .xls and .ods. It lays out a whole sheet in memory before a limit can be checked, and one far cell of an
.xlsx would make that billions of cells. So openpyxl, which goes row by row, reads those.
"""

import csv
import io
import posixpath
import warnings
from collections.abc import Iterable
from typing import Any
from zipfile import ZipFile

from services.data.limits import MOST_COLUMNS, MOST_FILE_BYTES, MOST_WORKBOOK_CELLS, require_count, require_size
from services.data.reading.folders import File, open_archive
from services.data.reading.grids import Sheet
from services.engines.errors import OpilioError
from services.engines.message import Message

_SHEET_LIST = "xl/workbook.xml"
_SHEET_PATHS = "xl/_rels/workbook.xml.rels"
_CELL_TAGS = (b"<c ", b"<c>", b"<x:c ")
_BYTES_AT_ONCE = 4_000_000
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_OLD_EXCEL_FROM_1904 = (
    b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"  # The record Date1904, set, and the next one's start.
)


def read_workbook(file: File) -> list[Sheet]:
    """Sheets that are hidden or empty are passed over. A formula gives the value that was saved with it."""
    return _by_calamine(file) if file.suffix in (".xls", ".ods") else _by_openpyxl(file)


def _by_calamine(file: File) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    content = file.read_bytes()
    try:
        if content.startswith(_OLD_EXCEL):
            from_1904 = _OLD_EXCEL_FROM_1904 in content
        else:
            from_1904 = _measure_open_document(file.name, content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        cells = [0]
        sheets = []
        for about in workbook.sheets_metadata:
            if about.visible == SheetVisibleEnum.Visible:
                rows = workbook.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
                text = as_csv(_counted(file.name, (tuple(map(_as_shown, row)) for row in rows), cells))
                sheets.append(Sheet(f"{file.name} [{about.name}]", text, typed=True, from_1904=from_1904))
    except (OpilioError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A damaged binary file can fail in any way, and Rust's panic is no Exception.
        raise OpilioError(Message("{name} cannot be read as a workbook. Save it as CSV.", name=file.name)) from error
    return [sheet for sheet in sheets if sheet.text.strip(', \n"')]


def _as_shown(cell: Any) -> Any:
    """Calamine gives every number as a float, and tow 12 must not become tow 12.0."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell if cell != "" else None


def _measure_open_document(name: str, content: bytes) -> bool:
    """Refuses one whose repeated rows and cells pass the limit, and says whether its days count from 1904."""
    from defusedxml.ElementTree import iterparse

    archive = open_archive(name, io.BytesIO(content))
    if any(member.startswith("xl/") for member in archive.namelist()):
        raise ValueError
    require_size(name, archive.getinfo("content.xml").file_size, MOST_FILE_BYTES)
    from_1904 = False
    earlier_cells = rows = columns = height = width = 0
    row_is_filled = False
    for _, element in iterparse(archive.open("content.xml")):
        kind = element.tag.rpartition("}")[2]
        given = {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
        if kind in ("table-cell", "covered-table-cell"):
            columns += int(given.get("number-columns-repeated", 1))
            if len(element) or any("value" in key or key == "formula" for key in given):
                width, row_is_filled = max(width, columns), True
        elif kind == "table-row":
            rows += int(given.get("number-rows-repeated", 1))
            height = rows if row_is_filled else height
            require_count(name, earlier_cells + height * width, MOST_WORKBOOK_CELLS, Message("cells"))
            columns, row_is_filled = 0, False
            element.clear()
        elif kind == "table":
            earlier_cells += height * width
            rows = height = width = 0
        elif kind == "null-date":
            from_1904 = given.get("date-value", "").startswith("1904")
    return from_1904


def _by_openpyxl(file: File) -> list[Sheet]:
    import openpyxl

    content = io.BytesIO(file.read_bytes())
    archive = open_archive(file.name, content)
    require_size(file.name, sum(member.file_size for member in archive.infolist()), MOST_FILE_BYTES)
    try:
        require_count(file.name, _cells_written(archive), MOST_WORKBOOK_CELLS, Message("cells"))
        with warnings.catch_warnings(action="ignore"):
            workbook = openpyxl.load_workbook(content, read_only=True, data_only=True)
            sheets = []
            cells = [0]
            for sheet in workbook.worksheets:
                sheet.reset_dimensions()  # Programs other than Excel often declare them wrongly.
                if sheet.sheet_state == "visible":
                    text = as_csv(_counted(file.name, sheet.iter_rows(values_only=True), cells))
                    from_1904 = workbook.epoch.year == 1904
                    sheets.append(Sheet(f"{file.name} [{sheet.title}]", text, typed=True, from_1904=from_1904))
    except OpilioError:
        raise
    except Exception as error:  # A damaged binary file can fail in any way.
        raise OpilioError(Message("{name} cannot be read as an Excel workbook.", name=file.name)) from error
    return [sheet for sheet in sheets if sheet.text.strip(', \n"')]


def _cells_written(archive: ZipFile) -> int:
    """Count the cells' tags in the visible sheets, which is many times quicker than to parse them."""
    from defusedxml.ElementTree import fromstring

    if not {_SHEET_LIST, _SHEET_PATHS} <= set(archive.namelist()):
        return 0
    paths = {link.get("Id"): link.get("Target", "") for link in fromstring(archive.read(_SHEET_PATHS))}
    count = 0
    for sheet in fromstring(archive.read(_SHEET_LIST)).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.attrib.items() if key.endswith("}id")), None)
        path = posixpath.join("/xl", paths.pop(link, "")).lstrip("/")
        if sheet.get("state", "visible") == "visible" and path in archive.namelist():
            with archive.open(path) as member:
                while count <= MOST_WORKBOOK_CELLS and (part := member.read(_BYTES_AT_ONCE)):
                    count += sum(map(part.count, _CELL_TAGS))
    return count


def as_csv(rows: Iterable[Iterable[Any]]) -> str:
    """One line a row. Notes to the right of a table must not make their rows longer than its header."""
    kept = [["" if cell is None else " ".join(str(cell).replace("\0", "").split()) for cell in row] for row in rows]
    for row in kept:
        while row and not row[-1]:
            row.pop()
    width = max(map(len, kept), default=0)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(row and row + [""] * (width - len(row)) for row in kept)
    return text.getvalue()


def _counted(name: str, rows: Iterable[tuple[Any, ...]], cells: list[int]) -> Iterable[tuple[Any, ...]]:
    for row in rows:
        cells[0] += len(row) or 1
        require_count(name, cells[0], MOST_WORKBOOK_CELLS, Message("cells"))
        if any(cell is not None for cell in row[MOST_COLUMNS:]):
            require_count(name, len(row), MOST_COLUMNS, Message("columns"))
        yield row[:MOST_COLUMNS]
