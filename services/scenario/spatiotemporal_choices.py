"""The choices of the spatiotemporal model. They bear on the advice too, if its biomass comes from that model."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from services.engines.spatiotemporal.choices import FEWEST_VERTICES, USUAL_VERTICES, Family, Fields
from services.scenario.advice_choices import Name
from services.scenario.marks import GoesWith, OfTheStock

MOST_VERTICES = 1500


class SpatiotemporalChoices(BaseModel):
    """`mesh` names an uploaded table, and never a path."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    biomass_from: Literal["kriging", "spatiotemporal"] = Field(
        default="kriging", description="What estimates the biomass that a quota is set against."
    )
    model_from_year: Annotated[int | None, GoesWith("survey", "biomass_from")] = Field(
        default=None, ge=1850, le=2200, description="The first year of the fit that the biomass is taken from."
    )
    family: Family = Field(default="tweedie", description="The spatiotemporal model's law for a tow's catch.")
    fields: Fields = Field(default="iid", description="How each year's field follows from the last.")
    anisotropy: bool = Field(default=False, description="Let the fields' range differ with direction.")
    depth: bool = Field(default=True, description="Take the logarithm of depth, and its square, as covariates.")
    vertices: int = Field(
        default=USUAL_VERTICES, ge=FEWEST_VERTICES, le=MOST_VERTICES, description="The mesh's vertices, at most."
    )
    mesh: Annotated[Name | None, OfTheStock()] = None


MODEL_SETTINGS = ("family", "fields", "anisotropy", "depth", "vertices")
