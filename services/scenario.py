"""The scenario: every choice behind a result. It is a link's query, a command's flags and the source of cache keys."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self
from urllib.parse import parse_qsl, urlencode

from pydantic import Field, StringConstraints, ValidationError, field_validator

from services.engines.errors import OpilioError
from services.engines.message import Message
from services.method import Method
from services.refusals import refusal

MOST_QUOTA_T = 10_000_000
MOST_PINS = 3
# The choices that make a biomass what it is, in any year and for any variable.
METHOD_CHOICES = (*Method.model_fields, "keep_outliers", "exclude")

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)]
Tonnes = Annotated[float, Field(ge=0, le=MOST_QUOTA_T)]
Layer = Literal["risk", "density", "chance", "se"]

_REPEATED = ("exclude", "zone_quota", "pin")


class Scenario(Method):
    """None stands for the survey's own default: its latest year, its fishable biomass, its starting quota."""

    survey: Name | None = None
    year: int | None = None
    variable: Name | None = Field(default=None, description="What to estimate. Default: commercial.")
    keep_outliers: bool = Field(default=False, description="Keep the stock's known outliers in the variogram.")
    exclude: tuple[Name, ...] = Field(
        default=(),
        max_length=200,
        description="Leave a tow, as TOW or YEAR:TOW, out of the variogram. It stays in kriging. Repeatable.",
    )
    inputs: Literal["survey", "published"] = Field(
        default="survey", description="Use our own kriged series, or the one published for 1997 to 2012."
    )
    quota: Tonnes | None = None
    zone_quota: dict[Name, Tonnes] = Field(
        default={}, max_length=50, description="Fix a zone's quota, as ZONE:TONNES. Repeatable."
    )
    layer: Layer = "risk"
    threshold: float | None = Field(default=None, gt=0, le=1e9)
    band: bool = False
    pin: tuple[str, ...] = Field(default=(), max_length=MOST_PINS, description="The queries of scenarios to compare.")

    @field_validator("zone_quota", mode="before")
    @classmethod
    def _read_pairs(cls, written: Any) -> Any:
        if isinstance(written, Mapping):
            return written
        if any(":" not in pair for pair in written):
            raise OpilioError(Message("Write a zone's quota as ZONE:TONNES, such as 19:3000."))
        return dict(pair.rsplit(":", 1) for pair in written)

    @classmethod
    def of(cls, **choices: Any) -> Self:
        """As the constructor, but a bad choice raises our own one-line error."""
        try:
            return cls(**choices)
        except ValidationError as error:
            raise refusal(error) from None

    @classmethod
    def from_query(cls, query: str) -> Self:
        """Names that are no choice of ours, such as those that mail programs add to links, are ignored."""
        choices: dict[str, Any] = {}
        for name, value in parse_qsl(query.removeprefix("?")):
            if name in _REPEATED:
                choices.setdefault(name, []).append(value)
            elif name in cls.model_fields:
                choices[name] = value
        return cls.of(**choices)

    def to_query(self) -> str:
        """Only what differs from the defaults."""
        choices = self.model_dump(mode="json", exclude_defaults=True)
        if self.zone_quota:
            choices["zone_quota"] = [f"{zone}:{tonnes:.10g}" for zone, tonnes in self.zone_quota.items()]
        written = {name: str(value).lower() if isinstance(value, bool) else value for name, value in choices.items()}
        return urlencode(written, doseq=True, safe=":")

    def but(self, **changes: Any) -> Self:
        return self.of(**{**self.model_dump(), **changes})

    def departures(self, names: tuple[str, ...] = METHOD_CHOICES) -> dict[str, Any]:
        """Those of the named choices that are not the standard ones."""
        return {name: value for name in names if (value := getattr(self, name)) != Scenario.model_fields[name].default}
