"""The scenario: every choice behind a result. It is a link's query, a command's flags and the source of cache keys."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self
from urllib.parse import parse_qsl, urlencode

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError, field_validator

from services.engines.errors import OpilioError

MOST_QUOTA_T = 10_000_000

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)]
Tonnes = Annotated[float, Field(ge=0, le=MOST_QUOTA_T)]
Layer = Literal["risk", "density", "chance", "se"]


class Method(BaseModel):
    """How tows become a map and totals. The defaults are DFO's."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    window: int = Field(default=3, ge=1, le=10, description="Years in the variogram, ending with the survey year.")
    pair_counts: Literal["current", "all"] = Field(
        default="current", description="Weight the fit by the pairs of the current year, or of all years in the window."
    )
    method: Literal["ked", "ok"] = Field(
        default="ked", description="Kriging with depth as external drift, or ordinary kriging."
    )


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

    @field_validator("zone_quota", mode="before")
    @classmethod
    def _read_pairs(cls, written: Any) -> Any:
        if isinstance(written, Mapping):
            return written
        if any(":" not in pair for pair in written):
            raise ValueError("write it as ZONE:TONNES, such as 19:3000")
        return dict(pair.rsplit(":", 1) for pair in written)

    @classmethod
    def of(cls, **choices: Any) -> Self:
        """As the constructor, but a bad choice raises our own one-line error."""
        try:
            return cls(**choices)
        except ValidationError as error:
            fault = error.errors()[0]
            cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "it should")
            name = str(fault["loc"][0]).replace("_", " ") if fault["loc"] else None
            raise OpilioError(f"Wrong {name} {str(fault['input'])[:60]!r}: {cause}." if name else cause) from None

    @classmethod
    def from_query(cls, query: str) -> Self:
        """Names that are no choice of ours, such as those that mail programs add to links, are ignored."""
        choices: dict[str, Any] = {}
        for name, value in parse_qsl(query.removeprefix("?")):
            if name in ("exclude", "zone_quota"):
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
