"""The choices of the Models page and its commands."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from services.data.model_tables.sizes import Sex
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.scenario.advice_choices import Name
from services.scenario.marks import Follows, GoesWith, OfTheStock, OnlyFor

MOST_STRATA = 300
OF_THE_DATA = GoesWith("survey", "topic", "second_survey", "sizes")


class ModelChoices(BaseModel):
    """`second_survey` and `sizes` name uploaded tables, and never paths."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    from_year: Annotated[int | None, OF_THE_DATA] = Field(default=None, ge=1850, le=2200, description="The first year.")
    to_year: Annotated[int | None, OF_THE_DATA] = Field(
        default=None, ge=1850, le=2200, description="The last year. Default: the latest."
    )
    strata: Annotated[int | None, OfTheStock()] = Field(
        default=None, ge=2, le=MOST_STRATA, description="The number of strata. Default: 30, or fewer in a small survey."
    )
    dispersion: Literal["common", "by-survey"] = Field(
        default="common", description="One dispersion between sites, or one for each survey."
    )
    second_survey: Annotated[Name | None, OfTheStock()] = None
    sizes: Annotated[Name | None, OfTheStock()] = None
    mortality_inputs: Annotated[Literal["survey", "published"] | None, GoesWith("survey"), Follows("inputs")] = None
    sex: Sex = Field(default="female", description="The sex to fit.")
    vessel_effect: bool = Field(default=True, description="Let each new vessel catch more or less than the last.")
    yearly_mortality: bool = Field(default=True, description="Let mortality vary from year to year.")
    maturity_growth: bool = Field(default=True, description="Let growth differ at the moult to maturity.")
    fishery: bool = Field(default=True, description="Take the landings out of the mature males of legal width.")
    record: Annotated[bool, OnlyFor("variants"), GoesWith("topic", "sex")] = Field(
        default=False, description="Give the track record of the males' projected recruits, which takes minutes."
    )
    variants: Annotated[bool, OnlyFor("variants"), GoesWith("topic")] = Field(
        default=False, description="Compare the population model's variants by QAIC, or the families by AIC."
    )

    @model_validator(mode="after")
    def _order_years(self) -> Self:
        if self.from_year and self.to_year and self.from_year > self.to_year:
            raise OpilioError(Message("The first year must not come after the last."), choice="from_year")
        return self
