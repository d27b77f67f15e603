// A table of inputs that behaves like a spreadsheet: arrows and Enter move, a block from Excel pastes, and Ctrl+Z undoes.
import { preview } from "./forms.js";
import { Problem, showProblem, warnBeforeLeaving } from "./server.js";

const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const PREVIEW_PAUSE = 200; // milliseconds

export const form = document.querySelector("[data-grid]");
/** What a grid that can grow adds: room for a pasted block, and changes other than to its cells. */
export const hooks = { makeRoom: (block) => block, isRearranged: () => false };

const body = form.querySelector("tbody") ?? document.createElement("tbody");
const cellAt = (row, column) => body.rows[row]?.querySelectorAll("input")[column];
const cells = () => [...body.querySelectorAll("input")];
const isChanged = (cell) => cell.value !== cell.defaultValue;
const hasChanges = () => hooks.isRearranged() || cells().some(isChanged);
const known = new WeakMap(); // each cell's value at its last change
const history = []; // of steps, each with the cells that it changed and their values before
let pause;
let typingIn;

function placeOf(cell) {
  const row = body.contains(cell) && cell.matches("input") && cell.closest("tr");
  return row ? [row.sectionRowIndex, [...row.querySelectorAll("input")].indexOf(cell)] : null;
}

export function changed(touched = []) {
  for (const cell of touched) {
    known.set(cell, cell.value);
    cell.classList.toggle("changed", isChanged(cell));
    cell.closest("tr").classList.add("touched");
  }
  const any = hasChanges();
  for (const button of form.querySelectorAll("[data-needs-changes]")) button.disabled = !any;
  for (const button of form.querySelectorAll("[data-undo]")) button.disabled = !history.length;
  addUp();
  clearTimeout(pause);
  if (form.dataset.preview) pause = setTimeout(() => preview(form).then(addUp), PREVIEW_PAUSE);
}

/** Sets the cells as one step that can be undone. */
function fill(values) {
  history.push(values.map(([cell]) => [cell, cell.value]));
  typingIn = null;
  for (const [cell, value] of values) cell.value = value;
  changed(values.map(([cell]) => cell));
}

function undo() {
  const step = history.pop() ?? [];
  typingIn = null;
  for (const [cell, value] of step) cell.value = value;
  changed(step.map(([cell]) => cell));
}

function addUp() {
  const count = (cell) => Number((cell.value ?? cell.textContent).trim().replace(/[.,]00?$/, "").replace(/[,.'\s]/g, "")) || 0;
  const sum = (some) => some.reduce((total, cell) => total + count(cell), 0).toLocaleString("en");
  form.querySelectorAll("[data-total]").forEach((total, column) => {
    total.textContent = sum([...body.rows].map((_, row) => cellAt(row, column)));
  });
  // A shift also launches units of the order book and carried ones, which no cell holds.
  for (const total of form.querySelectorAll("[data-grand-total]")) total.textContent = sum([...body.querySelectorAll("[data-units]")]);
}

// Only what was touched is sent: whole rows that have a key, or else single cells.
form.addEventListener("formdata", ({ formData }) => {
  if (form.dataset.grid === "rows") {
    for (const row of form.querySelectorAll("tr.touched")) formData.append("row", row.dataset.row);
  } else {
    for (const cell of cells()) if (!isChanged(cell)) formData.delete(cell.name);
  }
});

form.addEventListener("input", ({ target }) => {
  if (!placeOf(target)) return;
  if (typingIn !== target) history.push([[target, known.get(target) ?? target.defaultValue]]);
  typingIn = target;
  changed([target]);
});

form.addEventListener("click", ({ target }) => {
  if (target.closest("[data-undo]")) undo();
  if (target.closest("[data-copy]")) fill(cells().filter((cell) => !cell.readOnly).map((cell) => [cell, cell.dataset.earlier]));
});

form.addEventListener("keydown", (event) => {
  const [cell, step, place] = [event.target, STEPS[event.key], placeOf(event.target)];
  if (place && event.key === "z" && (event.ctrlKey || event.metaKey)) return event.preventDefault(), undo();
  if (!step || !place) return;
  const atEdge = step[1] < 0 ? cell.selectionStart === 0 : cell.selectionEnd === cell.value.length;
  if (step[1] && !atEdge) return;
  event.preventDefault();
  const next = cellAt(place[0] + step[0], place[1] + step[1]);
  next?.focus();
  next?.select();
});

/** Excel puts a cell that holds a line break in quotes. Such a cell becomes one line, so that the rows stay in step. */
function rowsOf(text) {
  const joined = text.replace(/(?<=^|[\t\n])"((?:[^"\t]|"")*)"(?=[\t\r\n]|$)/g, (whole, cell) =>
    cell.includes("\n") && cell.trim() ? cell.replaceAll('""', '"').replace(/[\r\n]+/g, " ") : whole,
  );
  return joined.replace(/\r?\n$/, "").split(/\r?\n/).map((line) => line.split("\t"));
}

form.addEventListener("paste", (event) => {
  const [place, text] = [placeOf(event.target), event.clipboardData.getData("text/plain")];
  if (!place || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const lines = rowsOf(text);
  const block = event.target.readOnly ? lines : hooks.makeRoom(lines, place);
  const pasted = block.flatMap((line, down) =>
    line.map((value, across) => [cellAt(place[0] + down, place[1] + across), value.trim()]),
  );
  if (pasted.some(([cell, value]) => (cell ? cell.readOnly && cell.value !== value : value))) {
    const size = `${block.length} rows and ${block[0].length} columns`;
    return showProblem(form, new Problem(`A block of ${size} does not fit here. Copy the cells without their headings.`));
  }
  fill(pasted.filter(([cell]) => cell && !cell.readOnly)); // a row of orders that is sent would be saved as plain units
});

addUp();
warnBeforeLeaving(hasChanges);
