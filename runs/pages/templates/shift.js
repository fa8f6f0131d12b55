// The trucks of a shift, for the Gantt chart.
const YARD_TRACKS = 3;

function visitsOf(schedule) {
  return schedule.visits.map(([number, door, forklifts, yard, could, start, begin, end]) => {
    const truck = gantt.trucks[number], faults = schedule.faults[number] ?? [], { due, old } = truck;
    const isMoved = Boolean(old) && old[0] !== door, isShifted = Boolean(old) && Math.abs(old[2] - start) >= 1;
    const about = [
      `<b>${literal(truck.name)}</b>, ${truck.side}, at ${literal(gantt.doors[door].name)}`,
      `arrives ${clock.text(truck.arrival)}, starts ${clock.text(start)}, ends ${clock.text(end)}`,
      `${forklifts} forklift${forklifts === 1 ? "" : "s"}`,
      due !== null && `cut-off ${clock.text(due)}${end > due + 1e-3 ? `: <b>${Math.max(Math.round(end - due), 1)} min late</b>` : ""}`,
      (isMoved || isShifted) && `was at ${literal(old[1])} from ${clock.text(old[2])}`,
      ...faults.map((fault) => `<b>${short(fault, 90)}</b>`),
    ].filter(Boolean).join("<br>");
    return { ...truck, y: laneOf(door), yard, could, start, begin, end, faults, isMoved, isShifted, about, key: truck.name };
  }).sort((a, b) => a.y - b.y || a.start - b.start);
}

function ganttTraces(visits, first, last, laneHeight) {
  const { named, many, spans, filled, thin, marks, below, onTop } = ganttTools(visits, first, last, laneHeight);
  const inYard = visits.map((visit, turn) => ({ ...visit, y: visit.y + 0.27 + 0.09 * (turn % YARD_TRACKS) }));
  const late = named.filter(({ due, end }) => due !== null && end > due + 1e-3);
  const onTime = (side) => named.filter((visit) => visit.side === side && !(visit.due !== null && visit.end > visit.due + 1e-3));
  return [
    ...below,
    many("inbound", spans(onTime("inbound"), "begin", "end"), filled(GREEN)),
    many("outbound", spans(onTime("outbound"), "begin", "end"), filled(BLUE)),
    many("late", spans(late, "begin", "end"), filled(PURPLE)),
    many("waiting for cargo", spans(visits, "start", "begin"), filled(SKY)),
    many("waiting to dock", spans(inYard, "yard", "could"), thin(ORANGE)),
    many("held in the yard", spans(inYard, "could", "start"), thin("#7a4a00")),
    marks("cut-off", visits.filter(({ due }) => due !== null), ({ due }) => due, 0.47, { symbol: "triangle-down", color: "#000", size: 7, maxdisplayed: MOST_LABELS }),
    ...onTop,
  ];
}
