"""Whether a column of surveys names surveys, or only each year's cruises."""

import re

import numpy as np
import pandas as pd

from services.data.survey import FEWEST_TOWS
from services.engines.numerics.arrays import Floats

_LEAST_IN_ONE_YEAR = 0.75  # A cruise may run over New Year.
_MOST_SMALL_SURVEYS = 4


def series_of_cruises(codes: np.ndarray, years: Floats) -> np.ndarray | None:
    """Return each haul's survey if `codes` are those of cruises, and otherwise None.

    A cruise's code has figures and does not come back. Its letters name its survey if most years have the same few,
    as with EBS2019 and NBS2019. Otherwise all the cruises are of one survey, whose name is empty.
    """
    named = (codes != "") & np.isfinite(years)
    hauls = pd.DataFrame({"code": codes[named], "year": years[named]})
    by_code = hauls.groupby("code").year.agg(["nunique", "size"])
    one_survey = np.full(len(codes), "", dtype=object)
    if len(by_code) > _MOST_SMALL_SURVEYS and by_code["size"].max() < FEWEST_TOWS:  # Such as a code for each day.
        return one_survey
    come_back = (by_code["nunique"] == 1).mean() < _LEAST_IN_ONE_YEAR
    if hauls.year.nunique() < 2 or come_back or not all(re.search(r"\d", code) for code in by_code.index):
        return None
    letters = {code: re.sub(r"[\W\d_]+", " ", code).strip() for code in by_code.index}
    present = pd.crosstab(hauls.year, hauls.code.map(letters)) > 0
    if (present.mean() > 0.5).sum() < 2 or (present.sum(axis=1) > 1).mean() <= 0.5:
        return one_survey
    return np.array([letters.get(code, "") for code in codes], dtype=object)
