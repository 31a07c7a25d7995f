"""Each haul's swept area: a standard tow's, or as the table gives it, or the distance towed times the net's width."""

from collections.abc import Mapping

import numpy as np

from services.data.own.amounts import at_odds
from services.data.own.columns import Meaning
from services.data.own.layouts import Layout
from services.data.reading.conventions import SWEPT_KM2, remedy
from services.data.reading.tables import Table
from services.data.remarks import ASSUMED, Remark
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.engines.numerics.arrays import Floats

_WIDTHS = {"wings": "wing_spread", "doors": "door_spread"}
_PLAUSIBLE = 4  # Times the median width, or a share of it.


def gives_swept_area(layout: Layout) -> bool:
    towed = layout.has("distance") or (layout.has("duration") and layout.has("speed"))
    return layout.has("swept_area") or (towed and layout.has(*_WIDTHS.values()))


def swept_areas(table: Table, meanings: Mapping[str, Meaning], *, needed: bool) -> tuple[Floats, list[str]]:
    """In km², NaN where unknown; and the cautions that go with them. They are `needed` unless catches are by area."""
    if standard_km2 := table.conventions.standard_tow_km2:
        return _standard_tows(table, standard_km2)

    def measured(role: str) -> Floats:
        try:
            values = table.numbers(role) * (meanings[role].factor if role in meanings else 1)
        except OpilioError:
            if role == "swept_area" or (needed and not table.has("swept_area")):
                raise
            values = np.full(len(table), np.nan)
        return np.where(values > 0, values, np.nan)

    widths = {name: measured(role) for name, role in _WIDTHS.items() if np.isfinite(measured(role)).any()}
    if table.has("swept_area") or not needed:
        swept_km2 = measured("swept_area")
        wrong = (swept_km2 < SWEPT_KM2[0]) | (swept_km2 > SWEPT_KM2[1])
        table.refuse(wrong & needed, "swept_area", Message("is no tow's area in that unit"))
        if not (table.has("swept_area", "distance") and len(widths) == 1):
            return swept_km2, []
        ((name, width),) = widths.items()
        product = f"{table.headers['distance']} × {table.headers[_WIDTHS[name]]}"
        return swept_km2, at_odds(table, table.headers["swept_area"], product, swept_km2, measured("distance") * width)

    chosen = table.conventions.swept_width or ("doors" if list(widths) == ["doors"] else "wings")
    between = Message("wings") if chosen == "wings" else Message("doors")
    if chosen not in widths:
        message = Message(
            "{name} gives no haul's width between the {between}, so no area is known.",
            name=table.file_name,
            between=between,
        )
        raise OpilioError(message)
    width = widths[chosen]
    usual = float(np.nanmedian(width))
    width[(width > _PLAUSIBLE * usual) | (width < usual / _PLAUSIBLE)] = np.nan
    distance = measured("distance")
    whole = int(np.isfinite(distance * width).sum())

    def fill(values: Floats, guess: Floats | float, how: str) -> None:
        filled = np.isnan(values) & np.isfinite(guess) & (table.conventions.swept_gaps != "leave-out")
        table.remark(filled, ASSUMED, how, routine=True)
        values[filled] = np.broadcast_to(guess, values.shape)[filled]

    hours = measured("duration")
    fill(distance, measured("speed") * hours, Message("no distance, so it is the speed times the duration"))
    if np.isfinite(speeds := distance / hours).any():
        fill(
            distance,
            np.nanmedian(speeds) * hours,
            Message("no distance or speed, so it is the median speed times the duration"),
        )
    fill(
        width,
        usual,
        Message(
            "no plausible width between the {between}, so it is the median, {metres:.3g} m",
            between=between,
            metres=1000 * usual,
        ),
    )
    swept_km2 = distance * width
    caution = Message(
        "Swept area is the distance towed times the width between the {between}. Hauls with both measured: {whole:,}. "
        "Filled in: {filled:,}.",
        between=between,
        whole=whole,
        filled=int(np.isfinite(swept_km2).sum()) - whole,
    )
    other = Message("Totals depend greatly on which width is taken. {remedy}.", remedy=remedy("swept_width", *_WIDTHS))
    return swept_km2, [caution, *([other] if len(widths) > 1 and not table.conventions.swept_width else [])]


def _standard_tows(table: Table, area_km2: float) -> tuple[Floats, list[str]]:
    """Catches that were scaled to a standard tow no longer go with their own hauls' areas."""
    said = Message("each catch is per standard tow of {area:.6g} km²", area=area_km2)
    table.remarks.append(Remark(table.file_name, ASSUMED, said, routine=True))
    cautions: list[str] = []
    if table.has("swept_area"):
        caution = Message(
            "The catches are taken as per standard tow of {area:.6g} km², so {column} in {name} is not used.",
            area=area_km2,
            column=table.headers["swept_area"],
            name=table.file_name,
        )
        cautions.append(caution)
    return np.full(len(table), area_km2), cautions
