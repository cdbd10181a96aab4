// What stands in place of the chart where there is no schedule: each link's time, shared out among its streams.

const mostLoadRows = 60;
/** Streams with a smaller part of the bar's width are drawn together. */
const leastDrawnShare = 0.004;

class Loads {
  constructor(onChoose) {
    this.onChoose = onChoose;
    this.shares = new Map();
    const byBlame = (a, b) =>
      blamedLinks.has(b) - blamedLinks.has(a) || data.links[b].load - data.links[a].load;
    this.ranked = [...new Set([...blamedLinks, ...data.rows])].sort(byBlame);
    this.choose(null);
  }

  /** Shows the links of the stream's route. Null shows those to blame, and then the fullest. */
  choose(stream) {
    if (stream === this.chosen) return;
    this.chosen = stream;
    this.draw(stream ? hopsOf(stream).map((hop) => hop.link) : this.ranked);
  }

  focus(link) {
    this.focusedLink = link;
    this.draw(
      this.ranked.indexOf(link) < mostLoadRows
        ? this.ranked
        : [link, ...this.ranked.filter((one) => one !== link)],
    );
    byId("load-rows").querySelector(".focused")?.scrollIntoView({ block: "nearest" });
  }

  draw(links) {
    const shown = links.slice(0, mostLoadRows);
    // The full width is 100% where that matters, and otherwise the highest load, so that small shares can be seen.
    const peak = Math.max(...shown.map((link) => data.links[link].load));
    const scale = peak > 0.5 || peak === 0 ? Math.max(1, peak) : peak;
    const longestName = Math.max(0, ...shown.map((link) => data.links[link].name.length));
    const holder = byId("load-rows");
    holder.style.setProperty("--label-width", `${Math.min(longestName + 2, 36)}ch`);
    holder.replaceChildren(...shown.map((link) => this.row(link, scale)));
    if (links.length > shown.length) {
      holder.append(
        element(
          "p",
          { className: "hint" },
          `The network below shows the other ${countText(links.length - shown.length, linkNoun)}.`,
        ),
      );
    }
  }

  /** The link's streams with their shares of its time, the largest first. */
  sharesOn(link) {
    if (!this.shares.has(link)) {
      const shares = [];
      for (const stream of streams) {
        const hop = hopOn(stream, link);
        if (hop) shares.push({ stream, share: hop.length / stream.period });
      }
      this.shares.set(
        link,
        shares.sort((a, b) => b.share - a.share),
      );
    }
    return this.shares.get(link);
  }

  row(link, scale) {
    const { name, load } = data.links[link];
    const bar = element("div", { className: "shares" });
    const shares = this.sharesOn(link);
    for (const isBlamed of [true, false]) {
      const own = shares.filter(({ stream }) => blamedStreams.has(stream.id) === isBlamed);
      const standsAlone = ({ stream, share }) => share >= leastDrawnShare * scale || stream === this.chosen;
      bar.append(...own.filter(standsAlone).map((part) => this.part(part, name, scale)));
      const rest = own.filter((part) => !standsAlone(part));
      if (rest.length > 0) bar.append(this.rest(rest, isBlamed, scale));
    }
    if (scale >= 1) bar.append(element("i", { title: "100%", style: `left: calc(${100 / scale}% - 1px)` }));
    const row = element(
      "div",
      { className: "load-row" },
      element("span", { title: name }, name),
      bar,
      element("span", {}, percentText(load)),
    );
    row.classList.toggle("blamed", blamedLinks.has(link));
    row.classList.toggle("focused", link === this.focusedLink);
    return row;
  }

  part({ stream, share }, linkName, scale) {
    const part = element(
      "div",
      {
        onclick: () => this.onChoose(stream),
        onmousemove: (event) =>
          showTip(event, stream.name, [
            ["Share", `${percentText(share)} of ${linkName}`],
            ...streamFacts(stream),
          ]),
        onmouseleave: hideTip,
      },
      share > scale / 25 ? stream.name : "",
    );
    part.style.width = `${(100 * share) / scale}%`;
    if (blamedStreams.has(stream.id)) part.style.background = stream.colour;
    if (stream === this.chosen) Object.assign(part.style, { background: "#f59433", minWidth: "3px" });
    else part.classList.toggle("dim", this.chosen !== null);
    return part;
  }

  rest(parts, isBlamed, scale) {
    const share = parts.reduce((sum, part) => sum + part.share, 0);
    const name = countText(parts.length, "small stream");
    const rest = element(
      "div",
      {
        className: this.chosen ? "dim" : "",
        onmousemove: (event) => showTip(event, name, [["Share", percentText(share)]]),
        onmouseleave: hideTip,
      },
      share > scale / 8 ? name : "",
    );
    Object.assign(rest.style, {
      width: `${(100 * share) / scale}%`,
      background: isBlamed ? "#eda5a0" : "",
      cursor: "default",
    });
    return rest;
  }
}
