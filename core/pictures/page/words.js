// Numbers as words, and text as elements. Names reach the page only as text nodes, never as markup.

const data = JSON.parse(document.getElementById("data").textContent);

const byId = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const floorMod = (value, modulus) => ((value % modulus) + modulus) % modulus;

const numberFormat = new Intl.NumberFormat("en-US", { maximumFractionDigits: 9 });
const countText = (count, noun) => `${numberFormat.format(count)} ${noun}${count === 1 ? "" : "s"}`;
const linkNoun = data.isTimed ? "link" : "port";

/** The ticks in the unit that suits `size`, and that unit's name. */
function unitFor(size) {
  if (!data.isTimed) return [1, size === 1 ? "slot" : "slots"];
  return (
    [
      [1e9, "s"],
      [1e6, "ms"],
      [1e3, "µs"],
    ].find(([ticks]) => Math.abs(size) >= ticks) ?? [1, "ns"]
  );
}

function timeText(time) {
  const [ticks, unit] = unitFor(time);
  return `${numberFormat.format(time / ticks)} ${unit}`;
}

/** To four digits, for a narrow column. */
function roundTimeText(time) {
  return timeText(data.isTimed ? Number(time.toPrecision(4)) : time);
}

function rangeText(begin, end) {
  const [ticks, unit] = unitFor(end);
  return `${numberFormat.format(begin / ticks)} to ${numberFormat.format(end / ticks)} ${unit}`;
}

/** To a tenth of a percent or two digits, and finer where that would make a load look like exactly 100%. */
function percentText(share) {
  let digits = share >= 1 ? 4 : share >= 0.1 ? 3 : 2;
  while (share !== 1 && digits < 12 && Number((100 * share).toPrecision(digits)) === 100) digits += 1;
  return `${numberFormat.format(Number((100 * share).toPrecision(digits)))}%`;
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** The children of a description list, for pairs of a term and its value. Pairs without a value are left out. */
function factList(facts) {
  return facts
    .filter(([, value]) => value)
    .flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, value)]);
}

function showTip(event, heading, facts) {
  const tip = byId("tip");
  tip.replaceChildren(element("h3", {}, heading), element("dl", {}, ...factList(facts)));
  tip.hidden = false;
  tip.style.left = tip.style.top = "0";
  const [x, y, width, height] = [event.clientX, event.clientY, tip.offsetWidth, tip.offsetHeight];
  // Below and to the left if there is room, since a frame's further bars lie below and to the right.
  tip.style.left = `${x > width + 24 ? x - 24 - width : x + 16}px`;
  tip.style.top = `${y + 20 + height < innerHeight ? y + 20 : Math.max(0, y - 12 - height)}px`;
}

function hideTip() {
  byId("tip").hidden = true;
}
