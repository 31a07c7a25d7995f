"""A room as it is stored."""

from typing import NamedTuple


class Room(NamedTuple):
    """`view` is the path and query of the presenter's page, and `changed` the time at which it was last sent.

    A closed room keeps its name and that time alone, so that it can be told from a mistyped name.
    """

    key_hash: str
    view: str
    changed: float

    @property
    def is_open(self) -> bool:
        return bool(self.key_hash)

    @property
    def revision(self) -> str:
        """Differs after every change, even one that restores an earlier view."""
        return repr(self.changed)
