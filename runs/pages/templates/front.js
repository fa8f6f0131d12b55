// The front, and the change from one of its plans to another.
const { front } = charts;
const chosenPlan = document.createElement("template");
chosenPlan.content.append($("#headline").cloneNode(true), $("#tables").cloneNode(true));

function drawFront() {
  const [across, up] = [0, 1].map((axis) => $$("#axes select")[axis]?.selectedIndex ?? axis);
  const title = (n) => literal(front.names[n] + (front.units[n] ? ` (${front.units[n]})` : ""));
  const about = (point) => point.map((value, n) => `${title(n)}: ${figure(value)}`).join("<br>");
  const dots = (name, numbers, marker, more = {}) => ({
    name, mode: "markers", marker, customdata: numbers, hoverinfo: "text", ...more,
    x: numbers.map((n) => front.points[n][across]), y: numbers.map((n) => front.points[n][up]),
    hovertext: numbers.map((n) => `<b>Plan ${n + 1}</b><br>${about(front.points[n])}`),
  });
  const numbers = front.points.map((_, n) => n), { baseline } = front;
  const traces = [
    dots("plans", numbers.filter((n) => front.feasible[n]), { color: BLUE, size: numbers.length > 50 ? 5 : 8 }),
    dots("breaks a rule", numbers.filter((n) => !front.feasible[n]), { color: RED, size: 8 }),
    dots("recommended", [charts.chosen].filter((n) => front.feasible[n]), { color: GREEN, size: 11 }),
    dots("shown", [shown], { symbol: "circle-open", color: RED, size: 18, line: { width: 3 } }, { showlegend: false }),
  ];
  if (baseline) {
    const [x, y] = [[baseline.point[across]], [baseline.point[up]]];
    traces.push({ name: literal(baseline.name), x, y, mode: "markers", marker: { symbol: "x", color: "#000", size: 9 }, hoverinfo: "text", hovertext: about(baseline.point) });
  }
  const axis = (n) => ({ title: { text: title(n) }, automargin: true, zeroline: false, tickformat: ",~r" });
  plot("front", traces, { height: 320, hoverdistance: 60, xaxis: axis(across), yaxis: axis(up) }, show);

  const remark = !front.feasible[shown] ? " (breaks a rule)" : shown === charts.chosen ? " (recommended)" : "";
  const figures = front.points[shown].map((value, n) => `${front.names[n]} ${figure(value)}`).join(", ");
  $("#which").textContent = `Plan ${shown + 1} of ${numbers.length}${remark}: ${figures}`;
  $("#hint span").textContent = shown + 1;
  $("#previous").disabled = shown === 0;
  $("#next").disabled = shown === numbers.length - 1;
}

function show(number) {
  shown = Math.min(Math.max(number, 0), front.points.length - 1);
  const plan = shown === charts.chosen ? chosenPlan : $(`#plan-${shown}`);
  const [headline, tables] = plan?.content.cloneNode(true).children ?? [];
  const absent = `This page has room for ${charts.held.length} of the plans, and plan ${shown + 1} is not among them.`;
  $("#headline").replaceChildren(...(headline?.childNodes ?? [absent]));
  $("#tables").replaceChildren(...(tables?.childNodes ?? []));
  $$("#tables .listing").forEach(filter);
  drawCharts();
}

drawers.push(drawFront);
$("#previous").addEventListener("click", () => show(shown - 1));
$("#next").addEventListener("click", () => show(shown + 1));
$("#recommended")?.addEventListener("click", () => show(charts.chosen));
$("#axes")?.addEventListener("change", drawFront);
$("#front").addEventListener("keydown", ({ key }) => key.startsWith("Arrow") && show(shown + (key === "ArrowRight") - (key === "ArrowLeft")));
