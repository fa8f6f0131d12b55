// Searching, sorting and printing the tables. Users' text goes into the page only as text nodes.
const $ = (selector, within = document) => within.querySelector(selector);
const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];
const FIRST_ROWS = 200;
const columnOf = (section, name) => $$("thead th", $(".scrolls", section)).findIndex((th) => th.dataset.column === name);
const rowsOf = (section) => [...$("tbody", section).rows];
const listing = (name) => $$(".listing").find((section) => section.dataset.table === name);

// `section.only` is a column and the text that it must have, as when a route is chosen on the map.
function filter(section) {
  const words = ($("input", section)?.value ?? "").toLowerCase().split(/\s+/).filter(Boolean);
  const [column, wanted] = section.only ?? [], rows = rowsOf(section);
  let found = 0;
  for (const row of rows) {
    if (words.length) row.text ??= [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
    row.hidden = (section.only && row.cells[column].textContent !== wanted) || !words.every((word) => row.text.includes(word));
    row.classList.toggle("more", !row.hidden && ++found > FIRST_ROWS && !section.showsAll);
  }
  if (!$(".count", section)) return;
  const shown = section.showsAll ? found : Math.min(found, FIRST_ROWS);
  $(".count", section).textContent = `${shown.toLocaleString("en")} of ${rows.length.toLocaleString("en")} rows`;
  $(".all", section).hidden = shown === found;
}

function sort(section, heading) {
  const sign = heading.ariaSort === "ascending" ? -1 : 1, isFigure = heading.classList.contains("number");
  const { compare } = new Intl.Collator("en", { numeric: true });
  const keyed = rowsOf(section).map((row, place) => {
    const { dataset, textContent: text } = row.cells[heading.cellIndex];
    row.place ??= place;
    return { row, isBlank: !text, key: isFigure ? Number(dataset.key ?? text.replaceAll(",", "")) : text };
  });
  keyed.sort((a, b) => a.isBlank - b.isBlank || sign * (isFigure ? a.key - b.key : compare(a.key, b.key)));
  for (const other of heading.parentNode.cells) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  const sorted = document.createElement("tbody");
  for (const { row } of keyed) sorted.append(row);
  $("tbody", section).replaceWith(sorted);
  filter(section);
}

// In print, a sheet to hand out is one table for each door or driver, in the order of the plan.
function splitForPrint(section) {
  const by = section.dataset.by.split(" ").map((name) => columnOf(section, name));
  const headings = $("thead tr", section), parts = document.createElement("div"), bodies = new Map();
  const without = (row) => {
    const copy = row.cloneNode(true);
    by.map((column) => copy.cells[column]).forEach((cell) => cell.remove());
    return copy;
  };
  const rows = rowsOf(section).filter((row) => !row.hidden).sort((a, b) => (a.place ?? 0) - (b.place ?? 0));
  for (const row of rows) {
    const title = by.map((column) => `${headings.cells[column].textContent} ${row.cells[column].textContent || "_".repeat(18)}`).join(", ");
    if (!bodies.has(title)) {
      const table = parts.appendChild(document.createElement("table")), head = table.createTHead();
      const cell = head.insertRow().appendChild(document.createElement("th"));
      Object.assign(cell, { className: "title", colSpan: headings.cells.length - by.length, textContent: title });
      head.append(without(headings));
      bodies.set(title, table.createTBody());
    }
    bodies.get(title).append(without(row));
  }
  parts.className = "parts";
  $(".parts", section)?.remove();
  section.append(parts);
  section.classList.add("has-parts");
}

document.addEventListener("input", ({ target }) => target.closest(".listing") && filter(target.closest(".listing")));
document.addEventListener("click", ({ target }) => {
  const section = target.closest(".listing");
  if (section && target.closest("th")) sort(section, target.closest("th"));
  if (target.matches(".all")) filter(Object.assign(section, { showsAll: true }));
  if (target.matches(".print")) {
    document.body.classList.add("prints-one");
    section.classList.add("printed");
    print();
  }
});
addEventListener("beforeprint", () => $$(".handout").forEach(splitForPrint));
addEventListener("afterprint", () => {
  $$(".parts").forEach((parts) => parts.remove());
  for (const element of [document.body, ...$$(".listing")]) element.classList.remove("prints-one", "printed", "has-parts");
});
$$(".listing").forEach(filter);
