"""The lines under the header, which name what the page in sight rests on when that is not standard."""

from typing import Any
from urllib.parse import parse_qs

from dash import Output

from app.panels.crowd import allow_resending
from app.panels.dashboard import Dashboard
from components.frame.departures import banner
from services.engines.errors import OpilioError
from services.scenario.understanding import read_link, understand

# For each page: the name of its tab in a link, and the analyses that each tab shows. The first tab is the default.
# Those that draw the kriged series beside their own have "indicators" or "biomass" for its method.
SHOWN: dict[str, tuple[str, dict[str, tuple[str, ...]]]] = {
    "/": ("", {"": ("risk", "options")}),
    "/outlook": ("outlook_tab", {"seasons": ("outlook",), "rules": ("rules",)}),
    "/stock": (
        "stock_tab",
        {
            "biomass": ("history", "forecast"),
            "indicators": ("indicators",),
            "sizes": (),
            "fishery": ("biomass",),
            "habitat": ("biomass",),
        },
    ),
    "/variograms": (
        "view",
        dict.fromkeys(("fit", "outliers", "diagnostics", "check"), ("biomass",))
        | {"compare": ("comparison",), "sensitivity": ("sensitivity", "comparison")},
    ),
    "/models": (
        "topic",
        {
            "coverage": ("coverage", "biomass"),
            "two-survey": ("two-survey",),
            "mortality": ("mortality", "forecast"),
            "population": ("population", "forecast"),
            "stratified": ("stratified", "biomass"),
            "spatiotemporal": ("spatiotemporal", "biomass"),
        },
    ),
    "/data": ("", {"": ()}),
    "/present": ("slide", {"": ("risk", "options"), "indicators": ("indicators",), "rules": ("rules",)}),
}


def register(dashboard: Dashboard) -> None:
    @dashboard.on("banner-view", Output("departures", "children"))
    def show_banner(query: str) -> Any:
        analyses = analyses_shown(query)
        try:
            link, analysis, set_aside = understand(query, dashboard.analysis)
            allow_resending(analysis, link)
            return banner(link, analyses, set_aside)
        except OpilioError:  # The panels say what is wrong.
            pass
        try:
            return banner(read_link(query), analyses, ())
        except OpilioError:
            return None


def analyses_shown(query: str) -> tuple[str, ...]:
    """`query` names the page too, as `page`."""
    asked = {name: values[-1] for name, values in parse_qs(query).items()}
    tab, by_tab = SHOWN.get(asked.get("page", ""), ("", {"": ()}))
    return by_tab.get(asked.get(tab, ""), next(iter(by_tab.values())))
