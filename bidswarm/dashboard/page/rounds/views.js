// Every robot's view in one attempt, moved on a round at a time by the entries of rounds.py.

export const NOBODY = -1;
const NOTHING = { holder: NOBODY, price: null };

export const same = (one, other) => one.holder === other.holder && one.price === other.price;

export class Views {
  /** If `byPrice`, a task's leading bid is its highest; else that of the best-informed view. */
  constructor(robotCount, taskCount, byPrice) {
    this.byPrice = byPrice;
    this.round = -1;
    this.robots = Array.from({ length: robotCount }, () => ({
      beliefs: Array(taskCount).fill(NOTHING),
      settled: 0,
      phase: 0,
      held: 0,
      signature: 0,
      passed: false,
      final: false,
      lost: false,
    }));
    this.leading = Array(taskCount).fill(NOTHING);
    this.phase = 0;
    this.mostSettled = 0;
    // For each robot whose view changed in this round, the beliefs that it gave up.
    this.replaced = new Map();
  }

  advance(entries) {
    this.round += 1;
    this.replaced.clear();
    const passing = new Set();
    for (const entry of entries) {
      const [kind, number] = entry;
      if (kind === "view") this.#see(entry, passing.has(number));
      else if (kind === "pass") passing.add(number);
      else if (kind === "agreed") this.robots[number].final = true;
      else if (kind === "lost") this.robots[number].lost = true;
    }
  }

  beliefBefore(robot, task) {
    return this.replaced.get(robot)?.get(task) ?? this.robots[robot].beliefs[task];
  }

  /** How many robots share the commonest holders and prices. Knowing of no bid is no agreement. */
  agreeing() {
    const counts = new Map();
    let most = 0;
    for (const { signature, held, final, lost } of this.robots) {
      if (lost || !(held || final)) continue;
      counts.set(signature, (counts.get(signature) ?? 0) + 1);
      most = Math.max(most, counts.get(signature));
    }
    return most;
  }

  #see(entry, passes) {
    const [, number, settled, phase] = entry;
    const robot = this.robots[number];
    const replaced = new Map();
    this.replaced.set(number, replaced);
    robot.passed = passes || (robot.passed && phase === robot.phase);
    Object.assign(robot, { settled, phase });
    for (let at = 4; at < entry.length; at += 3) {
      const task = entry[at];
      const [old, belief] = [robot.beliefs[task], { holder: entry[at + 1], price: entry[at + 2] }];
      replaced.set(task, old);
      robot.beliefs[task] = belief;
      robot.held += (belief.holder !== NOBODY) - (old.holder !== NOBODY);
      robot.signature ^= hash(task, old) ^ hash(task, belief);
      if (this.byPrice && phase === this.phase && beats(belief, this.leading[task])) {
        this.leading[task] = belief;
      }
    }
    const knowsMost = !this.byPrice && phase === this.phase && settled > this.mostSettled;
    if (phase > this.phase || knowsMost) {
      [this.leading, this.phase, this.mostSettled] = [[...robot.beliefs], phase, settled];
    }
  }
}

function beats(one, other) {
  const [mine, theirs] = [one.price ?? -Infinity, other.price ?? -Infinity];
  return mine > theirs || (mine === theirs && one.holder > other.holder);
}

const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

function hash(task, { holder, price }) {
  float[0] = price ?? 0;
  return stir(stir(stir(stir(task + 1) ^ holder) ^ halves[0]) ^ halves[1]);
}

function stir(bits) {
  const spread = Math.imul(bits ^ (bits >>> 15), 0x9e3779b1);
  return Math.imul(spread ^ (spread >>> 13), 0x7f4a7c15);
}
