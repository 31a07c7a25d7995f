"""The report as one HTML file, with its fonts and drawings inside it and no script."""

import base64
from typing import Any

from dash import html
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from components.evaluation import words
from components.evaluation.figures import result_charts
from components.frame.departures import departures
from components.indicators.tiles import how_tiles_read, tiles_by_group
from components.outlook.figures import outlook_sentence, path_figures, path_titles
from components.outlook.harvest_rule import rule_figure
from components.quota.advice import advice_sentences, basis, risk_curves, zones_note
from components.quota.trust import grave_cautions, influence_in_words, range_in_words, zone_caution
from components.report.sheets import report_sheets
from components.stock.forecast import recruits_sentence, stage_figure
from components.variograms.variogram import lag_points, model_line, top_with_models, variogram_axes
from components.widgets.figure import Figure, rule
from components.widgets.sheet import Number
from components.widgets.theme import ACCENT, INK
from services.advice.quota import NO_RULE
from services.data.assets import ASSETS
from services.data.survey import TOTAL
from services.evaluation.findings import Findings
from services.language import say, spoken, tr
from services.output.report import Report

_FULL = (720, 290)
_HALF = (400, 250)
_FONTS = (
    ("Source Sans 3", "200 900", "source-sans-3-latin-wght-normal"),
    ("Source Serif 4", "400", "source-serif-4-latin-400-normal"),
    ("Source Serif 4", "600", "source-serif-4-latin-600-normal"),
)


def report_html(report: Report) -> bytes:
    advice = report.risk_analysis.advice
    scenario = report.scenario
    forecast = report.risk_analysis.forecast
    quota_t = report.quotas_t[TOTAL]
    cautions = grave_cautions(report.risk_analysis)
    templates = Environment(loader=FileSystemLoader(ASSETS / "report"), autoescape=True, undefined=StrictUndefined)
    templates.tests |= {
        "strong": lambda part: isinstance(part, html.Strong),
        "figure": lambda cell: isinstance(cell, Number),
    }
    page = templates.get_template("report.html").render(
        tr=tr,
        language=spoken(),
        fonts=[
            (*face, base64.b64encode((ASSETS / "fonts" / f"{name}.woff2").read_bytes()).decode())
            for *face, name in _FONTS
        ],
        title=tr("Quota advice for {year}", year=advice.fishing_year),
        stock=say(advice.stock.name),
        simulated=advice.simulated,
        version=report.version,
        command=report.command,
        advice=advice_sentences(report.risk_analysis, quota_t),
        basis=basis(advice),
        zones_note=zones_note(advice),
        above_reference=advice.rule_rate > advice.removal_rate,
        warnings=[
            *(f"{one.heading} {one.words}." for one in departures(scenario, ["report"])),
            *map(say, cautions),
            *[say(NO_RULE)] * (advice.stock.harvest_rule is None),
        ],
        range=range_in_words(report.methods, quota_t),
        influential_years=list(influence_in_words(report.trust.influence, quota_t).values()),
        reasons=[say(warning) for warning in report.risk_analysis.warnings if warning not in cautions],
        outlook=outlook_sentence(scenario, report.seasons) if report.seasons else None,
        recruits=recruits_sentence(forecast, advice.stock.variable(advice.stock.stages[0])) if forecast else None,
        tiles=tiles_by_group(report.indicators) if report.indicators else {},
        about_tiles=_about_tiles(report),
        rules=report.rules and _about_rules(report.rules),
        sheets=report_sheets(report),
        **_drawings(report),
    )
    return page.encode()


def _about_tiles(report: Report) -> list[str]:
    if not (screen := report.indicators):
        return []
    cautions = (said for one in screen.indicators.values() for said in one.cautions.get(one.latest_year, ()))
    return [how_tiles_read(), *map(say, screen.limits), *(f"⚠ {say(said)}" for said in dict.fromkeys(cautions))]


def _about_rules(rules: Findings) -> dict[str, Any]:
    comparison = rules.comparison
    return {
        "lead": words.chosen_sentence(comparison),
        "cautions": list(map(say, (*comparison.trial.cautions, *comparison.trial.left_out))),
        "how": f"{words.how_the_table_reads(comparison)} {words.objectives_in_words(comparison)}",
        "reverse": words.reverse_sentence(rules.safest, comparison),
        "replay": words.replay_sentence(rules.past, comparison),
        "how_replay": words.how_the_replay_reads(rules.past),
    }


def _drawings(report: Report) -> dict[str, Any]:
    from components.report.drawing import draw  # Matplotlib takes a second to import, and only reports use it.
    from components.report.maps import draw_map

    advice = report.risk_analysis.advice
    analysis = report.analysis
    forecast = report.risk_analysis.forecast
    curves = risk_curves(report.risk_analysis)
    curves["layout"]["shapes"] = [rule(INK, x=report.quotas_t[TOTAL])]
    risks = {zone: advice.risk_to_show(zone, quota_t) for zone, quota_t in report.quotas_t.items()}
    cautions = {zone: zone_caution(advice, zone) for zone in risks}
    paths = zip(path_titles(), path_figures(advice, report.path, report.seasons), strict=True)
    stages = [advice.stock.variable(name) for name in reversed(advice.stock.stages)]
    return {
        "curves": draw(curves, *_FULL),
        "map": report.density and draw_map(analysis, report.density, risks, cautions),
        "paths": [(title, draw(path, *_HALF)) for title, path in paths if path["data"]],
        "rule": draw(rule_figure(advice, report.path), *_FULL),
        "stages": [
            (say(stage.label), draw(stage_figure(forecast, stage, simulated=advice.simulated), *_HALF))
            for stage in stages
        ]
        if forecast
        else [],
        "rule_charts": [
            (title, draw(drawn, *_HALF), how) for title, how, drawn in result_charts(report.rules.comparison)
        ]
        if report.rules
        else [],
        "variogram": (drawn := _variogram(report)) and draw(drawn, 720, 230),
    }


def _variogram(report: Report) -> Figure | None:
    if report.assessment is None:
        return None
    empirical = report.assessment.variogram.empirical
    model = report.assessment.variogram.model
    reach = empirical.lags.reach_km
    top = top_with_models([report.assessment.variogram], reach)
    traces = [lag_points(empirical, INK, empirical.pairs.max(), top), model_line(model, reach, ACCENT, "model")]
    return variogram_axes(traces, reach, top, "t", simulated=report.risk_analysis.advice.simulated)
