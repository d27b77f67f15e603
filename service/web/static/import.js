// The import page: a file dropped anywhere is read at once, and again after each correction.

import { preview } from "./forms.js";
import { Problem, showProblem } from "./server.js";

const form = document.getElementById("import");
const input = form.elements.file;
let file;

form.elements.time_zone.value = Intl.DateTimeFormat().resolvedOptions().timeZone ?? "";

// A copy is sent, since a browser refuses to read a chosen file again once Excel has saved over it.
form.addEventListener("formdata", ({ formData }) => file && formData.set("file", file));

async function take(chosen) {
  if (!chosen) return;
  const shown = document.getElementById("preview");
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
  if (target.name === "sheet") for (const column of form.querySelectorAll("[name=column]")) column.value = "";
  if (target.closest("[data-previews]")) preview(form);
});

form.addEventListener("input", ({ target }) => {
  if (target.name !== "line") return;
  const exists = JSON.parse(target.dataset.lines).includes(target.value.trim());
  document.getElementById("new-line").disabled = exists;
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
