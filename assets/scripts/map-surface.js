// A kriged surface: its value at a position, and its picture. Its pixels are evenly spaced in Web Mercator.
{
  const ENLARGEMENT = 5; // Odd, so that a pixel's centre is the centre of a smaller one.
  const OUTSIDE = -1;

  const classOf = (value, breaks) => {
    let index = 0;
    while (index < breaks.length && value >= breaks[index]) index++;
    return index;
  };

  class Surface {
    constructor({ quantity, bounds, rows, columns, float32 }) {
      Object.assign(this, { quantity, bounds, rows, columns });
      const letters = atob(float32);
      const bytes = new Uint8Array(letters.length);
      for (let index = 0; index < bytes.length; index++) bytes[index] = letters.charCodeAt(index);
      this.values = new Float32Array(bytes.buffer);
      [this.southWest, this.northEast] = bounds.map((corner) => L.CRS.EPSG3857.project(L.latLng(corner)));
    }

    // In pixels from the north-west corner.
    locate(position) {
      const [point, low, high] = [L.CRS.EPSG3857.project(L.latLng(position)), this.southWest, this.northEast];
      return [(this.columns * (point.x - low.x)) / (high.x - low.x), (this.rows * (high.y - point.y)) / (high.y - low.y)];
    }

    // Bilinear between pixel centres. NaN outside.
    between(x, y) {
      const column = Math.floor(x - 0.5), row = Math.floor(y - 0.5);
      if (column < 0 || row < 0 || column >= this.columns - 1 || row >= this.rows - 1) return NaN;
      const across = x - 0.5 - column, down = y - 0.5 - row;
      const upper = row * this.columns + column, lower = upper + this.columns, values = this.values;
      const top = values[upper] + across * (values[upper + 1] - values[upper]);
      return top + down * (values[lower] + across * (values[lower + 1] - values[lower]) - top);
    }

    valueAt(position) {
      return this.between(...this.locate(position));
    }

    // Bands of colour, cut to the outline.
    paint({ breaks, colours }, outline) {
      const [width, height] = [this.columns * ENLARGEMENT, this.rows * ENLARGEMENT];
      const channels = (hex) => [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16));
      const palette = new Uint32Array(new Uint8Array(colours.flatMap((hex) => [...channels(hex), 255])).buffer);
      const pixels = new Uint32Array(width * height);
      // Square by square, between four pixel centres. Most lie outside the area, or within one band.
      const { values, columns } = this;
      const classes = Int8Array.from(values, (value) => (Number.isNaN(value) ? OUTSIDE : classOf(value, breaks)));
      const inset = (ENLARGEMENT - 1) / 2;
      for (let row = 0; row < this.rows - 1; row++) {
        for (let column = 0; column < columns - 1; column++) {
          const upper = row * columns + column, lower = upper + columns, band = classes[upper];
          if (Math.min(band, classes[upper + 1], classes[lower], classes[lower + 1]) === OUTSIDE) continue;
          const oneBand = band === classes[upper + 1] && band === classes[lower] && band === classes[lower + 1];
          const left = column * ENLARGEMENT + inset, top = row * ENLARGEMENT + inset;
          for (let y = top; y < top + ENLARGEMENT; y++) {
            for (let x = left; x < left + ENLARGEMENT; x++) {
              pixels[y * width + x] = palette[oneBand ? band : classOf(this.between((x + 0.5) / ENLARGEMENT, (y + 0.5) / ENLARGEMENT), breaks)];
            }
          }
        }
      }
      const canvas = Object.assign(document.createElement("canvas"), { width, height });
      const context = canvas.getContext("2d");
      context.putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), width), 0, 0);
      context.globalCompositeOperation = "destination-in";
      context.scale(ENLARGEMENT, ENLARGEMENT);
      context.fill(opilio.surface.outlinePath(outline, (position) => this.locate(position)), "evenodd");
      return canvas;
    }
  }

  // A GeoJSON polygon as a canvas path, with `place` turning [latitude, longitude] into [x, y].
  const outlinePath = (shape, place) => {
    const path = new Path2D();
    for (const ring of shape.type === "Polygon" ? shape.coordinates : shape.coordinates.flat()) {
      ring.forEach(([longitude, latitude], index) => path[index ? "lineTo" : "moveTo"](...place([latitude, longitude])));
      path.closePath();
    }
    return path;
  };

  (window.opilio ??= {}).surface = { Surface, classOf, outlinePath };
}
