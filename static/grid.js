// The grid of runs: moving and pasting as in a spreadsheet. The server reads and checks every cell.

const form = document.querySelector("#grid");
const body = form.querySelector("tbody");
const maxRows = Number(form.dataset.maxRows);
const rows = () => [...body.querySelectorAll("[data-row]")];
const cellsOf = (row) => [...row.querySelectorAll("[data-read]")];
const width = cellsOf(rows()[0]).length;
let tabbedFrom = null; // Enter returns to the column where a run of Tabs began.
let onArrival = ""; // What Esc puts back.
let saving = false;

function placeOf(cell) {
  const row = cell.closest("tr");
  return [rows().indexOf(row), cellsOf(row).indexOf(cell)];
}

function cellAt(row, column) {
  if (row < 0 || row >= maxRows) return null;
  while (rows().length <= row) body.append(form.querySelector("template").content.cloneNode(true));
  return cellsOf(rows()[row])[column];
}

function go(cell) {
  cell?.focus();
  cell?.select();
}

function mark(cell) {
  cell.classList.toggle("edited", cell.value.trim() !== cell.dataset.read);
}

function write(cell, text) {
  cell.value = text;
  cell.dispatchEvent(new Event("input", { bubbles: true }));
}

// Spreadsheets quote a cell that holds a tab, a line break or a quote.
function parse(text) {
  const table = [[]];
  const lines = text.replace(/\r\n?/g, "\n").replace(/\n*$/, "\n");
  for (const [, quoted, bare, end] of lines.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/g)) {
    table.at(-1).push((quoted?.replaceAll('""', '"') ?? bare).replace(/[\t\n]/g, " ").trim());
    if (end === "\n") table.push([]);
  }
  return table.slice(0, -1);
}

form.addEventListener("keydown", (event) => {
  const cell = event.target;
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    return form.requestSubmit();
  }
  if (!cell.matches("[data-read]") || event.isComposing || event.altKey || event.ctrlKey || event.metaKey) return;
  const [row, column] = placeOf(cell);
  if (event.key === "Tab") {
    tabbedFrom = event.shiftKey || column === width - 1 ? null : (tabbedFrom ?? column);
    return;
  }
  if (event.shiftKey && event.key !== "Enter") return;
  const end = cell.value.length;
  const moves = {
    Enter: () => go(event.shiftKey ? cellAt(row - 1, column) : cellAt(row + 1, tabbedFrom ?? column)),
    ArrowUp: () => go(cellAt(row - 1, column)),
    ArrowDown: () => go(cellAt(row + 1, column)),
    ArrowLeft: cell.selectionStart === 0 && (() => go(cellAt(row, column - 1))),
    ArrowRight: cell.selectionEnd === end && (() => go(cellAt(row, column + 1))),
    F2: () => cell.setSelectionRange(end, end),
    Escape: () => (write(cell, onArrival), cell.select()),
  };
  if (!moves[event.key]) return;
  event.preventDefault();
  moves[event.key]();
  if (document.activeElement !== cell) tabbedFrom = null;
});

body.addEventListener("focusin", (event) => (onArrival = event.target.value));
body.addEventListener("pointerdown", () => (tabbedFrom = null));

body.addEventListener("input", ({ target: cell }) => {
  mark(cell);
  cell.removeAttribute("aria-invalid");
  cellAt(placeOf(cell)[0] + 1, 0); // There is always a row to go on to.
});

body.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\r\n]/.test(text)) return;
  event.preventDefault();
  const [row, column] = placeOf(event.target);
  const table = parse(text);
  const fits = row + table.length <= maxRows && table.every((line) => !line.slice(width - column).some(Boolean));
  form.querySelector("[data-too-many]").hidden = fits;
  if (!fits) return;
  table.forEach((line, down) => {
    line.slice(0, width - column).forEach((value, across) => write(cellAt(row + down, column + across), value));
  });
});

form.addEventListener("submit", (event) => {
  if (saving) event.preventDefault();
  saving = true;
});
addEventListener("pageshow", () => (saving = false));
addEventListener("beforeunload", (event) => {
  if (!saving && body.querySelector(".edited")) event.preventDefault();
});

rows().flatMap(cellsOf).forEach(mark);
const firstBlank = rows().find((row) => cellsOf(row).every((cell) => !cell.value));
const rowToStartIn = body.querySelector("tr:has(+ .clash)") ?? firstBlank ?? rows()[0];
go(form.querySelector("[aria-invalid=true]") ?? cellsOf(rowToStartIn)[0]);
