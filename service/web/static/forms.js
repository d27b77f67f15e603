// What every page does: forms are sent without leaving, so that a refusal loses nothing, and live parts refresh.

import { Problem, ask, clearProblem, revealProblem, showProblem, swap } from "./server.js";

document.addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  if (form.method !== "post") return;
  event.preventDefault();
  if (form.ariaBusy || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
  form.ariaBusy = "true";
  try {
    const answer = await ask(submitter?.getAttribute("formaction") ?? form.getAttribute("action"), new FormData(form, submitter));
    clearProblem(form);
    swap(answer.children); // only a form that stays on its page gets here
  } catch (problem) {
    revealProblem(form, problem);
  }
  form.ariaBusy = null;
});

let latestPreview = 0;

/** Shows what the form would do. Of answers that overtake each other, only the last one asked for counts. */
export async function preview(form) {
  const turn = ++latestPreview;
  form.classList.add("waiting");
  try {
    const fragment = await ask(form.dataset.preview, new FormData(form));
    if (turn !== latestPreview) return;
    clearProblem(form);
    swap(fragment.children);
  } catch (problem) {
    if (turn === latestPreview) showProblem(form, problem);
  } finally {
    if (turn === latestPreview) form.classList.remove("waiting");
  }
}

document.addEventListener("change", ({ target }) => target.closest("form[data-submits]")?.submit());

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-print]")) print();
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (!menu.firstElementChild.contains(target)) menu.open = false;
  }
});

/** The part is fetched again every `data-refresh` seconds, for as long as it has that attribute. */
async function keepFresh(id) {
  let failed = false;
  for (let part; (part = document.getElementById(id)).dataset.refresh; ) {
    await new Promise((wake) => setTimeout(wake, 1000 * part.dataset.refresh));
    try {
      const page = await ask(location.href);
      update(part, page.getElementById(id));
      renewEditions(page);
      if (failed) clearProblem();
      failed = false;
    } catch {
      failed = true;
      showProblem(null, new Problem("This page is out of date: the server gives no news. It keeps trying."));
    }
    document.getElementById(id).classList.toggle("stale", failed);
  }
}

/** Forms beside a live part keep what is typed in them, until they would act on something that is no longer shown. */
function renewEditions(page) {
  swap([...page.querySelectorAll("[data-edition]")].filter(({ id, dataset }) => document.getElementById(id).dataset.edition !== dataset.edition));
}

/** Children that are unchanged stay, so that a button is not swapped while it is being pressed. */
function update(part, fresh) {
  if (part.children.length !== fresh.children.length || part.dataset.refresh !== fresh.dataset.refresh) {
    return part.replaceWith(fresh);
  }
  [...fresh.children].forEach((child, at) => {
    if (!part.children[at].isEqualNode(child)) part.children[at].replaceWith(child);
  });
}

for (const part of document.querySelectorAll("[data-refresh]")) keepFresh(part.id);

// A part that takes a while comes after the page.
for (const part of document.querySelectorAll("[data-load]")) {
  ask(part.dataset.load).then(
    (fragment) => swap(fragment.children),
    (problem) => (part.textContent = problem.message),
  );
}

// What scrolls must be in reach of the keyboard.
for (const part of document.querySelectorAll(".scroll, .card > table")) {
  if (part.scrollWidth > part.clientWidth || part.scrollHeight > part.clientHeight) part.tabIndex = 0;
}

for (const field of document.querySelectorAll("[data-own-zone]")) field.value = Intl.DateTimeFormat().resolvedOptions().timeZone ?? "";

// Buffers are hidden unless the line is free, and what is hidden is not sent.
for (const form of document.forms) {
  form.addEventListener("formdata", ({ formData }) => formData.get("transport") === "free" || formData.delete("buffers"));
}
