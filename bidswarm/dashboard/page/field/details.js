// Beside the field: the swarm at this time, a task's story, or a robot's route and bids.

import { Accounts, activity } from "field/accounts.js";
import { chargeAt } from "field/instant.js";
import { byId, say } from "shared/elements.js";
import { showError } from "shared/heading.js";

// A list that changes faster than this cannot be read.
const LEAST_GAP_MS = 500;

export class Details {
  #shown = null;
  #shownMs = 0;

  constructor(mission) {
    this.mission = mission;
  }

  /** While playing, it holds back rather than pull a button from under the reader's hand. */
  show(field, clock, instant, chosen, isMoving) {
    this.instant = instant;
    const { task, robot } = chosen;
    const isSwarm = task === null && robot === null;
    const subject = `${task} ${robot}`;
    const isTooSoon = performance.now() - this.#shownMs < LEAST_GAP_MS;
    const holdsBack =
      isMoving &&
      subject === this.subject &&
      (isTooSoon || byId("detail").matches(":active, :has(:focus-visible)"));
    const shown = holdsBack
      ? this.#shown
      : `${subject} ${field.revision} ${isSwarm && this.#swarmKey()}`;
    if (shown !== this.#shown) {
      this.#shownMs = performance.now();
      this.#shown = shown;
      const accounts = new Accounts(this.mission, field, clock, instant);
      const content = isSwarm
        ? accounts.swarm()
        : task === null
          ? accounts.robot(robot)
          : accounts.task(task);
      Promise.resolve(content).then(([title, ...parts]) => {
        if (shown !== this.#shown) return;
        const hadFocus = byId("detail").contains(document.activeElement);
        byId("detail-title").replaceChildren(title);
        byId("detail").replaceChildren(...parts.flat().filter(Boolean));
        if (subject !== this.subject) byId("detail").scrollTop = 0;
        if (hadFocus) byId("detail").focus({ preventScroll: true });
        this.subject = subject;
        this.#markTime(chosen);
      }, showError);
    }
    if (subject === this.subject) this.#markTime(chosen);
  }

  #markTime({ robot }) {
    const { time, playback, robots } = this.instant;
    for (const row of byId("detail").querySelectorAll("[data-since]"))
      row.classList.toggle("later", Number(row.dataset.since) > time);
    const now = byId("robot-now");
    if (!now || robot === null) return;
    const { range } = playback.robots[robot];
    const charge =
      range === null
        ? ""
        : `, with ${Math.round(100 * chargeAt(playback.robots[robot], playback, time))}% of its charge`;
    say(now, `Now ${activity(robots[robot], playback)}${charge}.`);
  }

  #swarmKey() {
    const { robots, tasks } = this.instant;
    return [
      robots.map(({ doing, begun }) => doing + begun),
      tasks.map(({ since }) => since),
    ].join();
  }
}
