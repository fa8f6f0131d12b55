// The trucks of a night of freight flow, for the Gantt chart.
function visitsOf(schedule) {
  return schedule.visits.map(([number, door, forklifts, off, on, start, unloaded, loading, loaded, end]) => {
    const truck = gantt.trucks[number], faults = schedule.faults[number] ?? [], { due, old, destination } = truck;
    const isMoved = Boolean(old) && old[0] !== door, isShifted = Boolean(old) && Math.abs(old[2] - start) >= 1;
    const about = [
      `<b>${literal(truck.name)}</b>${destination ? ` to ${literal(destination)}` : ""}, at ${literal(gantt.doors[door].name)}`,
      `arrives ${clock.text(truck.arrival)}, starts ${clock.text(start)}, leaves ${clock.text(end)}`,
      off && `${figure(off)} pallets off by ${clock.text(unloaded)}`,
      on && `${figure(on)} pallets on${loading === null ? "" : `, from the floor at ${clock.text(loading)}`}`,
      `${forklifts} forklift${forklifts === 1 ? "" : "s"}`,
      due !== null && `departs ${clock.text(due)}`,
      (isMoved || isShifted) && `was at ${literal(old[1])} from ${clock.text(old[2])}`,
      ...faults.map((fault) => `<b>${short(fault, 90)}</b>`),
    ].filter(Boolean).join("<br>");
    return { ...truck, y: laneOf(door), start, begin: start, unloaded, loading, loaded, end, faults, isMoved, isShifted, about, key: truck.name };
  });
}

function ganttTraces(visits, first, last, laneHeight) {
  const { named, many, spans, filled, thin, below, onTop } = ganttTools(visits, first, last, laneHeight);
  const names = { ...AT_THE_DOOR, marker: { color: "rgba(0,0,0,0)" }, textfont: { color: "#000", size: 10 }, showlegend: false };
  const sealed = visits.filter(({ due }) => due !== null).map((visit, turn) => ({ ...visit, y: visit.y + 0.27 + 0.09 * (turn % 3) }));
  return [
    ...below,
    many("open for direct freight", spans(visits, "unloaded", "end"), filled("#d5ebfa")),
    many("unloading", spans(visits, "start", "unloaded"), filled("#66c5ab")),
    many("loading from the floor", spans(visits.filter(({ loading }) => loading !== null), "loading", "loaded"), filled("#56a0d3")),
    many("time until it departs", spans(sealed, "end", "due"), thin("#777")),
    bars(clock, "names", visits.length > MOST_LABELS ? [] : spans(named, "start", "end"), names),
    ...onTop,
  ];
}
