"""The name and place of every table on every page. A test holds this list to the pages' source."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class PageTable:
    """The table headed `title`, in English, in the `panel` of the page at `address`.

    Without a panel it is in the page's layout. An `untitled` one is its panel's only table, and is headed by the data.
    `opens` is what a reader would click to see it. `any_series` is for one that published totals can give, without
    tows. Its cautions are in its own panel and in `notes_in`, and `source_in` names a line that gives its source.
    """

    address: str
    panel: str | None
    title: str
    opens: Mapping[str, object] = field(default_factory=dict)
    any_series: bool = False
    untitled: bool = False
    notes_in: str | None = None
    source_in: str | None = None

    @property
    def path(self) -> str:
        return self.address.partition("?")[0]


_RULES = "/outlook?outlook_tab=rules"
_CHECK = "/variograms?view=check"
_TWO_SURVEY = "/models?topic=two-survey"
_POPULATION = "/models?topic=population"
_STRATIFIED = "/models?topic=stratified"
_SPATIOTEMPORAL = "/models?topic=spatiotemporal"


def _of_the_rules(title: str) -> PageTable:
    return PageTable(_RULES, "doubts-panel", title, any_series=True, notes_in="rules-panel")


PAGE_TABLES = {
    "options": PageTable("/", "options-panel", "Options for {year}", any_series=True),
    "largest-quotas": PageTable("/", "options-panel", "Largest quotas", any_series=True),
    "survival-methods": PageTable(
        "/", "trust-panel", "Each method and its record", {"reasons": True}, any_series=True, notes_in="options-panel"
    ),
    "years-ahead": PageTable("/outlook", "outlook-panel", "The years ahead", any_series=True),
    "track-record": PageTable("/outlook", "record-panel", "Track record", {"track": True}, any_series=True),
    "procedures": PageTable(_RULES, "rules-panel", "Procedures", any_series=True),
    "operating-models": _of_the_rules("Operating models"),
    "generous-procedures": _of_the_rules("The most generous procedures"),
    "replay": _of_the_rules("The past, replayed"),
    "series": PageTable("/stock", "history-panel", "The numbers", untitled=True),
    "forecast-parameters": PageTable("/stock", "forecast-panel", "Forecast parameters", any_series=True),
    "samplers": PageTable("/stock", "rerun-panel", "The fast sampler beside PyMC", {"rerun": True}, any_series=True),
    "fishery": PageTable("/stock?stock_tab=fishery", "fishery-panel", "The {year} season, zone by zone"),
    "variograms": PageTable("/variograms", "variogram-panel", "Variogram parameters"),
    "outliers": PageTable("/variograms?view=outliers", "outliers-panel", "Tows by influence"),
    "leave-one-out": PageTable("/variograms?view=diagnostics", "diagnostics-panel", "Leave-one-out scores"),
    "comparison": PageTable("/variograms?view=compare", "compare-panel", "Scenarios compared"),
    "estimators": PageTable(_CHECK, "check-panel", "Totals by estimator"),
    "published-check": PageTable(_CHECK, "check-panel", "Beside the published check"),
    "coverage-index": PageTable("/models?topic=coverage", "coverage-panel", "The coverage index"),
    "two-survey-index": PageTable(_TWO_SURVEY, "two-survey-panel", "The two-survey index"),
    "catchabilities": PageTable(_TWO_SURVEY, "two-survey-panel", "Catchabilities"),
    "two-survey-curves": PageTable(_TWO_SURVEY, "two-survey-panel", "Other curves"),
    "mortality": PageTable(
        "/models?topic=mortality", "mortality-panel", "Natural mortality", source_in="mortality-basis"
    ),
    "population-densities": PageTable(_POPULATION, "population-panel", "Crab per km²"),
    "population-parameters": PageTable(_POPULATION, "population-panel", "Parameters"),
    "population-widths": PageTable(_POPULATION, "population-panel", "Mean widths"),
    "population-variants": PageTable(_POPULATION, "variants-panel", "Variants", {"variants": True}),
    "population-record": PageTable(
        _POPULATION, "projection-record-panel", "Track record", {"record": True, "sex": "male"}
    ),
    "strata": PageTable(_STRATIFIED, "stratified-panel", "Each stratum in {year}"),
    "stratified-index": PageTable(_STRATIFIED, "stratified-panel", "Each year"),
    "spatiotemporal-index": PageTable(_SPATIOTEMPORAL, "spatiotemporal-panel", "Each year"),
    "spatiotemporal-parameters": PageTable(_SPATIOTEMPORAL, "spatiotemporal-panel", "Parameters"),
    "spatiotemporal-families": PageTable(_SPATIOTEMPORAL, "families-panel", "Families", {"variants": True}),
    "variables": PageTable("/data", None, "Variables"),
    "read": PageTable("/data", None, "What was read"),
    "faults": PageTable("/data", None, "Faults"),
    "official-series": PageTable(
        "/data?survey=official",
        "data-series-panel",
        "DFO's official series, as published",
        {"inputs": "official"},
        any_series=True,
    ),
}
