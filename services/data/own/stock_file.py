"""stock.toml: what a user says of their stock, and of how to read its files."""

import tomllib
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError

from services.data.outline import Tightness
from services.data.reading.conventions import STOCK_FILE, Conventions
from services.data.reading.folders import Folder
from services.data.reading.text import decode
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.engines.refusals import cause_of
from services.engines.risk.chances import MOST_RULE_CORNERS

FORMAT = 1
MOST_TONNES = 10_000_000

Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=120)]
Tonnes = Annotated[float, Field(ge=0, le=MOST_TONNES)]
Share = Annotated[float, Field(ge=0, le=1)]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)


class Points(_Part):
    removal_rate: Annotated[float, Field(gt=0, le=1)] | None = None
    limit_t: Tonnes | None = None
    upper_t: Tonnes | None = None


class Rule(_Part):
    corners: tuple[tuple[Tonnes, Share], ...] = Field(default=(), max_length=MOST_RULE_CORNERS)


class StockFile(_Part):
    """`columns` gives, for a header that Opilio knows, the one in the file. `ignore` lists headers to pass over."""

    format: int = FORMAT
    name: Text | None = None
    simulated: bool = False
    fishable: Text | None = None
    residual: Text | None = None
    stages: tuple[Text, ...] = Field(default=(), max_length=4)
    series_start: int = 0
    vessel_changes: tuple[int, ...] = ()
    lag_km: float | None = Field(default=None, ge=0.001, le=500)
    outline: Tightness | None = None
    outliers: tuple[Text, ...] = ()
    ignore: tuple[str, ...] = ()
    reference_points: Points = Points()
    harvest_rule: Rule = Rule()
    columns: dict[Text, str] = {}
    reading: Conventions = Conventions()


def read_stock_file(folder: Folder) -> StockFile:
    """All defaults if there is none."""
    file = folder.get(STOCK_FILE)
    return parse_stock_file(decode(file.read_bytes()) if file else "")


def parse_stock_file(text: str) -> StockFile:
    try:
        content = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise fault(Message("it is not valid TOML: {cause}", cause=str(error))) from error
    if content.get("format", FORMAT) != FORMAT:
        raise fault(Message("its format is not {known}, so it needs a later Opilio", known=FORMAT))
    try:
        described = StockFile.model_validate(content)
    except ValidationError as error:
        raise fault(_explained(error.errors()[0])) from None
    points = described.reference_points
    if points.limit_t is not None and points.upper_t is not None and points.limit_t >= points.upper_t:
        raise fault(Message("limit_t must lie below upper_t"))
    if any(later[0] <= earlier[0] for earlier, later in pairwise(described.harvest_rule.corners)):
        raise fault(Message("the biomass must rise from each corner of the rule to the next"))
    return described


def with_changes(text: str, changes: Mapping[str, Any]) -> str:
    """Keys are dotted paths, and None removes one. The user's other settings and comments stay."""
    import tomlkit

    parse_stock_file(text)
    document: Any = tomlkit.parse(text)
    for path, value in {"format": FORMAT, **changes}.items():
        table, _, key = path.rpartition(".")
        if value is not None:
            (document.setdefault(table, {}) if table else document)[key] = value
        else:
            (document.get(table, {}) if table else document).pop(key, None)
    parse_stock_file(changed := tomlkit.dumps(document))
    return changed


def fault(cause: str) -> OpilioError:
    return OpilioError(Message("{name}: {reason}.", name=STOCK_FILE, reason=cause))


def _explained(error: Mapping[str, Any]) -> Message:
    names = [part for part in error["loc"] if isinstance(part, str)]
    if error["type"] == "extra_forbidden":
        part: Any = StockFile.model_fields[names[0]].annotation if len(names) > 1 else StockFile
        return Message(
            "{key!r} is no setting here. Choose from: {known}", key=".".join(names), known=", ".join(part.model_fields)
        )
    cause = cause_of(error)
    if error.get("ctx", {}).get("le") == 1:
        cause = Message("a rate is a share, such as 0.2 for 20%")
    return Message("{key} cannot be {value}: {cause}", key=".".join(names), value=str(error["input"])[:60], cause=cause)
