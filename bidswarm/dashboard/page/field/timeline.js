// A row for each robot. Its activities differ in thickness and pattern, and its charge is a line.

import { chargeCurve } from "field/instant.js";
import { finish, font, line, penOf, swatch } from "field/marks.js";
import { rem } from "shared/chart.js";
import { ALARM, GREEN, INK, SOFT } from "shared/colours.js";
import { byId, html } from "shared/elements.js";
import { short } from "shared/words.js";

const FEW_ROWS = 8;
const RIGHT_PX = 14;
const LEAST_ROW_PX = 5;
// A taller canvas is refused by some browsers.
const MOST_PX = 8000;

// Colour, share of the row's height, and whether it is hatched.
const LOOKS = {
  "off shift": ["#d3dae3", 1, true],
  waiting: ["#b9c2ce", 0],
  travelling: ["#5b9bd8", 0.4],
  working: ["#123f6d", 0.8],
  charging: [GREEN, 0.78, true],
  lost: [ALARM, 0.5, true],
};

export class Timeline {
  load(playback, clock) {
    Object.assign(this, { playback, clock, shown: null });
    const startOf = (number) => playback.robots[number].shift[0] ?? -Number.MAX_VALUE;
    this.order = playback.robots
      .map((_, number) => number)
      .sort((one, other) => startOf(one) - startOf(other));
    this.spells = playback.robots.map((robot) => spellsOf(robot, playback));
    byId("timeline-panel").classList.toggle("short", playback.robots.length <= FEW_ROWS);
    this.hasCharge = playback.robots.some(({ range }) => range !== null);
    const used = new Set(this.spells.flat().map(([doing]) => doing));
    const keys = ["travelling", "working", "waiting", "charging", "off shift", "lost"].filter(
      (doing) => used.has(doing),
    );
    const battery = (pen) =>
      charge(
        pen,
        [
          [0, 2],
          [15, 11],
          [18, 2],
          [24, 5],
        ],
        13,
      );
    byId("timeline-legend").replaceChildren(
      ...keys.map((doing) =>
        html(
          "li",
          {},
          swatch((pen) => spell(pen, doing, 0, 24, 0, 14), 24, 14),
          doing,
        ),
      ),
      ...(this.hasCharge ? [html("li", {}, swatch(battery, 24, 14), "charge left")] : []),
    );
  }

  show(time, chosen) {
    const width = byId("timeline-rows").clientWidth;
    const shown = [width, chosen, rem(1), devicePixelRatio].join();
    if (shown !== this.shown) this.#paint(width, chosen);
    this.shown = shown;
    byId("timeline-cursor").style.left = `${this.#x(time) - 1}px`;
  }

  /** The robot and time under a pointer. Over the names there is no time. */
  at({ clientX, clientY }) {
    const { left, top } = byId("timeline").getBoundingClientRect();
    const { start, end } = this.playback;
    const share = (clientX - left - this.left) / this.length;
    const time = share < 0 ? null : start + Math.min(1, share) * (end - start);
    return { robot: this.order[Math.floor((clientY - top) / this.row)] ?? null, time };
  }

  #x(time) {
    const { start, end } = this.playback;
    return this.left + this.length * Math.max(0, Math.min(1, (time - start) / (end - start)));
  }

  #paint(width, chosen) {
    const { robots } = this.playback;
    const fitting = Math.min(rem(this.hasCharge ? 4 : 2.4), rem(33) / robots.length);
    const row = (this.row = Math.min(
      Math.max(LEAST_ROW_PX, Math.floor(fitting)),
      MOST_PX / robots.length,
    ));
    const height = row * robots.length;
    const pen = penOf(byId("timeline"), width, height);
    byId("timeline").style.height = `${height}px`;
    pen.font = font(rem(0.85), 700);
    const names = robots.map(({ id }) => short(id, width < rem(40) ? 8 : 16));
    this.left =
      names.reduce((most, name) => Math.max(most, pen.measureText(name).width), rem(1.5)) + 12;
    this.length = width - this.left - RIGHT_PX;
    this.#axis(pen, width, height);
    const [every, chosenAt] = [Math.ceil(rem(0.95) / row), this.order.indexOf(chosen)];
    this.order.forEach((number, at) => {
      const top = at * row;
      if (number === chosen)
        Object.assign(pen, { fillStyle: "#ffc93370" }).fillRect(0, top, width, row);
      this.#row(pen, number, top);
      const isNamed =
        at % every === every >> 1 && (chosenAt < 0 || Math.abs(at - chosenAt) >= every);
      if (!isNamed && number !== chosen) return;
      const style =
        number === chosen
          ? { font: font(rem(0.85), 700), fillStyle: INK }
          : { font: font(rem(0.85)), fillStyle: SOFT };
      Object.assign(pen, style, { textAlign: "right", textBaseline: "middle" });
      pen.fillText(
        names[number],
        this.left - 8,
        Math.max(rem(0.45), Math.min(top + row / 2, height - rem(0.45))),
      );
    });
    const rows = byId("timeline-rows");
    if (
      chosenAt >= 0 &&
      Math.abs(chosenAt * row - rows.scrollTop - rows.clientHeight / 2) > rows.clientHeight / 2
    )
      rows.scrollTop = chosenAt * row - rows.clientHeight / 2;
  }

  #row(pen, number, top) {
    const { row, playback } = this;
    const robot = playback.robots[number];
    // The charge has a band of its own where there is room, and else lies behind.
    const band = robot.range !== null && row >= rem(1.2) ? row * 0.5 : 0;
    if (robot.range !== null) {
      const [floor, full] = [top + row - (band ? 3 : 0), band ? band - 5 : row];
      charge(
        pen,
        chargeCurve(robot, playback).map(([time, share]) => [this.#x(time), floor - share * full]),
        floor,
      );
    }
    const gap = row >= 12 ? (band ? 1 : row * 0.14) : 0;
    for (const [doing, from, until] of this.spells[number])
      spell(pen, doing, this.#x(from), this.#x(until), top + gap, row - band - 2 * gap);
  }

  #axis(pen, width, height) {
    const axis = penOf(byId("timeline-axis"), width, rem(1.4));
    byId("timeline-axis").style.width = `${width}px`;
    Object.assign(axis, {
      font: font(rem(0.85)),
      fillStyle: SOFT,
      textAlign: "center",
      textBaseline: "middle",
    });
    for (const time of this.clock.ticks(this.length / rem(5))) {
      const x = Math.round(this.#x(time)) + 0.5;
      const text = this.clock.at(time);
      axis.fillText(text, Math.min(x, width - axis.measureText(text).width / 2), rem(0.7));
      line(pen, [
        [x, 0],
        [x, height],
      ]);
    }
    finish(pen, null, "#e6ebf1");
  }
}

/** [doing, from, until], in the order in which they are painted over one another. */
function spellsOf({ legs, shift: [from, until], away }, { start, head }) {
  const on = Math.min(Math.max(start, from ?? start), head);
  const off = Math.min(Math.max(until ?? head, legs.at(-1)?.end ?? on, on), head);
  const work = legs.flatMap((leg) => [
    ["travelling", leg.leave, leg.arrive],
    [leg.kind === "charge" ? "charging" : "working", leg.start, leg.end],
  ]);
  const lost = away.map(([since, back]) => ["lost", since, back ?? head]);
  const all = [
    ["off shift", start, on],
    ["off shift", off, head],
    ["waiting", on, off],
    ...work,
    ...lost,
  ];
  // Work that takes no time still gets a tick.
  const isSeen = ([doing, since, end]) =>
    since <= head && (end > since || doing === "working" || doing === "charging");
  return all.filter(isSeen).map(([doing, since, end]) => [doing, since, Math.min(end, head)]);
}

function spell(pen, doing, left, right, top, height) {
  const [colour, share, isHatched] = LOOKS[doing];
  const thick = Math.max(1, Math.round(height * share));
  const box = [left, Math.round(top + (height - thick) / 2), Math.max(1.5, right - left), thick];
  Object.assign(pen, { fillStyle: isHatched ? `${colour}38` : colour }).fillRect(...box);
  if (isHatched) Object.assign(pen, { fillStyle: hatch(pen, colour) }).fillRect(...box);
}

const hatches = new Map();

function hatch(pen, colour) {
  if (!hatches.has(colour)) {
    const tile = new OffscreenCanvas(6, 6).getContext("2d");
    for (const shift of [-6, 0, 6])
      line(tile, [
        [shift, 6],
        [shift + 6, 0],
      ]);
    finish(tile, null, colour, colour === LOOKS["off shift"][0] ? 0.4 : 1.6);
    hatches.set(colour, pen.createPattern(tile.canvas, "repeat"));
  }
  return hatches.get(colour);
}

function charge(pen, spots, floor) {
  line(pen, [[spots[0][0], floor], ...spots, [spots.at(-1)[0], floor]]);
  finish(pen, `${GREEN}1c`);
  line(pen, spots);
  finish(pen, null, GREEN, 1.25);
}
