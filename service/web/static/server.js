// Asking the server, and showing what it answers: pieces of a page, an address to go to, or a problem.

const MOST_FAULTS = 12;

export class Problem extends Error {
  constructor(detail, errors = [], choices = {}) {
    super(detail);
    this.errors = errors;
    this.choices = Object.entries(choices);
  }
}

/** Resolves to a fragment of HTML or to JSON. When the server sends the browser elsewhere, it never resolves. */
export async function ask(address, body) {
  const request = { method: body ? "POST" : "GET", body, headers: { "X-Requested-With": "fetch" } };
  const reply = await fetch(address, request).catch(() => {
    throw new Problem("The server did not answer. Nothing on this page is lost: try again.");
  });
  if (reply.ok && reply.headers.get("content-type")?.startsWith("text/html")) {
    return Object.assign(document.createElement("template"), { innerHTML: await reply.text() }).content;
  }
  const answer = await reply.json().catch(() => ({ detail: `The server answered with status ${reply.status}.` }));
  const problem = reply.ok ? answer.problem : answer;
  if (problem) throw new Problem(problem.detail, problem.errors, problem.choices);
  return answer.location ? leave(answer.location) : answer;
}

let leaving = false;

function leave(address) {
  leaving = true;
  // A job's page moves on by itself, so Back must not return to it.
  if (document.querySelector("#job")) location.replace(address);
  else location.assign(address);
  return new Promise(() => {});
}

export function warnBeforeLeaving(hasUnsavedWork) {
  addEventListener("beforeunload", (event) => {
    if (!leaving && hasUnsavedWork()) event.preventDefault();
  });
}

// A page that comes back from the browser's cache would still be waiting for its answer.
addEventListener("pageshow", (event) => event.persisted && location.reload());

/** Each piece takes the place of the element with its id. The focus stays where it was. */
export function swap(pieces) {
  const { id, name } = document.activeElement;
  for (const piece of [...pieces]) document.getElementById(piece.id)?.replaceWith(piece);
  if (document.activeElement === document.body) {
    (document.getElementById(id) ?? document.getElementsByName(name)[0])?.focus({ preventScroll: true });
  }
}

function boxOf(form) {
  return form?.querySelector(".problem") ?? document.getElementById("problem");
}

export function clearProblem(form) {
  boxOf(form).replaceChildren();
  for (const field of form?.querySelectorAll("[aria-invalid]") ?? []) field.removeAttribute("aria-invalid");
}

/** A place that is only a path in the request means nothing to a planner, who sees the field marked instead. */
function worded({ message, field, place }) {
  if (!place || (place === field && place.includes("."))) return message;
  return `${place === field ? place.replaceAll("_", " ") : place}: ${message}`;
}

/** Each choice sends the form again, with that answer. */
function choiceButtons(form, choices) {
  const button = (properties) => Object.assign(document.createElement("button"), properties);
  const row = Object.assign(document.createElement("div"), { className: "row choices" });
  row.append(...choices.map(([value, textContent]) => button({ name: "choice", value, textContent })));
  row.append(button({ type: "button", textContent: "Cancel", onclick: () => clearProblem(form) }));
  // The question was about the form as it was then.
  form.addEventListener("input", () => row.isConnected && clearProblem(form), { once: true });
  return row;
}

export function showProblem(form, problem) {
  if (!(problem instanceof Problem)) throw problem;
  clearProblem(form);
  for (const { field } of problem.errors) form?.elements.namedItem(field)?.setAttribute?.("aria-invalid", "true");
  const lines = problem.errors.length ? problem.errors.slice(0, MOST_FAULTS).map(worded) : problem.message.split("\n");
  if (problem.errors.length > MOST_FAULTS) lines.push("… and more.");
  for (const line of lines) {
    const textContent = line.charAt(0).toUpperCase() + line.slice(1);
    boxOf(form).append(Object.assign(document.createElement("p"), { textContent }));
  }
  if (problem.choices.length) boxOf(form).append(choiceButtons(form, problem.choices));
}

export function revealProblem(form, problem) {
  showProblem(form, problem);
  boxOf(form).scrollIntoView({ block: "nearest" });
}
