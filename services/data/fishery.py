"""A fishery's landings and effort, as they were read."""

from dataclasses import dataclass, field

from services.engines.message import Message


@dataclass(frozen=True)
class Fishery:
    """By area and year, with the whole under TOTAL. A year that is unknown is absent."""

    landings_t: dict[str, dict[int, float]] = field(default_factory=dict)
    effort: dict[str, dict[int, float]] = field(default_factory=dict)
    effort_in_traps: bool = True
    cautions: tuple[str, ...] = ()
    file_name: str = ""


def unread_landings(why: str) -> str:
    """Return the caution for a table of landings that cannot be read."""
    return Message("The landings are not used, so no risk rests on them. {why}", why=why)
