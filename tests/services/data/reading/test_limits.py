import io
import zipfile

import openpyxl
import pytest
import rasterio

import opilio
from scripts.made_up_survey import made_up_tows
from services.catalogue.surveys import open_survey
from services.engines.errors import OpilioError
from tests.files import write, zipped


@pytest.mark.parametrize("name", ["../tows.csv", "/tows.csv", "a\\..\\..\\tows.csv", "C:/tows.csv"])
def test_an_archive_that_names_a_place_outside_itself_is_refused(tmp_path, name):
    folder = write(tmp_path / "inner", survey_zip=zipped({name: made_up_tows().to_csv()}))
    with pytest.raises(OpilioError, match="names a place outside itself"):
        open_survey(folder)
    assert [path.name for path in tmp_path.rglob("*")] == ["inner", "survey.zip"]


@pytest.mark.parametrize("name", ["survey.zip", "survey.xlsx"])
def test_an_archive_that_expands_beyond_the_limit_is_refused_unread(tmp_path, name):
    with (
        zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("tows.csv", "w") as member,
    ):
        for _ in range(201):
            member.write(bytes(1_000_000))
    with pytest.raises(OpilioError, match="holds 201 MB, unpacked, and 200 MB is the most"):
        open_survey(tmp_path / name)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: made_up_tows(tows=20_001, years=(2024,)), "2024, has more than 20,000 tows"),
        (lambda: "year,lon,lat,a_t_km2\n" + "2024,1,2,3\n" * 3_000_001, "more than 3,000,000 rows"),
        (lambda: "year,lon,lat" + ",a" * 500 + "\n", "more than 500 columns"),
    ],
)
def test_a_table_beyond_a_limit_is_refused(tmp_path, make, message):
    with pytest.raises(OpilioError, match=message):
        open_survey(write(tmp_path, tows_csv=make()))


def test_a_workbook_of_too_many_cells_is_refused_before_they_are_parsed(tmp_path):
    workbook = openpyxl.Workbook()
    for row in made_up_tows().pipe(lambda tows: [list(tows), *tows.to_numpy().tolist()]):
        workbook.active.append(row)
    large = workbook.create_sheet()

    def with_large_sheet(state):
        large.sheet_state = state
        workbook.save(small := io.BytesIO())
        with zipfile.ZipFile(small) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        # Its cells come last and are never closed, so to parse them would fail with another message.
        sheet = parts["xl/worksheets/sheet2.xml"].partition(b"<sheetData")[0] + b"<sheetData>" + b"<c>" * 5_100_000
        return write(tmp_path / state, tows_xlsx=zipped(parts | {"xl/worksheets/sheet2.xml": sheet}))

    with pytest.raises(OpilioError, match="more than 5,000,000 cells"):
        open_survey(with_large_sheet("visible"))
    assert open_survey(with_large_sheet("hidden")).years == [2023, 2024]


def test_a_total_says_that_it_lacks_a_geotiff_of_too_many_pixels(tmp_path):
    size = {"width": 5001, "height": 5001, "count": 1, "dtype": "uint8", "sparse_ok": True}
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.001, 0, 0, 0, -0.001, 58)}
    rasterio.open(tmp_path / "depth.tif", "w", driver="GTiff", **size, **place).close()
    with pytest.warns(opilio.OpilioWarning) as said:
        opilio.estimate(write(tmp_path, tows_csv=made_up_tows()))
    assert "made without this file, and may differ for it. depth.tif has more than 25,000,000 pixels" in " ".join(
        str(one.message) for one in said
    )
