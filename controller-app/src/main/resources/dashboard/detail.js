// One switch's numbers, ports and entries.

import { ask, read } from "./api.js";
import { breakable, byId, count, draw, element, link, percent, plural, ruleLink, setText } from "./page.js";

const WAY = { in: "lookups", filtered: "negatives", hit: "hits", false: "falsePositives", punted: "punts" };
const RATE_SAMPLES = 4;
const MAX_HOSTS_ASKED = 500;
const MAX_HOSTS_AT_A_PORT = 5;

export function showSwitch(device, history) {
  const { table, healthy } = device;
  const now = history.at(-1);
  const before = history.slice(-RATE_SAMPLES).find((sample) => !(sample.lookups > now.lookups));
  setText(byId("switch-title"), `Switch ${device.id}` + (device.node ? ` at node ${device.node}` : ""));
  byId("agreement").classList.toggle("warning", !healthy);
  setText(byId("agreement"), `${healthy ? "in step" : "out of step"} with the controller`);
  for (const [stage, name] of Object.entries(WAY)) {
    const rate = Math.max(0, Math.round((now[name] - before[name]) / (now.time - before.time))) || 0;
    setText(byId(`way-${stage}`).querySelector("b"), count(now[name]));
    setText(byId(`way-${stage}`).querySelector("small"), `${count(rate)} a second`);
  }
  setText(
    byId("way-note"),
    table
      ? "Since the switch connected, or its filter last changed. Link probes are left out."
      : "This is not a Bloomgate switch, so it reports no filter and no lookups. Its table caches the policy all the same.",
  );
  setText(byId("rate-now"), percent(now.rate, 2));
  setText(byId("rate-parts"), missesOf(table, now));
  setText(byId("energy-now"), percent(now.saved));
  setText(byId("energy-parts"), table ? energyOf(device, now) : "");
  setText(byId("occupancy-now"), `${count(now.entries)} of ${count(now.capacity)}`);
  setText(byId("switch-notes"), notesOn(device, now).join("\n"));
}

function missesOf(table, { negatives, falsePositives }) {
  const misses = negatives + falsePositives;
  if (!misses) return "No miss yet.";
  const passed = `The filter passed ${count(falsePositives)} of ${plural(misses, "miss", "misses")}.`;
  const rows = plural(Math.round(table["rows-searched"] / table.lookups), "row");
  return table.filter === "steer" ? `${passed} It saves by waking few banks: ${rows} a lookup.` : passed;
}

function energyOf({ table }, { lookups, picojoules, unfiltered }) {
  if (!lookups) return "No traffic yet.";
  const each = (sum) => (sum / lookups).toFixed(1);
  const part = (name) => percent(table[`energy-${name.toLowerCase()}-pj`] / table["energy-with-filter-pj"], 0);
  const parts = ["logic", "memory", "TCAM", "updates"].map((name) => `${name} ${part(name)}`).join(", ");
  return `${each(picojoules)} pJ a packet, and ${each(unfiltered)} with no filter. Table 0: ${parts}. Prices: ${table.costs}.`;
}

function notesOn({ table, ...device }, now) {
  const falseNegatives = Number(table?.["false-negatives"]);
  const dropped = Number(device["dropped-punts"]);
  return [
    falseNegatives && `The audit has found ${plural(falseNegatives, "false negative")}.`,
    now.saved < 0 && table["costs-more-than-it-saves"] && "The filter costs more energy than it saves.",
    table?.saturated && "The filter holds more than it was sized for. It stays correct.",
    dropped && `The controller had no room for ${plural(dropped, "packet")}.`,
    device["last-refusal"] && `Last refused: ${device["last-refusal"]}`,
  ].filter(Boolean);
}

export async function showPorts({ id, link: links = [], "edge-port": edges = [] }) {
  const [names, { hosts, more }] = await Promise.all([
    ask("ports", { switch: id }),
    read("hosts", { switch: id, limit: MAX_HOSTS_ASKED }),
  ]);
  if (id !== byId("switch").value) return;
  const hostsAt = Map.groupBy(hosts, (host) => host.port);
  const rows = [...edges.map((port) => ({ port, hosts: hostsAt.get(port) ?? [] })), ...links];
  rows.sort((a, b) => a.port - b.port);
  draw(byId("ports"), [rows, names], () =>
    rows.map((row) => {
      const ends = row.hosts
        ? hostLines(row.hosts, more)
        : [link(`switch ${row["peer-switch"]}`, `#${row["peer-switch"]}`), `, port ${row["peer-port"]}`];
      return element("tr", element("td", row.port), element("td", names[row.port]), element("td", ...ends));
    }),
  );
}

function hostLines(hosts, more) {
  const lines = hosts.slice(0, MAX_HOSTS_AT_A_PORT).map(({ ipv4, ipv6, mac, vlan }) => {
    const tag = vlan === undefined ? "" : `, VLAN ${vlan}`;
    return element("div", [ipv4, ipv6, ""].filter((text) => text !== undefined).join(" "), element("span.quiet", mac + tag));
  });
  const left = hosts.length - lines.length;
  if (left) lines.push(element("div.quiet", `and ${more ? "at least " : ""}${count(left)} more`));
  return lines.length ? lines : [element("span.quiet", more ? "no host heard lately" : "no host heard yet")];
}

export async function showEntries(id) {
  const search = byId("entries-search").value;
  const { total, rows, more } = await ask("entries", { switch: id, search });
  if (id !== byId("switch").value || search !== byId("entries-search").value) return;
  setText(byId("entries-count"), `${more ? "the newest " : ""}${rows.length} of ${count(total)}`);
  const none = total ? "No entry holds that text." : "None yet: a packet that misses makes one.";
  draw(byId("entries"), [rows, none], () => (rows.length ? rows.map(entryRow) : [noteRow(none)]));
}

const noteRow = (text) => element("tr", Object.assign(element("td.quiet", text), { colSpan: 3 }));

function entryRow({ match, actions, reason, rule }) {
  const cells = [breakable(match), breakable(actions), [rule === undefined ? reason : ruleLink(rule)]];
  return element("tr", ...cells.map((cell) => element("td", ...cell)));
}
