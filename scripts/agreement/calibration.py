"""How often our chances and intervals come true."""

from collections.abc import Iterator

import numpy as np

from scripts.agreement.markdown import signed, table
from services.analysis import Analysis
from services.calibration import reliability, simulated_totals
from services.data.survey import TOTAL, year_spans
from services.hindcast import convergence_warning, hindcast, score_by_horizon

_SURVEYS = 400


def calibration_page(standard: Analysis) -> Iterator[str]:
    yield "# How far the chances can be trusted"
    yield "`make agreement` writes this page; do not edit it. It is for commercial crab, by the standard method."

    yield "## The map of the chance that density is above a threshold"
    yield (
        f"On DFO's survey, {year_spans(sorted(standard.survey.tows))}. Each tow is predicted from the others of its "
        "year, and its chance calibrated on up to ten earlier years, as the map's is. The first year is scored with a "
        "calibration from late years. No year is scored with a calibration that saw it."
    )
    rows = [
        [
            f"{threshold} t/km²",
            f"{fifth.start:.1f} to {fifth.start + 0.2:.1f}",
            f"{fifth.tows:,}",
            f"{fifth.stated:.3f}",
            f"{fifth.observed:.3f}",
            f"{fifth.observed - fifth.stated:+.3f}".replace("-", "−"),
        ]
        for threshold in (1, 2)
        for fifth in reliability(standard, threshold)
    ]
    yield table(["Threshold", "Stated chance", "Tows", "Mean stated", "Observed", "Observed less stated"], rows)

    yield "## The 95% intervals of totals"
    yield (
        f"On {_SURVEYS} **simulated** surveys made like the demonstration, whose true totals are known. With so many, "
        "a true coverage of 95% would be measured within about 2 points."
    )
    rows = []
    for area, pairs in simulated_totals(range(_SURVEYS)).items():
        low, mean, high, truth = np.array([(found.low, found.mean, found.high, true) for found, true in pairs]).T
        shares = ((low <= truth) & (truth <= high), truth < low, truth > high)
        bias = signed(mean.sum() / truth.sum() - 1)
        rows.append(
            [
                "Study area" if area == TOTAL else f"Zone {area}",
                f"{truth.mean():,.0f}",
                *(f"{share.mean():.1%}" for share in shares),
                bias,
            ]
        )
    yield table(
        ["Area", "Mean true total, t", "Interval holds the truth", "Truth below it", "Truth above it", "Bias"], rows
    )
    yield (
        "Zone E is narrow, deep and all but empty here, and kriging probably smooths its neighbour's crab into it. "
        "The simulation has no error in catchability, swept area or the outline of the stock, and the intervals allow "
        "for none. Real coverage can only be lower."
    )
    yield from _track_record(standard.in_year(max(standard.survey.tows)))


def _track_record(latest: Analysis) -> Iterator[str]:
    trials = hindcast(latest, "survey", lambda _: None)
    yield "## The forecast's track record"
    yield (
        f"`opilio hindcast` on DFO's survey: recruits forecast at each of "
        f"{year_spans(sorted({one.origin for one in trials}))}, "
        'on what was known then, against what the survey found. MASE is the mean absolute error over that of "same as '
        "last year\". The interval is for the true recruits, so the survey's own error counts against it."
    )
    rows = [
        [
            horizon,
            score.trials,
            *(f"{round(tonnes, -1):,.0f}".replace("-", "−") for tonnes in (score.error, score.naive_error, score.bias)),
            f"{score.mase:.2f}",
            f"{score.coverage:.0%}",
        ]
        for horizon, score in score_by_horizon(trials).items()
    ]
    yield table(
        [
            "Years ahead",
            "Forecasts",
            "Mean error, t",
            "Same as last year, t",
            "Bias, t",
            "MASE",
            "Inside the 95% interval",
        ],
        rows,
    )
    yield from convergence_warning(trials)
