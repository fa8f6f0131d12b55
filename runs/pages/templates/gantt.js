// The doors over time, with meters such as the forklifts in use below them. A model's own file gives `visitsOf` and `ganttTraces`.
const { gantt } = charts, clock = timeScale(gantt.calendar);
const MOST_LABELS = 400, MOST_DOOR_NAMES = 70, METER_HEIGHT = 90;
const AT_THE_DOOR = { width: 0.62, offset: -0.42 };
const SIDE_TITLES = { inbound: "inbound doors", both: "doors for both", outbound: "outbound doors", removed: "removed doors" };

// The doors come side by side, and each side begins with an empty lane for its title.
const sides = [...new Set(gantt.doors.map(({ side }) => side))];
const laneOf = (door) => door + 0.7 * (sides.indexOf(gantt.doors[door].side) + 1);

// What every model's traces are made with, and the traces that all have: those below the trucks' own, and those on top.
function ganttTools(visits, first, last, laneHeight) {
  const isCrowded = visits.length > MOST_LABELS;
  const many = (name, some, style) => {
    if (!isCrowded) return bars(clock, name, some, style);
    const gap = (last - first) / 2000, middle = style.offset + style.width / 2;
    const parted = some.map(({ y, from, to }) => ({ y: y + middle, from, to: Math.max(to - gap, (from + to) / 2) }));
    return strokes(clock, name, parted, style.marker.color, style.width * laneHeight);
  };
  const spans = (some, from, to) => some.map((visit) => ({ ...visit, from: visit[from], to: visit[to] }));
  const filled = (color) => ({ ...AT_THE_DOOR, marker: { color, line: { color: "#fff", width: 0.7 } }, textfont: { color: "#fff", size: 10 } });
  const outlined = (color, width) => ({ ...AT_THE_DOOR, marker: { color: "rgba(0,0,0,0)", line: { color, width } } });
  const thin = (color) => ({ width: 0.06, offset: -0.03, marker: { color }, hoverinfo: "skip" });
  const marks = (name, some, at, rise, marker, more) => ({
    name, mode: "markers", marker, hoverinfo: "text", x: some.map((visit) => clock.at(at(visit))), y: some.map(({ y }) => y - rise),
    hovertext: some.map(({ about }) => about), customdata: some.map(({ key }) => key), ...more,
  });
  const closed = gantt.doors.flatMap(({ closures }, door) => closures.map(([from, to]) => (
    { y: laneOf(door), from: Math.max(from, first), to: Math.min(to, last), about: "closed" }
  )));
  const before = visits.filter(({ isMoved, old }) => isMoved && old[0] !== null).map((visit) => (
    { ...visit, y: laneOf(visit.old[0]), from: visit.old[2], to: visit.old[2] + visit.end - visit.start }
  ));
  const below = [
    bars(clock, "closed", closed, { ...AT_THE_DOOR, marker: { color: "#ddd", pattern: { shape: "/", fgcolor: "#888", size: 6 } } }),
    bars(clock, "before the re-plan", before, outlined("#999", 1)),
  ];
  const onTop = [
    bars(clock, "another door", spans(visits.filter(({ isMoved }) => isMoved), "start", "end"), outlined("#000", 2.5)),
    bars(clock, "breaks a rule", spans(visits.filter(({ faults }) => faults.length), "start", "end"), outlined("#f00", 3)),
    marks("another start", visits.filter(({ isShifted, isMoved }) => isShifted && !isMoved), ({ start }) => start, 0.11, { symbol: "diamond", color: "#fff", size: 7, line: { color: "#000", width: 1 } }),
    // A bar may be too short to point at, but its unseen middle is found from nearby.
    marks("trucks", visits, ({ begin, end }) => (begin + end) / 2, 0.11, {}, { mode: "lines", line: { width: 0 }, showlegend: false }),
  ];
  const pixels = pixelsAMinute(first, last);
  const named = visits.map((visit) => ({ ...visit, label: isTooShort(visit, pixels) ? "" : literal(visit.name) }));
  return { named, many, spans, filled, thin, marks, below, onTop };
}

const pixelsAMinute = (first, last) => ($("#gantt").clientWidth - 70) / (last - first);
const isTooShort = ({ name, begin, end }, pixels) => (end - begin) * pixels < 6.2 * name.length + 6;

// The names that their bars are too short for. Each stands upright, unless it would cover another.
function namesOfShortBars(visits, first, last, laneHeight) {
  const pixels = pixelsAMinute(first, last), taken = new Map();
  const isShort = (visit) => isTooShort(visit, pixels);
  const middle = (visit) => (visit.begin + visit.end) / 2;
  const hasRoom = (visit) => {
    const isFree = (middle(visit) - (taken.get(visit.y) ?? -Infinity)) * pixels > 8;
    if (isFree && middle(visit) > first && middle(visit) < last) return taken.set(visit.y, middle(visit));
  };
  const inOrder = visits.length > MOST_LABELS ? [] : visits.filter(isShort).sort((a, b) => middle(a) - middle(b));
  return inOrder.filter(hasRoom).map((visit) => ({
    x: clock.at(middle(visit)), y: visit.y - 0.11, text: short(visit.name, Math.max(Math.floor(laneHeight / 5), 4)), textangle: -90,
    showarrow: false, borderpad: 0, bgcolor: "rgba(255,255,255,0.7)", font: { size: 8, color: "#000" }, height: 8,
  }));
}

// A meter is drawn below the doors, with its limit as a dashed line. Its first step has no time.
function meterTraces({ name, unit, limit_name, limit }, used, number, first, last) {
  const line = (steps, words) => {
    const shown = [...steps, [last, steps.at(-1)[1]]].map(([at, level]) => [Math.min(Math.max(at ?? first, first), last), level]);
    return {
      yaxis: `y${number + 2}`, mode: "lines", showlegend: false, hoverinfo: "text", x: shown.map(([at]) => clock.at(at)), y: shown.map(([, level]) => level),
      hovertext: shown.map(([at, level]) => `${figure(level)} ${words} from ${clock.text(at)}`),
    };
  };
  const dashed = { shape: "hv", color: RED, width: 1.5, dash: "dash" };
  return [
    ...used.length ? [{ ...line(used, unit), name, fill: "tozeroy", line: { shape: "hv", color: "#555", width: 1 } }] : [],
    ...limit ? [{ ...line(limit, limit_name), name: `${name} ${limit_name}`, line: dashed, showlegend: true }] : [],
  ];
}

function drawGantt() {
  const schedule = gantt.schedules[charts.held.indexOf(shown)];
  $("#schedule").hidden = !schedule?.visits.length;
  if ($("#schedule").hidden) return;
  const visits = visitsOf(schedule), doors = gantt.doors.map((_, door) => door), isNarrow = innerWidth < 600;
  const [first, last] = [Math.min(...visits.map(({ arrival, start }) => Math.min(arrival, start))), Math.max(...visits.map(({ end }) => end))];
  const margin = (last - first) / 50 || 1, lanes = laneOf(doors.length - 1) + 1.2;
  const height = lanes * Math.min(Math.max(1200 / lanes, 7), 40), whole = height + METER_HEIGHT * gantt.meters.length, share = METER_HEIGHT / whole;
  const meters = gantt.meters.flatMap((meter, number) => meterTraces(meter, schedule.meters[number], number, first - margin, last + margin));
  const meterAxes = gantt.meters.map(({ name }, number) => {
    const bottom = (gantt.meters.length - 1 - number) * share;
    return [`yaxis${number + 2}`, { domain: [bottom, bottom + 0.85 * share], fixedrange: true, rangemode: "tozero", nticks: 3, title: { text: name }, automargin: true }];
  });
  const longest = Math.min(Math.max(...gantt.doors.map(({ name }) => name.length)), isNarrow ? 8 : 24);
  const ticked = doors.filter((door) => door % Math.ceil(doors.length / MOST_DOOR_NAMES) === 0);
  const rule = (more) => ({ type: "line", line: { color: "#000", width: 1 }, xref: "paper", x0: 0, x1: 1, ...more });
  const label = (text, textposition) => ({ text, textposition, font: { size: 11, color: "#444" }, yanchor: "top" });
  const shapes = sides.map((side) => {
    const y = laneOf(gantt.doors.findIndex((door) => door.side === side)) - 1.15;
    return rule({ y0: y, y1: y, label: label(`<b>${SIDE_TITLES[side]}</b>`, "end") });
  });
  const dashed = { color: RED, width: 1.5, dash: "dash" };
  if (gantt.now !== null) {
    const x = clock.at(gantt.now);
    shapes.push(rule({ xref: "x", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: dashed, label: { ...label("now", "end"), textangle: 0, xanchor: "left" } }));
  }
  const annotations = namesOfShortBars(visits, first - margin, last + margin, height / lanes);
  plot("gantt", [...ganttTraces(visits, first - margin, last + margin, height / lanes), ...meters], {
    height: whole + (isNarrow ? 170 : 90), shapes, annotations, uirevision: "kept", margin: { l: Math.max(50, 12 + 7.5 * longest), r: 12, t: 8, b: 8 },
    xaxis: { ...clock.axis, anchor: `y${gantt.meters.length + 1}`, automargin: true, showgrid: true, zeroline: false, range: [clock.at(first - margin), clock.at(last + margin)], title: { text: gantt.calendar.hasClocks ? "" : "minutes" } },
    yaxis: {
      domain: [share * gantt.meters.length, 1], range: [lanes - 0.5, -0.5], fixedrange: true, showgrid: false, zeroline: false,
      tickvals: ticked.map((door) => laneOf(door) - 0.11), ticktext: ticked.map((door) => short(gantt.doors[door].name, longest)),
    },
    ...Object.fromEntries(meterAxes),
  }, findTruck);
}

function findTruck(name) {
  const section = listing("door_plan");
  $("input", section).value = name;
  filter(section);
  section.scrollIntoView({ block: "nearest" });
}

drawers.push(drawGantt);
