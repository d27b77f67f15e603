// The history's Compare button, which needs two plans of one line.

const form = document.getElementById("plans");

function offerComparison() {
  const ticked = [...form.querySelectorAll(":checked")].map((box) => box.dataset.compare);
  form.querySelector("button").disabled = ticked.length !== 2 || ticked[0] !== ticked[1];
  form.action = ticked[0] ?? "";
}

if (form) {
  form.addEventListener("change", offerComparison);
  addEventListener("pageshow", offerComparison);
}
