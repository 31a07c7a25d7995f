"""The spread of totals and risks over many methods, and which choice drives it."""

from collections.abc import Callable, Mapping
from typing import Any

from components.frame.choice_words import LABELS, OPTIONS
from components.widgets.figure import Figure, axis_title, figure, label, line, percent_axis, points, right_labels, rule
from components.widgets.formats import amount, axis_unit, chance, tonnes
from components.widgets.prose import sentence, strong
from components.widgets.theme import ACCENT, ACCENT_LIGHT, INK, MUTED, SERIES
from services.engines.estimate import Estimate
from services.engines.message import Message
from services.language import number, say, tr
from services.scenario.analysis import Analysis
from services.variograms.sensitivity import Sensitivity, Spread

_LABELS = LABELS | {
    "lags": Message("Lags"),
    "neighbourhood": Message("Sectors × tows"),
    "outlier": Message("Known outlier"),
}
_OPTIONS = OPTIONS | {"outlier": {"left out": Message("left out"), "kept": Message("kept")}}


def spread_sentence(analysis: Analysis, totals: Spread, risks: Mapping[str, Spread], quota_t: float) -> list[Any]:
    unit = analysis.variable.unit
    of_total = tr(
        "Over {count} methods, the {year} total runs from {least} to {most}; what matters most is “{driver}”.",
        count=totals.count,
        year=analysis.year,
        least=strong(amount(totals.least, unit)),
        most=strong(amount(totals.most, unit)),
        driver=_LABELS[totals.drivers[0].name],
    )
    return sentence(of_total, *(_risk_sentence(name, tonnes(quota_t), spread) for name, spread in risks.items()))


def _agreed_risk_sentence(name: str, quota: str, risk: str) -> str:
    if name == "limit":
        return tr("That of falling to the limit is {risk} throughout.", risk=risk)
    if name == "upper":
        return tr("That of ending below the upper reference is {risk} throughout.", risk=risk)
    return tr("The chance that {quota} exceeds the removal reference is {risk} throughout.", quota=quota, risk=risk)


def _risk_sentence(name: str, quota: str, spread: Spread) -> str:
    least, most = strong(chance(spread.least)), strong(chance(spread.most))
    if least == most:
        return _agreed_risk_sentence(name, quota, most)
    if name == "limit":
        return tr("That of falling to the limit runs from {least} to {most}.", least=least, most=most)
    if name == "upper":
        return tr("That of ending below the upper reference runs from {least} to {most}.", least=least, most=most)
    return tr(
        "The chance that {quota} exceeds the removal reference runs from {least} to {most}.",
        quota=quota,
        least=least,
        most=most,
    )


def risk_axis(most: float) -> dict[str, Any]:
    """From no chance to a little beyond `most`, so that a small risk's spread can be seen."""
    top = next(top for top in (0.04, 0.2, 0.4, 1.0) if most <= top)
    return percent_axis(top, top / 4)


def totals_figure(analysis: Analysis, result: Sensitivity, driver: str, current: Estimate) -> Figure:
    """Each method as a dot, coloured by its option for the `driver`."""
    title, size = axis_unit(analysis.variable.unit)
    traces = []
    names = []
    top = 1.1 * max(total.se for total in [*result.totals, current]) / size
    for index, option in enumerate(dict.fromkeys(choices[driver] for choices in result.choices)):
        taken = [pair for pair in zip(result.choices, result.totals, strict=True) if pair[0][driver] == option]
        hover = ["<br>".join(_named(name, value) for name, value in choices.items()) for choices, _ in taken]
        x, y = ([getattr(total, part) / size for _, total in taken] for part in ("mean", "se"))
        traces.append(points(x, y, {"color": SERIES[index], "size": 6, "opacity": 0.4}, hover, name=option))
        names.append((top * (0.9 - index / 100), _named(driver, option), SERIES[index]))
    ring = {"symbol": "circle-open", "size": 15, "color": INK, "line": {"width": 2}}
    here = current.mean / size, current.se / size
    return figure(
        [*traces, points(here[:1], here[1:], ring, [], name="current")],
        x={"title": axis_title(tr("Total, {unit}", unit=title.lower()))},
        y={"range": [0, top]},
        y_title=tr("Standard error, {unit}", unit=title.lower()),
        simulated=analysis.survey.simulated,
        labels=[
            *right_labels(names, gap=top / 9, top=top),
            label(*here, f"<b>{tr('Current')}</b>", INK, xanchor="right", xshift=-9, bgcolor="rgba(255,255,255,0.8)"),
        ],
        margin={"l": 38, "r": 150, "t": 26, "b": 26},
    )


def drivers_figure(
    spread: Spread, current: float, x: dict[str, Any], scale: Callable[[float], float], *, simulated: bool
) -> Figure:
    """A bar for each option, from the least to the most that it gave, with a dot at its mean."""
    traces = []
    labels = []
    row = 0.0
    at_left: dict[str, Any] = {"xref": "paper"}
    for driver in spread.drivers:
        heading = f"<b>{say(_LABELS[driver.name])}</b> {number(driver.share, '.0%')}"
        labels.append(label(0, row, heading, INK, xshift=-128, bgcolor="white", **at_left))
        for option, values in driver.options.items():
            row -= 1
            least, mean, most = map(scale, values)
            labels.append(label(0, row, _option(driver.name, option), MUTED, xshift=-118, **at_left))
            traces += [
                line([least, most], [row, row], ACCENT_LIGHT, width=4),
                points([mean], [row], {"color": ACCENT, "size": 8}, []),
            ]
        row -= 1.25
    return figure(
        traces,
        x={"showgrid": True, **x},
        y={"visible": False, "range": [row + 0.5, 0.6], "rangemode": "normal"},
        y_title="",
        simulated=simulated,
        labels=labels,
        shapes=[rule(INK, x=scale(current), dash="dot")],
        margin={"l": 130, "r": 16, "t": 20, "b": 26},
    )


def _option(name: str, option: str) -> str:
    return say(_OPTIONS.get(name, {}).get(option, option))


def _named(name: str, option: str) -> str:
    return tr("{name}: {value}", name=_LABELS[name], value=_option(name, option))
