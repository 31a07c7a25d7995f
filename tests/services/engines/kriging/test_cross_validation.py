import numpy as np
import pytest

from opilio import Neighbourhood, VariogramModel, krige
from services.engines.kriging.cross_validation import leave_one_out

MODEL = VariogramModel(nugget=1.92, partial_sill=0.91, range_km=44)


def test_predictions_and_variances_are_gstats(reference):
    tows, gstat = reference("tows-2012"), reference("gstat-leave-one-out-2012")
    field = leave_one_out(
        tows[["x_km", "y_km"]], tows.density_t_km2, MODEL, drift=tows.depth_m, neighbourhood=Neighbourhood(1, 32)
    )
    assert field.estimate == pytest.approx(gstat.ked_nearest32.to_numpy(), abs=1e-6)
    assert field.variance == pytest.approx(gstat.ked_nearest32_var.to_numpy(), abs=1e-6)


def test_a_tow_is_predicted_from_its_twin_but_never_from_itself():
    rng = np.random.default_rng(0)
    points, values = rng.uniform(0, 100, (40, 2)), rng.uniform(0, 5, 40)
    points[1] = points[0]
    before = leave_one_out(points, values, MODEL).estimate
    after = leave_one_out(points, np.append(values[0] + 10, values[1:]), MODEL).estimate
    assert after[0] == pytest.approx(before[0])
    assert after[1] > before[1] + 1
    assert before[39] == pytest.approx(krige(points[:39], values[:39], points[39:], MODEL).estimate[0])
