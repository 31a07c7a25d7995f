"""The dashboard without a server: its panels are filled when asked, and their jobs are done at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

from dash import Dash, Output

from app.panels.dashboard import Dashboard, Filler
from app.shell import PAGES
from services.catalogue.surveys import SurveyShelf
from services.runtime.cache import keep, recall
from services.runtime.jobs import Report, Result
from services.runtime.jobs.background import Background
from services.scenario.analysis import Analysis
from services.scenario.page_state import Link


class _AtOnce(Background):
    """Does each job in the caller's thread, so that no panel has to ask again."""

    def __init__(self, report: Report) -> None:
        self._report = report

    def result(self, key: str, work: Callable[[Report], Result], **_: Any) -> Result:
        if (known := recall(key)) is None:
            known = work(self._report)
            keep(key, known)
        return cast(Result, known)


@dataclass(frozen=True)
class UnservedDashboard(Dashboard):
    panels: dict[str, tuple[Sequence[Output], Filler]] = field(default_factory=dict)

    @staticmethod
    def of(shelf: SurveyShelf, path: str, report: Report) -> "UnservedDashboard":
        """With the panels of the page at `path`."""
        dashboard = UnservedDashboard(Dash(__name__), shelf, jobs=_AtOnce(report))
        PAGES[path].register(dashboard)
        return dashboard

    def fill(self, panel_id: str, outputs: Sequence[Output], filler: Filler, **_: Any) -> None:
        self.panels[panel_id] = outputs, filler

    def contents(self, panel_id: str, analysis: Analysis, link: Link) -> dict[str, Any]:
        """What the panel would show, by the id of each part that holds text or tables."""
        outputs, filler = self.panels[panel_id]
        values = cast(Sequence[Any], filler(analysis, link))
        return {
            str(output.component_id): value
            for output, value in zip(outputs, values, strict=True)
            if output.component_property == "children"
        }
