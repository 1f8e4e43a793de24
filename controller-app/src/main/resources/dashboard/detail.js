// One switch's numbers, filter and entries.

import { ask } from "./api.js";
import { byId, count, element, percent, plural } from "./page.js";

const WAY = { in: "lookups", filtered: "negatives", hit: "hits", false: "falsePositives", punted: "punts" };

export function showSwitch(device, history) {
  const { table } = device;
  const [now, before = now] = history.slice(-2).reverse();
  byId("switch-title").textContent = `Switch ${device.id}`;
  byId("agreement").classList.toggle("warning", !device.inStep);
  byId("agreement").textContent = !table
    ? "reports no filter"
    : `${device.inStep ? "in step" : "out of step"} with the controller`;
  for (const [stage, name] of Object.entries(WAY)) {
    const rate = Math.max(0, Math.round((now[name] - before[name]) / (now.time - before.time))) || 0;
    const known = Number.isFinite(now[name]);
    byId(`way-${stage}`).querySelector("b").textContent = known ? count(now[name]) : "–";
    byId(`way-${stage}`).querySelector("small").textContent = known ? `${count(rate)} a second` : "";
  }
  byId("rate-now").textContent = percent(now.rate, 2);
  byId("energy-now").textContent = percent(now.saved);
  byId("energy-parts").textContent = energyParts(now.picojoules, table);
  byId("occupancy-now").textContent = table ? `${count(now.entries)} of ${count(now.capacity)}` : "–";
  byId("switch-notes").textContent = notesOn(device, now).join("\n");
}

function energyParts({ logic, memory, tcam, updates, "without-filter": without }, table) {
  if (!Number.isFinite(without)) return "";
  const parts = Object.entries({ logic, memory, TCAM: tcam, updates });
  const spent = parts.map(([part, picojoules]) => `${part} ${picojoules.toFixed(1)}`).join(", ");
  return `pJ a packet, all tables: ${spent}. With no filter: ${without.toFixed(1)}. Prices: ${table.costs}.`;
}

function notesOn({ table, tables, ...device }, now) {
  const falseNegatives = Number(table?.["false-negatives"]);
  const dropped = Number(device["dropped-punts"]);
  return [
    falseNegatives && `The audit has found ${plural(falseNegatives, "false negative")}.`,
    now.saved < 0 &&
      tables.some((one) => one["costs-more-than-it-saves"]) &&
      "The filter costs more energy than it saves.",
    table?.saturated && "The filter holds more than it was sized for. It stays correct.",
    dropped && `The controller had no room for ${plural(dropped, "packet")}.`,
    device["last-refusal"] && `Last refused: ${device["last-refusal"]}`,
  ].filter(Boolean);
}

export async function showPicture({ id, table }) {
  const { banks, rows = banks ? [{ name: "banks", fill: banks.used.map((used) => used / banks.rows) }] : [] } =
    table ? await ask("picture", { switch: id }) : {};
  if (id !== byId("switch").value) return;
  byId("filter-facts").textContent = table
    ? `${table.filter}, ${plural(table.bits, "bit")}, ${plural(table.rotations, "rotation")}`
    : "this switch reports none";
  byId("picture").replaceChildren(
    ...rows.flatMap(({ name, fill }) => [
      element("span", name),
      strip(fill),
      element("span", percent(fill.reduce((sum, share) => sum + share, 0) / fill.length, 0)),
    ]),
  );
}

function strip(fill) {
  const canvas = Object.assign(element("canvas"), { width: fill.length, height: 1 });
  const pen = canvas.getContext("2d");
  fill.forEach((share, cell) => {
    pen.fillStyle = `hsl(167 60% ${95 - 80 * share ** 0.7}%)`;
    pen.fillRect(cell, 0, 1, 1);
  });
  return canvas;
}

/** A long list of fields wraps after its commas. */
const breakable = (text) => text.split(/(?<=,)/).flatMap((part) => [part, element("wbr")]);

let rowsShown = null;

export async function showEntries(id) {
  const search = byId("entries-search").value;
  const { total, rows, more } = await ask("entries", { switch: id, search });
  if (id !== byId("switch").value || search !== byId("entries-search").value) return;
  byId("entries-count").textContent = `${more ? "the newest " : ""}${rows.length} of ${count(total)}`;
  const none = total ? "No entry holds that text." : "None yet: a packet that misses makes one.";
  const cells = rows.length ? rows.map((row) => [row.match, row.actions, row.reason]) : [[none]];
  // Rows that stay are left alone, so that their text can be selected.
  if (JSON.stringify(cells) === rowsShown) return;
  rowsShown = JSON.stringify(cells);
  byId("entries").replaceChildren(
    ...cells.map((row) => element("tr", ...row.map((cell) => element("td", ...breakable(cell))))),
  );
}
