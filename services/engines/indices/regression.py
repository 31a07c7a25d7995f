"""Maximum likelihood for a linear predictor and a few parameters of shape, such as a dispersion."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from services.engines.arrays import Floats, Integers
from services.engines.newton import Maximum, maximise

Sparse = Any
# From the predictor and the shape: the log-likelihood, and its gradient in each.
Likelihood = Callable[[Floats, Floats], tuple[float, Floats, Floats]]
NUDGE = 1e-4


def indicators(levels: Integers, count: int) -> Sparse:
    """One column a level."""
    from scipy.sparse import eye_array

    return eye_array(count, format="csr")[levels]


def side_by_side(*blocks: Any) -> Sparse:
    from scipy.sparse import csr_array, hstack

    return hstack([csr_array(block) for block in blocks], format="csr")


def fit_regression(
    design: Sparse,
    likelihood: Likelihood,
    curvature: Callable[[Floats, Floats], Sparse],
    coefficients: Floats,
    shape: Sequence[float] = (),
    shape_bounds: Sequence[tuple[float, float]] = (),
) -> Maximum:
    """The point is the coefficients, then the shape.

    `curvature` gives the information in the predictor, as a sparse matrix or as its diagonal. That in the shape
    comes from differences of the gradient, which are few.
    """
    size = len(coefficients)

    def gradient_at(predictor: Floats, shape: Floats) -> Floats:
        _, in_predictor, in_shape = likelihood(predictor, shape)
        return np.concatenate([design.T @ in_predictor, in_shape])

    def slopes_at(point: Floats) -> tuple[Floats, Floats]:
        predictor, shape, information = design @ point[:size], point[size:], np.zeros((len(point), len(point)))
        weights = curvature(predictor, shape)
        weighted = design * weights[:, None] if weights.ndim == 1 else weights @ design
        information[:size, :size] = (design.T @ weighted).toarray()
        for place, nudge in enumerate(NUDGE * np.eye(len(shape)), start=size):
            fall = gradient_at(predictor, shape - nudge) - gradient_at(predictor, shape + nudge)
            information[place] = information[:, place] = fall / (2 * NUDGE)
        return gradient_at(predictor, shape), information

    low, high = np.array([(-np.inf, np.inf)] * size + list(shape_bounds)).T
    start = np.concatenate([coefficients, shape])
    return maximise(lambda point: likelihood(design @ point[:size], point[size:])[0], slopes_at, start, low, high)
