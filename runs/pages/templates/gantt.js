const LANE = 36, YARD_TRACKS = 3, CLOCK_STEPS = [1, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440];

function moment(gantt, minutes) {
  if (!gantt.clocks) return figure(minutes);
  const when = new Date(Date.parse(gantt.firstDay ?? "1970-01-01") + Math.round(minutes * 60) * 1000);
  const text = when.toISOString(), clock = text.slice(11, when.getUTCSeconds() ? 19 : 16);
  const days = Math.floor(Math.round(minutes * 60) / 86400);
  return gantt.firstDay ? `${text.slice(0, 10)} ${clock}` : clock + (days ? `+${days}` : "");
}

function drawSchedule(gantt, schedule) {
  const visits = schedule
    .map(([truck, door, forklifts, could, start, ready, end]) => {
      const [name, arrival, due] = [gantt.trucks[truck], gantt.arrivals[truck], gantt.dues?.[truck] ?? Infinity];
      return { name, arrival, due, door, forklifts, could, start, ready, end };
    })
    .sort((a, b) => a.door - b.door || a.start - b.start || a.end - b.end);
  drawGantt(gantt, visits);
  drawDoorPlan(gantt, visits);
}

function drawGantt(gantt, visits) {
  const width = Math.max($("#gantt").clientWidth, 760), height = LANE * gantt.doors.length + 26;
  const svg = canvas($("#gantt"), width, height);
  const left = 16 + 7 * Math.min(Math.max(...gantt.doors.map((door) => door.length)), 24);
  const x = scale(visits.flatMap((visit) => [visit.arrival, visit.end]), left, width - 20, 0.005);
  for (const tick of x.ticks(width / (gantt.firstDay ? 130 : 70), gantt.clocks ? CLOCK_STEPS : [])) {
    if (tick < 0) continue;
    add(svg, "line", { class: "grid", x1: x(tick), x2: x(tick), y1: 20, y2: height });
    add(svg, "text", { x: x(tick), y: 14, "text-anchor": "middle" }, moment(gantt, tick));
  }
  gantt.doors.forEach((door, lane) => add(svg, "text", { x: 0, y: 26 + LANE * lane + 14 }, door.slice(0, 24)));
  gantt.closures.forEach((spans, lane) => {
    for (const span of spans) {
      const [from, to] = span.map((time) => Math.min(Math.max(x(time), left), width));
      add(svg, "rect", { class: "closed", x: from, y: 26 + LANE * lane, width: to - from, height: 19 });
    }
  });
  visits.forEach((visit, turn) => {
    const top = 26 + LANE * visit.door, track = top + 21 + 4 * (turn % YARD_TRACKS), group = add(svg, "g");
    const times = ["arrival", "start", "end"].map((key) => `${key} ${moment(gantt, visit[key])}`);
    add(group, "title", {}, `${visit.name}: ${times.join(", ")}`);
    for (const [phase, from, to, y, height] of [
      ["waiting", visit.arrival, visit.could, track, 3],
      ["held", visit.could, visit.start, track, 3],
      ["for-cargo", visit.start, visit.ready, top, 19],
      ["handling", visit.ready, visit.end, top, 19],
      ["late", Math.max(visit.ready, visit.due), visit.end, top, 19],
    ]) {
      if (to > from) add(group, "rect", { class: phase, x: x(from), y, width: x(to) - x(from), height });
    }
    if (x(visit.end) - x(visit.ready) > 5.6 * visit.name.length) {
      add(group, "text", { class: "name", x: x((visit.ready + visit.end) / 2), y: top + 13 }, visit.name);
    }
  });
}

function drawDoorPlan(gantt, visits) {
  const table = $("#door-plan");
  const addRow = (tag, cells) => {
    const row = add(table, "tr");
    cells.forEach((cell, column) => add(row, tag, column > 1 ? { class: "number" } : {}, cell));
  };
  table.replaceChildren();
  const forkliftsColumn = (cell) => (gantt.showsForklifts ? [cell] : []);
  const dueColumns = (...cells) => (gantt.dues ? cells : []);
  addRow("th", [
    ...["door", "truck", "arrival", "start", "end", "minutes held", "minutes for cargo"],
    ...forkliftsColumn("forklifts"),
    ...dueColumns("due", "minutes late"),
  ]);
  for (const { door, name, arrival, due, forklifts, could, start, ready, end } of visits) {
    const times = [arrival, start, end].map((time) => moment(gantt, time));
    addRow("td", [
      ...[gantt.doors[door], name, ...times, figure(start - could), figure(ready - start)],
      ...forkliftsColumn(forklifts),
      ...dueColumns(due < Infinity ? moment(gantt, due) : "", end > due ? figure(end - due) : ""),
    ]);
  }
}
