"""The tows, covariates and mesh that the spatiotemporal model is given."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from services.catalogue.model_tables import mesh_of
from services.data.stock import Variable
from services.data.survey import TOTAL, Survey, Tows
from services.engines.errors import OpilioError
from services.engines.message import Message
from services.engines.numerics.arrays import Floats, Integers
from services.engines.spatiotemporal.choices import Family
from services.engines.spatiotemporal.mesh import Mesh
from services.engines.spatiotemporal.meshing import make_mesh
from services.estimation.grids import area_grids
from services.models.span import LONGEST_SPAN, chosen_years
from services.runtime.cache import cache_key
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario
from services.scenario.spatiotemporal_choices import MODEL_SETTINGS, SpatiotemporalChoices

_DEPTH_QUANTILES = (0.005, 0.995)
_SHALLOWEST_M = 1.0


@dataclass(frozen=True)
class ModelInputs:
    """`own_mesh` is a user's: its vertices in degrees, and its triangles."""

    survey: Survey
    variable: Variable
    years: tuple[int, ...]
    choices: SpatiotemporalChoices
    own_mesh: tuple[Floats, Integers] | None

    def key(self, *result: object) -> str:
        settings = self.choices.model_dump(include=set(MODEL_SETTINGS))
        mesh = self.own_mesh and [part.tolist() for part in self.own_mesh]
        return cache_key(
            "spatiotemporal", *result, self.survey.fingerprint, self.variable.name, self.years, settings, mesh
        )

    def of_family(self, family: Family) -> Self:
        return replace(self, choices=self.choices.model_copy(update={"family": family}))

    @property
    def dense_entries(self) -> int:
        """Those of one factorisation, which the time and the memory of a fit follow."""
        vertices = len(self.own_mesh[0]) if self.own_mesh else self.choices.vertices
        blocks = 1 if self.choices.fields == "none" else len(self.years) + 1
        return blocks * (vertices * (2 if self.choices.family == "poisson-link" else 1)) ** 2

    @cached_property
    def tows(self) -> list[Tows]:
        return [self.survey.tows[year].with_value(self.variable.name) for year in self.years]

    def of_all_tows(self, column: str) -> Floats:
        return np.concatenate([getattr(tows, column) for tows in self.tows])

    @property
    def densities(self) -> Floats:
        return np.concatenate([tows.densities[self.variable.name] for tows in self.tows])

    @property
    def tow_years(self) -> Integers:
        return np.repeat(self.years, [len(tows.ids) for tows in self.tows])

    @cached_property
    def mesh(self) -> Mesh:
        if self.own_mesh:
            return Mesh(self.survey.projection.to_km(self.own_mesh[0]), self.own_mesh[1])
        ground_km = np.vstack([self.of_all_tows("positions_km"), area_grids(self.survey, None).nodes_km])
        return make_mesh(ground_km, self.choices.vertices)

    @cached_property
    def with_depth(self) -> bool:
        """The index needs a depth at every node, and a curve needs tows at several depths."""
        return self.choices.depth and self.survey.depths is not None and len(np.unique(self._tow_log_depths)) > 3

    def covariates(self, depth_m: Floats) -> Floats | None:
        """The standardised logarithm of depth, and its square. The curve is level beyond the tows' depths."""
        if not self.with_depth:
            return None
        seen = self._tow_log_depths
        standard = (np.log(np.maximum(depth_m, _SHALLOWEST_M)).clip(seen.min(), seen.max()) - seen.mean()) / seen.std()
        return np.column_stack([standard, standard**2])

    @cached_property
    def _tow_log_depths(self) -> Floats:
        logs = np.log(np.maximum(self.of_all_tows("depth_m"), _SHALLOWEST_M))
        return np.asarray(logs.clip(*np.quantile(logs, _DEPTH_QUANTILES)))


def model_inputs(analysis: Analysis, scenario: Scenario) -> ModelInputs:
    """Over the span that the scenario asks for."""
    available = analysis.survey.years_with(analysis.variable.name)
    return _inputs(analysis, chosen_years(available, scenario, fewest=1, start=analysis.stock.series_start))


def advice_inputs(analysis: Analysis) -> ModelInputs | None:
    """The fishable biomass in the years known by the analysis's. None if the advice rests on kriging."""
    if analysis.spatiotemporal.biomass_from == "kriging":
        return None
    fishable = analysis.of_variable(analysis.stock.fishable)
    fishable.survey.tows_of(analysis.year)
    first = analysis.spatiotemporal.model_from_year or analysis.stock.series_start
    available = analysis.survey.years_with(fishable.variable.name)
    earlier = [year for year in available if max(first - 1, analysis.year - LONGEST_SPAN) < year < analysis.year]
    return _inputs(fishable, [*(year for year in earlier if year not in analysis.without_years), analysis.year])


def _inputs(analysis: Analysis, years: Sequence[int]) -> ModelInputs:
    own_mesh = mesh_of(analysis.spatiotemporal.mesh, analysis.mesh_file)
    inputs = ModelInputs(analysis.survey, analysis.variable, tuple(years), analysis.spatiotemporal, own_mesh)
    if own_mesh and not inputs.mesh.covers(area_grids(analysis.survey, None).blocks[TOTAL].nodes_km).all():
        raise OpilioError(Message("That mesh does not cover the study area."), choice="mesh")
    return inputs
