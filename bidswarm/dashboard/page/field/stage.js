// Paints the field at one instant, from the ground up: radio, routes, tasks, robots, names.

import { Backdrop } from "field/backdrop.js";
import { Camera } from "field/camera.js";
import { TASK_MARKS, colourOf, disc, finish, font, line, penOf, robotMark } from "field/marks.js";
import { rem } from "shared/chart.js";
import { FAINT, INK, SOFT } from "shared/colours.js";
import { byId } from "shared/elements.js";
import { short } from "shared/words.js";

// Past these, the picture has only what is going on, and names only for what is chosen.
const FEW_ROBOTS = 24;
const FEW_TASKS = 40;
const MOST_LEGS_BEHIND = 300;
const MOST_LINKS = 4000;
const DIMMED = 0.3;

export class Stage {
  camera = new Camera();
  #backdrop = new Backdrop();
  // What can be pointed at, as it was last painted.
  #targets = [];

  async load(playback) {
    this.camera.fit(playback);
    await this.#backdrop.load(playback);
    this.isCrowded =
      playback.robots.reduce((sum, { legs }) => sum + legs.length, 0) > MOST_LEGS_BEHIND;
  }

  paint(instant, chosen) {
    const { clientWidth: width, clientHeight: height } = byId("stage");
    if (!width || !height) return;
    const { camera } = this;
    const view = camera.frame(width, height);
    const pen = penOf(byId("field"), width, height);
    const crowd = Math.max(instant.robots.length / 30, instant.tasks.length / 120) / camera.zoom;
    const size =
      rem(Math.min(1, 0.55 + Math.min(width, height) / 1100)) *
      Math.max(0.62, Math.min(1, crowd ** -0.2));
    const focus = chosen.robot ?? instant.tasks[chosen.task]?.robot ?? null;
    Object.assign(this, { pen, instant, chosen, focus, size });
    this.#targets = [];
    this.#backdrop.paint(pen, camera, view);
    if (instant.radio) this.#radio();
    instant.robots.forEach((pose) => this.#route(pose));
    pen.globalAlpha = 1;
    for (const charger of instant.playback.chargers)
      TASK_MARKS.charger(pen, camera.spot(charger), 0.42 * size);
    for (const state of ["done", "missed", "held", "aboard", "open"]) {
      for (const task of instant.tasks) if (task.state === state) this.#task(task);
    }
    instant.robots.forEach((pose) => pose.number !== focus && this.#robot(pose));
    if (focus !== null) this.#robot(instant.robots[focus]);
    pen.globalAlpha = 1;
    this.#ringChosen();
    this.#names();
  }

  /** The robot or task nearest to a spot, if one is within reach. Later ones lie on top. */
  targetAt([x, y], reach) {
    let best = null;
    for (const { spot, choice, isMinor } of this.#targets) {
      const apart = Math.hypot(spot[0] - x, spot[1] - y) + (isMinor ? 3 : 0);
      if (apart <= reach) [best, reach] = [choice, apart];
    }
    return best;
  }

  #dim(isInFocus) {
    const isAnyChosen = this.chosen.robot !== null || this.chosen.task !== null;
    return isAnyChosen && !isInFocus ? DIMMED : 1;
  }

  /** Discs of half the range touch just where their robots are linked. */
  #radio() {
    const {
      pen,
      camera,
      instant: { radio, robots, playback },
    } = this;
    const spotOf = (robot) => camera.spot(robots[robot].place);
    const radius = Math.min((playback.radio / 2) * camera.scale, 1e5);
    for (const part of radio.parts) {
      for (const robot of part) disc(pen, spotOf(robot), radius);
      finish(pen, `${part.length > 1 ? colourOf(part[0]) : SOFT}1f`);
    }
    for (const link of radio.links.slice(0, MOST_LINKS)) line(pen, link.map(spotOf));
    pen.globalAlpha = Math.min(0.7, 2.6 / Math.sqrt(radio.links.length));
    finish(pen, null, INK, 1);
  }

  #route({ number, begun, leg, place, passed, doing }) {
    const { pen, instant, camera } = this;
    const { legs, ahead } = instant.playback.robots[number];
    const [colour, isInFocus] = [colourOf(number), number === this.focus];
    const stroke = (paths, opacity, width, dash) => {
      if (!paths.some((path) => path.length)) return;
      for (const path of paths) line(pen, path.map(camera.spot));
      pen.globalAlpha = opacity * this.#dim(isInFocus);
      finish(pen, null, colour, width, dash);
    };
    const pathsOf = (some) => some.map(({ path }) => path);
    const isMoving = doing === "travelling";
    const isOver = instant.time >= instant.playback.end;
    const behind = () => pathsOf(legs.slice(0, begun - isMoving));
    const width = this.size * (isInFocus ? 0.19 : 0.13);
    // Old trails would be taken for links.
    const isClear = !this.isCrowded && (isOver || !instant.radio);
    if (isClear || isInFocus) stroke(behind(), isOver || isInFocus ? 0.8 : 0.4, width);
    else if (isOver) stroke(behind(), 0.3, 1);
    if (isMoving) stroke([[...leg.path.slice(0, passed), place]], 0.8, width);
    const next = isMoving ? [[place, ...leg.path.slice(passed)]] : [];
    const planned =
      instant.time >= instant.playback.head ? [ahead] : pathsOf(instant.legsAhead(number));
    stroke([...next, ...planned], 0.75, width * 0.8, [width * 1.5, width * 2.4]);
  }

  #task({ number, state, robot }) {
    const { pen, camera } = this;
    const { id, place, pickup } = this.instant.playback.tasks[number];
    if (!place) return;
    const [spot, size] = [camera.spot(place), 0.42 * this.size];
    const colour = robot === null ? null : colourOf(robot);
    const isChosen = number === this.chosen.task;
    const isInFocus = isChosen || (robot !== null && robot === this.chosen.robot);
    const choice = { task: number };
    pen.globalAlpha =
      this.#dim(isInFocus) * (state === "done" && this.isCrowded && !isInFocus ? 0.5 : 1);
    if (pickup && (isChosen || state === "open" || state === "held")) {
      if (isChosen || state === "open") line(pen, [camera.spot(pickup), spot]);
      finish(pen, null, isChosen ? SOFT : FAINT, 1, [1, 3]);
      TASK_MARKS.pickup(pen, camera.spot(pickup), size, colour);
      this.#targets.push({ spot: camera.spot(pickup), choice });
    }
    TASK_MARKS[state](pen, spot, size, colour);
    this.#targets.push({
      spot,
      choice,
      name: id,
      isInFocus,
      isMinor: state === "done" && !isInFocus,
    });
  }

  #robot({ number, place, leg, passed, doing, load }) {
    const { pen, camera, instant } = this;
    const isInFocus = number === this.focus;
    if (doing === "off shift" && instant.robots.length > FEW_ROBOTS && !isInFocus) return;
    const spot = camera.spot(place);
    const [towardsX, towardsY] =
      doing === "travelling" ? camera.spot(leg.path[passed] ?? place) : spot;
    const heading = Math.atan2(towardsY - spot[1], towardsX - spot[0]);
    const done = leg && (instant.time - leg.start) / (leg.end - leg.start);
    pen.globalAlpha = Math.max(0.45, this.#dim(isInFocus));
    robotMark(pen, spot, 0.64 * this.size, colourOf(number), { doing, heading, done, load });
    this.#targets.push({
      spot,
      choice: { robot: number },
      name: instant.playback.robots[number].id,
      isInFocus,
    });
  }

  #ringChosen() {
    const { instant, chosen, pen } = this;
    const place = instant.robots[chosen.robot]?.place ?? instant.playback.tasks[chosen.task]?.place;
    if (place) disc(pen, this.camera.spot(place), 1.3 * this.size);
    finish(pen, null, INK, 1.5, [4, 4]);
  }

  /** Each takes the first side that is free, or is left out. */
  #names() {
    const { pen, camera, size } = this;
    const seen = this.#targets.filter(({ name, spot }) => name && camera.sees(spot));
    const robots = seen.filter(({ choice }) => "robot" in choice);
    const tasks = seen.filter(({ choice }) => "task" in choice);
    const active = tasks.filter(({ isMinor }) => !isMinor);
    const room = (camera.width * camera.height) / rem(48) ** 2;
    const few = (some, most) => (some.length <= most * Math.max(0.5, room) ? some : []);
    const focused = seen.filter((one) => one.isInFocus).reverse();
    const named = new Set([
      ...focused,
      ...few(robots, FEW_ROBOTS),
      ...few(active, FEW_TASKS),
      ...few(tasks, FEW_TASKS / 3),
    ]);
    const boxOf = ({ spot: [x, y] }) => [x - size / 2, y - size / 2, x + size / 2, y + size / 2];
    const taken = [...robots, ...active].slice(0, 400).map(boxOf);
    const isFree = ([left, top, right, bottom]) =>
      left >= 0 &&
      right <= camera.width &&
      top >= 0 &&
      bottom <= camera.height &&
      !taken.some((box) => left < box[2] && right > box[0] && top < box[3] && bottom > box[1]);
    Object.assign(pen, {
      textAlign: "left",
      textBaseline: "middle",
      strokeStyle: "#fffe",
      lineWidth: 3,
    }).setLineDash([]);
    for (const target of named) {
      const {
        spot: [x, y],
        name,
        choice,
        isMinor,
        isInFocus,
      } = target;
      const isRobot = "robot" in choice;
      const [text, high, gap] = [
        short(name, 16),
        rem(isRobot ? 0.9 : 0.82),
        size * (isRobot || isInFocus ? 1.15 : 0.7),
      ];
      pen.font = font(high, isRobot ? 700 : 400);
      const wide = pen.measureText(text).width;
      const sides = [
        [x - wide / 2, y - gap - high],
        [x - wide / 2, y + gap],
        [x + gap + 2, y - high / 2],
        [x - gap - wide - 2, y - high / 2],
      ];
      const boxes = sides.map(([left, top]) => [left, top, left + wide, top + high]);
      const box = boxes.find(isFree) ?? (target === focused[0] && boxes[0]);
      if (!box) continue;
      taken.push(box);
      pen.fillStyle = isRobot ? colourOf(choice.robot) : isMinor ? "#6b7686" : INK;
      pen.globalAlpha = Math.max(0.5, this.#dim(isInFocus));
      pen.strokeText(text, box[0], box[1] + high / 2);
      pen.fillText(text, box[0], box[1] + high / 2);
    }
    pen.globalAlpha = 1;
  }
}
