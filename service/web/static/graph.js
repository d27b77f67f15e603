// The precedence graph: traces everything before and after the task that is pointed at.

const graph = document.querySelector(".graph");
const arcs = [...(graph?.querySelectorAll(".arc") ?? [])];
const nodes = [...(graph?.querySelectorAll(".node") ?? [])];
const leaving = Map.groupBy(arcs, (arc) => arc.dataset.from);
const entering = Map.groupBy(arcs, (arc) => arc.dataset.to);
let held = null;

function follow(start, arcsOf, end) {
  const reached = new Set([start]);
  for (const node of reached) {
    nodes[node].classList.add("traced");
    for (const arc of arcsOf.get(node) ?? []) {
      arc.classList.add("traced");
      reached.add(arc.dataset[end]);
    }
  }
}

function trace(node) {
  for (const part of graph.querySelectorAll(".traced, .start")) part.classList.remove("traced", "start");
  graph.classList.toggle("tracing", Boolean(node));
  if (!node) return;
  node.classList.add("start");
  follow(node.dataset.node, leaving, "to");
  follow(node.dataset.node, entering, "from");
}

graph?.addEventListener("pointerover", ({ target }) => trace(held ?? target.closest(".node")));
graph?.addEventListener("pointerleave", () => trace(held));
graph?.addEventListener("click", ({ target }) => {
  const node = target.closest(".node");
  held = node === held ? null : node;
  trace(held);
});
