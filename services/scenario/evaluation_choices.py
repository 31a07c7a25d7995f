"""The choices of a test of harvest rules: the procedures, the doubts about the stock, and the objectives."""

from typing import Annotated, Any, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, field_validator

from services.engines.errors import OpilioError
from services.engines.evaluation.operating_models import ModelName
from services.engines.message import Message
from services.engines.risk.chances import MOST_RULE_CORNERS
from services.scenario.advice_choices import Tonnes, rule_corners
from services.scenario.marks import Follows, GoesWith, OfTheStock, OnlyFor
from services.scenario.procedures import read_procedure

MOST_PROCEDURES = 12
MOST_YEARS = 100
FIRST_YEARS = 5
ASSUMPTIONS = (
    "years",
    "operating_model",
    "survey_high_percent",
    "poor_run_years",
    "overrun_percent",
    "feedback_below_t",
    "feedback_lag_years",
)
OBJECTIVES = ("least_catch_t", "most_limit_percent", "most_upper_percent", "most_change_percent")
OWN_UNLISTED = "-own"  # Among the procedures, it keeps the user's rule out of the table though it has corners.

Period = Literal["all", "first", "later"]
Written = Annotated[str, StringConstraints(max_length=140)]

_HERE = OnlyFor("evaluation")


class EvaluationChoices(BaseModel):
    """No `procedure` stands for a standard set. `chosen` is the one in focus, and `shown_model` the table's."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    procedure: Annotated[tuple[Written, ...], _HERE, OfTheStock()] = Field(
        default=(),
        description="none, rule, own, rate:PERCENT or catch:TONNES, then any of ,scale:PERCENT ,cap:PERCENT "
        ",floor:TONNES ,perfect and ,name:TEXT. Repeatable. Default: a standard set.",
    )
    own_rule: Annotated[tuple[str, ...], _HERE, OfTheStock(), Follows("rule")] = Field(
        default=(),
        max_length=MOST_RULE_CORNERS,
        description="A corner of the procedure 'own', as TONNES:PERCENT. Repeatable.",
    )
    years: Annotated[int, _HERE] = Field(default=30, ge=1, le=MOST_YEARS, description="The seasons to simulate.")
    period: Annotated[Period, _HERE] = Field(
        default="all", description="The years that are measured: all, the first five, or the later ones."
    )
    operating_model: Annotated[tuple[ModelName, ...], _HERE] = Field(
        default=get_args(ModelName),
        min_length=1,
        max_length=len(get_args(ModelName)),
        description="An operating model to use. Repeatable. Default: all six.",
    )
    survey_high_percent: Annotated[float, _HERE] = Field(
        default=15, ge=0, le=100, description="'survey-high': how far the survey reads above the stock, in %."
    )
    poor_run_years: Annotated[int, _HERE] = Field(
        default=5, ge=1, le=30, description="'low-recruitment' and 'low-survival': the length of the poorest run."
    )
    overrun_percent: Annotated[float, _HERE] = Field(
        default=10, ge=0, le=200, description="'overrun': the deaths beyond the catch, in % of it."
    )
    feedback_below_t: Annotated[Tonnes | None, _HERE, OfTheStock()] = Field(
        default=None, description="'stock-recruit': the residual below which recruits fall. Default: the limit."
    )
    feedback_lag_years: Annotated[int, _HERE, OfTheStock()] = Field(
        default=9, ge=1, le=30, description="'stock-recruit': the years from a low residual to its poor recruits."
    )
    most_limit_percent: Annotated[float, _HERE] = Field(
        default=5, ge=0.1, le=99, description="The objective for the yearly chance of the limit, in %."
    )
    most_upper_percent: Annotated[float, _HERE] = Field(
        default=50, ge=0.1, le=99, description="The objective for the yearly chance of being below the upper reference."
    )
    least_catch_t: Annotated[Tonnes | None, _HERE, OfTheStock()] = Field(
        default=None, description="The objective for the mean catch."
    )
    most_change_percent: Annotated[float | None, _HERE] = Field(
        default=None, ge=0, le=1000, description="The objective for the catch's mean yearly change, in %."
    )
    chosen: Annotated[Written | None, _HERE, GoesWith("own_rule", "survey")] = Field(
        default=None, description="The procedure that the report speaks of. Default: your own rule, or the stock's."
    )
    shown_model: Annotated[ModelName, _HERE] = Field(
        default="base", description="The operating model of the report's table."
    )

    @field_validator("procedure", "operating_model", mode="before")
    @classmethod
    def _allow_one(cls, written: Any) -> Any:
        return [written] if isinstance(written, str) else written

    @field_validator("procedure")
    @classmethod
    def _check_procedures(cls, written: tuple[str, ...]) -> tuple[str, ...]:
        texts = [text for text in written if text != OWN_UNLISTED]
        if len(texts) > MOST_PROCEDURES:
            too_often = Message("Give {name} at most {most} times.", name="procedure", most=MOST_PROCEDURES)
            raise OpilioError(too_often, choice="procedure")
        for text in texts:
            read_procedure(text)
        return written

    @field_validator("own_rule")
    @classmethod
    def _check_own_rule(cls, written: tuple[str, ...]) -> tuple[str, ...]:
        rule_corners(written, "own_rule")
        return written
