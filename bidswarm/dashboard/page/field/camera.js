// From points of the field to pixels, true to scale, with zooming and dragging.

const MARGIN_PX = 26;
const MOST_ZOOM = 256;

export class Camera {
  zoom = 1;
  #middle = null;

  /** Takes in all that the playback will ever show. */
  fit({ robots, tasks, chargers, ground }) {
    const [a, b, c] = ground?.corners ?? [];
    const points = [
      robots.flatMap(({ home, legs }) => [home, ...legs.flatMap((leg) => leg.path)]),
      tasks.flatMap(({ place, pickup }) => [place, pickup]),
      chargers,
      a ? [a, b, c, [b[0] + c[0] - a[0], b[1] + c[1] - a[1]]] : [],
      ground?.lanes.flat() ?? [],
    ]
      .flat()
      .filter(Boolean);
    this.bounds = [0, 1].map((axis) =>
      points.reduce(
        ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
        [Infinity, -Infinity],
      ),
    );
    this.down = ground?.y_down ? 1 : -1;
  }

  /** Returns a value that changes whenever the picture does. */
  frame(width, height) {
    const sides = this.bounds.map(([low, high]) => high - low);
    const least = Math.max(...sides) / 50 || 1;
    const scales = [width, height].map(
      (pixels, axis) => Math.max(1, pixels - 2 * MARGIN_PX) / Math.max(sides[axis], least),
    );
    if (this.zoom === 1) this.#middle = this.bounds.map(([low, high]) => low / 2 + high / 2);
    Object.assign(this, { width, height, scale: Math.min(...scales) * this.zoom });
    return [width, height, this.scale, this.#middle, devicePixelRatio].join();
  }

  spot = (point) => [
    this.width / 2 + (point[0] - this.#middle[0]) * this.scale,
    this.height / 2 + (point[1] - this.#middle[1]) * this.scale * this.down,
  ];

  point([x, y]) {
    return [
      this.#middle[0] + (x - this.width / 2) / this.scale,
      this.#middle[1] + ((y - this.height / 2) / this.scale) * this.down,
    ];
  }

  sees([x, y]) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  /** The point `about` stays where it is on the screen. */
  zoomBy(factor, about = this.#middle) {
    const zoom = Math.max(1, Math.min(this.zoom * factor, MOST_ZOOM));
    this.lookAt(
      this.#middle.map((value, axis) => about[axis] + ((value - about[axis]) * this.zoom) / zoom),
    );
    this.zoom = zoom;
  }

  drag(across, down) {
    this.lookAt(this.point([this.width / 2 - across, this.height / 2 - down]));
  }

  lookAt(point) {
    this.#middle = this.bounds.map(([low, high], axis) =>
      Math.max(low, Math.min(point[axis], high)),
    );
  }
}
