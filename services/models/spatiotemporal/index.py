"""The spatiotemporal model's totals, maps and checks for a survey."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, get_args

import numpy as np

from services.data.survey import TOTAL, year_spans
from services.engines.errors import NoEstimateError
from services.engines.estimate import Estimate, Interval
from services.engines.message import Message
from services.engines.numerics.arrays import Floats
from services.engines.spatiotemporal.choices import Family
from services.estimation.gate import Verdict
from services.estimation.grids import area_grids, map_grid
from services.models.spatiotemporal.gated import through_the_gate
from services.models.spatiotemporal.inputs import ModelInputs
from services.runtime.cache import remember
from services.runtime.jobs import Report

if TYPE_CHECKING:
    from services.engines.spatiotemporal.fit import SpatiotemporalFit
    from services.engines.spatiotemporal.index import Index

_LARGE_CORRECTION = 1.5
_MISFIT = 0.05  # The widest gap between the residuals' distribution and the normal, beyond what chance gives.


@dataclass(frozen=True)
class Centre:
    """The centre of gravity, in the survey's projection and in degrees."""

    east_km: Interval
    north_km: Interval
    longitude: float
    latitude: float


@dataclass(frozen=True)
class SpatiotemporalIndex:
    """`totals` go by area and then year, and include the `bridged` years, which had no survey.

    `verdicts` are the gate's on the surveyed years, in the same order. Their cautions are not among the `warnings`.
    `density` and `density_cv` have shape (surveyed years, the map's drawn pixels). `residuals` go by tow.
    `mesh_degrees` has shape (triangles, 3, 2), and `error_correlation` is the mean between successive years' totals.
    """

    totals: dict[str, dict[int, Estimate]]
    verdicts: dict[str, dict[int, Verdict]]
    uncorrected: dict[str, dict[int, float]]
    bridged: list[int]
    centres: dict[int, Centre]
    error_correlation: float | None
    density: np.ndarray
    density_cv: np.ndarray
    residuals: Floats
    mesh_degrees: Floats
    vertices: int
    edge_km: float
    parameters: list[dict[str, Interval]]
    negative_log_likelihood: float
    aic: float
    largest_gradient: float
    warnings: tuple[str, ...]

    def cautions_in(self, year: int) -> dict[str, tuple[str, ...]]:
        """By area. A bridged year has none."""
        return {area: by_year[year].cautions for area, by_year in self.verdicts.items() if year in by_year}

    def failures_in(self, year: int) -> dict[str, str]:
        """The areas whose totals give no risk, each with the reason."""
        failures = {area: by_year[year].failure for area, by_year in self.verdicts.items()}
        return {area: failure for area, failure in failures.items() if failure}

    @property
    def cautions(self) -> list[str]:
        """Those of every year and area, the latest year's first."""
        years = reversed(self.verdicts[TOTAL])
        cautions = (caution for year in years for said in self.cautions_in(year).values() for caution in said)
        return list(dict.fromkeys(cautions))


def spatiotemporal_index(inputs: ModelInputs, report: Report = lambda _: None) -> SpatiotemporalIndex:
    return remember(inputs.key(), lambda: _summarise(inputs, fit_model(inputs, report), report))


def compare_families(inputs: ModelInputs, report: Report) -> dict[Family, float | str]:
    """Each family's AIC, or why it has none."""
    found: dict[Family, float | str] = {}
    for family in get_args(Family):

        def tell(step: str, family: Family = family) -> None:
            report(Message("{name}: {caution}", name=family, caution=step))

        try:
            found[family] = spatiotemporal_index(inputs.of_family(family), tell).aic
        except NoEstimateError as error:
            found[family] = error.message
    return found


def fit_model(inputs: ModelInputs, report: Report = lambda _: None) -> "SpatiotemporalFit":
    from services.engines.spatiotemporal.fit import fit_spatiotemporal

    return fit_spatiotemporal(
        inputs.of_all_tows("positions_km"),
        inputs.densities,
        inputs.tow_years,
        inputs.mesh,
        covariates=inputs.covariates(inputs.of_all_tows("depth_m")),
        family=inputs.choices.family,
        fields=inputs.choices.fields,
        anisotropy=inputs.choices.anisotropy,
        report=report,
    )


def area_index(inputs: ModelInputs, fit: "SpatiotemporalFit", area: str) -> "Index":
    """On the nodes that kriging uses, so that the two methods total the same ground."""
    grids = area_grids(inputs.survey, None)
    block = grids.blocks[area]
    covariates = inputs.covariates(grids.depth_m[grids.members[area]])
    return fit.index(block.nodes_km, block.area_km2 / len(block.nodes_km), covariates=covariates, bridge=True)


def totals_of(index: "Index") -> dict[int, Estimate]:
    cvs = np.sqrt(np.expm1(np.nan_to_num(index.se_log).clip(0, 10) ** 2))
    return {
        year: Estimate(total, total * cv)
        for year, total, cv in zip(index.years.tolist(), index.estimate.tolist(), cvs.tolist(), strict=True)
    }


def _summarise(inputs: ModelInputs, fit: "SpatiotemporalFit", report: Report) -> SpatiotemporalIndex:
    report(Message("Making the index and the maps"))
    survey = inputs.survey
    mesh = inputs.mesh
    indices = {area: area_index(inputs, fit, area) for area in survey.areas}
    whole = indices[TOTAL]
    gated = {area: through_the_gate(inputs, fit, area, totals_of(index)) for area, index in indices.items()}
    grid = map_grid(survey)
    covered = mesh.covers(grid.nodes_km)
    found = fit.density(grid.nodes_km[covered], covariates=inputs.covariates(grid.depth_m[covered]))
    density, density_cv = np.full((2, len(inputs.years), len(covered)), np.nan, dtype=np.float32)
    density[:, covered] = found.estimate
    density_cv[:, covered] = np.sqrt(np.expm1(found.se_log.clip(0, 5) ** 2))
    residuals = fit.residuals()
    return SpatiotemporalIndex(
        totals={area: totals for area, (totals, _) in gated.items()},
        verdicts={area: verdicts for area, (_, verdicts) in gated.items()},
        uncorrected={
            area: dict(zip(index.years.tolist(), index.uncorrected.tolist(), strict=True))
            for area, index in indices.items()
        },
        bridged=whole.years[whole.bridged].tolist(),
        centres=_centres(inputs, whole),
        error_correlation=_error_correlation(whole),
        density=density,
        density_cv=density_cv,
        residuals=residuals,
        mesh_degrees=survey.projection.to_degrees(mesh.vertices_km)[mesh.triangles],
        vertices=len(mesh.vertices_km),
        edge_km=fit.edge_km,
        parameters=fit.parameters,
        negative_log_likelihood=fit.negative_log_likelihood,
        aic=fit.aic,
        largest_gradient=fit.largest_gradient,
        warnings=(*survey.cautions, *fit.warnings, *_warnings(inputs, whole, residuals)),
    )


def _centres(inputs: ModelInputs, index: "Index") -> dict[int, Centre]:
    known = np.isfinite(index.centre_km[:, 0])
    degrees = inputs.survey.projection.to_degrees(index.centre_km[known]).tolist()
    return {
        year: Centre(Interval.normal(km[0], se[0]), Interval.normal(km[1], se[1]), *position)
        for year, km, se, position in zip(
            *(part[known].tolist() for part in (index.years, index.centre_km, index.centre_se_km)), degrees, strict=True
        )
    }


def _error_correlation(index: "Index") -> float | None:
    seen = np.flatnonzero(~index.bridged & (index.estimate > 0))
    if len(seen) < 2:
        return None
    se = index.se_log[seen]
    return float(np.mean(index.covariance_log[seen[:-1], seen[1:]] / (se[:-1] * se[1:])))


def _warnings(inputs: ModelInputs, index: "Index", residuals: Floats) -> list[str]:
    from scipy.special import ndtr

    found: list[str] = []
    if inputs.choices.depth and not inputs.with_depth:
        found.append(Message("Depth is no covariate here, since that takes a grid of depths that vary."))
    if early := [year for year in inputs.years if year < inputs.survey.stock.series_start]:
        message = Message(
            "The survey covered little of the study area in {years}, so the model infers much of those totals.",
            years=year_spans(early),
        )
        found.append(message)
    if index.bridged.any():
        message = Message(
            "No tows inform {years}. The index there is a bridge between the surveys on either side.",
            years=year_spans(index.years[index.bridged].tolist()),
        )
        found.append(message)
    caught = index.estimate > 0
    if (correction := float((index.estimate[caught] / index.uncorrected[caught]).max())) > _LARGE_CORRECTION:
        message = Message(
            "The correction for bias multiplies the index by up to {ratio:.1f}, so its level rests on ground that the "
            "tows say little of. Trust its trend more.",
            ratio=correction,
        )
        found.append(message)
    gap = abs(ndtr(np.sort(residuals)) - (np.arange(len(residuals)) + 0.5) / len(residuals)).max()
    if gap > max(_MISFIT, 1.63 / math.sqrt(len(residuals))):  # Kolmogorov's 1% point.
        found.append(Message("The residuals are not normal, so this family fits the catches badly. Try another."))
    return found
