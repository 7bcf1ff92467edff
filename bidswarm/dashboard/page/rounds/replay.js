// One attempt at a group: the views at any round, and the curves over all rounds.

import { NOBODY, Views, same } from "rounds/views.js";
import { COLOURS, NO_COLOUR } from "shared/colours.js";

const UNRECORDED = { number: 0, absent: [], cut: [], last_round: 0, values: {}, rounds: {} };

export class Replay {
  #views;
  #start;
  #colours;

  /** Without an `attempt`, it stands for a group of which the trace has nothing. */
  constructor(mission, taskCount, attempt) {
    Object.assign(this, attempt ?? UNRECORDED);
    this.mission = mission;
    this.isRecorded = Boolean(attempt);
    this.roster = mission.robots.length - this.absent.length;
    this.hasPrices = Object.values(this.rounds).some((entries) =>
      entries.some(([kind, , , price]) => kind === "bid" && price !== null),
    );
    // CBAA lets a robot's rank outweigh its bid; the auction builds ranks into its prices.
    const unranked = mission.protocol === "cbaa" && ["greedy", "forecast"].includes(mission.policy);
    const byPrice = mission.protocol === "auction" || unranked;
    this.#start = () => new Views(mission.robots.length, taskCount, byPrice);
    this.#colours = Array.from({ length: taskCount }, () => new Map());
    this.#survey(taskCount);
  }

  entries(round) {
    return this.rounds[round] ?? [];
  }

  at(round) {
    if (!this.#views || this.#views.round > round) this.#views = this.#start();
    while (this.#views.round < round) this.#views.advance(this.entries(this.#views.round + 1));
    return this.#views;
  }

  /** Bidders on a task take the colours in turn, so that a bid differs from the one it beats. */
  colour(task, holder) {
    if (holder === NOBODY) return NO_COLOUR;
    const taken = this.#colours[task];
    if (!taken.has(holder)) taken.set(holder, COLOURS[taken.size % COLOURS.length]);
    return taken.get(holder);
  }

  #survey(taskCount) {
    [this.agreeing, this.finals, this.phases] = [[], [], []];
    // For each task, every change of its leading bid.
    this.leads = Array.from({ length: taskCount }, () => []);
    for (let round = 0; round <= this.last_round; round++) {
      const views = this.at(round);
      this.agreeing.push(views.agreeing());
      this.finals.push(views.robots.filter((robot) => robot.final).length);
      this.phases.push(views.phase);
      views.leading.forEach((bid, task) => {
        const last = this.leads[task].at(-1);
        if (last && same(last, bid)) return;
        this.leads[task].push({ ...bid, round });
        this.colour(task, bid.holder);
      });
    }
  }
}
