"""The most that Opilio reads. Each is far above DFO's whole survey; docs/reference/data.md lists them."""

from services.engines.errors import OpilioError
from services.engines.message import Message

MOST_FILE_BYTES = 200_000_000
MOST_SURVEY_BYTES = 500_000_000
MOST_FILES = 1_000
MOST_ROWS = 3_000_000
MOST_COLUMNS = 500
MOST_CELLS = 100_000_000
MOST_WORKBOOK_CELLS = 5_000_000
MOST_TOWS_A_YEAR = 20_000
MOST_PIXELS = 25_000_000
MOST_VARIABLES = 100
MOST_SPECIES = 5_000
MOST_ZONES = 50
MOST_LANDING_ZONES = 1_000
MOST_CORNERS = 200_000


def require_size(name: str, size: int, most: int) -> None:
    if size > most:
        message = Message(
            "{name} holds {size:,.0f} MB, unpacked, and {most:,.0f} MB is the most.",
            name=name,
            size=-(-size // 1e6),
            most=most / 1e6,
        )
        raise OpilioError(message)


def require_count(name: str, count: int, most: int, things: str) -> None:
    if count > most:
        raise OpilioError(
            Message("{name} has more than {most:,} {things}, which is the most.", name=name, most=most, things=things)
        )
