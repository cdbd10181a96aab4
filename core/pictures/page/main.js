// The heading, the search and the faults, and the choice of a stream, which all views share.

const mostListed = 200;

function writeHeading() {
  const faults = data.faults?.length ?? 0;
  const cycle = data.cycle ?? data.hyperperiod;
  const copies = statedStreams < streams.length ? ` (${streams.length} with their copies)` : "";
  byId("title").textContent = data.title;
  byId("verdict").textContent =
    data.blame?.verdict ?? (faults > 0 ? `Invalid: ${countText(faults, "fault")}` : "Valid schedule");
  byId("verdict").classList.toggle("bad", Boolean(data.blame) || faults > 0);
  byId("summary").textContent =
    `${countText(statedStreams, "stream")}${copies} on ${countText(data.rows.length, linkNoun)}, ` +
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
    const [, ...facts] = streamFacts(stream);
    byId("chosen-facts").replaceChildren(...factList([["Route", routeText(stream)], ...facts]));
  }
  streamList.choose(stream);
  linkList.choose(null);
  mainView.choose(stream, time);
  networkView.choose(stream);
}

function focusLink(link, time) {
  choose(null);
  mainView.focus(link, time);
  networkView.focus(link);
  linkList.choose(data.links[link]);
}

function listFaults() {
  byId("faults").append(
    ...(data.faults ?? []).slice(0, mostListed).map(({ message, stream, link, time }) => {
      const onclick = () => (link !== null ? focusLink(link, time) : choose(streams[stream] ?? null));
      return element("button", { onclick }, message);
    }),
  );
}

/** A stream lights up as soon as the text leaves no doubt, and Enter takes the first in the table. */
function search(takesFirst) {
  const text = byId("search").value.trim();
  const wanted = text.toLowerCase();
  streamList.filter((stream) => (stream.key ??= stream.name.toLowerCase()).includes(wanted));
  const found = streamList.shown;
  const blamed = found.filter((stream) => blamedStreams.has(stream.id)).length;
  byId("found").textContent =
    countText(found.length, "stream") + (blamed > 0 ? `, ${numberFormat.format(blamed)} to blame` : "");
  const named = found.find((stream) => stream.name === text) ?? found.find((stream) => stream.key === wanted);
  const meant = named ?? (found.length === 1 || takesFirst ? found[0] : null);
  choose(text !== "" && meant ? meant : null);
}

function showAll() {
  byId("search").value = "";
  search(false);
}

writeHeading();
const networkView = new NetworkView(focusLink);
const mainView = data.blame ? new Loads(choose) : new Timeline(choose);
const streamList = streamTable(choose);
const linkList = linkTable((link) => focusLink(link.id));
listFaults();
showAll();
byId("search").addEventListener("input", () => search(false));
byId("search").addEventListener("keydown", (event) => event.key === "Enter" && search(true));
byId("clear").onclick = showAll;
document.addEventListener("keydown", (event) => event.key === "Escape" && showAll());
