"""The annual variogram beside the multi-year one."""

from dataclasses import dataclass

from services.data.stock import TowKey, Variable
from services.estimation.biomass import Assessment, assess
from services.scenario.analysis import Analysis
from services.scenario.kriging_choices import KrigingChoices


@dataclass(frozen=True)
class WindowResult:
    window: int
    in_use: bool
    assessment: Assessment
    by_hand: bool


@dataclass(frozen=True)
class WindowComparison:
    """`outliers` are the stock's known ones within the longer window."""

    results: tuple[WindowResult, ...]
    variable: Variable
    simulated: bool
    outliers: list[TowKey]
    outliers_kept: bool

    @property
    def warnings(self) -> tuple[str, ...]:
        return next(result.assessment.warnings for result in self.results if result.in_use)


def compare_windows(analysis: Analysis) -> WindowComparison:
    chosen = analysis.method.window
    windows = (1, chosen if chosen > 1 else KrigingChoices().window)
    results = tuple(
        WindowResult(
            window,
            window == chosen,
            assess(analysis if window == chosen else analysis.fitted().by_method(window=window)),
            by_hand=window == chosen and bool(analysis.hand_set),
        )
        for window in windows
    )
    outliers = [tow for tow in analysis.survey.stock.outliers if tow.year in results[-1].assessment.variogram.years]
    return WindowComparison(
        results, analysis.variable, analysis.survey.simulated, outliers, not analysis.left_out.issuperset(outliers)
    )
