"""A density that its own row refutes, replaced by the catch over the swept area."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from services.data.own.amounts import Twins, differ, twins_in
from services.data.own.columns import Meaning
from services.data.reading.tables import Table
from services.data.remarks import MENDED
from services.engines.message import Message
from services.engines.numerics.arrays import Flags, Floats

# What the median catch can be, per km²: from 10 g to 10 kg/m², and from one animal in 10 km² to 10,000 per m².
_PLAUSIBLE = {"t": (1e-5, 1e4), "individuals": (0.1, 1e10)}
_NOTABLE_SHARE = 0.01


def with_mended_densities(table: Table, meanings: Mapping[str, Meaning], swept_km2: Floats) -> tuple[Table, list[str]]:
    """Return the table with each impossible density taken from its twin column, and cautions that say so."""
    cautions: list[str] = []
    for twins in twins_in(table, meanings, swept_km2):
        if not (wrong := _refuted(twins, meanings[twins.used])).any():
            continue
        source: str = table.headers[twins.other]
        if not meanings[twins.other].per_area:
            source = Message("{column} over the swept area", column=source)
        facts = {"used": table.headers[twins.used], "source": source}
        notable = twins.by_other[wrong].sum() > _NOTABLE_SHARE * np.nansum(twins.by_other)
        table.remark(wrong, MENDED, Message("{used} contradicts {source}, which is used", **facts), routine=not notable)
        mended = np.where(wrong, twins.by_other / meanings[twins.used].factor, table.numbers(twins.used))
        table = replace(table, cells=table.cells.assign(**{twins.used: mended}))
        if notable:
            caution = Message(
                "In {name}, {used} contradicts {source}: it is zero where something was caught, or of an impossible "
                "size. So {source} is used instead. Such rows: {count:,}, from row {row} on.",
                name=table.file_name,
                count=int(wrong.sum()),
                row=str(table.cells.index[wrong.argmax()]),
                **facts,
            )
            cautions.append(caution)
    return table, cautions


def _refuted(twins: Twins, meaning: Meaning) -> Flags:
    """Mark the densities that are zero beside a catch, and those at odds with it if only the catch is plausible."""
    least, most = _PLAUSIBLE[meaning.unit]

    def plausible(densities: Floats) -> bool:
        return bool(len(densities) and least <= np.median(densities) <= most)

    odd = differ(twins.by_used, twins.by_other)
    if not meaning.per_area or not plausible(twins.by_other[twins.by_other > 0]):
        return np.zeros_like(odd)
    zero = (twins.by_used == 0) & (twins.by_other > 0)
    if plausible(twins.by_other[odd]) and not plausible(twins.by_used[odd]):
        return np.asarray(zero | odd)
    # Columns that mostly disagree may hold different things, so one cannot fill the other.
    return np.asarray(zero if odd.sum() <= (twins.by_used > 0).sum() / 2 else np.zeros_like(odd))
