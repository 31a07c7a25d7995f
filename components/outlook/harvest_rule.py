"""The harvest rule, with the stock's path on it."""

import numpy as np

from components.stock.series import borrowed_key, year_name
from components.widgets.figure import (
    Figure,
    axis_title,
    figure,
    label,
    line,
    percent_axis,
    points,
    right_labels,
    rule,
)
from components.widgets.formats import in_thousands
from components.widgets.theme import ACCENT, ALERT, FAINT, INK, MUTED
from services.advice.outlook import StockPath
from services.advice.quota import Advice
from services.engines.risk.chances import HarvestRule
from services.language import number, tr


def outline(harvest_rule: HarvestRule, reach_t: float) -> list[tuple[float, float]]:
    """Its corners, with the closure before them and the level stretch after."""
    corners = harvest_rule.corners
    return [(0.0, 0.0), (corners[0][0], 0.0), *corners, (reach_t, corners[-1][1])]


def rule_figure(advice: Advice, path: StockPath) -> Figure:
    """Each dot is a season: the biomass that the survey before it found, and the share of that which was landed."""
    harvest_rule = advice.rule
    removal_rate = advice.removal_rate
    now = advice.surveyed_total_t
    x = [path.biomass_t[year].mean / 1e3 for year in path.rates]
    y = list(path.rates.values())
    years = [year + 1 for year in path.rates]
    reach = 1.08 * max(*x, now / 1e3, harvest_rule.corners[-1][0] / 1e3)
    corners = outline(harvest_rule, 1e3 * reach)
    top = 1.15 * max(*y, removal_rate, *(rate for _, rate in corners))
    borrowed = {year + 1: source for year, source in path.borrowed.items() if year in path.rates}
    hover = [
        f"<b>{year_name(year, borrowed)}</b><br>{number(rate, '.1%')}" for year, rate in zip(years, y, strict=True)
    ]
    dots = {
        "color": INK,
        "size": [8 if year in borrowed else 6 for year in years],
        "symbol": ["diamond-open" if year in borrowed else "circle" for year in years],
        "opacity": np.linspace(0.3, 1, len(x)).tolist(),
    }
    named = {0, len(x) - 1, int(np.argmin(x)), int(np.argmax(x)), int(np.argmax(y))} if x else set()
    labels = [label(x[index], y[index], str(years[index]), MUTED, xanchor="center", yshift=11) for index in named]
    allowed = tr("<b>{year}: {rate:.1%}</b>", year=advice.fishing_year, rate=advice.rule_rate)
    labels.append(
        label(
            now / 1e3,
            advice.rule_rate,
            allowed,
            ACCENT,
            xanchor="right",
            xshift=-8,
            yshift=13,
            bgcolor="rgba(255,255,255,0.8)",
        )
    )
    ends = [
        (corners[-1][1], tr("<b>Harvest</b><br><b>rule</b>"), ACCENT),
        (removal_rate, tr("Removal<br>reference"), ALERT),
    ]
    ends = ends if advice.stock.harvest_rule else ends[1:]
    return figure(
        [
            line(x, y, FAINT, width=1),
            points(x, y, dots, hover, name="seasons"),
            line([tonnes / 1e3 for tonnes, _ in corners], [rate for _, rate in corners], ACCENT, width=3, name="rule"),
            points([now / 1e3], [advice.rule_rate], {"color": ACCENT, "size": 12}, [], name="now"),
        ],
        x={
            "range": [0, reach],
            "title": axis_title(
                in_thousands(tr("Biomass before the season, thousand tonnes"), tr("Biomass before the season, t"))
            ),
        },
        y=percent_axis(top, 0.1),
        y_title=tr("Exploitation rate"),
        simulated=advice.simulated,
        labels=[*labels, *borrowed_key(borrowed), *right_labels(ends, gap=top / 5, top=top)],
        shapes=[rule(ALERT, y=removal_rate, dash="dash")],
        margin={"l": 38, "r": 76, "t": 26, "b": 26},
    )
