// The Gantt chart: a row per link and time to the right, on a canvas that shows only the rows in view.

const axisHeight = 24;
const rightMargin = 14;
const gateHeight = 4;
const chartFont = "11px system-ui, sans-serif";
/** A row with less room than this per frame, in pixels, shows how busy it is instead. */
const leastBarRoom = 2;
/** Indexing further rows waits for the next picture after this long, so that input is not held up. */
const indexingMilliseconds = 8;

/** A colour as one pixel of an ImageData, on a little-endian machine. */
const pixelOf = ({ r, g, b }) =>
  ((255 << 24) | (Math.round(b) << 16) | (Math.round(g) << 8) | Math.round(r)) >>> 0;
const shades = (light, dark) =>
  d3.quantize(d3.interpolateRgb(light, dark), 33).map((shade) => pixelOf(d3.rgb(shade)));
const streamPixels = palette.map(pixelOf);
const busyShades = shades("#a9c7ea", "#2a5ba5");
const gateShades = shades("#8fd0a5", "#157f3c");
const [white, idle] = ["white", "#f1f3f6"].map((colour) => pixelOf(d3.rgb(colour)));

class Timeline {
  constructor(onChoose) {
    this.canvas = byId("chart");
    this.scroller = byId("scroller");
    this.context = this.canvas.getContext("2d", { alpha: false });
    // A row is painted as one line of pixels and then stretched, which is far quicker than a rectangle per bar.
    this.lines = document.createElement("canvas");
    this.rows = data.rows;
    this.indexed = new Map();
    this.chosen = null;
    this.focusedLink = null;
    this.collisions = data.faults.filter((fault) => fault.kind === "collision");
    // The last frames of a cycle arrive in the next.
    this.axisEnd = data.axisEnd + streams.reduce((most, stream) => Math.max(most, stream.latency), 0);
    [this.begin, this.end] = data.range;
    this.zoom = d3
      .zoom()
      .scaleExtent([1, Math.max(1, this.axisEnd / Math.min(4, this.end - this.begin))])
      .filter(() => this.zoomsOn(d3.event))
      .clickDistance(3)
      .on("start", () => (this.lastY = d3.event.sourceEvent?.clientY))
      .on("zoom", () => this.follow(d3.event));
    d3.select(this.canvas).call(this.zoom);
    this.listen(onChoose);
    this.resize();
    new ResizeObserver(() => this.resize()).observe(this.scroller);
  }

  listen(onChoose) {
    this.scroller.addEventListener("scroll", () => this.redraw());
    this.canvas.addEventListener("mousemove", (event) => this.describe(event));
    this.canvas.addEventListener("mouseleave", hideTip);
    this.canvas.addEventListener("click", (event) => {
      const { stream, start, link } = this.find(event);
      if (stream) onChoose(stream, start - hopOn(stream, link).start);
    });
    this.canvas.addEventListener(
      "wheel",
      (event) => {
        if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
          event.preventDefault();
          this.move(event.deltaX / this.plotWidth);
        }
      },
      { passive: false },
    );
    const keys = {
      "+": () => this.magnify(2),
      "=": () => this.magnify(2),
      "-": () => this.magnify(0.5),
      ArrowLeft: () => this.move(-0.2),
      ArrowRight: () => this.move(0.2),
    };
    this.canvas.addEventListener("keydown", (event) => event.ctrlKey || event.metaKey || keys[event.key]?.());
    byId("zoom-in").onclick = keys["+"];
    byId("zoom-out").onclick = keys["-"];
    byId("whole").onclick = () => this.show(0, Math.min(data.cycle, data.axisEnd));
    byId("gates").onchange = () => this.redraw();
  }

  // Moving about.

  /** Over the names, the wheel scrolls the rows. Sideways, it moves in time. */
  zoomsOn(event) {
    if (event.type !== "wheel") return !event.button;
    if (event.offsetX < this.left || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return false;
    event.preventDefault(); // At the end of the zoom too, where d3 would let the rows scroll.
    return true;
  }

  /** d3 zooms a strip of the plot's width that stands for the whole axis. */
  follow({ transform, sourceEvent }) {
    const timeAt = (x) => ((transform.invertX(x) - this.left) / this.plotWidth) * this.axisEnd;
    this.begin = timeAt(this.left);
    this.end = this.begin + this.axisEnd / transform.k;
    if (sourceEvent?.type === "mousemove") {
      this.scroller.scrollTop -= sourceEvent.clientY - this.lastY;
      this.lastY = sourceEvent.clientY;
    }
    hideTip();
    this.redraw();
  }

  show(begin, end) {
    const scale = clamp(this.axisEnd / (end - begin), ...this.zoom.scaleExtent());
    const from = clamp(begin, 0, this.axisEnd - this.axisEnd / scale);
    const shift = this.left - scale * (this.left + (from / this.axisEnd) * this.plotWidth);
    d3.select(this.canvas).call(this.zoom.transform, d3.zoomIdentity.translate(shift, 0).scale(scale));
  }

  magnify(factor) {
    d3.select(this.canvas).call(this.zoom.scaleBy, factor);
  }

  move(share) {
    const shift = share * (this.end - this.begin);
    this.show(this.begin + shift, this.end + shift);
  }

  resize() {
    [this.width, this.height] = [this.scroller.clientWidth, this.scroller.clientHeight];
    this.canvas.width = Math.round(this.width * devicePixelRatio);
    this.canvas.height = Math.round(this.height * devicePixelRatio);
    Object.assign(this.canvas.style, { width: `${this.width}px`, height: `${this.height}px` });
    this.context.font = chartFont;
    const widest = data.rows.reduce(
      (most, link) => Math.max(most, this.context.measureText(data.links[link].name).width),
      20,
    );
    this.left = Math.ceil(Math.min(widest + 24, this.width / 3));
    this.plotWidth = Math.max(1, this.width - this.left - rightMargin);
    const plot = [
      [this.left, 0],
      [this.left + this.plotWidth, 0],
    ];
    this.zoom.extent(plot).translateExtent(plot);
    this.setRows(this.rows);
    this.show(this.begin, this.end);
    this.draw();
  }

  setRows(rows) {
    this.rows = rows;
    this.rowHeight = clamp(Math.floor((this.height - axisHeight - 4) / rows.length), 20, 40);
    byId("spacer").style.height = `${Math.max(0, axisHeight + rows.length * this.rowHeight - this.height)}px`;
    this.redraw();
  }

  /** Shows the rows of the stream's route, round the frame that is injected at `time`. Null shows all again. */
  choose(stream, time = stream?.times[0]) {
    if (!stream && !this.chosen) return;
    if (!this.chosen) this.before = { range: [this.begin, this.end], top: this.scroller.scrollTop };
    const hops = stream ? hopsOf(stream) : [];
    this.chosen = stream && { stream, hops, tracks: new Map() };
    this.setRows(stream ? hops.map((hop) => hop.link) : data.rows);
    this.scroller.scrollTop = stream ? 0 : this.before.top;
    if (!stream) {
      this.show(...this.before.range);
    } else if (time !== undefined) {
      const journey = hops.reduce((most, hop) => Math.max(most, hop.start + hop.length), 1);
      const injection = time >= 0 && time + journey <= this.axisEnd ? time : floorMod(time, repeatOf(stream));
      const margin = Math.max(2, Math.ceil(journey / 4));
      this.show(injection - margin, injection + journey + margin);
    }
  }

  /** Scrolls to the link's row, and moves to `time` if there is one. */
  focus(link, time = null) {
    this.focusedLink = link;
    if (this.rows.includes(link))
      this.scroller.scrollTop = this.rows.indexOf(link) * this.rowHeight - this.height / 3;
    if (time !== null) {
      const half = (data.range[1] - data.range[0]) / 2;
      this.show(floorMod(time, data.cycle) - half, floorMod(time, data.cycle) + half);
    }
    this.redraw();
  }

  // What is where.

  xOf(time) {
    return this.left + ((time - this.begin) / (this.end - this.begin)) * this.plotWidth;
  }

  yOf(row) {
    return axisHeight + row * this.rowHeight - Math.round(this.scroller.scrollTop);
  }

  get showsGates() {
    return gatesByLink.size > 0 && byId("gates").checked;
  }

  get barHeight() {
    return this.rowHeight - (this.showsGates ? gateHeight + 3 : 2);
  }

  isCrowded(tracks) {
    return countIn(tracks, this.begin, this.end) * leastBarRoom > this.plotWidth;
  }

  chosenTracksOn(link) {
    const { stream, tracks } = this.chosen;
    if (!tracks.has(link)) tracks.set(link, tracksOn(link, [stream]));
    return tracks.get(link);
  }

  /** What lies under the pointer: the link of its row and, if there is one, a frame or a gate window. */
  find({ offsetX: x, offsetY: y }) {
    const row = Math.floor((y - this.yOf(0)) / this.rowHeight);
    const link = y < axisHeight ? undefined : this.rows[row];
    if (!this.indexed.has(link) || x < this.left) return { link, isName: x < this.left };
    const isGate = this.showsGates && y - this.yOf(row) > this.barHeight;
    const tracks = this.indexed.get(link)[isGate ? "gates" : "frames"];
    const tick = (this.end - this.begin) / this.plotWidth;
    const time = this.begin + (x - this.left + 0.5) * tick;
    const pickable = !this.isCrowded(tracks)
      ? tracks
      : this.chosen && !isGate
        ? this.chosenTracksOn(link)
        : [];
    let found = { link, isCrowded: this.isCrowded(tracks) };
    let nearest = Infinity;
    for (const track of this.isCrowded(pickable) ? [] : pickable) {
      track.forEach(time - 3 * tick, time + 3 * tick, (start, end, tag) => {
        const distance = Math.max(start - time, time - end, 0);
        if (distance >= nearest) return;
        nearest = distance;
        found = isGate ? { link, start, end, classes: tag } : { link, start, end, stream: streams[tag] };
      });
    }
    return found;
  }

  describe(event) {
    const { link, start, end, stream, classes, isName, isCrowded } = this.find(event);
    this.canvas.style.cursor = stream ? "pointer" : "";
    const name = data.links[link]?.name;
    if (stream) {
      const injection = start - hopOn(stream, link).start;
      showTip(event, stream.name, [
        ["Frame", `${frameAt(stream, injection)}, injected at ${timeText(injection)}`],
        [`On ${linkNoun}`, name],
        ["Holds it", rangeText(start, end)],
        ...streamFacts(stream),
      ]);
    } else if (classes) {
      const open = [0, 1, 2, 3, 4, 5, 6, 7].filter((number) => classes & (1 << number));
      showTip(event, `Gate window of ${name}`, [
        ["Open", rangeText(start, end)],
        ["Traffic class", open.join(", ")],
        ["Gate cycle", timeText(gatesByLink.get(link).cycle)],
      ]);
    } else if (name && (isName || isCrowded)) {
      showTip(event, name, [
        ...linkFacts(link),
        ["Shade", isCrowded && "Darker is busier. Zoom in to see single frames."],
      ]);
    } else {
      hideTip();
    }
  }

  // Drawing.

  redraw() {
    this.request ??= requestAnimationFrame(() => this.draw());
  }

  draw() {
    cancelAnimationFrame(this.request);
    this.request = null;
    const { context } = this;
    const first = Math.floor(Math.max(0, this.scroller.scrollTop) / this.rowHeight);
    const visible = this.rows
      .slice(first, first + Math.ceil(this.height / this.rowHeight))
      .map((link, i) => ({ link, y: this.yOf(first + i) }));
    this.index(visible);
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    Object.assign(context, {
      font: chartFont,
      textBaseline: "middle",
      imageSmoothingEnabled: false,
      fillStyle: "white",
    });
    context.fillRect(0, 0, this.width, this.height);
    const labels = this.drawRows(visible.filter(({ link }) => this.indexed.has(link)));
    if (this.chosen) this.drawChosen(visible);
    else labels.forEach((label) => this.drawLabel(...label));
    this.drawCollisions(visible);
    this.drawNames(visible);
    this.drawAxis();
    byId("range").value = rangeText(Math.max(0, Math.round(this.begin)), Math.round(this.end));
    this.canvas.ariaBusy = String(this.request !== null);
  }

  index(visible) {
    const deadline = performance.now() + indexingMilliseconds;
    for (const { link } of visible.filter((row) => !this.indexed.has(row.link))) {
      if (performance.now() > deadline) return this.redraw();
      this.indexed.set(link, { frames: tracksOn(link, streams), gates: gateTracksOn(link) });
    }
  }

  /** Returns the bars that are wide enough for a name. */
  drawRows(rows) {
    const labels = [];
    if (rows.length === 0) return labels;
    const width = this.plotWidth;
    const image = new ImageData(width, 2 * rows.length);
    const pixels = new Uint32Array(image.data.buffer);
    const line = (number, background) =>
      pixels.subarray(number * width, (number + 1) * width).fill(background);
    rows.forEach(({ link, y }, i) => {
      const { frames, gates } = this.indexed.get(link);
      this.paint(line(2 * i, idle), frames, busyShades, (tag, from, to) => {
        if (to - from >= 24) labels.push([streams[tag].name, this.left + from, to - from, y]);
        return streamPixels[streams[tag].original % streamPixels.length];
      });
      if (this.showsGates) this.paint(line(2 * i + 1, white), gates, gateShades, () => gateShades.at(-1));
    });
    if (this.lines.width !== width || this.lines.height < image.height)
      Object.assign(this.lines, { width, height: image.height });
    this.lines.getContext("2d").putImageData(image, 0, 0);
    rows.forEach(({ y }, i) => {
      this.context.drawImage(this.lines, 0, 2 * i, width, 1, this.left, y, width, this.barHeight);
      if (this.showsGates)
        this.context.drawImage(
          this.lines,
          0,
          2 * i + 1,
          width,
          1,
          this.left,
          y + this.barHeight + 1,
          width,
          gateHeight,
        );
    });
    return labels;
  }

  /** Fills a line of pixels with the intervals in view or, where they crowd, with how much time they take. */
  paint(line, tracks, crowdShades, pixelFor) {
    const tick = (this.end - this.begin) / line.length;
    if (this.isCrowded(tracks)) {
      // A row with very many repeat times is sampled less often, so that its cost stays bounded.
      const step = Math.max(3, Math.ceil(tracks.length / 2));
      for (let x = 0, before = busyBefore(tracks, this.begin); x < line.length; x += step) {
        const after = busyBefore(tracks, this.begin + (x + step) * tick);
        const share = Math.min(1, (after - before) / (step * tick));
        if (share > 0) line.fill(crowdShades[Math.round(share * (crowdShades.length - 1))], x, x + step);
        before = after;
      }
      return;
    }
    for (const track of tracks) {
      track.forEach(this.begin, this.end, (start, end, tag) => {
        const from = Math.max(0, Math.round((start - this.begin) / tick));
        const to = Math.min(line.length, Math.round((end - this.begin) / tick));
        line.fill(pixelFor(tag, from, to), from, Math.max(to, from + leastBarRoom));
        if (to - from > 5) line[to - 1] = white;
      });
    }
  }

  drawLabel(name, x, width, y) {
    if (name.length * 4 > width || this.context.measureText(name).width > width - 4) return;
    Object.assign(this.context, { fillStyle: "#1c2430", textAlign: "center" });
    this.context.fillText(name, x + width / 2, y + this.barHeight / 2 + 1);
  }

  /** Veils the other streams, and draws the chosen one's frames on top. */
  drawChosen(visible) {
    const {
      context,
      chosen: { stream },
    } = this;
    context.fillStyle = "#ffffffb8";
    visible.forEach(({ y }) => context.fillRect(this.left, y, this.plotWidth, this.barHeight));
    for (const { link, y } of visible) {
      const drawBar = (start, end) => {
        const x = this.xOf(Math.max(start, this.begin));
        const width = Math.max(3, this.xOf(Math.min(end, this.end)) - x);
        context.fillStyle = "#f59433";
        context.fillRect(x, y, width, this.barHeight);
        if (width >= 24) this.drawLabel(stream.name, x, width, y);
      };
      const tracks = this.chosenTracksOn(link);
      if (this.isCrowded(tracks)) drawBar(this.begin, this.end);
      else tracks.forEach((track) => track.forEach(this.begin, this.end, drawBar));
    }
  }

  drawCollisions(visible) {
    const { context } = this;
    Object.assign(context, { strokeStyle: "#c5221f", lineWidth: 3 });
    for (const { link, time } of this.collisions) {
      const row = visible.find((one) => one.link === link);
      const next = this.begin + floorMod(time + 0.5 - this.begin, data.cycle);
      if (!row || next > this.end) continue;
      context.beginPath();
      context.arc(this.xOf(next), row.y + this.barHeight / 2, 9, 0, 2 * Math.PI);
      context.stroke();
    }
  }

  drawNames(visible) {
    const { context } = this;
    context.textAlign = "right";
    for (const { link, y } of visible) {
      if (link === this.focusedLink) {
        context.fillStyle = "#ffe2b8";
        context.fillRect(0, y, this.left - 3, this.barHeight);
      }
      context.fillStyle = blamedLinks.has(link) ? "#c5221f" : "#1c2430";
      context.fillText(data.links[link].name, this.left - 8, y + this.barHeight / 2 + 1);
    }
    if (this.rows.length === 0) {
      Object.assign(context, { fillStyle: "#566070", textAlign: "left" });
      context.fillText(`No frame crosses a ${linkNoun}.`, this.left, axisHeight + 14);
    }
  }

  drawAxis() {
    const { context } = this;
    const labelRoom = 70 + 7 * Math.max(0, Math.log10(this.end / (this.end - this.begin)));
    const least = Math.max(1, ((this.end - this.begin) * labelRoom) / this.plotWidth);
    const step = [1, 2, 5, 10]
      .map((digit) => digit * 10 ** Math.floor(Math.log10(least)))
      .find((one) => one >= least);
    const [ticks, unit] = unitFor(this.end);
    context.fillStyle = "white";
    context.fillRect(0, 0, this.width, axisHeight);
    context.textAlign = "center";
    for (
      let time = Math.max(0, Math.ceil(this.begin / step - 1e-6)) * step;
      this.xOf(time) < this.width - 24;
      time += step
    ) {
      const x = Math.round(this.xOf(time));
      context.fillStyle = "#1c243022";
      context.fillRect(
        x,
        axisHeight - 5,
        1,
        Math.min(this.height, this.yOf(this.rows.length) - axisHeight + 4),
      );
      context.fillStyle = "#566070";
      context.fillText(numberFormat.format(time / ticks) + (data.isTimed ? ` ${unit}` : ""), x, 11);
    }
  }
}
