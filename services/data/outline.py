"""The study area of a survey that has no zones, and how tightly it is drawn around the tows."""

from dataclasses import dataclass
from typing import Literal, get_args

from shapely.geometry.base import BaseGeometry

Tightness = Literal["hull", "loose", "close", "tight"]

TIGHTNESSES: tuple[Tightness, ...] = get_args(Tightness)


@dataclass(frozen=True)
class Outline:
    """`hull` is the widest area on offer, in degrees: around the tows, or around the depths if there are any.

    `unfished` is the share of the hull that a close outline leaves out, or 0 if the hull fits the tows.
    """

    tightness: Tightness
    hull: BaseGeometry
    unfished: float

    @property
    def is_too_wide(self) -> bool:
        return self.tightness == "hull" and self.unfished > 0
