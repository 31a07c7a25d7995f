"""Tables to standard output, and everything else to standard error."""

import json
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from app.cli.encoding import as_written
from services.engines.message import Message
from services.language import say
from services.runtime.whole_files import save_file

if TYPE_CHECKING:  # `opilio --help` imports this module, and must not wait for numpy.
    from services.output.tables.table import Row, Table


_SELDOM_FILLED = ("caution", "observed_from", "dfo_", "survival")
_FOR_PROGRAMS = ("low_50", "high_50", "low_80", "high_80", "observed_se", "dfo_low", "dfo_high")


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def tell(message: str) -> None:
    print(say(message), file=sys.stderr)


def progress(step: str) -> None:
    """Of an optimiser's many steps, only the first and every tenth are told."""
    counted = getattr(step, "values", {})
    if "iteration" not in counted or counted["iteration"] == 1 or counted["iteration"] % 10 == 0:
        tell(f"{say(step)}...")


def write_table(table: "Table", output_format: Format) -> None:
    if output_format is Format.JSON:
        print(json.dumps(table.rows, indent=1, allow_nan=False))
    elif output_format is Format.CSV:
        from services.output.exports import table_csv

        sys.stdout.write(as_written(table_csv(table), is_data=True))
    else:
        _write_for_reading(table.rows)
    for note in table.notes:
        tell(note)


def write_file(path: Path, content: bytes) -> None:
    save_file(path, content)
    tell(Message("Wrote {path}.", path=str(path)))


def _write_for_reading(rows: list["Row"]) -> None:
    """The source is said once, underneath. A caution is only marked, since the notes spell it out."""
    columns = [name for name in rows[0] if name != "source" and not _needless(name, rows)]
    shown = RichTable(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for name in columns:
        shown.add_column(name, justify="left" if any(isinstance(row[name], str) for row in rows) else "right")
    for row in rows:
        shown.add_row(*(Text(as_written(_rounded(name, row[name]))) for name in columns))
    Console(width=1000).print(shown)  # Never narrower than the table: a cut number is a wrong one.
    print(f"Source: {'; '.join(dict.fromkeys(row['source'] for row in rows))}.")


def _needless(column: str, rows: list["Row"]) -> bool:
    """A reader is spared the columns that few rows fill, if none does, and the finer points that a program may want."""
    unfilled = column.startswith(_SELDOM_FILLED) and not any(row[column] for row in rows)
    return unfilled or column in _FOR_PROGRAMS


def _rounded(column: str, value: object) -> str:
    if value is None:
        return "-"
    if column == "caution":
        return "see below"
    if isinstance(value, bool):
        return "yes" if value else "NO" if column == "converged" else "no"
    if not isinstance(value, float):
        return "".join(letter if letter.isprintable() or letter.isspace() else "?" for letter in str(value))
    if column.startswith(("p_", "centre_l")) or column.endswith("pit"):
        return f"{value:.3f}"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
