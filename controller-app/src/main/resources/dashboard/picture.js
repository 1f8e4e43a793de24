// Inside a filter: its memory as strips, or the TCAM's banks as bars.

import { ask } from "./api.js";
import { byId, count, draw, element, percent, plural, setText } from "./page.js";

const sum = (values) => values.reduce((all, value) => all + value, 0);

export async function showPicture({ id, table }) {
  if (!table) return;
  const { rows, banks } = await ask("picture", { switch: id });
  if (id !== byId("switch").value) return;
  const size = banks ? `${plural(banks.banks, "bank")} of ${plural(banks.rows, "row")}` : plural(table.rotations, "rotation");
  setText(byId("filter-facts"), `${table.filter}, ${plural(table.bits, "bit")}, ${size}`);
  setText(byId("picture-note"), noteOn(banks));
  draw(byId("picture"), [rows, banks], () => (banks ? bankRows(banks) : rows.flatMap(stripRow)));
}

function noteOn(banks) {
  if (!banks) return "The controller's copy. Darker is fuller.";
  const bar = banks.used.length < banks.banks ? "the mean of a few banks" : "a bank";
  return `Each bar is ${bar}. Full is its rows in use. Busy is the packets that its entries take, beside the busiest bank.`;
}

function bankRows({ banks, rows, used, hitsPerSecond: hits }) {
  const each = banks / used.length;
  const busiest = Math.max(1, ...hits);
  const titles = used.map((rowsUsed, cell) => {
    const [first, last] = [Math.floor(cell * each), Math.floor((cell + 1) * each) - 1];
    const busy = hits.length ? `, ${plural(Math.round(hits[cell]), "hit")} a second` : "";
    return `${first < last ? `Banks ${first} to ${last}` : `Bank ${first}`}: ${Math.round(rowsUsed)} of ${rows} rows${busy}`;
  });
  return [
    element("span", "full"),
    bars("full", used.map((rowsUsed) => rowsUsed / rows), titles),
    element("span", percent(sum(used) / used.length / rows, 0)),
    element("span", "busy"),
    bars("busy", used.map((_, cell) => (hits[cell] ?? 0) / busiest), titles),
    element("span", hits.length ? `${count(Math.round(each * sum(hits)))}/s` : "counting…"),
  ];
}

function bars(kind, shares, titles) {
  const columns = shares.map((share, cell) => {
    const bar = element("i");
    bar.style.height = share > 0 ? `max(2px, ${100 * share}%)` : "0";
    return Object.assign(element("span", bar), { title: titles[cell] });
  });
  return element(`div.bars.${kind}`, ...columns);
}

function stripRow({ name, fill }) {
  const canvas = Object.assign(element("canvas"), { width: fill.length, height: 1 });
  const pen = canvas.getContext("2d");
  fill.forEach((share, cell) => {
    pen.fillStyle = `hsl(167 60% ${95 - 80 * share ** 0.7}%)`;
    pen.fillRect(cell, 0, 1, 1);
  });
  return [element("span", name), canvas, element("span", percent(sum(fill) / fill.length, 0))];
}
