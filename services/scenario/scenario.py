"""The scenario: every choice behind a result. It is a link's query, a command's flags and the source of cache keys."""

from typing import Annotated, Any, Self, get_origin
from urllib.parse import parse_qsl, urlencode

from pydantic import Field, ValidationError, model_validator

from services.language import Language
from services.scenario.advice_choices import AdviceChoices, Inputs, Name
from services.scenario.evaluation_choices import EvaluationChoices
from services.scenario.indicator_choices import IndicatorChoices
from services.scenario.kriging_choices import KrigingChoices
from services.scenario.marks import GoesWith, OfTheStock
from services.scenario.model_choices import ModelChoices
from services.scenario.refusals import refusal
from services.scenario.spatiotemporal_choices import SpatiotemporalChoices

OFFICIAL = "official"
# The choices that make a biomass what it is, in any year and for any variable.
METHOD_CHOICES = (*KrigingChoices.model_fields, "keep_outliers", "exclude")


class Scenario(KrigingChoices, AdviceChoices, ModelChoices, SpatiotemporalChoices, IndicatorChoices, EvaluationChoices):
    """None stands for the survey's own default: its latest year, and its fishable biomass."""

    survey: Name | None = None
    year: Annotated[int | None, GoesWith("survey", "inputs")] = None
    variable: Annotated[Name | None, OfTheStock()] = Field(
        default=None, description="What to estimate. Default: commercial."
    )
    keep_outliers: bool = Field(default=False, description="Keep the stock's known outliers in the variogram.")
    exclude: Annotated[tuple[Name, ...], GoesWith("survey")] = Field(
        default=(),
        max_length=200,
        description="Leave a tow, as TOW or YEAR:TOW, out of the variogram. It stays in kriging. Repeatable.",
    )
    language: Language = Field(default="en", description="The language of messages and reports.")

    @model_validator(mode="before")
    @classmethod
    def _read_official(cls, choices: dict[str, Any]) -> dict[str, Any]:
        """The header offers the official series among the surveys."""
        return choices | {"survey": None, "inputs": OFFICIAL} if choices.get("survey") == OFFICIAL else choices

    @classmethod
    def of(cls, **choices: Any) -> Self:
        """As the constructor, but a bad choice raises our own one-line error."""
        try:
            return cls(**choices)
        except ValidationError as error:
            raise refusal(error) from None

    @classmethod
    def from_query(cls, query: str) -> Self:
        return cls.of(**cls.written_in(query))

    @classmethod
    def written_in(cls, query: str) -> dict[str, Any]:
        """A query's choices, as text. Other names, such as those that mail programs add to links, are ignored."""
        choices: dict[str, Any] = {}
        for name, value in parse_qsl(query.removeprefix("?")):
            if name not in cls.model_fields:
                continue
            if get_origin(cls.model_fields[name].annotation) in (tuple, dict):
                choices.setdefault(name, []).append(value)
            else:
                choices[name] = value
        return choices

    def to_query(self) -> str:
        """Only what differs from the defaults."""
        choices = self.model_dump(mode="json", exclude_defaults=True)
        for name in choices.keys() & {"zone_quota", "zone_share"}:
            choices[name] = [f"{zone}:{tonnes:.10g}" for zone, tonnes in choices[name].items()]
        written = {name: str(value).lower() if isinstance(value, bool) else value for name, value in choices.items()}
        return urlencode(written, doseq=True, safe=":")

    @property
    def inputs_of_mortality(self) -> Inputs:
        return self.mortality_inputs or self.inputs

    def but(self, **changes: Any) -> Self:
        return self.of(**{**self.model_dump(), **changes})

    def departures(self, names: tuple[str, ...] = METHOD_CHOICES) -> dict[str, Any]:
        """Those of the named choices that are not the standard ones."""
        return {name: value for name in names if (value := getattr(self, name)) != Scenario.model_fields[name].default}
