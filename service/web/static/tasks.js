// The grid of a product: tasks and models are added, moved and removed. What is removed stays in view until it is saved.
import { changed, form, hooks } from "./grid.js";

const USUAL_COLUMNS = { "work type": "work_type", "machine type": "machine_type", machine: "machine_type" };
const FIXED_COLUMNS = 3; // id, name and predecessors
const MOST_PASTED_ROWS = 1000;

const table = form.querySelector("table");
const [head, body] = [table.tHead.rows[0], table.tBodies[0]];
const columns = () => [...head.querySelectorAll("[data-column]")];
const models = () => columns().filter((column) => column.dataset.column.startsWith("times."));
const nameOf = (column) => (column.querySelector("input")?.value ?? column.textContent).trim();
const isKept = (part) => !part.classList.contains("removed");
const copyOf = (id) => document.getElementById(id).content.firstElementChild.cloneNode(true);
let made = 0;

function arrangement() {
  return {
    rows: JSON.stringify([...body.rows].filter(isKept).map((row) => row.dataset.row)),
    models: JSON.stringify(models().filter(isKept).map((model) => [model.dataset.column.slice("times.".length), nameOf(model)])),
  };
}

function newCell(row, column) {
  const input = Object.assign(document.createElement("input"), { name: `tasks.${row.dataset.row}.${column.dataset.column}` });
  input.ariaLabel = `${nameOf(column) || "Time"}, row ${row.sectionRowIndex + 1}`;
  if (models().includes(column)) input.inputMode = "decimal";
  const cell = row.insertCell(column.cellIndex);
  cell.append(input);
  cell.classList.toggle("removed", !isKept(column));
}

function addTask() {
  const numbers = [...body.rows].map((row) => Number(row.querySelector("input").value)).filter(Number.isInteger);
  const row = body.insertRow();
  row.dataset.row = `new${++made}`;
  for (const column of columns()) newCell(row, column);
  row.insertCell().append(copyOf("row-tools"));
  // On a later page the next free number is not known, and the server chooses it.
  if (!form.querySelector("[aria-label='Pages of tasks']")) row.querySelector("input").value = Math.max(0, ...numbers) + 1;
  return row;
}

function addColumn(column, after) {
  after.after(column);
  for (const row of body.rows) newCell(row, column);
  table.deleteTFoot();
  return column;
}

function addModel(name = "") {
  const column = copyOf("model-head");
  column.dataset.column = `times.+${++made}`;
  column.querySelector("input").value = name;
  addColumn(column, models().at(-1));
  for (const model of models()) model.querySelector("input").placeholder = "Model?";
  return column;
}

function addAttribute(heading) {
  const key = `attributes.${USUAL_COLUMNS[heading.toLowerCase()] ?? heading}`;
  const column = Object.assign(document.createElement("th"), { textContent: heading });
  column.dataset.column = key;
  return columns().find((each) => each.dataset.column === key) ?? addColumn(column, columns().at(-1));
}

/** A pasted block brings its rows. If it has headings, they name its models and its other columns. */
function makeRoom(block, [row, column]) {
  const [first, second = []] = block;
  const isNumber = (text) => /^\s*[\d.,]/.test(text ?? "");
  const headings = first.slice(FIXED_COLUMNS).map((text) => text.trim());
  const hasHeadings = column === 0 && headings.length && headings.every((text) => text && !isNumber(text)) && second.length;
  if (hasHeadings) {
    const lines = block.slice(1);
    const targets = headings.map((heading, at) => columnFor(heading, lines.some((line) => isNumber(line[FIXED_COLUMNS + at]))));
    block = lines.map((line) => {
      const placed = line.slice(0, FIXED_COLUMNS); // a gap leaves its cell as it is
      targets.forEach((target, at) => (placed[target.cellIndex] = line[FIXED_COLUMNS + at] ?? ""));
      return placed;
    });
  }
  while (body.rows.length < row + Math.min(block.length, MOST_PASTED_ROWS)) addTask();
  return block;
}

function columnFor(heading, hasNumbers) {
  const known = columns().find((column) => nameOf(column).toLowerCase() === heading.toLowerCase());
  const [unnamed] = models().filter((model) => !nameOf(model));
  if (known || !hasNumbers || heading === "sd") return known ?? addAttribute(heading);
  if (unnamed && !/^time\b/i.test(heading)) unnamed.querySelector("input").value = heading;
  return unnamed ?? addModel(heading);
}

function arrange(button) {
  const [row, column] = [button.closest("tr"), button.closest("[data-column]")];
  const parts = column ? [head, ...body.rows].map((each) => each.cells[column.cellIndex]) : [row];
  if (button.dataset.do === "remove") {
    button.ariaPressed = String(isKept(parts[0]));
    for (const part of parts) part.classList.toggle("removed", button.ariaPressed === "true");
    return;
  }
  const [side, place] = button.dataset.do === "back" ? ["previousElementSibling", "before"] : ["nextElementSibling", "after"];
  if (column ? !models().includes(column[side]) : !row[side]) return;
  for (const part of parts) part[side][place](part);
  if (column) table.deleteTFoot();
  button.focus();
}

form.addEventListener("click", ({ target }) => {
  const heading = document.getElementById("new-column");
  if (target.dataset.do) arrange(target);
  else if (target.dataset.add === "task") addTask().querySelectorAll("input")[1].focus();
  else if (target.dataset.add === "model") addModel().querySelector("input").focus();
  else if (target.dataset.add === "column" && !heading.value.trim()) heading.focus();
  else if (target.dataset.add === "column") addAttribute(heading.value.trim()), (heading.value = "");
  else return;
  changed();
});

head.addEventListener("input", () => changed());
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.target.id !== "new-column") return;
  event.preventDefault();
  form.querySelector("[data-add=column]").click();
});
form.addEventListener("formdata", ({ formData }) => {
  for (const [name, value] of Object.entries(arrangement())) formData.set(name, value);
});

for (let row = 0; row < table.dataset.blankRows; row++) addTask();
const asOpened = JSON.stringify(arrangement());
Object.assign(hooks, { makeRoom, isRearranged: () => JSON.stringify(arrangement()) !== asOpened });
