"""Leave-one-out kriging: each tow predicted from all the others."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from services.engines.kriging.neighbours import Neighbourhood
from services.engines.kriging.point import QUADRANTS, KrigedField, predict
from services.engines.kriging.samples import gather_samples
from services.engines.kriging.search import Search
from services.engines.numerics.arrays import as_column, as_positions
from services.engines.variograms.model import VariogramModel


def leave_one_out(
    points_km: ArrayLike,
    values: ArrayLike,
    model: VariogramModel,
    *,
    drift: ArrayLike | None = None,
    neighbourhood: Neighbourhood = QUADRANTS,
    search: Search | None = None,
) -> KrigedField:
    """One prediction and variance for each tow, in the order given. The variogram is not refitted."""
    points = as_positions("points_km", points_km)
    observed = as_column("values", values, len(points))
    covariate = np.zeros(len(points)) if drift is None else as_column("drift", drift, len(points))
    samples = gather_samples(points, observed, covariate)
    nodes = np.column_stack([points, covariate, np.zeros(len(points))])
    use_drift = drift is not None
    field = predict(
        samples, nodes, model, neighbourhood, use_drift=use_drift, skipped=samples.sample_of_tow, search=search
    )

    # Skipping a shared position would hide the tow's twin as well, so those few are done one at a time.
    estimate = field.estimate.copy()
    variance = field.variance.copy()
    for tow in np.flatnonzero((samples.sample_of_tow >= 0) & (samples.tows[samples.sample_of_tow] > 1)):
        others = gather_samples(*(np.delete(column, tow, axis=0) for column in (points, observed, covariate)))
        alone = predict(others, nodes[[tow]], model, neighbourhood, use_drift=use_drift, skipped=np.array([-1]))
        estimate[tow] = alone.estimate[0]
        variance[tow] = alone.variance[0]
    return replace(field, estimate=estimate, variance=variance)
