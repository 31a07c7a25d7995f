"""What a page has open, which is part of its link and of no result.

`Scenario` has none of these fields, so nothing that takes a scenario can rest on them.
"""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from services.scenario.advice_choices import Name, Target
from services.scenario.marks import MODEL_VIEWS, GoesWith, OfTheStock, OnlyFor
from services.scenario.model_choices import OF_THE_DATA
from services.scenario.scenario import Scenario

MOST_PINS = 3

Layer = Literal["risk", "density", "chance", "se"]
Maturity = Literal["all", "immature", "mature"]


class PageState(BaseModel):
    """The layers, folds, charts and jobs that are open. `indicator` names the one whose full chart is shown."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    layer: Annotated[Layer, OnlyFor("map")] = "risk"
    threshold: Annotated[float | None, OnlyFor("map"), OfTheStock()] = Field(default=None, gt=0, le=1e9)
    band: Annotated[bool, OnlyFor("advice")] = False
    reasons: Annotated[bool, OnlyFor("trust")] = False
    track: Annotated[bool, OnlyFor("record")] = False
    record_of: Annotated[Target, OnlyFor("record")] = "recruits"
    rerun: Annotated[bool, OnlyFor("rerun")] = False
    stopped: Annotated[bool, OnlyFor("record", "rerun", "sensitivity", *MODEL_VIEWS)] = False
    pin: Annotated[
        tuple[Annotated[str, StringConstraints(max_length=20_000)], ...], OnlyFor("comparison"), GoesWith("survey")
    ] = Field(default=(), max_length=MOST_PINS, description="The queries of scenarios to compare.")
    indicator: Annotated[Name | None, OnlyFor("indicators"), GoesWith("survey", "year")] = None
    fishery_zone: Annotated[Name | None, OnlyFor("indicators"), GoesWith("survey")] = None
    maturity: Annotated[Maturity, OnlyFor("indicators")] = "all"
    map_year: Annotated[int | None, OnlyFor("model-map"), OF_THE_DATA] = None
    model_layer: Annotated[Literal["density", "error"], OnlyFor("model-map")] = "density"
    show_mesh: Annotated[bool, OnlyFor("model-map")] = False


class Link(Scenario, PageState):
    """All that a page's address holds: a scenario, and what the page has open."""
