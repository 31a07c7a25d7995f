"""A reader's account of what it did with each file and row."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from services.engines.message import Message
from services.engines.numerics.arrays import Integers

READ = Message("read")
LEFT_OUT = Message("left out")
MENDED = Message("mended")
NOTED = Message("noted")
ASSUMED = Message("assumed")
UNNAMED_SPECIES = Message(
    "its species have only codes. To see their names, add a table with the columns species_code and common_name"
)


@dataclass(frozen=True)
class Remark:
    """Without `rows` it is about the whole file. A `routine` one follows from the format, and is no fault.

    `unused` says that the file was passed over.
    """

    file_name: str
    action: str
    reason: str
    rows: Integers = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    routine: bool = False
    unused: bool = False

    @property
    def spans(self) -> str:
        """Every row, as "2, 7-9"."""
        breaks = np.flatnonzero(np.diff(self.rows) != 1)
        firsts = self.rows[np.append(0, breaks + 1)[: len(self.rows)]]
        lasts = np.append(self.rows[breaks], self.rows[-1:])
        return ", ".join(
            f"{first}-{last}" if last > first else str(first) for first, last in zip(firsts, lasts, strict=True)
        )

    @property
    def summary(self) -> str:
        named = {"name": self.file_name, "reason": self.reason}
        if len(self.rows) == 0:
            if self.reason.endswith("."):
                return Message("{name}: {caution}", name=self.file_name, caution=self.reason)
            return Message("{name}: {reason}.", **named)
        if len(self.rows) == 1:
            return Message("{name}, row {row}, {action}: {reason}.", row=str(self.rows[0]), action=self.action, **named)
        return Message(
            "{name}, {count:,} rows from row {row} on, {action}: {reason}.",
            count=len(self.rows),
            row=str(self.rows[0]),
            action=self.action,
            **named,
        )


def passed_over(file_name: str, why: str) -> Remark:
    """Return the remark that a file is not used."""
    return Remark(file_name, NOTED, Message("not used: {why}", why=why), unused=True)


def shortened(spans: str | None, longest: int) -> str | None:
    return spans if spans is None or len(spans) <= longest else f"{spans[:longest].rpartition(',')[0]}, …"


def notes_of(remarks: Iterable[Remark]) -> tuple[str, ...]:
    return tuple(remark.summary for remark in remarks if remark.action != READ and not remark.routine)
