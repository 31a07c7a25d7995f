"""The manager's choices: what the advice rests on, what it is held against, and the options on the table."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationInfo, field_validator

from services.engines.errors import OpilioError
from services.engines.forecast.posterior import Sampler
from services.engines.message import Message
from services.engines.risk.chances import MOST_RULE_CORNERS
from services.scenario.marks import GoesWith, OfTheStock, OnlyFor

MOST_QUOTA_T = 10_000_000
MOST_OPTIONS = 20
STANDARD_OPTIONS = ("none", "landings", "rule", "level")
NO_OPTIONS = "-"
REFERENCE_CHOICES = ("removal_percent", "limit_t", "upper_t", "rule")
SERIES_CHOICES = ("inputs", "fill_gaps", "without_year")
WHAT_IFS = ("survey_bias_percent", "without_year", "fill_gaps")
QUOTA_CHOICES = ("quota", "zone_quota", "zone_share")
PLAN_QUOTAS = ("quota_1", "quota_2", "quota_3", "quota_4")

# The Quota page follows a quota in the browser. These views alone ask the server about one.
_AT_A_QUOTA = OnlyFor("trust", "rerun", "sensitivity", "comparison")

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)]
Tonnes = Annotated[float, Field(ge=0, le=MOST_QUOTA_T)]
Inputs = Literal["survey", "published", "official"]
Survival = Literal["model", "recent", "learnt"]
Target = Literal["recruits", "residual", "biomass"]


class AdviceChoices(BaseModel):
    """None stands for the stock's own reference points and rule, and for the starting quota."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    inputs: Annotated[Inputs, GoesWith("survey")] = Field(
        default="survey",
        description="Our own kriged series, the one published for 1997 to 2012, or DFO's official series.",
    )
    fill_gaps: bool = Field(default=True, description="Fill the years that our own series lacks with published values.")
    without_year: Annotated[tuple[int, ...], GoesWith("survey", "inputs", "year")] = Field(
        default=(), max_length=20, description="Leave an earlier survey out of the forecast and survival. Repeatable."
    )
    survival: Survival = Field(
        default="model",
        description="The paper's Bayesian model; DFO's mean of the last five years' ratios; or that mean with a "
        "process error learnt from its earlier misses.",
    )
    survey_bias_percent: float = Field(
        default=0, ge=-50, le=100, description="Suppose that the survey reads so many percent above the true stock."
    )
    sampler: Sampler = Field(
        default="fast", description="What fits the forecast: Opilio's own sampler, or PyMC, which checks it slowly."
    )
    removal_percent: Annotated[float | None, OfTheStock()] = Field(
        default=None, ge=1, le=100, description="Another removal reference, in %."
    )
    limit_t: Annotated[float | None, OfTheStock()] = Field(
        default=None, ge=0, le=MOST_QUOTA_T, description="Another limit, in tonnes."
    )
    upper_t: Annotated[float | None, OfTheStock()] = Field(
        default=None, ge=1, le=MOST_QUOTA_T, description="Another upper reference, in tonnes."
    )
    rule: Annotated[tuple[str, ...], OfTheStock()] = Field(
        default=(),
        max_length=MOST_RULE_CORNERS,
        description="A corner of another harvest rule, as TONNES:PERCENT. Repeatable.",
    )
    quota: Annotated[Tonnes | None, _AT_A_QUOTA, OfTheStock()] = None
    zone_quota: Annotated[dict[Name, Tonnes], _AT_A_QUOTA, GoesWith("survey")] = Field(
        default={}, max_length=50, description="Fix a zone's quota, as ZONE:TONNES. Repeatable."
    )
    zone_share: Annotated[dict[Name, Tonnes], _AT_A_QUOTA, GoesWith("survey")] = Field(
        default={},
        max_length=50,
        description="Share the total in these proportions, and not by biomass: ZONE:PARTS for every zone. Repeatable.",
    )
    option: Annotated[
        tuple[Annotated[str, StringConstraints(max_length=100)], ...], OnlyFor("options"), OfTheStock()
    ] = Field(
        default=STANDARD_OPTIONS,
        max_length=MOST_OPTIONS,
        description="A row of the decision table: tonnes, none, landings, rule or level, then :NAME if you wish. "
        "Repeatable.",
    )
    tolerance_percent: Annotated[float, OnlyFor("options")] = Field(
        default=5, ge=1, le=99, description="The chance that the largest quotas accept."
    )
    policy: Annotated[Literal["rule", "rate", "risk", "quotas"], OnlyFor("outlook")] = Field(
        default="rule", description="How later quotas are set."
    )
    rate_percent: Annotated[float, OnlyFor("outlook")] = Field(
        default=30, ge=0, le=100, description="The exploitation rate of the policy 'rate'."
    )
    risk_percent: Annotated[float, OnlyFor("outlook")] = Field(
        default=50, ge=1, le=99, description="The policy 'risk': each year's chance of exceeding the removal reference."
    )
    quota_1: Annotated[Tonnes | None, OnlyFor("outlook"), OfTheStock()] = Field(
        default=None, description="The policy 'quotas': the first year's."
    )
    quota_2: Annotated[Tonnes | None, OnlyFor("outlook"), OfTheStock()] = Field(
        default=None, description="The second year's. Default: as the year before."
    )
    quota_3: Annotated[Tonnes | None, OnlyFor("outlook"), OfTheStock()] = Field(
        default=None, description="The third year's."
    )
    quota_4: Annotated[Tonnes | None, OnlyFor("outlook"), OfTheStock()] = Field(
        default=None, description="The fourth year's."
    )

    @field_validator("zone_quota", "zone_share", mode="before")
    @classmethod
    def _read_pairs(cls, written: Any, field: ValidationInfo) -> Any:
        if isinstance(written, Mapping):
            return written
        if any(":" not in pair for pair in written):
            raise OpilioError(Message("Write a zone's quota as ZONE:TONNES, such as 19:3000."), choice=field.field_name)
        return dict(pair.rsplit(":", 1) for pair in written)

    @field_validator("without_year", mode="before")
    @classmethod
    def _allow_one_year(cls, written: Any) -> Any:
        return [written] if isinstance(written, int | str) else written

    @field_validator("rule")
    @classmethod
    def _check_rule(cls, written: tuple[str, ...]) -> tuple[str, ...]:
        rule_corners(written)
        return written

    @field_validator("option")
    @classmethod
    def _check_options(cls, written: tuple[str, ...]) -> tuple[str, ...]:
        read_options(written)
        return written


def rule_corners(written: tuple[str, ...], choice: str = "rule") -> tuple[tuple[float, float], ...]:
    """Biomass in tonnes, and exploitation rate as a share."""
    corners = []
    for corner in written:
        tonnes, _, percent = corner.partition(":")
        if (biomass := number_within(tonnes, MOST_QUOTA_T)) is None or (rate := number_within(percent, 100)) is None:
            message = Message(
                "Each corner of the rule needs a biomass in tonnes and a rate from 0 to 100%, as 45496:34.6."
            )
            raise OpilioError(message, choice=choice)
        corners.append((biomass, rate / 100))
    if any(later[0] <= earlier[0] for earlier, later in pairwise(corners)):
        raise OpilioError(Message("The biomass must rise from each corner of the rule to the next."), choice=choice)
    return tuple(corners)


def read_options(written: tuple[str, ...]) -> list[tuple[str | float, str]]:
    """Each option's kind or its tonnes, and the name that the user gave it, if any."""
    options: list[tuple[str | float, str]] = []
    for option in written:
        kind, _, name = option.partition(":")
        if kind in STANDARD_OPTIONS:
            options.append((kind, name.strip()))
        elif (tonnes := number_within(kind, MOST_QUOTA_T)) is not None:
            options.append((tonnes, name.strip()))
        elif option != NO_OPTIONS:
            message = Message(
                "The option {option!r} is no quota in tonnes, nor one of: {kinds}.",
                option=kind,
                kinds=", ".join(STANDARD_OPTIONS),
            )
            raise OpilioError(message, choice="option")
    return options


def number_within(text: str, most: float) -> float | None:
    try:
        return float(text) if 0 <= float(text) <= most else None
    except ValueError:
        return None
