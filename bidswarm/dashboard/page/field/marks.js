// The marks of the field, shared with its legend. Each differs in shape, not only in colour.

import { ALARM, COLOURS, FAINT, GOLD, GREEN, INK, SOFT } from "shared/colours.js";
import { html } from "shared/elements.js";

const TURN = 2 * Math.PI;
const DIAMOND = [
  [0, -1.2],
  [1.2, 0],
  [0, 1.2],
  [-1.2, 0],
];
const SQUARE = [
  [-0.9, -0.9],
  [0.9, -0.9],
  [0.9, 0.9],
  [-0.9, 0.9],
];
const TRIANGLE = [
  [0, -1.1],
  [1.05, 0.8],
  [-1.05, 0.8],
];
const BOLT = [
  [0.25, -0.75],
  [-0.45, 0.12],
  [-0.05, 0.12],
  [-0.25, 0.75],
  [0.45, -0.12],
  [0.05, -0.12],
];

export const colourOf = (robot) => COLOURS[robot % COLOURS.length];

/** Sizes a canvas in CSS pixels, clears it, and returns its pen. */
export function penOf(canvas, width, height) {
  const ratio = Math.min(devicePixelRatio, 2);
  const size = { width: Math.round(width * ratio), height: Math.round(height * ratio) };
  if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
  const pen = canvas.getContext("2d");
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return Object.assign(pen, { lineJoin: "round", lineCap: "round" });
}

export const font = (size, weight = 400) =>
  `${weight} ${size}px ${(font.family ??= getComputedStyle(document.body).fontFamily)}`;

export function line(pen, spots) {
  spots.forEach(([x, y], at) => (at ? pen.lineTo(x, y) : pen.moveTo(x, y)));
}

export function finish(pen, fill, stroke, width = 1, dash = []) {
  if (fill) Object.assign(pen, { fillStyle: fill }).fill();
  if (stroke) {
    pen.setLineDash(dash);
    Object.assign(pen, { strokeStyle: stroke, lineWidth: width }).stroke();
  }
  pen.beginPath();
}

export function disc(pen, [x, y], radius) {
  pen.moveTo(x + radius, y);
  pen.arc(x, y, radius, 0, TURN);
}

function shape(pen, corners, [x, y], size) {
  line(
    pen,
    corners.map(([across, down]) => [x + across * size, y + down * size]),
  );
  pen.closePath();
}

function cross(pen, [x, y], arm) {
  line(pen, [
    [x - arm, y - arm],
    [x + arm, y + arm],
  ]);
  line(pen, [
    [x + arm, y - arm],
    [x - arm, y + arm],
  ]);
}

export const TASK_MARKS = {
  open(pen, spot, size) {
    disc(pen, spot, size * 1.15);
    finish(pen, GOLD, INK, 1.25);
    disc(pen, spot, size * 0.3);
    finish(pen, INK);
  },
  held(pen, spot, size, colour) {
    shape(pen, DIAMOND, spot, size);
    finish(pen, "#fff", colour, size * 0.42);
  },
  aboard(pen, spot, size, colour) {
    shape(pen, SQUARE, spot, size);
    finish(pen, colour, "#fff", 1);
  },
  done(pen, spot, size) {
    disc(pen, spot, size * 0.5);
    finish(pen, "#8f9bab");
  },
  missed(pen, spot, size) {
    cross(pen, spot, size * 0.8);
    finish(pen, null, ALARM, size * 0.45);
  },
  pickup(pen, spot, size, colour) {
    shape(pen, TRIANGLE, spot, size * 0.85);
    finish(pen, "#fff", colour ?? INK, size * 0.28);
  },
  charger(pen, spot, size) {
    pen.roundRect(spot[0] - 1.5 * size, spot[1] - 1.5 * size, 3 * size, 3 * size, size / 2);
    finish(pen, "#e3f4e8", GREEN, 1.25);
    shape(pen, BOLT, spot, 1.5 * size);
    finish(pen, GREEN);
  },
};

/** `heading` is in radians while it travels, and `done` the share of its work at a stop. */
export function robotMark(pen, spot, size, colour, { doing, heading = 0, done = 0.7, load }) {
  const [x, y] = spot;
  if (doing === "lost") {
    disc(pen, spot, size);
    finish(pen, "#fbe9e7", ALARM, 1.25);
    cross(pen, spot, size * 0.5);
    return finish(pen, null, ALARM, 2);
  }
  if (doing === "off shift") {
    disc(pen, spot, size * 0.75);
    return finish(pen, "#fff", FAINT, 1.25, [2, 3]);
  }
  if (doing === "travelling") {
    pen.arc(x, y, size, heading + 0.95, heading - 0.95);
    pen.lineTo(x + 1.75 * size * Math.cos(heading), y + 1.75 * size * Math.sin(heading));
    pen.closePath();
  } else disc(pen, spot, size * 0.88);
  finish(pen, colour, "#fff", 1.5);
  if (doing === "working" || doing === "charging") {
    disc(pen, spot, size * 1.35);
    finish(pen, null, `${SOFT}50`, 1);
    pen.arc(x, y, size * 1.35, -TURN / 4, TURN * (done - 0.25));
    finish(pen, null, colour, size * 0.32);
  }
  if (doing === "charging") shape(pen, BOLT, spot, size * 0.85);
  else if (load) shape(pen, SQUARE, spot, size * 0.42);
  finish(pen, "#fff");
}

/** A small picture for a legend or a list. `paint` gets the pen and the middle. */
export function swatch(paint, width = 22, height = 22) {
  const canvas = document.createElement("canvas");
  paint(penOf(canvas, width, height), [width / 2, height / 2]);
  const style = `aspect-ratio: ${width} / ${height}; background-image: url(${canvas.toDataURL()})`;
  return html("span", { class: "swatch", style });
}
