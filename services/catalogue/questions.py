"""A change to what is stored that waits for the user's word."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from services.engines.errors import OpilioError
from services.engines.message import joined


class Point(NamedTuple):
    """A sentence about a change, and the name of the form's box that it concerns, if any."""

    sentence: str
    box: str | None = None


class Reply(NamedTuple):
    """A way to go on: its label, and the fields to send with the same request."""

    label: str
    fields: Mapping[str, Sequence[str]]


class NotStoredError(OpilioError):
    """Nothing was stored, for the reasons in `points`. With `replies`, the user may still have it stored."""

    def __init__(self, points: Sequence[Point], replies: Sequence[Reply] = ()) -> None:
        super().__init__(joined((point.sentence for point in points), " "))
        self.points = points
        self.replies = replies


class OvertakenError(NotStoredError):
    """The change would undo one that was stored after the user's page was opened."""
