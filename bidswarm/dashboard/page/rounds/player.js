// Moves through a mission, and keeps up with one that is running.

import { Scene } from "rounds/scene.js";
import { ask, isServed } from "shared/source.js";

const POLL_MS = 250;
const PAUSE_AT_COMMIT_ROUNDS = 3;
const FIRST = { attempt: 0, round: 0 };
const LAST = { attempt: Infinity, round: Infinity };

export class Player {
  scene = null;
  isPlaying = false;
  isFollowing = false;
  roundsPerS = 2;
  #place = { group: 0, ...FIRST, task: 0, robot: null };
  #queue = Promise.resolve();
  #timer;
  #slidTo = null;

  constructor(mission, onChange, onError) {
    Object.assign(this, { mission, onChange, onError });
  }

  async open(place, mayFollow) {
    this.progress = await ask("progress/0");
    const isLive = isServed && this.progress.state === "running";
    this.isFollowing = isLive && mayFollow && place.group === undefined;
    await this.#move(() => (this.isFollowing ? this.#latest() : place));
    if (isServed) this.#poll();
  }

  /** Go somewhere by hand, which stops playing and following. */
  go(where) {
    this.isPlaying = this.isFollowing = false;
    return this.#move(where);
  }

  /** A dragged slider outruns the loading of groups: only its last position counts. */
  slide(place) {
    this.#slidTo = place;
    this.go(() => this.#slidTo);
  }

  step(by) {
    this.go(() => this.#neighbour(by));
  }

  stepGroup(by) {
    this.go(() => ({ group: this.#place.group + by, ...FIRST }));
  }

  choose(choice) {
    this.#move(choice);
  }

  togglePlaying() {
    this.isPlaying = !this.isPlaying;
    this.isFollowing = false;
    clearTimeout(this.#timer);
    if (!this.isPlaying) this.#move(() => ({}));
    else this.#playOn(() => this.#neighbour(1) ?? { group: 0, ...FIRST });
  }

  toggleFollowing() {
    this.isFollowing = !this.isFollowing && this.progress.state === "running";
    this.isPlaying = false;
    this.#move(() => (this.isFollowing ? this.#latest() : {}));
  }

  async #playOn(where) {
    await this.#move(where);
    const rounds = this.scene?.isCommitted ? PAUSE_AT_COMMIT_ROUNDS : 1;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(
      () => {
        if (this.isPlaying) this.#playOn(() => this.#neighbour(1) ?? this.#reachEnd());
      },
      (1000 * rounds) / this.roundsPerS,
    );
  }

  #reachEnd() {
    this.isPlaying = isServed && this.progress.state === "running";
  }

  #neighbour(by) {
    const { group, attempt, round } = this.#place;
    if (by < 0) {
      if (round > 0) return { round: round - 1 };
      if (attempt > 0) return { attempt: attempt - 1, round: Infinity };
      return group > 0 ? { group: group - 1, ...LAST } : null;
    }
    if (!this.scene) return null;
    if (!this.scene.isLastRound) return { round: round + 1 };
    if (!this.scene.isLastAttempt) return { attempt: attempt + 1, round: 0 };
    return group < this.progress.latest ? { group: group + 1, ...FIRST } : null;
  }

  #latest() {
    return { group: this.progress.latest, ...LAST };
  }

  /** Moves are made one after another, so `where` is asked only when its turn has come. */
  #move(where) {
    const move = async () => {
      if (this.progress.groups.length) {
        const wanted = { ...this.#place, ...where(this.scene) };
        this.scene = await Scene.load(this.mission, this.progress, wanted);
        const { group, attempt, round, task, robot } = this.scene;
        this.#place = { group, attempt, round, task, robot };
      }
      this.onChange(this);
    };
    this.#queue = this.#queue.then(move).catch((error) => {
      this.isPlaying = false;
      this.onError(error);
    });
    return this.#queue;
  }

  async #poll() {
    try {
      let heard = "";
      while (this.progress.state !== "finished") {
        await new Promise((resolve) => setTimeout(resolve, POLL_MS));
        // The last groups may still gain stragglers.
        let first = Math.max(0, this.progress.latest - 1);
        let news = await ask(`progress/${first}`);
        if (news.state === "finished") [first, news] = [0, await ask("progress/0")];
        if (heard === (heard = JSON.stringify(news))) continue;
        this.progress = {
          ...news,
          groups: this.progress.groups.slice(0, first).concat(news.groups),
        };
        await this.#move(() => (this.isFollowing ? this.#latest() : {}));
      }
    } catch (error) {
      this.onError(error);
    }
  }
}
