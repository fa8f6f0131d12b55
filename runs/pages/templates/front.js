// Names come from users' files, so they go into the page only as text nodes.
const $ = (selector) => document.querySelector(selector);
const figure = (value) => value.toLocaleString("en", { maximumFractionDigits: 2 });
let shown = front.chosen;

function add(parent, tag, attributes = {}, text = "") {
  const space = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
  const element = parent.appendChild(document.createElementNS(space, tag));
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return element;
}

function canvas(holder, width, height) {
  holder.replaceChildren();
  return add(holder, "svg", { width, height, viewBox: `0 0 ${width} ${height}` });
}

function scale(values, from, to, margin) {
  const least = values.reduce((a, b) => Math.min(a, b)), most = values.reduce((a, b) => Math.max(a, b));
  const span = most - least || 1, low = least - margin * span, high = least + (1 + margin) * span;
  const place = (value) => from + ((value - low) / (high - low)) * (to - from);
  place.ticks = (count, steps = []) => {
    const power = 10 ** Math.floor(Math.log10(span / count));
    const step = [...steps, power, 2 * power, 5 * power, 10 * power].find((s) => s >= span / count);
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => (first + n) * step + 0);
  };
  return place;
}

function drawFront() {
  const width = $("#front").clientWidth, height = 330, left = 78, bottom = height - 44;
  const svg = canvas($("#front"), width, height);
  const all = front.baseline ? [...front.points, front.baseline.point] : front.points;
  const [across, upward] = [0, 1].map((axis) => document.querySelectorAll("#axes select")[axis]?.selectedIndex ?? axis);
  const x = scale(all.map((point) => point[across]), left, width - 14, 0.04);
  const y = scale(all.map((point) => point[upward]), bottom, 10, 0.06);
  for (const tick of x.ticks(width / 90)) {
    add(svg, "line", { class: "grid", x1: x(tick), x2: x(tick), y1: 10, y2: bottom });
    add(svg, "text", { x: x(tick), y: bottom + 16, "text-anchor": "middle" }, figure(tick));
  }
  for (const tick of y.ticks(7)) {
    add(svg, "line", { class: "grid", x1: left, x2: width - 14, y1: y(tick), y2: y(tick) });
    add(svg, "text", { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }, figure(tick));
  }
  add(svg, "text", { x: (left + width) / 2, y: height - 6, "text-anchor": "middle" }, front.names[across]);
  add(svg, "text", { transform: `translate(12 ${bottom / 2}) rotate(-90)`, "text-anchor": "middle" }, front.names[upward]);
  if (front.baseline) {
    const [at, up] = [x(front.baseline.point[across]), y(front.baseline.point[upward])], side = at > width / 2 ? -1 : 1;
    add(svg, "path", { d: `M${at - 5} ${up - 5}l10 10m0 -10l-10 10`, stroke: "#000", "stroke-width": 2 });
    add(svg, "text", { x: at + 10 * side, y: up + 4, "text-anchor": side < 0 ? "end" : "start" }, front.baseline.name);
  }
  const places = front.points.map((point) => ({ cx: x(point[across]), cy: y(point[upward]) }));
  const r = places.length > 50 ? 2.5 : 4;
  places.forEach((place, index) => {
    add(svg, "circle", { ...place, class: front.feasible[index] ? "point" : "point broken", r, "data-number": index + 1 });
  });
  if (front.feasible[front.chosen]) {
    add(svg, "circle", { ...places[front.chosen], class: "point chosen", r: 5, "pointer-events": "none" });
  }
  add(svg, "circle", { ...places[shown], class: "ring", r: 9, "pointer-events": "none" });
  // The nearest point takes the click, since on a dense front they are too small to hit.
  svg.addEventListener("click", (event) => {
    const box = svg.getBoundingClientRect();
    const gaps = places.map(({ cx, cy }) => Math.hypot(box.left + cx - event.clientX, box.top + cy - event.clientY));
    show(gaps.indexOf(Math.min(...gaps)));
  });
}

function drawFacts() {
  const table = $("#shown table");
  const remark = !front.feasible[shown] ? " (breaks a rule)" : shown === front.chosen ? " (recommended)" : "";
  const facts = front.names.map((name, column) => {
    const value = front.points[shown][column], base = front.baseline?.point[column];
    const change = base ? ` (${value > base ? "+" : "−"}${Math.abs(100 * (value / base - 1)).toFixed(0)}%)` : "";
    return [name, figure(value) + change];
  });
  table.replaceChildren();
  for (const [label, value] of [["plan", `${shown + 1} of ${front.points.length}${remark}`], ...facts]) {
    const row = add(table, "tr");
    add(row, "th", {}, label);
    add(row, "td", {}, value);
  }
  if (front.baseline) add(add(table, "tr"), "th", { colspan: 2 }, `Changes are from ${front.baseline.name}.`);
  $("#hint span").textContent = shown + 1;
  $("#previous").disabled = shown === 0;
  $("#next").disabled = shown === front.points.length - 1;
}

function show(index) {
  shown = Math.min(Math.max(index, 0), front.points.length - 1);
  drawFront();
  drawFacts();
  if (front.gantt) drawSchedule(front.gantt, front.gantt.schedules[shown]);
}

{% include "gantt.js" %}

$("#previous").addEventListener("click", () => show(shown - 1));
$("#next").addEventListener("click", () => show(shown + 1));
$("#recommended")?.addEventListener("click", () => show(front.chosen));
$("#axes")?.addEventListener("change", drawFront);
$("#front").addEventListener("keydown", ({ key }) => show(shown + (key === "ArrowRight") - (key === "ArrowLeft")));
addEventListener("resize", () => show(shown));
show(shown);
