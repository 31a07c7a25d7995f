"""The spatiotemporal mixed model of Thorson and others 2015, as sdmTMB states it (Anderson and others 2022).

For a tow at s in year t, each linear predictor is

    η = β(t) + x′b + ω(s) + ε(s, t)

with an effect for each year, slopes b on the covariates x, and the fields of `fields`. The families, whose likelihoods
are in `likelihoods`, are:

    tweedie             μ = exp η
    delta-gamma         μ = logistic(η₁) × exp η₂, for the chance of a catch and its size
    delta-lognormal     the same, with lognormal sizes
    poisson-link        μ = exp(η₁ + η₂), for the number of groups and their weight

Each predictor has its own coefficients, fields, range and anisotropy. All parameters are by maximum likelihood.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from services.engines.errors import OpilioError, require_choice
from services.engines.estimate import Interval
from services.engines.message import Message, joined
from services.engines.numerics.arrays import Flags, Floats, Integers, as_column, as_positions, as_table
from services.engines.spatiotemporal import likelihoods
from services.engines.spatiotemporal.checks import field_warnings, parameters_of
from services.engines.spatiotemporal.choices import Family, Fields
from services.engines.spatiotemporal.index import Density, Index, density_of, index_of, with_gaps_bridged
from services.engines.spatiotemporal.laplace import Part, Structure
from services.engines.spatiotemporal.mesh import Mesh
from services.engines.spatiotemporal.optimise import FitError, FittedPart, fit_part

_FEWEST_CATCHES = 10
_RESIDUAL_SEED = 1996


@dataclass(frozen=True)
class SpatiotemporalFit:
    """`values` and `year` (a place among `years`) go by tow, and `rows` marks the tows of each of the `parts`."""

    family: Family
    parts: tuple[FittedPart, ...]
    rows: tuple[Flags, ...]
    values: Floats
    year: Integers
    covariates: int
    edge_km: float

    @property
    def years(self) -> Integers:
        return self.parts[0].part.structure.years

    @property
    def negative_log_likelihood(self) -> float:
        return sum(fitted.at.negative_log_likelihood for fitted in self.parts)

    @property
    def aic(self) -> float:
        """A field that collapsed was still estimated, so its parameters count."""
        return 2 * self.negative_log_likelihood + 2 * sum(len(fitted.at.theta) for fitted in self.parts)

    @property
    def largest_gradient(self) -> float:
        """The NLL's steepest slope, per standard error of a parameter."""
        return max(fitted.largest_gradient for fitted in self.parts)

    @cached_property
    def parameters(self) -> list[dict[str, Interval]]:
        """For each linear predictor: its range, sds, correlation, dispersions and slopes, with 95% intervals."""
        return parameters_of(self.parts, self.covariates)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        found = field_warnings(self.parts, self.edge_km)
        if self._empty.any():
            years = joined(self.years[self._empty].tolist())
            found.append(
                Message("Nothing was caught in {years}, so the index there is zero, with no error.", years=years)
            )
        if self.family != "tweedie" and (full := np.bincount(self.year, self.values == 0) == 0).any():
            years = joined(self.years[full].tolist())
            found.append(Message("Every tow of {years} caught some, so a catch is taken as certain then.", years=years))
        return tuple(found)

    def index(
        self,
        nodes_km: ArrayLike,
        cell_area_km2: ArrayLike,
        *,
        covariates: ArrayLike | None = None,
        bridge: bool = False,
    ) -> Index:
        """The total over cells at `nodes_km` (n, 2), in each surveyed year. `bridge` adds the years between them."""
        nodes, columns = self._nodes(nodes_km, covariates)
        each = cell_area_km2 if np.ndim(cell_area_km2) else np.full(len(nodes), cell_area_km2)
        areas_km2 = as_column("cell_area_km2", each, len(nodes))
        if not ((areas_km2 >= 0).all() and 0 < areas_km2.sum() < np.inf):
            raise OpilioError("cell_area_km2 must hold no negative or missing area, and not only zeros.")
        with _on_one_thread():
            index = index_of(self.parts, nodes, areas_km2, columns, self._empty)
        if not (index.estimate[~self._empty] > 0).all() or not np.isfinite(index.se_log[~self._empty]).all():
            raise FitError(
                Message(
                    "The fields are too uncertain over this area for an index. Try a coarser mesh, or another family."
                )
            )
        return with_gaps_bridged(index) if bridge else index

    def density(self, nodes_km: ArrayLike, *, covariates: ArrayLike | None = None) -> Density:
        """The expected density at each node in each surveyed year, with its error."""
        with _on_one_thread():
            return density_of(self.parts, *self._nodes(nodes_km, covariates), self._empty)

    def residuals(self) -> Floats:
        """Each tow's randomised quantile residual (Dunn and Smyth 1996), standard normal if the model is right.

        The fields' mode follows the tows too closely for that, so one draw of them is used (Thygesen and others 2017).
        """
        from scipy.special import ndtri

        rng = np.random.default_rng(_RESIDUAL_SEED)
        zero = np.zeros(len(self.values))
        cumulative = np.zeros(len(self.values))
        for fitted, rows in zip(self.parts, self.rows, strict=True):
            part = fitted.part
            at = fitted.at
            eta = part.predictors(at.theta, at.mode - at.skew + at.hessian.draw(rng))
            own_zero, own = part.likelihood.zero_and_cumulative(part.values, eta, part.layout.dispersions_in(at.theta))
            cumulative[rows] = zero[rows] + (1 - zero[rows]) * own
            zero[rows] += own_zero
        chances = np.where(self.values > 0, cumulative, rng.uniform(size=len(zero)) * zero)
        return np.asarray(ndtri(chances.clip(1e-9, 1 - 1e-9)))

    @cached_property
    def _empty(self) -> Flags:
        return np.asarray(np.bincount(self.year, self.values) == 0)

    def _nodes(self, nodes_km: ArrayLike, covariates: ArrayLike | None) -> tuple[Floats, Floats]:
        nodes = as_positions("nodes_km", nodes_km)
        columns = as_table("covariates", covariates, len(nodes))
        if columns.shape[1] != self.covariates:
            raise OpilioError(f"The fit has {self.covariates} covariates, and the nodes have {columns.shape[1]}.")
        _require_complete(nodes_km=nodes, covariates=columns)
        return nodes, columns


def fit_spatiotemporal(
    points_km: ArrayLike,
    values: ArrayLike,
    years: ArrayLike,
    mesh: Mesh,
    *,
    covariates: ArrayLike | None = None,
    family: Family = "tweedie",
    fields: Fields = "iid",
    anisotropy: bool = False,
    report: Callable[[str], None] = lambda _: None,
) -> SpatiotemporalFit:
    """Fit densities seen at `points_km` (n, 2) in `years` (n), with any `covariates` (n, k) as they are given.

    One year alone has no yearly fields. A fit that fails raises an error that says why. `report` hears of each step.
    """
    require_choice(Message("family"), family, get_args(Family))
    require_choice(Message("kind of fields"), fields, get_args(Fields))
    points = as_positions("points_km", points_km)
    observed = as_column("values", values, len(points))
    labels = as_column("years", years, len(points))
    columns = as_table("covariates", covariates, len(points))
    _require_complete(points_km=points, values=observed, years=labels, covariates=columns)
    if (observed < 0).any() or (labels % 1).any():
        raise OpilioError("values must not be negative, and years must be whole numbers.")
    surveyed, year = np.unique(labels.astype(np.int64), return_inverse=True)
    structure = Structure(mesh, surveyed, fields if len(surveyed) > 1 else "none", anisotropy)
    plan = _parts_of(family, observed, year)
    parts = [Part(structure, one, points[rows], seen[rows], year[rows], columns[rows]) for one, rows, seen in plan]
    for part in parts:
        _require_distinct_covariates(part)
    edge_km = mesh.edge_km_at(points)

    def fitted(place: int) -> FittedPart:
        def tell(iteration: int) -> None:
            facts = {"part": place + 1, "iteration": iteration}
            whole = Message("Fitting the spatiotemporal model, step {iteration}", iteration=iteration)
            in_parts = Message("Fitting part {part} of the spatiotemporal model, step {iteration}", **facts)
            report(in_parts if len(parts) > 1 else whole)

        return fit_part(parts[place], edge_km, tell)

    with _on_one_thread():
        found = tuple(map(fitted, range(len(parts))))
    return SpatiotemporalFit(family, found, tuple(one[1] for one in plan), observed, year, columns.shape[1], edge_km)


def _parts_of(family: Family, values: Floats, year: Integers) -> list[tuple[likelihoods.Likelihood, Flags, Floats]]:
    """Each one's likelihood, tows and values. Encounters need no part if no year has both zeros and catches."""
    caught = values > 0
    every = np.ones_like(caught)
    if caught.sum() < _FEWEST_CATCHES:
        raise FitError(
            Message(
                "The model takes at least {fewest} tows that caught some, and has {count}.",
                count=int(caught.sum()),
                fewest=_FEWEST_CATCHES,
            )
        )
    mixed = ((np.bincount(year, caught) > 0) & (np.bincount(year, ~caught) > 0)).any()
    if family == "tweedie":
        return [(likelihoods.Tweedie(), every, values)]
    if family == "poisson-link":
        if not mixed:
            raise FitError(Message("The Poisson-link takes a year with both empty tows and catches. Try delta-gamma."))
        return [(likelihoods.PoissonLink(), every, values)]
    sizes = (likelihoods.Gamma() if family == "delta-gamma" else likelihoods.Lognormal(), caught, values)
    return [(likelihoods.Encounter(), every, caught.astype(float)), sizes] if mixed else [sizes]


def _require_complete(**arrays: Floats) -> None:
    for name, array in arrays.items():
        if not len(array):
            raise OpilioError(f"{name} is empty.")
        if not (known := np.isfinite(array.reshape(len(array), array.size // len(array))).all(axis=1)).all():
            raise OpilioError(f"{name} has a missing number, first in row {int(known.argmin())}, counted from 0.")


def _require_distinct_covariates(part: Part) -> None:
    design = part.design[:, part.design.any(axis=0) | (np.arange(part.design.shape[1]) >= len(part.structure.years))]
    if np.linalg.matrix_rank(design / np.maximum(np.linalg.norm(design, axis=0), 1e-300)) < design.shape[1]:
        raise FitError(Message("A covariate repeats another, or the years' effects. Leave it out."))


@contextmanager
def _on_one_thread() -> Iterator[None]:
    """The blocks are too small to share out, and a user's notebook may have started BLAS with many threads."""
    import scipy.linalg  # noqa: F401 (its own BLAS must be loaded to be limited)
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1, user_api="blas"):
        yield
