// Draws each canvas from the JSON in its data-plot attribute, and marks it with data-drawn.
"use strict";

// The palette of Okabe and Ito stays distinct for colour-blind readers. Shapes tell lines apart in grey.
const colours = ["#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#000000", "#8c6d31"];
const shapes = ["circle", "rect", "triangle", "rectRot", "crossRot", "star"];
const methods = ["exact", "paper", "z3", "first-fit", "tabu", "anneal", "auto", "sat", "ilp", "durr-nayak", "reusch"];

function dataset({ method, points }) {
    if (!methods.includes(method)) {
        methods.push(method);
    }
    const index = methods.indexOf(method);
    const colour = colours[index % colours.length];
    return {
        label: method,
        data: points.map(([x, y]) => ({ x, y })),
        showLine: true,
        borderColor: colour,
        backgroundColor: colour,
        borderWidth: 2,
        borderDash: index === 5 || index >= colours.length ? [6, 4] : [],
        pointStyle: shapes[index % shapes.length],
        pointRadius: points.length > 40 ? 0 : 4,
        pointHitRadius: 6,
        clip: false,
    };
}

const number = (value) => value.toLocaleString("en", { maximumSignificantDigits: 7 });

function scale({ label, log }, values) {
    const title = { display: true, text: label };
    if (!log) {
        return { type: "linear", title, ticks: { precision: 0 } };
    }
    const low = values.length > 0 ? Math.floor(Math.log10(values.reduce((a, b) => Math.min(a, b)))) : 0;
    const high = Math.max(low + 1, Math.ceil(Math.log10(values.reduce((a, b) => Math.max(a, b), 0))));
    const decades = Array.from({ length: high - low + 1 }, (_, k) => ({ value: Number(`1e${low + k}`) }));
    return {
        type: "logarithmic",
        title,
        min: decades[0].value,
        max: decades.at(-1).value,
        afterBuildTicks: (axis) => { axis.ticks = decades; },
        ticks: { callback: number },
    };
}

for (const canvas of document.querySelectorAll("canvas[data-plot]")) {
    const plot = JSON.parse(canvas.dataset.plot);
    const series = plot.series.filter(({ points }) => points.length > 0);
    const along = (axis) => series.flatMap(({ points }) => points.map((point) => point[axis]));
    const chart = new Chart(canvas, {
        type: "scatter",
        data: { datasets: series.map(dataset) },
        options: {
            animation: false,
            maintainAspectRatio: false,
            scales: { x: scale(plot.x, along(0)), y: scale(plot.y, along(1)) },
            plugins: {
                legend: { labels: { usePointStyle: true, boxHeight: 8, padding: 18 } },
                tooltip: { callbacks: { label: ({ dataset, raw }) => `${dataset.label}: ${number(raw.x)}, ${number(raw.y)}` } },
            },
        },
    });
    canvas.dataset.drawn = chart.getSortedVisibleDatasetMetas().reduce((sum, { data }) => sum + data.length, 0);
}
