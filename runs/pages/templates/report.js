"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

// Okabe and Ito's colours, each with a dash and a marker, so that colour is never the only cue.
const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000"];
const DASHES = ["none", "8px,3px", "2px,3px", "9px,3px,2px,3px"];
const MARKERS = ["circle", "square", "diamond", "triangle-up", "x"];
const MOST_RANKS = 30;
const shown = new Set(data.order.slice(0, COLOURS.length));
const nth = (styles, n) => styles[data.order.indexOf(n) % styles.length];
const line = (n) => ({ color: nth(COLOURS, n), dash: nth(DASHES, n).replace("none", "solid"), width: 2 });

{% include "literal.js" %}

const name = (n) => literal(data.labels[n]);
const wrapped = (n) => data.labels[n].length > 20 ? name(n).replace("[", "<br>[").replaceAll(", ", ",<br>") : name(n);
const rowHeight = (rows) => 16 + 15 * Math.max(1, ...rows.map((n) => wrapped(n).split("<br>").length));

// Gaps span decades and include 0, so their axis is linear near 0 and logarithmic beyond.
const squeezed = (gap) => (gap === null ? null : Math.asinh(gap / 0.2));
const TICKS = [-100, -10, -1, -0.1, 0, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 10000];
const gapAxis = () => ({ title: { text: "gap" }, tickvals: TICKS.map(squeezed), ticktext: TICKS.map((t) => `${t}%`), rangemode: "tozero" });
const logAxis = (text) => ({ title: { text }, type: "log", dtick: 1, exponentformat: text === "seconds" ? "none" : "SI" });
const rowAxis = (rows, top) => ({ tickvals: rows.map((_, row) => row), ticktext: rows.map(wrapped), range: [rows.length - 0.5, top], showgrid: false, zeroline: false });

function plot(id, traces, xaxis, yaxis, height = 320) {
  const axis = { automargin: true, fixedrange: true, gridcolor: "#e4e4e4", zerolinecolor: "#999" };
  const layout = {
    height, showlegend: false, margin: { l: 10, r: 15, t: 10, b: 10 }, hoverlabel: { namelength: -1 },
    font: { family: "system-ui, sans-serif", color: "#1c1c1c" },
    xaxis: { ...axis, ...xaxis }, yaxis: { ...axis, ...yaxis },
  };
  Plotly.react(id, traces, layout, { responsive: true, displayModeBar: false });
}

function drawRanks() {
  const rows = data.order.slice(0, MOST_RANKS), ranks = rows.map((n) => data.ranks[n]), bars = [];
  for (const rank of ranks) {
    const end = ranks.findLast((other) => other - rank <= data.critical);
    if (ranks.lastIndexOf(end) > ranks.indexOf(rank) && end !== bars.at(-1)?.[1]) bars.push([rank, end]);
  }
  const top = -0.7 - 0.3 * bars.length, pad = ranks.at(-1) / 100;
  const traces = rows.map((n, row) => ({
    x: [0, ranks[row], ranks[row]], y: [row, row, top], line: { color: nth(COLOURS, n), width: 1.5 },
    mode: "lines+markers", marker: { size: [0, 9, 0], opacity: 1 }, name: name(n), hovertemplate: ranks[row].toFixed(2),
  }));
  for (const [level, [start, end]] of bars.entries()) {
    const y = top + 0.3 * (level + 1);
    traces.push({ x: [start - pad, end + pad], y: [y, y], mode: "lines", line: { color: "#000", width: 4 }, hoverinfo: "skip" });
  }
  const xaxis = { title: { text: "mean rank" }, side: "top", showline: true, range: [0.8, Math.ceil(ranks.at(-1)) + 0.2] };
  plot("ranks", traces, xaxis, rowAxis(rows, top), 60 + (rows.length - top) * rowHeight(rows));
}

function drawBands(id, axis, bands, algorithms) {
  const x = data.marks[axis];
  const traces = algorithms.flatMap((n) => {
    const [low, median, high] = bands[n][axis], kept = [...high.keys()].filter((k) => high[k] !== null);
    const back = [...kept].reverse();
    return [
      { x: [...kept, ...back].map((k) => x[k]), y: [...kept.map((k) => low[k]), ...back.map((k) => high[k])].map(squeezed),
        fill: "toself", fillcolor: `${nth(COLOURS, n)}26`, mode: "none", hoverinfo: "skip" },
      { x, y: median.map(squeezed), customdata: median, mode: median.filter((gap) => gap !== null).length > 1 ? "lines" : "markers",
        line: line(n), name: name(n), hovertemplate: "%{customdata}% at %{x}" },
    ];
  });
  plot(id, traces, logAxis(id), gapAxis());
}

function drawHits(instances, algorithms) {
  const target = byId("target").selectedIndex, [first, last] = [data.marks[0][0], data.marks[0].at(-1)];
  const traces = algorithms.map((n) => {
    const runs = instances.flatMap((instance) => instance.hits[n]).map((hits) => hits[target]);
    const times = runs.filter((time) => time !== null).map((time) => Math.max(time, first)).sort((a, b) => a - b);
    const shares = times.map((_, count) => (count + 1) / runs.length);
    return { x: [first, ...times, last], y: [0, ...shares, shares.at(-1) ?? 0], mode: "lines", line: { ...line(n), shape: "hv" }, name: name(n) };
  });
  plot("hits", traces, logAxis("seconds"), { title: { text: "runs that got there" }, tickformat: ".0%", range: [-0.03, 1.03] });
}

function drawBoxes(instances, algorithms) {
  const yaxis = rowAxis(algorithms, -0.5);
  const traces = algorithms.map((n, row) => {
    const runs = instances.flatMap((instance) => instance.gaps[n]), gaps = runs.filter((gap) => gap !== null);
    if (gaps.length < runs.length) yaxis.ticktext[row] += `<br>(${runs.length - gaps.length} with no plan)`;
    return { type: "box", orientation: "h", x: gaps.map(squeezed), y0: row, width: 0.6, marker: { color: nth(COLOURS, n), size: 4 },
      boxpoints: gaps.length > 30 ? "outliers" : "all", pointpos: 0, hoverinfo: "skip" };
  });
  plot("boxes", traces, gapAxis(), yaxis, Math.max(320, 60 + algorithms.length * rowHeight(algorithms)));
}

function drawFronts(instance, algorithms) {
  byId("fronts-part").hidden = !instance;
  if (!instance) return;
  const traces = algorithms.map((n) => ({
    x: instance.fronts[n].map((point) => point[0]), y: instance.fronts[n].map((point) => point[1]),
    mode: "markers", marker: { color: nth(COLOURS, n), symbol: `${nth(MARKERS, n)}-open`, size: 7 }, name: name(n),
  }));
  plot("fronts", traces, ...instance.objectives.slice(0, 2).map((text) => ({ title: { text: literal(text) } })), 400);
  byId("fronts-caption").textContent = `${instance.label}: the run of each algorithm with the median hypervolume.`;
}

function fillTable(rows) {
  byId("figures").replaceChildren();
  for (const [number, cells] of rows.entries()) {
    const row = byId("figures").insertRow();
    for (const [column, textContent] of cells.entries()) {
      row.append(Object.assign(document.createElement(number ? "td" : "th"), { textContent, className: column ? "number" : "" }));
    }
  }
}

function draw() {
  const one = data.instances[byId("instance").value], instances = one ? [one] : data.instances;
  const algorithms = data.order.filter((n) => shown.has(n));
  fillTable(one ? one.table : []);
  ["seconds", "evaluations"].forEach((id, axis) => drawBands(id, axis, one ? one.bands : data.overall, algorithms));
  drawHits(instances, algorithms);
  drawBoxes(instances, algorithms);
  drawFronts(instances.find((instance) => instance.fronts), algorithms);
  const picture = instances.find((instance) => instance.picture)?.picture;
  byId("plan-part").hidden = !picture;
  if (picture) [byId("plan").src, byId("plan-caption").textContent] = [picture.source, picture.caption];
}

if (data.instances.length > 1) byId("instance").add(new Option(`all ${data.instances.length}`, "all"));
data.instances.forEach((instance, number) => byId("instance").add(new Option(instance.label, number)));
data.targets.forEach((gap) => byId("target").add(new Option(`${gap}%`, gap, gap === 1, gap === 1)));
for (const n of data.order) {
  const label = byId("legend").appendChild(document.createElement("label"));
  label.innerHTML = `<input type="checkbox"><svg><path d="M0 5H34" stroke-width="3" stroke="${nth(COLOURS, n)}" stroke-dasharray="${nth(DASHES, n)}"/></svg>`;
  label.append(data.labels[n]);
  label.firstChild.checked = shown.has(n);
  label.onchange = () => { shown.delete(n) || shown.add(n); draw(); };
}
byId("instance").onchange = byId("target").onchange = draw;
if (data.critical) drawRanks();
draw();
