"""What a user may have to say of their files, because the files cannot."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from services.engines.message import Message, joined

STOCK_FILE = "stock.toml"


class Conventions(BaseModel):
    """The [reading] table of stock.toml. None leaves it to the evidence in the file."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    dates: Literal["day-first", "month-first", "year-first"] | None = None
    decimal: Literal["point", "comma"] | None = None
    positions: Literal["decimal", "degrees.minutes"] | None = None
    blank_catch: Literal["missing", "zero"] | None = None


def remedy(setting: str, *options: str) -> Message:
    return Message(
        "Say which in the Data page's form, or in stock.toml under [reading]: {options}",
        options=joined((f'{setting} = "{option}"' for option in options), " / "),
    )
