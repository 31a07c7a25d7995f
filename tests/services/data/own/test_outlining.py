"""The study area of a survey without zones, against the ground that its made-up tows were drawn from."""

import numpy as np
import pandas as pd
import pytest
import shapely

import opilio
from scripts.made_up_survey import as_geojson, halves, made_up_depths, made_up_tows
from services.data.own.outlining import outlines_on_offer
from services.engines.errors import OpilioError
from services.engines.map_projection import Projection
from services.engines.polygons import lie_inside
from tests.files import CASES, write

pytestmark = pytest.mark.filterwarnings("ignore::opilio.OpilioWarning")

OCEAN = Projection.around(-21, 55)
MIDDLE = OCEAN.to_km(np.array([[-21.0, 55.0]]))
ARC = 400 * np.column_stack([np.cos(np.linspace(0, 2.6, 81)), np.sin(np.linspace(0, 2.6, 81))])
SQUARE = shapely.box(0, 0, 200, 200)
BANKS = shapely.multipoints(ARC[::10]).buffer(20)


def scattered(ground, tows, years=1, seed=0):
    """Each year's positions in km, drawn evenly from the ground."""
    drawn = np.random.default_rng(seed).uniform(*np.reshape(ground.bounds, (2, 2)), (60 * tows * years, 2))
    return np.split(drawn[lie_inside(ground, *drawn.T)][: tows * years], years)


def stations(across_km, up_km, *, replicates=1, years=1):
    """A grid over the square, whose stations are missed by a few hundred metres each time."""
    grid = np.stack(np.meshgrid(*(np.arange(step / 2, 200, step) for step in (across_km, up_km))), axis=-1)
    aims = np.repeat(grid.reshape(-1, 2), replicates, axis=0)
    return list(aims + np.random.default_rng(0).normal(0, 0.4, (years, *aims.shape)))


def survey_of(folder, km_by_year, **files):
    longitude, latitude = OCEAN.to_degrees(MIDDLE + np.vstack(km_by_year)).T
    year = np.repeat(2000 + np.arange(len(km_by_year)), [len(km) for km in km_by_year])
    catch = np.random.default_rng(0).gamma(20, 1 / 20, len(year))
    tows = pd.DataFrame({"year": year, "longitude": longitude, "latitude": latitude, "cod_kg_km2": catch})
    return opilio.load_survey(write(folder, tows_csv=tows, **files))


def holds_every_tow(survey, area):
    return all(lie_inside(area, *tows.degrees.T).all() for tows in survey.tows.values())


def test_a_chain_of_banks_across_180_gets_the_total_of_its_banks():
    # The tows fill nine banks of 11,310 km², which hold about 16,800 t.
    table = opilio.estimate(CASES / "hull-of-an-arc")
    assert 16_800 / 1.5 < table.estimate[0] < 16_800 * 1.5
    assert "an outline that follows the tows" in " ".join(table.attrs["notes"])


@pytest.mark.parametrize(
    ("ground", "tows", "years"),
    [
        (shapely.LineString(ARC).buffer(25), 200, 3),
        (shapely.LineString(ARC).buffer(10), 100, 8),
        (shapely.Point(0, 0).buffer(150) - shapely.Point(0, 0).buffer(110), 120, 2),
        (shapely.box(0, 0, 60, 60) | shapely.box(250, 50, 310, 110), 50, 2),
        (BANKS, 75, 4),
        (BANKS, 3000, 2),
    ],
    ids=["a curved coast", "a narrow shelf", "a ring", "two banks", "eight tows a bank", "tows that are thinned"],
)
def test_the_area_fits_ground_that_a_hull_does_not(tmp_path, ground, tows, years):
    survey = survey_of(tmp_path, scattered(ground, tows, years))
    assert survey.area_km2 == pytest.approx(ground.area, rel=0.3)
    assert survey.outline.tightness == "close"
    assert holds_every_tow(survey, survey.areas["total"])


@pytest.mark.parametrize(
    "km_by_year",
    [
        *(scattered(SQUARE, tows, years, seed) for tows, years in ((20, 1), (120, 2), (30, 20)) for seed in range(3)),
        stations(20, 20, years=25),
        stations(20, 20, replicates=12, years=2),
        stations(40, 4, years=3),
        [np.vstack([*scattered(shapely.box(80, 80, 120, 120), 150), *scattered(SQUARE, 25)])],
        [*scattered(SQUARE, 60), *scattered(shapely.box(0, 0, 50, 50), 200, 3)],
    ],
    ids=[*["random"] * 9, "fixed stations", "monthly stations", "transects", "a dense stratum", "one wide year"],
)
def test_an_area_that_is_sampled_throughout_keeps_its_hull_and_gains_no_caution(tmp_path, km_by_year):
    survey = survey_of(tmp_path, km_by_year)
    assert survey.areas["total"].equals(survey.outline.hull)
    assert "unfished" not in " ".join(survey.cautions)


def test_a_stray_tow_does_not_bring_the_ground_on_the_way_to_it(tmp_path):
    survey = survey_of(tmp_path, [np.vstack([*scattered(SQUARE, 150), [(500, 350)]])])
    assert survey.area_km2 == pytest.approx(SQUARE.area, rel=0.15)
    assert holds_every_tow(survey, survey.areas["total"])


def test_small_banks_far_apart_get_a_total(tmp_path):
    bank = scattered(shapely.Point(0, 0).buffer(3), 40, 3)
    survey = survey_of(tmp_path, [np.vstack([tows + 200 * place for place, tows in enumerate(bank)])])
    assert opilio.estimate(survey).estimate[0] == pytest.approx(3 * np.pi * 3**2 / 1000, rel=0.3)  # At 1 kg/km².


def test_each_setting_gives_the_area_on_offer_and_a_tighter_one_is_smaller(tmp_path):
    tows = scattered(BANKS, 180, 2)
    offered = outlines_on_offer(survey_of(tmp_path, tows))
    assert list(offered) == ["hull", "loose", "close", "tight"]
    assert (np.diff([area.area for area in offered.values()]) < 0).all()
    for tightness, area in offered.items():
        survey = survey_of(tmp_path, tows, stock_toml=f'outline = "{tightness}"')
        assert survey.areas["total"].equals(area)
        assert holds_every_tow(survey, area)
        assert ("the totals may be far too large" in " ".join(survey.cautions)) == (tightness == "hull")
    with pytest.raises(OpilioError, match=r"outline cannot be snug.*loose"):
        survey_of(tmp_path, tows, stock_toml='outline = "snug"')


def test_a_depth_grid_is_narrowed_only_when_asked_and_zones_never(tmp_path):
    write(tmp_path, tows_csv=made_up_tows((1, 55, 2.75, 57)), depth_csv=made_up_depths())
    whole = opilio.load_survey(tmp_path)
    assert "of it is unfished ground" in whole.cautions[0]
    narrowed = opilio.load_survey(write(tmp_path, stock_toml='outline = "close"'))
    assert narrowed.area_km2 == pytest.approx(whole.area_km2 / 2, rel=0.1)
    zoned = opilio.load_survey(write(tmp_path, zones_geojson=as_geojson(halves())))
    assert (zoned.area_km2, outlines_on_offer(zoned)) == (pytest.approx(whole.area_km2, rel=0.01), {})


def test_too_few_tows_for_a_spacing_keep_their_hull_whatever_is_asked(tmp_path):
    survey = survey_of(tmp_path, scattered(SQUARE, 4, 2), stock_toml='outline = "tight"')
    assert (survey.outline.tightness, outlines_on_offer(survey)) == ("hull", {})
