// A table of inputs that behaves like a spreadsheet: arrows and Enter move, and a block from Excel pastes.

import { preview } from "./forms.js";
import { Problem, showProblem, warnBeforeLeaving } from "./server.js";

const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const PREVIEW_PAUSE = 200; // milliseconds

const form = document.querySelector("[data-grid]");
const rows = [...form.querySelectorAll("tbody tr")].map((row) => [...row.querySelectorAll("input")]);
const isChanged = (cell) => cell.value !== cell.defaultValue;
const hasChanges = () => rows.some((row) => row.some(isChanged));
let pause;

function placeOf(cell) {
  const row = rows.findIndex((cells) => cells.includes(cell));
  return row < 0 ? null : [row, rows[row].indexOf(cell)];
}

function changed(cells) {
  for (const cell of cells) {
    cell.classList.toggle("changed", isChanged(cell));
    cell.closest("tr").classList.add("touched");
  }
  for (const button of form.querySelectorAll("[data-needs-changes]")) button.disabled = !hasChanges();
  clearTimeout(pause);
  if (form.dataset.preview) pause = setTimeout(() => preview(form), PREVIEW_PAUSE);
}

// Only what was touched is sent: whole rows that have a key, or else single cells.
form.addEventListener("formdata", ({ formData }) => {
  if (form.dataset.grid === "rows") {
    for (const row of form.querySelectorAll("tr.touched")) formData.append("row", row.dataset.row);
  } else {
    for (const cell of rows.flat()) if (!isChanged(cell)) formData.delete(cell.name);
  }
});

form.addEventListener("input", ({ target }) => placeOf(target) && changed([target]));

form.addEventListener("keydown", (event) => {
  const [cell, step, place] = [event.target, STEPS[event.key], placeOf(event.target)];
  if (!step || !place) return;
  const atEdge = step[1] < 0 ? cell.selectionStart === 0 : cell.selectionEnd === cell.value.length;
  if (step[1] && !atEdge) return;
  event.preventDefault();
  const next = rows[place[0] + step[0]]?.[place[1] + step[1]];
  next?.focus();
  next?.select();
});

form.addEventListener("paste", (event) => {
  const [place, text] = [placeOf(event.target), event.clipboardData.getData("text/plain")];
  if (!place || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const block = text.replace(/\r?\n$/, "").split(/\r?\n/).map((line) => line.split("\t"));
  const pasted = block.flatMap((line, down) =>
    line.map((value, across) => [rows[place[0] + down]?.[place[1] + across], value.trim()]),
  );
  if (pasted.some(([cell, value]) => (cell ? cell.readOnly && cell.value !== value : value))) {
    const size = `${block.length} rows and ${block[0].length} columns`;
    return showProblem(form, new Problem(`A block of ${size} does not fit here. Copy the cells without their headings.`));
  }
  for (const [cell, value] of pasted) if (cell) cell.value = value;
  changed(pasted.map(([cell]) => cell).filter(Boolean));
});

warnBeforeLeaving(hasChanges);
