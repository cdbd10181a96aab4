// The tables of streams and links. Only the rows in view are elements, so that 45,000 scroll like a few.

const tableRowHeight = 22;
const rowsBeyondView = 10;

/**
 * A column has a `heading`, a `hint` that explains it, an item's `value` to sort by, which is null where it has
 * none, and that value's `text`. A column with `descends` first sorts from the largest down.
 */
class SortableTable {
  constructor(id, items, columns, { isMarked, onChoose }) {
    Object.assign(this, { isMarked, onChoose, items, shown: [], chosen: null });
    this.holder = byId(id);
    // A column that is blank throughout says nothing.
    this.columns = columns.filter((column, i) => i === 0 || items.some((item) => column.value(item) !== null));
    this.headings = this.columns.map((column) =>
      element(
        "th",
        { scope: "col", className: column.isText ? "text" : "", title: column.hint ?? "" },
        element("button", { onclick: () => this.sortBy(column) }, column.heading),
      ),
    );
    this.body = element("tbody");
    this.table = element("table", {}, element("thead", {}, element("tr", {}, ...this.headings)), this.body);
    this.holder.append(this.table);
    this.holder.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.holder);
    this.sortBy(this.columns.find((column) => column.leads) ?? null);
  }

  /** A second time turns the order round. Blank cells stay last, and null keeps the order of the file. */
  sortBy(column) {
    this.descends = column === this.sortedBy ? !this.descends : Boolean(column?.descends);
    this.sortedBy = column;
    this.headings.forEach((heading, i) => {
      heading.ariaSort = this.columns[i] !== column ? null : this.descends ? "descending" : "ascending";
    });
    const compare = column?.isText ? new Intl.Collator("en", { numeric: true }).compare : (a, b) => a - b;
    const sign = this.descends ? -1 : 1;
    this.sorted = this.items
      .map((item) => [column ? column.value(item) : null, item])
      .sort(([a], [b]) => (a === null || b === null ? (a === null) - (b === null) : sign * compare(a, b)))
      .map(([, item]) => item);
    this.filter(this.accepts);
  }

  filter(accepts = () => true) {
    this.accepts = accepts;
    this.shown = this.sorted.filter(accepts);
    this.holder.scrollTop = 0;
    this.draw();
  }

  /** Marks the item's row, and brings it into view if it is not. Null marks none. */
  choose(item) {
    this.chosen = item;
    const top = this.shown.indexOf(item) * tableRowHeight;
    const { scrollTop, clientHeight } = this.holder;
    if (top >= 0 && (top < scrollTop || top > scrollTop + clientHeight - 2 * tableRowHeight))
      this.holder.scrollTop = top - clientHeight / 3;
    this.draw();
  }

  draw() {
    const { scrollTop, clientHeight } = this.holder;
    const first = clamp(Math.floor(scrollTop / tableRowHeight) - rowsBeyondView, 0, this.shown.length);
    const inView = this.shown.slice(first, first + Math.ceil(clientHeight / tableRowHeight) + 2 * rowsBeyondView);
    const focused = document.activeElement.closest("tr")?.item;
    const filler = (rows) => element("tr", { ariaHidden: "true", style: `height: ${rows * tableRowHeight}px` });
    const rows = inView.map((item) => this.row(item));
    this.body.replaceChildren(filler(first), ...rows, filler(this.shown.length - first - inView.length));
    rows[inView.indexOf(focused)]?.querySelector("button").focus({ preventScroll: true });
  }

  /** The name is a button, so that the keyboard reaches the row too. */
  row(item) {
    const cells = this.columns.map((column, i) => {
      const value = column.value(item);
      const text = value === null ? "" : (column.text ?? String)(value);
      const title = column.detail?.(item) ?? (value !== null && column.text === roundTimeText ? timeText(value) : text);
      return element("td", { className: column.isText ? "text" : "", title }, i === 0 ? element("button", {}, text) : text);
    });
    const row = element("tr", { item, onclick: () => this.onChoose(item) }, ...cells);
    row.classList.toggle("blamed", this.isMarked(item));
    row.classList.toggle("chosen", item === this.chosen);
    return row;
  }
}

/** It opens with the least time to spare first. */
function streamTable(onChoose) {
  const ends = new Map();
  const route = (stream) => ends.get(stream.runs) ?? ends.set(stream.runs, endsText(stream)).get(stream.runs);
  const columns = [
    { heading: "Stream", isText: true, value: (stream) => stream.name },
    { heading: "Route", isText: true, value: route, detail: routeText },
    { heading: "Latency", descends: true, value: (stream) => stream.latency, text: roundTimeText },
    {
      heading: "Spare",
      hint: "How much later the stream could arrive",
      leads: true,
      value: (stream) => stream.spare,
      text: roundTimeText,
    },
    { heading: "Jitter", descends: true, value: jitterOf, text: roundTimeText },
  ];
  const isMarked = (stream) => blamedStreams.has(stream.id) || stream.spare < 0;
  // Among equals, those to blame come first.
  const items = [...streams].sort((a, b) => isMarked(b) - isMarked(a));
  return new SortableTable("stream-table", items, columns, { isMarked, onChoose });
}

/** It has the links in use, and opens with the fullest first. */
function linkTable(onChoose) {
  const columns = [
    { heading: data.isTimed ? "Link" : "Port", isText: true, value: (link) => link.name },
    { heading: "Load", descends: true, leads: true, value: (link) => link.load, text: percentText },
    { heading: "Streams", descends: true, value: (link) => link.users, text: numberFormat.format },
    {
      heading: "Margin",
      hint: "The least idle time between two frames",
      value: (link) => link.margin,
      text: roundTimeText,
    },
  ];
  const isMarked = (link) => blamedLinks.has(link.id) || link.isOverloaded;
  const items = allLinks.filter((link) => link.users > 0);
  return new SortableTable("link-table", items, columns, { isMarked, onChoose });
}
