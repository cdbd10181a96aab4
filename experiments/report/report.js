// Draws the plots, and lets the tables be sorted and filtered. A canvas that is drawn is marked with
// data-drawn, the number of its points.
"use strict";

// In the order of Marker in looks.hpp: Chart.js's shape, and its rotation.
const markers = [["circle", 0], ["rect", 0], ["triangle", 0], ["rectRot", 0], ["triangle", 180],
                 ["crossRot", 0], ["cross", 0], ["star", 0]];
const gap = { x: NaN, y: NaN };

function dataset({ label, colour, marker, hollow, dashed, marker_interval: interval, lines }) {
    const isJoined = lines.some((line) => line.length > 1);
    const data = lines.flatMap((line) => [...line.map(([x, y, name]) => ({ x, y, name })), ...(isJoined ? [gap] : [])]);
    return {
        label,
        data,
        showLine: isJoined,
        spanGaps: false,
        borderColor: colour,
        backgroundColor: hollow ? "white" : colour,
        borderWidth: 2,
        pointBorderWidth: 1.5,
        borderDash: dashed ? [6, 4] : [],
        pointStyle: markers[marker][0],
        pointRotation: markers[marker][1],
        pointRadius: interval === 1 ? 4.5 : data.map((_, index) => (index % interval === 0 ? 4.5 : 0)),
        pointHitRadius: 6,
        clip: false,
    };
}

function diagonal({ low, high }) {
    const data = [{ x: low, y: low }, { x: high, y: high }];
    return { data, showLine: true, borderColor: "#a0a6b0", borderWidth: 1, pointRadius: 0, pointHitRadius: 0, order: 1 };
}

const number = (value) => value.toLocaleString("en", { maximumSignificantDigits: 7 });

function scale({ label, log, low, high, categories }) {
    const common = { title: { display: true, text: label }, min: low ?? undefined, max: high ?? undefined };
    const ticksAt = (values) => (axis) => { axis.ticks = values.map((value) => ({ value })); };
    if (categories.length > 0) {
        return {
            ...common,
            type: "linear",
            grid: { display: false },
            afterBuildTicks: ticksAt([...categories.keys()]),
            ticks: { autoSkip: false, callback: (place) => categories[place] },
        };
    }
    if (!log) {
        return { ...common, type: "linear", ticks: { precision: 0 } };
    }
    const first = Math.round(Math.log10(low));
    const decades = Array.from({ length: Math.round(Math.log10(high)) - first + 1 }, (_, k) => Number(`1e${first + k}`));
    return { ...common, type: "logarithmic", afterBuildTicks: ticksAt(decades), ticks: { callback: number } };
}

function draw(figure, plot) {
    const canvas = figure.querySelector("canvas");
    const place = ({ x, y }) => (plot.x.categories.length > 0 ? number(y) : `${number(x)}, ${number(y)}`);
    Chart.getChart(canvas)?.destroy();
    const chart = new Chart(canvas, {
        type: "scatter",
        data: { datasets: [...plot.series.map(dataset), ...(plot.diagonal ? [diagonal(plot.x)] : [])] },
        options: {
            animation: false,
            maintainAspectRatio: false,
            layout: { padding: { right: 8 } },
            scales: { x: scale(plot.x), y: scale(plot.y) },
            plugins: {
                legend: { labels: { usePointStyle: true, boxHeight: 8, padding: 14, filter: ({ text }) => text !== undefined } },
                tooltip: { callbacks: { label: ({ dataset, raw }) => `${dataset.label}: ${place(raw)} (${raw.name})` } },
            },
        },
    });
    figure.querySelector("figcaption").textContent = plot.note;
    const drawn = chart.getSortedVisibleDatasetMetas().filter(({ label }) => label !== "undefined");
    canvas.dataset.drawn = drawn.flatMap(({ data }) => data).filter(({ skip }) => !skip).length;
}

// A figure holds one plot, or several and a list to choose from.
for (const figure of document.querySelectorAll("figure[data-plots]")) {
    const plots = JSON.parse(figure.dataset.plots);
    const choice = figure.querySelector("select");
    choice?.addEventListener("change", () => draw(figure, plots[choice.selectedIndex]));
    draw(figure, plots[choice?.selectedIndex ?? 0]);
}

// A cell with a time or a number sorts by that, and the others follow in the order of their words.
const secondsPer = { s: 1, ms: 1e-3, us: 1e-6 };
const wordOrder = new Intl.Collator("en", { numeric: true });

function quantityIn(text) {
    const [, digits, unit] = /^(?:[a-z]+ )?(\d[\d.e+-]*)(?: (s|ms|us)\b|%|$|[ ,])/.exec(text) ?? [];
    return digits === undefined ? Infinity : Number(digits) * (secondsPer[unit] ?? 1);
}

function sortBy(heading) {
    const table = heading.closest("table");
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    table.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keyed = [...table.tBodies[0].rows].map((row) => {
        const text = row.cells[heading.cellIndex].textContent.trim();
        return { row, text, quantity: quantityIn(text) };
    });
    keyed.sort((a, b) => sign * (a.quantity - b.quantity || wordOrder.compare(a.text, b.text)));
    const body = document.createElement("tbody");
    keyed.forEach(({ row }) => body.append(row));
    table.tBodies[0].replaceWith(body);
}

for (const button of document.querySelectorAll("th button")) {
    button.addEventListener("click", () => sortBy(button.parentElement));
}

// A row stays if it has every word of the filter, or its table's title has.
document.querySelector("#filter")?.addEventListener("input", ({ target }) => {
    const words = target.value.toLowerCase().split(/\s+/).filter((word) => word !== "");
    for (const group of document.querySelectorAll("details.instances")) {
        const rows = [...group.querySelector("tbody").rows];
        for (const row of rows) {
            const text = [group.dataset.group, ...[...row.cells].map((cell) => cell.textContent)].join(" ").toLowerCase();
            row.hidden = !words.every((word) => text.includes(word));
        }
        const shown = rows.filter((row) => !row.hidden).length;
        group.querySelector("output").value = shown === rows.length ? shown : `${shown} of ${rows.length}`;
        if (words.length > 0) {
            group.open = shown > 0;
        }
    }
});
