import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from components.map.survey_map import map_content
from components.widgets.theme import DENSITY_SCALE
from services.estimation.maps import surface
from tests.analyses import analysis_of
from tests.browser.gestures import after, choose, go_to, place_on_map


def test_a_hot_spot_is_painted_at_its_position(demo, demonstration):
    # Midway between the raster's edges, where an image laid out in degrees would be furthest off: about 3 km.
    spot, analysis = (47.5, -63.0), analysis_of(demonstration)
    blank = surface(analysis, "density")
    away_km = np.hypot(
        *(demonstration.projection.to_km(blank.raster.centres()) - demonstration.projection.to_km([spot[::-1]])).T
    )
    content = map_content(analysis, replace(blank, values=np.maximum(10 - 0.5 * away_km, 0)))

    page = demo("/?layer=density")
    bare = content | {"tows": content["tows"][:1], "zones": [], "closed": []}
    page.evaluate("content => dash_clientside.set_props({map: 'quota-map'}, {data: content})", bare)
    expect(page.locator(".zone-label")).to_have_count(0)
    page.evaluate("() => void opilio.map.views['quota-map'].map.setView([47.45, -62.9], 9, {animate: false})")
    x, y = place_on_map(page, "quota-map", spot)
    pixels = np.array(
        Image.open(io.BytesIO(page.screenshot(clip={"x": x - 90, "y": y - 90, "width": 180, "height": 180})))
    )
    hottest = np.argwhere((pixels[..., :3] == list(bytes.fromhex(DENSITY_SCALE[-1][1:]))).all(axis=-1))
    assert hottest.mean(axis=0) == pytest.approx([90, 90], abs=2.5)  # Half a kilometre at this zoom.


def test_every_painted_pixel_has_the_colour_of_the_density_at_its_centre(demo):
    page = demo("/?layer=density")
    painted, wrong = page.evaluate("""() => {
        const { surface, content: { scale } } = opilio.map.views["quota-map"];
        const world = { type: "Polygon", coordinates: [[[-80, 40], [-50, 40], [-50, 55], [-80, 55]]] };
        const canvas = surface.paint(scale, world);
        const bytes = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
        const size = canvas.width / surface.columns;
        let [painted, wrong] = [0, 0];
        for (let pixel = 0; pixel < bytes.length / 4; pixel++) {
            const [x, y] = [pixel % canvas.width, Math.floor(pixel / canvas.width)];
            const value = surface.between((x + 0.5) / size, (y + 0.5) / size);
            const [red, green, blue, opacity] = bytes.subarray(4 * pixel, 4 * pixel + 4);
            const colour = parseInt(scale.colours[opilio.surface.classOf(value, scale.breaks)].slice(1), 16);
            painted += opacity > 0;
            wrong += Number.isNaN(value) ? opacity > 0 : colour !== (red << 16) + (green << 8) + blue;
        }
        return [painted, wrong];
    }""")
    assert painted > 100_000
    assert wrong == 0


@pytest.mark.parametrize(
    ("layer", "legend", "reading"),
    [
        ("Density", "Commercial crab, t/km²", "Kriged density"),
        ("Chance above", "more than 2 t/km²", "chance of a tow above 2 t/km²"),
        ("Standard error", "standard error", "Standard error"),
    ],
)
def test_each_layer_has_its_legend_and_values_on_hover(real, layer, legend, reading):
    page = real("/?year=2012")
    choose(page, "Map layer", layer)
    expect(page.locator(".map-key")).to_contain_text(legend)
    page.mouse.move(*place_on_map(page, "quota-map", (47.6, -63.0)))
    expect(page.locator(".reading")).to_contain_text(reading)
    expect(page.locator(".reading")).to_contain_text("Zone 12")


def test_a_map_that_was_hidden_fits_the_gulf_when_first_seen(real):
    page = real("/?year=2020")
    choose_earlier = page.get_by_label("Previous survey year").click
    after(page, choose_earlier)
    after(page, choose_earlier)
    for name in ("quota-map", "variogram-map"):
        frame, zone = page.locator(f"#{name}").bounding_box(), page.locator("path.zone-12").bounding_box()
        assert 0.6 * frame["width"] < zone["width"] < frame["width"]
        assert frame["x"] < zone["x"] < frame["x"] + 0.2 * frame["width"]
        go_to(page, "Variograms", "#variogram-answer")
