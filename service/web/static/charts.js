// Plotly is several megabytes, so it is loaded only when a chart scrolls into view.

import { ask } from "./server.js";

let plotly;

function loadPlotly() {
  plotly ??= new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src: new URL("plotly.js", import.meta.url), onload, onerror }));
  });
  return plotly;
}

async function draw(chart) {
  try {
    const [figure] = await Promise.all([ask(chart.dataset.chart), loadPlotly()]);
    await window.Plotly.newPlot(chart, figure);
  } catch (problem) {
    chart.textContent = `The chart could not be drawn. ${problem.message ?? ""}`;
  }
}

const watcher = new IntersectionObserver((entries) => {
  for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
    watcher.unobserve(target);
    draw(target);
  }
});

for (const chart of document.querySelectorAll("[data-chart]")) watcher.observe(chart);
