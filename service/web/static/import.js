// The import page: a file dropped anywhere is read at once, and again after each correction.

import { preview } from "./forms.js";
import { Problem, ask, showProblem, swap } from "./server.js";

const form = document.getElementById("import");
const input = form.elements.file;
let file;


// A copy is sent, since a browser refuses to read a chosen file again once Excel has saved over it.
form.addEventListener("formdata", ({ formData }) => file && formData.set("file", file));

async function take(chosen) {
  if (!chosen) return;
  const shown = document.getElementById("preview");
  form.elements.precedence_file.value = "";
  shown.replaceChildren(shown.querySelector(".problem"));
  try {
    file = new File([await chosen.arrayBuffer()], chosen.name);
  } catch {
    return showProblem(form, new Problem(`${chosen.name} cannot be read. Is it a folder, or locked by another program?`));
  }
  input.value = ""; // so that choosing the same file again reads it again
  document.getElementById("file-name").textContent = file.name;
  form.classList.add("has-file");
  await preview(form);
}

form.addEventListener("change", ({ target }) => {
  if (target === input) return take(target.files[0]);
  if (target.name === "sheet") for (const box of form.querySelectorAll("[name=join]")) box.checked = false;
  if (["sheet", "join"].includes(target.name)) {
    for (const field of form.querySelectorAll("select[name=column], [name=header_row]")) field.value = "";
  }
  if (target.closest("[data-previews]")) preview(form);
});

// An answer to a question sets the fields that choose that reading. The next preview shows them set.
form.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-answer]");
  if (!button) return;
  for (const [name, value, letter] of JSON.parse(button.dataset.answer)) {
    const field = letter ? document.getElementById(`column-${letter}`) : form.querySelector(`select[name=${name}]:not([id])`);
    if (field) field.value = value;
    else button.after(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
  }
  preview(form);
});

// A line that exists is saved only once the page has shown what that would change.
form.addEventListener("input", async ({ target }) => {
  if (target.name !== "line") return;
  const name = target.value;
  const exists = JSON.parse(target.dataset.lines).includes(name.trim());
  document.getElementById("new-line").disabled = exists;
  document.getElementById("changes").replaceChildren(Object.assign(form.elements.seen, { value: "" }));
  if (!exists) return;
  try {
    const fragment = await ask(`${form.getAttribute("action")}/changes`, new FormData(form));
    if (target.value === name) swap(fragment.children);
  } catch (problem) {
    showProblem(form, problem);
  }
});

document.addEventListener("dragover", (event) => {
  event.preventDefault();
  form.classList.add("dragging");
});
document.addEventListener("dragleave", () => form.classList.remove("dragging"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  form.classList.remove("dragging");
  take(event.dataTransfer.files[0]);
});
