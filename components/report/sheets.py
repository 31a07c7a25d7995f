"""The report's tables, which the page and the workbook share."""

from typing import Any

from components.evaluation.sheets import models_sheet, procedures_sheet, replay_sheet
from components.indicators.tiles import indicators_sheet
from components.outlook.figures import seasons_sheet
from components.quota.options import largest_sheet, options_sheet, risk_headings
from components.quota.trust import influence_in_words, methods_sheet, zone_caution
from components.report.settings import settings_rows
from components.stock.forecast import fit_summary
from components.stock.series import year_name
from components.widgets.formats import area_name
from components.widgets.sheet import Sheet, chance_cell, estimate_cell, figure_cell, quota_cell
from services.data.survey import TOTAL, year_spans
from services.language import say, tr
from services.output.report import Report
from services.output.tables.table import source_of


def report_sheets(report: Report) -> dict[str, Sheet]:
    """Those that have rows."""
    advice = report.risk_analysis.advice
    sheets = {
        "zones": _zones(report),
        "methods": methods_sheet(report.methods, report.risk_analysis, report.trust.records, report.quotas_t[TOTAL]),
        "options": options_sheet(advice, report.options),
        "largest": largest_sheet(report.risk_analysis, report.largest, report.scenario.tolerance_percent / 100),
        "seasons": seasons_sheet(advice, report.seasons),
        "series": _series(report),
        "settings": Sheet(tr("Settings"), [tr("Setting"), tr("Value")], settings_rows(report)),
        "origin": Sheet(tr("Origin"), [tr("Item"), tr("Value")], _origin(report)),
    }
    if report.indicators:
        sheets["indicators"] = indicators_sheet(report.indicators)
    if rules := report.rules:
        sheets["procedures"] = procedures_sheet(rules.comparison)
        sheets["operating-models"] = models_sheet(rules.comparison)
        sheets["replay"] = replay_sheet(rules.past, rules.comparison)
    return {name: sheet for name, sheet in sheets.items() if sheet.rows}


def _zones(report: Report) -> Sheet:
    advice = report.risk_analysis.advice
    header = [
        tr("Area"),
        tr("Biomass, t"),
        tr("SE, t"),
        tr("95% low"),
        tr("95% high"),
        tr("Quota, t"),
        tr("Takes"),
        risk_headings(advice)[0],
    ]
    rows = [
        [
            f"{area_name(area)} ({caution})" if (caution := zone_caution(advice, area)) else area_name(area),
            *map(estimate_cell, (found.mean, found.se, found.low, found.high)),
            quota_cell(report.quotas_t[area]),
            figure_cell(report.quotas_t[area] / found.mean if found.mean else None, ".1%"),
            chance_cell(advice.risk_to_show(area, report.quotas_t[area])),
        ]
        for area, found in advice.biomass_t.items()
    ]
    return Sheet(tr("Biomass and quota by zone"), header, rows, advice.simulated)


def _series(report: Report) -> Sheet:
    path = report.path
    header = [
        tr("Survey year"),
        tr("Biomass, t"),
        tr("95% low"),
        tr("95% high"),
        tr("Residual, t"),
        tr("Share landed next season"),
    ]
    rows = [
        [
            year_name(year, path.borrowed),
            *map(
                estimate_cell,
                (found.mean, found.low, found.high, path.residual_t[year].mean if year in path.residual_t else None),
            ),
            figure_cell(path.rates.get(year), ".1%"),
        ]
        for year, found in path.biomass_t.items()
    ]
    return Sheet(tr("The stock by year"), header, rows, report.risk_analysis.advice.simulated)


def _origin(report: Report) -> list[list[Any]]:
    rows: list[list[Any]] = [[tr("Source"), say(source_of(report.analysis.survey, report.scenario.inputs))]]
    if report.assessment:
        variogram = report.assessment.variogram
        fitted = tr(
            "{years}: nugget {model.nugget:.3g}, partial sill {model.partial_sill:.3g}, "
            "range {model.range_km:.1f} km, slope {model.slope_per_km:.3g}",
            years=year_spans(list(variogram.years)),
            model=variogram.model,
        )
        rows.append([tr("Variogram"), fitted])
    if forecast := report.risk_analysis.forecast:
        rows.append([tr("Forecast"), fit_summary(forecast)])
    rows += [[tr("Warning"), say(warning)] for warning in report.risk_analysis.warnings]
    influence = influence_in_words(report.trust.influence, report.quotas_t[TOTAL])
    rows += [[tr("Influence of one year"), words] for words in influence.values()]
    rows += [
        [year_name(year, report.path.borrowed), "; ".join(f"{name} {value:.10g}" for name, value in figures.items())]
        for year, figures in report.analysis.official.added.items()
        if year in report.path.borrowed
    ]
    return [
        *rows,
        [tr("Checksum of the data, SHA-256"), report.checksum],
        [tr("Version"), f"Opilio {report.version}"],
        [tr("Command"), report.command],
    ]
