// The network, with an arrow per link whose shade and width show its load.

/** Beyond this a drawing is neither readable nor quick. */
const mostDrawnLinks = 5000;
/** This many of the fullest links get their figure before any node gets its name. */
const leadingLoads = 5;
/** In a large network, more figures than this would hide the arrows. Zooming in makes room for more. */
const mostLoads = 12;
const loadColour = d3.interpolateRgb("#a9c7ea", "#0b3a80");

class NetworkView {
  constructor(onFocus) {
    this.svg = d3.select("#network");
    this.nodes = data.nodes.map((node) => ({ ...node }));
    // The fullest come last, and so are drawn on top.
    this.links = allLinks.map((link) => ({ ...link })).sort((a, b) => a.load - b.load);
    this.peak = this.links.reduce((most, link) => Math.max(most, link.load), 0);
    this.lit = new Set();
    byId("peak").textContent = percentText(this.peak);
    const overloaded = this.links.filter((link) => link.isOverloaded).length;
    Object.assign(byId("overloaded"), {
      textContent: `${countText(overloaded, linkNoun)} overloaded`,
      hidden: overloaded === 0,
    });
    this.isDrawn = this.nodes.length > 0 && this.links.length <= mostDrawnLinks;
    this.isLine = this.nodes.every((node) => node.place > 0);
    const hasStations = this.nodes.some((node) => !node.isSwitch);
    const height = !this.isDrawn
      ? "34px"
      : !this.isLine
        ? "40vh"
        : hasStations
          ? "max(28vh, min(240px, 40vh))"
          : "120px";
    document.body.style.setProperty("--network-height", height);
    if (!this.isDrawn) {
      byId("network-hint").textContent =
        `A network is drawn if it has from 1 to ${countText(mostDrawnLinks, linkNoun)}.`;
      return;
    }
    if (!hasStations)
      byId("network-hint").textContent = `A square is a switch. Click a ${linkNoun} to find its row.`;
    if (this.isLine) placeOnLine(this.nodes);
    else placeByForces(this.nodes, allLinks);
    this.addShapes(onFocus);
    this.transform = d3.zoomIdentity;
    this.zoom = d3
      .zoom()
      .scaleExtent([1, Math.max(8, this.nodes.length / 4)])
      .clickDistance(3)
      .on("zoom", () => {
        this.transform = d3.event.transform;
        this.draw();
      });
    this.svg.call(this.zoom);
    new ResizeObserver(() => this.draw()).observe(byId("topology"));
  }

  addShapes(onFocus) {
    // Parallel links lie side by side.
    const lanes = new Map();
    for (const link of this.links) {
      link.lane = lanes.get(`${link.from} ${link.to}`) ?? 0;
      lanes.set(`${link.from} ${link.to}`, link.lane + 1);
    }
    this.arrows = this.svg
      .append("g")
      .selectAll("path")
      .data(this.links)
      .join("path")
      .attr("class", "link")
      .classed("blamed", (link) => blamedLinks.has(link.id))
      .classed("overloaded", (link) => link.isOverloaded)
      .attr("stroke", (link) => (link.load > 0 ? loadColour(link.load / this.peak) : "#dde1e7"))
      .on("mousemove", (link) => showTip(d3.event, link.name, linkFacts(link.id)))
      .on("mouseleave", hideTip)
      .on("click", (link) => onFocus(link.id));
    this.marks = this.svg
      .append("g")
      .selectAll("rect")
      .data(this.nodes)
      .join("rect")
      .attr("class", (node) => (node.isSwitch ? "node switch" : "node"))
      .on("mousemove", (node) =>
        showTip(d3.event, node.name, [["Kind", node.isSwitch ? "Switch" : "End station"]]),
      )
      .on("mouseleave", hideTip);
    this.labels = this.svg.append("g");
  }

  choose(stream) {
    if (!this.isDrawn) return;
    this.lit = new Set(stream ? hopsOf(stream).map((hop) => hop.link) : []);
    this.svg.classed("has-choice", stream !== null);
    this.arrows.classed("lit", (link) => this.lit.has(link.id));
    this.focus(null);
  }

  /** Sets one link apart. Null sets none. */
  focus(id) {
    if (!this.isDrawn) return;
    this.focused = id;
    this.arrows.classed("focused", (link) => link.id === id);
    this.draw();
  }

  /** Sets each node's place on the screen. Zooming spreads the nodes, and leaves their size. */
  project() {
    const { width, height } = this.svg.node().getBoundingClientRect();
    this.size = [width, height];
    this.zoom.extent([[0, 0], this.size]).translateExtent([[0, 0], this.size]);
    const [xs, ys] = ["x", "y"].map((axis) => {
      const values = this.nodes.map((node) => node[axis]);
      const [low, high] = [Math.min(...values), Math.max(...values)];
      return { middle: (low + high) / 2, span: high - low || 1 };
    });
    const scaleY = Math.min(Math.max(1, height - 48) / ys.span, this.isLine ? 120 : Infinity);
    // A wide panel may stretch a mesh, but not beyond recognition.
    const scaleX = Math.min(Math.max(1, width - 120) / xs.span, this.isLine ? 240 : 3 * scaleY);
    for (const node of this.nodes) {
      node.at = this.transform.apply([
        width / 2 + (node.x - xs.middle) * scaleX,
        height / 2 + (node.y - ys.middle) * scaleY,
      ]);
    }
    const lengths = this.links.map((link) => this.lengthOf(link)).sort((a, b) => a - b);
    this.radius = clamp((lengths[lengths.length >> 2] ?? 50) / 6, 2, 7);
  }

  lengthOf({ from, to }) {
    const [a, b] = [this.nodes[from].at, this.nodes[to].at];
    return Math.hypot(b[0] - a[0], b[1] - a[1]) || 1;
  }

  /** The point that lies `along` pixels from the link's start and `aside` pixels to the right of its lane. */
  pointOn(link, along, aside = 0) {
    const [a, b] = [this.nodes[link.from].at, this.nodes[link.to].at];
    const [dx, dy] = [(b[0] - a[0]) / this.lengthOf(link), (b[1] - a[1]) / this.lengthOf(link)];
    const right = this.radius * (0.4 + link.lane) + aside;
    return [a[0] + dx * along - dy * right, a[1] + dy * along + dx * right];
  }

  draw() {
    this.project();
    const { radius } = this;
    this.arrows.attr("stroke-width", (link) => 0.5 + radius * (0.15 + (0.28 * link.load) / (this.peak || 1)));
    this.arrows.attr("d", (link) => {
      const tip = this.lengthOf(link) - radius - 2;
      return `M${this.pointOn(link, radius + 2)}L${this.pointOn(link, tip)}L${this.pointOn(link, tip - radius, 0.55 * radius)}`;
    });
    const half = (node) => (node.isSwitch ? radius : 0.7 * radius);
    this.marks
      .attr("x", (node) => node.at[0] - half(node))
      .attr("y", (node) => node.at[1] - half(node))
      .attr("width", (node) => 2 * half(node))
      .attr("height", (node) => 2 * half(node))
      .attr("rx", (node) => (node.isSwitch ? 2 : half(node)));
    this.labels
      .selectAll("text")
      .data(this.withoutOverlaps(this.wantedLabels()))
      .join("text")
      .attr("class", (label) => label.kind)
      .attr("x", (label) => label.at[0])
      .attr("y", (label) => label.at[1] + 4)
      .text((label) => label.text);
  }

  /** Each with the places where it may stand, the most important first. */
  wantedLabels() {
    const nodeLabel = (node) => {
      const text = node.name.length > 24 ? `${node.name.slice(0, 23)}…` : node.name;
      const [x, y] = node.at;
      const [gap, side] = [this.radius + 9, this.radius + 5 + 3.2 * text.length];
      const places = [
        [x, y + gap],
        [x, y - gap],
      ];
      if (y < this.transform.applyY(this.size[1] / 2) - 1) places.reverse();
      // Towards the line, a station's name could be taken for its neighbour's.
      if (this.isLine && !node.isSwitch) places.pop();
      return { text, places: this.isLine ? places : [...places, [x + side, y], [x - side, y]] };
    };
    const loadLabel = (link) => {
      const text = percentText(link.load);
      const steepness =
        Math.abs(this.nodes[link.to].at[1] - this.nodes[link.from].at[1]) / this.lengthOf(link);
      const aside = 10 + 2.2 * text.length * steepness;
      // Only the figure of an overloaded link may stand farther off, since its colour says where it belongs.
      const places = (link.isOverloaded ? [aside, aside + 13, aside + 26] : [aside]).flatMap((distance) =>
        [0.5, 0.35, 0.65, 0.2, 0.8].map((part) => this.pointOn(link, part * this.lengthOf(link), distance)),
      );
      const isRed = link.isOverloaded || blamedLinks.has(link.id);
      return { text, places, link, kind: isRed ? "load blamed" : "load" };
    };
    const fullestFirst = this.links.filter((link) => link.load > 0).reverse();
    const hasRoute = this.lit.size > 0;
    const isMarked = (link) =>
      hasRoute ? this.lit.has(link.id) : link.isOverloaded || blamedLinks.has(link.id) || link.id === this.focused;
    const marked = fullestFirst.filter(isMarked);
    const markedNodes = new Set(marked.flatMap((link) => [this.nodes[link.from], this.nodes[link.to]]));
    const otherNodes = this.nodes
      .filter((node) => !markedNodes.has(node) && (node.isSwitch || this.radius > 2.5))
      .sort((a, b) => b.isSwitch - a.isSwitch);
    if (hasRoute) return [...[...markedNodes].map(nodeLabel), ...marked.map(loadLabel), ...otherNodes.map(nodeLabel)];
    const leading = fullestFirst.filter((link, rank) => rank < leadingLoads || isMarked(link));
    const most = this.links.length <= 40 ? Infinity : mostLoads * this.transform.k ** 2;
    // Further figures stop at the first that has no room, so that none stands where a higher one is missing.
    const further = fullestFirst
      .filter((link, rank) => rank >= leadingLoads && rank < most && !isMarked(link))
      .map((link) => ({ ...loadLabel(link), ...(this.lengthOf(link) < 45 && { places: [] }), isFurther: true }));
    return [...leading.map(loadLabel), ...[...markedNodes, ...otherNodes].map(nodeLabel), ...further];
  }

  /** Gives each label the first of its places that is in view and free of nodes and other labels, or drops it. */
  withoutOverlaps(labels) {
    const isInView = ([x, y]) => x > 0 && y > 0 && x < this.size[0] && y < this.size[1];
    const taken = this.nodes
      .filter((node) => isInView(node.at))
      .map(({ at }) => ({ at, width: this.radius, height: this.radius }));
    let hasRoom = true;
    return labels.filter((label) => {
      if (label.isFurther && !hasRoom) return false;
      const [width, height] = [3.1 * label.text.length + 1, 6];
      const isFree = ([x, y]) =>
        !taken.some(
          (box) =>
            Math.abs(box.at[0] - x) < box.width + width && Math.abs(box.at[1] - y) < box.height + height,
        );
      label.at = label.places.find((place) => isInView(place) && isFree(place));
      if (label.at) taken.push({ at: label.at, width, height });
      else if (label.link && isInView(this.pointOn(label.link, this.lengthOf(label.link) / 2))) hasRoom = false;
      return label.at;
    });
  }
}
