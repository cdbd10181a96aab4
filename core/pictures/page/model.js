// The streams, links and gates in `data`, which gantt_page.cpp writes. All times are in ticks.

// Steps of the golden angle keep neighbours apart, as in the SVG. They come round after 360 streams.
const palette = Array.from({ length: 360 }, (_, i) =>
  d3.hsl((210 + i * 137) % 360, 0.62, 0.62 + (i % 3) * 0.07).rgb(),
);

/** A schedule's row holds its offset, `time - frame * period`, as the difference from the row before. */
function injectionTimes(steps, period) {
  let offset = 0;
  return steps.map((step, frame) => (offset += step) + frame * period);
}

const blamedStreams = new Set(data.blame?.streams);
const blamedLinks = new Set(data.blame?.links ?? data.faults.map((fault) => fault.link));

const streams = data.streams.map(([name, period, route, facts, latency, deadline, spare, copy], id) => ({
  id,
  name,
  period,
  latency,
  deadline,
  // How much later it could arrive. Null if nothing bounds that.
  spare,
  // Four numbers per run of links: its first link, the start there, the time on each link, and how many there are.
  runs: data.routes[route],
  facts: data.facts[facts],
  times: data.offsets ? injectionTimes(data.offsets[id], period) : [],
  // The copies of a redundant stream follow each other, and have the colour of the first.
  original: id - copy,
  colour: palette[(id - copy) % palette.length],
}));
const statedStreams = streams.filter((stream) => stream.original === stream.id).length;

/** In the order in which a frame reaches them. Each link of a run comes one tick after the one before. */
function hopsOf({ runs }) {
  const hops = [];
  for (let at = 0; at < runs.length; at += 4) {
    for (let k = 0; k < runs[at + 3]; k += 1)
      hops.push({ link: runs[at] + k, start: runs[at + 1] + k, length: runs[at + 2] });
  }
  return hops;
}

/** Null if the stream does not use the link. */
function hopOn({ runs }, link) {
  for (let at = 0; at < runs.length; at += 4) {
    const k = link - runs[at];
    if (k >= 0 && k < runs[at + 3]) return { link, start: runs[at + 1] + k, length: runs[at + 2] };
  }
  return null;
}

const repeatOf = (stream) => stream.times.length * stream.period;

/** The frames of these streams on a link, tagged with their stream, as one track per repeat time. */
function tracksOn(link, among) {
  const groups = new Map();
  for (const stream of among) {
    const hop = stream.times.length > 0 && hopOn(stream, link);
    if (!hop) continue;
    if (!groups.has(repeatOf(stream))) groups.set(repeatOf(stream), []);
    groups.get(repeatOf(stream)).push([stream, hop]);
  }
  return Array.from(groups, ([repeat, uses]) => {
    const size = uses.reduce((sum, [stream]) => sum + stream.times.length, 0);
    const [starts, lengths, tags] = [new Float64Array(size), new Float64Array(size), new Uint32Array(size)];
    let i = 0;
    for (const [{ times, id }, hop] of uses) {
      for (let frame = 0; frame < times.length; frame += 1, i += 1) {
        const start = times[frame] + hop.start;
        starts[i] = start - Math.floor(start / repeat) * repeat;
        lengths[i] = hop.length;
        tags[i] = id;
      }
    }
    return new Track(repeat, starts, lengths, tags);
  });
}

const gatesByLink = new Map(data.gates?.map((port) => [port.link, port]));

/** A link's gate windows, tagged with their traffic classes as bits. Each is stored as gap, length and classes. */
function gateTracksOn(link) {
  const { cycle, windows } = gatesByLink.get(link) ?? { windows: [] };
  const [starts, lengths, tags] = [[], [], []];
  for (let at = 0, end = 0; at < windows.length; at += 3) {
    starts.push(end + windows[at]);
    lengths.push(windows[at + 1]);
    tags.push(windows[at + 2]);
    end += windows[at] + windows[at + 1];
  }
  return starts.length > 0 ? [new Track(cycle, starts, lengths, tags)] : [];
}

/** The number of the frame that is injected at `time`, counted on through the repeats. */
function frameAt(stream, time) {
  const row = stream.times.findIndex((first) => (time - first) % repeatOf(stream) === 0);
  return row + ((time - stream.times[row]) / repeatOf(stream)) * stream.times.length;
}

/** Talker and listeners: where the route begins and where its branches end. */
function endsText(stream) {
  const links = hopsOf(stream).map((hop) => data.links[hop.link]);
  if (links.length === 0) return `no ${linkNoun}`;
  const passed = new Set(links.map((link) => link.from));
  const ends = links.filter((link) => !passed.has(link.to)).map((link) => data.nodes[link.to].name);
  return `${data.nodes[links[0].from].name} → ${ends.length > 3 ? countText(ends.length, "listener") : ends.join(", ")}`;
}

/** Every node of the route in travel order. A branch begins again at its fork. */
function routeText(stream) {
  const links = hopsOf(stream).map((hop) => data.links[hop.link]);
  const step = (link, k) => {
    const fork = links[k - 1]?.to === link.from ? "" : `${k > 0 ? "; " : ""}${data.nodes[link.from].name}`;
    return `${fork} → ${data.nodes[link.to].name}`;
  };
  return links.map(step).join("");
}

/** Null for a stream without times. */
function jitterOf({ times, period }) {
  let [low, high] = [Infinity, -Infinity];
  times.forEach((time, frame) => {
    low = Math.min(low, time - frame * period);
    high = Math.max(high, time - frame * period);
  });
  return times.length > 0 ? high - low : null;
}

/** The two links of the slot model that lead nowhere are null in `data`. Each other gets its number of streams. */
const allLinks = data.links.flatMap((link, id) => (link ? [Object.assign(link, { id, users: 0 })] : []));
for (const { runs, times } of streams) {
  if (data.offsets && times.length === 0) continue;
  for (let at = 0; at < runs.length; at += 4)
    for (let k = 0; k < runs[at + 3]; k += 1) data.links[runs[at] + k].users += 1;
}

function streamFacts(stream) {
  const jitter = jitterOf(stream);
  return [
    ["Route", endsText(stream)],
    ["Period", timeText(stream.period)],
    ["Size", stream.facts],
    ["Latency", timeText(stream.latency)],
    ["Deadline", stream.deadline !== null && timeText(stream.deadline)],
    ["To spare", stream.spare !== null && timeText(stream.spare)],
    ["Jitter", jitter !== null && timeText(jitter)],
  ];
}

function linkFacts(id) {
  const { load, users, margin } = data.links[id];
  return [
    ["Load", percentText(load)],
    ["Streams", numberFormat.format(users)],
    ["Margin", margin !== null && timeText(margin)],
    ["Gate cycle", gatesByLink.get(id)?.windows.length > 0 && timeText(gatesByLink.get(id).cycle)],
  ];
}
