// The mission's time in words: clock times where the input had them, else numbers, else groups.

import { amount } from "shared/words.js";

const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30]
  .flatMap((n) => [n, n * MINUTE])
  .concat([1, 2, 3, 6, 12].map((n) => n * HOUR))
  .sort((a, b) => a - b);
const two = (number) => String(Math.floor(number)).padStart(2, "0");

/** The least of 1, 2, 5, 10, 20, … that is no less. */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least * (1 - 1e-9));
}

export class Clock {
  constructor({ clock, goal, playback: { start, end } }) {
    Object.assign(this, {
      start,
      end,
      isSet: Boolean(clock),
      offset: clock?.offset ?? 0,
      byGroups: !goal,
    });
    this.decimals = Math.min(20, Math.max(0, 2 - Math.floor(Math.log10(end - start))));
  }

  /** A time at which something happened. */
  at(time) {
    if (this.byGroups) return amount(Math.floor(time));
    if (!this.isSet) return amount(time, 5);
    return this.#ofDay(Math.round(time + this.offset), Math.round(time + this.offset) % MINUTE);
  }

  /** The time on show, which keeps its width while it runs. */
  running(time) {
    if (this.byGroups) return `Group ${amount(Math.floor(Math.min(time, this.end - 1)))}`;
    if (this.isSet) return this.#ofDay(time + this.offset, this.end - this.start < 2 * HOUR);
    return `Time ${time.toLocaleString("en", { minimumFractionDigits: this.decimals, maximumFractionDigits: this.decimals })}`;
  }

  when(time) {
    return `${this.byGroups ? "Group" : this.isSet ? "At" : "At time"} ${this.at(time)}`;
  }

  span(length) {
    if (!this.isSet) return amount(length);
    const [size, unit] =
      Math.abs(length) < 2 * MINUTE
        ? [1, "s"]
        : Math.abs(length) < 2 * HOUR
          ? [MINUTE, "min"]
          : [HOUR, "h"];
    return `${amount(length / size, 3)} ${unit}`;
  }

  /** Round times, about `most` of them at most. */
  ticks(most) {
    const least = (this.end - this.start) / Math.max(2, most);
    let step = roundStep(this.byGroups ? Math.max(1, least) : least);
    if (this.isSet)
      step = CLOCK_STEPS.find((one) => one >= least) ?? DAY * roundStep(Math.max(1, least / DAY));
    const first = Math.ceil((this.start + this.offset) / step);
    const count = Math.floor((this.end + this.offset) / step) - first + 1;
    return Array.from({ length: count }, (_, at) => (first + at) * step - this.offset);
  }

  #ofDay(seconds, withSeconds) {
    const days = Math.floor(seconds / DAY);
    const rest = seconds - days * DAY;
    const parts = [rest / HOUR, (rest / MINUTE) % 60, ...(withSeconds ? [rest % MINUTE] : [])];
    return parts.map(two).join(":") + (days ? `${days > 0 ? "+" : ""}${days}d` : "");
  }
}
