// What the Gantt chart, the map and the front share.
const charts = JSON.parse($("#data").textContent);
const [BLUE, ORANGE, GREEN, RED, SKY, PURPLE] = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#a9d8f5", "#8e2f7c"];
const PRINT_WIDTH = 700, PRINT_HEIGHT = 950;
const drawers = [];
let shown = charts.chosen;

{% include "literal.js" %}

const short = (text, most) => literal(text.length > most ? `${text.slice(0, most - 1)}…` : text);
const FORMATS = [0, 1].map((maximumFractionDigits) => new Intl.NumberFormat("en", { maximumFractionDigits }));
const figure = (value) => FORMATS[Number(Math.abs(value) < 100)].format(value);

// Minutes on an axis: as clock times if the instance had such, and otherwise as numbers.
function timeScale({ hasClocks, firstDay }) {
  const date = (minutes) => new Date(Date.parse(firstDay ?? "2000-01-01") + Math.round(minutes * 6e4));
  if (!hasClocks) return { at: (minutes) => minutes, length: (minutes) => minutes, text: figure, axis: { type: "linear" } };
  return {
    at: (minutes) => date(minutes).toISOString().slice(0, -1),
    length: (minutes) => minutes * 6e4,
    text: (minutes) => date(minutes).toISOString().slice(11, 16),
    axis: { type: "date", tickformat: firstDay ? "%H:%M\n%e %b" : "%H:%M" },
  };
}

// Each span has a lane `y`, and lasts `from` one minute `to` another.
function bars(time, name, spans, style) {
  spans = spans.filter(({ from, to }) => to > from);
  return {
    type: "bar", orientation: "h", name, hoverinfo: "text",
    y: spans.map(({ y }) => y), base: spans.map(({ from }) => time.at(from)), x: spans.map(({ from, to }) => time.length(to - from)),
    hovertext: spans.map(({ about }) => about ?? ""), customdata: spans.map(({ key }) => key), text: spans.map(({ label }) => label ?? ""),
    textposition: spans.some(({ label }) => label) ? "inside" : "none", insidetextanchor: "middle", ...style,
  };
}

// Thousands of bars are slow to draw, so these are strokes of one line, `width` pixels thick.
function strokes(time, name, spans, color, width) {
  spans = spans.filter(({ from, to }) => to > from);
  return {
    name, mode: "lines", line: { color, width, simplify: false }, hoverinfo: "skip",
    x: spans.flatMap(({ from, to }) => [time.at(from), time.at(to), null]), y: spans.flatMap(({ y }) => [y, y, null]),
  };
}

function plot(id, traces, layout, onClick, config = {}) {
  const holder = $(`#${id}`), width = holder.clientWidth, isNew = !holder.data;
  const common = {
    width, barmode: "overlay", hovermode: "closest", margin: { l: 8, r: 12, t: 8, b: 8 }, font: { family: "system-ui, sans-serif", size: 12 },
    hoverlabel: { bgcolor: "#fff", font: { color: "#1c1c1c" }, align: "left" }, uniformtext: { mode: "hide", minsize: 9 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
  };
  holder.parentNode.style.setProperty("--print-zoom", Math.min(PRINT_WIDTH / width, PRINT_HEIGHT / layout.height, 1));
  Plotly.react(holder, traces.filter(({ x }) => x.length), { ...common, ...layout }, { displayModeBar: false, showTips: false, ...config });
  if (isNew) holder.on("plotly_click", ({ points }) => points[0].customdata != null && onClick(points[0].customdata));
  return holder;
}

function drawCharts() {
  drawers.forEach((draw) => draw());
}

let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== drawnWidth && !matchMedia("print").matches) drawCharts();
  drawnWidth = innerWidth;
});
