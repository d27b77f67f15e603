// The unsaved moves and pins of a plan. The server judges every move and draws the result; no rule is known here.

import { ask, clearProblem, showProblem, swap, warnBeforeLeaving } from "./server.js";

const MOST_NAMED = 8; // stations in a sentence

export const form = document.getElementById("bench");
export const control = (id) => document.getElementById(id);
export const stations = () => [...form.querySelectorAll(".station")];
export const blocks = () => [...form.querySelectorAll(".task")];
export const blockOf = (task) => blocks().find((block) => block.dataset.task === task);
export const stationOf = (task) => blockOf(task)?.closest(".station").dataset.station;

/** `held` is the task in hand, `mayGo` where it may go once that is known, and `aim` the station it is over. */
export const hand = { held: null, mayGo: null, aim: null };
const steps = [{ moves: [], pins: JSON.parse(form.elements.pin.defaultValue) }];
const now = () => steps.at(-1);
let queue = Promise.resolve();

/** One thing at a time, each on the layout that the one before has left. */
function inTurn(work) {
  queue = queue.then(work).catch((problem) => showProblem(form, problem));
  return queue;
}

function post(action, fields = {}) {
  const body = new FormData(form);
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  return ask(`${form.dataset.plan}/${action}`, body);
}

function say(text, refused = false) {
  clearProblem(form);
  control("bench-status").textContent = text;
  control("bench-status").classList.toggle("refused", refused);
}

export function paint() {
  const { moves, pins } = now();
  const [all, source] = [blocks(), stationOf(hand.held)];
  const stop = all.find((block) => block === document.activeElement) ?? blockOf(hand.held) ?? all[0];
  for (const block of all) {
    block.classList.toggle("held", block.dataset.task === hand.held);
    block.classList.toggle("pinned", pins.includes(block.dataset.task));
    block.tabIndex = block === stop ? 0 : -1;
  }
  for (const { classList, dataset } of stations()) {
    const judged = Boolean(hand.mayGo) && dataset.station !== source;
    classList.toggle("open", judged && hand.mayGo.includes(dataset.station));
    classList.toggle("closed", judged && !hand.mayGo.includes(dataset.station));
    classList.toggle("aim", dataset.station === hand.aim && dataset.station !== source);
  }
  if (!("editable" in form.dataset)) return;
  control("task").value = hand.held ?? "";
  control("target").value = "";
  control("target").disabled = control("toggle-pin").disabled = !hand.held;
  control("toggle-pin").textContent = pins.includes(hand.held) ? "Unpin" : "Pin";
  control("optimise").textContent = pins.length ? "Optimise the rest" : "Optimise";
  control("undo").disabled = steps.length === 1;
  const repinned = pins.join("\n") !== steps[0].pins.join("\n");
  control("save").disabled = form.elements.note.hidden = !moves.length && !repinned;
  // Release is for the stored plan, which is no longer the one on the screen.
  control("release")?.querySelector("button").toggleAttribute("disabled", moves.length > 0);
}

async function draw(step) {
  const moves = JSON.stringify(step.moves);
  const fragment = await post("bench", { moves });
  const focused = document.activeElement.dataset.task;
  const scrolled = form.querySelector(".plot").scrollLeft;
  swap(fragment.children);
  form.querySelector(".plot").scrollLeft = scrolled;
  blockOf(focused)?.focus({ preventScroll: true });
  form.elements.moves.value = moves;
  form.elements.pin.value = JSON.stringify(step.pins);
}

export const redraw = () => inTurn(() => draw(now()).then(paint));

export function letGo() {
  Object.assign(hand, { held: null, mayGo: null, aim: null });
  paint();
}

export function pickUp(task) {
  Object.assign(hand, { held: task, mayGo: null, aim: null });
  paint();
  return inTurn(async () => {
    const { may_go: mayGo } = await post("check-move", { task });
    if (hand.held !== task) return;
    hand.mayGo = mayGo;
    const others = mayGo.filter((code) => code !== stationOf(task));
    const named = others.length > MOST_NAMED ? `${others.length} stations, from ${others[0]} to ${others.at(-1)}` : others.join(", ");
    const where = others.length ? `It may go to ${named}.` : "It can go nowhere else. Try a station to see why.";
    say(`${blockOf(task)?.title ?? `Task ${task}`}, at ${stationOf(task)}. ${where}`);
    paint();
  });
}

/** A moved task is also pinned, or optimising the rest would only move it back. */
export function drop(station) {
  const task = hand.held;
  letGo();
  return inTurn(async () => {
    if (!station || station === stationOf(task)) return say(`Task ${task} stays at ${stationOf(task)}.`);
    const { reasons } = await post("check-move", { task, station });
    if (reasons.length) return say(`Task ${task} cannot go to ${station}. ${reasons.slice(0, 3).join(" ")}`, true);
    const step = { moves: [...now().moves, { task, station }], pins: [...new Set([...now().pins, task])] };
    await draw(step);
    steps.push(step);
    say(`Task ${task} is now at ${station}, and pinned there. ${control("headline").dataset.summary} Not saved yet.`);
    paint();
  });
}

export function togglePin(task) {
  return inTurn(() => {
    const { moves, pins } = now();
    const pinned = !pins.includes(task);
    steps.push({ moves, pins: pinned ? [...pins, task] : pins.filter((other) => other !== task) });
    form.elements.pin.value = JSON.stringify(now().pins);
    say(pinned ? `Task ${task} is pinned: it stays when you optimise the rest.` : `Task ${task} is free to move.`);
    paint();
  });
}

export function undo() {
  return inTurn(async () => {
    if (steps.length === 1) return;
    await draw(steps.at(-2));
    steps.pop();
    say(steps.length === 1 ? "Undone. This is the plan as it is stored." : "Undone.");
    letGo();
  });
}

warnBeforeLeaving(() => now().moves.length > 0);
