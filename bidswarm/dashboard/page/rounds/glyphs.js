// The marks of the graph, shared with its legend. Each differs in shape, not only in colour.

import { INK } from "shared/colours.js";
import { svg } from "shared/elements.js";

const STAR = "M0-1 .26-.36.95-.31.42.14.59.81 0 .44-.59.81-.42.14-.95-.31-.26-.36Z";

/** Solid if it knows the leading bid, hollow if not; square once its view is final. */
export function body(radius, { colour, knows, isEmpty, isFinal }) {
  const side = radius * (isFinal ? 0.92 : 1);
  return svg("rect", {
    x: -side,
    y: -side,
    width: 2 * side,
    height: 2 * side,
    rx: isFinal ? radius / 6 : radius,
    fill: knows ? colour : `color-mix(in srgb, ${colour} ${isEmpty ? 0 : 14}%, white)`,
    stroke: colour,
    "stroke-width": Math.min(2.5, radius / 5),
    "stroke-dasharray": isEmpty ? radius / 4 : "none",
  });
}

export function absentBody(radius) {
  return [
    svg("circle", { r: radius, fill: "#fbe9e7", stroke: "#b3261e" }),
    svg("path", { class: "cross", d: crossAt([0, 0], radius * 0.95) }),
  ];
}

export function star(x, y, size) {
  const transform = `translate(${x} ${y}) scale(${size})`;
  return svg("path", { class: "star", d: STAR, transform, "vector-effect": "non-scaling-stroke" });
}

export const crossAt = ([x, y], arm) =>
  `M${x - arm} ${y - arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`;

/** The point `along` the way from one spot towards another, and `aside` of it. */
export function towards([x, y], [toX, toY], along, aside = 0) {
  const length = Math.hypot(toX - x, toY - y) || 1;
  const [dx, dy] = [(toX - x) / length, (toY - y) / length];
  return [x + dx * along - dy * aside, y + dy * along + dx * aside];
}

export function arrowhead(from, to, tip, size) {
  const corners = [
    [tip, 0],
    [tip - size, size / 2],
    [tip - size, -size / 2],
  ];
  return `M${corners.map(([along, aside]) => towards(from, to, along, aside)).join("L")}Z`;
}

/** Its head is half way, where no label hides it. */
export function newsArrow(from, to, gap, width, colour = INK) {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  const d = `M${towards(from, to, gap)}L${towards(from, to, length - gap)}`;
  return svg(
    "g",
    { class: "news" },
    svg("path", { d, stroke: colour, "stroke-width": width }),
    svg("path", { d, class: "pulse", pathLength: 1, "stroke-width": width / 2 }),
    svg("path", { d: arrowhead(from, to, length / 2 + 2 * width, 4 * width), fill: colour }),
  );
}
