"""A user's depth grid."""

from dataclasses import dataclass

import numpy as np
from shapely.geometry.base import BaseGeometry

from services.data.own.layouts import Layout
from services.data.own.positions import POSITION_ROLES, read_degrees, settle_positions
from services.data.own.stock_file import StockFile
from services.data.remarks import LEFT_OUT, MENDED, READ, Remark
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.engines.numerics.arrays import Floats

_FEWEST_POINTS = 4
_DEEPEST_M = 11_000


@dataclass(frozen=True)
class DepthRows:
    """`depth_m` is as the file signs it, until `sounded`."""

    file_name: str
    degrees: Floats
    depth_m: Floats
    remarks: list[Remark]

    def sounded(self, tow_degrees: Floats) -> "DepthRows":
        """With depths positive, and land at zero. Tows lie in water, so the sign beneath them is the water's."""
        from scipy.spatial import KDTree

        beneath = self.depth_m[KDTree(self.degrees, balanced_tree=False).query(tow_degrees)[1]]
        negative = bool(np.median(beneath) < 0)
        turned = [Remark(self.file_name, MENDED, Message("depths are given as negative"), routine=True)] * negative
        depth_m = np.maximum(-self.depth_m if negative else self.depth_m, 0)
        return DepthRows(self.file_name, self.degrees, depth_m, [*self.remarks, *turned])


def read_depths(layout: Layout, described: StockFile, area: BaseGeometry | None) -> DepthRows:
    table, meanings = layout.read((*POSITION_ROLES, "depth"), described)
    table.require("longitude", "latitude", "depth")
    degrees = read_degrees(table, meanings)
    depth_m = table.numbers("depth") * meanings["depth"].factor
    # A grid often has no depth on land, but a depth with no position is a fault, and leaves a hole.
    no_depth = ~(abs(depth_m) < _DEEPEST_M) | (abs(depth_m) == 9999)
    no_position = np.isnan(degrees).any(axis=1) & ~no_depth
    table.remark(no_depth, LEFT_OUT, Message("no depth"), routine=True)
    table.remark(no_position, LEFT_OUT, Message("no position"))
    lacking = no_depth | no_position
    table = table.where(~lacking)
    if len(table) < _FEWEST_POINTS:
        raise OpilioError(Message("{name} has too few depths to be a grid.", name=table.file_name))
    degrees, far = settle_positions(table, degrees[~lacking], area)
    if far.all():
        table.refuse(far, "longitude", Message("with its latitude lies far from the study area"))
    read = Remark(table.file_name, READ, Message("{count:,} depths, for tows and nodes alike", count=int((~far).sum())))
    return DepthRows(table.file_name, degrees[~far], depth_m[~lacking][~far], [read, *table.remarks])
