"""The decision table, and the largest quota for each risk. assets/scripts/options.js edits the table's rows."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.widgets.choices import box_place, described, set_button
from components.widgets.formats import chance, set_rate, tonnes
from components.widgets.sheet import Number, Sheet, chance_cell, estimate_cell, figure_cell, quota_cell
from services.advice.options import Option
from services.advice.quota import Advice
from services.advice.risk_analysis import RISKS, RiskAnalysis
from services.language import say, tr


def risk_headings(advice: Advice) -> list[str]:
    return [
        tr("Chance of taking over {rate}", rate=set_rate(advice.removal_rate)),
        tr("Chance of falling to the limit"),
        tr("Chance of ending below the upper reference"),
    ]


def options_sheet(advice: Advice, options: Sequence[Option]) -> Sheet:
    header = [
        tr("Option"),
        tr("Quota, t"),
        tr("Takes"),
        *risk_headings(advice),
        tr("Biomass in {year}, t", year=advice.fishing_year),
        tr("95% low"),
        tr("95% high"),
    ]
    rows = []
    for option in options:
        fan = option.next_biomass_t
        rows.append(
            [
                say(option.name),
                Number(None, say(option.why_not)) if option.quota_t is None else quota_cell(option.quota_t),
                figure_cell(option.rate, ".1%"),
                *map(chance_cell, option.risks),
                *map(estimate_cell, (fan.mean, fan.low, fan.high) if fan else (None, None, None)),
            ]
        )
    if advice.levels_t is None or advice.stock.residual is None:  # No option could have the other columns.
        header = header[:4]
        rows = [row[:4] for row in rows]
    return Sheet(tr("Options for {year}", year=advice.fishing_year), header, rows, advice.simulated)


def with_controls(sheet: Sheet, options: Sequence[Option], entries: Sequence[str]) -> Sheet:
    """Names that can be typed over, and buttons to try or remove each row. A row is known by its entry in the link."""
    rows = []
    for index, (option, entry, (name, *cells)) in enumerate(zip(options, entries, sheet.rows, strict=True)):
        removes: dict[str, Any] = {"data-remove": entry} | described(tr("Remove {name}", name=name))
        label = tr("Name of option {number}", number=index + 1)
        box = box_place(
            "option", entry, label, "option-name", key=f"{entry} {entries[:index].count(entry)}", default=name
        )
        actions = [
            None if option.quota_t is None else _try(option.quota_t, tr("Try")),
            html.Button("×", className="remove", **removes),
        ]
        rows.append(
            [
                html.Div([box, html.Span(name, className="plain-name")], className="named"),
                *cells,
                html.Span(actions, className="actions"),
            ]
        )
    return replace(sheet, header=[*sheet.header, html.Span(tr("Actions"), className="unseen actions")], rows=rows)


def option_form() -> html.Form:
    boxes = [
        dmc.TextInput(
            placeholder=tr("Name"), size="xs", inputProps={"maxLength": 60}, **described(tr("Name of the new option"))
        ),
        dmc.TextInput(
            placeholder=tr("the slider's quota"),
            size="xs",
            rightSection="t",
            **described(tr("Quota of the new option, in tonnes")),
        ),
    ]
    reset = set_button(tr("Back to the four standard options"), {"option": None}, "link")
    add = html.Button(tr("Add an option"), type="submit", className="preset")
    return html.Form([*boxes, add, html.Span(className="refusal", role="alert"), reset], className="option-form")


def largest_sheet(risk_analysis: RiskAnalysis, largest: Mapping[str, float | None], accepted: float) -> Sheet:
    advice = risk_analysis.advice
    rows = []
    limit_t, upper_t = advice.levels_t or (0, 0)
    events = (
        tr("taking more than {rate} of the stock", rate=set_rate(advice.removal_rate)),
        tr("falling to the limit of {limit}", limit=tonnes(limit_t)),
        tr("ending below the upper reference of {upper}", upper=tonnes(upper_t)),
    )
    for name, event, unfished in zip(RISKS, events, risk_analysis.risks(0), strict=True):
        if unfished is None:
            cell = Number(None, tr("not known"))
        elif largest[name] is None:
            cell = Number(None, tr("none: the chance is {chance} unfished", chance=chance(unfished)))
        else:
            cell = Number(None, tr("no limit")) if largest[name] == math.inf else figure_cell(largest[name], ",.0f")
        rows += [[event, cell]] * bool(advice.levels_t or name == "exploitation")
    header = [tr("At most a {chance} chance of", chance=set_rate(accepted)), tr("Largest quota, t")]
    return Sheet(tr("Largest quotas"), header, rows, risk_analysis.advice.simulated)


def with_try_buttons(sheet: Sheet) -> Sheet:
    rows = [
        [*row, "" if row[1].value is None else html.Span(_try(row[1].value, tr("Try")), className="actions")]
        for row in sheet.rows
    ]
    return replace(sheet, header=[*sheet.header, html.Span(tr("Actions"), className="unseen actions")], rows=rows)


def _try(quota_t: float, text: str) -> html.Button:
    """assets/scripts/quota-page.js sets the total, and keeps the zones' shares."""
    marks: dict[str, Any] = {"data-quota": f"{quota_t:.12g}"}
    return html.Button(text, type="button", className="preset try", **marks)
