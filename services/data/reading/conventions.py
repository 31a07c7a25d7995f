"""What a user may have to say of their files, because the files cannot."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from services.engines.message import Message, joined

STOCK_FILE = "stock.toml"
SWEPT_KM2 = (1e-8, 10)  # The least and most that a tow can sweep.


class Conventions(BaseModel):
    """The [reading] table of stock.toml. None leaves it to the evidence in the file.

    `survey`, `season` and `gear` each name the one to read where the files hold several, or are "all" to pool them.
    `landings` that are confirmed are used however far they lie from the stock or from other years.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True, str_max_length=120)

    dates: Literal["day-first", "month-first", "year-first"] | None = None
    decimal: Literal["point", "comma"] | None = None
    positions: Literal["decimal", "degrees.minutes"] | None = None
    blank_catch: Literal["missing", "zero"] | None = None
    projection: str | None = None
    swept_width: Literal["wings", "doors"] | None = None
    swept_gaps: Literal["fill", "leave-out"] | None = None
    standard_tow_km2: float | None = Field(default=None, ge=SWEPT_KM2[0], le=SWEPT_KM2[1])
    survey: str | None = None
    season: str | None = None
    gear: str | None = None
    landings: Literal["confirmed"] | None = None


def remedy(setting: str, *options: str) -> Message:
    return Message(
        "Say which in the Data page's form, or in stock.toml under [reading]: {options}",
        options=joined((f'{setting} = "{option}"' for option in options), " / "),
    )


def projection_remedy() -> Message:
    return Message(
        "If it is in a map projection, name that in the Data page's form, or in stock.toml under [reading], as "
        "{example}",
        example='projection = "UTM 31N"',
    )
