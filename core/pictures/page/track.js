// Intervals that repeat for ever, indexed so that drawing a row costs what is seen and not what there is.

/** The indices of `starts`, which lie in [0, limit), in order of their values. O(n) where they spread evenly. */
function sortedOrder(starts, limit) {
  const count = starts.length;
  const bucketOf = (start) => Math.min(count - 1, Math.floor((start / limit) * count));
  const ends = new Uint32Array(count + 1);
  for (let i = 0; i < count; i += 1) ends[bucketOf(starts[i]) + 1] += 1;
  for (let bucket = 1; bucket <= count; bucket += 1) ends[bucket] += ends[bucket - 1];
  const order = new Uint32Array(count);
  for (let i = 0; i < count; i += 1) order[ends[bucketOf(starts[i])]++] = i;
  const byStart = (a, b) => starts[a] - starts[b];
  for (let bucket = 0, begin = 0; bucket < count; begin = ends[bucket++]) {
    if (ends[bucket] - begin > 1) order.subarray(begin, ends[bucket]).sort(byStart);
  }
  return order;
}

/** Intervals with a common repeat time. Each has a start in [0, repeat), a length, and a number as its tag. */
class Track {
  constructor(repeat, starts, lengths, tags) {
    const order = sortedOrder(starts, repeat);
    this.repeat = repeat;
    this.size = order.length;
    this.starts = new Float64Array(this.size);
    this.tags = new Uint32Array(this.size);
    // The total length of the intervals before each.
    this.before = new Float64Array(this.size + 1);
    this.longest = 0;
    for (let i = 0; i < this.size; i += 1) {
      this.starts[i] = starts[order[i]];
      this.tags[i] = tags[order[i]];
      this.before[i + 1] = this.before[i] + lengths[order[i]];
      this.longest = Math.max(this.longest, lengths[order[i]]);
    }
  }

  /** How many intervals start in [0, time); negative before 0. O(log size). */
  rank(time) {
    const round = Math.floor(time / this.repeat);
    const phase = time - round * this.repeat;
    let low = 0;
    let high = this.size;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.starts[middle] < phase) low = middle + 1;
      else high = middle;
    }
    return round * this.size + low;
  }

  /** How much of the time up to `time` the intervals cover, counted from the first that starts at 0 or later. */
  busyBefore(time) {
    const last = this.rank(time) - 1;
    const round = Math.floor(last / this.size);
    const i = last - round * this.size;
    const sinceStart = time - (round * this.repeat + this.starts[i]);
    return round * this.before[this.size] + Math.min(this.before[i] + sinceStart, this.before[i + 1]);
  }

  /** Calls `visit(start, end, tag)` for the intervals that overlap [begin, end). */
  forEach(begin, end, visit) {
    // Of an interval that outlasts its repeat time, as in an invalid schedule, the latest round is enough.
    const first = this.rank(begin - Math.min(this.longest, this.repeat));
    let i = floorMod(first, this.size);
    let origin = ((first - i) / this.size) * this.repeat;
    while (origin + this.starts[i] < end) {
      const start = origin + this.starts[i];
      const stop = start + (this.before[i + 1] - this.before[i]);
      if (stop > begin) visit(start, stop, this.tags[i]);
      i += 1;
      if (i === this.size) {
        i = 0;
        origin += this.repeat;
      }
    }
  }
}

const countIn = (tracks, begin, end) =>
  tracks.reduce((sum, track) => sum + track.rank(end) - track.rank(begin), 0);

function busyBefore(tracks, time) {
  let sum = 0;
  for (const track of tracks) sum += track.busyBefore(time);
  return sum;
}
