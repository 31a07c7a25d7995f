"""Everything that goes into the report of a scenario."""

import shlex
from dataclasses import dataclass
from importlib import metadata

from services.advice.maps import advice_surface
from services.advice.options import Option, largest_quotas, options
from services.advice.outlook import StockPath, seasons_ahead, stock_path
from services.advice.quota import advise
from services.advice.risk_analysis import RiskAnalysis, analyse_risks, by_each_survival
from services.advice.trust import Trust, trust
from services.data.published import assessments
from services.data.survey import TOTAL
from services.engines.errors import NoEstimateError
from services.engines.risk.dynamics import Season
from services.estimation import maps
from services.estimation.biomass import Assessment, assess
from services.estimation.series import ADDED, borrowed_years
from services.evaluation.findings import Findings, evaluate_rules
from services.indicators.ground import known_years
from services.indicators.screen import Screen, indicator_screen
from services.runtime import jobs
from services.scenario.advice_choices import Survival
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario
from services.scenario.uses import in_force


@dataclass(frozen=True)
class Report:
    """`assessment`, `density` and `indicators` are None for a published series. `quotas_t` goes by area."""

    analysis: Analysis
    scenario: Scenario
    risk_analysis: RiskAnalysis
    methods: dict[Survival, RiskAnalysis]
    trust: Trust
    quotas_t: dict[str, float]
    options: list[Option]
    largest: dict[str, float | None]
    path: StockPath
    seasons: dict[int, Season]
    assessment: Assessment | None
    density: maps.Surface | None
    indicators: Screen | None
    rules: Findings | None
    checksum: str
    version: str
    command: str


def gather_report(analysis: Analysis, scenario: Scenario, data: str, report: jobs.Report = lambda _: None) -> Report:
    """`data` is what the command that makes it again should be given as --data."""
    advice = advise(analysis, scenario.inputs, report)
    fishable = analysis.of_variable(analysis.stock.fishable)
    quotas_t = advice.share_out(scenario.quota, scenario.zone_quota, scenario.zone_share)
    kriged = scenario.inputs == "survey"
    risk_analysis = analyse_risks(advice, analysis, scenario, report)
    return Report(
        analysis=fishable,
        scenario=scenario,
        risk_analysis=risk_analysis,
        methods=by_each_survival(risk_analysis, analysis, scenario.inputs),
        trust=trust(analysis, scenario, report),
        quotas_t=quotas_t,
        options=options(risk_analysis, scenario),
        largest=largest_quotas(risk_analysis, scenario.tolerance_percent / 100),
        path=stock_path(analysis, scenario),
        seasons=seasons_ahead(risk_analysis, scenario),
        assessment=assess(fishable) if kriged else None,
        density=advice_surface(fishable, scenario) if kriged else None,
        indicators=indicator_screen(analysis, scenario, report) if kriged and known_years(fishable) else None,
        rules=_rules(risk_analysis, analysis, scenario),
        checksum=analysis.survey.fingerprint if kriged else assessments.checksum(),
        version=metadata.version("opilio"),
        command=_command(analysis, scenario, data, quotas_t[TOTAL]),
    )


def _rules(risk_analysis: RiskAnalysis, analysis: Analysis, scenario: Scenario) -> Findings | None:
    """None where there is no forecast to test them on, which the report says already."""
    try:
        return evaluate_rules(risk_analysis, analysis, scenario)
    except NoEstimateError:
        return None


def _command(analysis: Analysis, scenario: Scenario, data: str, quota_t: float) -> str:
    named = [name for name in in_force(scenario, ["report"]) if name not in ("quota", "mesh")]
    words = ["opilio", "report", "--data", data, "--year", str(analysis.year), "--quota", f"{quota_t:.12g}"]
    for name, value in scenario.departures((*named, "language")).items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, dict):
            value = tuple(f"{zone}:{tonnes:.12g}" for zone, tonnes in value.items())
        for one in value if isinstance(value, tuple) else [value]:
            if isinstance(one, bool):
                words.append(flag if one else f"--no-{flag[2:]}")
            else:
                words += [flag, f"{one:.12g}" if isinstance(one, float) else str(one)]
    if ADDED in borrowed_years(analysis, scenario.inputs).values():
        words += ["--added-years", "ADDED_YEARS.csv"]
    if "mesh" in in_force(scenario, ["report"]) and (scenario.mesh or analysis.mesh_file):
        words += ["--mesh", "MESH.csv"]
    return shlex.join([*words, "--out", "report.html"])
