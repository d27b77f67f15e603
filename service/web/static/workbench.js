// The Yamazumi chart by mouse, touch and keyboard.

import { control, drop, form, hand, letGo, paint, pickUp, redraw, stationOf, stations, togglePin, undo } from "./bench.js";

const DRAG_AFTER = 5; // pixels
let drag = null;

function stationAt({ clientX, clientY }) {
  return document.elementFromPoint(clientX, clientY)?.closest(".station")?.dataset.station ?? null;
}

function press(event) {
  const block = event.target.closest(".task");
  if (block && event.button === 0) drag = { block, x: event.clientX, y: event.clientY, ghost: null };
}

function pull(event) {
  if (!drag || (!drag.ghost && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < DRAG_AFTER)) return;
  if (!drag.ghost) {
    drag.ghost = Object.assign(document.createElement("div"), { className: "ghost", textContent: drag.block.title });
    drag.ghost.style.backgroundColor = drag.block.style.backgroundColor;
    document.body.append(drag.ghost);
    pickUp(drag.block.dataset.task);
  }
  drag.ghost.style.translate = `${event.clientX + 10}px ${event.clientY + 10}px`;
  const aim = stationAt(event);
  if (aim !== hand.aim) {
    hand.aim = aim;
    paint();
  }
}

/** A press that did not become a drag picks the task up; the next one, on another station, puts it there. */
function lift(event) {
  if (event.button !== 0) return;
  const [block, dragged] = [drag?.block, Boolean(drag?.ghost)];
  endDrag();
  const station = stationAt(event);
  if (dragged) return hand.held && drop(station);
  if (block?.dataset.task === hand.held) return letGo();
  if (hand.held && station && (!block || event.target.closest(".open"))) return drop(station);
  if (block) pickUp(block.dataset.task);
}

function endDrag() {
  drag?.ghost?.remove();
  drag = null;
}

function aimBeside(step) {
  const codes = [...new Set(stations().map((station) => station.dataset.station))]; // a bar for each copy
  hand.aim = codes[codes.indexOf(hand.aim ?? stationOf(hand.held)) + step] ?? hand.aim;
  paint();
  form.querySelector(".aim")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function focusBeside(block, step) {
  const filled = stations().filter((station) => station.querySelector(".task"));
  filled[filled.indexOf(block.closest(".station")) + step]?.querySelector(".task").focus();
}

function focusAbove(block, step) {
  const stack = [...block.parentElement.querySelectorAll(".task")];
  stack[stack.indexOf(block) + step]?.focus();
}

function keyOnTask(event) {
  const block = event.target.closest(".task");
  if (!block || event.ctrlKey || event.metaKey || event.altKey) return;
  const task = block.dataset.task;
  const holding = hand.held === task;
  const sideways = (step) => () => (holding ? aimBeside(step) : focusBeside(block, step));
  const take = () => (holding ? drop(hand.aim) : pickUp(task));
  const act = {
    ArrowUp: () => focusAbove(block, 1),
    ArrowDown: () => focusAbove(block, -1),
    ArrowLeft: sideways(-1),
    ArrowRight: sideways(1),
    Enter: take,
    " ": take,
    p: () => togglePin(task),
    P: () => togglePin(task),
  }[event.key];
  if (!act) return;
  event.preventDefault();
  act();
  paint();
}

function keyAnywhere(event) {
  if (event.key === "Escape") {
    endDrag();
    letGo();
  }
  if (event.key === "z" && (event.ctrlKey || event.metaKey) && event.target.type !== "text") undo();
}

form.addEventListener("change", ({ target }) => ["model", "free_cycle"].includes(target.name) && redraw());
if ("editable" in form.dataset) {
  form.addEventListener("pointerdown", press);
  document.addEventListener("pointermove", pull);
  document.addEventListener("pointerup", lift);
  document.addEventListener("pointercancel", endDrag);
  form.addEventListener("keydown", keyOnTask);
  document.addEventListener("keydown", keyAnywhere);
  control("task").addEventListener("change", ({ target }) => (target.value ? pickUp(target.value) : letGo()));
  control("target").addEventListener("change", ({ target }) => drop(target.value));
  control("toggle-pin").addEventListener("click", () => togglePin(hand.held));
  control("undo").addEventListener("click", undo);
}
paint();
