"""Sharing a total quota among zones. assets/scripts/quota-risk.js does the same, and a test holds the two together."""

import math
from collections.abc import Mapping

_WHOLE_FROM_T = 100  # Below this, a tonne would be over a hundredth of the quota.


def as_quota(tonnes: float) -> float:
    """To the tonne, or to the hundredth of one for a small quota."""
    parts = _parts_of_a_tonne(tonnes)
    return _nearest(tonnes * parts) / parts


def share(total_t: float, weights: Mapping[str, float]) -> dict[str, float]:
    """Whole tonnes in proportion to the weights. The largest share takes up the rounding, so that they add up."""
    parts = _parts_of_a_tonne(total_t) if total_t == int(total_t) else 100
    units = _nearest(total_t * parts)
    whole = sum(weights.values())
    shares = {
        zone: _nearest(units * weight / whole if whole else units / len(weights)) for zone, weight in weights.items()
    }
    while shares and (missing := units - sum(shares.values())):
        shares[max(shares, key=shares.__getitem__)] += 1 if missing > 0 else -1
    return {zone: count / parts for zone, count in shares.items()}


def _parts_of_a_tonne(tonnes: float) -> int:
    return 1 if tonnes >= _WHOLE_FROM_T else 100


def _nearest(value: float) -> int:
    return math.floor(value + 0.5)
