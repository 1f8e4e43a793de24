// Each switch's last five minutes, and their plots.

import { byId, count } from "./page.js";
import uPlot from "./uPlot.esm.js";

const SAMPLES = 300;
const HEIGHT = 150;

const asPercent = (share) => `${Number((100 * share).toPrecision(3))}%`;
const colour = (name) => getComputedStyle(document.body).getPropertyValue(name);

const PLOTS = [
  { id: "rate-plot", tick: asPercent, least: 0.001, most: 1, solid: ["rate", "measured", "--amber"], dashed: ["predicted", "predicted"] },
  { id: "energy-plot", tick: asPercent, least: 0.01, most: 1, solid: ["saved", "against no filter", "--green"] },
  { id: "occupancy-plot", tick: count, least: 1, solid: ["entries", "in use", "--blue"], dashed: ["capacity", "capacity"] },
];

/** The history with a switch's present figures added. A figure that it lacks is NaN. */
export function record(history = [], { table, ...device }) {
  const traffic = (leaf) => (table ? Number(device[`traffic-${leaf}`]) : NaN);
  const [hits, negatives, falsePositives] = ["hits", "negatives", "false-positives"].map(traffic);
  const [picojoules, unfiltered] = ["picojoules", "unfiltered-picojoules"].map(traffic);
  const lookups = hits + negatives + falsePositives;
  const sample = {
    time: Date.now() / 1000,
    punts: table ? traffic("punts") : Number(device.punts),
    lookups,
    negatives,
    hits,
    falsePositives,
    rate: falsePositives / (negatives + falsePositives),
    predicted: Number(table?.["predicted-false-positive-rate"]),
    picojoules,
    unfiltered,
    saved: lookups ? 1 - picojoules / unfiltered : NaN,
    entries: Number(table?.["tcam-occupancy"]),
    capacity: Number(table?.["tcam-capacity"]),
  };
  return [...history.slice(1 - SAMPLES), sample];
}

export function showPlots(history) {
  for (const plot of PLOTS) {
    plot.chart ??= makeChart(plot);
    const width = byId(plot.id).clientWidth;
    if (width !== plot.chart.width) plot.chart.setSize({ width, height: HEIGHT });
    const names = ["time", plot.solid[0], ...(plot.dashed?.slice(0, 1) ?? [])];
    plot.chart.setData(
      names.map((name) => history.map((sample) => (Number.isFinite(sample[name]) ? sample[name] : null))),
    );
  }
}

function makeChart({ id, tick, least, most = Infinity, solid, dashed }) {
  const axis = { stroke: colour("--quiet"), grid: { stroke: colour("--line"), width: 1 }, ticks: { show: false } };
  const clock = (seconds) => new Date(1000 * seconds).toTimeString().slice(0, 8);
  const line = { width: 2, points: { show: false } };
  const options = {
    width: byId(id).clientWidth,
    height: HEIGHT,
    cursor: { show: false },
    scales: {
      x: { range: (_, first, last) => [Math.min(first, last - 10), last] },
      y: { range: (_, low, high) => [Math.min(0, low), Math.min(most, 1.1 * Math.max(high, least))] },
    },
    axes: [
      { ...axis, size: 24, space: 80, values: (_, times) => times.map(clock) },
      { ...axis, size: 58, values: (_, values) => values.map((value) => tick(value)) },
    ],
    series: [
      {},
      { ...line, label: solid[1], stroke: colour(solid[2]) },
      ...(dashed ? [{ ...line, label: dashed[1], stroke: colour("--quiet"), dash: [5, 4] }] : []),
    ],
  };
  return new uPlot(options, null, byId(id));
}
