// The time on show: playing, paused, or following a running mission.

// However long the day, the whole of it plays in one of these.
export const LENGTHS_S = [600, 180, 60, 20, 5];
const CATCH_UP_S = 0.6;
// A hidden tab gets no frames, and should come back where it was.
const LONGEST_FRAME_S = 0.5;

export class Transport {
  isPlaying = false;
  isFollowing = false;
  lengthS = 60;
  #lastS = null;

  load(playback, isLive) {
    Object.assign(this, { playback, isLive });
    this.time = this.#within(this.time ?? playback.start);
  }

  seek(time) {
    this.isPlaying = this.isFollowing = false;
    this.time = this.#within(time);
  }

  stepBy(share) {
    this.seek(this.time + share * (this.playback.end - this.playback.start));
  }

  togglePlaying() {
    const isAtEnd = this.time >= this.playback.head;
    if (!this.isPlaying && isAtEnd) this.time = this.playback.start;
    [this.isPlaying, this.isFollowing] = [!this.isPlaying, false];
  }

  toggleFollowing() {
    [this.isPlaying, this.isFollowing] = [false, !this.isFollowing && this.isLive];
  }

  /** Moves on by the wall clock. Returns whether another frame is wanted. */
  advance(nowS) {
    const { start, end, head } = this.playback;
    const passedS = Math.min(nowS - (this.#lastS ?? nowS), LONGEST_FRAME_S);
    if (this.isPlaying)
      this.time = this.#within(this.time + ((end - start) * passedS) / this.lengthS);
    if (this.isFollowing) {
      // The ledger comes in jumps, through which the robots glide.
      const behind = (head - this.time) * Math.exp((-3 * passedS) / CATCH_UP_S);
      this.time = behind < (end - start) / 2000 ? head : head - behind;
    }
    if (this.time >= head)
      [this.isPlaying, this.isFollowing] = [
        false,
        (this.isPlaying || this.isFollowing) && this.isLive,
      ];
    const isMoving = (this.isPlaying || this.isFollowing) && this.time < head;
    this.#lastS = isMoving ? nowS : null;
    return isMoving;
  }

  #within(time) {
    return Math.max(this.playback.start, Math.min(time, this.playback.head));
  }
}
