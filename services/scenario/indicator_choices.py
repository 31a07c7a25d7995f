"""The choices of the Stock page's indicators, sizes, fishery and habitat."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from services.scenario.marks import OfTheStock, OnlyFor


class IndicatorChoices(BaseModel):
    """What the indicators count as cold water."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    cold_below_c: Annotated[float, OnlyFor("indicators"), OfTheStock()] = Field(
        default=3, ge=-2, le=35, description="The bottom temperature, in °C, below which water counts as cold."
    )
