// The field: robots on their routes by the mission's clock, with a timeline and curves below.

import { Clock } from "field/clock.js";
import { connectControls, press, showControls } from "field/controls.js";
import { Curves } from "field/curves.js";
import { Details } from "field/details.js";
import { Instant, countUpTo } from "field/instant.js";
import { buildLegend, showCounts } from "field/legend.js";
import { Stage } from "field/stage.js";
import { Timeline } from "field/timeline.js";
import { Transport } from "field/transport.js";
import { byId } from "shared/elements.js";
import { showError } from "shared/heading.js";
import { ask, isServed } from "shared/source.js";
import { amount } from "shared/words.js";

const FEW_TASKS = 60;
const ASK_EVERY_MS = 500;

export class FieldView {
  chosen = { task: null, robot: null };
  transport = new Transport();
  stage = new Stage();
  timeline = new Timeline();
  #isAsking = false;
  #isDue = false;

  /** The `player` of the rounds is what watches the run. */
  constructor(player, onNews) {
    Object.assign(this, { player, onNews, details: new Details(player.mission) });
    this.curves = new Curves((time) => {
      this.transport.seek(time);
      this.redraw();
    });
  }

  async open(isShown) {
    await this.#load();
    const {
      transport,
      field: { playback },
    } = this;
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    transport.lengthS = playback.tasks.length <= FEW_TASKS ? 20 : 60;
    if (transport.isLive) Object.assign(transport, { time: playback.head, isFollowing: true });
    else transport.isPlaying = isShown && !isCalm;
    connectControls(this);
    if (isShown) this.followAddress();
  }

  /** As in #time=600&task=o7, or #robot=ada. */
  followAddress() {
    const given = new URLSearchParams(location.hash.slice(1));
    const { tasks, robots } = this.field.playback;
    for (const [kind, items] of [
      ["task", tasks],
      ["robot", robots],
    ]) {
      const number = items.findIndex(({ id }) => id === given.get(kind));
      if (number >= 0) this.find({ [kind]: number });
    }
    const time = parseFloat(given.get("time"));
    if (!Number.isNaN(time)) this.transport.seek(time);
  }

  /** Asks for the field again if the run has moved on. */
  keepUp() {
    if (this.#isAsking || this.field.revision === this.#revision()) return;
    this.#isAsking = true;
    this.#load().then(() => {
      this.onNews();
      setTimeout(() => {
        this.#isAsking = false;
        this.keepUp();
      }, ASK_EVERY_MS);
    }, showError);
  }

  choose({ task = null, robot = null }) {
    this.chosen = { task, robot };
  }

  /** Chooses, and goes to a time and place at which it can be seen. */
  find(choice) {
    this.choose(choice);
    const {
      transport,
      field: { playback },
    } = this;
    const task = playback.tasks[choice.task];
    transport.seek(Math.max(transport.time, task?.marks[0][0] ?? -Infinity));
    this.#lookAtChosen();
  }

  zoomIn(factor) {
    this.stage.camera.zoomBy(factor);
    this.#lookAtChosen();
  }

  pause() {
    this.transport.isPlaying = false;
  }

  press(event) {
    press(this, event);
  }

  /** The first group of the last moment so far. */
  group() {
    const times = this.player.progress.groups.map(({ outcome }, group) => outcome?.time ?? group);
    return Math.max(
      0,
      times.indexOf(times[countUpTo(times, this.transport.time, (time) => time) - 1]),
    );
  }

  /** For the heading. A mission of groups has none of its own. */
  totals() {
    const {
      clock,
      field: { goal, measures, trades, playback },
    } = this;
    if (!goal) return undefined;
    const isServedBy = ([time, state]) => state === "done" && time <= playback.head;
    const served = playback.tasks.filter(({ marks }) => marks.some(isServedBy)).length;
    const driven = playback.centre
      ? `${amount(measures.distance / 1000)} km`
      : amount(measures.distance, 5);
    return [
      ["served", `${amount(served)} of ${amount(playback.tasks.length)}`],
      ["distance", driven],
      ["wait", clock.span(measures.wait)],
      ["finish", served ? clock.at(measures.finish) : "–"],
      ["trades", amount(trades)],
    ];
  }

  redraw() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      if (!byId("field-view").hidden) this.show();
    });
  }

  show() {
    const { transport, field, clock, chosen } = this;
    const isMoving = transport.advance(performance.now() / 1000);
    if (isMoving) this.redraw();
    const instant = (this.instant = new Instant(field.playback, transport.time));
    // First what measures the page, and then what changes it, so that it is laid out once a frame.
    this.stage.paint(instant, chosen);
    this.timeline.show(instant.time, chosen.robot ?? instant.tasks[chosen.task]?.robot ?? null);
    this.curves.show(field, clock, instant.time, this.player);
    showControls(this);
    showCounts(instant);
    this.details.show(field, clock, instant, chosen, isMoving);
  }

  #lookAtChosen() {
    const {
      chosen: { task, robot },
      field: { playback },
    } = this;
    const place = playback.tasks[task]?.place ?? this.instant?.robots[robot]?.place;
    if (place) this.stage.camera.lookAt(place);
  }

  #revision() {
    const { state, records, groups } = this.player.progress;
    return `${state} ${records} ${groups.at(-1)?.revision}`;
  }

  async #load() {
    const [revision, isLive] = [
      this.#revision(),
      isServed && this.player.progress.state === "running",
    ];
    const field = { ...(await ask("field")), revision };
    await this.stage.load(field.playback);
    Object.assign(this, { field, clock: new Clock(field) });
    this.transport.load(field.playback, isLive);
    this.timeline.load(field.playback, this.clock);
    buildLegend(field.playback);
  }
}
