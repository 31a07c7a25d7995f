"""`fishery.statistics.csv`: landings and trap hauls by year and zone."""

from services.data.fishery import Fishery, unread_landings
from services.data.reading.folders import File
from services.data.reading.landings import fishery_of
from services.data.reading.tables import read_table
from services.data.reading.text import key_of
from services.data.remarks import Remark, passed_over
from services.engines.errors import OpilioError

_RENAMED = {"traphauls": "effort", "effort": ""}


def read_fishery(file: File, remarks: list[Remark]) -> Fishery:
    """Read the landings, or give a caution if they cannot be read. What was done with the rows goes to `remarks`."""
    try:
        table = read_table(
            file,
            ("year", "zone", "landings", "effort"),
            text_columns=("zone",),
            name_of=lambda header: _RENAMED.get(key_of(header), header),
        )
        table.require("zone")
        fishery = fishery_of(table)
    except OpilioError as error:
        remarks.append(passed_over(file.name, error.message))
        return Fishery(cautions=(unread_landings(error.message),))
    remarks.extend(table.remarks)
    return fishery
