// The heading, the search and the lists, and the choice of a stream, which all views share.

const mostListed = 200;

function writeHeading() {
  const faults = data.faults?.length ?? 0;
  const cycle = data.cycle ?? data.hyperperiod;
  byId("title").textContent = data.title;
  byId("verdict").textContent =
    data.blame?.verdict ?? (faults > 0 ? `Invalid: ${countText(faults, "fault")}` : "Valid schedule");
  byId("verdict").classList.toggle("bad", Boolean(data.blame) || faults > 0);
  byId("summary").textContent =
    `${countText(streams.length, "stream")} on ${countText(data.rows.length, linkNoun)}, ` +
    `with a ${cycle === data.hyperperiod ? "hyperperiod" : "cycle"} of ${timeText(cycle)}`;
  Object.assign(byId("reason"), { textContent: data.blame?.reason, hidden: !data.blame });
  Object.assign(byId("notes"), { textContent: data.notes.join(" "), hidden: data.notes.length === 0 });
  byId("gates-choice").hidden = gatesByLink.size === 0;
  // Where the rows are few, the network gets the room that they leave.
  document.body.style.setProperty("--main-height", `${70 + data.rows.length * (data.blame ? 28 : 40)}px`);
  byId(data.blame ? "loads" : "schedule").hidden = false;
}

/** Lights up a stream everywhere, round its frame that is injected at `time`. Null puts the light out. */
function choose(stream, time) {
  hideTip();
  byId("chosen").hidden = !stream;
  if (stream) {
    byId("chosen-name").textContent = stream.name;
    byId("chosen-facts").replaceChildren(...factList(streamFacts(stream)));
  }
  mainView.choose(stream, time);
  networkView.choose(stream);
}

function focusLink(link, time) {
  choose(null);
  mainView.focus(link, time);
}

/** The streams whose names hold the text, in any case: one of just that name first, then those to blame. */
function findStreams(text) {
  const wanted = text.toLowerCase();
  const rank = (stream) =>
    stream.name === text ? 0 : stream.key === wanted ? 1 : blamedStreams.has(stream.id) ? 2 : 3;
  const byRank = [[], [], [], []];
  for (const stream of streams) {
    stream.key ??= stream.name.toLowerCase();
    if (stream.key.includes(wanted)) byRank[rank(stream)].push(stream);
  }
  return byRank.flat();
}

function listStreams(found) {
  const blamed = found.filter((stream) => blamedStreams.has(stream.id)).length;
  byId("found").textContent =
    countText(found.length, "stream") +
    (blamed > 0 ? `, ${numberFormat.format(blamed)} to blame` : "") +
    (found.length > mostListed ? `; the first ${mostListed}:` : "");
  byId("matches").replaceChildren(
    ...found.slice(0, mostListed).map((stream) => {
      const isBlamed = blamedStreams.has(stream.id);
      const swatch = element("i", { className: "swatch" });
      swatch.style.background = data.blame && !isBlamed ? "#c9ced6" : stream.colour;
      return element(
        "button",
        { className: isBlamed ? "blamed" : "", onclick: () => choose(stream) },
        swatch,
        stream.name,
      );
    }),
  );
}

function listFaults() {
  byId("faults").append(
    ...(data.faults ?? []).slice(0, mostListed).map(({ message, stream, link, time }) => {
      const onclick = () => (link !== null ? focusLink(link, time) : choose(streams[stream] ?? null));
      return element("button", { onclick }, message);
    }),
  );
}

/** A stream lights up as soon as the text leaves no doubt, and Enter takes the first in the list. */
function search(takesFirst) {
  const text = byId("search").value.trim();
  const found = findStreams(text);
  listStreams(found);
  const isClear = found.length === 1 || found[0]?.key === text.toLowerCase();
  choose(text !== "" && (isClear || takesFirst) ? (found[0] ?? null) : null);
}

function showAll() {
  byId("search").value = "";
  search(false);
}

writeHeading();
const networkView = new NetworkView(focusLink);
const mainView = data.blame ? new Loads(choose) : new Timeline(choose);
listFaults();
showAll();
byId("search").addEventListener("input", () => search(false));
byId("search").addEventListener("keydown", (event) => event.key === "Enter" && search(true));
byId("clear").onclick = showAll;
document.addEventListener("keydown", (event) => event.key === "Escape" && showAll());
