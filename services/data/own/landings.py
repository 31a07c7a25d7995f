"""A user's landings, with any effort."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from services.data.fishery import Fishery, unread_landings
from services.data.own.layouts import Layout, only_table
from services.data.own.stock_file import StockFile
from services.data.reading.landings import fishery_of
from services.data.remarks import Remark, passed_over
from services.engines.errors import OpilioError
from services.engines.message import Message


def read_landings(
    layouts: Sequence[Layout], described: StockFile, zones: Mapping[str, BaseGeometry]
) -> tuple[Fishery, list[Remark]]:
    """Read the table of landings, if there is one. One that cannot be read gives a caution, and the survey opens."""
    try:
        return _read(only_table(layouts), described, zones) if layouts else (Fishery(), [])
    except OpilioError as error:
        remarks = [passed_over(layout.sheet.name, error.message) for layout in layouts]
        return Fishery(cautions=(unread_landings(error.message),)), remarks


def _read(layout: Layout, described: StockFile, zones: Mapping[str, BaseGeometry]) -> tuple[Fishery, list[Remark]]:
    table, meanings = layout.read(("year", "zone", "landings", "effort"), described)
    if not table.has("landings"):
        message = Message(
            "{name}, row {row}: no column gives the landings with their unit. Name it landings_t or landings_kg.",
            name=table.file_name,
            row=str(table.header_row),
        )
        raise OpilioError(message)
    in_traps = re.search("trap|pot|casier", table.headers.get("effort", ""), re.IGNORECASE) is not None
    fishery = fishery_of(table, meanings["landings"].factor, zones)
    return replace(fishery, effort_in_traps=in_traps), table.remarks
