// What does not move on the field: the map or a grid, and a bar to show the scale.

import { roundStep } from "field/clock.js";
import { finish, font, line, penOf } from "field/marks.js";
import { rem } from "shared/chart.js";
import { SOFT } from "shared/colours.js";
import { amount } from "shared/words.js";

const GRID_PX = 70;

export class Backdrop {
  #canvas = document.createElement("canvas");

  async load({ ground, centre }) {
    Object.assign(this, { ground, centre });
    if (!ground?.png || this.picture) return;
    const picture = Object.assign(new Image(), { src: `data:image/png;base64,${ground.png}` });
    await picture.decode();
    this.picture = picture;
  }

  /** It is painted anew only for another `view`. */
  paint(onto, camera, view) {
    const { width, height } = camera;
    if (view !== this.view) {
      const pen = penOf(this.#canvas, width, height);
      const step = roundStep(GRID_PX / camera.scale);
      if (this.picture) this.#floor(pen, camera);
      else this.#grid(pen, camera, step);
      for (const lane of this.ground?.lanes ?? []) line(pen, lane.map(camera.spot));
      finish(pen, null, "#d3dae3", this.ground?.lanes.length > 2000 ? 1.5 : 4);
      this.#scaleBar(pen, camera, step);
      this.view = view;
    }
    onto.drawImage(this.#canvas, 0, 0, width, height);
  }

  #floor(pen, camera) {
    const { width, height } = this.picture;
    const [[x, y], right, below] = this.ground.corners.map(camera.spot);
    pen.save();
    pen.transform(
      (right[0] - x) / width,
      (right[1] - y) / width,
      (below[0] - x) / height,
      (below[1] - y) / height,
      x,
      y,
    );
    // Cells are squares, not a blur; but a wall one cell thick must not drop out of a small picture.
    pen.imageSmoothingEnabled = Math.hypot(right[0] - x, right[1] - y) < 2 * width;
    pen.imageSmoothingQuality = "high";
    pen.drawImage(this.picture, 0, 0);
    // Black walls would drown the robots.
    Object.assign(pen, { globalCompositeOperation: "screen", fillStyle: "#a9b4c4" }).fillRect(
      0,
      0,
      width,
      height,
    );
    pen.restore();
  }

  #grid(pen, camera, step) {
    const corners = [camera.point([0, 0]), camera.point([camera.width, camera.height])];
    Object.assign(pen, {
      font: font(rem(0.75)),
      fillStyle: "#7c8898",
      textAlign: "left",
      textBaseline: "bottom",
    });
    for (const axis of [0, 1]) {
      const [low, high] = corners.map((corner) => corner[axis] / step).sort((a, b) => a - b);
      for (let at = 0; at <= Math.floor(high) - Math.ceil(low); at++) {
        const value = (Math.ceil(low) + at) * step;
        const pixel = Math.round(camera.spot([value, value])[axis]) + 0.5;
        line(
          pen,
          axis
            ? [
                [0, pixel],
                [camera.width, pixel],
              ]
            : [
                [pixel, 0],
                [pixel, camera.height],
              ],
        );
        const isClear = axis
          ? pixel > rem(3.5) && pixel < camera.height - rem(1.5)
          : pixel > rem(3) && pixel < camera.width - rem(3);
        if (!this.centre && isClear)
          pen.fillText(
            amount(value || 0, 8),
            axis ? 4 : pixel + 3,
            axis ? pixel - 1 : camera.height - 2,
          );
      }
    }
    finish(pen, null, "#e6ebf1");
  }

  #scaleBar(pen, { width, height, scale }, step) {
    if (!this.centre && !this.picture) return;
    const [right, y] = [width - 14, height - 10];
    const left = right - step * scale;
    line(pen, [
      [left, y - 4],
      [left, y],
      [right, y],
      [right, y - 4],
    ]);
    finish(pen, null, SOFT, 1.5);
    const text = !this.centre
      ? amount(step)
      : step < 1000
        ? `${amount(step)} m`
        : `${amount(step / 1000)} km`;
    Object.assign(pen, {
      font: font(rem(0.85)),
      fillStyle: SOFT,
      textAlign: "center",
      textBaseline: "bottom",
    });
    pen.fillText(text, (left + right) / 2, y - 2);
  }
}
