"""A user's survey, from its files to its totals and risks."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import shapefile
import shapely

import opilio
from scripts.made_up_survey import NORTH_SEA, as_geojson, halves, made_up_depths, made_up_tows
from services.advice.supported_analyses import supported_analyses
from services.data.coast import land_around
from services.engines.estimate import Estimate
from services.language import say, speaking
from services.output import exports
from tests.analyses import analysis_of
from tests.files import write, zipped
from tests.processes import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::opilio.OpilioWarning")


def true_area_km2(box):
    return abs(pyproj.Geod(ellps="WGS84").geometry_area_perimeter(shapely.box(*box).segmentize(0.05))[0]) / 1e6


def total(folder, **choices):
    return opilio.estimate(folder, **choices).iloc[0]


def as_own_files(folder, survey, years):
    tows = opilio.tows(survey).query("year in @years")
    depths = pd.DataFrame(survey.projection.to_degrees(survey.depths.positions_km), columns=["longitude", "latitude"])
    return write(
        folder,
        tows_csv=tows,
        depth_csv=depths.assign(depth_m=survey.depths.depth_m),
        zones_geojson=as_geojson(survey.areas),
    )


def test_the_2012_tows_as_a_plain_table_give_the_biomass_of_dfos_folder(tmp_path, dfo_survey):
    choices = {"year": 2012, "window": 1, "keep_outliers": True, "pooling": "together"}
    own, dfo = (opilio.estimate(one, **choices) for one in (as_own_files(tmp_path, dfo_survey, [2012]), dfo_survey))
    assert own.zone.tolist() == dfo.zone.tolist()
    assert own[["estimate", "se"]].to_numpy() == pytest.approx(dfo[["estimate", "se"]].to_numpy(), rel=1e-6)


def test_a_stock_with_stages_gets_the_same_risks_at_any_size(tmp_path, demonstration):
    risks = []
    for size in (1, 0.01):
        folder = as_own_files(tmp_path, demonstration, list(demonstration.tows))
        tows = pd.read_csv(folder / "tows.csv")
        tows[tows.filter(like="_km2").columns] *= size
        landings = pd.DataFrame(demonstration.landings_t.items(), columns=["year", "landings_t"]) * [1, size]
        stock = f"""residual = "residual"
            stages = ["r1", "r2", "r3", "r4"]
            reference_points = {{removal_rate = 0.346, limit_t = {20_000 * size}, upper_t = {60_000 * size}}}"""
        write(folder, tows_csv=tows, landings_csv=landings, stock_toml=stock)
        risks.append(opilio.risk(folder, quota=30_000 * size).filter(like="p_").iloc[0].to_numpy(dtype=float))
    assert (risks[0] > 0.05).all()
    assert risks[1] == pytest.approx(risks[0], abs=0.03)  # Two runs of the sampler.


@pytest.mark.parametrize(
    "box",
    [NORTH_SEA, (177, -45, 184, -42.5), (-45, 40, -20, 52), (-182, 58, -178, 60), (10.1, 57.7, 10.2, 57.75)],
    ids=["North Sea", "across 180", "five UTM zones", "across 180, north", "a bay"],
)
def test_area_and_total_are_right_anywhere(tmp_path, box):
    zones = {
        name: shapely.transform(zone, lambda xy: np.column_stack([(xy[:, 0] + 180) % 360 - 180, xy[:, 1]]))
        for name, zone in halves(box).items()
    }
    found = total(write(tmp_path, tows_csv=made_up_tows(box, 400), zones_geojson=as_geojson(zones)))
    assert found.area_km2 == pytest.approx(true_area_km2(box), rel=0.002)
    assert abs(found.estimate - true_area_km2(box)) < 3 * found.se < 0.12 * found.estimate


def test_exports_across_180_lie_where_the_survey_does(tmp_path):
    box = (172, -45, 186, -42.5)
    analysis = analysis_of(
        opilio.load_survey(write(tmp_path, tows_csv=made_up_tows(box), depth_csv=made_up_depths(box)))
    )
    whole = shapely.geometry.shape(json.loads(exports.zones_geojson(analysis))["features"][0]["geometry"])
    assert (whole.bounds[::2], whole.area) == ((-180, 180), pytest.approx(14 * 2.5))
    with rasterio.MemoryFile(exports.grid_geotiff(analysis)) as file, file.open() as grid:
        to_grid = pyproj.Transformer.from_crs(4326, grid.crs.to_wkt(), always_xy=True).transform
        depths = made_up_depths(box).iloc[[125, 610, 1035]]
        found = [bands[2] for bands in grid.sample(zip(*to_grid(depths.longitude, depths.latitude), strict=True))]
    assert found == pytest.approx(depths.depth_m.tolist())


def test_the_coast_is_there_on_both_sides_of_180_and_in_antarctica():
    land = land_around((170, -80, 190, 70))
    on_land = {
        (175.5, -39): True,
        (183.5, -43.85): True,
        (178, -17.8): True,
        (184, 67): True,
        (180, 0): False,
        (185, -70): False,
    }
    assert {place: land.contains(shapely.Point(place)) for place in on_land} == on_land
    assert land_around((0, -80, 20, -75)).area == pytest.approx(100)


def test_the_study_area_falls_back_on_the_depth_grid_and_then_on_a_hull_and_says_so(tmp_path):
    hull = opilio.estimate(write(tmp_path, tows_csv=made_up_tows()))
    assert re.search("a hull around the tows.*ordinary kriging", " ".join(hull.attrs["notes"]))
    assert hull.area_km2[0] == pytest.approx(true_area_km2(NORTH_SEA), rel=0.2)

    depths = made_up_depths()
    footprint = opilio.estimate(write(tmp_path, depth_csv=depths))
    assert "the depth grid's footprint" in footprint.attrs["notes"][0]
    assert footprint.area_km2[0] == pytest.approx(true_area_km2(NORTH_SEA), rel=0.002)
    assert total(write(tmp_path, depth_csv=depths.assign(depth_m=-depths.depth_m))).estimate == footprint.estimate[0]
    assert total(tmp_path, method="ok").estimate != footprint.estimate[0]


def test_a_depth_with_no_position_is_named_by_its_row_and_a_position_with_no_depth_is_taken_for_land(tmp_path):
    depths = made_up_depths()
    depths.loc[10, "longitude"] = depths.loc[20, "depth_m"] = np.nan
    notes = opilio.estimate(write(tmp_path, tows_csv=made_up_tows(), depth_csv=depths)).attrs["notes"]
    assert [note for note in notes if note.startswith("depth.csv")] == ["depth.csv, row 12, left out: no position."]


def test_a_zone_drawn_as_a_line_is_named_beside_the_total_that_lacks_it(tmp_path):
    west, east = halves().values()
    zones = {"West": west, "East": shapely.LineString(east.exterior.coords[:-1])}
    notes = opilio.estimate(write(tmp_path, tows_csv=made_up_tows(), zones_geojson=as_geojson(zones))).attrs["notes"]
    assert [note for note in notes if note.startswith("zones.geojson") and "not a polygon" in note]


def test_tows_on_land_and_a_half_seen_area_are_warned_of(tmp_path):
    on_land = opilio.load_survey(write(tmp_path / "a", tows_csv=made_up_tows((61, 46, 65, 48))))
    assert "west and south are negative" in on_land.cautions[0]
    half = write(tmp_path / "b", tows_csv=made_up_tows((1, 55, 2.7, 57)), zones_geojson=as_geojson(halves()))
    with pytest.warns(opilio.OpilioWarning, match="of the study area lies far from any tow"):
        opilio.estimate(half)


def test_a_zipped_shapefile_in_metres_gives_the_zones_of_the_geojson(tmp_path):
    wanted = opilio.estimate(write(tmp_path / "a", tows_csv=made_up_tows(), zones_geojson=as_geojson(halves())))
    to_metres = pyproj.Transformer.from_crs(4326, 32631, always_xy=True).transform
    with shapefile.Writer(tmp_path / "z.shp", encoding="cp1252") as writer:
        writer.field("NOM", "C")
        for name, zone in zip(("Côte", "Large"), halves().values(), strict=True):
            writer.poly([[to_metres(*corner) for corner in zone.exterior.coords[::-1]]])
            writer.record(name)
    parts = {path.name: path.read_bytes() for path in tmp_path.glob("z.*")}
    folder = write(tmp_path / "b", tows_csv=made_up_tows(), zones_zip=zipped(parts))
    with pytest.raises(opilio.OpilioError, match=r"z.shp is not in longitude and latitude.*\.prj"):
        opilio.load_survey(folder)
    found = opilio.estimate(write(folder, zones_zip=zipped(parts | {"z.prj": pyproj.CRS(32631).to_wkt("WKT1_ESRI")})))
    assert found.zone.tolist() == ["total", "Côte", "Large"]
    assert found.estimate.tolist() == pytest.approx(wanted.estimate.tolist(), rel=1e-3)


def test_a_stock_without_stages_gets_its_exploitation_risk_and_nothing_of_snow_crab(tmp_path):
    write(tmp_path, tows_csv=made_up_tows(years=(2011, 2012)))
    with pytest.raises(opilio.OpilioError, match="takes a removal reference"):
        opilio.risk(tmp_path)
    found, risk = (
        total(tmp_path),
        opilio.risk(write(tmp_path, stock_toml="reference_points.removal_rate = 0.2"), quota=10_000),
    )
    assert risk.p_exploitation[0] == pytest.approx(Estimate(found.estimate, found.se).probability_below(50_000))
    assert risk.p_limit.isna().all()
    assert [one.name for one in supported_analyses(opilio.load_survey(tmp_path)) if not one.needs] == [
        "Biomass, map and variograms",
        "Exploitation risk",
        "Spatiotemporal model",
    ]
    with pytest.raises(opilio.OpilioError, match="A forecast takes the young stages"):
        opilio.forecast(tmp_path)
    with pytest.raises(opilio.OpilioError, match="not of this stock"):
        opilio.risk(tmp_path, inputs="official")


def test_a_year_of_few_tows_has_no_total_and_spoils_no_other(tmp_path):
    series = opilio.estimate(write(tmp_path, tows_csv=made_up_tows(years=(2022, 2023, 2024))[:-115]), year="all")
    assert series.year.tolist() == [2022, 2023]
    assert "2024 is missing: it has fewer than 10 tows." in series.attrs["notes"]


def test_format_1_of_stock_toml_opens_whole(tmp_path):
    tows = (
        made_up_tows()
        .rename(columns={"plaice_kg_km2": "Density"})
        .assign(old_t_km2=1, new_t_km2=2, young_n_km2=3, lon=0)
    )
    shutil.copy(ROOT / "tests/fixtures/stock-1.toml", write(tmp_path, tows_csv=tows) / "stock.toml")
    stock = opilio.load_survey(tmp_path).stock
    assert (stock.name, stock.fishable, stock.residual, stock.stages) == (
        "Made-up plaice",
        "plaice",
        "old",
        ("new", "young"),
    )
    assert (stock.series_start, stock.lag_km, list(map(str, stock.outliers))) == (2024, 2.5, ["2023:T001"])
    assert (vars(stock.reference_points), stock.harvest_rule.rate(7500)) == (
        {"removal_rate": 0.2, "limit_t": 2000, "upper_t": 9000},
        pytest.approx(0.15),
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2", "needs a later Opilio"),
        ("name = ", "not valid TOML.*line 1|not valid TOML.*end of document"),
        ("[reference_points]\nremoval_rate = 20", "removal_rate cannot be 20: a rate is a share"),
        ("[reference_points]\nlimit = 20", "'reference_points.limit' is no setting here.*limit_t"),
        ('fishable = "cod"', "fishable names 'cod'.*plaice"),
        ('outliers = ["T001"]', "the outlier 'T001' is no tow"),
        ('[columns]\ncod_kg = "Cod"', "no table has the column 'Cod'"),
    ],
)
def test_a_fault_in_stock_toml_is_named(tmp_path, text, message):
    with pytest.raises(opilio.OpilioError, match=f"stock.toml: .*({message})"):
        opilio.load_survey(write(tmp_path, tows_csv=made_up_tows(), stock_toml=text))


def test_the_walk_through_in_the_docs_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(
        "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs/guides/own-survey.md").read_text(), re.DOTALL)),
        names,
    )
    found = names["biomass"].iloc[0]
    true_t = (2 * (0.5 + 4 * names["bank"])).mean() / 1000 / 0.02 * true_area_km2((178.5, -44.5, 181.5, -43))
    assert found.low < true_t < found.high
    assert found.source == "simulated tows"
    chances = names["risks"].query("zone == 'total'").p_exploitation.tolist()
    assert chances[0] < 0.05 < chances[1] < 0.95 < chances[2]


def test_the_count_of_a_catch_that_is_also_weighed_is_labelled_in_french(tmp_path):
    survey = opilio.load_survey(write(tmp_path, tows_csv=made_up_tows().assign(plaice_n_km2=4)))
    with speaking("fr"):
        assert say(survey.stock.variable("plaice_count").label) == "Plaice, en nombre"
