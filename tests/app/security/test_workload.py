import numpy as np
import pytest

from app.security.workload import Workload
from services.catalogue.surveys import open_survey
from services.engines.errors import OpilioError
from services.runtime.turns import Lane, OutOfTurn, Task, require_turn
from tests.analyses import analysis_of


def lane_of(analysis):
    def work():
        with Workload().allowing(analysis):
            require_turn()

    with pytest.raises(OutOfTurn) as unwound:
        Task(work).attempt()
    return unwound.value.lane


def test_a_heavy_method_waits_apart_from_the_standard_one(demonstration):
    assert lane_of(analysis_of(demonstration)) == Lane.ORDINARY
    assert lane_of(analysis_of(demonstration, grid_km=1)) == Lane.HEAVY


@pytest.mark.parametrize(("tows", "lane"), [(350, Lane.ORDINARY), (3500, Lane.HEAVY), (20_000, Lane.HEAVY)])
def test_many_tows_make_heavy_work_which_is_never_refused(tmp_path, tows, lane):
    places = np.random.default_rng(0).uniform(size=(tows, 2))
    rows = [f"2020,{3 + east:.5f},{56 + north:.5f},{1 + index % 7}" for index, (east, north) in enumerate(places)]
    (tmp_path / "tows.csv").write_text("\n".join(["year,longitude,latitude,cod_kg_km2", *rows]))
    assert lane_of(analysis_of(open_survey(tmp_path))) == lane


def test_a_method_that_is_too_much_work_is_refused(demonstration):
    with pytest.raises(OpilioError, match="too much work"):
        lane_of(analysis_of(demonstration, grid_km=1, neighbours=20))
